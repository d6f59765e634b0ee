//! From an equation to its wave, its stability and a collision.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_has};

const KDV: &str = "u_t+6*u*u_x+u_xxx=0";
/// The solitons of the scenario `solitons`, as a formula.
const PAIR: &str = "wave= initial.formula=2*sech(x+22)^2+0.5*sech(x/2)^2";
const LATTICE: &str = "accuracy = 1e-9\nequation.kind = 'lattice'\ngrid.nodes = 200\ntime.end = 100\noutput.every = 0.37\n[[wave]]\nvelocity = -1\ncenter = 150";

fn json(sandbox: &Sandbox, status: i32, arguments: &str) -> Value {
    let output = sandbox.command(&format!("wave --json {arguments}")).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn number(value: &Value, name: &str) -> f64 {
    value[name].as_f64().unwrap_or_else(|| panic!("no {name} in {value}"))
}

/// The wave of this number in the last frame of `r`.
fn wave(sandbox: &Sandbox, number: usize) -> Value {
    let waves = sandbox.summary("r")["waves"].as_array().unwrap().clone();
    waves.iter().find(|wave| wave["wave"] == number).unwrap_or_else(|| panic!("{waves:?}")).clone()
}

/// Insists that a quantity of a `wave` is `exact` within its stated error, and that this is below a `bound`.
#[track_caller]
fn assert_within(wave: &Value, name: &str, exact: f64, bound: f64) {
    let error = number(wave, &format!("{name}_error"));
    assert!((number(wave, name) - exact).abs() <= error && error < bound, "{name} of {wave}");
}

#[test]
fn a_wave_has_its_facts_its_spectrum_and_its_files() {
    let sandbox = Sandbox::with("");
    let files = "--spectrum s.png --spectrum s.csv --profile p.csv";
    let facts =
        json(&sandbox, 0, &format!("--pde u_t+(u^p)_x+u_xxx=0 -p p=6 --velocity 1 {files}"));
    assert!(
        (number(&facts, "amplitude") - 3.5f64.powf(0.2)).abs() < 1e-13
            && facts["kind"] == "soliton"
    );
    assert!(
        (number(&facts, "growth_rate") - 0.634_507_64).abs() < number(&facts, "growth_rate_error")
    );
    assert_eq!(facts["eigenvalues"], serde_json::json!([[facts["growth_rate"], 0.0]]));
    assert!(
        sandbox.bytes("s.png").starts_with(b"\x89PNG")
            && sandbox.numbers("s.csv", "mode_real").contains(&1.0)
    );
    assert_eq!(sandbox.numbers("p.csv", "u")[200], number(&facts, "amplitude"));

    let bbm = json(&sandbox, 0, "--pde u_t+u_x+u*u_x-u_xxt=0 --velocity 2 --stability");
    assert!(
        bbm["velocity"] == 2.0
            && bbm["speed"] == 1.0
            && bbm["growth_rate"] == 0.0
            && bbm["stability"] == "stable"
    );
    let lattice = json(&sandbox, 0, "--equation lattice --velocity -1");
    assert!((number(&lattice, "amplitude") - 1.615_586_683_378).abs() < 1e-11);
    assert_eq!(json(&sandbox, 0, "--velocity -0.5"), json(&sandbox, 0, "--speed 0.5"));
    assert_has(
        &sandbox.run(0, "wave --pde u_t+u*u_x+u_xxx=u_xx --velocity 1"),
        &["note: ", "without nu"],
    );
    for (arguments, words) in [
        ("--speed 0.5 --stability".into(), "singular at its edges"),
        ("--curve -0.5:-0.1 --stability".into(), "singular at its edges"),
        (format!("--pde {KDV} --speed 1"), "give their `velocity`"),
        (format!("--pde {KDV} --velocity -1"), "velocities above 0"),
        (format!("--pde {KDV} --velocity -2:-1"), "velocities above 0"),
        (format!("--pde {KDV} --velocity 1 --curve c.csv"), "needs a range"),
        (format!("--pde {KDV} --velocity 1 --curve 1:2"), "not both"),
        (format!("--pde {KDV} --velocity 1:2 --profile q.csv"), "need one wave"),
    ] {
        assert_has(&sandbox.run(2, &format!("wave {arguments}")), &[words]);
    }
}

#[test]
fn at_the_threshold_there_is_no_growth_rate() {
    let facts = json(&Sandbox::with(""), 1, "--pde u_t+(u^5)_x+u_xxx=0 --velocity 1 --stability");
    assert!(facts["growth_rate"].is_null() && facts["stability"] == "undecided");
}

#[test]
fn a_curve_has_a_row_for_each_velocity_that_has_a_wave() {
    let sandbox = Sandbox::with("");
    let output = sandbox.run(
        0,
        &format!("wave --pde {KDV} --curve -2:4:4 --curve c.csv --curve c.svg --stability"),
    );
    assert_has(&output, &["leaves out 2 of the 4", "growth_rate"]);
    let [velocities, masses, rates] =
        ["velocity", "mass", "growth_rate"].map(|name| sandbox.numbers("c.csv", name));
    assert!(velocities == [2.0, 4.0] && rates == [0.0; 2] && (masses[1] - 4.0).abs() < 1e-12);
    let rows = json(&sandbox, 0, &format!("--pde {KDV} --velocity 1:3"));
    assert!(
        rows.as_array().unwrap().len() == 21
            && (number(&rows[20], "amplitude") - 1.5).abs() < 1e-13
    );
}

#[test]
fn the_shifts_of_kdv_are_within_their_errors_from_any_data_and_scheme() {
    let sandbox = Sandbox::new("solitons");
    sandbox.strictly(0, "time.end=0 accuracy= grid.nodes=2000 time.dt=1");
    sandbox.write("u.csv", sandbox.bytes("r/final.csv"));
    for (overrides, bound) in [
        ("accuracy=1e-7".into(), 1e-5),
        (format!("accuracy=1e-7 {PAIR}"), 1e-5),
        ("wave= initial.file=u.csv".into(), 1e-2),
        ("grid.scheme=pade".into(), 1e-4),
        ("grid.ends=open accuracy=1e-4".into(), 1e-2),
        (format!("accuracy= grid.dx=0.05 time.method=auto --verify {PAIR}"), 0.1),
        ("accuracy= grid.scheme=spline grid.nodes=512 time.method=auto --verify".into(), 0.1),
    ] {
        let output = sandbox.strictly(0, &format!("output.every=1 {overrides}"));
        assert_has(&output, &["phase shift", "amplitude change", " ± "]);
        for (number, k, start, shift) in
            [(1, 1.0, -22.0, 3f64.ln()), (2, 0.5, 0.0, -2.0 * 3f64.ln())]
        {
            let wave = wave(&sandbox, number);
            assert_within(&wave, "phase_shift", shift, bound);
            assert_within(&wave, "speed", 4.0 * k * k, bound);
            assert_within(&wave, "amplitude", 2.0 * k * k, bound);
            assert_within(&wave, "amplitude_change", 0.0, bound);
            // The overlap at the start moves the wave itself, and only the error of the shift counts that.
            let miss = self::number(&wave, "position") - start - 56.0 * k * k - shift;
            assert!(miss.abs() < self::number(&wave, "position_error") + 1e-7, "{wave}");
        }
        let errors = sandbox.numbers("r/waves.csv", "position_error");
        assert_eq!(errors.last().copied(), wave(&sandbox, 1)["position_error"].as_f64());
    }
}

#[test]
fn errors_hold_on_a_raised_level_at_rest_with_an_overlap_and_with_coarse_frames() {
    let sandbox = Sandbox::new("solitons");
    for (overrides, more_speed, bound) in [
        ("initial.formula=0.1".into(), 0.6, 1e-3),
        (format!("{PAIR} equation.pde=u_t+(3*u^2-u)_x+u_xxx=0"), -1.0, 1e-3),
        ("wave.1.center=-12".into(), 0.0, 0.1),
        (
            "wave= wave.velocity=4 wave.center=-22 initial.formula=0.5*sech((x+12)/2)^2".into(),
            0.0,
            1.0,
        ),
        ("output.nodes=256".into(), 0.0, 1.0),
        ("output.nodes=400".into(), 0.0, 0.01),
    ] {
        sandbox.strictly(0, &format!("output.every=1 {overrides}"));
        for (number, speed, shift) in [(1, 4.0, 3f64.ln()), (2, 1.0, -2.0 * 3f64.ln())] {
            assert_within(&wave(&sandbox, number), "phase_shift", shift, bound);
            if !overrides.contains("12") {
                assert_within(&wave(&sandbox, number), "speed", speed + more_speed, bound);
            }
        }
    }
}

#[test]
fn a_lag_may_be_longer_than_half_the_ring() {
    let sandbox = Sandbox::new("solitons");
    sandbox.strictly(0, "wave= wave.velocity=4 wave.center=0 equation.source=-0.03*u time.end=40 accuracy=1e-3 output.every=1");
    // Slow damping makes the velocity fall as exp(-4/3 0.03 t).
    let lag = 100.0 * (1.0 - (-1.6f64).exp()) - 160.0;
    assert!((number(&wave(&sandbox, 1), "phase_shift") - lag).abs() < 2.0);
}

#[test]
fn solitons_that_exchange_their_heights_count_as_having_passed() {
    let sandbox = Sandbox::new("solitons");
    sandbox.strictly(0, "accuracy=1e-4 equation.c0=-3.6 wave.1.velocity=0.4 wave.2.velocity=-0.36 wave.1.center=-12 time.end=32");
    // Their k are 1 and 0.9.
    assert_within(&wave(&sandbox, 1), "phase_shift", 19f64.ln(), 0.01);
    assert_within(&wave(&sandbox, 2), "phase_shift", -19f64.ln() / 0.9, 0.01);
}

#[test]
fn waves_of_a_break_up_get_numbers_and_their_threshold_can_be_set() {
    let sandbox = Sandbox::with("");
    let options = "--x=-20:40 --t 1 --accuracy 1e-6";
    sandbox.solve(0, [KDV, "6 sech(x)^2"], options);
    for (number, amplitude) in [(1, 8.0), (2, 2.0)] {
        assert_within(&wave(&sandbox, number), "speed", 2.0 * amplitude, 1e-3);
        // Neither was a travelling wave at first.
        assert!(wave(&sandbox, number)["phase_shift"].is_null());
    }
    sandbox.solve(0, [KDV, "12 sech(x)^2"], "--x=-20:40 --t 0.6 --set output.every=");
    let amplitudes = [1, 2, 3].map(|each| number(&wave(&sandbox, each), "amplitude").round());
    assert_eq!(amplitudes, [18.0, 8.0, 2.0]);
    sandbox.solve(0, [KDV, "6 sech(x)^2"], &format!("{options} --set output.prominence=0.3"));
    assert_eq!(sandbox.summary("r")["waves"].as_array().unwrap().len(), 1);
    assert_has(
        &sandbox.solve(2, [KDV, "1"], &format!("{options} --set output.prominence=5")),
        &["below 1"],
    );
}

#[test]
fn waves_that_fade_keep_their_numbers() {
    let sandbox = Sandbox::new("solitons");
    // The taller one ends with the height that the other began with.
    sandbox.strictly(
        0,
        "accuracy=1e-3 equation.source=-0.1*u wave.2.velocity=2 wave.2.center=10 time.end=5.2",
    );
    let [first, second] = [1, 2].map(|number| wave(&sandbox, number));
    assert!(number(&first, "position") < 0.0 && (number(&first, "amplitude") - 1.0).abs() < 0.05);
    assert!(number(&second, "position") > 10.0 && number(&second, "amplitude_change") < -0.4);
}

#[test]
fn two_frames_give_no_wave_the_number_of_another() {
    let sandbox = Sandbox::new("solitons");
    let two_frames =
        "accuracy=1e-3 output.every= time.end=40 wave.1.velocity=1.15 wave.1.center=10";
    sandbox.strictly(0, &format!("{two_frames} equation.nu=0.01 wave.2.center=-30"));
    assert!(
        [1, 2]
            .iter()
            .all(|&each| (-3.0..-1.0).contains(&number(&wave(&sandbox, each), "phase_shift")))
    );
    // Two pulses break up, and nothing shows which part is of which.
    sandbox.solve(
        0,
        [KDV, "3 sech(x+20)^2 + 6 sech(x-20)^2"],
        "--x=-50:150 --t 4 --accuracy 1e-3 --set output.every=",
    );
    let waves = sandbox.summary("r")["waves"].as_array().unwrap().clone();
    assert!(waves.len() == 3 && waves.iter().all(|wave| number(wave, "wave") > 2.0));
}

#[test]
fn an_exact_lattice_wave_crosses_a_hundred_sites_and_sheds_nothing() {
    let sandbox = Sandbox::with(LATTICE);
    sandbox.strictly(0, "");
    let u = sandbox.numbers("r/final.csv", "u");
    let shed = (0..200)
        .filter(|site| !(40..=60).contains(site))
        .map(|site| u[site].abs())
        .fold(0.0, f64::max);
    assert!(shed < 1e-8 * u[50] && (u[50] - 1.615_586_683_378).abs() < 1e-8);
    let [speeds, errors] =
        ["speed", "speed_error"].map(|name| sandbox.numbers("r/waves.csv", name));
    assert!(speeds.iter().zip(errors).all(|(speed, error)| (speed + 1.0).abs() < error.min(1e-3)));
    let [amplitudes, errors] =
        ["amplitude", "amplitude_error"].map(|name| sandbox.numbers("r/waves.csv", name));
    assert!(
        amplitudes.iter().zip(errors).all(|(amplitude, error)| 1.615_586_683 - amplitude < error)
    );
    // The frame and alpha act on the sites too.
    sandbox.strictly(0, "equation.c0=0.2 equation.alpha=0.3 time.end=20");
    assert!(number(&sandbox.summary("r"), "error") < 1e-8);
}

#[test]
fn a_perturbed_unstable_soliton_grows_at_the_rate_of_its_spectrum() {
    let sandbox = Sandbox::new("solitons");
    let problem = "equation.pde=u_t+(u^6)_x+u_xxx=0 wave= wave.velocity=1 wave.center=0 time.end=7 output.every=1 grid.start=-30 grid.length=60";
    sandbox.strictly(0, &format!("{problem} initial.formula=1e-6*sech(x)^2 accuracy=1e-6"));
    let rate = number(
        &json(&sandbox, 0, "--scenario r/scenario.toml --velocity 1 --stability"),
        "growth_rate",
    );
    // A difference leaves out the part of the change that does not grow.
    let amplitudes = sandbox.numbers("r/waves.csv", "amplitude");
    let growth = ((amplitudes[7] - amplitudes[6]) / (amplitudes[4] - amplitudes[3])).ln() / 3.0;
    assert!((growth / rate - 1.0).abs() < 0.01, "{growth} against {rate}");
}

#[test]
fn a_velocity_is_that_of_the_equation_as_written() {
    let sandbox = Sandbox::new("solitons");
    for pde in ["u_t+u_x+u*u_x-u_xxt=0", "u_t+u*u_x+u_xxx-u_5x=0"] {
        let one = "wave= wave.speed=9 wave.velocity=2 wave.center=50 time.end=4";
        sandbox.strictly(0, &format!("equation.pde={pde} {one}"));
        assert_within(&wave(&sandbox, 1), "position", -42.0, 1e-4);
        assert!(number(&sandbox.summary("r"), "error") < 1e-5);
    }
    assert_has(&sandbox.strictly(1, "time.end=0 wave.1.center=-4"), &["overlap"]);
    assert_has(&sandbox.strictly(0, "time.end=0 wave.2.velocity=0.15"), &["wave 2 is too small"]);
    assert_has(&sandbox.strictly(2, "wave.2.velocity=0.001"), &["does not fit"]);
    assert_has(
        &sandbox.strictly(2, "wave.2.kind=antisoliton"),
        &["wave.2.velocity", "no solitary wave"],
    );
}

#[test]
fn a_sweep_has_the_columns_of_its_waves_and_plots_their_errors() {
    let sandbox = Sandbox::new("solitons");
    let sweep = "sweep s.toml --out bank --set accuracy=1e-3 --set output.every= --vary wave.2.velocity=0.64,1";
    sandbox.run(0, &format!("{sweep} --plot phase_shift_1"));
    let [shifts, errors] = ["phase_shift_1", "phase_shift_error_1"]
        .map(|name| sandbox.numbers("bank/results.csv", name));
    for (case, k) in [0.4, 0.5_f64].into_iter().enumerate() {
        assert!((shifts[case] - ((1.0 + k) / (1.0 - k)).ln()).abs() < errors[case]);
    }
    assert!((sandbox.numbers("bank/results.csv", "speed_2")[0] - 0.64).abs() < 0.01);
    let named = "--set parameters.speed_1=4 --set wave.1.velocity=speed_1 --set time.end=0 --vary speed_1=3,5";
    sandbox.run(0, &format!("sweep s.toml --out named --no-plots {named}"));
    assert!((sandbox.numbers("named/results.csv", "speed_1_measured")[1] - 5.0).abs() < 1e-6);
    let lines = || sandbox.text("bank/results.svg").matches("<polyline").count();
    sandbox.run(0, &format!("{sweep} --plot amplitude_2"));
    let with_bars = lines();
    sandbox.run(0, &format!("{sweep} --plot height_2"));
    assert_eq!(with_bars, lines() + 6);
    assert_has(&sandbox.run(2, &format!("{sweep} --plot speed_3")), &["no case has a value"]);
}

#[test]
fn plot_takes_times_and_ranges_and_draws_a_waterfall_and_paths() {
    let sandbox = Sandbox::new("solitons");
    sandbox.strictly(0, "accuracy=1e-3");
    sandbox.run(0, "plot r --times 2,7.01,9:10:2 --x=-20:20 --t 2:12 --u 0:1 --waterfall --paths");
    let snapshots = sandbox.text("r/snapshots.svg");
    assert_has(&snapshots, &["t = 2", "t = 7", "t = 9", "t = 10"]);
    assert!(
        !snapshots.contains("t = 0") && snapshots.contains("−20") && !snapshots.contains("−40")
    );
    assert_has(&sandbox.text("r/paths.svg"), &["wave 1", "wave 2"]);
    assert_has(&sandbox.text("r/waterfall.svg"), &["stands for 1 in u"]);
    for (options, words) in [
        ("--times 15", "goes from 0 to 14"),
        ("--x 60:70", "outside the grid"),
        ("--t 3:2", "greater one"),
        ("--t 20:30", "no frame"),
    ] {
        assert_has(&sandbox.run(2, &format!("plot r {options}")), &[words]);
    }
}
