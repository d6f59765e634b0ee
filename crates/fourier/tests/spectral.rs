//! The Fourier scheme against exact solutions, and against values from other codes.

use std::f64::consts::{PI, TAU};

use kovaton_equation::Formula;
use kovaton_equation::kernel::Evolution;
use kovaton_fourier::{Error, Interpolant, Method, Spectral, Split};
use kovaton_lanes::Simd;
use kovaton_stencil::Grid;

fn split(pde: &str) -> Result<Split, Error> {
    Split::new(&Evolution::parse(pde, &Default::default()).unwrap())
}

fn sampled(formula: &str, grid: Grid, time: f64) -> Vec<f64> {
    let formula = Formula::parse_with(formula, &["x", "t"], &Default::default()).unwrap();
    grid.points().map(|x| formula.at_point(&[x, time])).collect()
}

fn ring([from, to]: [f64; 2], nodes: usize) -> Grid {
    Grid::new(to - from, nodes).unwrap().with_start(from).unwrap()
}

fn start(pde: &str, initial: &str, grid: Grid, stepping: (Method, f64)) -> Spectral {
    Spectral::new(
        &split(pde).unwrap(),
        grid,
        stepping,
        Simd::default(),
        &sampled(initial, grid, 0.0),
    )
    .unwrap()
}

/// The largest error at `time`, on three times the nodes of the `grid`.
fn error(pde: &str, exact: &str, grid: Grid, stepping: (Method, f64), time: f64) -> f64 {
    let fine = grid.with_nodes(3 * grid.nodes()).unwrap();
    let u = start(pde, exact, grid, stepping).solution_at(time, fine.nodes()).unwrap();
    u.iter().zip(sampled(exact, fine, time)).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max)
}

/// An equation with a coefficient in `x` and a source in `t`, which are made for the solution `sin(x - t) cos(2t)`.
const FORCED: [&str; 2] = [
    "u_t + (1 + cos(x)/2) u u_x = 0.1 u_xx - cos(x - t) cos(2t) - 2 sin(x - t) sin(2t) \
        + (1 + cos(x)/2) sin(x - t) cos(x - t) cos(2t)^2 + 0.1 sin(x - t) cos(2t)",
    "sin(x - t) cos(2t)",
];

#[test]
fn each_method_has_its_order_at_its_steps_and_between_them() {
    let ([pde, exact], grid) = (FORCED, ring([0.0, TAU], 16));
    for (method, order) in [(Method::Adams, 6.0), (Method::Etdrk4, 4.0)] {
        for share in [0.0, 0.7] {
            let [coarse, fine] =
                [0.02, 0.01].map(|dt| error(pde, exact, grid, (method, dt), 2.0 + share * dt));
            let observed = (coarse / fine).log2();
            assert!((observed - order).abs() < 0.3, "{method:?} has the order {observed}");
        }
    }
    assert!(error(pde, exact, grid, (Method::Adams, 0.01), 0.025) < 1e-12);
}

#[test]
fn solitary_waves_keep_their_shape_and_speed() {
    for (pde, exact, half, nodes, dt) in [
        ("u_t + 6 u u_x + u_xxx = 0", "2 sech(x - 4t + 2)^2", 20.0, 384, 5e-4),
        (
            "u_t + 6 u u_x + u_xxx = 0",
            "50 + 2 sech(mod(x - 304t + 20, 40) - 20)^2",
            20.0,
            384,
            1e-5,
        ),
        (
            "u_t + u u_x + u_xxx - u_5x = 0",
            "105/169*sech((x - 36t/169)/(2 sqrt(13)))^4",
            50.0,
            128,
            5e-3,
        ),
        ("u_t + u_x + u u_x - u_xxt = 0", "sech((x - 4t/3)/4)^2", 60.0, 255, 5e-3),
        ("u_t + u_xxx = 0", "cos(3x + 27t)", PI, 7, 1.0),
        ("u_t = u_xx/16", "exp(-t) cos(4x)", PI, 8, 0.3),
    ] {
        let error = error(pde, exact, ring([-half, half], nodes), (Method::Adams, dt), 1.0);
        assert!(error < 1e-9, "{pde}: {error:e}");
    }
}

#[test]
fn equations_without_a_closed_form_have_the_values_of_other_codes() {
    for (pde, initial, interval, nodes, end, values) in [
        (
            "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx",
            "1 + 0.3 cos(x)",
            [0.0, TAU],
            64,
            1.0,
            [(0, 0.88773027), (16, 1.23884188), (32, 1.13872258)].as_slice(),
        ),
        (
            "u_t = u_xxx + 0.25 u_xxxxx + (u^2)_x",
            "0.1 cos(x)",
            [0.0, TAU],
            32,
            1.0,
            &[(0, 0.0788183), (16, -0.0664570)],
        ),
        (
            "u_t = 0.01 (u^3 - u)_xx - 1e-5 u_xxxx",
            "0.19 sin(4 pi x)^5 - 0.81 sin(pi x)",
            [-1.0, 1.0],
            256,
            10.0,
            &[(32, 0.9469336), (64, 0.9315002)],
        ),
    ] {
        let mut run = start(pde, initial, ring(interval, nodes), (Method::Adams, end / 20_000.0));
        let u = run.solution_at(end, nodes).unwrap();
        assert!(
            values.iter().all(|&(node, value)| (u[node] - value).abs() < 1e-7),
            "{pde}: {:?}",
            Vec::from_iter(values.iter().map(|value| u[value.0]))
        );
    }
}

#[test]
fn what_is_stiff_and_not_constant_or_is_ill_posed_is_refused() {
    for (pde, refusal) in [
        ("u_t + (u^2)_x + (u^2)_xxx = 0", Some(Error::Stiff(3))),
        ("u_t + (cos u)_x + (cos u)_xxx + 1e-3 u_xxxx = 0", Some(Error::Stiff(3))),
        ("u_t = (2 + sin(x)) u_xx", Some(Error::Stiff(2))),
        ("u_t = u_xx + (u_xx > 0)", Some(Error::Stiff(2))),
        ("u_t + u_xx = 0", Some(Error::IllPosed(2))),
        ("u_t = u_xx + u_xxxx + u_5x", Some(Error::IllPosed(4))),
        ("u_t + u_6x = 0", Some(Error::IllPosed(6))),
        ("u_t = u_6x - u_xx + u", None),
        ("u_t - u_xxt + u_xx = 0", None),
        ("u_t + u_xxxxt + u_xxx + (u^3)_x = 0", None),
        ("u_t + (2 + sin(x)) u_xx + u_5x = 0", Some(Error::Stiff(2))),
    ] {
        assert_eq!(split(pde).err(), refusal, "{pde}");
    }
}

#[test]
fn a_fast_flow_is_stable_and_a_high_level_does_not_cancel() {
    let grid = ring([0.0, TAU], 64);
    let last = |pde: &str, initial: &str| {
        start(pde, initial, grid, (Method::Adams, 0.01)).solution_at(1.0, 64).unwrap()
    };
    // A level of 200 pi carries the solution round the ring a hundred times.
    let at_rest = last("u_t + u u_x = 0.5 u_xx", "0.1 sin(x)");
    let carried = last("u_t + u u_x = 0.5 u_xx", "200 pi + 0.1 sin(x)");
    assert!(
        at_rest.iter().zip(carried).all(|(at_rest, u)| (u - 100.0 * TAU - at_rest).abs() < 0.01)
    );
    let (low, high) = (
        last("u_t + u^6 u_x = u_xx", "sin(x)"),
        last("u_t + (u - 300)^6 u_x = u_xx", "300 + sin(x)"),
    );
    assert!(low.iter().zip(high).all(|(low, high)| (high - 300.0 - low).abs() < 1e-10));
}

#[test]
fn a_source_that_jumps_with_u_is_not_taken_for_linear() {
    let mut run =
        start("u_t = -u + (u > 0.5)", "0.75", ring([0.0, 1.0], 8), (Method::Etdrk4, 0.01));
    assert!((run.solution_at(1.0, 8).unwrap()[0] - (1.0 - 0.25 / 1_f64.exp())).abs() < 1e-9);
}

#[test]
fn a_blow_up_is_told_from_an_unstable_step() {
    for method in [Method::Adams, Method::Etdrk4] {
        let mut run = start("u_t = u_xx + u^2", "1", ring([0.0, 1.0], 8), (method, 1e-3));
        assert_eq!(run.solution_at(2.0, 8), Err(Error::Unbounded));
        let time = run.time();
        assert!(time > 0.99 && (run.state()[0] * (1.0 - time) - 1.0).abs() < 0.1, "{time}");
        // This solution is bounded, and only the step is too long.
        let mut run = start("u_t = 1e4 u (1 - u^2)", "0.9", ring([0.0, 1.0], 8), (method, 1e-3));
        assert!(matches!(run.solution_at(2.0, 8), Err(Error::NotFinite(_))));
    }
}

#[test]
fn neither_looking_nor_the_vector_path_changes_a_bit_and_steps_do_not_allocate() {
    let ([pde, exact], grid) = (FORCED, ring([0.0, TAU], 600));
    for method in [Method::Adams, Method::Etdrk4] {
        let mut plain = start(pde, exact, grid, (method, 1e-3));
        assert_eq!(
            allocation_counter::measure(|| assert!(plain.advance(0.05, 50).unwrap())).count_total,
            0
        );
        let last = plain.solution_at(0.05, 600).unwrap();
        for simd in Simd::available() {
            let mut run = Spectral::new(
                &split(pde).unwrap(),
                grid,
                (method, 1e-3),
                simd,
                &sampled(exact, grid, 0.0),
            )
            .unwrap();
            assert!(!run.advance(0.05, 1).unwrap());
            (1..30).for_each(|k| drop(run.solution_at(0.0017 * f64::from(k), 700).unwrap()));
            assert!(
                run.solution_at(0.05, 600).unwrap() == last
                    && run.evaluations() == plain.evaluations()
            );
        }
    }
}

#[test]
fn an_interpolant_gives_a_function_on_any_nodes_with_its_crest_and_what_its_grid_lacks() {
    let (formula, grid) = ("exp(cos(x - 1))", ring([-2.0, TAU - 2.0], 48));
    let interpolant = Interpolant::new(grid, &sampled(formula, grid, 0.0));
    for nodes in [5, 6, 24, 47, 48, 100] {
        let exact = sampled(formula, grid.with_nodes(nodes).unwrap(), 0.0);
        assert!(
            interpolant.on(nodes).iter().zip(exact).all(|(u, exact)| (u - exact).abs() < 1e-14)
        );
    }
    let top = interpolant.top_near(1.05).unwrap();
    assert!((top - 1.0).abs() < 1e-13 && (interpolant.at(top)[2] + 1_f64.exp()).abs() < 1e-12);
    assert_eq!(interpolant.top_near(2.0), None);

    let (grid, fine) = (ring([-20.0, 20.0], 160), ring([-20.0, 20.0], 1280));
    for formula in ["sech(x)^2", "sech(x/2)^2 + abs(x)/20", "sech(x/3)^2 + x/2000"] {
        let interpolant = Interpolant::new(grid, &sampled(formula, grid, 0.0));
        let pairs = interpolant.on(1280).into_iter().zip(sampled(formula, fine, 0.0));
        let error = pairs.map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max);
        let ratio = interpolant.missing() / error;
        assert!((0.3..10.0).contains(&ratio), "{formula}: {ratio}");
    }
}
