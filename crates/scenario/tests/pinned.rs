//! Fingerprints that the release of checkpoint format 4 gave. They name the cases of a sweep and guard
//! checkpoints, so they must never change, and the tables are never regenerated.

use std::f64::consts::TAU;
use std::path::Path;

use kovaton_scenario::Draft;

/// The rows of a table in `tests/fixtures/format-4`, each split at its tabs.
fn rows<const COLUMNS: usize>(name: &str) -> Vec<[String; COLUMNS]> {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/format-4");
    let text = std::fs::read_to_string(fixtures.join(name)).unwrap();
    let cells = |line: &str| Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
    text.lines().skip(1).map(cells).collect()
}

/// The start of the fingerprint of a `pde`, and its translation.
fn translation(pde: &str) -> [String; 2] {
    let fixed = "parameters = { a = 0.3, nu = 0.05, p = 3, U = 2 }
        grid = { length = '2*pi', nodes = 32 }
        time = { end = 0.05, dt = 0.005 }
        initial.formula = '1.2+0.1*sin(x)'";
    let mut draft = Draft::parse(fixed, "the test", Path::new("")).unwrap();
    draft.set(&format!("equation.pde={pde}")).unwrap();
    let scenario = draft.check().unwrap();
    [scenario.fingerprint()[..16].into(), scenario.statement().into()]
}

/// A data file with `count` rows, from x = 0 in steps of `1 / cells`.
fn data_file(shape: &str, count: u32, cells: u32, has_x: bool) -> String {
    let row = |j: u32| {
        let x = f64::from(j) / f64::from(cells);
        let u = match shape {
            "sine" => libm::sin(TAU * x + 1.0),
            "bump" => libm::exp(-200.0 * (x - 0.5) * (x - 0.5)),
            _ => libm::tanh(30.0 * (x - 0.5)),
        };
        if has_x { format!("{x:.9},{u:.9}\n") } else { format!("{u:.9}\n") }
    };
    (0..count).map(row).collect()
}

/// The start of the fingerprint of a scenario with this data file, which covers the placed values.
fn placement(file: &str, overrides: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("u.csv"), file).unwrap();
    let fixed = "equation.pde = 'u_t = u_xx'
        grid.length = 1
        time = { end = 1, dt = 0.1 }
        initial.file = 'u.csv'";
    let draft = Draft::parse(fixed, "the test", folder.path()).unwrap();
    let scenario = draft.with(&Vec::from_iter(overrides.split(' '))).unwrap().check().ok()?;
    Some(scenario.fingerprint()[..16].into())
}

#[test]
fn equations_keep_their_translations() {
    let rows = rows::<3>("translations.tsv");
    assert!(rows.len() > 300);
    for [pde, fingerprint, statement] in rows {
        assert_eq!(translation(&pde), [fingerprint, statement], "{pde}");
    }
}

#[test]
fn the_values_of_data_files_keep_their_places() {
    let rows = rows::<6>("placements.tsv");
    assert!(rows.len() > 100);
    for row in &rows {
        let [shape, count, cells, columns, overrides, fingerprint] = row;
        let file =
            data_file(shape, count.parse().unwrap(), cells.parse().unwrap(), columns == "x,u");
        assert_eq!(placement(&file, overrides).as_ref(), Some(fingerprint), "{row:?}");
    }
}
