//! One run of a ladder, with its frames in memory or in a folder.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use kovaton_input::Error;
use kovaton_integrator::Compute;
use kovaton_measure::accuracy::{Gap, Norm, ROUND_OFF, extremes, over};
use kovaton_store::{Folder, Frame};

use super::fourier::Fourier;
use super::pade::Pade;
use super::spline::Spline;
use super::step::{Plan, Refinement};
use crate::check::refine;
use crate::model::Scenario;
use crate::run::{Ending, Journal, Place, Simulation, Status, Witness};
use crate::spec::Scheme;

/// How the names of a rung's files begin. The start of its fingerprint follows.
const PREFIX: &str = "run-";
/// Two runs end alike if the times of their breakdowns, or else their ranges, differ by less than these shares.
const LIKE_TIMES: f64 = 0.05;
const LIKE_RANGES: f64 = 0.25;

pub(crate) fn is_of_a_rung(file: &str) -> bool {
    file.starts_with(PREFIX)
}

/// How the rungs of a `scheme` are refined.
pub(super) fn refinement(scheme: Scheme) -> &'static dyn Refinement {
    match scheme {
        Scheme::Pade => &Pade,
        Scheme::Fourier => &Fourier,
        Scheme::Spline => &Spline,
    }
}

/// A run that is over, or was stopped.
pub(crate) struct Rung {
    pub(crate) simulation: Simulation,
    pub(crate) ending: Ending,
    /// The frames, unless they are in a folder.
    pub(crate) frames: Arc<Vec<Frame>>,
    /// The file of frames and the checkpoint, if the run is in a folder.
    pub(crate) files: Option<[PathBuf; 2]>,
    /// The least and the greatest value of the solution, at its start or its end.
    pub(super) span: (f64, f64),
}

/// Makes the runs of one ladder.
pub(crate) struct Runner<'a> {
    folder: Option<&'a mut Folder>,
    compute: Compute,
    poll: &'a mut dyn FnMut(Place) -> ControlFlow<()>,
    pub(super) runs: usize,
    /// The effort of all runs so far, for each scheme.
    work: BTreeMap<Scheme, f64>,
    /// Whether `poll` has asked to stop.
    pub(super) was_stopped: bool,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        folder: Option<&'a mut Folder>,
        compute: Compute,
        poll: &'a mut dyn FnMut(Place) -> ControlFlow<()>,
    ) -> Self {
        Self { folder, compute, poll, runs: 0, work: BTreeMap::new(), was_stopped: false }
    }

    /// The effort of all runs of a `scheme` so far.
    pub(super) fn work(&self, scheme: Scheme) -> f64 {
        self.work.get(&scheme).copied().unwrap_or(0.0)
    }

    /// Fails if a run of `scenario` would not fit in memory.
    pub(super) fn check_memory(&self, scenario: &Scenario) -> Result<(), Error> {
        if self.folder.is_some() {
            scenario.check_memory()
        } else {
            scenario.check_memory_with_frames()
        }
    }

    /// The scenario of a rung of a `request` with this `plan`, if that is valid and fits in memory.
    pub(super) fn prepare(&self, request: &Scenario, plan: &Plan) -> Result<Scenario, Error> {
        let mut rung = refine(request, plan.nodes, &plan.edits)?;
        // Its checkpoint must fit the scenario that a folder stores.
        rung.draft = rung.draft.with_defaults(&rung.problem, &rung.space, rung.stepping);
        self.check_memory(&rung).map(|()| rung)
    }

    /// Runs `scenario`, but stops it once the work of all runs of its scheme passes `max_work`.
    pub(super) fn run(&mut self, scenario: &Scenario, max_work: f64) -> Result<Rung, Error> {
        let scheme = scenario.scheme().unwrap_or_default();
        let (mut simulation, before) =
            (Simulation::new(scenario, self.compute)?, self.work(scheme));
        let (low, high) = extremes(&simulation.engine.state());
        self.runs += 1;
        let mut poll = |simulation: &Simulation| {
            let (effort, place) = (simulation.effort().total, simulation.place());
            let done = (before + effort) * place.done / (before * place.done + effort).max(1.0);
            self.was_stopped |=
                (self.poll)(Place { done, run: Some(self.runs), ..place }).is_break();
            let stops = self.was_stopped || before + effort > max_work;
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (ending, frames, files) = match &mut self.folder {
            None => {
                let (ending, frames) = simulation.collect(&mut poll)?;
                (ending, frames, None)
            }
            Some(folder) => {
                let prefix = format!("{PREFIX}{}-", &scenario.fingerprint()[..16]);
                let journal = Journal::open(folder, &prefix, &mut simulation)?;
                let files = journal.names.each_ref().map(|name| folder.path().join(name));
                (journal.drive(folder, &mut simulation, poll)?, Vec::new(), Some(files))
            }
        };
        self.work.insert(scheme, before + simulation.effort().total);
        let span = extremes(&[simulation.engine.state(), vec![low, high]].concat());
        Ok(Rung { simulation, ending, frames: frames.into(), files, span })
    }
}

impl Rung {
    pub(super) fn scenario(&self) -> &Scenario {
        &self.simulation.scenario
    }

    pub(super) fn is_finished(&self) -> bool {
        self.ending.status == Status::Finished
    }

    pub(super) fn scheme(&self) -> Scheme {
        self.scenario().scheme().unwrap_or_default()
    }

    pub(super) fn refinement(&self) -> &'static dyn Refinement {
        refinement(self.scheme())
    }

    /// The part of its effort that grows with the grid.
    pub(super) fn work(&self) -> f64 {
        self.simulation.effort().on_nodes
    }

    /// Whether an `other` run has finished with about the same range, or broken down at about the same time.
    pub(super) fn ends_like(&self, other: &Self) -> bool {
        match [self, other].map(|rung| rung.ending.breakdown.as_ref()) {
            [Some(a), Some(b)] => (a.time / b.time - 1.0).abs() < LIKE_TIMES,
            [None, None] => {
                ((self.span.1 - self.span.0) / (other.span.1 - other.span.0) - 1.0).abs()
                    < LIKE_RANGES
            }
            _ => false,
        }
    }

    /// The largest `|u|` over the range. A tolerance is a share of the first, and an error of the second.
    pub(super) fn size_over_range(&self) -> f64 {
        let (low, high) = self.span;
        let size = high.max(-low);
        if high - low > ROUND_OFF * size { (size / (high - low)).max(1.0) } else { 1.0 }
    }

    /// Its frames, for another run to be compared with.
    pub(super) fn witness(&self) -> Witness {
        let file = self.files.as_ref().map(|[frames, _]| frames.clone());
        Witness {
            scenario: self.scenario().clone(),
            frames: self.frames.clone(),
            file,
            difference: 0.0,
        }
    }

    /// The times of the frames that both runs have, and how this one differs from `finer` there.
    pub(super) fn compare(&self, finer: &Self) -> Result<(Vec<f64>, Vec<Gap>), Error> {
        let (scenario, ends) = (self.scenario(), self.scenario().grid().ends());
        // Where nothing passes between the nodes, a jump cannot be misplaced.
        let equation = scenario.problem.equation();
        let carries = over(self.span, |u| equation.f(u).slope.abs() + equation.g(u).slope.abs()).1;
        let terms = [carries, equation.c0(), equation.nu(), equation.mu(), equation.alpha()];
        // Frames that are apart from the grid need not get finer with it, so they cannot show a jump.
        let is_coupled =
            scenario.has_grid() && terms != [0.0; 5] && !scenario.space.has_frames_apart();
        let gap = |coarse: &[f64], fine: &[f64]| match scenario.problem.captures_shocks() {
            true => Gap::with_shocks(coarse, fine, ends),
            false if is_coupled => Gap::with_jumps(coarse, fine, ends),
            false => Gap::new(coarse, fine, ends),
        };
        let (mut times, mut gaps) = (Vec::new(), Vec::new());
        let runs = [self, finer].map(Self::witness);
        for (coarse, fine) in runs[0].each_frame()?.zip(runs[1].each_frame()?) {
            let (coarse, fine) = (coarse?, fine?);
            // The state at a breakdown is no output time, even if both runs have it.
            let time = Some(coarse.time.max(fine.time));
            if self.simulation.last_frame < time || finer.simulation.last_frame < time {
                break;
            }
            times.push(fine.time);
            gaps.push(gap(&coarse.u, &fine.u).left_by(finer.simulation.engine.signs().departed));
        }
        Ok((times, gaps))
    }
}

/// Captured shocks are judged in L1, since no grid gets their largest error down.
pub(super) fn norm_for(rung: &Rung, gaps: &[Gap]) -> Norm {
    let has_shocks = rung.scenario().problem.captures_shocks() && Gap::show_a_jump(gaps);
    if has_shocks { Norm::L1 } else { Norm::Max }
}

/// Gives `rung` its measured `error`, which is in this `norm` of the `gaps`.
pub(super) fn certify(rung: &mut Rung, error: Option<f64>, norm: Norm, gaps: &[Gap]) {
    if let Some(witness) = &mut rung.simulation.witness {
        witness.difference = Gap::worst(gaps, norm).unwrap_or(0.0);
    }
    let measurement = &mut rung.simulation.measurement;
    (measurement.measured_error, measurement.error_norm) = (error, Some(norm));
    measurement.pending.least_height = Gap::least_height(gaps);
    measurement.divide_by(Gap::floor_in_force(gaps, norm));
}
