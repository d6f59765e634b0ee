//! A run that writes to a result folder, and survives being stopped at any point.
//!
//! A [`Journal`] keeps the frames. Every other file is derived from them and replaced atomically.

use std::fs::File;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use kovaton_input::{Error, read_array};
use kovaton_integrator::Compute;
use kovaton_store::{FRAMES, Folder, SOLUTION, write_rows, write_vector};

use super::summary::Summary;
use super::{EARLIER, FILES, INITIAL, REQUEST, RESAMPLED, SAMPLES, SCENARIO, SUMMARY};
use crate::ladder::{Rung, Runner, is_of_a_rung, measure};
use crate::limits;
use crate::model::{Request, Scenario};
use crate::run::{CHECKPOINT, Journal, Place, START_ANEW, Simulation, Status, checkpoint};
use crate::spec::{Draft, Edit};

/// A run with its result folder.
#[derive(Debug)]
pub struct Run {
    folder: Folder,
    scenario: Scenario,
    job: Job,
    had_animation: bool,
}

#[derive(Debug)]
enum Job {
    Single(Box<Simulation>, Journal),
    Ladder(Request, Compute),
    /// A ladder that has nothing left to do.
    Over(Box<Summary>),
}

impl Job {
    fn open(folder: &mut Folder, scenario: &Scenario, compute: Compute) -> Result<Self, Error> {
        if let Some(request) = scenario.request {
            return Ok(Self::Ladder(request, compute));
        }
        let mut simulation = Simulation::new(scenario, compute)?;
        let journal = Journal::open(folder, "", &mut simulation)?;
        Ok(Self::Single(simulation.into(), journal))
    }
}

impl Run {
    /// Starts a run in the folder `path`. An earlier result there is an error, unless `force`.
    pub fn create(
        scenario: &Scenario,
        path: &Path,
        force: bool,
        compute: Compute,
    ) -> Result<Self, Error> {
        scenario.check_memory()?;
        let is_ladder = scenario.request.is_some();
        let more: &[&str] = if is_ladder { &[REQUEST, SAMPLES] } else { &[] };
        let mut folder = Folder::create(path, &[&FILES, more].concat(), force)?;
        let names = if is_ladder { [REQUEST, SAMPLES] } else { [SCENARIO, INITIAL] };
        let scenario = store(&mut folder, scenario, names)?;
        if is_ladder {
            // The keys that the ladder chooses will replace this.
            folder.write(SCENARIO, |out| write!(out, "{}", scenario.draft))?;
        }
        let job = Job::open(&mut folder, &scenario, compute)?;
        Ok(Self { folder, scenario, job, had_animation: false })
    }

    /// Continues the run in the folder `path` from its checkpoint, or from the start if it has
    /// none. `overrides` may change `time.end`, `max_work` and the keys of `[output]`.
    ///
    /// A run with `accuracy` or `verify` starts anew if its frames change.
    pub fn resume(path: &Path, overrides: &[String], compute: Compute) -> Result<Self, Error> {
        Self::draft_in(path)?;
        let mut folder = Folder::lock(path)?;
        let mut draft = request_among(path, |name| folder.owns(name))?;
        let stored = draft.to_string();
        if !(folder.owns(SCENARIO) || path.join(CHECKPOINT).exists()) {
            let why = "kovaton has no run here to resume; start one with `kovaton run`";
            return Err(Error::in_file(path, why));
        }
        let summary = Summary::read(path)?.filter(|summary| summary.status != Status::Interrupted);
        for assignment in overrides {
            draft.set(assignment)?;
            let is_set = |key: &&str| assignment.trim_start().starts_with(key);
            if !["time.end", "output.", "max_work"].iter().any(is_set) {
                return Err(Error::input(format!("`{assignment}`: {START_ANEW}")));
            }
        }
        let (mut scenario, is_a_copy) = (draft.check()?, !folder.owns(SCENARIO));
        let is_resampled = path.join(RESAMPLED).is_file() && (is_a_copy || folder.owns(RESAMPLED));
        if let Some(data) = scenario.initial.data.as_mut().filter(|_| is_resampled) {
            data.file = Some(read_array(&path.join(RESAMPLED))?.into());
        }
        let measured = summary.filter(|_| scenario.request.is_some());
        if let Some(summary) = measured.as_ref().filter(|summary| summary.time > scenario.end()) {
            return Err(checkpoint::too_late(summary.time, scenario.end()));
        }
        let job = match measured.clone().filter(|_| draft.to_string() == stored) {
            Some(summary) => Job::Over(summary.into()),
            None => {
                FILES.iter().try_for_each(|name| folder.check_replaceable(name))?;
                Job::open(&mut folder, &scenario, compute)?
            }
        };
        let more: &[&str] = if scenario.request.is_some() { &[REQUEST, SAMPLES] } else { &[] };
        // A copy that left out the hidden manifest. The checkpoint shows whose the files are.
        let names = FILES.iter().chain(more).chain(&[RESAMPLED]);
        let mut present = names.filter(|name| is_a_copy && path.join(name).exists());
        present.try_for_each(|name| folder.adopt(name))?;
        if let Job::Over(summary) = &job {
            // A kill may have come between the summary and this.
            clear_rungs(&folder, summary)?;
        } else {
            if measured.is_some_and(|summary| !summary.falls_short()) {
                copy(&mut folder, &path.join(SOLUTION), EARLIER)?;
            }
            folder.remove(SUMMARY)?;
        }
        let had_animation = folder.holds("animation.gif");
        folder.remove_pictures()?;
        if draft.to_string() != stored {
            folder.write(more.first().unwrap_or(&SCENARIO), |out| write!(out, "{draft}"))?;
        }
        Ok(Self { folder, scenario, job, had_animation })
    }

    /// The scenario stored in a result folder. After a run with `accuracy` it has the chosen keys.
    pub fn draft_in(path: &Path) -> Result<Draft, Error> {
        if !path.join(SCENARIO).is_file() {
            let why = format!("{} is not a result folder: it has no {SCENARIO}", path.display());
            return Err(Error::input(why));
        }
        // A long list of times from Python may be larger than any file that is typed.
        Draft::read_up_to(&path.join(SCENARIO), limits::DATA_BYTES).map(Draft::into_stored)
    }

    /// The scenario as it was given, with any `accuracy` or `verify`.
    #[doc(hidden)]
    pub fn request_in(path: &Path) -> Result<Draft, Error> {
        let listed =
            if path.join(REQUEST).is_file() { Folder::listed_in(path)? } else { Vec::new() };
        request_among(path, |name| listed.iter().any(|listed| listed == name))
    }

    /// The scenario being run. With `accuracy`, that of the result is [`Self::draft_in`] its folder.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Whether the folder had an animation. Resuming removes every picture, as it is out of date.
    pub fn had_animation(&self) -> bool {
        self.had_animation
    }

    /// The time reached. It is zero with `accuracy` or `verify`, which take several runs.
    pub fn time(&self) -> f64 {
        if let Job::Single(simulation, _) = &self.job { simulation.time() } else { 0.0 }
    }

    /// Runs until the end, a breakdown, or until `poll`, which is told the time every so often,
    /// breaks. Then it writes the results, and hands back the folder, still locked.
    pub fn finish(
        self,
        mut poll: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<(Summary, Folder), Error> {
        self.finish_with(|place| poll(place.time)).map(|(summary, folder, _)| (summary, folder))
    }

    /// Like [`Self::finish`], but tells `poll` more, and also returns the scenario of the result.
    #[doc(hidden)]
    pub fn finish_with(
        self,
        mut poll: impl FnMut(Place) -> ControlFlow<()>,
    ) -> Result<(Summary, Folder, Scenario), Error> {
        let Self { mut folder, scenario, job, .. } = self;
        let (summary, scenario) = match job {
            Job::Single(mut simulation, journal) => {
                let ending =
                    journal.drive(&mut folder, &mut simulation, |run| poll(run.place()))?;
                let frames = folder.path().join(FRAMES);
                let summary = Summary::publish(&mut folder, &frames, &mut simulation, &ending)?;
                folder.remove(FRAMES)?;
                (summary, scenario)
            }
            Job::Ladder(request, compute) => {
                let mut runner = Runner::new(Some(&mut folder), compute, &mut poll);
                let best = measure(&scenario, request, &mut runner)?;
                promote(&mut folder, best)?
            }
            Job::Over(summary) => (*summary, Self::draft_in(folder.path())?.check()?),
        };
        Ok((summary, folder, scenario))
    }
}

/// The scenario as it was given to a folder, whose manifest `lists` some files.
fn request_among(path: &Path, lists: impl Fn(&str) -> bool) -> Result<Draft, Error> {
    // A file of that name may be the user's. A copy may have no manifest to tell.
    if !path.join(REQUEST).is_file() || (lists(SCENARIO) && !lists(REQUEST)) {
        return Run::draft_in(path);
    }
    let mut draft = Draft::read_up_to(&path.join(REQUEST), limits::DATA_BYTES)?.into_stored();
    draft.is_stored = true;
    Ok(draft)
}

/// Writes the scenario and a copy of any data, so that the folder can be moved and resumed.
fn store(
    folder: &mut Folder,
    scenario: &Scenario,
    [name, of_data]: [&str; 2],
) -> Result<Scenario, Error> {
    let mut draft =
        scenario.draft.with_defaults(&scenario.problem, &scenario.space, scenario.stepping);
    if let Some(data) = &scenario.initial.data {
        folder.write(of_data, |out| write_vector(out, data.values.to_vec()))?;
        draft.edit(Edit::DataFile(Some(of_data)))?;
        // A resumed run must still know what resampling has changed or left out.
        if let Some(file) = data.file.as_ref().filter(|_| scenario.draft.has("initial", "file")) {
            folder.write(RESAMPLED, |out| {
                write_rows(out, [file.places(scenario.grid()), file.u.clone()])
            })?;
        }
    }
    folder.write(name, |out| write!(out, "{draft}"))?;
    Ok(Scenario { draft, ..scenario.clone() })
}

/// Makes the best rung the folder's result. The rungs' own files stay if there may be more to do.
fn promote(folder: &mut Folder, best: Rung) -> Result<(Summary, Scenario), Error> {
    let Rung { mut simulation, ending, files, .. } = best;
    let [frames, checkpoint] = files.unwrap_or_default();
    simulation.scenario = store(folder, &simulation.scenario, [SCENARIO, INITIAL])?;
    copy(folder, &checkpoint, CHECKPOINT)?;
    let summary = Summary::publish(folder, &frames, &mut simulation, &ending)?;
    if ending.status != Status::Interrupted {
        clear_rungs(folder, &summary)?;
    }
    Ok((summary, simulation.scenario))
}

fn clear_rungs(folder: &Folder, summary: &Summary) -> Result<(), Error> {
    folder.remove_all(|name| is_of_a_rung(name) || (name == EARLIER && !summary.falls_short()))
}

fn copy(folder: &mut Folder, from: &Path, name: &str) -> Result<(), Error> {
    folder.write(name, |out| io::copy(&mut File::open(from)?, out).map(drop))
}
