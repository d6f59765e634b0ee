//! What it costs to ask for an accuracy.

use anyhow::{Context, Result, ensure};
use kovaton_scenario::Compute;

use super::accuracy::{Curve, SOLITON, best, seconds_at, timed};
use super::kernel::{median, preset};
use super::table::{Target, row};

/// Built-in scenarios, each without its grid, and two accuracies for it.
const REQUESTS: [(&str, [f64; 2]); 10] = [
    ("collision", [1e-2, 1e-3]),
    ("compacton", [1e-4, 1e-6]),
    ("kovaton", [1e-3, 1e-5]),
    ("k22", [1e-2, 1e-3]),
    ("damped", [1e-3, 1e-5]),
    ("kdv", [1e-4, 1e-7]),
    ("bbm", [1e-4, 1e-7]),
    ("kdv-burgers", [1e-4, 1e-7]),
    ("burgers", [1e-4, 1e-7]),
    ("zabusky-kruskal", [1e-2, 1e-4]),
];
const FREE_GRID: &str = "grid.dx= grid.nodes=";
const SOLITON_ACCURACY: f64 = 1e-6;
const SOLITON_RANGE: f64 = 2.0;

/// `peer` holds the errors and the seconds of rkstiff on the soliton.
pub(super) fn compare(peer: Curve) -> Result<()> {
    println!("\nWhole ladders of the five-point scheme, on one core.");
    let mut ratios = Vec::new();
    for (name, accuracy) in
        REQUESTS.iter().flat_map(|(name, both)| both.map(|accuracy| (name, accuracy)))
    {
        let request = preset(name, &format!("{FREE_GRID} grid.scheme=pade accuracy={accuracy}"))?;
        let recording = request.record(Compute::default(), |_| ())?;
        ensure!(recording.warnings().is_empty(), "{name}: {:?}", recording.warnings());
        let (all, last) = (timed(&request)?.1, timed(recording.scenario())?.1);
        row(
            &format!("{name}, to {accuracy:e}"),
            format!("{all:.3} s"),
            all / last,
            "its last run",
            Target::None,
        );
        ratios.push(all / last);
    }
    row("the median", String::new(), median(ratios), "its last run", Target::AtMost(2.0));

    let request =
        preset("kdv", &format!("{SOLITON} {FREE_GRID} output.every= accuracy={SOLITON_ACCURACY}"))?;
    let (last, seconds) = timed(&request)?;
    let allowed = SOLITON_ACCURACY * SOLITON_RANGE;
    ensure!(request.error(&last).is_some_and(|error| error <= allowed), "the soliton is off");
    let theirs = seconds_at(&best(peer), allowed).context("rkstiff's runs do not reach so far")?;
    row(
        "KdV soliton, to 1e-6",
        format!("{seconds:.3} s"),
        theirs / seconds,
        "the speed of rkstiff's best run",
        Target::AtLeast(3.0),
    );
    Ok(())
}
