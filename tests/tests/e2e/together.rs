//! Features that once were right only alone, each against a value known apart from kovaton.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use crate::sandbox::{Sandbox, assert_has};

const HEAT: &str = "equation = { kind = 'custom', f = '0', g = '0', nu = 1 }
    grid = { length = 100, nodes = 200 }
    time = { end = 10, method = 'auto' }
    initial = { formula = '1' }";
const SOLITON: &str = "parameters = { h = 1.25 }
    equation = { kind = 'custom', f = '3*u^2', g = 'u' }
    grid = { dx = 'h', nodes = 48 }
    time = { end = 20, dt = 0.02, method = 'sdirk4' }
    initial = { formula = '0.5*sech((x - 30)/2)^2' }";
const CONTROLLED: [&str; 4] = ["auto", "midpoint", "tr-bdf2", "sdirk4"];

fn controlled(method: &str) -> String {
    format!("time.method={method} time.dt=0.01 time.tolerance=1e-7")
}

fn largest(sandbox: &Sandbox) -> f64 {
    sandbox.summary("r")["max_u"].as_f64().unwrap()
}

#[test]
fn a_resumed_run_makes_no_frames_for_times_that_have_passed() {
    let sandbox = Sandbox::new("figure-09");
    sandbox.strictly(3, "output.every=");
    sandbox.run(3, "resume r --no-plots --set output.every=1");
    assert_eq!(sandbox.array("r", "t"), [0.0, 21.91]);

    let sandbox = Sandbox::with(HEAT);
    sandbox.strictly(0, "time.method=sdirk4 time.dt=0.5 time.end=2");
    let output = sandbox.run(0, "resume r --no-plots --set time.end=4 --set output.every=1");
    assert_has(&output, &["apply from here on"]);
    assert_eq!(sandbox.array("r", "t"), [0.0, 2.0, 3.0, 4.0]);
}

#[test]
fn an_erasure_is_made_at_its_time() {
    let (sandbox, erasure) =
        (Sandbox::with(HEAT), "erase.time=100 erase.from=40 erase.to=60 time.end=101");
    for method in CONTROLLED {
        sandbox.strictly(0, &format!("{erasure} {}", controlled(method)));
        assert!(sandbox.numbers("r/final.csv", "u")[100].abs() < 1e-6, "{method}");
    }
    let fixed = format!("{erasure} time.method=sdirk4 time.dt=0.03");
    assert_has(&sandbox.strictly(0, &fixed), &["no fixed step ends at t = 100", "t = 99.99"]);
}

#[test]
fn a_tall_pulse_is_seen_at_a_loose_tolerance_and_an_undefined_source_is_not_passed_over() {
    let sandbox = Sandbox::with(HEAT);
    sandbox.strictly(0, "time.end=1000 time.tolerance=1e-2 equation.source=1000*exp(-(t-600)^2)");
    assert!((largest(&sandbox) / (1.0 + 1000.0 * PI.sqrt()) - 1.0).abs() < 0.02);
    let undefined = "time.end=1000 equation.source=exp(-(t-500)^2)*sqrt(abs(t-500)-1)";
    assert_has(&sandbox.strictly(3, undefined), &["Breakdown at t = 499,"]);
}

#[test]
fn a_source_need_not_be_defined_after_the_end() {
    let sandbox = Sandbox::with(HEAT);
    sandbox
        .run(0, "run s.toml --out r --no-plots --set time.end=1 --set equation.source=sqrt(1-t)");
    assert!((largest(&sandbox) - 5.0 / 3.0).abs() < 1e-5);
}

#[test]
fn the_time_of_a_blow_up_does_not_depend_on_the_end() {
    let sandbox = Sandbox::with(HEAT);
    for end in [13.0, 13.2] {
        sandbox.strictly(3, &format!("time.end={end} equation.source=1+max(u-8,0)^2"));
        let time = sandbox.summary("r")["time"].as_f64().unwrap();
        assert!((time - 7.0 - FRAC_PI_2).abs() < 0.01, "{time}");
    }
}

#[test]
fn fixed_steps_are_warned_of_a_pulse_under_a_wave_that_has_moved_on() {
    let wave = "equation.f=u equation.nu=0 grid.nodes=256 initial.formula=exp(-((x-29)/4)^2)";
    let pulse = "equation.source=100*u*exp(-((x-30)/5)^2)*exp(-((t-1.02)/0.005)^2)";
    let steps = "time.method=midpoint time.dt=0.1 time.end=40";
    assert_has(
        &Sandbox::with(HEAT).strictly(1, &format!("{wave} {pulse} {steps}")),
        &["within a step"],
    );
}

#[test]
fn error_control_sees_a_late_pulse_and_a_jump() {
    let (sandbox, gaussian) = (Sandbox::with(HEAT), 0.1 * PI.sqrt());
    for (source, end, added) in [
        ("exp(-(10*(t-5))^2)", 10, gaussian),
        ("exp(-(10*(t-500))^2)", 1000, gaussian),
        // The narrowest that is sure to be seen.
        ("(t>4000)*(t<4001.01)", 5000, 1.01),
        ("(t>7.3)", 10, 2.7),
    ] {
        for method in CONTROLLED {
            sandbox.strictly(
                0,
                &format!("equation.source={source} time.end={end} {}", controlled(method)),
            );
            assert!((largest(&sandbox) - 1.0 - added).abs() < 2e-5, "{source} {method}");
        }
    }
}

#[test]
fn a_pulse_is_seen_on_a_few_nodes_of_many_and_with_max_dt_at_any_width() {
    let sandbox = Sandbox::with(HEAT);
    let point = "(abs(x-50.12)<0.03)*exp(-(10*(t-5))^2)";
    sandbox.strictly(1, &format!("equation.nu=0 grid.nodes=5000 equation.source={point}"));
    assert!((largest(&sandbox) - 1.0 - 0.1 * PI.sqrt()).abs() < 1e-5);
    sandbox.strictly(0, "equation.source=(t>9)*(t<9.0003)*1000 time.max_dt=0.0005 grid.nodes=8");
    assert!((largest(&sandbox) - 1.3).abs() < 1e-5);
    assert_has(
        &sandbox.strictly(2, "time.method=sdirk4 time.dt=1 time.max_dt=1"),
        &["error control"],
    );
}

#[test]
fn a_pulse_that_moves_is_seen_between_the_nodes_that_are_watched_closely() {
    let sandbox = Sandbox::with(HEAT);
    let pulse = "exp(-((x-t)/0.3)^2)*exp(-((t-5.9)/0.02)^2)/0.02";
    let grid = "equation.nu=0 grid.length=1000 grid.nodes=20000 time.end=8";
    sandbox.strictly(0, &format!("{grid} equation.source={pulse}"));
    let added = PI.sqrt() / (1.0 + (0.02_f64 / 0.3).powi(2)).sqrt();
    assert!((largest(&sandbox) - 1.0 - added).abs() < 1e-4);
}

#[test]
fn a_pole_of_the_source_does_not_switch_error_control_off() {
    let steps = "time.method=midpoint time.dt=1 time.tolerance=1e-8";
    Sandbox::with(HEAT).strictly(3, &format!("equation.source=1/abs(t-1) time.end=2 {steps}"));
}

#[test]
fn fixed_steps_that_pass_over_a_pulse_say_so() {
    let pulse = "equation.source=exp(-(10*(t-5))^2) time.method=midpoint";
    let sandbox = Sandbox::with(HEAT);
    assert_has(
        &sandbox.strictly(1, &format!("{pulse} time.dt=1")),
        &["the source changes within a step"],
    );
    sandbox.strictly(0, &format!("{pulse} time.dt=0.01"));
    // What a stiff source misses, it also damps.
    sandbox.strictly(0, "equation.source=-1000*(u-cos(t)) time.method=tr-bdf2 time.dt=0.05");
}

#[test]
fn a_source_that_switches_on_starts_a_solution_from_rest() {
    let (sandbox, k2) = (Sandbox::with(HEAT), (2.0 * PI / 100.0_f64).powi(2));
    for method in CONTROLLED {
        let forcing = "initial.formula=0 equation.source=(t>1)*sin(2*pi*x/100) time.end=2";
        sandbox.strictly(0, &format!("{forcing} {}", controlled(method)));
        assert!((largest(&sandbox) - (1.0 - (-k2).exp()) / k2).abs() < 1e-5, "{method}");
    }
}

#[test]
fn a_source_neither_hides_a_blow_up_nor_passes_for_one() {
    let sandbox = Sandbox::new("head-on");
    let k22 = "equation.kind=kmn equation.m=2 equation.n=2 grid.dx=0.1 time.end=30 output.every=
        wave.1.kind=compacton wave.1.speed=1 wave.1.center=40 wave.2.kind=anticompacton wave.2.speed=1 wave.2.center=60";
    let times = ["", "0", "0*x*t", "-u/1e4", "sin(t)/1e4"].map(|source| {
        assert_has(
            &sandbox.strictly(3, &format!("{k22} equation.source={source}")),
            &["without bound"],
        );
        sandbox.summary("r")["time"].as_f64().unwrap()
    });
    assert!(
        times[1..3] == [times[0]; 2] && times.iter().all(|time| (time - times[0]).abs() < 0.2),
        "{times:?}"
    );
    // A late kick lifts a tiny solution a thousandfold, and a flux u^2 could blow up.
    let kick = "equation.f=u^2 initial.formula=1e-3 equation.source=exp(-(t-900)^2) time.end=1000";
    Sandbox::with(HEAT).strictly(0, kick);
    // Logistic growth would run away only for negative u.
    let sandbox = Sandbox::with(HEAT);
    sandbox.strictly(0, "equation.source=(t>50)*5*u*(1-u) initial.formula=1e-3 time.end=60");
    assert!((largest(&sandbox) - 1.0).abs() < 1e-5);
}

#[test]
fn capturing_ignores_values_that_u_never_has() {
    let sandbox = Sandbox::with(HEAT);
    let wave = "equation.nu=0 grid.length=2*pi grid.nodes=64 initial.formula=1.5+0.5*sin(x) time.end=5 time.method=sdirk4 time.dt=0.005";
    for g in ["ln(u)", "1/(3.5-u)"] {
        let [plain, captured] = [false, true].map(|capture| {
            sandbox.strictly(0, &format!("{wave} equation.g={g} grid.capture_shocks={capture}"));
            largest(&sandbox)
        });
        assert!((plain - captured).abs() < 5e-3, "{g}: {plain} {captured}");
    }
}

#[test]
fn advice_refines_the_ring_that_there_is() {
    let sandbox = Sandbox::with(SOLITON);
    let advice = "--set grid.length=60 --set grid.nodes=140 --set parameters.h=";
    assert_has(&sandbox.strictly(1, "h=1.25"), &[&format!("try dx = 0.43 ({advice})")]);
    sandbox.strictly(0, &format!("h=1.25 {}", advice.replace("--set ", "")));
    assert_eq!(sandbox.numbers("r/final.csv", "x")[1], 60.0 / 140.0);
}

#[test]
fn advice_on_the_grid_can_be_followed_with_data_from_a_file() {
    let sandbox = Sandbox::with(SOLITON);
    sandbox.run(0, "run s.toml --out data --no-plots --set time.end=0");
    let message = sandbox.strictly(1, "initial.file=data/final.csv");
    let advice = message.split("--set ").skip(1).filter_map(|rest| rest.split([' ', ')']).next());
    sandbox.strictly(
        0,
        &format!("initial.file=data/final.csv {}", advice.collect::<Vec<_>>().join(" ")),
    );
}

#[test]
fn a_restart_as_advised_has_each_wave_once() {
    let sandbox = Sandbox::new("compacton");
    sandbox.run(0, "run s.toml --out first --no-plots --set time.end=1");
    assert_has(&sandbox.run(2, "resume first --set time.dt=0.005"), &["final.csv", "`wave=`"]);
    sandbox.strictly(0, "time.end=1 initial.file=first/final.csv wave=");
    assert!((largest(&sandbox) - FRAC_PI_2).abs() < 1e-4);
    assert_has(
        &sandbox.run(0, "check s.toml --set initial.file=first/final.csv"),
        &["added to the waves"],
    );
}

#[test]
fn converge_takes_the_parameters_of_the_keys_that_it_refines() {
    let sandbox = Sandbox::with(SOLITON);
    let output = sandbox
        .run(0, "converge s.toml --set h=0.8 --set grid.nodes=75 --set time.end=1 --levels 3");
    assert_eq!(sandbox.numbers("converge-dx/convergence.csv", "dx"), [0.8, 0.4, 0.2]);
    assert!(!output.contains("nothing uses"), "{output}");
    sandbox.write("s.toml", SOLITON.replace("h = 1.25", "h = 1.25, k = '2*h'"));
    sandbox.run(0, "converge s.toml --set time.end=0.2 --levels 3 --out spare");
}

#[test]
fn a_sweep_lists_only_what_it_ran() {
    let sandbox = Sandbox::new("compacton");
    let sweep = "sweep s.toml --no-plots --set time.end=1 --out bank --vary";
    for keys in
        ["grid.dx=0.1,0.2 --vary grid.nodes=500", "wave.center=40,50 --vary wave.1.center=60"]
    {
        assert_has(&sandbox.run(2, &format!("{sweep} {keys}")), &["another key replaces"]);
    }
    assert_has(&sandbox.run(2, &format!("{sweep} equation.mu=0,nan")), &["not a number"]);
    sandbox.run(0, &format!("{sweep} grid.dx=0.1,0.2"));
    let folder = format!("bank/{}", sandbox.column("bank/results.csv", "folder")[0]);
    sandbox.run(0, &format!("resume {folder} --no-plots --set time.end=5"));
    sandbox.run(1, "gather bank --no-plots");
    assert_eq!(sandbox.column("bank/results.csv", "status"), ["changed", "finished"]);
    sandbox.run(0, "sweep --out bank --no-plots");
    assert_eq!(sandbox.numbers("bank/results.csv", "time"), [1.0, 1.0]);
    assert_eq!(sandbox.summary(&format!("{folder}.changed-1"))["time"], 5.0);
    // A key that the plan lacks is a change too.
    sandbox.run(0, &format!("run s.toml --out {folder} --force --no-plots --set time.end=1 --set grid.dx=0.1 --set equation.nu=0.5"));
    assert_has(&sandbox.run(1, "gather bank --no-plots"), &["holds a changed run"]);
}

#[test]
fn a_run_in_tiny_units_resumes_as_if_unbroken() {
    let sandbox = Sandbox::with(SOLITON);
    let tiny = "run s.toml --no-plots --set h=1.25e-3 --set time.method=auto --set time.dt= --set equation.f=3e6*u^2 --set initial.formula=0.125*sech((x-0.03)/4e-3)^2";
    sandbox.run(0, &format!("{tiny} --out whole --set time.end=2e-8"));
    sandbox.run(0, &format!("{tiny} --out parts --set time.end=1e-8"));
    sandbox.run(0, "resume parts --no-plots --set time.end=2e-8");
    assert!(sandbox.summary("whole")["steps"].as_u64() > Some(5));
    assert_eq!(sandbox.text("whole/final.csv"), sandbox.text("parts/final.csv"));
}

#[test]
fn waves_have_no_speeds_or_levels_that_are_not_there() {
    let sandbox = Sandbox::new("head-on");
    sandbox.strictly(1, "grid.dx=0.05 output.every=");
    let waves = sandbox.summary("r")["waves"].as_array().unwrap().clone();
    let speeds = || waves.iter().filter_map(|wave| wave["speed"].as_f64());
    assert!(waves.len() == 4 && speeds().all(|speed| speed.abs() < 1.01 * FRAC_2_PI), "{waves:?}");

    let sandbox = Sandbox::with(
        "equation = { kind = 'lattice', q = 'cos(u)' }
        grid = { nodes = 64 }
        time = { end = 600, dt = 0.01 }
        initial = { formula = '(x >= 10 & x < 30) * 2*sin(pi*(x-10)/19)' }",
    );
    sandbox.strictly(0, "");
    let sites = sandbox.numbers("r/final.csv", "u");
    let waves = sandbox.summary("r")["waves"].as_array().unwrap().clone();
    assert!(waves.iter().any(|wave| wave["kind"] == "trough"));
    for wave in waves {
        let [amplitude, height] = ["amplitude", "height"].map(|key| wave[key].as_f64().unwrap());
        let below = sites.iter().filter(|&&u| u < amplitude - height).count();
        assert!(sites.contains(&amplitude) && below == 32, "{wave}");
    }
}

#[test]
fn without_dispersion_the_second_invariant_is_the_energy() {
    let sandbox = Sandbox::with(HEAT);
    let output = sandbox.strictly(
        0,
        "equation.nu=0 equation.f=u^2/2 grid.length=2*pi initial.formula=sin(x) time.end=0.5",
    );
    assert_has(&output, &["integral of u^2/2"]);
    assert!(
        sandbox.numbers("r/invariants.csv", "I2").iter().all(|i2| (i2 - FRAC_PI_2).abs() < 1e-6)
    );
}
