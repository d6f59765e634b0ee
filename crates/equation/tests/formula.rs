//! Reading, differentiating and tabulating formulas.

use std::f64::consts::PI;

use kovaton_equation::kernel::{Fluxes, Tabulator};
use kovaton_equation::{Equation, Formula};
use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn equation(text: &str) -> Equation {
    let formula = Formula::parse(text, "u").unwrap();
    Equation::custom(formula.clone(), formula)
}

struct Tabulate<'a>(&'a Equation, f64);

impl Kernel for Tabulate<'_> {
    type Output = [f64; 2];
    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [f64; 2] {
        let Fluxes::Shared(flux, _) = self.0.fluxes() else { panic!("f and g are the same") };
        let (mut value, mut slope) = ([Row::ZERO], [Row::ZERO]);
        Tabulator::new(flux, 4).tabulate(zero, &[Row([self.1; 8])][..], &mut value, &mut slope);
        [value[0].0[7], slope[0].0[7]]
    }
}

fn tabulated(equation: &Equation, simd: Simd, u: f64) -> [f64; 2] {
    simd.run(Tabulate(equation, u))
}

#[test]
fn precedence_is_that_of_mathematics() {
    let cases = [
        ("-3^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1*4", 2.0),
        ("1-2-3", -4.0),
        ("8/4/2", 1.0),
        ("2*-3+1", -5.0),
        ("0.9*2/PI", 0.9 * 2.0 / PI),
        ("1.5D-3", 0.0015),
        ("min(2, −1) + max(3, .5)", 2.0),
        ("1.5.*2.^2", 6.0),
        ("2.*^-1", 0.2),
        ("2 Pi", 2.0 * PI),
        ("-3²", -9.0),
        ("2⁻¹", 0.5),
        ("2^2 (3)", 12.0),
        ("cos^2(0)+√(4)", 3.0),
        ("np.arctan(1)*4", PI),
        ("1+1 <= 2", 1.0),
        ("(1<2)&(2>3) | 1", 1.0),
        ("mod(-1, 3)", 2.0),
        ("heaviside(0)+UnitStep[0]+np.heaviside(0, 7)", 8.5),
        ("If[2 != 2, sqrt(-1), 5]", 5.0),
    ];
    for (text, value) in cases {
        assert_eq!(Formula::constant(text).unwrap(), value, "{text}");
    }
}

#[test]
fn errors_say_what_and_where() {
    let (deep, long) = ("(".repeat(500), "1+".repeat(3000));
    let cases = [
        ("u 2", 3, "`u*2`"),
        ("1/2 u", 5, "`1/2*u`"),
        ("e^2u", 4, "`e^2*u`"),
        ("0<u<1", 4, "`(0<u)&(u<1)`"),
        ("f = u^2", 1, "`u^2`"),
        ("@(u) u.^2", 1, "`u.^2`"),
        ("sin^-1(u)", 4, "asin"),
        ("|u|", 1, "abs("),
        ("A*u", 1, "[parameters]"),
        ("u*u_x", 3, "f = \"u^2/2\""),
        ("u_xxxxx", 1, "fifth"),
        ("u'", 2, "derivative"),
        ("1 + x", 5, "variable is `u`"),
        ("sine(u)", 1, "functions are"),
        ("(u", 3, "`)`"),
        ("u+", 3, "ends"),
        ("0,5", 2, "point"),
        ("1.2.3", 1, "not a number"),
        (&deep, 102, "nested"),
        (&long, 4001, "longer"),
    ];
    for (text, position, words) in cases {
        let error = Formula::parse(text, "u").unwrap_err();
        assert!(error.position == position && error.message.contains(words), "{error}");
    }
}

#[test]
fn derivatives_match_differences_on_every_path() {
    let functions =
        "sin cos tan asin acos atan sinh cosh tanh sech exp ln sqrt abs sign".split(' ');
    let others = [
        "u^u",
        "u^2.7/(1+u)",
        "max(u^2, 0.1) - min(u, 2)",
        "-u^-2",
        "2^u",
        "if(u<1, u^3, ln(-u))",
        "(u>1)*sqrt(-u)+mod(u,0.25)",
    ]
    .map(String::from);
    for text in functions.map(|name| format!("u*{name}(0.2+u^2)")).chain(others) {
        let (equation, u, h) = (equation(&text), 0.6, 1e-5);
        let (jet, above, below) = (equation.f(u), equation.f(u + h), equation.f(u - h));
        assert!((jet.slope - (above.value - below.value) / (2.0 * h)).abs() < 1e-7, "{text}");
        assert!((jet.curvature - (above.slope - below.slope) / (2.0 * h)).abs() < 1e-6, "{text}");
        let [value, slope] = tabulated(&equation, Simd::default(), u);
        assert!((value - jet.value).abs() < 1e-14 && (slope - jet.slope).abs() < 1e-14, "{text}");
        assert!(Simd::available().all(|simd| tabulated(&equation, simd, u) == [value, slope]));
    }
}

#[test]
fn an_odd_power_has_a_slope_at_zero() {
    let equation = equation("abs(u)^0.5*u");
    assert_eq!(equation.f(0.0).slope, 0.0);
    assert_eq!(tabulated(&equation, Simd::default(), 0.0), [0.0, 0.0]);
}

#[test]
fn the_second_invariant_integrates_g() {
    let u = [0.3, -2.0, 3.1];
    let sines: f64 = u.iter().map(|u: &f64| u.sin()).sum();
    assert!((equation("cos(u)").invariants(&u, 1.0)[1] - sines).abs() < 1e-14);
    assert!((equation("abs(u)^1.5").invariants(&[4.0], 0.5)[1] - 6.4).abs() < 1e-13);
}

/// A polynomial expression, as text and as its value at u = 2.
fn expression() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        Just(("u".to_owned(), 2.0)),
        (0..9_i32).prop_map(|n| (n.to_string(), f64::from(n)))
    ];
    leaf.prop_recursive(3, 16, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|((a, x), (b, y), operation)| match operation {
            0 => (format!("({a} + {b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("{a}*{b}"), x * y),
            _ => (format!("-({a})^2"), -x * x),
        })
    })
}

/// One expression in kovaton's, MATLAB's, NumPy's and Mathematica's spelling.
fn dialects() -> impl Strategy<Value = [String; 4]> {
    let leaf = prop_oneof![
        Just(["u"; 4]),
        Just(["pi", "pi", "np.pi", "Pi"]),
        Just(["1.5"; 4]),
        Just(["0.02", "2e-2", "2e-2", "2.*^-2"])
    ];
    leaf.prop_map(|leaf| leaf.map(String::from)).prop_recursive(3, 16, 2, |inner| {
        (inner.clone(), inner, 0..6_usize).prop_map(|(a, b, form)| {
            let forms = [
                ["(A+B)"; 4],
                ["(A*B)", "(A.*B)", "(A*B)", "((A) (B))"],
                ["(A/B)", "(A./B)", "(A/B)", "(A/B)"],
                ["(A)^2", "(A).^2", "np.power(A, 2)", "(A)²"],
                ["atan(A)", "atan(A)", "np.arctan(A)", "ArcTan[A]"],
                ["if(A<1, B, 0)", "((A<1).*B)", "np.where(A<1, B, 0)", "If[A<1, B, 0]"],
            ];
            std::array::from_fn(|k| {
                forms[form][k]
                    .replace('B', "§")
                    .replace("(A", "(¶")
                    .replace("[A", "[¶")
                    .replace('¶', &a[k])
                    .replace('§', &b[k])
            })
        })
    })
}

#[test]
fn a_condition_that_is_undefined_is_not_silently_false() {
    for text in ["if(sqrt(u)<1, 0, 0)", "heaviside(sqrt(u))", "sqrt(u)>1"] {
        assert!(equation(text).f(-1.0).value.is_nan(), "{text}");
        assert!(tabulated(&equation(text), Simd::default(), -1.0)[0].is_nan(), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]
    #[test]
    fn printed_expressions_read_back((text, value) in expression()) {
        prop_assert_eq!(Formula::parse(&text, "u").unwrap().at(2.0), value);
    }

    #[test]
    fn dialects_agree_and_damage_causes_no_panic(texts in dialects(), at in 0..200_usize, junk in "[-.*^<=&|²⁻√\\[\\](),e1 ]{0,3}") {
        let values = texts.each_ref().map(|text| Formula::parse(text, "u").unwrap().at(0.7));
        prop_assert!(values.iter().all(|value| *value == values[0] || value.is_nan() && values[0].is_nan()), "{texts:?}: {values:?}");
        for text in texts {
            let mut characters: Vec<char> = text.chars().collect();
            let at = at % characters.len();
            characters.splice(at..=at, junk.chars());
            if let Err(error) = Formula::parse(&characters.iter().collect::<String>(), "u") {
                prop_assert!((1..=characters.len() + 1).contains(&error.position));
            }
        }
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_in_it(text in "([-+*/^(), .0-9ue]|sin|max|π|\\PC){0,24}") {
        if let Err(error) = Formula::parse(&text, "u") {
            prop_assert!((1..=text.chars().count() + 1).contains(&error.position));
        }
    }
}

#[test]
fn special_functions_have_the_values_of_scipy_and_their_own_slopes() {
    for (text, u, expected) in [
        ("erf(u)", 0.7, 0.6778011938374183),
        ("erfc(u)", 5.0, 1.5374597944280347e-12),
        ("sn(u, 0.3)", 0.7, 0.6323047763108646),
        ("cn(u, 0.3)", 0.7, 0.7747197363269298),
        ("JacobiDN[u, 0.3]", 0.7, 0.9381136396814304),
        ("sn(u, 0.999)", 9.5, 0.18027425065897693),
        ("cn(u, 0.999)", 9.5, -0.9836163858686701),
        ("dn(u, 0.999)", 9.5, 0.983632905790974),
        ("u*ellipk(0.3)", 1.0, 1.713889448178791),
        ("cn(u, 1)*cosh(u) + sn(u, 0)/sin(u)", 2.0, 2.0),
        // Outside 0 to 1 the slopes below are the test, since they are the defining equations.
        ("sn(u, 2.5)^2 + cn(u, 2.5)^2 + dn(u, -3)^2 - 3*sn(u, -3)^2 + u", 0.5, 2.5),
    ] {
        let value = Formula::parse(text, "u").unwrap().at(u);
        assert!((value / expected - 1.0).abs() < 1e-12, "{text} is {value}");
    }
    for text in ["erf(u)", "erfc(u)", "sn(u, 2.5)", "cn(u, -3)", "dn(u, -3)", "dn(2*u, 0.6)"] {
        let parsed = equation(text);
        let slope = (parsed.f(0.5 + 1e-6).value - parsed.f(0.5 - 1e-6).value) / 2e-6;
        assert!((parsed.f(0.5).slope - slope).abs() < 1e-8, "{text}");
    }
    assert!(Formula::parse("sn(1, u)", "u").is_err() && !Formula::is_built_in("cn"));
}

#[test]
fn steps_of_several_arguments_make_a_box_and_other_readings_are_told() {
    let parse = |text| Formula::parse_with(text, &["x"], &[("d".into(), 3.0)].into()).unwrap();
    for text in ["UnitStep[x+1.5, 1.5-x]", "HeavisideTheta[x+1.5, 1.5-x, x+2]"] {
        assert_eq!([-3.0, 0.0, 3.0].map(|x| parse(text).at(x)), [0.0, 1.0, 0.0]);
    }
    assert_eq!(parse("heaviside(x, 0.2)").at(0.0), 0.2);
    for (text, value) in
        [("(x>-1)&(x<1)*0.3", 1.0), ("cos(x)*(x>-1)|(x>5)", 1.0), ("x-2d+1", -20.0)]
    {
        assert!(parse(text).at(0.0) == value && parse(text).doubts().len() == 1, "{text}");
    }
    for text in ["((x>-1)&(x<1))*0.3", "(x>-1)*(x<1)&(x<2)", "2*x>1 & x<3", "2e+1*d", "2*d+1"] {
        assert!(parse(text).doubts().is_empty(), "{text}");
    }
}
