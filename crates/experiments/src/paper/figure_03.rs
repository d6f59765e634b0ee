//! Figure 3: the pulses and the peak in the error of a kovaton.

use anyhow::{Context, Result};
use kovaton_audit::{Analysis, Lab, Measurements, Tolerance, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;

use super::{CAP, CAPTURE};
use crate::analysis::{Point, fit_line, greatest, least};
use crate::tolerances::{BREAKDOWN_TIME, CLOSED_FORM, FAINT, SENSITIVE};

const TIMES: [f64; 4] = [13.0, 47.0, 71.0, 103.0];
/// By this time every feature has its final shape.
const LATE: f64 = 150.0;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let printed = lab.run("figure-03", "")?;
    let variant = lab.run("figure-03", &format!("equation.c0=2/pi {CAP}"))?;
    let uncapped = lab.run("figure-03", "equation.c0=2/pi")?;
    let viscous = lab.run("figure-03", &format!("equation.mu=1e-6 wave.center=150 {CAP}"))?;
    let captured = lab.controls("figure-03", &[CAPTURE], String::from)?;
    let frames = [(0.0, 0.05), (0.1, 0.05), (0.2, 0.05), (0.0, 0.025), (0.0, 0.0125)];
    let moving = lab.controls("compacton", &frames, |(c0, dx)| {
        format!("equation.c0={c0} grid.dx={dx} time.dt={} output.every=", dx / 5.0)
    })?;
    Ok(Box::new(move |out| {
        for ((c0, dx), run) in &moving {
            let reached =
                key("time of 20 that a moving compacton reaches").at("c0", c0).at("dx", dx);
            out.using([run]).measure(reached, run.last().time, BREAKDOWN_TIME);
        }
        // The claim is that this very set-up runs, so no variant can stand in for it.
        out.using([&printed]).measure("kovaton-runs", printed.last().time, BREAKDOWN_TIME);
        features(out, &printed, false);
        features(out, &variant, true);
        for (_, run) in &captured {
            out.using([run]).measure(
                "error at t = 150 as printed but with capturing",
                run.error(),
                SENSITIVE,
            );
        }
        for (setup, run) in [
            ("held still; capped", &variant),
            ("held still; exact", &uncapped),
            ("moving with a viscosity of 1e-6; capped", &viscous),
        ] {
            let parts = Parts::at(run, LATE);
            out.using([run]);
            for (k, part) in ["plateau", "rear kink", "wake"].into_iter().enumerate() {
                out.measure(
                    key(format!("area on the {part}")).at("kovaton", setup),
                    parts.as_ref().map(|parts| parts.areas()[k]),
                    Tolerance::Absolute(1e-7),
                );
            }
        }

        let crossed = variant.scenario().waves()[0].wave.plateau()
            / variant.scenario().waves()[0].wave.speed();
        out.using([]).measure(
            "time to cross the plateau at the kovaton's speed",
            crossed,
            CLOSED_FORM,
        );

        out.draw(picture(&printed, &variant, &uncapped)?, 2e-3, &[6]);
        Ok(())
    }))
}

fn picture(printed: &Trial, capped: &Trial, uncapped: &Trial) -> Result<Figure> {
    let errors = |run: &Trial, frame: &Frame| -> Result<Vec<Point>> {
        Ok(run.window(&error(run, frame).context("no exact wave")?, 60.0, 230.0))
    };
    let panel = |run: &Trial, time: f64, title: &str| {
        let (left, right) = edges(run, time);
        Panel::new("x", "error").title(format!("{title}t = {time}")).rule(left).rule(right)
    };
    let both = |panel: Panel, capped: Vec<Point>, exact: Vec<Point>| {
        panel
            .series(Series::line(exact).label("exact kovaton").color(1))
            .series(Series::line(capped).label("capped at π − 1.22×10⁻⁵").color(0))
    };
    let mut panels = Vec::new();
    for time in TIMES {
        let [with_cap, exact] = [capped, uncapped].map(|run| errors(run, run.at(time)?));
        panels.push(both(panel(capped, time, "").y_range(-2.6e-4, 4e-5), with_cap?, exact?));
    }
    let time = TIMES[3];
    let [with_cap, exact] = [capped, uncapped].map(|run| errors(run, run.at(time)?));
    let (rear, wave) = (edges(capped, time).1, &capped.scenario().waves()[0].wave);
    let rear_kink = rear - 0.5 * (wave.width() - wave.plateau())..rear;
    let beside = |(x, error): Point| (x, if rear_kink.contains(&x) { f64::NAN } else { error });
    let pulses = with_cap?.into_iter().map(beside).collect();
    panels.push(both(panel(capped, time, "without the peak, "), pulses, exact?));
    let last = printed.last();
    let breakdown = Series::line(errors(printed, last)?).color(6);
    panels.push(panel(printed, last.time, "as printed, ").series(breakdown));
    Ok(Figure::grid(3, 210, panels))
}

fn features(out: &mut Measurements, run: &Trial, variant: bool) {
    let plateau = run.scenario().waves()[0].wave.plateau();
    let mut measure = |name: &str, value: Option<f64>, tolerance: Tolerance| {
        out.using([run]).measure(key(name).on_variant(variant), value, tolerance);
    };
    let fronts: Option<Vec<Point>> =
        TIMES[..3].iter().map(|&time| Some((time, Parts::at(run, time)?.covered(0)))).collect();
    measure("plateau-pulse-speed", fronts.as_deref().map(|fronts| fit_line(fronts).0), FAINT);
    measure(
        "plateau-pulse-complete",
        Parts::at(run, TIMES[2]).map(|parts| parts.covered(0) / plateau),
        FAINT,
    );
    let (earlier, late) = (Parts::at(run, TIMES[3]), Parts::at(run, LATE));
    measure("peak-depth", late.as_ref().map(Parts::peak), FAINT);
    measure(
        "peak-settles",
        earlier.zip(late.as_ref()).map(|(earlier, late)| late.peak() / earlier.peak()),
        FAINT,
    );
    measure("wake-pulse-width", late.as_ref().map(|parts| parts.covered(2)), FAINT);
    measure(
        "pulse-areas",
        late.map(|parts| parts.areas()).map(|[top, peak, wake]| -peak / (top + wake)),
        FAINT,
    );
}

/// The ends of the kovaton at `time`.
fn edges(run: &Trial, time: f64) -> (f64, f64) {
    let placed = &run.scenario().waves()[0];
    let center =
        placed.center + (placed.wave.velocity() + run.scenario().problem().equation().c0()) * time;
    (center - 0.5 * placed.wave.width(), center + 0.5 * placed.wave.width())
}

/// The difference from the travelling initial data, cap included.
fn error(run: &Trial, frame: &Frame) -> Option<Vec<f64>> {
    let top = greatest(run.recording().first().u.iter().copied());
    Some(
        frame
            .u
            .iter()
            .zip(run.scenario().exact(frame.time)?)
            .map(|(u, exact)| u - exact.min(top))
            .collect(),
    )
}

/// The error on the plateau, on the rear kink, and behind the kovaton.
struct Parts {
    errors: [Vec<f64>; 3],
    dx: f64,
    /// The share of its height at which a pulse is taken to end.
    level: f64,
}

impl Parts {
    fn at(run: &Trial, time: f64) -> Option<Self> {
        let (error, (left, right), wave) =
            (error(run, run.reached(time)?)?, edges(run, time), &run.scenario().waves()[0].wave);
        let kink = 0.5 * (wave.width() - wave.plateau());
        let ranges =
            [(left + kink, right - kink), (right - kink, right), (right, run.grid().length())];
        Some(Self {
            errors: ranges.map(|(from, to)| {
                run.window(&error, from, to).iter().map(|point| point.1).collect()
            }),
            dx: run.grid().dx(),
            level: run.threshold(0.5),
        })
    }

    fn areas(&self) -> [f64; 3] {
        self.errors.each_ref().map(|errors| self.dx * errors.iter().sum::<f64>())
    }

    fn peak(&self) -> f64 {
        least(self.errors[1].iter().copied())
    }

    /// The length over which a part is above that level.
    fn covered(&self, part: usize) -> f64 {
        let half = self.level * greatest(self.errors[part].iter().copied());
        self.dx * self.errors[part].iter().filter(|&&error| error > half).count() as f64
    }
}
