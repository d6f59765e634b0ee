//! Random equations, and random text.

use kovaton_scenario::Scenario;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::of_text;

/// What an equation comes to at one point: alpha, c0 + f', g', mu, nu and the source.
type Values = [f64; 6];
const U: f64 = 0.7;
const X: f64 = 0.4;
const T: f64 = 0.9;

/// Spellings of a term, the value that it adds to, and by how much on the left-hand side.
fn terms() -> Vec<(&'static [&'static str], usize, f64)> {
    vec![
        (&["u_x", "u_{x}", "(u)_x", "uₓ"], 1, 1.0),
        (&["u u_x", "uu_x", "u*u_x", "u_x u", "(u^2/2)_x", "(u²)_x/2"], 1, U),
        (&["u^2 u_x", "u_x*u**2", "(u^3/3)_x", "u u u_x"], 1, U * U),
        (&["u^p u_x", "(u^(p+1))_x/(p+1)"], 1, U * U * U),
        (
            &["(1 - a u)^2 u_x", "(u_x - 2 a u u_x + a^2 u^2 u_x)"],
            1,
            (1.0 - 0.3 * U) * (1.0 - 0.3 * U),
        ),
        (&["sin(u) u_x", "sin u u_x", "(-cos(u))_x"], 1, U.sin()),
        (&["exp(-a u) u_x", "(exp(-a u))_x/(-a)"], 1, (-0.3 * U).exp()),
        (&["u_xxx", "u_{xxx}", "(u_x)_xx", "u_3x", "u_{x x x}"], 2, 1.0),
        (&["(u^2)_xxx", "(2 u u_x)_xx", "((u^2)_xx)_x"], 2, 2.0 * U),
        (&["(cos u)_xxx", "cos(u)_{xxx}"], 2, -U.sin()),
        (&["(-u_xxt)", "(-u)_txx", "(-u_xx)_t"], 0, 1.0),
        (&["u_xxxx", "(u_xx)_xx"], 3, 1.0),
        (&["(-u_xx)", "(-u_x)_x"], 4, 1.0),
        (&["u", "(u)"], 5, -U),
        (&["sin(x - t) u^2", "u^2*sin(-t + x)"], 5, -(X - T).sin() * U * U),
        (&["(x > 0)", "(1 - (x <= 0))"], 5, -1.0),
    ]
}

const FACTORS: [(&str, f64); 10] = [
    ("", 1.0),
    ("2 ", 2.0),
    ("0.5*", 0.5),
    ("a ", 0.3),
    ("2a ", 0.6),
    ("U ", 2.0),
    ("1e-1 ", 0.1),
    ("(1 + a)*", 1.3),
    ("(3/4) ", 0.75),
    ("2 nu*", 0.1),
];

/// The text of an equation, and its values.
fn equations() -> impl Strategy<Value = (String, Values)> {
    let term = (select(terms()), any::<usize>(), select(&FACTORS[..]), any::<[bool; 2]>());
    let time = (select(&FACTORS[..]), any::<[bool; 2]>(), any::<usize>());
    (prop::collection::vec(term, 0..7), time).prop_map(
        |(terms, ((unit, size), [flipped, moved], place))| {
            let (mut values, mut parts) = ([0.0; 6], Vec::new());
            for ((spellings, index, value), choice, (factor, times), [negative, right]) in terms {
                // The other sign of these three is ill-posed.
                let negative = negative && ![0, 3, 4].contains(&index);
                values[index] += times * value / if negative { -size } else { size };
                parts.push((
                    format!("{factor}{}", spellings[choice % spellings.len()]),
                    negative,
                    right,
                ));
            }
            parts.insert(place % (parts.len() + 1), (format!("{unit}u_t"), false, moved));
            let side = |right: bool| {
                let on_side = parts.iter().filter(|part| part.2 == right);
                let text: String = on_side
                    .map(|(text, negative, _)| {
                        format!(" {} {text}", if negative ^ right ^ flipped { '-' } else { '+' })
                    })
                    .collect();
                if text.is_empty() { "0".into() } else { text.trim_start_matches(" +").to_owned() }
            };
            (format!("{} = {}", side(false), side(true)), values)
        },
    )
}

fn values(scenario: &Scenario) -> Values {
    let equation = scenario.problem().equation();
    let source = equation.source().map_or(0.0, |source| source.at(U, X, T)[0]);
    [
        equation.alpha(),
        equation.c0() + equation.f(U).slope,
        equation.g(U).slope,
        equation.mu(),
        equation.nu(),
        source,
    ]
}

const PIECES: &[&str] = &[
    "u", "u_t", "u_x", "_x", "_xx", "_{", "}", "{", "(", ")", "(", ")", "[", "]", "+", "-", "*",
    "/", "^", "**", "=", "<", "|", ",", " ", "a", "p", "x", "t", "0", "2", "1e", "1e400", ".",
    "sin", "mod", "if", "sn", "²", "⁻", "é", "ₓ", "\\", "√", "_", "∂", "/∂x", "\\frac", "\\over",
    "h_t",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_equation_reads_back_in_any_order_and_spelling((text, expected) in equations()) {
        let scenario = of_text(&text).map_err(|error| TestCaseError::fail(error.to_string()))?;
        let printed = scenario.statement().split(", with ").next().unwrap();
        for found in [values(&scenario), values(&of_text(printed).unwrap())] {
            let agrees = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-10);
            prop_assert!(agrees, "{printed} has {found:?}");
        }
    }

    #[test]
    fn any_text_is_read_or_refused(start in select(vec!["", "u_t = ", "u_t + u_x "]), pieces in prop::collection::vec(select(PIECES), 0..12), end in select(vec!["", " = 0", " u_x"])) {
        if let Err(error) = of_text(&format!("{start}{}{end}", pieces.concat())) {
            prop_assert!(error.is_bad_input());
        }
    }
}

#[test]
fn long_and_deep_text_ends_at_once() {
    let nested = |open: &str, core: &str, close: &str, depth| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    for (right, is_read) in [
        (nested("(", "u_x", ")", 90), true),
        (nested("(", "u_x", ")", 1500), false),
        (nested("(", "1 + u", ")^12", 40) + " u_x", false),
        (nested("mod(", "a", ", p)", 60) + " u u_x", true),
        (nested("2*(u_x + ", "u", ")", 30), true),
        ("u_x + ".repeat(600) + "u", true),
        (format!("({}u) u_x", "u+".repeat(1900)), true),
    ] {
        assert_eq!(of_text(&format!("u_t = {right}")).is_ok(), is_read, "{}", &right[..30]);
    }
}
