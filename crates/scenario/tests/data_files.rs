//! Initial data from files, in the forms that people save.

use std::f64::consts::TAU;

use kovaton_scenario::{Draft, Error, Scenario};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

/// The data of every form below, at x = 0, 0.5, ... 2.
const U: [f64; 5] = [0.0, 0.001, -1.5, 2.0, 0.25];
const CLEAN: &str = "x,u\n0,0\n0.5,0.001\n1,-1.5\n1.5,2\n2,0.25\n";

fn read_with(bytes: &[u8], overrides: &str) -> Result<Scenario, Error> {
    read_in(&tempfile::tempdir().unwrap(), bytes, overrides)
}

fn read_in(folder: &TempDir, bytes: &[u8], overrides: &str) -> Result<Scenario, Error> {
    std::fs::write(folder.path().join("u0.dat"), bytes).unwrap();
    let text =
        "grid = { length = 2.5, nodes = 5 }\ntime = { end = 1, dt = 1 }\ninitial.file = 'u0.dat'";
    let mut draft = Draft::parse(text, "s.toml", folder.path())?;
    overrides.split_whitespace().try_for_each(|assignment| draft.set(assignment))?;
    draft.check()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<f64>, Error> {
    read_with(bytes.as_ref(), "").map(|scenario| scenario.initial_state())
}

fn npy(dtype: &str, fortran: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [&b"\x93NUMPY\x01\0"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()]
        .concat()
        .into_iter()
        .chain(data)
        .collect()
}

#[test]
fn every_text_form_gives_the_clean_values() {
    let forms = [
        CLEAN.into(),
        CLEAN.replace(',', "\t").replace('\n', "\r\n"),
        CLEAN.replace(',', ";").replace('.', ",").to_uppercase(),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', " , ").replace('\n', ",\r"),
        format!("\u{feff}sep=,\nRun 3, café\n% made in 2026\n\n{}# the end\n", CLEAN.replace('\n', "\n,\n")),
        "\"x\",\"u\"\n\"0\",\"0\"\n\"0,5\",\"0,001\"\n\"1\",\"-1,5\"\n\"1,5\",\"2\"\n\"2\",\"0,25\"".into(),
        "U(x) [m],X\n0,0\n0.001,0.5\n−1.5,1\n2,1.5\n0.25,2".into(),
        ",x,u\n0,0,0\n1,0.5,0.001\n2,1,-1.5\n3,1.5,2\n4,2,0.25".into(),
        ",u\n0,0\n1,0.001\n2,-1.5\n3,2\n4,0.25".into(),
        "# x u\n0.0e+00 0.0e+00\n5.0e-01 1.0e-03\n1.0e+00 -1.5e+00\n1.5e+00 2.0e+00\n2.0e+00 2.5e-01".into(),
        "   0.0D+00   0.0-100\n   0.5d0   1.0D-3 ! Fortran\n   1.   -.15E+01\n   1.5  +2.\n   2.   0.25\n".into(),
        "0\n0.001\n-1.5\n2\n0.25".into(),
        "0\n0,001\n-1,5\n2\n0,25".into(),
        "u\n0,0\n0,001\n-1,5\n2,0\n0,25".into(),
        "0,0.001,-1.5,2,0.25".into(),
        CLEAN.replace(',', ",7,").replace("x,7,u", "x,u_x,u_0"),
        CLEAN.replace('\n', ",a remark\n"),
        CLEAN.replace("x,u\n", "x,u\nm,rad\n"),
        "0 0.5 1 1.5 2\n0 0.001 -1.5 2 0.25".into(),
        format!("{CLEAN}2.5,0\n"),
    ];
    for form in forms {
        assert_eq!(read(&form).unwrap(), U, "{form}");
    }
    let titled = format!("Garralón\n{CLEAN}");
    assert_eq!(read(titled.chars().map(|c| c as u8).collect::<Vec<u8>>()).unwrap(), U);
    for (mark, order) in [
        ("\u{feff}", u16::to_le_bytes as fn(u16) -> [u8; 2]),
        ("\u{feff}", u16::to_be_bytes),
        ("", u16::to_le_bytes),
    ] {
        assert_eq!(
            read(format!("{mark}{titled}").encode_utf16().flat_map(order).collect::<Vec<u8>>())
                .unwrap(),
            U
        );
    }
}

#[test]
fn every_array_form_gives_the_clean_values() {
    let x = [0.0, 0.5, 1.0, 1.5, 2.0];
    let (apart, paired) =
        ([x, U].concat(), x.into_iter().zip(U).flat_map(<[f64; 2]>::from).collect::<Vec<_>>());
    for (fortran, shape, values) in [
        ("False", "(5,)", &U[..]),
        ("False", "(5, 2)", &paired),
        ("True", "(5, 2)", &apart),
        ("False", "(2, 5)", &apart),
    ] {
        assert_eq!(
            read(npy("<f8", fortran, shape, values.iter().flat_map(|u| u.to_le_bytes()))).unwrap(),
            U
        );
    }
    assert_eq!(
        read(npy(">f4", "False", "(5, 1)", [0.5_f32; 5].iter().flat_map(|u| u.to_be_bytes())))
            .unwrap(),
        [0.5; 5]
    );
}

#[test]
fn doubtful_files_are_refused_with_the_line_and_the_cause() {
    let cases: [(Vec<u8>, &str); 22] = [
        (CLEAN.replace('\n', ",7\n").replace("u,7", "u1,u2").into(), "3 columns"),
        ("x,u\n0,\n0.5,\n1,\n1.5,\n2,".into(), "u is missing"),
        ("x\n0\n0.5\n1\n1.5\n2".into(), "u is missing"),
        (CLEAN.replace("0,0\n", "n/a,0\n").into(), "line 2: `n/a` is not a number"),
        ("u\nabout 1\n0\n1\n2\n3\n0".into(), "line 2: `about` is not a number"),
        ("0\n1\n#DIV/0!\n2\n3\n0".into(), "line 3: `#DIV/0!` is not a number"),
        (
            CLEAN.replace(',', "\t").replace("-1.5", "1,000.5").into(),
            "line 4: `1,000.5` is not a number: remove any thousands",
        ),
        ("0,0\n0,001\n-1,5\n2,0\n0,25".into(), "line 1: the comma could be a decimal mark"),
        (CLEAN.replace("-1.5", "NaN").into(), "line 4: `NaN` is not a finite number"),
        (CLEAN.replace("-1.5", "*****").into(), "line 4: `*****` is not a number"),
        (CLEAN.replace("-1.5", "").into(), "line 4: this row has 1 values"),
        ("0..1\n0\n1\n2\n3\n0".into(), "line 1: `0..1` is not a number"),
        ("0;0\n0.5;1,000\n1;1\n1.5;2\n2;3".into(), "line 2: `1,000` has another decimal mark"),
        ("1.0e-03 *\n0\n1\n2\n3\n4".into(), "scale factor"),
        ("1 2 3\n".repeat(5).into(), "3 columns"),
        ("".into(), "no rows of numbers"),
        (format!("{CLEAN}2.5,7\n").into(), "does not repeat the first"),
        (CLEAN.replace("1.5,2", "1.7,2").into(), "the file's grid is not the scenario's"),
        ("1\n".repeat(8).into(), "resample = true"),
        (b"PK\x03\x04".into(), "zip archive"),
        (npy("<f8", "False", "(99999999999999, 99999999999)", []), "cut short"),
        (npy("<c16", "False", "(1,)", [0; 16]), "astype(float)"),
    ];
    for (bytes, words) in cases {
        let error = read(bytes).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(words),
            "expected `{words}` in: {error}"
        );
    }
}

#[test]
fn a_first_line_that_may_be_a_header_is_a_risk() {
    let doubtful = read_with(b"0\n1\n2\n1\n0\n0\n", "").unwrap();
    assert_eq!(doubtful.initial_state(), [0.0, 1.0, 2.0, 1.0, 0.0]);
    assert!(doubts_the_header(&doubtful));
    // As data these would be refused, but as a header they would move by one cell.
    assert!(doubts_the_header(&read_with(b"0\n1\n2\n1\n0.1\n0.001\n", "").unwrap()));
    assert!(doubts_the_header(&read_with(b"0\n1\n1\n0\n0\n0\n", "grid.ends=open").unwrap()));
    // Without a grid, no count can settle it.
    assert!(doubts_the_header(
        &read_with(b"0\n1\n2\n3\n2\n1\n", "accuracy=0.1 grid.nodes=").unwrap()
    ));
}

/// Python's floats, JavaScript's, 17 digits with a bare zero, and six decimals.
const WRITERS: [fn(f64) -> String; 4] = [
    |u| format!("{u:?}"),
    |u| format!("{u}"),
    |u| if u == 0.0 { "0".into() } else { format!("{u:.16e}") },
    |u| format!("{u:.6}"),
];

fn doubts_the_header(scenario: &Scenario) -> bool {
    scenario.risks().iter().any(|risk| risk.contains("pandas"))
}

#[test]
fn a_misread_first_line_is_warned_of_if_the_spelling_shows_it() {
    let grids = ["grid.nodes=40", "grid.nodes=20 verify=true", "grid.nodes= accuracy=0.1"];
    let (mut certain, mut misread) = (0, 0);
    for write in WRITERS {
        let sine = |j: u32, cells: u32| write(0.3 * (TAU * f64::from(j) / f64::from(cells)).sin());
        let mut files = Vec::new();
        for (count, cells) in [(39, 39), (40, 40), (41, 40), (41, 41), (42, 41), (53, 53)] {
            files.push(("0", "u", (0..count).map(|j| sine(j, cells)).collect::<Vec<_>>()));
        }
        for shift in [0.0, 0.5] {
            let point = |x: f64| format!("{},{}", write(x), write((TAU * x / 2.5).cos()));
            files.push((
                "0,1",
                "x,u",
                (0..40).map(|j| point((f64::from(j) + shift) / 16.0)).collect(),
            ));
        }
        for (numbers, names, rows) in files {
            for (grid, resample) in grids.iter().flat_map(|grid| [(grid, false), (grid, true)]) {
                let read = |header: &str| {
                    let text = format!("{header}\n{}", rows.join("\n"));
                    read_with(text.as_bytes(), &format!("{grid} initial.resample={resample}"))
                };
                let named = read(names).ok();
                assert!(!named.as_ref().is_some_and(doubts_the_header));
                let meant = named.map(|named| named.initial_state());
                // Above too few rows that write zero as `0`, nothing shows a header.
                let is_hopeless = meant.is_none() && write(0.0) == "0";
                let headers = if is_hopeless { &[""][..] } else { &["", numbers] };
                for scenario in headers.iter().copied().flat_map(read) {
                    let is_right = Some(scenario.initial_state()) == meant;
                    let is_doubted = doubts_the_header(&scenario);
                    assert!(is_right || is_doubted, "{grid} {resample} {rows:?}");
                    certain += usize::from(!is_doubted);
                    misread += usize::from(!is_right);
                }
            }
        }
    }
    assert!(certain > 0 && misread > 0);
}

#[test]
fn a_first_line_with_one_possible_reading_is_no_risk() {
    let file = |header: &str, write: fn(f64) -> String, count: u32, level: f64| {
        let line = |j| write(level + 0.3 * (TAU * f64::from(j) / 40.0).sin()) + "\n";
        format!("{header}{}", (0..count).map(line).collect::<String>())
    };
    let python = WRITERS[0];
    for (text, keys, first) in [
        (file("0\n", python, 40, 0.0), "grid.nodes=77 initial.resample=true", 0.0),
        (file("0\n", python, 40, 0.0), "grid.nodes= accuracy=0.1", 0.0),
        (file("0\n", python, 41, 1.0), "grid.nodes=40", 1.0),
        (file("0\n", python, 40, 0.0), "grid.nodes=40 grid.ends=open", 0.0),
        ("0\n0.25\n1\n0.75\n0.125".into(), "", 0.0),
        ("0,1\n0.5,2\n1,3\n1.5,2\n2,1.5".into(), "", 1.0),
        ("0,1\n0,4\n0.5,2\n1,3\n1.5,2\n2,3.5".into(), "initial.resample=true", 4.0),
    ] {
        let scenario = read_with(text.as_bytes(), keys).unwrap();
        assert!(scenario.initial_state()[0] == first && !doubts_the_header(&scenario), "{text}");
    }
}

#[test]
fn a_front_that_starts_at_zero_keeps_its_first_value() {
    let front = read_with(b"0\n0\n0.5\n1\n1\n1\n", "grid.ends=open").unwrap();
    assert_eq!(front.initial_state(), [0.0, 0.0, 0.5, 1.0, 1.0]);
    let with_header = read_with(b"0\n3\n3\n2\n1\n1\n", "grid.ends=open").unwrap();
    assert_eq!(with_header.initial_state(), [3.0, 3.0, 2.0, 1.0, 1.0]);
}

/// So many values of `u`, at a spacing of 1/80.
fn column(count: u32, u: impl Fn(f64) -> f64) -> Vec<u8> {
    let values = (0..count).map(|j| format!("{}\n", u(f64::from(j) / 80.0)));
    ["u\n".into()].into_iter().chain(values).collect::<String>().into()
}

fn error(scenario: &Scenario, exact: impl Fn(f64) -> f64) -> f64 {
    let pairs = scenario.grid().points().zip(scenario.initial_state());
    pairs.map(|(x, u)| (u - exact(x)).abs()).fold(0.0, f64::max)
}

fn doubts_the_end(scenario: &Scenario) -> bool {
    scenario.risks().iter().any(|risk| risk.contains("is taken to lie"))
}

#[test]
fn values_that_include_both_ends_are_placed_rightly_or_warned_of() {
    let wave = |x: f64| (x * TAU / 2.5).sin();
    let pulse = |x: f64| (-20.0 * (x - 1.25).powi(2)).exp().max(1e-12);
    let front = |x: f64| (6.0 * x - 7.5).tanh();
    let shapes: [(_, &dyn Fn(f64) -> f64); 3] =
        [("periodic", &wave), ("periodic", &pulse), ("open", &front)];
    // A refined scenario reads its file again.
    let folder = tempfile::tempdir().unwrap();
    for (ends, exact) in shapes {
        let read =
            |keys| read_in(&folder, &column(201, exact), &format!("grid.ends={ends} {keys}"));
        for keys in [
            "grid.nodes=200",
            "grid.nodes=100 verify=true",
            "grid.nodes=200 initial.resample=true",
            "grid.nodes=200 initial.resample=true accuracy=0.1",
        ] {
            let scenario = read(keys).unwrap();
            let errors = [&scenario, &scenario.refined(400, &[]).unwrap()]
                .map(|scenario| error(scenario, exact));
            assert!(errors[0] < 1e-12 && errors[1] < 1e-4, "{ends} {keys}: {errors:?}");
            assert!(!doubts_the_end(&scenario), "{ends} {keys}");
        }
        for keys in [
            "grid.nodes= accuracy=0.1",
            "grid.nodes=77 initial.resample=true",
            "grid.nodes=100 initial.resample=true verify=true",
        ] {
            let scenario = read(keys).unwrap();
            assert!(doubts_the_end(&scenario) || error(&scenario, exact) < 1e-4, "{ends} {keys}");
            let refined = scenario.refined(400, &[]).unwrap();
            assert_eq!(doubts_the_end(&refined), doubts_the_end(&scenario), "{ends} {keys}");
        }
    }
}

#[test]
fn tails_that_meet_are_placed_rightly_however_fast_they_fall() {
    for sharpness in (20..400).map(|k| f64::from(k) / 4.0) {
        let pulse = |x: f64| (-sharpness * (x - 1.25).powi(2)).exp();
        let scenario = read_with(&column(201, pulse), "grid.nodes= accuracy=0.1").unwrap();
        // The values of a pulse at the centres of 201 cells would look the same.
        assert!(error(&scenario, pulse) < 1e-4 && doubts_the_end(&scenario), "{sharpness}");
    }
}

#[test]
fn no_wave_is_misplaced_in_silence_and_none_that_is_resolved_is_doubted() {
    for (cells, shift) in (5..70).flat_map(|cells| [0.0, 0.5, 1.7].map(|shift| (cells, shift))) {
        for (count, digits) in [(cells, 2), (cells, 12), (cells + 1, 2), (cells + 1, 12)] {
            let wave = |j: u32| (TAU * (f64::from(j) + shift) / f64::from(cells)).cos();
            let text: String = (0..count).map(|j| format!("{:.digits$}\n", wave(j))).collect();
            let scenario = read_with(text.as_bytes(), "grid.nodes= accuracy=0.1").unwrap();
            let spacing = format!("x = 0 + {} j", 2.5 / f64::from(cells));
            let is_right = scenario.warnings().iter().any(|note| note.contains(&spacing));
            let case = format!("{count} values, {cells} cells, {digits} digits, shift {shift}");
            assert!(is_right || doubts_the_end(&scenario), "{case}");
            let enough = if count == cells { 12 } else { 24 };
            assert!(is_right || digits == 2 || cells < enough, "{case}");
            assert!(!doubts_the_end(&scenario) || digits == 2 || cells < 32, "{case}");
        }
    }
}

#[test]
fn a_last_value_that_nearly_repeats_is_at_the_end_with_or_without_verify() {
    let wave = |x: f64| (x * TAU / 2.5).sin();
    for keys in ["grid.nodes=200", "grid.nodes=200 verify=true"] {
        let scenario = read_with(&column(201, |x| wave(x) + 4e-6 * x), keys).unwrap();
        assert!(error(&scenario, wave) < 1e-5 && !doubts_the_end(&scenario), "{keys}");
    }
}

#[test]
fn resampling_does_not_hide_a_jump_or_invent_one() {
    let jumps = |file: &[u8]| {
        let risks = read_with(file, "grid.nodes=800 initial.resample=true").unwrap().risks();
        risks.iter().any(|risk| risk.contains("but jump from"))
    };
    for waves in [0.5, 1.0] {
        let wave = |x: f64| (waves * x * TAU / 2.5 - 0.5).cos();
        assert_eq!(jumps(&column(200, wave)), waves == 0.5);
        for rows in [0..200, 1..201, -100..100, 0..201] {
            let places = rows.clone().map(|j| f64::from(j) / 80.0);
            let file: String = places.map(|x| format!("{x} {}\n", wave(x))).collect();
            assert_eq!(jumps(file.as_bytes()), waves == 0.5, "{rows:?}");
        }
    }
    let kept = (0..196).filter(|j| !(90..95).contains(j)).map(|j| f64::from(j) / 80.0);
    let with_gaps: String = kept.map(|x| format!("{x} {}\n", (x * TAU / 2.5).sin())).collect();
    assert!(!jumps(with_gaps.as_bytes()));
    for waves in [0.5, 1.0] {
        let clustered = (0..100).map(|j| 2.5 * (f64::from(j) / 100.0).powi(2));
        let line = |x: f64| format!("{x} {}\n", (waves * x * TAU / 2.5 - 0.5).cos());
        assert_eq!(jumps(clustered.map(line).collect::<String>().as_bytes()), waves == 0.5);
    }
    let ramp = |j: u32| format!("{} {}\n", f64::from(j) / 40.0, f64::from(j) / 100.0);
    let noisy_twin = ramp(0) + &ramp(1) + "0.0251 0.02\n" + &(2..100).map(ramp).collect::<String>();
    assert!(jumps(noisy_twin.as_bytes()));
    let noisy_triplet =
        ramp(0) + "0.0001 0.01\n0.0002 0\n" + &(1..100).map(ramp).collect::<String>();
    assert!(jumps(noisy_triplet.as_bytes()));
    let file = |places: Vec<f64>, u: fn(f64) -> f64| {
        places.into_iter().map(|x| format!("{x} {}\n", u(x))).collect::<String>().into_bytes()
    };
    let stretched = |count| (0..count).map(|j| 2.5 * (f64::from(j) / 50.0).powi(2)).collect();
    assert!(jumps(&file(stretched(51), |x| (-40.0 * x).exp())));
    assert!(jumps(&file(stretched(50), |x| (27.0 * x - 4.0).tanh())));
    let off_the_fronts = (10..=90).chain(110..=190).map(|j| f64::from(j) / 80.0).collect();
    assert!(!jumps(&file(off_the_fronts, |x| (2.0 * (x * TAU / 2.5).sin()).tanh())));
}

#[test]
fn a_repeated_end_is_seen_at_every_phase() {
    for phase in (0..16).map(|k| f64::from(k) * TAU / 16.0) {
        let wave = |x: f64| (x * TAU / 2.5 + phase).cos();
        let warns = |count: u32| {
            let scenario = read_with(&column(count, wave), &format!("grid.nodes={count}")).unwrap();
            scenario.warnings().iter().any(|warning| warning.contains("one node fewer"))
        };
        assert!(warns(201) && !warns(200), "{phase}");
        let resampled =
            read_with(&column(201, wave), "grid.nodes=77 initial.resample=true").unwrap();
        assert!(error(&resampled, wave) < 1e-6 && !doubts_the_end(&resampled), "{phase}");
    }
}

#[test]
fn both_ends_on_as_many_nodes_are_doubted_even_if_coarse_or_rounded() {
    let waves = |count: f64| move |s: f64| (count * TAU * s).cos();
    let soliton = |s: f64| 2.0 * (40.0 * s - 20.0).cosh().powi(-2);
    let cases: [(&dyn Fn(f64) -> f64, _, _); 5] = [
        (&waves(8.0), 200, 12),
        (&waves(5.0), 100, 12),
        (&waves(1.0), 28, 12),
        (&waves(1.0), 200, 4),
        (&soliton, 200, 30),
    ];
    for (shape, cells, digits) in cases {
        let doubts = |count: u32, keys: &str| {
            let line = |j| format!("{:.digits$}\n", shape(f64::from(j) / f64::from(cells)));
            let text: String = (0..count).map(line).collect();
            doubts_the_end(&read_with(text.as_bytes(), keys).unwrap())
        };
        let [right, too_many] = [cells, cells + 1].map(|nodes| format!("grid.nodes={nodes}"));
        assert!(doubts(cells + 1, &too_many), "{cells} {digits}");
        assert!(!doubts(cells + 1, &right) && !doubts(cells, &right), "{cells} {digits}");
        let lattice = format!("equation.kind=lattice grid.nodes= grid.length={}", cells + 1);
        assert!(!doubts(cells + 1, &lattice), "{cells} {digits}");
    }
}

#[test]
fn tails_that_differ_are_refused_or_warned_of() {
    for sharpness in (4..24).map(|k| f64::from(k) / 4.0) {
        let values = column(201, |x| (sharpness * (x - 1.1)).cosh().powi(-2));
        for keys in ["", "verify=true"] {
            let refusal =
                read_with(&values, &format!("grid.nodes=200 initial.resample=true {keys}"));
            assert!(refusal.unwrap_err().to_string().contains("does not repeat the first"));
        }
        for (keys, advice) in [
            ("grid.nodes= accuracy=0.1", "remove it and set grid.nodes = 200"),
            ("grid.nodes=100 initial.resample=true", "give x"),
        ] {
            let risks = read_with(&values, keys).unwrap().risks();
            assert!(risks.iter().any(|risk| risk.contains(advice)), "{sharpness} {keys}");
        }
    }
}

#[test]
fn data_at_rest_at_both_ends_keep_their_last_value_with_a_warning() {
    let keys = "grid.length=2.5125 grid.nodes=100 initial.resample=true verify=true";
    // The edge of the bump comes to within a few nodes of the end.
    for centre in (0..80).map(|k| 1.9 + f64::from(k) / 800.0) {
        let bump = |x: f64| (1.0 - 5.0 * (x - centre).powi(2)).max(0.0).powi(6);
        let scenario = read_with(&column(201, bump), keys).unwrap();
        assert!(error(&scenario, bump) < 1e-4 && doubts_the_end(&scenario), "{centre}");
    }
}

#[test]
fn every_refinement_reads_a_file_as_the_first_run_did() {
    let wave = |x: f64| 2.0 + (x * TAU / 2.5).sin();
    let sampled = |header: &str, count: u32| {
        let line = |j| format!("{:.6}\n", wave(2.5 * f64::from(j) / f64::from(count)));
        format!("{header}\n{}", (0..count).map(line).collect::<String>())
    };
    let folder = tempfile::tempdir().unwrap();
    // Only the number of values shows that `0` is a header. And 201 is one more than twice the nodes.
    for text in [sampled("0", 100), sampled("u", 201), sampled("u", 101)] {
        let first = read_in(&folder, text.as_bytes(), "grid.nodes=100 initial.resample=true");
        let second = first.unwrap().refined(200, &[]).unwrap();
        let errors =
            [&second, &second.refined(400, &[]).unwrap()].map(|scenario| error(scenario, wave));
        assert!(errors.iter().all(|&error| error < 1e-5), "{errors:?}");
    }
}

#[test]
fn the_length_of_a_lattice_counts_its_values() {
    let lattice = "equation.kind=lattice grid.nodes= grid.length";
    for (length, state) in
        [(5, &[0.0, 0.1, 0.2, 0.0, 0.0][..]), (6, &[0.0, 0.1, 0.2, 0.0, 0.0, 0.0])]
    {
        let scenario =
            read_with(b"u\n0\n0.1\n0.2\n0\n0\n0\n", &format!("{lattice}={length}")).unwrap();
        assert!(scenario.initial_state() == state && !doubts_the_end(&scenario), "{length}");
    }
}

#[test]
fn two_equal_values_that_flank_a_crest_are_both_kept() {
    let wave = |x: f64| ((x + 1.0 / 160.0) * TAU / 2.5).cos();
    for keys in ["grid.nodes= accuracy=0.1", "grid.nodes=77 initial.resample=true"] {
        let scenario = read_with(&column(200, wave), keys).unwrap();
        assert!(error(&scenario, wave) < 1e-6 && !doubts_the_end(&scenario), "{keys}");
    }
}

#[test]
fn resampling_is_asked_for_announced_and_accurate() {
    let wave = |x: f64| (x * TAU / 2.5).sin();
    let text: String = (0..=200)
        .map(|j| f64::from(j) / 80.0 - 1.25)
        .map(|x| format!("{x} {}\n", wave(x)))
        .collect();
    let scenario = read_with(text.as_bytes(), "initial.resample=true grid.nodes=77").unwrap();
    assert!(
        scenario
            .grid()
            .points()
            .zip(scenario.initial_state())
            .all(|(x, u)| (u - wave(x)).abs() < 1e-7)
    );
    assert!(scenario.warnings()[0].contains("201 points are resampled to 77 nodes"));
    assert!(
        read_with(text.as_bytes(), "initial.resample=true grid.length=9")
            .unwrap_err()
            .to_string()
            .contains("not one period")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]
    #[test]
    fn written_numbers_read_back_exactly(
        u in prop::array::uniform5(-1e6..1e6_f64),
        (separator, mark) in prop::sample::select(vec![(",", "."), (";", ","), (";", "."), ("\t", ","), ("   ", "."), (" ", ",")]),
        exponent in "[eEdD]",
        ending in "\n|\r\n|\r|\n\n",
        title in "(# note|Results|x u|)",
    ) {
        let number = |value: f64| format!("{value:e}").replace('e', &exponent).replace('.', mark);
        let rows: String = (0..5).map(|j| format!("{ending}{}{separator}{}", number(j as f64 / 2.0), number(u[j]))).collect();
        prop_assert_eq!(read(title + &rows).unwrap(), u);
    }

    #[test]
    fn a_jump_is_told_from_a_slope_wherever_the_points_lie(
        widths in prop::collection::vec(-7.0..0.0_f64, 200),
        phase in 0.0..TAU,
        jump in prop::sample::select(vec![0.0, 2.0]),
    ) {
        let widths: Vec<f64> = widths.into_iter().map(f64::exp).collect();
        let total: f64 = widths.iter().sum();
        let shares = (0..widths.len()).map(|j| widths[..j].iter().sum::<f64>() / total);
        let line = |s: f64| format!("{} {}\n", 2.5 * s, (TAU * s + phase).sin() + jump * s);
        let text: String = shares.map(line).collect();
        let risks = read_with(text.as_bytes(), "grid.nodes=50 initial.resample=true").unwrap().risks();
        prop_assert_eq!(risks.iter().any(|risk| risk.contains("but jump from")), jump > 0.0);
    }

    #[test]
    fn any_bytes_are_read_or_refused(text in "[-0-9.,; \t\n\"eDxu#é]{0,60}", at in 6..70_usize, byte in any::<u8>()) {
        let mut array = npy("<f8", "False", "(5,)", [0; 40]);
        array[at] = byte;
        for outcome in [read(&text), read(&array)] {
            prop_assert!(outcome.map_or_else(|error| error.is_bad_input(), |u| u.len() == 5));
        }
    }
}
