//! Figure 2: the radiation of a compacton is self-similar.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;

use super::table_1::held;
use crate::analysis::{greatest, runs_of};
use crate::radiation::{Side, mismatch};
use crate::tolerances::FAINT;

/// The picture shows the envelopes in finer bins than those by which they are judged.
const DRAWN_BINS: f64 = 55.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("figure-02", "")?;
    let steps = lab.runs("figure-02", &[(0.1, 0.02), (0.05, 0.1)], |(dx, dt)| {
        format!("grid.dx={dx} time.dt={dt}")
    })?;
    let fastest = format!("{} grid.length=2200 wave.center=1800 time.dt=0.05", held("2/pi"));
    let pair = [
        lab.run_named("fastest-compacton", "figure-02", &fastest)?,
        lab.run_named(
            "kovaton",
            "figure-02",
            &format!("{fastest} wave.kind=kovaton wave.plateau=10"),
        )?,
    ];
    let moved = lab.run_named(
        "fastest-compacton-moved",
        "figure-02",
        &format!("{fastest} wave.center=1800.0125"),
    )?;
    let small = format!("{} grid.length=700 wave.center=570 time.dt=0.05", held("0.2"));
    let small = lab.run_named("small-compacton", "figure-02", &small)?;
    Ok(Box::new(move |out| {
        let (early, late) = (run.at(250.0)?, run.at(500.0)?);
        out.using([&run]);
        for side in Side::BOTH {
            let later = side.stretched_envelope(&run, late);
            out.measure(
                key(format!("{}-self-similar", side.name())),
                mismatch(&side.stretched_envelope(&run, early), &later),
                FAINT,
            );
            let unstretched = side.envelope(&run, early, side.reach(&run, late.time));
            out.measure(
                key("mismatch without stretching").at("packet", side.name()),
                mismatch(&unstretched, &later),
                FAINT,
            );
        }
        let worst = runs_of(&steps).map(dissimilarity).collect::<Result<Vec<_>>>()?;
        out.using(runs_of(&steps)).measure("self-similar-for-any-steps", greatest(worst), FAINT);
        out.using([&pair[1]]).measure("kovaton-self-similar", dissimilarity(&pair[1])?, FAINT);
        let amplitudes = dissimilarity(&small)?.max(dissimilarity(&pair[0])?);
        out.using([&small, &pair[0]]).measure(
            "self-similar-at-other-amplitudes",
            amplitudes,
            FAINT,
        );
        let from_compacton = |other: &Trial| {
            greatest(Side::BOTH.map(|side| {
                let [a, b] = [&pair[0], other].map(|run| side.stretched_envelope(run, run.last()));
                mismatch(&a, &b)
            }))
        };
        let (kovaton, itself) = (from_compacton(&pair[1]), from_compacton(&moved));
        out.using(&pair).measure("kovaton-radiation-shape", kovaton, FAINT);
        out.using([&pair[0], &moved]).measure(
            "change of the envelope with a quarter cell",
            itself,
            FAINT,
        );

        let packets = Side::BOTH.map(|side| packet(&run, side, late));
        let envelopes = Side::BOTH.map(|side| envelopes(&run, side, [early, late]));
        out.draw(Figure::grid(2, 180, [packets, envelopes].concat()), 2e-3, &[]);
        Ok(())
    }))
}

fn packet(run: &Trial, side: Side, frame: &Frame) -> Panel {
    let title = format!("{} radiation, t = {}", side.name(), frame.time);
    let panel = Panel::new("distance from the compacton", "u").title(title);
    let reach = side.reach(run, frame.time);
    let points = side.packet(run, frame).into_iter().filter(|point| point.0 < reach);
    panel.x_range(0.0, reach).series(Series::line(points))
}

/// The envelopes at two times against distance over time, on top of each other.
fn envelopes(run: &Trial, side: Side, frames: [&Frame; 2]) -> Panel {
    let [early, late] = frames.map(|frame| {
        let reach = side.reach(run, frame.time);
        let speeds = (0..).map(|bin| (f64::from(bin) + 0.5) / DRAWN_BINS * reach / frame.time);
        let envelope = side.binned(run, frame, reach, DRAWN_BINS);
        Series::line(speeds.zip(envelope)).label(format!("t = {}", frame.time))
    });
    let panel =
        Panel::new("distance over time", "envelope").title(format!("{}, rescaled", side.name()));
    panel.x_range(0.0, side.reach(run, 1.0)).series(early.color(1)).series(late.color(0).dashed())
}

/// The mismatch between t = 250 and t = 500, for the worse of the two packets.
fn dissimilarity(run: &Trial) -> Result<f64> {
    let (early, late) = (run.at(250.0)?, run.at(500.0)?);
    Ok(greatest(Side::BOTH.map(|side| {
        mismatch(&side.stretched_envelope(run, early), &side.stretched_envelope(run, late))
    })))
}
