//! Head-on collisions of other waves, and in another equation.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, key};
use kovaton_plot::{Figure, Panel, Series};

use super::head_on::LONG;
use crate::analysis::{greatest, peak};
use crate::shocks::{growth_rate, space_time};
use crate::tolerances::{BREAKDOWN_TIME, FAINT};

const APART: &str = "wave.1.center=85 wave.2.center=115";
const KOVATONS: &str = "wave.1.kind=antikovaton wave.1.speed= wave.1.plateau=10 wave.1.center=80 \
                        wave.2.kind=kovaton wave.2.speed= wave.2.plateau=10 wave.2.center=120";
const K22: &str = "equation.kind=kmn equation.m=2 equation.n=2 wave.1.kind=compacton wave.1.speed=1 \
                   wave.1.center=40 wave.2.kind=anticompacton wave.2.speed=1 wave.2.center=60 \
                   time.end=30 time.dt=0.002 output.every=0.1";

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut pairs = Vec::new();
    for (name, waves) in [
        ("speeds 0.3 and 0.5", format!("{APART} wave.1.speed=0.3")),
        ("speeds 0.1 and 0.5", format!("{APART} wave.1.speed=0.1")),
        ("kovatons", KOVATONS.into()),
    ] {
        pairs.push((
            name,
            lab.run_named(&name.replace(' ', "-"), "head-on", &format!("{LONG} {waves}"))?,
        ));
    }
    let mut k22 = Vec::new();
    for dx in [0.1, 0.05, 0.025] {
        k22.push((
            dx,
            lab.run_named(&format!("k22_dx-{dx}"), "head-on", &format!("{K22} grid.dx={dx}"))?,
        ));
    }
    Ok(Box::new(move |out| {
        let mut panels = Vec::new();
        for (name, run) in &pairs {
            let (end, at) = (run.at(120.0)?, |quantity: &str| key(quantity).at("waves", name));
            out.using([run]).measure(at("largest |u| at t = 120"), peak(end), FAINT);
            out.measure(
                at("its growth per unit time from t = 90"),
                growth_rate(run, 90.0, 120.0),
                Tolerance::Absolute(2e-3),
            );
            for (side, from, to) in [("left", 0.0, 80.0), ("right", 120.0, 200.0)] {
                let outside =
                    greatest(run.window(&end.u, from, to).iter().map(|point| point.1.abs()));
                out.measure(
                    at(&format!("height of what leaves to the {side}")),
                    outside,
                    Tolerance::Absolute(5e-3),
                );
            }
            panels.push(
                space_time(run, 2.0 * std::f64::consts::PI)
                    .title(format!("{name}; cut off at ±2π")),
            );
            panels.push(run.snapshot(end, 0.0, 200.0).title(format!("{name}, t = 120")));
        }
        let mut growth =
            Panel::new("t", "largest |u|").title("K(2,2), until it is stopped").log(false, true);
        for (dx, run) in &k22 {
            out.using([run]).measure(
                key("time at which K(2,2) is stopped").at("dx", dx),
                run.last().time,
                BREAKDOWN_TIME,
            );
            let grown = peak(run.last()) / peak(run.recording().first());
            out.measure(
                key("its height then over that at the start").at("dx", dx),
                grown,
                Tolerance::Relative(0.3),
            );
            let heights = run.frames().iter().map(|frame| (frame.time, peak(frame)));
            growth = growth.series(Series::line(heights).label(format!("Δx = {dx}")));
        }
        let finest = &k22[2].1;
        panels.extend([
            growth,
            finest
                .snapshot(finest.last(), 30.0, 70.0)
                .title(format!("K(2,2), t = {}", finest.last().time)),
        ]);
        out.draw(Figure::grid(2, 260, panels), 1e-2, &[7, 8]);
        Ok(())
    }))
}
