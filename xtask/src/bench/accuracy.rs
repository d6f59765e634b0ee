//! Seconds to a given error: `auto` against the midpoint rule, and against a spectral peer.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Compute, Frame, Scenario};

use super::kernel::preset;
use super::table::{Target, row};

const ERRORS: [f64; 2] = [1e-6, 1e-8];
pub(super) const SOLITON: &str = "grid.start=-20 grid.length=40 time.end=5 time.dt= time.method=auto initial.formula= \
    exact.formula=2*sech(mod(x+30-4*t,40)-20)^2";

/// A problem whose error in time is measured, against a far more accurate run on the same grid.
struct Race {
    name: &'static str,
    preset: &'static str,
    overrides: &'static str,
    /// The longest midpoint step, and how many there are, each a third of the last.
    steps: (f64, i32),
    targets: [Option<f64>; 2],
}

const RACES: [Race; 4] = [
    Race {
        name: "collision",
        preset: "collision",
        overrides: "",
        steps: (0.045, 4),
        targets: [Some(2.5), Some(8.0)],
    },
    Race {
        name: "kovaton collision",
        preset: "collision",
        overrides: "wave.2.kind=kovaton wave.2.plateau=10 wave.2.center=125",
        steps: (0.045, 4),
        targets: [None; 2],
    },
    Race {
        name: "K(3,3)",
        preset: "collision",
        overrides: "equation.kind=kmn equation.m=3 equation.n=3 equation.c0=-0.5 wave.2.speed=1 wave.2.center=80 time.end=60 grid.length=120 wave.1.center=95",
        steps: (0.03, 5),
        targets: [None; 2],
    },
    Race {
        name: "soliton train",
        preset: "kdv",
        overrides: "grid.dx=0.05 time.end=0.5 initial.formula=6*sech((x-30)/2)^2",
        steps: (3e-4, 5),
        targets: [None; 2],
    },
];

/// Errors and their seconds.
pub(super) type Curve = Vec<(f64, f64)>;

/// `peer` holds the errors and the seconds of rkstiff on the soliton.
pub(super) fn compare(peer: Curve) -> Result<()> {
    println!("\nSeconds to a given error with auto, on one core.");
    let mut panels = Vec::new();
    for Race { name, preset: source, overrides, steps: (longest, count), targets } in RACES {
        let scenario = |more: String| preset(source, &format!("{overrides} output.every= {more}"));
        let auto = |tolerance: f64| {
            scenario(format!("time.method=auto time.dt= time.tolerance={tolerance:e}"))
        };
        let reference = timed(&auto(1e-10)?)?.0;
        let point = |scenario: Result<Scenario>| {
            timed(&scenario?).map(|(last, seconds)| (last.distance(&reference.u), seconds))
        };
        let ours = (6..18)
            .map(|k| point(auto(10_f64.powf(-0.5 * f64::from(k)))))
            .collect::<Result<Curve>>()?;
        let midpoint = (0..count).map(|k| {
            point(scenario(format!("time.method=midpoint time.dt={}", longest / 3_f64.powi(k))))
        });
        panels.push(judge(name, ours, ("midpoint", midpoint.collect::<Result<_>>()?), targets));
    }
    let soliton = (0..9).map(|k| {
        // The error in space falls as the fourth power of the nodes, and the tolerance with it.
        let (nodes, tolerance) = ((500.0 * 1.4_f64.powi(k)).round(), 1e-4 / 1.4_f64.powi(4 * k));
        let scenario = preset(
            "kdv",
            &format!("{SOLITON} output.every= grid.nodes={nodes} time.tolerance={tolerance:e}"),
        )?;
        let (last, seconds) = timed(&scenario)?;
        Ok((scenario.error(&last).context("the soliton is exact")?, seconds))
    });
    panels.push(judge(
        "KdV soliton",
        soliton.collect::<Result<_>>()?,
        ("rkstiff", peer),
        [Some(4.0), Some(2.0)],
    ));
    let (figure, folder) = (Figure::grid(2, 260, panels), xtask::root().join("target/bench"));
    std::fs::write(folder.join("work-precision.png"), figure.png()?)?;
    println!("The curves are in target/bench/work-precision.png.\n");
    Ok(())
}

/// The last frame of a whole run, and its least time. A long run is not repeated.
pub(super) fn timed(scenario: &Scenario) -> Result<(Frame, f64)> {
    let (mut least, mut tries) = (f64::MAX, 0);
    loop {
        let started = Instant::now();
        let recording = scenario.record(Compute::default(), |_| ())?;
        (least, tries) = (least.min(started.elapsed().as_secs_f64()), tries + 1);
        ensure!(recording.breakdown().is_none(), "a run broke down: {:?}", scenario.stepping());
        if tries == 3 || least > 0.5 {
            return Ok((recording.last().clone(), least));
        }
    }
}

fn judge(
    name: &str,
    ours: Curve,
    (rival, theirs): (&str, Curve),
    targets: [Option<f64>; 2],
) -> Panel {
    let (ours, theirs) = (best(ours), best(theirs));
    for (error, target) in ERRORS.into_iter().zip(targets) {
        let name = format!("{name}, to {error:e}");
        match seconds_at(&ours, error).zip(seconds_at(&theirs, error)) {
            Some((of_kovaton, other)) => row(
                &name,
                format!("{of_kovaton:.3} s"),
                other / of_kovaton,
                &format!("the speed of {rival}"),
                target.map_or(Target::None, Target::AtLeast),
            ),
            None => println!("{name:<34}not within both curves"),
        }
    }
    let line = |curve: Curve, label: &str| {
        Series::line(curve.into_iter().map(|(error, seconds)| (seconds, error))).label(label)
    };
    Panel::new("seconds", "error")
        .title(name)
        .log(true, true)
        .series(line(ours, "auto"))
        .series(line(theirs, rival))
}

/// The points that no other beats in both error and time, by rising error.
pub(super) fn best(mut curve: Curve) -> Curve {
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut least = f64::MAX;
    curve.retain(|point| {
        least = least.min(point.1);
        point.1 == least
    });
    curve
}

/// Interpolates on logarithmic axes, and never extrapolates.
pub(super) fn seconds_at(curve: &Curve, error: f64) -> Option<f64> {
    let pair = curve.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&error))?;
    let share = (error / pair[0].0).ln() / (pair[1].0 / pair[0].0).ln();
    Some(pair[0].1 * (pair[1].1 / pair[0].1).powf(share))
}
