//! The Fourier scheme as a scenario uses it: when it is chosen, what it refuses, and what must not deceive its measure.

mod common;

use std::f64::consts::PI;
use std::ops::ControlFlow;

use common::{draft, kinds, record};
use kovaton_integrator::Cause;
use kovaton_scenario::{Class, Compute, Frames, Recording, Run, Scheme, Sheet, Simulation};

/// The value of the last frame at this `share` of the interval.
fn last_at(recording: &Recording, share: f64) -> f64 {
    let u = &recording.last().u;
    u[(share * u.len() as f64).round() as usize]
}

const RING: [f64; 2] = [0.0, 2.0 * PI];
const KDV: &str = "u_t + 6 u u_x + u_xxx = 0";
const KAWAHARA: &str = "u_t + u u_x + u_xxx - u_5x = 0";
const KURAMOTO: &str = "u_t + u u_x + u_xx + u_xxxx = 0";

#[test]
fn equations_run_as_printed_and_have_the_values_of_other_codes() {
    for (pde, initial, interval, end, accuracy, values, digits) in [
        (
            "u_t - u_xxt + 3 u u_x = 2 u_x u_xx + u u_xxx",
            "1 + 0.3 cos(x)",
            RING,
            1.0,
            1e-9,
            [(0.0, 0.88773027), (0.25, 1.23884188), (0.5, 1.13872258)].as_slice(),
            1e-8,
        ),
        (
            "u_t = 0.01 (u^3 - u)_xx - 1e-5 u_xxxx",
            "0.19 sin(4 pi x)^5 - 0.81 sin(pi x)",
            [-1.0, 1.0],
            10.0,
            1e-8,
            &[(0.125, 0.9469336), (0.25, 0.9315002)],
            1e-7,
        ),
        (
            "u_t = u_xxx + 0.25 u_xxxxx + (u^2)_x",
            "0.1 cos(x)",
            RING,
            1.0,
            1e-8,
            &[(0.0, 0.0788183), (0.5, -0.0664570)],
            1e-7,
        ),
        (
            "u_t + u u_x + u_xxx = 0",
            "sech(4(x+2))^2 + 0.3 sech(2(x-1))^2",
            [-4.0, 4.0],
            4.0,
            1e-4,
            &[(0.0, 0.1378)],
            1e-4,
        ),
        // Small waves of Degasperis-Procesi move at 1 + 3/(1 + k^2) times the level.
        (
            "u_t - u_xxt + 4 u u_x = 3 u_x u_xx + u u_xxx",
            "1 + 1e-5 cos(x)",
            RING,
            0.4 * PI,
            1e-4,
            &[(0.0, 1.0 - 1e-5)],
            1e-9,
        ),
        // Small rolls of Swift-Hohenberg grow at the rate 0.2.
        (
            "u_t = 0.2 u - (u + 2 u_xx + u_xxxx) - u^3",
            "1e-6 cos(x)",
            RING,
            5.0,
            1e-6,
            &[(0.0, 1e-6 * 1_f64.exp())],
            1e-11,
        ),
    ] {
        let result = record(draft(pde, initial, interval, end, &format!("accuracy={accuracy}")));
        assert_eq!(
            (result.scenario().scheme(), kinds(&result)),
            (Some(Scheme::Fourier), vec![]),
            "{pde}"
        );
        for &(share, value) in values {
            assert!(
                (last_at(&result, share) - value).abs() < digits,
                "{pde}: {}",
                last_at(&result, share)
            );
        }
    }
}

#[test]
fn it_is_chosen_where_it_serves_and_five_points_take_over_elsewhere() {
    let burgers = "u_t + u u_x = 0.1 u_xx";
    for (pde, initial, more, scheme) in [
        (burgers, "sin(x)", "", Scheme::Fourier),
        (burgers, "sin(x)", "grid.scheme=pade", Scheme::Pade),
        (burgers, "sin(x)", "grid.stencil=de-frutos", Scheme::Pade),
        (burgers, "sin(x)", "grid.capture_shocks=false", Scheme::Pade),
        (burgers, "abs(sin(x))", "", Scheme::Pade),
        (burgers, "sin(x)", "output.nodes=300", Scheme::Fourier),
        ("u_t + u u_x = 0", "0.1 sin(x)", "", Scheme::Fourier),
        ("u_t + u u_x = 0", "2 sin(x)", "accuracy=1e-2", Scheme::Pade),
        ("u_t = u_xx + (t > 1)", "sin(x)", "", Scheme::Pade),
        // Explicit steps would have to be shorter than 1e-7.
        ("u_t = u_xx + 1e7 (2 + sin(x) - u^3)", "(2 + sin(x))^(1/3)", "", Scheme::Pade),
    ] {
        let result = record(draft(pde, initial, RING, 2.0, &format!("accuracy=1e-4;{more}")));
        assert_eq!(
            (result.scenario().scheme(), kinds(&result)),
            (Some(scheme), vec![]),
            "{pde} with {more}"
        );
        assert!(
            result
                .scenario()
                .resolved()
                .to_string()
                .contains(&format!("scheme = \"{}\"", scheme.name()))
        );
    }
}

#[test]
fn what_it_does_not_take_is_refused_by_name() {
    let forced = "grid.scheme=fourier;grid.nodes=32;time.dt=0.1";
    for (pde, more, words) in [
        (KDV, "grid.ends=open", "no open ends"),
        (KDV, "grid.capture_shocks=true", "does not capture shocks"),
        (KDV, "grid.stencil=pade-6", "has no stencil"),
        (KDV, "erase.time=0.5;erase.from=1;erase.to=2", "no [[erase]]"),
        (KDV, "time.method=auto", "no error control"),
        (KDV, "time.tolerance=1e-6", "no error control"),
        (KDV, "output.nodes=10.5", "whole number"),
        (KDV, "equation.pde=;equation.kind=lattice;grid.length=", "no lattice"),
        (KDV, "grid.scheme=pade;time.method=adams", "needs scheme"),
        (KDV, "grid.scheme=;output.nodes=64", "the five-point scheme cannot choose"),
        (KAWAHARA, "grid.scheme=pade", "fifth or higher derivative"),
        (KAWAHARA, "grid.scheme=;grid.ends=open", "no open ends"),
        (KAWAHARA, "wave.speed=1;wave.center=0", "`velocity` instead"),
        ("u_t + u_5x + u_xxxx = 0", "equation.mu=1", "`pde` states the whole equation"),
        (KAWAHARA, "equation.nu=1", "`pde` states the whole equation"),
        ("u_t + (u^2)_x + (u^2)_xxx = 0", "", "order 3 is stiff"),
        ("u_t + u_6x = 0", "grid.scheme=", "ill-posed"),
        ("u_t + (u > 0)_x = u_xx", "", "flux with a jump"),
        ("u_t + ((x > 1) u)_x = u_xx", "", "derivative of a jump"),
    ] {
        let error =
            draft(pde, "sin(x)", RING, 1.0, &format!("{forced};{more}")).check().unwrap_err();
        assert!(error.to_string().contains(words), "{pde} with {more}: {error}");
    }
}

#[test]
fn runs_that_agree_for_a_wrong_reason_are_not_believed() {
    let right_or_refused =
        |pde: &str, initial: &str, interval, end, share, value: f64, off: f64| {
            let result = record(draft(
                pde,
                initial,
                interval,
                end,
                "accuracy=1e-6;grid.scheme=fourier;max_work=2e8",
            ));
            let is_met = !kinds(&result).contains(&"accuracy");
            assert!(
                !is_met || (last_at(&result, share) - value).abs() < off,
                "{pde} from {initial}: {}",
                last_at(&result, share)
            );
            is_met
        };
    // Round-off in the data grows by e^50, and is the same in all runs on one grid.
    let unstable = "u_t + u_xx + u_xxxx = 0";
    assert!(!right_or_refused(unstable, "cos(x/200)", [0.0, 400.0 * PI], 200.0, 0.0, 1.005, 1e-3));
    let grown = 1.0015 + 1e-6 * (60.0 * (0.49 - 0.2401_f64)).exp();
    assert!(right_or_refused(
        unstable,
        "cos(x/200) + 1e-6 cos(0.7 x)",
        [0.0, 400.0 * PI],
        60.0,
        0.0,
        grown,
        1e-5
    ));
    // The harmonics of a short wave may all miss the last modes of a grid.
    for k in [8.0_f64, 10.0, 16.0, 64.0] {
        let from_a_sine = |more: &str| {
            record(draft(
                "u_t + u u_x = 0.1 u_xx",
                &format!("0.1*{k} sin({k} x)"),
                RING,
                10.0 / (k * k),
                more,
            ))
        };
        let (result, fine) = (
            from_a_sine("accuracy=1e-6;output.nodes=4096"),
            from_a_sine(&format!(
                "grid.scheme=fourier;grid.nodes={};time.dt={};output.nodes=4096",
                64.0 * k,
                0.01 / (k * k)
            )),
        );
        assert!(
            kinds(&result).is_empty() && result.last().distance(&fine.last().u) < 7e-8 * k,
            "{k}"
        );
    }
    // A spike of this area lies between the nodes of any grid that the rest of the data need.
    let spread = 1e-3 * 1e-2 / (1e-4 + 4e-3_f64).sqrt() * (-0.0025 / 4.1e-3_f64).exp();
    let spike = "1 + 1e-3 exp(-((x - pi/2 - 0.05)/1e-2)^2)";
    assert!(right_or_refused("u_t = u_xx", spike, RING, 1e-3, 0.25, 1.0 + spread, 1e-9));
    // So does a pulse in time whose formula does not name its place.
    let pulse = "u_t + u_5x = 1e3 exp(-1e8 (t^2 - 0.3)^2)";
    assert!(right_or_refused(
        pulse,
        "sin(x)",
        RING,
        1.0,
        0.0,
        -1_f64.sin() + 0.05 * (PI / 0.3).sqrt(),
        1e-5
    ));
    let plain = record(draft(pulse, "sin(x)", RING, 1.0, "grid.nodes=32;time.dt=0.01;verify=true"));
    assert!(
        plain
            .warnings()
            .iter()
            .any(|warning| warning.kind == "time" && warning.class == Class::Void)
    );
    // A jump is beyond modes.
    assert!(!right_or_refused("u_t + u_5x = 0", "abs(x - 3) < 1", RING, 1.0, 0.0, f64::NAN, 0.0));
}

#[test]
fn waves_that_turn_many_times_in_a_step_still_feel_the_remainder() {
    // The heights come from averaging over a turn, and are good to the last digit given.
    for (pde, initial, end, height) in [
        ("u_t + u_xxx = -u^3", "0.2 cos(10 x)", 50.0, 0.1),
        ("u_t + u_5x = -(1 + cos(x)) u/10", "cos(8 x)", 1.0, (-0.1_f64).exp()),
        ("u_t + u_5x = -5 (t > 0.33)(t < 0.37)(1 + cos(x)) u", "cos(8 x)", 1.0, (-0.2_f64).exp()),
    ] {
        let top = |result: &Recording| result.last().u.iter().copied().fold(0.0, f64::max);
        let result = record(draft(pde, initial, RING, end, "accuracy=1e-3;grid.scheme=fourier"));
        assert!(
            kinds(&result).is_empty() && (top(&result) / height - 1.0).abs() < 3e-3,
            "{pde}: {}",
            top(&result)
        );
        let coarse = record(draft(
            pde,
            initial,
            RING,
            end,
            "grid.scheme=fourier;grid.nodes=128;time.dt=0.1;verify=true",
        ));
        let off = (top(&coarse) - height).abs() / (2.0 * top(&coarse));
        match coarse.measurement().measured_error {
            Some(error) => assert!(error > off, "{pde}"),
            None => assert!(coarse.warnings().iter().any(|warning| warning.class == Class::Void)),
        }
    }
    // The cubic term shifts the frequency by k a^2 / 4.
    let k = 2.0 * PI;
    let result = record(draft(
        "u_t + u^2 u_x + u_xxx = 0",
        "0.1 cos(2 pi x)",
        [0.0, 1.0],
        100.0,
        "accuracy=1e-3",
    ));
    assert!((last_at(&result, 0.0) - 0.1 * (100.0 * k * (k * k - 0.0025)).cos()).abs() < 2e-4);
}

#[test]
fn fast_waves_are_followed_when_damped_or_beside_a_steady_wave() {
    // Averaged over a turn, the height obeys a' = -448 a - 150 a^3.
    let pde = "u_t + u_5x = 7 u_xx - 200 u^3";
    let damped = record(draft(pde, "cos(8 x)", RING, 1.0, "accuracy=1e-2;output.every=0.01"));
    let top = damped.frames()[1].u.iter().copied().fold(0.0, f64::max);
    assert!(kinds(&damped).is_empty() && (top - 0.00981).abs() < 2e-4, "{top}");

    let pde = "u_t + u_5x = 32768 cos(8 x) - (1 + cos(x)) (u - sin(8 x))";
    let beside = record(draft(pde, "1.001 sin(8 x)", RING, 1.0, "accuracy=1e-5"));
    let steady = Vec::from_iter(beside.scenario().grid().points().map(|x| (8.0 * x).sin()));
    let left = beside.last().distance(&steady);
    assert!(kinds(&beside).is_empty() && (left - 1e-3 / 1_f64.exp()).abs() < 2e-5, "{left}");

    // Any step is exact for a linear equation with a steady source.
    let forced = record(draft("u_t + u_5x = cos(20 x)", "0", RING, 10.0, "accuracy=1e-4"));
    assert!(kinds(&forced).is_empty());
    assert!((3.2e6 * last_at(&forced, 0.0) - 3.2e7_f64.sin()).abs() < 1e-4);
}

#[test]
fn a_blow_up_is_not_called_accurate_while_its_fast_waves_are_lost() {
    let keys = "accuracy=1e-2;output.every=0.1;max_work=1e8";
    let result = record(draft("u_t + u_5x = u^2", "1 + 0.01 cos(16 x)", RING, 2.0, keys));
    // The wave grows as the square of the level, which is 1/(1 - t).
    let until = result.measurement().accurate_until.unwrap_or(0.0);
    for frame in result.frames().iter().filter(|frame| frame.time <= until) {
        let level = 1.0 / (1.0 - frame.time);
        let height = frame.distance(&vec![level; frame.u.len()]);
        assert!((height / (0.01 * level * level) - 1.0).abs() < 0.03, "{}", frame.time);
    }
    assert_eq!(kinds(&result), ["accuracy"]);
}

#[test]
fn a_pulse_is_not_hidden_by_a_larger_source() {
    let area = 0.5e-4 * (PI / 0.29).sqrt();
    // Only on its way, and at neither end, is u above 2.
    let pde = "u_t = 0.1 u_xx + 3 pi cos(pi t) + 1e3 exp(-1e8 (t^2 - 0.29)^2) max(u - 2, 0)";
    let result = record(draft(pde, "0.1 sin(x)", RING, 1.0, "accuracy=1e-3;grid.scheme=fourier"));
    let level = (3.0 * (PI * 0.29_f64.sqrt()).sin() - 2.0) * (1e3 * area).exp_m1();
    assert!(kinds(&result).is_empty() && (last_at(&result, 0.0) - level).abs() < 2e-4);

    let pde = "u_t + u_5x = 100 cos(pi t) + 5 exp(-1e8 (t^2 - 0.29)^2)";
    let plain = record(draft(pde, "sin(x)", RING, 1.0, "grid.nodes=32;time.dt=0.01;verify=true"));
    let off = (last_at(&plain, 0.0) + 1_f64.sin() - 5.0 * area).abs() / 2.0;
    assert!(off > 1e-4 && plain.measurement().measured_error.unwrap() > off);
}

#[test]
fn a_pulse_that_acts_on_only_some_values_is_followed() {
    for (source, initial) in [
        ("(t - 0.5477)^2) max(-u, 0)^3", "1 + 2 sin(x)"),
        ("(t^2 - 0.3)^2) u (1 - u)", "(1 + cos(x))/2"),
    ] {
        let pde = format!("u_t = 0.1 u_xx + 1e3 exp(-1e8 {source}");
        let [modes, points] = ["fourier", "pade"].map(|scheme| {
            record(draft(&pde, initial, RING, 1.0, &format!("accuracy=1e-4;grid.scheme={scheme}")))
        });
        assert!(kinds(&modes).is_empty() && kinds(&points).is_empty(), "{pde}");
        let without = record(draft("u_t = 0.1 u_xx", initial, RING, 1.0, "accuracy=1e-4"));
        assert!(last_at(&modes, 0.75) - last_at(&without, 0.75) > 0.02, "{pde}");
        assert!(
            [0.25, 0.75]
                .iter()
                .all(|&share| (last_at(&modes, share) - last_at(&points, share)).abs() < 2e-4),
            "{pde}"
        );
    }
}

#[test]
fn a_step_that_is_too_long_is_not_blamed_on_the_grid() {
    for (pde, initial, end, value) in [
        ("u_t + (1 + 0.5 cos(t)) u_x = 0", "sin(x)", 100.0, -(100.0 + 0.5 * 100_f64.sin()).sin()),
        ("u_t + u_xxx = 0.01 cos(10 x + 1000 t)", "cos(10 x)", 10.0, 1.1 * 1e4_f64.cos()),
    ] {
        let result = record(draft(pde, initial, RING, end, "accuracy=1e-3;grid.scheme=fourier"));
        assert!(
            kinds(&result).is_empty()
                && (last_at(&result, 0.0) - value).abs() < 2e-3
                && result.scenario().solver_grid().nodes() < 400,
            "{pde}"
        );
    }
}

#[test]
fn etdrk4_takes_over_where_adams_resonates() {
    let recurrence =
        |more| record(draft("u_t + u u_x + 0.022^2 u_xxx = 0", "cos(pi x)", [0.0, 2.0], 9.6, more));
    let (modes, points) =
        (recurrence("accuracy=1e-6"), recurrence("accuracy=1e-3;grid.scheme=pade"));
    assert_eq!((modes.scenario().stepping().method().name(), kinds(&modes)), ("etdrk4", vec![]));
    assert!((last_at(&modes, 0.0) - last_at(&points, 0.0)).abs() < 2e-3);
}

#[test]
fn steps_end_on_the_switches_of_a_source() {
    for (source, area) in
        [("t > 0", 2.0), ("t >= 1", 1.0), ("(t > 0.7)(t < 0.71)", 0.01), ("mod(t, 0.5) < 0.2", 0.8)]
    {
        let pde = format!("u_t + u_5x = ({source})");
        for more in
            ["accuracy=1e-9;output.every=0.1", "grid.nodes=16;time.dt=0.25;time.method=adams"]
        {
            let result = record(draft(&pde, "sin(x)", RING, 2.0, more));
            assert!(
                (last_at(&result, 0.0) + 2_f64.sin() - area).abs() < 1e-11,
                "{source} with {more}"
            );
            assert!(!kinds(&result).contains(&"accuracy"));
        }
    }
}

#[test]
fn a_blow_up_is_named_and_an_unstable_step_gets_advice_that_works() {
    let result = record(draft(
        "u_t + u_5x = u^2",
        "1",
        RING,
        2.0,
        "accuracy=1e-4;output.every=0.1;max_work=1e8",
    ));
    let breakdown = result.breakdown().unwrap();
    assert!(
        matches!(breakdown.cause, Cause::Unbounded { .. }) && (breakdown.time - 1.0).abs() < 0.01
    );
    assert_eq!(
        (kinds(&result), result.measurement().accurate_until),
        (vec!["accuracy"], Some(0.9))
    );

    let soliton = |more| {
        draft(
            KDV,
            "8 sech(2x)^2",
            [-10.0, 10.0],
            1.0,
            &format!("grid.scheme=fourier;grid.nodes=256;time.method=adams;{more}"),
        )
    };
    let result = record(soliton("time.dt=0.005"));
    assert_eq!(result.breakdown().unwrap().cause, Cause::Unstable);
    assert!(result.scenario().remedies(result.breakdown().unwrap())[0].contains("time.dt=0.0005"));
    assert!(record(soliton("time.dt=0.0005")).breakdown().is_none());
}

#[test]
fn frames_have_their_own_nodes_and_crests_lie_on_the_interpolant() {
    let soliton = |more: &str| draft(KDV, "2 sech(x - 0.123)^2", [-20.0, 20.0], 1.0, more);
    let plain = "grid.scheme=fourier;grid.nodes=300;time.dt=1e-4;time.method=adams";
    for (more, nodes) in [
        (plain, 600),
        (&format!("{plain};output.nodes=77"), 77),
        ("accuracy=1e-9", 1024),
        ("accuracy=1e-9;grid.nodes=100", 800),
    ] {
        let result = record(soliton(more));
        let (scenario, u) = (result.scenario(), &result.last().u);
        assert_eq!((scenario.grid().nodes(), u.len()), (nodes, nodes), "{more}");
        assert!(
            scenario
                .grid()
                .points()
                .zip(u)
                .all(|(x, u)| (u - 2.0 / (x - 4.123).cosh().powi(2)).abs() < 2e-9)
        );
        assert_eq!(kinds(&result).contains(&"waves"), nodes == 77);
        if nodes > 77 {
            let [wave] =
                &Simulation::new(scenario, Compute::default()).unwrap().waves_in(result.last())[..]
            else {
                panic!("one wave")
            };
            let misses =
                [wave.position - 4.123, wave.amplitude - 2.0, 0.01 * (wave.speed.unwrap() - 4.0)];
            assert!(misses.iter().all(|miss| miss.abs() < 1e-8), "{more}: {misses:?}");
        }
    }
    let result = record(draft(
        KURAMOTO,
        "cos(x/16)(1 + sin(x/16))",
        [0.0, 32.0 * PI],
        30.0,
        "accuracy=1e-9",
    ));
    // Another code has this for the largest value at 1024 nodes.
    let top = result.last().u.iter().copied().fold(0.0, f64::max);
    assert!(result.last().u.len() == 1024 && (top - 1.47910815).abs() < 1e-8, "{top}");
}

#[test]
fn verify_measures_a_run_that_is_otherwise_unchecked() {
    for more in ["grid.nodes=96;time.dt=1e-4", "grid.nodes=512;time.dt=4e-3"] {
        let keys = format!("grid.scheme=fourier;exact.formula=2 sech(x - 4t)^2;{more}");
        let soliton = |more: &str| {
            record(draft(KDV, "2 sech(x)^2", [-20.0, 20.0], 1.0, &format!("{keys};{more}")))
        };
        let (plain, verified) = (soliton(""), soliton("verify=true"));
        assert_eq!((kinds(&plain), kinds(&verified)), (vec!["unchecked"], vec![]));
        assert!(plain.frames() == verified.frames());
        let error = plain.scenario().error(plain.last()).unwrap() / 2.0;
        assert!(
            (1.0..3.0).contains(&(verified.measurement().measured_error.unwrap() / error)),
            "{more}"
        );
    }
}

#[test]
fn a_resumed_run_has_the_bits_of_an_unbroken_one_and_keeps_the_width_of_its_frames() {
    let pde = "u_t + u u_x + u_xxx - u_5x = (t > 0.33) sin(x)";
    for method in ["adams", "etdrk4"] {
        let to = |end| {
            draft(
                pde,
                "cos(x)",
                RING,
                end,
                &format!("grid.nodes=48;time.dt=0.01;time.method={method}"),
            )
        };
        let unbroken = record(to(1.0));
        for stop in [0.015, 0.33, 0.345, 0.8] {
            let (folder, go_on) = (tempfile::tempdir().unwrap(), |_| ControlFlow::Continue(()));
            drop(
                Run::create(&to(stop).check().unwrap(), folder.path(), false, Compute::default())
                    .unwrap()
                    .finish(go_on)
                    .unwrap(),
            );
            let resume = |key: &str| {
                Run::resume(folder.path(), &[key.into()], Compute::new(Default::default(), 3))
            };
            assert!(
                resume("output.nodes=64")
                    .unwrap_err()
                    .to_string()
                    .contains("output.nodes only with an accuracy")
            );
            let (summary, _) = resume("time.end=1").unwrap().finish(go_on).unwrap();
            let last = Frames::open(folder.path(), summary.nodes).unwrap().last().unwrap().unwrap();
            assert!(
                &last == unbroken.last() && summary.scheme == Scheme::Fourier,
                "{method} from {stop}"
            );
        }
    }
}

#[test]
fn a_column_of_labels_may_be_named_scheme() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("cases.csv"), "scheme,grid.scheme\nold,pade\n").unwrap();
    let sheet = Sheet::read(&folder.path().join("cases.csv")).unwrap();
    assert_eq!(
        (sheet.labels, sheet.header),
        (vec!["scheme".to_owned()], vec!["grid.scheme".to_owned()])
    );
}
