//! `nu`, `alpha`, `source` and `grid.start`, against exact solutions.

use std::path::Path;

use kovaton_integrator::Method;
use kovaton_scenario::{Compute, Draft, Frame, Scenario};
use kovaton_stencil::Simd;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// 1 + sin(x - t)/2 solves this: its terms are in the source, with a nonlinear part that cancels.
const MANUFACTURED: &str = r#"
equation = { kind = "custom", f = "u^2/2", g = "u", nu = 0.3, alpha = 0.5, source = """
    (-1.5 + u - 1)*cos(x-t)/2 + 0.15*sin(x-t) + (1 + sin(x-t)/2)^3 - u^3""" }
grid = { start = -1, length = "2*pi", nodes = 32 }
time = { end = 1, dt = 0.01 }
exact = { formula = "1 + sin(x-t)/2" }
"#;

const KS: &str = r#"
equation = { kind = "custom", f = "u^2/2", g = "4*u", nu = -1, mu = 1 }
grid = { start = -30, length = 60, nodes = 300 }
time = { end = 0.5, dt = 0.01 }
exact = { formula = "15*(1 - tanh((x-6*t)/2)^2)*(1 - tanh((x-6*t)/2))" }
"#;

fn scenario(source: &str, overrides: &str) -> Scenario {
    let mut draft =
        Draft::preset(source).or_else(|_| Draft::parse(source, "test", Path::new(""))).unwrap();
    overrides.split_whitespace().for_each(|assignment| draft.set(assignment).unwrap());
    draft.check().unwrap()
}

fn last(scenario: &Scenario, compute: Compute) -> Frame {
    let recording = scenario.record(compute, |_| ()).unwrap();
    assert!(recording.breakdown().is_none(), "{:?}", recording.breakdown());
    recording.last().clone()
}

fn error(source: &str, overrides: &str) -> f64 {
    let scenario = scenario(source, &format!("output.every= {overrides}"));
    scenario.error(&last(&scenario, Compute::default())).unwrap()
}

fn order(source: &str, common: &str, key: &str, [coarse, fine]: [f64; 2]) -> f64 {
    let [coarse, fine] =
        [coarse, fine].map(|value| error(source, &format!("{common} {key}={value}")));
    (coarse / fine).log2()
}

#[test]
fn each_term_has_its_order_in_space() {
    for (source, nodes, expected) in
        [("burgers", 32.0, 4.0), ("bbm", 200.0, 4.0), (MANUFACTURED, 16.0, 4.0), (KS, 1200.0, 2.0)]
    {
        let found =
            order(source, "time.method=sdirk4 time.dt=0.005", "grid.nodes", [nodes, 2.0 * nodes]);
        assert!((found - expected).abs() < 0.3, "{source}: {found}");
    }
    for (stencil, expected) in [("ismail-taha", 2.0), ("pade-6", 4.0), ("pade-8", 4.0)] {
        let found = order(
            "burgers",
            &format!("time.dt=0.01 grid.stencil={stencil}"),
            "grid.nodes",
            [32.0, 64.0],
        );
        assert!((found - expected).abs() < 0.3, "{stencil}: {found}");
    }
}

#[test]
fn each_term_has_the_order_of_each_stepper_in_time() {
    for (source, nodes, dt) in
        [("burgers", 1024, 0.25), ("bbm", 4000, 0.4), (MANUFACTURED, 1024, 0.1)]
    {
        for (method, capture) in
            // The sixth order reaches the error in space at once, and has a test of its own.
            Method::ALL
                .iter()
                .filter(|method| method.order() < 6)
                .flat_map(|method| [(method, false), (method, true)])
        {
            let common = format!(
                "grid.nodes={nodes} time.method={} grid.capture_shocks={capture}",
                method.name()
            );
            let found = order(source, &common, "time.dt", [dt, 0.5 * dt]);
            // With capturing, stages are solved to 1e-7 only, which hides orders above two.
            let least = if capture { 2 } else { method.order() };
            let expected = f64::from(least) - 0.45..f64::from(method.order()) + 0.45;
            assert!(expected.contains(&found), "{source} {common}: {found}");
        }
    }
}

#[test]
fn auto_needs_no_step_and_follows_every_term() {
    for source in ["burgers", "bbm", "damped", "driven", MANUFACTURED] {
        // The edges of the two compactons move over the grid, which takes capturing.
        for capture in [["damped", "driven"].contains(&source), true] {
            let error = error(
                source,
                &format!(
                    "time.dt= time.method=auto time.tolerance=1e-6 grid.capture_shocks={capture}"
                ),
            );
            assert!(error < if capture { 1e-3 } else { 1e-4 }, "{source} {capture}: {error}");
        }
    }
    // A short kick long after a start from rest adds its integral.
    let kick = "equation = { kind = 'custom', f = '0', g = 'u', source = 'exp(-(10*(t-5))^2)' }
        grid = { length = 1, nodes = 16 }
        time = { end = 10, method = 'auto' }
        initial = { formula = '1' }";
    let reached = last(&scenario(kick, ""), Compute::default()).u[0];
    assert!((reached - 1.0 - 0.1 * std::f64::consts::PI.sqrt()).abs() < 1e-6, "{reached}");
}

#[test]
fn damped_and_driven_compactons_follow_their_exact_solutions() {
    assert!(error("damped", "") < 1e-4 && error("driven", "") < 1e-4);
}

#[test]
fn a_source_starts_a_solution_from_rest() {
    let from_rest = r#"
        equation = { kind = "custom", f = "0", g = "0", nu = 1, source = "(cos(t) + sin(t))*sin(x)" }
        grid = { length = "2*pi", nodes = 64 }
        time = { end = 1.005, dt = 0.01 }
        exact = { formula = "sin(t)*sin(x)" }"#;
    for overrides in ["", "time.tolerance=1e-8", "grid.capture_shocks=true", "time.method=tr-bdf2"]
    {
        assert!(error(from_rest, overrides) < 3e-5, "{overrides}");
    }
}

#[test]
fn a_source_that_feeds_on_itself_is_stopped_near_its_time_of_blow_up() {
    let overrides = "equation.source=u^2 exact.formula= initial.formula=1 time.tolerance=1e-8";
    let recording = scenario("burgers", overrides).record(Compute::default(), |_| ()).unwrap();
    let breakdown = recording.breakdown().unwrap();
    assert!(
        breakdown.to_string().contains("without bound") && (breakdown.time - 1.0).abs() < 0.02,
        "{breakdown}"
    );
}

#[test]
fn a_source_has_the_same_bits_on_every_path_and_for_any_threads() {
    let scenario = scenario(MANUFACTURED, "grid.nodes=40001 grid.length=400*pi time.end=0.035");
    let expected = last(&scenario, Compute::default());
    assert!(Simd::available().all(|simd| last(&scenario, Compute::new(simd, 2)) == expected));
}

#[test]
fn bbm_keeps_its_energy() {
    let scenario = scenario(
        "bbm",
        "exact.formula= initial.formula=2*exp(-x^2/9) time.dt=0.02 parameters.c= parameters.k=",
    );
    let recording = scenario.record(Compute::default(), |_| ()).unwrap();
    let [before, after] =
        [recording.first(), recording.last()].map(|frame| scenario.invariants(frame)[1]);
    // The integral of u^2 + u_x^2 for this Gaussian.
    let exact = 4.0 * (std::f64::consts::PI / 2.0).sqrt() * (3.0 + 1.0 / 3.0);
    assert!((before / exact - 1.0).abs() < 1e-7 && (after / exact - 1.0).abs() < 1e-5);
}

#[test]
fn a_layer_absorbs_what_would_come_round() {
    let ahead = |overrides: &str| {
        let scenario = scenario("absorbing", overrides);
        let u = last(&scenario, Compute::default()).u;
        u[760..800].iter().fold(0.0, |largest: f64, u| largest.max(u.abs()))
    };
    assert!(ahead("") < 0.1 * ahead("strength=0"));
}

#[test]
fn bad_terms_and_parameters_are_refused_with_their_reason() {
    for (overrides, words) in [
        ("equation.nu=-1", "backward heat"),
        ("equation.alpha=-1", "ill-posed"),
        ("equation.source=1/(x+pi)", "source is not a finite"),
        ("equation.source=u_xx", "the key `nu`"),
        ("equation.kind=KdV", "kovaton init kdv"),
        ("equation.kind=kawahara", "kovaton init kawahara"),
        ("D=b parameters.b=2*c parameters.c=b", "b needs c needs b"),
        ("parameters.sin=1", "built into"),
        ("parameters.t=1", "is a variable"),
        ("parameters.d=1", "nothing uses"),
        ("D=x", "must be a constant"),
        ("exact.formula=ln(5-t)", "not a finite number"),
    ] {
        let mut draft = Draft::preset("burgers").unwrap();
        overrides.split_whitespace().for_each(|assignment| draft.set(assignment).unwrap());
        let message = draft.check().unwrap_err().to_string();
        assert!(message.contains(words), "{overrides}: {message}");
    }
    let unused = scenario(&format!("parameters = {{ nu = 1 }}{KS}"), "").warnings();
    assert!(
        unused[0].contains("nothing uses the parameter `nu`") && unused[0].contains("equation.nu")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn moving_the_start_with_the_data_changes_only_x(shift in -300.0..300.0, center in 0.0..100.0) {
        let run = |shift: f64| {
            let setup = format!(
                "parameters.s={shift} grid.start=s wave.center=s+{center} initial.formula=0.01*sin(pi*(x-s)/50)^2 \
                 equation.source=-u*cos(pi*(x-s)/50)^2/9 erase.time=0.5 erase.from=s+90 erase.to=s+104 \
                 grid.dx=0.2 equation.mu=1e-2 time.end=1 output.every="
            );
            let scenario = scenario("compacton", &setup);
            let frame = last(&scenario, Compute::default());
            let waves = kovaton_scenario::Simulation::new(&scenario, Compute::default()).unwrap().waves_in(&frame);
            (scenario.grid(), frame, waves)
        };
        let ((grid, frame, waves), (moved_grid, moved_frame, moved_waves)) = (run(0.0), run(shift));
        prop_assert!(frame.distance(&moved_frame.u) < 1e-9 && waves.len() == moved_waves.len());
        prop_assert!(grid.points().zip(moved_grid.points()).all(|(x, moved)| (x + shift - moved).abs() < 1e-12));
        prop_assert!(waves.iter().zip(moved_waves).all(|(wave, moved)| (wave.position + shift - moved.position).abs() < 1e-6));
    }
}
