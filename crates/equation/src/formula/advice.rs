//! What to tell someone whose formula has a name that is not known, or may mean something else.

use super::calls::Call;
use super::error::FormulaError;
use super::read::Names;

const SPELLING: &str =
    "is not how derivatives are written here: use subscripts, as in u_t + 6 u u_x + u_xxx = 0";
/// What other programs call a derivative, in lower case.
const DERIVATIVES: [&str; 10] = [
    "d",
    "diff",
    "derivative",
    "differentiate",
    "gradient",
    "grad",
    "laplace",
    "laplacian",
    "lap",
    "div",
];

/// The message for a `name` that other programs use for a derivative. It `is_called` if a bracket follows it.
pub(crate) fn on_other_notation(name: &str, is_called: bool, names: Names) -> Option<String> {
    let lower = name.to_lowercase();
    let is_by = |suffix: &&str| !suffix.is_empty() && suffix.chars().all(|c| "xt".contains(c));
    let suffix =
        lower.strip_prefix(['u', 'd']).map(|rest| rest.trim_start_matches('_')).filter(is_by);
    let is_leibniz = ["du", "d2u", "d3u", "dudt", "dudx"].contains(&lower.as_str());
    let is_operator = ["partial", "d2_"].iter().any(|start| lower.starts_with(start));
    let is_call = is_called && DERIVATIVES.contains(&lower.as_str());
    (suffix.is_some() || is_leibniz || is_operator || is_call).then(|| match names.unknown {
        Some(_) => format!("`{name}` {SPELLING}"),
        None => on_derivative(suffix.unwrap_or("x")),
    })
}

/// The message for a `name` that is not among the `names`. It `is_called` if a bracket follows it.
pub(super) fn on_unknown(name: &str, is_called: bool, names: Names) -> String {
    if let Some(message) = on_other_notation(name, is_called, names) {
        return message;
    }
    let lower = name.to_lowercase();
    let allowed = match names.variables {
        [] => "this value must be a constant, such as 2/pi".into(),
        [variable] => format!("the variable is `{variable}`"),
        variables => format!("the variables are `{}`", variables.join("`, `")),
    };
    let other_case = names.parameters.keys().find(|known| known.to_lowercase() == lower);
    let hint = match (lower.as_str(), other_case) {
        (_, Some(other)) => format!("did you mean the parameter `{other}`?"),
        ("piecewise", _) => "write it as if(condition, value, otherwise)".into(),
        ("x" | "t" | "u", _) => allowed,
        ("i", _) if names.unknown.is_some() => {
            "the unknown is real, so a complex field is not possible".into()
        }
        ("int" | "integrate" | "hilbert" | "mathcal", _) => {
            "a nonlocal term is not possible".into()
        }
        _ if lower == "nabla" || name.starts_with('_') || name.starts_with("u_") => {
            "there is one dimension, so derivatives are by x and t".into()
        }
        _ if is_called && name.len() > 1 => format!("the functions are {}", Call::list()),
        _ => format!(
            "{allowed}; to name a number, add `{name} = ...` to [parameters], or give `solve` --parameter {name}=..."
        ),
    };
    format!("unknown name `{name}`: {hint}")
}

/// The message for a `mark` that was not expected, if it is one that people use.
pub(super) fn on_a_mark(mark: &str) -> Option<String> {
    Some(match mark {
        "'" | "′" | "∇" => format!("`{mark}` {SPELLING}"),
        "%" => "write a remainder as mod(a, b)".into(),
        "∫" => "a nonlocal term is not possible".into(),
        _ => return None,
    })
}

/// Explains an `error` in the arguments of a `call`.
pub(super) fn on_arguments(call: Call, mut error: FormulaError) -> FormulaError {
    if call.is_elliptic() && error.message.starts_with("expected `,`") {
        error.message += ": sn, cn and dn take x and the parameter m, the square of the modulus k";
    }
    error
}

/// `u = ...`, `@(x) ...` and `lambda x: ...`, where a formula is expected.
pub(super) fn refuse_a_definition(text: &str) -> Result<(), FormulaError> {
    let is_assigned = |(left, right): &(&str, &str)| {
        !left.ends_with(['<', '>', '!', '~']) && !right.starts_with('=')
    };
    let body = match text.trim_start() {
        handle if handle.starts_with("@(") => handle.split_once(')'),
        lambda if lambda.starts_with("lambda ") && lambda.contains(':') => lambda.split_once(':'),
        other => other.split_once('=').filter(is_assigned),
    };
    let Some((_, body)) = body else { return Ok(()) };
    Err(FormulaError::at(
        0,
        format!("give the right-hand side alone: `{}`", body.trim().trim_end_matches(';')),
    ))
}

/// `suffix` is that of the derivative, such as `xx`.
pub(super) fn on_derivative(suffix: &str) -> String {
    let term = match suffix {
        "x" => {
            "A term f'(u) u_x is written through its flux: u u_x is f = \"u^2/2\". Terms such as u_x^2, which are no such derivative, are not possible"
        }
        "xx" => "A term nu u_xx is the key `nu`",
        "xxx" => {
            "A term u_xxx is g = \"u\". A third or fourth derivative with a coefficient in u, such as u u_xxx or a thin film's (u u_xxx)_x, is not possible"
        }
        "xxxx" => "A term mu u_xxxx is the key `mu`",
        "xxt" | "txx" | "xtx" => "A term -alpha u_xxt is the key `alpha`",
        _ if suffix.len() > 4 => {
            "A fifth or higher derivative is not possible, since the stencils have five points"
        }
        _ => "The only time derivatives are u_t and u_xxt",
    };
    format!("a formula cannot hold a derivative of u, though equation.pde can. {term}")
}

pub(super) fn on_a_scaled_condition(text: &str) -> String {
    format!(
        "`{text}` is read as a condition, 1 or 0, so the factor in it is lost. In Julia the factor scales the result: for that, write ((a)&(b))*factor"
    )
}

/// Both readings of a number of this `value`, whose exponent is `written` to start as a parameter does.
pub(super) fn on_an_exponent(written: &str, value: f64) -> String {
    let (factor, rest) = written.split_at(written.find(char::is_alphabetic).unwrap_or(0));
    format!(
        "`{written}` is read as the number {value}. In Mathematica it is `{factor}*{rest}`: write that, or the number"
    )
}

/// Both readings of the last `argument` of an elliptic `function` that is written as in Maple.
pub(super) fn on_a_modulus(function: &str, argument: &str) -> String {
    format!(
        "the last argument of {function} is read as the parameter m. In Maple it is the modulus k: for that, write `({argument})^2` with sn, cn, dn or ellipk"
    )
}
