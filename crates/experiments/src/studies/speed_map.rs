//! Which head-on collisions break down with the paper's scheme, over the speeds of the two waves.

use std::f64::consts::PI;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;

use super::critical_ratio::{BRACKET, CHECKED, SPACINGS, Search};
use crate::analysis::{Point, changed_places, greatest, runs_of, share_broken};
use crate::tolerances::COUNT;

const FASTER: [f64; 4] = [0.1, 0.3, 0.5, 0.6];
/// The slower speed over the faster.
const RATIOS: [f64; 6] = [0.2, 0.4, 0.5, 0.6, 0.8, 1.0];
/// A run lasts as long as free waves would need to cover this distance between them. They start
/// 16 apart on a ring of 120, so they have parted by then, and have not met again.
const TRAVEL: f64 = 50.0;
const PAPER: &str = "grid.dx=0.05 time.dt=0.01 grid.capture_shocks=false equation.mu=1e-3";

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut cases = Vec::new();
    for (faster, ratio) in FASTER.into_iter().flat_map(|c| RATIOS.map(|ratio| (c, ratio))) {
        let slower = (faster * ratio * 1e3).round() / 1e3;
        let waves = format!(
            "wave.1.speed={slower} wave.1.center=52 wave.2.speed={faster} wave.2.center=68"
        );
        let end = (TRAVEL / (faster + slower)).round();
        let setup = format!("{PAPER} {waves} grid.length=120 time.end={end} output.every=");
        let name = format!("paper_speeds-{slower}-and-{faster}");
        cases.push(((faster, ratio), lab.run_named(&name, "head-on", &setup)?));
    }
    let probe = lab.probe();
    Ok(Box::new(move |out| {
        out.using(runs_of(&cases)).measure(
            "head-on-collisions-blow-up",
            share_broken(runs_of(&cases)),
            Tolerance::Absolute(0.01),
        );
        for ((faster, ratio), run) in &cases {
            let at = |quantity: &str| {
                key(quantity).at("grid", "paper").at("ratio", ratio).at("faster", faster)
            };
            out.using([run]).measure(at("passes"), f64::from(passes(run)), COUNT);
            out.measure(at("breaks down"), f64::from(breaks_down(run)), COUNT);
        }
        // One point of the stored curve is sought again, to notice if the solver has left it behind.
        let again = Search::Captured.run(probe, CHECKED, &SPACINGS[..1])?[0];
        out.using([]).measure(
            key("critical ratio afresh").at("speed", CHECKED).at("dx", SPACINGS[0]),
            again,
            BRACKET,
        );

        let with = |outcome: fn(&Trial) -> bool| -> Vec<Point> {
            cases.iter().filter(|case| outcome(&case.1)).map(|case| case.0).collect()
        };
        let panel = Panel::new("faster speed", "slower over faster")
            .x_range(0.0, 0.7)
            .y_range(0.1, 1.1)
            .series(Series::dots(with(passes)).label("the waves pass").color(0))
            .series(Series::crosses(with(breaks_down)).label("the run breaks down").color(1));
        out.draw(Figure::grid(1, 190, [panel]), 1e-9, &[]);
        Ok(())
    }))
}

fn breaks_down(run: &Trial) -> bool {
    run.finished().is_none()
}

/// Whether the waves have changed places, and neither has lost a tenth of its height or become a kink.
fn passes(run: &Trial) -> bool {
    let top = |frame: &Frame, sign: f64| greatest(frame.u.iter().map(|u| sign * u));
    run.finished().is_some_and(|end| {
        let survives =
            |sign| (0.9 * top(run.recording().first(), sign)..PI).contains(&top(end, sign));
        changed_places(end) > 0.0 && survives(1.0) && survives(-1.0)
    })
}
