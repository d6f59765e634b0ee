//! What the data, the source and the erasures do beyond an open window, where they should do nothing.
//!
//! Runs with margins of any length may all miss that alike. So each doubt here has a size: the share of
//! the solution's height by which it may put the answer off.

use kovaton_ends::Layer;
use kovaton_measure::accuracy::{FAINT, LeftOut, range, rough, spread};
use kovaton_stencil::Ends;

use super::sampler;
use crate::model::Scenario;
use crate::warning::Warning;

/// Without an accuracy, data are level, and a source leaves them so, within this share of the height.
pub(crate) const LEVEL: f64 = 0.01;
/// This share of a layer is all but clear, so what is there does what it would on the line.
pub(crate) const CLEAR: f64 = 0.25;
/// The places at which the data, and a source, are looked at near the window.
const PLACES: u32 = 1000;
const SOURCE_PLACES: u32 = 60;
/// The places near the window are even over so many windows. A quarter as many lie ever further apart, up to the second number.
const WINDOWS: [f64; 2] = [3.0, 1000.0];
/// A source is looked at so many times.
const SOURCE_TIMES: u32 = 200;
/// A ladder starts with a layer up to so many doublings longer, if the data need that.
const DOUBLINGS: i32 = 6;

/// The end of the window on the left (0) or the right (1), and the direction that leads away from it.
pub(super) fn open_end(scenario: &Scenario, side: usize) -> (f64, f64) {
    [(scenario.grid().start(), -1.0), (scenario.grid().end(), 1.0)][side]
}

/// The layer for the first runs of a ladder. Its last run, with a wider one, should have in the clear
/// all that the data do to this `accuracy`, if possible even in a solution that fades.
pub(crate) fn layer_for(scenario: &Scenario, accuracy: f64) -> Option<Layer> {
    let layer = scenario.layer()?;
    let enough_for = |allowed: f64| {
        let doubts = |layer: &Layer| data(scenario, Some(2.0 * layer.length), f64::INFINITY);
        let mut longer = (0..=DOUBLINGS).map(|k| layer.times(libm::scalbn(1.0, k)));
        longer.find(|layer| doubts(layer).iter().all(|doubt| doubt.0 <= allowed))
    };
    [FAINT * accuracy, accuracy].into_iter().find_map(enough_for).or(Some(layer))
}

/// For each side, the doubt that the initial data are not level. A run that is measured with layers
/// of the length `tested` has cleared what lies nearer, and the rest counts at the size that it can reach.
/// That is a share of the data's height, or of any `lower` one to which the solution has fallen.
pub(super) fn data(scenario: &Scenario, tested: Option<f64>, lower: f64) -> Vec<(f64, Warning)> {
    let (Some(margin), initial) = (&scenario.margin, &scenario.initial) else { return Vec::new() };
    let of_side = |side: usize| {
        let distance = CLEAR * tested.unwrap_or(0.0);
        let (centres, function) = (sampler::centres(scenario), |x| initial.on_the_line(x));
        let places = places_beyond(scenario, side, distance, PLACES, &centres);
        let values = places.into_iter().map(function).filter(|u| u.is_finite());
        let of_formula = range(&initial.rounded(values.collect())).max(0.0);
        let of_samples = initial.data.as_ref().map(|data| data.variation_at(side, scenario.grid()));
        let narrow = hidden_within(scenario, side, distance, &centres, function);
        let varies = of_formula + of_samples.unwrap_or(0.0) + narrow;
        let level = margin.levels[side];
        let size =
            if varies > 1e-12 * level.abs() { varies / margin.height.min(lower) } else { 0.0 };
        let reached = tested.map_or(size, |_| sampler::amplified(scenario, size, (level, level)));
        let (end, varies) = (open_end(scenario, side).0, rough(varies, f64::round));
        let grows = if reached > size { ", which the equation amplifies" } else { "" };
        let trouble = format!("the initial data are not level at the open end x = {end}");
        let why = format!("{trouble}: they still vary by {varies:e}{grows}, so widen the window");
        (reached, Warning::plain("ends", why))
    };
    vec![of_side(0), of_side(1)]
}

/// The tallest feature of a `function` within a `distance` beyond an end that lies between the nodes of a run.
fn hidden_within(
    scenario: &Scenario,
    side: usize,
    distance: f64,
    centres: &[f64],
    function: impl Fn(f64) -> f64,
) -> f64 {
    // A scenario that is yet to be measured does not have its grid.
    if distance == 0.0 || scenario.is_measured() || !scenario.has_grid() {
        return 0.0;
    }
    let ((end, outward), dx) = (open_end(scenario, side), scenario.grid().dx());
    let cells = (distance / dx).ceil();
    let samples =
        Vec::from_iter((0..=cells as u32).map(|j| function(end + outward * dx * f64::from(j))));
    let places = spread([end, end + outward * dx * cells], PLACES, centres).into_iter();
    let points = places.map(|x| ((x - end).abs() / dx / (cells + 1.0), function(x)));
    LeftOut::new(&samples, Ends::Open, &Vec::from_iter(points)).hidden
}

/// About `count` places from a `distance` beyond an end on, with any `centres` of pulses there.
fn places_beyond(
    scenario: &Scenario,
    side: usize,
    distance: f64,
    count: u32,
    centres: &[f64],
) -> Vec<f64> {
    let (end, outward) = open_end(scenario, side);
    let (from, window) = (end + outward * distance, outward * scenario.grid().length());
    let far = spread(WINDOWS.map(libm::log), count / 4, &[]).into_iter().map(libm::exp);
    let near = spread([0.0, WINDOWS[0]], count, &[]).into_iter();
    let special = spread([from, outward * f64::MAX], 0, centres);
    let places = near.chain(far).map(|windows| from + window * windows).chain(special);
    places.map(|x| if scenario.has_grid() { x } else { x.round() }).collect()
}

/// The doubts that an erasure changes the level beyond an end, of a solution that may have fallen to a `lower` height.
pub(super) fn erasures(scenario: &Scenario, lower: f64) -> impl Iterator<Item = (f64, Warning)> {
    (0..2).filter_map(move |side| {
        let (margin, (end, outward)) = (scenario.margin.as_ref()?, open_end(scenario, side));
        let made = scenario.erasures.iter().filter(|erasure| erasure.time < scenario.end());
        made.map(|erasure| [erasure.from, erasure.to][side]).find(|x| outward * (x - end) > 0.0)?;
        let why = format!("an erasure reaches beyond the open end x = {end}, where the margin restores the old level: keep it inside the window");
        Some((margin.levels[side].abs() / margin.height.min(lower), Warning::plain("ends", why)))
    })
}

/// For each side, the doubt that the source has moved the level by `end`, in a solution of this `height`.
pub(super) fn source(scenario: &Scenario, end: f64, height: f64) -> Vec<(f64, Warning)> {
    let (Some(margin), Some(source)) = (&scenario.margin, scenario.problem.equation().source())
    else {
        return Vec::new();
    };
    let of_side = |side: usize| {
        let (level, distance) = (margin.levels[side], CLEAR * margin.layer.length);
        let narrow_at = |time: f64| {
            let [centres, _] = source.centres(time);
            hidden_within(scenario, side, distance, &centres, |x| source.at(level, x, time)[0])
        };
        let narrow =
            sampler::times(scenario, end, 2).into_iter().map(narrow_at).fold(0.0, f64::max);
        let change = change_of_level(scenario, side, end, true) + end * narrow;
        let trouble =
            format!("the source moves the level beyond x = {}", open_end(scenario, side).0);
        let advice = "widen the window, or write the equation for the difference from that level";
        let why = format!("{trouble}, and the margin holds it still: {advice}");
        (change / height, Warning::plain("ends", why))
    };
    vec![of_side(0), of_side(1)]
}

/// The most by which the source moves the level anywhere beyond one `side`, by `end`. A change that
/// the source damps settles. One that it feeds grows, if that is `followed`.
pub(crate) fn change_of_level(scenario: &Scenario, side: usize, end: f64, followed: bool) -> f64 {
    let (Some(margin), Some(source)) = (&scenario.margin, scenario.problem.equation().source())
    else {
        return 0.0;
    };
    let (times, dt) = (sampler::times(scenario, end, SOURCE_TIMES), end / f64::from(SOURCE_TIMES));
    let most_at = |x: f64| {
        let (mut change, mut most) = (0.0, 0.0_f64);
        let terms =
            Vec::from_iter(times.iter().map(|&time| source.at(margin.levels[side], x, time)));
        for [push, slope] in terms.iter().cycle().take(terms.len().max(SOURCE_TIMES as usize)) {
            let fed = if followed && change > 0.0 { libm::exp(dt * slope.max(0.0)) } else { 1.0 };
            change = (fed * change + dt * push.abs()) / (1.0 - dt * slope.min(0.0));
            most = most.max(change);
        }
        most
    };
    let ([centres, _], distance) = (source.centres(0.0), CLEAR * margin.layer.length);
    let places = places_beyond(scenario, side, distance, SOURCE_PLACES, &centres);
    places.into_iter().map(most_at).fold(0.0, f64::max)
}
