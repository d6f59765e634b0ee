//! The spline scheme as a scenario uses it: when it is chosen, what it refuses, and what must not deceive its measure.

mod common;

use std::f64::consts::PI;

use common::{draft, kinds, record};
use kovaton_integrator::Cause;
use kovaton_scenario::{Compute, Frame, Recording, Scheme};
use kovaton_stencil::Ends;

/// The largest error of any frame after the first, over the greatest range of the exact solution.
fn worst_error(recording: &Recording) -> f64 {
    let (scenario, frames) = (recording.scenario(), &recording.frames()[1..]);
    let all = frames.iter().flat_map(|frame| scenario.exact(frame.time).unwrap());
    let (low, high) = all.fold((f64::MAX, f64::MIN), |(low, high), u| (low.min(u), high.max(u)));
    frames.iter().map(|frame| scenario.error(frame).unwrap()).fold(0.0, f64::max) / (high - low)
}

const UNIT: [f64; 2] = [0.0, 1.0];
const RING: [f64; 2] = [0.0, 2.0 * PI];
const HEAT: &str = "u_t = u_xx";
const COLD: &str = "grid.left=u = 0;grid.right=u = 0";
const COMPACTON: &str = "u_t + u u_x - (u_x^2)_x/2 + (u u_x)_xx = 0";

#[test]
fn equations_run_as_printed_and_have_the_values_of_other_codes() {
    let no_flux = "grid.left=u_x = u_xxx = 0;grid.right=u_x = 0, u_xxx = 0";
    let film = "0.8 - cos(pi x) + 0.25 cos(2 pi x)";
    for (pde, initial, interval, end, more, values) in [
        (
            "h_t + (h^3 h_xxx)_x = 0",
            film,
            [-1.0, 1.0],
            5e-4,
            "",
            [(0.0, 1.78897856), (0.25, 0.70626221), (0.5, 0.04998179)],
        ),
        (
            "u_t + u u_x = 0.01 u_xx",
            "sin(pi x)",
            UNIT,
            1.0,
            COLD,
            [(0.25, 0.18819396), (0.5, 0.37442004), (0.9375, 0.67134359)],
        ),
        (
            "u_t = (u^3 - u - 0.002 u_xx)_xx",
            "0.1 cos(3 pi x) + 0.05 cos(4 pi x)",
            UNIT,
            0.1,
            no_flux,
            [(0.0, 0.96486453), (0.5, 0.54542003), (1.0, -0.88834748)],
        ),
        (
            "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx",
            "1 + 0.3 cos(x)",
            RING,
            1.0,
            "grid.scheme=spline",
            [(0.0, 0.88773027), (0.25, 1.23884188), (0.5, 1.13872258)],
        ),
    ] {
        let recording =
            record(draft(pde, initial, interval, end, &format!("accuracy=1e-7;{more}")));
        assert_eq!(
            (recording.scenario().scheme(), kinds(&recording)),
            (Some(Scheme::Spline), vec![]),
            "{pde}"
        );
        for (share, value) in values {
            let u =
                recording.last().u[(share * recording.scenario().grid().cells() as f64) as usize];
            assert!((u - value).abs() < 5e-8, "{pde}: {u} at {share}");
        }
    }
}

#[test]
fn exact_solutions_are_met_on_a_ring_and_between_walls() {
    let forced =
        "u_t + u u_x + 0.0025 u_xxx = sin(x) cos(t) + sin(2x) sin(t)^2/2 - 0.0025 cos(x) sin(t)";
    let kawahara = "(105/169) sech((x - 36 t/169)/(2 sqrt(13)))^4";
    for (pde, exact, interval, end, accuracy, more) in [
        (
            forced,
            "sin(x) sin(t)",
            UNIT,
            1.0,
            1e-6,
            "grid.left=u = 0;grid.right=u = sin(1) sin(t), u_x = cos(1) sin(t)",
        ),
        (
            "u_t + u u_x + u_xxx - u_5x = 0",
            kawahara,
            [-80.0, 80.0],
            10.0,
            1e-7,
            "grid.scheme=spline",
        ),
        (
            "h_t = h_xx",
            "exp(-t) cos(x)",
            UNIT,
            1.0,
            1e-9,
            "grid.left=h_x = 0;grid.right=h_x + tan(x) h = 0",
        ),
        (
            "u_t = u_xx + 2 u_x/x",
            "exp(-x^2/(4 t + 1))/(4 t + 1)^1.5",
            [0.0, 12.0],
            1.0,
            1e-7,
            "grid.left=u_x = 0;grid.right=u = 0",
        ),
        // The data miss the wall, and `M` spreads the jump at once.
        (
            "u_t - u_xxt = 0",
            "sinh(10 - x)/sinh(10)",
            [0.0, 10.0],
            1.0,
            1e-7,
            "grid.left=u = 1;grid.right=u = 0;initial.formula=0",
        ),
        // A pulse rises from nothing, with steps that are far shorter than those before.
        (
            "u_t + u_x = 0",
            "exp(-((t - x - 0.5)/0.02)^2)",
            UNIT,
            1.0,
            1e-3,
            "grid.left=u = exp(-((t - 0.5)/0.02)^2)",
        ),
        ("u_t + u_x = 0", "(t > x) sin(3 (t - x))^4", UNIT, 2.0, 1e-5, "grid.left=u = sin(3 t)^4"),
    ] {
        let more =
            format!("accuracy={accuracy};exact.formula={exact};output.every={end}/10;{more}");
        let recording = record(draft(pde, "", interval, end, &more));
        assert!(
            kinds(&recording).is_empty() && worst_error(&recording) < accuracy,
            "{pde}: {:?}",
            recording.warnings()
        );
    }
}

#[test]
fn two_schemes_agree_within_their_measured_errors() {
    for (pde, initial, other) in [
        ("u_t + 6 u u_x + u_xxx = 0", "cos(x)", "fourier"),
        ("u_t + u u_x + u_xx + 0.1 u_xxxx = sin(x - t)", "cos(x)", "fourier"),
        ("u_t + (u^2)_x + (u^2)_xxx = 0", "2 + 0.3 cos(x)", "pade"),
        ("u_t + (cos(u))_x + (cos(u))_xxx + 0.01 u_xxxx = 0", "max(0, sin(x))^2", "pade"),
    ] {
        let [ours, theirs] = ["spline", other].map(|scheme| {
            record(draft(
                pde,
                initial,
                RING,
                1.0,
                &format!("accuracy=1e-5;grid.nodes=32;grid.scheme={scheme}"),
            ))
        });
        let at_the_given_nodes = |run: &Recording| {
            Vec::from_iter(run.last().u.iter().copied().step_by(run.last().u.len() / 32))
        };
        let (u, allowed) = (
            at_the_given_nodes(&ours),
            [&ours, &theirs].map(|run| run.measurement().measured_error.unwrap()),
        );
        let range =
            u.iter().copied().fold(f64::MIN, f64::max) - u.iter().copied().fold(f64::MAX, f64::min);
        let difference = Frame::new(1.0, u).distance(&at_the_given_nodes(&theirs)) / range;
        assert!(
            difference <= allowed[0] + allowed[1] && allowed[0] + allowed[1] <= 2e-5,
            "{pde}: {difference:e}, {allowed:?}"
        );
    }
}

#[test]
fn it_is_chosen_for_what_the_others_do_not_serve() {
    let scheme = |pde, initial, more: &str| {
        record(draft(pde, initial, RING, 0.1, more)).scenario().scheme().unwrap()
    };
    assert_eq!(scheme(HEAT, "sin(x)", "accuracy=1e-4"), Scheme::Fourier);
    assert_eq!(scheme(HEAT, "sin(x)", &format!("accuracy=1e-4;{COLD}")), Scheme::Spline);
    assert_eq!(scheme(HEAT, "sin(x)", &format!("grid.nodes=33;{COLD}")), Scheme::Spline);
    assert_eq!(scheme(HEAT, "sin(x)", "accuracy=1e-4;grid.degree=5"), Scheme::Spline);
    assert_eq!(scheme("u_t = (2 + sin(x)) u_xx", "sin(x)", "accuracy=1e-4"), Scheme::Spline);
    assert_eq!(
        scheme("u_t + (u^2)_x + (u^2)_xxx = 0", "2 + 0.1 sin(x)", "accuracy=1e-4"),
        Scheme::Pade
    );
    // Modes converge slowly from a jump, and a viscosity makes five points of second order.
    assert_eq!(
        scheme("u_t = u_xx - sin(x) u_x", "abs(x - 3) < 1", "accuracy=1e-8"),
        Scheme::Spline
    );
    assert_eq!(
        scheme(
            "u_t + (cos(u))_x + (cos(u))_xxx + 0.01 u_xxxx = 0",
            "max(0, sin(x))^2",
            "accuracy=1e-9"
        ),
        Scheme::Spline
    );
}

#[test]
fn what_cannot_be_solved_is_refused_with_what_it_needs() {
    let (airy, walls) = ("u_t + u_xxx = 0", |left: &str, right: &str| {
        format!("grid.left={left};grid.right={right}")
    });
    for (pde, more, words) in [
        (
            HEAT,
            walls("u = 0", ""),
            "grid.right: the number of conditions here is 0, and an equation of order 2 needs 1 at each wall",
        ),
        (HEAT, walls("u = 0, u_x = 0", "u = 0"), "grid.left: the number of conditions here is 2"),
        (HEAT, "grid.ends=walls".into(), "needs 1 at each wall"),
        (
            airy,
            walls("u = u_x = 0", "u = 0"),
            "grid.left: short waves go out at this wall, so the equation needs 1 condition",
        ),
        (
            airy,
            walls("u = 0", "u = 0"),
            "grid.right: short waves come in at this wall, so the equation needs 2 conditions",
        ),
        ("u_t + u u_x = 0", walls("\"\"", "u = 1"), "grid.left: short waves come in"),
        (
            "u_t + u u_x = 0",
            "grid.ends=walls;initial.formula=0.05 + 80 x^4".into(),
            "grid.left: short waves come in",
        ),
        (HEAT, walls("u(0, t) = 1", "u = 0"), "Conditions are written as in u = "),
        (
            "u_t + (u^2)_x + (u^2)_xxx = 0",
            format!("{COLD};grid.length=30;wave.speed=1;wave.center=28"),
            "beyond a wall",
        ),
        (airy, walls("u = 0", "u = 0, 2 u = 1"), "repeats or contradicts"),
        (HEAT, walls("u_xx = 0", "u = 0"), "must be below the equation's order"),
        (HEAT, walls("u_x = u^2", "u = 0"), "must be linear"),
        (HEAT, walls("u_x = t u", "u = 0"), "with factors that are numbers"),
        (HEAT, walls("u_t = 1", "u = 0"), "a derivative in time"),
        (HEAT, walls("0", "u = 0"), "needs a `=`"),
        (HEAT, walls("ux = 0", "u = 0"), "`ux`"),
        (HEAT, walls("t = 0", "u = 0"), "says nothing of u"),
        (HEAT, walls("u = ln(t - 1)", "u = 0"), "not finite at t = 0"),
        (HEAT, format!("{COLD};grid.ends=open"), "this makes both ends walls"),
        (HEAT, format!("{COLD};grid.scheme=fourier"), "the Fourier scheme takes no walls"),
        (HEAT, format!("{COLD};grid.scheme=pade"), "the five-point scheme takes no walls"),
        (HEAT, format!("{COLD};grid.capture_shocks=true"), "does not capture shocks"),
        (HEAT, format!("{COLD};erase.time=1;erase.from=0;erase.to=1"), "takes no [[erase]]"),
        (HEAT, "grid.ends=dirichlet".into(), "--left and --right"),
        (COMPACTON, "grid.ends=open".into(), "takes no open ends"),
        (COMPACTON, "grid.degree=2".into(), "the degree must be from 3 to 7"),
        (COMPACTON, "accuracy=;grid.nodes=7".into(), "more than 7 cells"),
        ("u_t = (x - 0.5) u_xx", String::new(), "ill-posed"),
        ("u_t + (u^2)_xx = 0", String::new(), "ill-posed"),
        ("u_t + u_5x - u_xxxx = 0", String::new(), "ill-posed"),
    ] {
        let error = draft(pde, "1 + 0.1 sin(2 pi x)", UNIT, 1.0, &format!("accuracy=1e-4;{more}"))
            .check()
            .map(drop)
            .unwrap_err();
        assert!(error.to_string().contains(words), "{pde} with {more}: {error}");
    }
}

#[test]
fn what_all_coarse_runs_would_lose_is_found_or_doubted() {
    let decayed = "exp(-0.01 t) sin(x) + 0.01 exp(-400 t) sin(200 x)";
    let pulse = "1 + exp(-((t - x - 7)/0.05)^2)";
    let late = "sin(t - x) + 0.3 exp(-((t - x - 99.5)/0.1)^2) sin(300 (t - x))";
    let burst = "sin(t - x) + 0.05 exp(-((t - x - 0.5)/0.05)^2) sin(300 (t - x))";
    for (pde, exact, interval, end, more) in [
        // A projection drops waves that are shorter than the cells, of the data and of a source.
        (
            "u_t + 0.01 u_x = 0",
            "sin(x - 0.01 t) + 0.01 sin(200 (x - 0.01 t))",
            RING,
            1.0,
            "grid.scheme=spline".into(),
        ),
        ("u_t = 0.01 u_xx", decayed, RING, 0.001, COLD.into()),
        (
            "u_t = 0.01 sin(200 x)",
            "sin(x) + 0.01 t sin(200 x)",
            RING,
            1.0,
            "grid.scheme=spline".into(),
        ),
        // Long steps damp a fast wave, at once or little by little.
        (
            "u_t + u_xxx = 0",
            "sin(x + t) + 0.01 sin(40 x + 64000 t)",
            RING,
            0.2,
            "grid.scheme=spline".into(),
        ),
        (
            "u_t + u_xxx = 0",
            "sin(x + t) + 0.002 sin(12 x + 1728 t)",
            RING,
            30.0,
            "grid.scheme=spline".into(),
        ),
        (
            "u_t + u_xxx = 0",
            "sin(x + t) + 0.002 sin(12 x + 1728 t)",
            RING,
            30.0,
            "grid.scheme=pade".into(),
        ),
        (
            "u_t + u_xxx = 0",
            "sin(x + t) + 0.002 sin(12 x + 1728 t)",
            RING,
            30.0,
            "grid.degree=5".into(),
        ),
        // Cells drop what a wall sends in too fast for them.
        ("u_t + u_x = 0", burst, UNIT, 1.0, format!("grid.left=u = {burst}")),
        ("u_t + u_x = 0", late, UNIT, 100.0, format!("grid.left=u = {late}")),
        // Steps that have grown long pass over a pulse at a wall.
        ("u_t + u_x = 0", pulse, UNIT, 7.5, format!("grid.left=u = {pulse}")),
    ] {
        let recording = record(draft(
            pde,
            "",
            interval,
            end,
            &format!("accuracy=1e-4;max_work=4e9;exact.formula={exact};{more}"),
        ));
        let (error, measured) =
            (worst_error(&recording), recording.measurement().measured_error.unwrap());
        assert!(
            error <= measured && (measured <= 1e-4) == kinds(&recording).is_empty(),
            "{exact}: {error:e}, {measured:e}"
        );
    }
}

#[test]
fn steps_end_on_the_switches_of_a_wall_and_fixed_steps_that_miss_them_are_doubted() {
    let exact = "(t > 3) erfc(x/sqrt(4 (t - 3))) - (t > 3.01) erfc(x/sqrt(4 (t - 3.01)))";
    let keys = format!("grid.left=u = (t > 3) (t < 3.01);grid.right=u = 0;exact.formula={exact}");
    let recording = record(draft(HEAT, "0", [0.0, 10.0], 3.5, &format!("accuracy=1e-5;{keys}")));
    assert!(
        kinds(&recording).is_empty() && worst_error(&recording) < 1e-5,
        "{:?}",
        recording.warnings()
    );
    let fixed =
        record(draft(HEAT, "0", [0.0, 10.0], 3.5, &format!("grid.nodes=65;time.dt=0.35;{keys}")));
    assert!(kinds(&fixed).contains(&"time"), "{:?}", fixed.warnings());
}

#[test]
fn a_collision_without_viscosity_stops_and_the_advice_gets_past_it() {
    let waves = "(abs(x + 11) < pi*sqrt(3))*6 cos((x + 11)/sqrt(12))^2 + (abs(x) < pi*sqrt(3))*1.5 cos(x/sqrt(12))^2";
    let collision = draft(COMPACTON, waves, [-18.0, 22.0], 12.0, "grid.nodes=512");
    let recording = record(collision.clone());
    let breakdown = recording.breakdown().unwrap();
    assert!(breakdown.cause == Cause::Collapse && recording.work().steps <= 1500, "{breakdown}");
    let remedy = recording.scenario().remedies(breakdown).remove(0);
    let advised = remedy.split("--set ").nth(1).unwrap().trim_end_matches(')');
    let viscous = record(collision.with(&[advised, "grid.nodes=", "accuracy=1e-4"]).unwrap());
    assert!(
        advised.starts_with("equation.mu=") && kinds(&viscous).is_empty(),
        "{remedy}: {:?}",
        viscous.warnings()
    );
}

#[test]
fn nothing_between_walls_wraps_round() {
    let ramp = "x + 2 exp(-((x - 0.5)/0.05)^2)";
    let recording = record(draft("u_t = 0", ramp, UNIT, 1.0, "accuracy=1e-8;grid.ends=walls"));
    let (scenario, last) = (recording.scenario(), recording.last());
    assert!(
        scenario.grid().ends() == Ends::Walls
            && scenario.grid().x(last.u.len() - 1) == 1.0
            && kinds(&recording).is_empty()
    );
    assert!((scenario.invariants(last)[0] - 0.5 - 0.1 * PI.sqrt()).abs() < 1e-8);
    // On a ring, the end of the ramp would be a second crest.
    let mut simulation = kovaton_scenario::Simulation::new(scenario, Compute::default()).unwrap();
    let tops = Vec::from_iter(simulation.waves_in(last).into_iter().map(|wave| wave.position));
    assert!(matches!(tops[..], [0.49..0.51]), "{tops:?}");

    let curved = record(draft(HEAT, "sin(pi x)", UNIT, 0.1, &format!("accuracy=1e-10;{COLD}")));
    let mass = curved.scenario().invariants(curved.last())[0];
    assert!((mass - 2.0 / PI * (-0.1 * PI * PI).exp()).abs() < 1e-10, "{mass}");
}

#[test]
fn samples_run_from_wall_to_wall_and_their_interpolation_is_measured() {
    let from_samples = |count: usize, data: &dyn Fn(f64) -> f64, exact: &str| {
        let keys =
            format!("accuracy=1e-7;grid.left=u_x = 0;grid.right=u_x = 0;exact.formula={exact}");
        let mut draft = draft(HEAT, "", UNIT, 0.002, &keys);
        draft.set_initial((0..count).map(|node| data(node as f64 / (count - 1) as f64)).collect());
        record(draft)
    };
    let (cosine, decayed) = (|x: f64| (3.0 * PI * x).cos(), "exp(-9 pi^2 t) cos(3 pi x)");
    let fine = from_samples(200, &cosine, decayed);
    assert!(kinds(&fine).is_empty() && worst_error(&fine) < 1e-7, "{:?}", fine.warnings());
    assert!(kinds(&from_samples(12, &cosine, decayed)).contains(&"data"));
    // The samples do not say where between two of them a jump lies.
    let jump = from_samples(65_537, &|x| f64::from(x > 0.45), "erfc((0.45 - x)/sqrt(4 t))/2");
    assert!(worst_error(&jump) > 1e-7 && kinds(&jump).contains(&"data"), "{:?}", jump.warnings());
}

#[test]
fn a_problem_that_turns_ill_posed_ends_the_search_at_once() {
    for (pde, more) in [("u_t = (0.099 - t) u_xx", COLD), ("u_t + t u_x = 0", "grid.left=none")] {
        let recording =
            record(draft(pde, "sin(pi x)", UNIT, 0.1, &format!("accuracy=1e-4;{more}")));
        assert!(recording.breakdown().unwrap().to_string().contains("ill-posed"), "{pde}");
        assert_eq!(recording.measurement().runs, Some(3), "{pde}");
    }
}

#[test]
fn slight_damping_does_not_hide_a_burst_just_before_a_frame() {
    let walls = "grid.left=u = sin(t) + 0.3 exp(-((t - 29.7)/0.05)^2) sin(600 t);grid.right=u_x = -cos(t - 1)";
    let recording = record(draft(
        "u_t + u_x = 1e-5 u_xx",
        "-sin(x)",
        UNIT,
        30.0,
        &format!("accuracy=1e-2;{walls}"),
    ));
    let smooth = Vec::from_iter(recording.scenario().grid().points().map(|x| (30.0 - x).sin()));
    // By the frame, the burst has decayed by about exp(-1e-5 600^2 0.3).
    assert!(
        (0.08..0.13).contains(&recording.last().distance(&smooth)),
        "{:?}",
        recording.warnings()
    );
}

#[test]
fn a_solution_may_decay_to_nothing() {
    let keys = format!("grid.nodes=17;output.every=1;{COLD}");
    let recording = record(draft(HEAT, "sin(pi x)", UNIT, 40.0, &keys));
    assert!(
        recording.breakdown().is_none() && recording.work().steps < 3000,
        "{:?}",
        recording.work()
    );
    assert!(recording.last().u.iter().all(|u| u.abs() < 1e-85));
}
