//! What to tell someone whose formula has a name that is not known, or may mean something else.

use std::collections::BTreeMap;

use super::calls::Call;

/// `called` is whether a bracket follows the name.
pub(super) fn on_unknown(
    name: &str,
    called: bool,
    variables: &[&str],
    parameters: &BTreeMap<String, f64>,
) -> String {
    let lower = name.to_lowercase();
    let suffix = lower.strip_prefix('u').map(|rest| rest.trim_start_matches('_'));
    let derivative =
        suffix.filter(|suffix| !suffix.is_empty() && suffix.chars().all(|c| "xt".contains(c)));
    if let Some(suffix) = derivative {
        return on_derivative(suffix);
    }
    if called && ["diff", "d", "gradient", "derivative"].contains(&lower.as_str()) {
        return on_derivative("x");
    }
    if lower == "piecewise" {
        return "write it as if(condition, value, otherwise)".into();
    }
    if let Some(other) = parameters.keys().find(|known| known.to_lowercase() == lower) {
        return format!("did you mean the parameter `{other}`?");
    }
    let allowed = match variables {
        [] => "this value must be a constant, such as 2/pi".into(),
        [variable] => format!("the variable is `{variable}`"),
        _ => format!("the variables are `{}`", variables.join("`, `")),
    };
    match lower.as_str() {
        "x" | "t" | "u" => allowed,
        _ if called && name.len() > 1 => format!("the functions are {}", Call::list()),
        _ => format!(
            "{allowed}; to name a number, add `{name} = ...` to [parameters], or give `solve` --parameter {name}=..."
        ),
    }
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

/// Both readings of a number whose exponent `rest` starts as a parameter does.
pub(super) fn on_an_exponent(factor: &str, rest: &str, number: &str) -> String {
    let value = number.parse::<f64>().unwrap_or(f64::NAN);
    format!(
        "`{factor}{rest}` is read as the number {value}. In Mathematica it is `{factor}*{rest}`: write that, or the number"
    )
}
