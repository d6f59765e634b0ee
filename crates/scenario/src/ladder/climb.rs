//! Runs, compares and refines, until three runs in a row show that the last has the accuracy asked for.
//!
//! Where two schemes may serve, each has a climb. The one that seems to need less work takes the next turn, so a
//! scheme that stalls or breaks down costs about as much as the other one needs.

use kovaton_input::Error;

use super::rung::{Runner, refinement};
use super::step::{Plan, Step};
use crate::diagnose::Curves;
use crate::run::Status;
use crate::spec::Scheme;

/// The first of two schemes has so much work to itself: about a tenth of a second.
const HEAD_START: f64 = 2e7;

/// What has ended a climb short of its aim.
pub(super) enum Obstacle {
    /// The limit on work.
    Work,
    /// The tolerance cannot fall any further.
    RoundOff,
    /// A run that was needed could not be made, for this reason.
    Impossible(String),
}

/// The best rung, and any obstacle.
pub(super) type Outcome = Result<(Step, Option<Obstacle>), Error>;

/// The error at which a climb stops, and limits on the work of all runs of its scheme.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) aim: f64,
    pub(super) budget: f64,
    /// Beyond this work, it goes on only while the aim seems within reach.
    pub(super) patience: f64,
}

pub(super) struct Climb<'a> {
    curves: &'a Curves<'a>,
    scheme: Scheme,
    goal: Goal,
    pub(super) last: Option<Step>,
    /// The rung before the last with the least measured error.
    best: Option<Step>,
    /// Until there is a measured error, there is nothing to show for an early stop.
    has_hope: bool,
    /// The next rung, or else any obstacle that has ended the climb.
    next: Result<Plan, Option<Obstacle>>,
}

/// Climbs with each scheme that serves. Its `goal` comes from the work that it has taken so far.
pub(super) fn to(goal: impl Fn(f64) -> Goal, curves: &Curves, runner: &mut Runner) -> Outcome {
    let request = curves.scenario;
    if request.margin.is_some() {
        return super::pade::with_margins(goal(runner.work(Scheme::Pade)), curves, runner);
    }
    let (mut climbs, mut refusal) = (Vec::new(), None);
    for &scheme in &request.space.schemes {
        let goal = goal(runner.work(scheme));
        let Some(first) = refinement(scheme).first(curves, goal.aim) else { continue };
        match runner.prepare(request, &first) {
            Ok(_) => climbs.push(Climb::new(curves, scheme, goal, first)),
            Err(why) => refusal = Some(why),
        }
    }
    while !runner.was_stopped && !climbs.iter().any(Climb::has_met_its_aim) {
        let outlooks = climbs.iter_mut().enumerate().filter_map(|(rank, climb)| {
            Some((climb.outlook(runner)? + rank as f64 * HEAD_START, climb))
        });
        let Some((_, climb)) = outlooks.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        climb.advance(runner)?;
    }
    let aim = goal(0.0).aim;
    // Errors as large as the range say nothing, and nor does the time that a run which breaks down has held.
    let merit = |(step, _): &(Step, _)| {
        let held = step.verdict.as_ref().and_then(|verdict| verdict.holds_until(aim));
        (
            step.error().unwrap_or(1.0).min(0.5),
            -held.filter(|_| step.rung.is_finished()).unwrap_or(0.0),
        )
    };
    // Among equals, five points come first and splines last.
    climbs.sort_by_key(|climb| climb.scheme);
    let outcomes = climbs.into_iter().filter_map(Climb::finish);
    let best =
        outcomes.reduce(|best, other| if merit(&other) < merit(&best) { other } else { best });
    best.ok_or_else(|| refusal.unwrap_or(Error::input("no scheme can run this problem")))
}

impl<'a> Climb<'a> {
    pub(super) fn new(curves: &'a Curves, scheme: Scheme, goal: Goal, first: Plan) -> Self {
        Self { curves, scheme, goal, last: None, best: None, has_hope: true, next: Ok(first) }
    }

    pub(super) fn is_over(&self) -> bool {
        self.next.is_err()
    }

    fn has_met_its_aim(&self) -> bool {
        matches!(self.next, Err(None))
    }

    /// The work that its scheme will have taken at the aim, or else after the next run. A climb that is over has none.
    fn outlook(&self, runner: &Runner) -> Option<f64> {
        let foretold = self.last.as_ref().filter(|last| last.forecast().is_some());
        let to_the_aim = foretold.map_or(0.0, |last| last.work_to(self.goal.aim, last.gain));
        Some(runner.work(self.scheme) + self.next.as_ref().ok()?.work.max(to_the_aim))
    }

    fn limit(&self) -> f64 {
        // A new start after a breakdown, or from far too few modes, is a guess.
        let is_a_guess = |last: &Step| super::fourier::is_lost(&last.rung);
        if self.has_hope && !self.last.as_ref().is_some_and(is_a_guess) {
            self.goal.budget
        } else {
            self.goal.patience.min(self.goal.budget)
        }
    }

    /// Makes the next run, compares it with the last, and plans the one after. Tells whether there is a new last.
    pub(super) fn advance(&mut self, runner: &mut Runner) -> Result<bool, Error> {
        let Ok(plan) = &self.next else { return Ok(false) };
        let rung = match runner.prepare(self.curves.scenario, plan) {
            Ok(scenario) => runner.run(&scenario, self.limit())?,
            Err(error) if self.last.is_none() => return Err(error),
            Err(why) => {
                self.next =
                    Err(Some(Obstacle::Impossible(format!("no finer run is possible ({why})"))));
                return Ok(false);
            }
        };
        if rung.ending.status == Status::Interrupted && self.last.is_some() {
            self.next = Err(Some(Obstacle::Work));
            return Ok(false);
        }
        let step = Step::new(rung, self.last.as_ref().filter(|_| plan.follows), self.curves)?;
        let before = self.last.replace(step).map(|before| before.or_better(self.best.take()));
        self.best = before.filter(|before| before.error().is_some());
        let needed = self.last.as_ref().and_then(|last| last.work_if_all_goes_well(self.goal.aim));
        self.has_hope = needed
            .map_or(self.has_hope, |work| runner.work(self.scheme) + work <= self.goal.budget);
        self.next = self.plan(runner);
        Ok(true)
    }

    fn plan(&self, runner: &Runner) -> Result<Plan, Option<Obstacle>> {
        let (Goal { aim, budget, .. }, spent) = (self.goal, runner.work(self.scheme));
        let last = self.last.as_ref().ok_or(Some(Obstacle::Work))?;
        if last.error().is_some_and(|error| error <= aim) {
            return Err(None);
        }
        let left = if self.has_hope { budget - spent } else { 0.0 };
        let plan = refinement(self.scheme).next(self.curves.scenario, last, aim, left);
        let work = plan.as_ref().map_or(last.work_of(1.0), |plan| plan.work);
        match runner.was_stopped || spent + work > self.limit() {
            true => Err(Some(Obstacle::Work)),
            false => plan.ok_or(Some(Obstacle::RoundOff)),
        }
    }

    /// The best rung and any obstacle, if it has made a run.
    pub(super) fn finish(self) -> Option<(Step, Option<Obstacle>)> {
        let obstacle = self.next.err().unwrap_or(Some(Obstacle::Work));
        Some((self.last?.or_better(self.best.filter(|_| obstacle.is_some())), obstacle))
    }
}
