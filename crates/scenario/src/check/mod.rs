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
use kovaton_integrator::Problem;
use kovaton_stencil::Grid;

use crate::draft::Draft;
use crate::initial::{Erasure, Initial};
use crate::scenario::Scenario;
use crate::schedule::Schedule;
use crate::value::Value;
use crate::{limits, memory};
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
        let parameters = parameters::evaluate(self)?;
        let root = Section::root(self, &parameters);
        Ok(model::problem(model::equation(root.section("equation"))?, root.section("grid"))?.grid())
    }

    /// Checks every value, computes the waves and reads the data file.
    pub fn check(&self) -> Result<Scenario, Error> {
        let parameters = parameters::evaluate(self)?;
        let root = Section::root(self, &parameters);
        let problem =
            model::problem(model::equation(root.section("equation"))?, root.section("grid"))?;
        let nodes = problem.grid().nodes();
        memory::require(3 * 8 * nodes as u64, &format!("even checking a grid of {nodes} nodes"))?;
        let (stepping, end) = time::stepping(root.section("time"), problem.captures_shocks())?;
        let (output, mut notes) = (root.section("output"), Vec::new());
        let schedule = schedule(output, end, problem.grid(), &mut notes)?;
        let seconds = output.positive("checkpoint_seconds")?.unwrap_or(CHECKPOINT_SECONDS);
        let mut erasures = root
            .all("erase")
            .map(|section| erasure(section, problem.grid()))
            .collect::<Result<Vec<_>, _>>()?;
        erasures.sort_by(|a, b| a.time.total_cmp(&b.time));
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
}

impl Scenario {
    /// The draft with its defaults written out, so that it does not depend on them.
    pub fn resolved(&self) -> Draft {
        let (mut draft, equation) = (self.draft.clone(), self.problem.equation());
        let word = |word: &str| Value::Text(word.into());
        draft.set_default("equation", "kind", word("kcos"));
        draft.set_default("equation", "c0", Value::Number(equation.c0()));
        draft.set_default("equation", "mu", Value::Number(equation.mu()));
        draft.set_default("time", "method", word(self.stepping.method().name()));
        if let Some(tolerance) = self.stepping.tolerance() {
            draft.set_default("time", "tolerance", Value::Number(tolerance));
        }
        if equation.family() == Family::Lattice {
            draft.set_default("equation", "q", word(model::DEFAULT_COUPLING));
        } else {
            draft.set_default("grid", "stencil", word(self.problem.stencil().name()));
        }
        draft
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
