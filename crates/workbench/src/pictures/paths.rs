//! The positions of a run's waves against time.

use std::collections::BTreeMap;

use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::{Compute, Error, Frame, Scenario, Simulation};

/// More waves than the palette has colours get no legend.
const LABELLED: usize = 8;

/// For each number of a wave, its positions and their times. Where it was not seen or has crossed the end of a ring,
/// there is a point that is not finite. Number 0 has the waves without a number.
pub type Paths = BTreeMap<usize, Vec<(f64, f64)>>;

/// The paths of the waves in the `frames` of a run of `scenario`.
pub fn paths(
    scenario: &Scenario,
    frames: impl Iterator<Item = Result<Frame, Error>>,
) -> Result<Paths, Error> {
    let (mut simulation, grid) = (Simulation::new(scenario, Compute::default())?, scenario.grid());
    let (mut paths, mut earlier) = (Paths::new(), 0.0);
    for frame in frames {
        let frame = frame?;
        for wave in simulation.waves_in(&frame) {
            let path = paths.entry(wave.wave.unwrap_or(0)).or_default();
            let is_broken = |&(x, t): &(f64, f64)| {
                t != earlier || (grid.is_ring() && (wave.position - x).abs() > 0.5 * grid.length())
            };
            path.extend(path.last().is_some_and(is_broken).then_some((f64::NAN, f64::NAN)));
            path.push((wave.position, frame.time));
        }
        earlier = frame.time;
    }
    Ok(paths)
}

pub(super) fn figure(paths: Paths, [x, t]: [(f64, f64); 2]) -> Figure {
    let has_legend = paths.keys().all(|&number| number < LABELLED);
    let series = paths.into_iter().map(|(number, points)| match number {
        0 => Series::crosses(points).color(LABELLED - 1).label("without a number"),
        _ if has_legend => {
            Series::line(points).with_dots().color(number - 1).label(format!("wave {number}"))
        }
        _ => Series::line(points).with_dots().color(number - 1),
    });
    let panel = Panel::new("x", "t").x_range(x.0, x.1).y_range(t.0, t.1);
    Figure::grid(1, 520, [series.fold(panel, Panel::series)])
}
