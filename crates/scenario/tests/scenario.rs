//! Reading and checking scenarios.

use std::path::Path;

use kovaton_scenario::{Compute, Draft, Error, Preset, Scenario};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const BASE: &str = "# Garralón\n[grid]\nlength = 50\ndx = 0.1\n\n[time]\nend = 1\ndt = 0.1\n\n[[wave]]\nspeed = 0.5\ncenter = 25\n";

fn check(text: &str, overrides: &str) -> Result<Scenario, Error> {
    let mut draft = Draft::parse(text, "s.toml", Path::new(""))?;
    overrides.split_whitespace().try_for_each(|assignment| draft.set(assignment))?;
    draft.check()
}

#[track_caller]
fn assert_refused(outcome: Result<Scenario, Error>, words: &str) {
    let error = outcome.map(drop).unwrap_err();
    assert!(
        error.is_bad_input() && error.to_string().contains(words),
        "expected `{words}` in: {error}"
    );
}

#[test]
fn mistakes_point_at_their_line() {
    let cases = [
        ("length =", "lenght =", "line 3: unknown key `lenght` in [grid]: did you mean `length`?"),
        ("[time]", "[Time]", "line 6: unknown section `Time`: did you mean `time`?"),
        ("# Garralón", "equation = 'u_t = u_xx'", "name one of its keys, as in equation.pde"),
        ("[time]", "[accuracy]", "line 6: unknown section `accuracy`: it is a key"),
        (
            "dx = 0.1",
            "dx = 0.1\nmu = 1",
            "line 5: unknown key `mu` in [grid]: it belongs in [equation]",
        ),
        ("dt = 0.1", "dt = nan", "line 8: time.dt: the value is NaN"),
        ("dt = 0.1", "dt = -0.1", "line 8: time.dt: the time step must be positive"),
        ("dt = 0.1", "dt = 0,1", "with a point"),
        ("dx = 0.1", "dx = 0.3", "line 4: grid.dx: dx does not divide the length 50"),
        (
            "speed = 0.5",
            "speed = 0.64",
            "line 11: wave.1.speed: no wave has the speed 0.64: speeds are magnitudes, in the range (0, 2/pi]",
        ),
        ("speed = 0.5", "speed = 2/pi", "in quotes"),
        ("speed = 0.5", "speed = '2/p'", "unknown name `p`"),
        ("speed = 0.5", "kind = 'kovatn'", "did you mean `kovaton`?"),
        ("center = 25", "", "line 11: wave.1.center: this key is missing"),
        (
            "# Garralón",
            "format = 2\nnovelty = 1",
            "line 1: this version of kovaton reads scenario format 1",
        ),
    ];
    for (old, new, words) in cases {
        assert_refused(check(&BASE.replace(old, new), ""), words);
    }
}

#[test]
fn limits_and_contradictions_are_refused() {
    let nested = format!("initial.formula={}x{}", "(".repeat(200), ")".repeat(200));
    let cases = [
        ("time=3", "name one of its keys, as in time.end"),
        ("grid.dx=1e-9", "nodes, over the limit"),
        ("time.dt=1e-300", "steps, over the limit"),
        ("output.every=1e-9", "frames, over the limit"),
        ("grid.nodes=1e8 output.every=1e-4", "bytes of output, over the limit"),
        (&nested, "nested deeper"),
        ("grid.nodes=4", "at least 5"),
        ("grid.length=10", "does not fit"),
        ("time.end=inf", "infinite"),
        ("equation.mu=-1", "viscosity"),
        ("equation.m=2", "needs kind = \"kmn\""),
        ("equation.kind=lattice", "1 apart"),
        ("initial.formula=1/x", "not a finite number at x = 0"),
        ("initial.formula=sqrt(x-1) initial.cap=1", "not a finite number at x = 0"),
        ("wave.plateau=3", "only a kovaton"),
        ("wave.0.speed=0.1", "count from 1"),
        ("time.tolerance=0", "tolerance"),
    ];
    for (overrides, words) in cases {
        assert_refused(check(BASE, overrides), words);
    }
    assert_refused(check(&format!("a = {}", "[".repeat(100_000)), ""), "line 1");
}

#[test]
fn traps_are_warned_of() {
    let warnings = |overrides| check(BASE, overrides).unwrap().warnings().join("\n");
    assert_eq!(warnings("equation.c0=0.5"), "");
    assert!(warnings("").contains("moves over the grid with mu = 0"));
    assert!(warnings("wave.2.speed=0.3 wave.2.center=2").contains("collide"));
    assert!(warnings("wave.center=48 wave.2.speed=0.3 wave.2.center=2").contains("overlap"));
    assert!(warnings("grid.dx=0.5").contains("too coarse"));
}

#[test]
fn a_wave_wraps_and_is_added_to_a_formula() {
    let middle = check(BASE, "").unwrap().initial_state();
    let wrapped = check(BASE, "wave.center=-50 initial.formula=0.25").unwrap().initial_state();
    assert!((0..500).all(|j| (wrapped[j] - 0.25 - middle[(j + 250) % 500]).abs() < 1e-13));
}

#[test]
fn an_erasure_clears_its_interval_only() {
    let scenario = check(BASE, "equation.c0=0.5 wave.2.speed=0.5 wave.2.center=0 erase.time=0.5 erase.from=-10 erase.to=10").unwrap();
    let u = scenario.record(Compute::default(), |_| ()).unwrap().last().u.clone();
    assert!(u[0].abs() < 1e-5 && (u[250] - std::f64::consts::FRAC_PI_2).abs() < 1e-4);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_scenario() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let forms = [
        format!("\u{feff}{}", BASE.replace('\n', "\r\n")).into_bytes(),
        BASE.replace('\n', "\r").replace(' ', "\u{a0}").into_bytes(),
        utf16(&format!("\u{feff}{BASE}"), u16::to_le_bytes),
        utf16(BASE, u16::to_be_bytes),
        BASE.chars().map(|c| c as u8).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.toml");
    for bytes in forms {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            Draft::read(&path).unwrap().check().unwrap().fingerprint(),
            check(BASE, "").unwrap().fingerprint()
        );
    }
    std::fs::File::create(&path).unwrap().set_len(5_000_000).unwrap();
    assert_refused(Draft::read(&path).and_then(|draft| draft.check()), "larger than the limit");
}

#[test]
fn resolved_presets_read_back_the_same() {
    for preset in Preset::ALL {
        let scenario = check(preset.text, "").unwrap();
        let again = check(&scenario.resolved().to_string(), "").unwrap();
        assert!(
            again.initial_state() == scenario.initial_state()
                && again.stepping() == scenario.stepping(),
            "{}",
            preset.name
        );
        assert_eq!(again.resolved().to_string(), scenario.resolved().to_string());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]
    #[test]
    fn a_mangled_scenario_is_sound_or_refused(at in 12..BASE.len(), cut in 0..4_usize, insert in "[-\\[\\]=.,'\"#\na-z0-9é]{0,3}") {
        let text = format!("{}{insert}{}", &BASE[..at], &BASE[(at + cut).min(BASE.len())..]);
        match check(&text, "") {
            Ok(scenario) => prop_assert!(scenario.initial_state().iter().all(|u| u.is_finite())),
            Err(error) => prop_assert!(error.is_bad_input() && error.to_string().starts_with("s.toml")),
        }
    }

    #[test]
    fn frames_are_as_many_as_announced_and_end_on_the_end(end in 1..300_u32, every in 1..120_u32) {
        let overrides = format!("grid.nodes=50 equation.mu=0.1 time.end={} output.every={}", f64::from(end) / 100.0, f64::from(every) / 100.0);
        let scenario = check(BASE, &overrides).unwrap();
        let times: Vec<f64> = scenario.record(Compute::default(), |_| ()).unwrap().frames().iter().map(|frame| frame.time).collect();
        let expected: Vec<f64> = (0..end).step_by(every as usize).chain([end]).map(|time| f64::from(time) / 100.0).collect();
        prop_assert_eq!(scenario.cost().frames as usize, times.len());
        prop_assert_eq!(times, expected);
    }
}

#[test]
fn a_recording_has_the_waves_of_each_frame_with_their_errors() {
    let mut draft = Draft::preset("solitons").unwrap();
    ["accuracy=1e-4", "output.every=7"].iter().for_each(|key| draft.set(key).unwrap());
    let waves = draft.check().unwrap().record(Compute::default(), |_| ()).unwrap().waves().unwrap();
    let fast = waves[2].iter().find(|wave| wave.wave == Some(1)).unwrap();
    let error = fast.phase_shift_error.unwrap();
    assert!((fast.phase_shift.unwrap() - 3f64.ln()).abs() < error && error < 1e-3);
}
