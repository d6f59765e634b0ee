//! Turns a draft into a scenario, or says what is wrong with it.

mod model;
mod parameters;
mod section;
mod time;
mod waves;

use std::sync::Arc;
use std::time::Duration;

use kovaton_equation::{Equation, Family, Formula};
use kovaton_input::Error;
use kovaton_integrator::{Problem, Stepping};
use kovaton_stencil::Grid;

use crate::draft::Draft;
use crate::initial::{Erasure, Initial};
use crate::limits;
use crate::scenario::Scenario;
use crate::schedule::{Schedule, tidy};
use crate::value::Value;
pub(crate) use parameters::used_parameters;
use section::Section;

/// Often enough that little is lost, and seldom enough that it costs nothing.
const CHECKPOINT_SECONDS: f64 = 30.0;

impl Draft {
    /// Checks the `[equation]` section alone.
    pub fn equation(&self) -> Result<Equation, Error> {
        model::equation(Section::root(self, &parameters::evaluate(self)?).section("equation"))
    }

    /// Checks no more than it takes to know the grid.
    pub fn grid(&self) -> Result<Grid, Error> {
        Ok(model::problem(Section::root(self, &parameters::evaluate(self)?))?.grid())
    }

    /// Checks every value, computes the waves and reads the data file.
    pub fn check(&self) -> Result<Scenario, Error> {
        let parameters = parameters::evaluate(self)?;
        let root = Section::root(self, &parameters);
        let problem = model::problem(root)?;
        let nodes = problem.grid().nodes();
        kovaton_store::require_memory(
            3 * 8 * nodes as u64,
            &format!("even checking a grid of {nodes} nodes"),
        )?;
        let (stepping, end) = time::stepping(root.section("time"), problem.usual_tolerance())?;
        let (output, mut notes) = (root.section("output"), Vec::new());
        let schedule = schedule(output, end, problem.grid(), &mut notes)?;
        let seconds = output.positive("checkpoint_seconds")?.unwrap_or(CHECKPOINT_SECONDS);
        let mut erasures = root
            .all("erase")
            .map(|section| erasure(section, problem.grid()))
            .collect::<Result<Vec<_>, _>>()?;
        erasures.sort_by(|a, b| a.time.total_cmp(&b.time));
        for time in erasures.iter().map(|erasure| erasure.time).filter(|&time| time < end) {
            let (steps, rest) = stepping.whole_steps(time);
            if rest > 0.0 && stepping.tolerance().is_none() {
                let early = tidy(steps as f64 * stepping.dt());
                notes.push(format!(
                    "no fixed step ends at t = {time}, so that erasure is made at t = {early}"
                ));
            }
        }
        let exact = exact(root.section("exact"), problem.grid(), end)?;
        let initial = initial(root.section("initial"), &problem, exact.as_ref(), &mut notes)?;
        parameters::note_unused(self, &mut notes)?;
        let checkpoint_interval = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Ok(Scenario {
            draft: self.clone(),
            problem,
            stepping,
            schedule,
            checkpoint_interval,
            initial,
            exact,
            erasures,
            notes,
        })
    }

    /// Whether both have the same values, defaults included. No data file is read.
    #[doc(hidden)]
    pub fn is_same_run(&self, other: &Self) -> bool {
        let lines = |draft: &Self| {
            let parameters = parameters::evaluate(draft).ok()?;
            let root = Section::root(draft, &parameters);
            let problem = model::problem(root).ok()?;
            let (stepping, _) =
                time::stepping(root.section("time"), problem.usual_tolerance()).ok()?;
            Some(draft.with_defaults(&problem, stepping).lines(|_| true))
        };
        lines(self) == lines(other)
    }

    fn with_defaults(&self, problem: &Problem, stepping: Stepping) -> Self {
        let (mut draft, equation) = (self.clone(), problem.equation());
        let word = |word: &str| Value::Text(word.into());
        draft.set_default("equation", "kind", word("kcos"));
        draft.set_default("equation", "c0", Value::Number(equation.c0()));
        draft.set_default("equation", "mu", Value::Number(equation.mu()));
        draft.set_default("time", "method", word(stepping.method().name()));
        if let Some(tolerance) = stepping.tolerance() {
            draft.set_default("time", "tolerance", Value::Number(tolerance));
        }
        if equation.family() == Family::Lattice {
            draft.set_default("equation", "q", word(model::DEFAULT_COUPLING));
        } else {
            draft.set_default("grid", "stencil", word(problem.stencil().name()));
        }
        draft
    }
}

impl Scenario {
    /// The draft with its defaults written out, so that it does not depend on them.
    pub fn resolved(&self) -> Draft {
        self.draft.with_defaults(&self.problem, self.stepping)
    }
}

fn schedule(
    section: Section,
    end: f64,
    grid: Grid,
    notes: &mut Vec<String>,
) -> Result<Schedule, Error> {
    let (every, times) =
        (section.positive("every")?, section.numbers("times")?.unwrap_or_default());
    if every.is_some() {
        section.forbid(&["times"], "give `every` or `times`, not both")?;
    }
    if let Some(time) = times.iter().find(|&&time| time < 0.0) {
        return Err(
            section.error("times", format!("runs start at t = 0, so there is no output at {time}"))
        );
    }
    if times.iter().any(|&time| time > end) {
        notes.push(format!("output times after the end, t = {end}, are not reached"));
    }
    let (key, schedule) =
        (if every.is_some() { "every" } else { "times" }, Schedule::new(every, times, end));
    let (frames, bytes) = (schedule.frames(), 8.0 * schedule.frames() * grid.nodes() as f64);
    if frames > limits::FRAMES {
        return Err(section.error(
            key,
            format!("that is {frames:.1e} frames, over the limit of {:.0e}", limits::FRAMES),
        ));
    }
    if bytes > limits::OUTPUT_BYTES {
        return Err(section.error(
            key,
            format!(
                "the output would be {bytes:.1e} bytes, over the limit of {:.0e}",
                limits::OUTPUT_BYTES
            ),
        ));
    }
    Ok(schedule)
}

fn erasure(section: Section, grid: Grid) -> Result<Erasure, Error> {
    let time = section.required("time", Section::positive)?;
    let (from, to) =
        (section.required("from", Section::number)?, section.required("to", Section::number)?);
    if to <= from || to - from > grid.length() {
        return Err(
            section.error("to", "must be greater than `from`, by at most the length of the grid")
        );
    }
    Ok(Erasure { time, from, to })
}

fn exact(section: Section, grid: Grid, end: f64) -> Result<Option<Formula>, Error> {
    let Some(formula) = section.formula("formula", &["x", "t"])? else { return Ok(None) };
    for t in [0.0, end] {
        if let Some(x) = grid.points().find(|&x| !formula.at_point(&[x, t]).is_finite()) {
            return Err(section
                .error("formula", format!("it is not a finite number at x = {x} and t = {t}")));
        }
    }
    Ok(Some(formula))
}

fn initial(
    section: Section,
    problem: &Problem,
    exact: Option<&Formula>,
    notes: &mut Vec<String>,
) -> Result<Initial, Error> {
    let (draft, grid) = (section.draft, problem.grid());
    let (mut formula, cap) = (section.formula("formula", &["x"])?, section.positive("cap")?);
    let (file, resample) = (section.text("file")?, section.flag("resample")?);
    if file.is_some() {
        section.forbid(&["formula"], "give `file` or `formula`, not both")?;
    }
    let decimals = section.number("decimals")?;
    if decimals.is_some_and(|decimals| decimals.fract() != 0.0 || !(0.0..=20.0).contains(&decimals))
    {
        return Err(section.error("decimals", "must be a whole number from 0 to 20"));
    }
    let waves = waves::all(section, problem)?;
    if !waves.is_empty() && file.is_some() {
        notes.push(
            "initial.file is added to the waves; to start from it alone, remove them with the override `wave=`"
                .into(),
        );
    }
    let data = file
        .map(|file| kovaton_input::read_profile(&draft.directory.join(file), grid, resample, notes))
        .transpose()?
        .map(Arc::new)
        .or_else(|| draft.data.clone());
    if let Some(data) = data.as_ref().filter(|data| data.len() != grid.nodes()) {
        return Err(Error::input(format!(
            "the initial data have {} values, and the grid has {} nodes",
            data.len(),
            grid.nodes()
        )));
    }
    let source = match (&data, &formula) {
        (Some(_), _) if draft.data.is_some() => "",
        (Some(_), _) => "file",
        (_, Some(_)) => "formula",
        _ if waves.is_empty() && exact.is_some() => {
            formula = exact.cloned();
            ""
        }
        _ if waves.is_empty() => {
            return Err(section.error(
                "",
                "there is no initial data: add a [[wave]], or `formula` or `file` in [initial]",
            ));
        }
        _ => "",
    };
    let initial = Initial { waves, formula, data, cap, decimals };
    problem
        .check(&initial.sample(grid))
        .map_err(|error| section.error(source, format!("in the initial data, {error}")))?;
    Ok(initial)
}
