//! The outcome of a head-on collision, over the speeds of the two waves.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;

use crate::analysis::{Point, peak, share_broken};
use crate::tolerances::{COUNT, SENSITIVE};

const FASTER: [f64; 4] = [0.1, 0.3, 0.5, 0.6];
/// The slower speed over the faster.
const RATIOS: [f64; 6] = [0.2, 0.4, 0.5, 0.6, 0.8, 1.0];
/// A run lasts as long as free waves would need to cover this distance between them. They start
/// 16 apart on a ring of 120, so they have parted by then, and have not met again.
const TRAVEL: f64 = 50.0;

/// The name of each grid in a key and in a title, and its Δx if it captures shocks.
const GRIDS: [(&str, &str, Option<f64>); 3] = [
    ("captured 0.1", "captured, Δx = 0.1", Some(0.1)),
    ("captured 0.05", "captured, Δx = 0.05", Some(0.05)),
    ("paper", "the paper’s scheme", None),
];
const PAPER: &str = "grid.dx=0.05 time.dt=0.01 grid.capture_shocks=false equation.mu=1e-3";
/// In a step of a captured run, the faster wave travels this share of a cell.
const COURANT: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    /// The waves have changed places. Neither has lost a tenth of its height, or become a kink.
    Passing,
    /// `|u|` is over twice the height of a kink.
    Staircase,
    Breakdown,
    Undecided,
}

impl Outcome {
    fn of(run: &Trial) -> Self {
        let Some(end) = run.finished() else { return Self::Breakdown };
        let top = |frame: &Frame, sign: f64| {
            let heights = frame.u.iter().map(|u| sign * u).zip(0..);
            heights.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 0))
        };
        let survives =
            |sign| (0.9 * top(run.recording().first(), sign).0..PI).contains(&top(end, sign).0);
        if peak(end) > TAU {
            Self::Staircase
        } else if top(end, 1.0).1 < top(end, -1.0).1 && survives(1.0) && survives(-1.0) {
            Self::Passing
        } else {
            Self::Undecided
        }
    }
}

struct Case {
    grid: &'static str,
    faster: f64,
    ratio: f64,
    run: Trial,
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut cases = Vec::new();
    for (grid, _, captured) in GRIDS {
        for (faster, ratio) in FASTER.into_iter().flat_map(|c| RATIOS.map(|ratio| (c, ratio))) {
            let slower = (faster * ratio * 1e3).round() / 1e3;
            let waves = format!(
                "wave.1.speed={slower} wave.1.center=52 wave.2.speed={faster} wave.2.center=68"
            );
            let end = (TRAVEL / (faster + slower)).round();
            let keys = captured.map_or(PAPER.into(), |dx| {
                format!("grid.dx={dx} time.dt={:.3}", COURANT * dx / faster)
            });
            let setup = format!("{keys} {waves} grid.length=120 time.end={end} output.every=");
            let name = format!("{}_speeds-{slower}-and-{faster}", grid.replace(' ', "-"));
            cases.push(Case { grid, faster, ratio, run: lab.run_named(&name, "head-on", &setup)? });
        }
    }
    Ok(Box::new(move |out| {
        let on = |grid: &'static str| cases.iter().filter(move |case| case.grid == grid);
        let printed = || on("paper").map(|case| &case.run);
        out.using(printed()).measure(
            "head-on-collisions-blow-up",
            share_broken(printed()),
            Tolerance::Absolute(0.01),
        );
        for Case { grid, faster, ratio, run } in &cases {
            let at = |quantity: &str| {
                key(quantity).at("grid", grid).at("ratio", ratio).at("faster", faster)
            };
            let is = |outcome| f64::from(Outcome::of(run) == outcome);
            out.using([run]).measure(at("passes"), is(Outcome::Passing), COUNT);
            out.measure(at("staircase"), is(Outcome::Staircase), COUNT);
            out.measure(at("breaks down"), is(Outcome::Breakdown), COUNT);
            if Outcome::of(run) == Outcome::Passing {
                out.measure(
                    at("gain in height"),
                    peak(run.last()) / peak(run.recording().first()),
                    SENSITIVE,
                );
            }
        }

        let survives = |case: &&Case| {
            let same = on("paper").find(|own| (own.faster, own.ratio) == (case.faster, case.ratio));
            same.is_some_and(|own| own.run.finished().is_some())
        };
        let staircases = cases.iter().filter(|case| Outcome::of(&case.run) == Outcome::Staircase);
        out.using(cases.iter().map(|case| &case.run)).measure(
            "pairs with a staircase that the paper's scheme survives",
            staircases.filter(survives).count() as f64,
            COUNT,
        );

        let panels = GRIDS.map(|(grid, title, _)| {
            let with = |outcome| -> Vec<Point> {
                let found = on(grid).filter(|case| Outcome::of(&case.run) == outcome);
                found.map(|case| (case.faster, case.ratio)).collect()
            };
            let panel = Panel::new("faster speed", "slower over faster").title(title);
            let marks = [
                Series::dots(with(Outcome::Passing)).label("the waves pass").color(0),
                Series::rings(with(Outcome::Staircase)).label("a staircase grows").color(1),
                Series::crosses(with(Outcome::Breakdown)).label("the run breaks down").color(6),
                Series::rings(with(Outcome::Undecided)).label("undecided").color(7),
            ];
            let used = |marks: &Series| marks.name() != "undecided" || !marks.points().is_empty();
            marks
                .into_iter()
                .filter(used)
                .fold(panel.x_range(0.0, 0.7).y_range(0.1, 1.1), Panel::series)
        });
        out.draw(Figure::grid(3, 220, panels), 1e-9, &[]);
        Ok(())
    }))
}
