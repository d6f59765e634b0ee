//! Equations of the general form: every notation, total and partial derivatives, and vector lanes.

use std::collections::BTreeMap;

use kovaton_equation::Formula;
use kovaton_equation::kernel::{Evolution, Expression, Leaf, translate};
use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const T: f64 = 0.3;

fn parse(pde: &str) -> Result<Evolution, String> {
    Evolution::parse(pde, &BTreeMap::from([("a".into(), 0.75)]))
}

/// The value of a `leaf` at `x`, where `u = 0.4 sin x + exp(x/2)`.
fn leaf_at(x: f64) -> impl Fn(Leaf) -> f64 + Copy {
    move |leaf| match leaf {
        Leaf::U(order) => {
            let turns = order as f64 * std::f64::consts::FRAC_PI_2;
            0.4 * (x + turns).sin() + (0.5 * x).exp() / 2_f64.powi(order as i32)
        }
        Leaf::X => x,
        Leaf::T => T,
        Leaf::Rate(_) => f64::NAN,
    }
}

/// The slope of a `function` at `x`, by differences of sixth order.
fn slope(function: impl Fn(f64) -> f64, x: f64) -> f64 {
    const STEP: f64 = 2e-3;
    let difference = |k: f64| function(x + k * STEP) - function(x - k * STEP);
    (45.0 * difference(1.0) - 9.0 * difference(2.0) + difference(3.0)) / (60.0 * STEP)
}

#[derive(Clone, Debug)]
enum Tree {
    Leaf(Leaf),
    Parameter,
    Unary(usize, Box<Tree>),
    Binary(usize, Box<Tree>, Box<Tree>),
    Derivative(Box<Tree>),
}

/// Each operation in five notations: plain, with TeX's operators, with its fractions, in Unicode, and as in NumPy.
const UNARY: [[&str; 5]; 4] = [
    ["sin(A)", r"\sin\left(A\right)", r"\sin{(A)}", "sin(A)", "np.sin(A)"],
    ["(-A)", r"\left(-A\right)", "{-A}", "(−A)", "(-A)"],
    ["(A)^2", "(A)^{2}", "{A}^2", "(A)²", "(A)**2"],
    [
        "sech(A)^2",
        r"\operatorname{sech}^2(A)",
        r"\mathrm{sech}^{2}(A)",
        "sech²(A)",
        "np.power(sech(A), 2)",
    ],
];
const BINARY: [[&str; 5]; 3] = [
    ["(A + B)", "(A+B)", r"\big(A + B\big)", "(A + B)", "(A + B)"],
    ["(A B)", r"(A \cdot B)", r"(A\,B)", "(A·B)", "(A*B)"],
    [
        "(A/(2 + (B)^2))",
        r"{A \over 2 + (B)^2}",
        r"\frac{A}{2 + (B)^{2}}",
        "(A/(2 + (B)²))",
        "(A/(2 + (B)**2))",
    ],
];
const DERIVATIVE: [&str; 5] =
    ["(A)_x", r"(\partial_x(A))", r"\frac{\partial (A)}{\partial x}", "(∂/∂x (A))", "[A]_{x}"];
const UNKNOWNS: [&str; 5] = ["u", r"\eta ", "U", "φ", "h"];
const RATES: [&str; 5] =
    ["A_t", r"\partial_t A", r"\dfrac{\partial A}{\partial t}", "∂A/∂t", "A_{t}"];
const OF_U: [&str; 5] =
    ["A_Bx", r"(\partial_x^B A)", r"\frac{\partial^B A}{\partial x^B}", "(∂^BA/∂x^B)", "A_{Bx}"];

fn filled(pattern: &str, a: &str, b: &str) -> String {
    let part = |c: char| match c {
        'A' => a.into(),
        'B' => b.into(),
        other => other.to_string(),
    };
    pattern.chars().map(part).collect()
}

impl Tree {
    fn print(&self, notation: usize) -> String {
        let unknown = UNKNOWNS[notation];
        match self {
            Self::Leaf(Leaf::U(0)) => unknown.into(),
            Self::Leaf(Leaf::U(order)) => {
                filled(OF_U[notation], unknown, &order.to_string()).replace("1x", "x")
            }
            Self::Leaf(leaf) => (if *leaf == Leaf::X { "x" } else { "t" }).into(),
            Self::Parameter => "a".into(),
            Self::Unary(kind, a) => filled(UNARY[*kind][notation], &a.print(notation), ""),
            Self::Binary(kind, a, b) => {
                filled(BINARY[*kind][notation], &a.print(notation), &b.print(notation))
            }
            Self::Derivative(a) => filled(DERIVATIVE[notation], &a.print(notation), ""),
        }
    }

    /// Its value at `x`, with differences for its derivatives.
    fn at(&self, x: f64) -> f64 {
        match self {
            Self::Leaf(leaf) => leaf_at(x)(*leaf),
            Self::Parameter => 0.75,
            Self::Unary(kind, a) => {
                [f64::sin, |a: f64| -a, |a| a * a, |a: f64| a.cosh().powi(-2)][*kind](a.at(x))
            }
            Self::Binary(kind, a, b) => {
                let (a, b) = (a.at(x), b.at(x));
                [a + b, a * b, a / (2.0 + b * b)][*kind]
            }
            Self::Derivative(a) => slope(|x| a.at(x), x),
        }
    }

    /// The `F` of the equation `u_t + tree = 0`, written in one `notation`.
    fn read(&self, notation: usize) -> Expression {
        let pde = format!(
            "{} + {} = 0",
            filled(RATES[notation], UNKNOWNS[notation], ""),
            self.print(notation)
        );
        parse(&pde).unwrap_or_else(|error| panic!("{pde}: {error}")).rest
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let leaves = [Leaf::X, Leaf::T, Leaf::U(0), Leaf::U(0), Leaf::U(1), Leaf::U(2)].map(Tree::Leaf);
    select([&leaves[..], &[Tree::Parameter]].concat()).prop_recursive(3, 12, 2, |inner| {
        prop_oneof![
            (0..UNARY.len(), inner.clone()).prop_map(|(kind, a)| Tree::Unary(kind, a.into())),
            (0..BINARY.len(), inner.clone(), inner.clone()).prop_map(|(kind, a, b)| Tree::Binary(
                kind,
                a.into(),
                b.into()
            )),
            inner.prop_map(|a| Tree::Derivative(a.into())),
        ]
    })
}

/// The value of an expression and its partial derivatives by `u` to `u_6x`, in the last lane.
struct Tabulate<'a>(&'a Expression, f64);

impl Kernel for Tabulate<'_> {
    type Output = [f64; 8];
    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [f64; 8] {
        let row_of = |value: &dyn Fn(f64) -> f64| {
            vec![Row(std::array::from_fn(|lane| value(self.1 * lane as f64 / 7.0)))]
        };
        let mut tabulator = self.0.tabulator::<8>(3);
        let fields = Vec::from_iter((0..7).map(|order| row_of(&|x| leaf_at(x)(Leaf::U(order)))));
        let profiles = Vec::from_iter(tabulator.profiles().map(|part| row_of(&part)));
        let mut outputs = [[fields[0][0]]; 8];
        tabulator.tabulate(
            zero,
            leaf_at(0.0)(Leaf::T),
            [(&fields, 0), (&profiles, 0)],
            outputs.each_mut().map(|rows| &mut rows[..]),
        );
        outputs.map(|rows| rows[0].0[7])
    }
}

fn is_near(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs().max(1.0)
}

const PIECES: &[&str] = &[
    "u", "h_t", "u_x", "_x", "_{", "}", "{", "(", ")", "[", "]", "+", "-", "*", "/", "^", ".^",
    "=", "<", "&", ",", " ", "\n", "a", "x", "t", "2", "1e", ".", "sin", "sn", "sech^2", "²", "⁻",
    "ₓ", "√", "∂", "∂_x", "/∂x", "∂t", "\\", "\\frac", "\\over", "\\sqrt", "\\mathrm", "np.",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(30), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_tree_reads_back_in_every_notation(tree in trees(), x in -1.0..1.0) {
        let values = [0, 1, 2, 3, 4].map(|notation| tree.read(notation).at(leaf_at(x)));
        prop_assert!(is_near(values[0], tree.at(x), 1e-5), "{}: {values:?}", tree.print(0));
        prop_assert!(values.iter().all(|&value| is_near(value, values[0], 1e-13)), "{}: {values:?}", tree.print(0));
    }

    #[test]
    fn derivatives_match_differences_on_every_path(tree in trees(), x in -1.0..1.0) {
        let expression = tree.read(0);
        let total = expression.by_x().unwrap().at(leaf_at(x));
        prop_assert!(is_near(total, slope(|x| expression.at(leaf_at(x)), x), 1e-7), "{}", tree.print(0));
        let tabulated = Simd::default().run(Tabulate(&expression, x));
        prop_assert!(Simd::available().all(|simd| simd.run(Tabulate(&expression, x)) == tabulated));
        prop_assert!(is_near(tabulated[0], expression.at(leaf_at(x)), 1e-12));
        for leaf in [Leaf::X, Leaf::T].into_iter().chain((0..=6).map(Leaf::U)) {
            let moved = |by: f64| expression.at(|other| leaf_at(x)(other) + if other == leaf { by } else { 0.0 });
            let partial = expression.partial(leaf).at(leaf_at(x));
            prop_assert!(is_near(partial, slope(moved, 0.0), 1e-7), "{} by {leaf:?}", tree.print(0));
            if let Leaf::U(order) = leaf {
                prop_assert!(is_near(tabulated[1 + order], partial, 1e-12));
            }
        }
    }

    #[test]
    fn any_text_is_read_or_refused_at_a_place_in_it(texts in prop::collection::vec(prop::collection::vec(select(PIECES), 0..10), 50)) {
        for text in texts.iter().map(|pieces| pieces.concat()) {
            for pde in [format!("u_t = {text}"), format!("{text} = 0")] {
                // The family is a part of the general form, but leaves the sign of `alpha` to a later check.
                let is_in_the_family = translate(&pde, &BTreeMap::new(), false).is_ok();
                prop_assert!(parse(&pde).err().is_none_or(|error| !is_in_the_family || error.contains("ill-posed")), "{pde}");
            }
            if let Err(error) = Formula::parse_with(&text, &["u", "x", "t"], &BTreeMap::new()) {
                prop_assert!((1..=text.chars().count() + 1).contains(&error.position));
            }
        }
    }
}

#[test]
fn an_equation_is_the_same_however_it_is_arranged() {
    let u = |order| leaf_at(0.5)(Leaf::U(order));
    let expected = 3.0 * u(0) * u(1) - 2.0 * u(1) * u(2) - u(0) * u(3);
    for pde in [
        "u_t - u_xxt + 3uu_x = 2u_xu_xx + uu_xxx",
        r"\partial_t u - \partial_t\partial_x^2 u + 3u\partial_x u = 2\partial_x u\,\partial_x^2 u + u\partial_x^3 u",
        "2 (u - u_xx)_t + 2 u (u - u_xx)_x + 4 (u - u_xx) u_x = 0",
    ] {
        let Evolution { mass, rest } = parse(pde).unwrap();
        assert!(
            mass == [1.0, -1.0, 0.0] && is_near(rest.at(leaf_at(0.5)), expected, 1e-14),
            "{pde}"
        );
    }
    let Evolution { mass, rest } = parse("(2u + x t - 2 u_xx)_t = 0").unwrap();
    assert!(mass == [1.0, -1.0, 0.0] && rest.at(leaf_at(0.5)) == 0.25);
    let rosenau = parse("(u + sin(t))_t + u_xxxxt + u_6x = 0").unwrap();
    assert!(
        rosenau.mass == [1.0, 0.0, 1.0]
            && is_near(rosenau.rest.at(leaf_at(0.5)), T.cos() + u(6), 1e-14)
    );
}

#[test]
fn what_is_not_of_the_form_is_refused_by_name() {
    let long = Vec::from_iter((1..150).map(|k| format!("exp(sin({k} u) cos(x/{k}))"))).join("+");
    for (pde, words) in [
        ("u_t + u u_t = u_xx", "not constant"),
        ("u_t + (u_t > 0) = u_xx", "not constant"),
        ("u_t + u_xxt + 0.25 u_xxxxt = u_x", "ill-posed"),
        ("u_t + u_6xt = u_x", "only u_xxt and u_xxxxt"),
        ("u_t = (u u_xxx)_xxxx", "higher order than 6"),
        ("u_t = (sn(u, x))_x", "by its parameter"),
        ("u_t = sn(x, u_x)", "cannot depend on u"),
        ("u_t = ∂^2u/∂x", "orders above and below"),
        (r"u_t = \frac{\partial u}{\partial y}", "by x and t"),
        (&format!("u_t = ({long})_6x"), "limit of 20000 operations"),
    ] {
        let error = parse(pde).map(drop).expect_err(pde);
        assert!(error.contains(words), "{pde}: {error}");
    }
}
