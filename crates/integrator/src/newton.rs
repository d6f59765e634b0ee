//! Solves one stage by Newton's method.

use std::sync::{Mutex, MutexGuard, PoisonError};

use kovaton_lanes::{Kernel, Lanes, Row, Simd};
use kovaton_stencil::kernel::{Arcs, BLOCK, Bands, Block, HALO, Panel, Scratch, couple};
use kovaton_stencil::{PivotedSolver, SolveError};

use crate::bounds::Range;
use crate::breakdown::Cause;
use crate::capture::{FaceFlux, Sensor};
use crate::convergence::{Progress, StoppingRule};
use crate::jacobian::{History, Rows, Sweep, Weights, Window};
use crate::policy::Policy;
use crate::problem::Problem;
use crate::team::Team;

/// Near a solution each iteration doubles the digits, so one that needs more is wandering.
const MAX_ITERATIONS: usize = 16;

/// The diagonal of the Jacobian is 1/2 or more. A pivot this small has lost too many digits.
const SMALL_PIVOT: f64 = 1e-5;

/// Counts of the work done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Steps taken.
    pub steps: u64,
    /// Steps that error control discarded, or that were split in two.
    pub rejected_steps: u64,
    /// Newton iterations, each of which is one linear solve.
    pub newton_iterations: u64,
    /// The linear solves that needed pivoting.
    pub pivoted_solves: u64,
}

#[derive(Debug)]
pub(crate) struct Newton {
    pub(crate) problem: Problem,
    pub(crate) arcs: Arcs,
    pub(crate) team: Team,
    pub(crate) work: Work,
    pub(crate) policy: Policy,
    panels: Vec<Panel>,
    /// One for each thread, so never contended.
    workspaces: Vec<Mutex<Workspace>>,
    /// The source's parts in `x`.
    profiles: Vec<Vec<Row>>,
    range: Range,
    sensor: Option<Sensor>,
    capture: FaceFlux,
    rule: StoppingRule,
    weights: Weights,
    /// Made when first needed.
    pivoted: Option<PivotedSolver>,
}

#[derive(Debug)]
struct Workspace {
    window: Window,
    scratch: Scratch,
}

fn workspace_of_thread(workspaces: &[Mutex<Workspace>], team: Team) -> MutexGuard<'_, Workspace> {
    workspaces[team.member()].lock().unwrap_or_else(PoisonError::into_inner)
}

type Iteration = fn(&mut Newton, &mut Stage) -> Result<f64, Cause>;

/// The unknown of a stage, and what it is added to.
pub(crate) struct Stage<'a> {
    pub(crate) base: &'a [Row],
    pub(crate) increment: &'a mut [Row],
    pub(crate) history: Option<History<'a>>,
    pub(crate) time: f64,
}

impl Newton {
    pub(crate) fn new(problem: &Problem, policy: Policy, arcs: Arcs, team: Team) -> Self {
        let panels = arcs.panels();
        let profile = |part: &dyn Fn(f64) -> f64| {
            let mut field = arcs.field();
            arcs.scatter(&mut field, |j| part(problem.grid().x(j)));
            field
        };
        let parts = problem.equation().source().into_iter().flat_map(|source| source.profiles());
        let profiles = parts.map(|part| profile(&part)).collect();
        let workspace = |_| Workspace { window: Window::new(problem), scratch: arcs.scratch() };
        Self {
            workspaces: (0..team.threads).map(workspace).map(Mutex::new).collect(),
            profiles,
            range: Range::default(),
            sensor: problem.captures_shocks().then(Sensor::default),
            capture: FaceFlux::default(),
            rule: StoppingRule::new(problem, policy),
            policy,
            problem: problem.clone(),
            work: Work::default(),
            weights: Weights::default(),
            pivoted: None,
            arcs,
            team,
            panels,
        }
    }

    /// Starts a step from a solution whose largest magnitude is `height`.
    pub(crate) fn begin_step(&mut self, height: f64) {
        self.range.cover(self.problem.equation(), height);
        self.rule.forget();
    }

    /// Fits any capturing flux to the solution `u`.
    pub(crate) fn fit_flux(&mut self, u: &[Row]) {
        if let Some(sensor) = &mut self.sensor {
            self.capture = sensor.fit(&self.problem, self.team.survey(u));
        }
    }

    /// Solves `M h + tau F(base + h) = 0` near the solution `u`.
    ///
    /// It starts from the guess in `stage`. If that fails it starts with `base + h` at `u`, and
    /// then perhaps the same with pivoting.
    pub(crate) fn solve(&mut self, mut stage: Stage<'_>, tau: f64, u: &[Row]) -> Result<(), Cause> {
        self.weights = Weights::implicit(&self.problem, [stage.time, tau], self.capture);
        self.rule.prepare(&self.problem, tau, &self.range);
        let mut outcome = Ok(());
        let tries = [Self::iterate_on_lanes, Self::iterate_on_lanes, Self::iterate_with_pivoting];
        for iterate in tries.into_iter().take(2 + usize::from(self.policy.pivots)) {
            outcome = self.converge(&mut stage, tau, iterate);
            if outcome.is_ok() {
                break;
            }
            stage.increment.copy_from_slice(u);
            self.team.add(stage.increment, -1.0, stage.base);
        }
        outcome
    }

    /// Solves `M h + tau F(base) = 0`.
    pub(crate) fn solve_explicit(
        &mut self,
        base: &[Row],
        increment: &mut [Row],
        tau: f64,
        time: f64,
    ) -> Result<(), Cause> {
        self.weights = Weights::explicit(&self.problem, [time, tau], self.capture);
        increment.fill(Row::ZERO);
        self.iterate_on_lanes(&mut Stage { base, increment, history: None, time }).map(drop)
    }

    fn converge(&mut self, stage: &mut Stage, tau: f64, iterate: Iteration) -> Result<(), Cause> {
        let mut previous = None;
        for _ in 0..MAX_ITERATIONS {
            let correction = iterate(self, stage)?;
            let has_source = self.problem.equation().source().is_some();
            if has_source && previous.is_none() && correction > self.range.scale {
                // A source can lift the solution from nothing in one step.
                self.range.cover(self.problem.equation(), correction);
                self.rule.prepare(&self.problem, tau, &self.range);
            }
            match self.rule.judge(correction, previous.replace(correction)) {
                Progress::Converged => return Ok(()),
                Progress::Continue => {}
                Progress::Diverged => break,
            }
        }
        Err(Cause::NoConvergence { correction: previous.unwrap_or(f64::INFINITY) })
    }

    /// One iteration. Returns the largest entry of the correction.
    fn iterate_on_lanes(&mut self, stage: &mut Stage<'_>) -> Result<f64, Cause> {
        self.work.newton_iterations += 1;
        let (team, weights, base, history) =
            (self.team, &self.weights, stage.base, stage.history.take());
        let eliminate = |first: usize, increment: &mut [Row], panel: &mut [Panel]| {
            let history = history.map(|fields| fields.map(|field| &field[first..]));
            let Workspace { window, scratch } = &mut *workspace_of_thread(&self.workspaces, team);
            let (profiles, panel) = ((&self.profiles[..], first), &mut panel[0]);
            let rows = Rows { weights, window, profiles, base: &base[first..], increment, history };
            let inverse_pivot = rows.sweep(Eliminate { simd: team.simd, panel, scratch });
            panel.settle(team.simd, scratch, increment);
            [inverse_pivot]
        };
        let [inverse_pivot] = team.each(stage.increment, &mut self.panels, eliminate);
        if inverse_pivot > 1.0 / SMALL_PIVOT {
            return Err(Cause::Singular);
        }
        couple(&mut self.panels).ok_or(Cause::Singular)?;
        let [correction] = team.each(stage.increment, &mut self.panels, |_, increment, panel| {
            [panel[0].substitute(team.simd, increment)]
        });
        self.arcs.exchange(stage.increment);
        if correction.is_finite() { Ok(correction) } else { Err(self.undefined()) }
    }

    fn iterate_with_pivoting(&mut self, stage: &mut Stage<'_>) -> Result<f64, Cause> {
        self.work.newton_iterations += 1;
        self.work.pivoted_solves += 1;
        let mut fields: [Vec<Row>; 6] = std::array::from_fn(|_| self.arcs.field());
        for (panel, increment) in stage.increment.chunks_exact_mut(self.team.stride).enumerate() {
            let (first, window) = (
                panel * self.team.stride,
                &mut workspace_of_thread(&self.workspaces, self.team).window,
            );
            let (weights, base, history) = (&self.weights, &stage.base[first..], None);
            let interior = first + HALO..first + self.team.stride - HALO;
            let fields = fields.each_mut().map(|field| &mut field[interior.clone()]);
            Rows { weights, window, profiles: (&self.profiles, first), base, increment, history }
                .sweep(Store { simd: self.team.simd, fields });
        }
        let [bands @ .., mut rhs] = fields.map(|field| self.arcs.gather(&field));
        if !bands.iter().flatten().chain(&rhs).all(|entry| entry.is_finite()) {
            return Err(self.undefined());
        }
        let rows: Vec<[f64; 5]> =
            (0..rhs.len()).map(|j| bands.each_ref().map(|band| band[j])).collect();
        let cause =
            |error| if error == SolveError::Memory { Cause::Memory } else { Cause::Singular };
        let solver = match &mut self.pivoted {
            Some(solver) => solver,
            empty => empty.insert(PivotedSolver::new(rhs.len()).map_err(cause)?),
        };
        solver.solve(&rows, &mut rhs).map_err(cause)?;
        let before = self.arcs.gather(stage.increment);
        self.arcs.scatter(stage.increment, |j| before[j] + rhs[j]);
        Ok(rhs.iter().fold(0.0, |largest, x| x.abs().max(largest)))
    }

    fn undefined(&self) -> Cause {
        let needs_positive_u = self.problem.equation().needs_positive_u();
        if needs_positive_u { Cause::NegativePower } else { Cause::NotFinite }
    }
}

struct Eliminate<'a> {
    simd: Simd,
    panel: &'a mut Panel,
    scratch: &'a mut Scratch,
}

impl Sweep for Eliminate<'_> {
    type Output = f64;
    fn over(self, bands: &mut impl Bands) -> f64 {
        self.panel.eliminate(self.simd, bands, self.scratch)
    }
}

/// Writes the rows out, so that both solvers see the very same system.
struct Store<'a> {
    simd: Simd,
    fields: [&'a mut [Row]; 6],
}

impl Sweep for Store<'_> {
    type Output = ();
    fn over(mut self, bands: &mut impl Bands) {
        let rows = self.fields[0].len();
        for first in (0..rows).step_by(BLOCK) {
            let count = BLOCK.min(rows - first);
            let block = bands.prepare(self.simd, first, count);
            for i in 0..count {
                let row = self.simd.run(OneRow(&block, i));
                self.fields.iter_mut().zip(row).for_each(|(field, entry)| field[first + i] = entry);
            }
        }
    }
}

struct OneRow<'a, B>(&'a B, usize);

impl<B: Block> Kernel for OneRow<'_, B> {
    type Output = [Row; 6];
    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [Row; 6] {
        self.0.row(zero, self.1).map(V::row)
    }
}
