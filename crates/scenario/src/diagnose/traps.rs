//! Known traps in a valid scenario.

use kovaton_equation::kernel::{Condition, Scope};
use kovaton_measure::accuracy::extremes;

use super::{beyond, sampler};
use crate::data::PlacedWave;
use crate::model::Scenario;
use crate::spec::Edit;
use crate::warning::{Class, SET, Warning};

/// With fewer nodes across it, a wave's radiation is within sight on a plot.
const NODES_PER_WAVE: f64 = 40.0;
/// Velocities this close are equal.
pub(crate) const STILL: f64 = 1e-12;

/// Warns if `[[wave]]` does not give the waves of the equation.
pub(super) fn alien_waves(scenario: &Scenario) -> Option<Warning> {
    let is_alien = |placed: &PlacedWave| !placed.is_by_velocity;
    let are_alien =
        scenario.waves().iter().any(is_alien) && scenario.problem.equation().alpha() > 0.0;
    let why = "[[wave]] gives the waves of the equation without alpha, so they will not keep their shape: give their `velocity`";
    are_alien.then(|| Warning::plain("waves", why))
}

/// Warns if nothing will ever happen.
pub(super) fn idle(scenario: &Scenario) -> Option<Warning> {
    let is_driven =
        |condition: &Condition| condition.data.is_timed() || condition.value(0.0) != 0.0;
    // A ladder may yet find something between these nodes.
    let may_stir = scenario.problem.equation().source().is_some()
        || scenario.accuracy().is_some()
        || scenario.problem.conditions().iter().flatten().any(is_driven);
    let is_zero = !may_stir && scenario.initial_state().iter().all(|&u| u == 0.0);
    let is_idle =
        is_zero && beyond::data(scenario, None, f64::INFINITY).iter().all(|doubt| doubt.0 == 0.0);
    let why = "the initial data are zero on the whole grid, and will stay so";
    is_idle.then(|| Warning::plain("off-grid", why))
}

/// Doubts a jump of the source on which error control cannot end a step. With a limit on steps, the user
/// has vouched for the pulses, and it is only a risk.
pub(crate) fn lost_switch(scenario: &Scenario) -> Option<Warning> {
    let mut switches =
        scenario.problem.switches().filter(|_| scenario.stepping.tolerance().is_some())?;
    let class = if scenario.stepping.max_dt() < scenario.end() { Class::Risk } else { Class::Void };
    let why = "the source or the data of a wall jump at times that cannot be found beforehand, so a step may pass over a pulse unless time.max_dt is set to less than the shortest";
    let is_lost = switches.survey(scenario.end(), Scope::Jumps).is_none();
    is_lost.then(|| Warning::plain("source", why).of_class(class))
}

pub(super) fn overlap(scenario: &Scenario) -> Option<Warning> {
    let by = |a: &PlacedWave, b: &PlacedWave| {
        let apart = scenario.grid().wrap(b.center - a.center);
        let ([a_left, a_right], [b_left, b_right]) = (a.wave.body(), b.wave.body());
        if apart > 0.0 { a_right - b_left - apart } else { b_right - a_left + apart }
    };
    let Some((names, by)) = first_pair(scenario.waves(), by) else {
        let is_lifted = |placed: &PlacedWave| {
            !placed.wave.is_front() && scenario.initial.fronts_at(placed.center).abs() > 1e-9
        };
        let wave = 1 + scenario.waves().iter().position(is_lifted)?;
        let why = format!(
            "wave {wave} stands on the high level of a kink, so their sum is not a solution"
        );
        return Some(Warning::plain("overlap", why));
    };
    let why = format!("{names} overlap by {by:.3}, so their sum is not a solution");
    Some(Warning::plain("overlap", why + ": move them apart"))
}

/// What may go wrong in a run on this grid.
pub(super) fn of_the_grid(scenario: &Scenario) -> Vec<Warning> {
    let (equation, grid, waves) = (scenario.problem.equation(), scenario.grid(), scenario.waves());
    if !scenario.has_grid() || scenario.accuracy().is_some() || scenario.space.has_frames_apart() {
        return Vec::new();
    }
    // On a ring any two waves of different velocities meet.
    let approach = |a: &PlacedWave, b: &PlacedWave| {
        let closing = (a.wave.velocity() - b.wave.velocity()) * (b.center - a.center).signum();
        if grid.is_open() { closing - STILL } else { closing.abs() - STILL }
    };
    let head_on = first_pair(waves, |a, b| {
        let opposed = -a.wave.profile(0.0) * b.wave.profile(0.0);
        if grid.is_open() { opposed.min(approach(a, b)) } else { opposed }
    });
    let overtaking = first_pair(waves, approach);
    let still = waves.first().map(|first| -first.wave.velocity());
    let inviscid = equation.mu() == 0.0 && equation.nu() <= 0.0 && equation.alpha() == 0.0;
    let is_degenerate = || {
        let (low, high) = extremes(&scenario.initial_state());
        high > low && sampler::can_form_shocks(scenario, (low, high))
    };
    // Waves with tails have dispersion everywhere, and so form no shocks.
    let of_compactons = waves.iter().any(|placed| !placed.wave.has_tails());
    let shocks = match if of_compactons { (head_on, overtaking, still) } else { (None, None, None) }
    {
        _ if scenario.problem.captures_shocks() => None,
        (Some((names, _)), ..) if grid.dx() > equation.mu() => Some(format!(
            "{names} meet head-on sooner or later, and make shocks of width about mu, which this grid cannot resolve: capture them with {SET}"
        )),
        _ if !inviscid => None,
        (_, Some((names, _)), _) => Some(format!(
            "{names} collide sooner or later, and with mu = 0 a collision usually breaks down: try {SET}, or mu = 1e-3, which multiplies u_xxxx"
        )),
        (.., Some(still)) if (equation.c0() - still).abs() > STILL => Some(format!(
            "wave 1 moves over the grid with mu = 0, which often breaks down: hold it still with c0 = {still}, or try {SET}"
        )),
        (.., None) if is_degenerate() => Some(format!(
            "the dispersion vanishes within the range of the initial data, and with mu = 0 such runs often break down: try {SET}"
        )),
        _ => None,
    };
    let widths = (1..).zip(waves.iter().map(PlacedWave::varying_length));
    let coarse = widths.min_by(|a, b| a.1.total_cmp(&b.1)).and_then(|(wave, width)| {
        let (nodes, dx) = (width / grid.dx(), width / NODES_PER_WAVE);
        let why = format!("the grid is too coarse for wave {wave}, which spans {nodes:.0} nodes");
        (nodes < NODES_PER_WAVE)
            .then(|| Warning::plain("space", format!("{why}: use dx below {dx:.3}")))
    });
    let shocks = shocks.map(|risk| scenario.draft.advise("shocks", risk, &[Edit::Capture(true)]));
    shocks.into_iter().chain(coarse).map(|risk| risk.of_class(Class::Risk)).collect()
}

/// The first two waves whose `measure` is positive, in words, and that measure.
fn first_pair(
    waves: &[PlacedWave],
    measure: impl Fn(&PlacedWave, &PlacedWave) -> f64,
) -> Option<(String, f64)> {
    let mut pairs = (0..waves.len()).flat_map(|i| (i + 1..waves.len()).map(move |j| (i, j)));
    let (i, j) = pairs.find(|&(i, j)| measure(&waves[i], &waves[j]) > 0.0)?;
    Some((format!("waves {} and {}", i + 1, j + 1), measure(&waves[i], &waves[j])))
}
