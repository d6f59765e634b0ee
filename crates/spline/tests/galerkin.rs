//! The spline scheme against solutions that are known.

use std::f64::consts::TAU;

use kovaton_equation::kernel::{Condition, Evolution};
use kovaton_equation::{Equation, Formula};
use kovaton_integrator::{Cause, Method, Problem, Stepping};
use kovaton_lanes::Simd;
use kovaton_spline::{Galerkin, Layout};
use kovaton_stencil::{Ends, Grid};

/// A run on so many `cells` from 0 to 2 pi, between any `walls`.
#[derive(Clone)]
struct Setup {
    pde: String,
    initial: String,
    walls: Option<[String; 2]>,
    cells: usize,
    degree: usize,
    stepping: Stepping,
    simd: Simd,
}

impl Setup {
    fn new(pde: &str, initial: &str, walls: Option<[&str; 2]>) -> Self {
        let (walls, stepping) =
            (walls.map(|walls| walls.map(String::from)), Stepping::auto(1e-9).unwrap());
        Self {
            pde: pde.into(),
            initial: initial.into(),
            walls,
            cells: 37,
            degree: 7,
            stepping,
            simd: Simd::default(),
        }
    }

    /// An equation of this `order` with a variable factor, a nonlinear term and a source that makes [`WAVE`] its solution.
    fn manufactured(order: usize, has_walls: bool) -> Self {
        let derivative = |of: &str, order: usize| {
            if order == 0 { of.into() } else { format!("({of})_{}", "x".repeat(order)) }
        };
        let sign = if order % 4 < 2 { '+' } else { '-' };
        let side = |u: &str| {
            format!(
                "({u})_t {sign} (1 + 0.2*cos({u}))*0.5^{order}*{} + ({u})^2",
                derivative(u, order)
            )
        };
        let wall = |count: usize| {
            let condition =
                |order| format!("{} = {}", derivative("u", order), derivative(WAVE, order));
            Vec::from_iter((0..count).map(condition)).join(", ")
        };
        let walls = has_walls.then(|| [wall(order.div_ceil(2)), wall(order / 2)]);
        Self { walls, ..Self::new(&format!("{} = {}", side("u"), side(WAVE)), WAVE, None) }
    }

    fn frames(&self) -> Grid {
        let ends = if self.walls.is_some() { Ends::Walls } else { Ends::Periodic };
        Grid::new(TAU, ends.nodes(1000)).unwrap().with_ends(ends)
    }

    fn start(&self) -> Galerkin {
        let (none, frames) = (Default::default(), self.frames());
        let grid = frames.with_nodes(frames.ends().nodes(self.cells)).unwrap();
        let at = |side: usize| {
            let parse = |walls: &[String; 2]| {
                Condition::parse_all(&walls[side], TAU * side as f64, None, &none).unwrap()
            };
            self.walls.as_ref().map_or(Vec::new(), parse)
        };
        let equation = Equation::general(Evolution::parse(&self.pde, &none).unwrap());
        let problem =
            Problem::new(equation, grid, Default::default()).with_conditions([0, 1].map(at));
        let (initial, layout) =
            (formula(&self.initial), Layout { degree: self.degree, frame_nodes: frames.nodes() });
        Galerkin::new(&problem, layout, self.stepping, self.simd, &|x| initial.at_point(&[x, 0.0]))
            .unwrap()
    }

    fn error_at(&self, time: f64, exact: &str) -> f64 {
        let (u, exact) = (self.start().solution_at(time).unwrap(), formula(exact));
        self.frames()
            .points()
            .zip(u)
            .map(|(x, u)| (u - exact.at_point(&[x, time])).abs())
            .fold(0.0, f64::max)
    }
}

const WAVE: &str = "(0.5 + sin(2*x - t + 1))";

fn formula(text: &str) -> Formula {
    Formula::parse_with(text, &["x", "t"], &Default::default()).unwrap()
}

#[test]
fn the_error_in_space_is_of_one_order_above_the_degree() {
    for (order, has_walls) in (1..=6).flat_map(|order| [(order, false), (order, true)]) {
        for degree in [order, 7] {
            let stepping = Stepping::auto(if degree > 4 { 1e-12 } else { 1e-9 }).unwrap();
            let setup = Setup { degree, stepping, ..Setup::manufactured(order, has_walls) };
            let [coarse, fine] =
                [24, 48].map(|cells| Setup { cells, ..setup.clone() }.error_at(0.3, WAVE));
            let observed = (coarse / fine).log2();
            println!(
                "order {order}, walls {has_walls}, degree {degree}: {fine:.1e}, of order {observed:.2}"
            );
            // The one exception: a wall costs the fifth derivative an order at its least degree.
            let design = degree + usize::from(!(has_walls && (order, degree) == (5, 5)));
            assert!(
                observed > design as f64 - 0.15,
                "order {order}, walls {has_walls}, degree {degree}"
            );
        }
    }
}

#[test]
fn fixed_steps_are_of_sixth_order() {
    let error = |dt: f64| {
        let stepping = Stepping::fixed(Method::Esdirk6, dt).unwrap();
        Setup { cells: 128, stepping, ..Setup::manufactured(1, false) }.error_at(1.0, WAVE)
    };
    let order = (error(0.1) / error(0.05)).log2();
    assert!((5.5..6.7).contains(&order), "{order}");
}

#[test]
fn each_kind_of_wall_keeps_its_mode() {
    for (pde, mode, walls) in [
        ("u_t = u_xx", "exp(-t/16) sin(x/4)", ["u = 0", "u_x = 0"]),
        ("u_t = u_xx", "exp(-t) (cos(x) + 2 sin(x))", ["u_x = 2 u", "u - u_x/2 = 0"]),
        ("u_t + u_xxxx = 0", "exp(-t) sin(x)", ["u = u_xx = 0", "u_xx = 0, u = 0"]),
        ("u_t + u_xxxx = 0", "exp(-t) cos(x)", ["u_x = u_xxx = 0", "u_x + u_xxx = 0, u_x = 0"]),
        ("u_t = u_6x", "exp(-t) cos(x)", ["u_x = u_xxx = u_5x = 0"; 2]),
        ("u_t + u_xxx = 0", "sin(x + t)", ["u = sin(t)", "u = sin(t), u_xx = -sin(t)"]),
        ("u_t - u_xxt + u_x = 0", "sin(x - t/2)", ["u = -sin(t/2)", "u_x = cos(t/2)"]),
        ("u_t + u_xxxxt + u_x = 0", "sin(x - t/2)", ["u = -sin(t/2), u_x = cos(t/2)"; 2]),
        ("u_t + (x - pi) u_x = 0", "sin((x - pi) exp(-t))", ["", ""]),
        ("u_t = -u", "exp(-t) x", ["", ""]),
    ] {
        let error = Setup::new(pde, mode, Some(walls)).error_at(2.0, mode);
        assert!(error < 3e-8, "{pde} with {walls:?}: {error:e}");
    }
}

#[test]
fn a_jump_in_the_data_costs_no_accuracy_once_it_is_smoothed() {
    let smoothed = "(erf((x - 2.5)/sqrt(4 t)) - erf((x - 3.7)/sqrt(4 t)))/2";
    let error = Setup { cells: 64, ..Setup::new("u_t = u_xx", "(x > 2.5) (x < 3.7)", None) }
        .error_at(0.05, smoothed);
    assert!(error < 1e-8, "{error:e}");
}

#[test]
fn the_spelling_of_an_equation_does_not_matter_and_mass_is_kept() {
    let [flux, multiplied_out] =
        ["u_t + (u^2)_x + (u^2)_xxx = 0", "u_t + 2 u u_x + 6 u_x u_xx + 2 u u_xxx = 0"]
            .map(|pde| Setup::new(pde, "2 + 0.5 cos(x)", None).start().solution_at(1.0).unwrap());
    assert!(flux.iter().zip(multiplied_out).all(|(a, b)| (a - b).abs() < 1e-11));
    assert!((flux.iter().sum::<f64>() / 1000.0 - 2.0).abs() < 1e-12);
    assert!((flux[0] - 2.5).abs() > 1e-3, "the wave has not moved");
}

#[test]
fn bits_depend_on_neither_the_path_nor_a_look_nor_a_snapshot() {
    let fixed = Stepping::fixed(Method::Esdirk6, 0.03).unwrap();
    for (order, has_walls, stepping) in [(3, false, None), (4, true, None), (5, true, Some(fixed))]
    {
        let setup = Setup::manufactured(order, has_walls);
        let setup = Setup { stepping: stepping.unwrap_or(Stepping::auto(1e-5).unwrap()), ..setup };
        let unbroken = setup.start().solution_at(0.5).unwrap();
        for simd in Simd::available() {
            let (mut first, mut second) = (setup.start(), Setup { simd, ..setup.clone() }.start());
            first.solution_at(0.2).unwrap();
            second.restore(&first.snapshot()).unwrap();
            assert!(second.solution_at(0.5).unwrap() == unbroken, "order {order} on {simd}");
            assert!(Setup { simd, ..setup.clone() }.start().solution_at(0.5).unwrap() == unbroken);
        }
        assert!(
            Setup { cells: 38, ..setup.clone() }
                .start()
                .restore(&setup.start().snapshot())
                .is_err()
        );
    }
}

#[test]
fn memory_grows_as_the_cells_do() {
    for has_walls in [false, true] {
        let bytes = |cells: usize| {
            let setup = Setup { cells, ..Setup::manufactured(3, has_walls) };
            allocation_counter::measure(|| drop(setup.start())).bytes_max as f64
        };
        assert!(
            bytes(20_000) < 10.0 * bytes(2000) && bytes(20_000) < 20_000.0 * 3000.0,
            "{}",
            bytes(20_000)
        );
    }
}

#[test]
fn a_run_stops_with_its_true_cause() {
    let cause = |pde, initial, walls| {
        let setup = Setup {
            cells: 512,
            stepping: Stepping::auto(1e-6).unwrap(),
            ..Setup::new(pde, initial, walls)
        };
        let breakdown = setup.start().solution_at(3.0).map(drop).unwrap_err();
        (breakdown.cause, breakdown.time)
    };
    assert!(matches!(
        cause("u_t = (1 - t) u_xx", "sin(x)", None),
        (Cause::IllPosed { order: 2, .. }, 1.0..2.0)
    ));
    assert!(matches!(
        cause("u_t + (u u_xxx)_x = 0", "max(0, 1 - (x - 3)^2)^2", None),
        (Cause::IllPosed { order: 4, .. }, _)
    ));
    let turned = cause("u_t + (1 - t) u_x = 0", "sin(x)", Some(["u = sin(t^2/2 - t)", ""]));
    assert!(
        matches!(turned, (Cause::Conditions { given: 1, needed: 0, .. }, 1.0..1.5)),
        "{turned:?}"
    );
    let blown_up = cause("u_t = u_xx + u^2", "0.5", Some(["u_x = 0"; 2]));
    assert!(matches!(blown_up, (Cause::Unbounded { .. }, 1.9999..2.0001)), "{blown_up:?}");
}
