//! Figure 9: a compacton and an anticompacton collide, and the run breaks down.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Trial, key};
use kovaton_plot::{Figure, Panel};
use kovaton_scenario::Frame;

use crate::analysis::{Point, extent, height};
use crate::shocks::curvature;
use crate::tolerances::{BREAKDOWN_TIME, SENSITIVE};

/// The place where the waves meet.
pub(super) fn middle(run: &Trial) -> f64 {
    run.scenario().waves().iter().map(|placed| 0.5 * placed.center).sum()
}

/// The run as printed, and one with a shorter step, which lasts a little longer.
pub(super) fn runs(lab: &mut Lab) -> Result<[Trial; 2]> {
    Ok([lab.run("figure-09", "")?, lab.run("figure-09", "time.dt=0.002")?])
}

/// The panels of Figures 9 and 10. Neither run reaches the paper's last time, 22.1, so the last
/// two show the last good states instead.
pub(super) fn panels(
    [printed, shorter]: &[Trial; 2],
    draw: impl Fn(&Trial, &Frame) -> Panel,
) -> Result<Vec<Panel>> {
    let mut panels = [16.0, 18.0, 20.0, 21.8]
        .into_iter()
        .map(|time| Ok(draw(printed, printed.at(time)?)))
        .collect::<Result<Vec<_>>>()?;
    panels.push(
        draw(printed, printed.last()).title(format!("last step, t = {}", printed.last().time)),
    );
    panels.push(
        draw(shorter, shorter.last()).title(format!("Δt = 0.002, t = {}", shorter.last().time)),
    );
    Ok(panels)
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let runs = runs(lab)?;
    let distances = lab.runs("figure-09", &[28.0, 32.0], |distance| {
        format!("wave.2.center={}", 35.0 + distance)
    })?;
    Ok(Box::new(move |out| {
        let [run, shorter] = &runs;
        out.using([run]).measure("blow-up-time", run.last().time, BREAKDOWN_TIME);
        for (distance, run) in &distances {
            out.using([run]).measure(
                key("time of breakdown").at("starting distance", distance),
                run.last().time,
                BREAKDOWN_TIME,
            );
        }
        out.using([run]);
        let late = run.at(21.8)?;
        let (bends, (left, right)) =
            (curvature(run, late), extent(&run.window(&late.u, 0.0, 100.0), run.threshold(0.01)));
        let reach = 0.5 * (right - left);
        let sharpest = extent(&bends, 0.999 * height(&bends)).0;
        out.measure("oscillation-at-edges", (sharpest - middle(run)).abs() / reach, SENSITIVE);
        let central: Vec<Point> = bends
            .iter()
            .copied()
            .filter(|point| (point.0 - middle(run)).abs() < 0.5 * reach)
            .collect();
        out.measure("centre-smooth", height(&central) / height(&bends), SENSITIVE);
        out.measure(
            "oscillation-grows",
            height(&bends) / height(&curvature(run, run.at(20.0)?)),
            SENSITIVE,
        );
        out.using([shorter]).measure(
            key("time of breakdown").at("dt", 0.002),
            shorter.last().time,
            BREAKDOWN_TIME,
        );

        let mut panels =
            panels(&runs, |run, frame| run.snapshot(frame, 34.0, 66.0).y_range(-2.0, 2.0))?;
        panels.extend([run.at(20.0)?, late].map(|frame| {
            let edge = run.snapshot(frame, 37.0, 44.0).y_range(-0.25, 0.25);
            edge.title(format!("left edge, t = {}", frame.time))
        }));
        out.draw(Figure::grid(4, 170, panels), 1e-4, &[5, 6]);
        Ok(())
    }))
}
