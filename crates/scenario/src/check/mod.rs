//! Turns a draft into a scenario, or says what is wrong with it.

mod data;
mod ends;
mod model;
mod parameters;
mod pde;
mod request;
mod room;
mod section;
mod statement;
mod time;
mod waves;

use std::collections::BTreeSet;
use std::time::Duration;

use kovaton_equation::{Equation, Family, Formula};
use kovaton_input::{Error, Notes};
use kovaton_integrator::{Problem, Stepping};
use kovaton_measure::accuracy::extremes;
use kovaton_stencil::Grid;
use kovaton_store::require_memory;

use crate::draft::Draft;
use crate::initial::{Erasure, PlacedWave};
use crate::limits;
use crate::scenario::Scenario;
use crate::schedule::{Schedule, tidy};
use crate::value::Value;
pub(crate) use room::{Reading, Room};
use section::Section;

/// Often enough that little is lost, and seldom enough that it costs nothing.
const CHECKPOINT_SECONDS: f64 = 30.0;

impl Draft {
    /// Checks the `[equation]` section alone.
    pub fn equation(&self) -> Result<Equation, Error> {
        model::equation(
            Section::root(&*self.translated()?, &parameters::evaluate(self)?).section("equation"),
        )
    }

    /// Checks no more than it takes to know the grid.
    pub fn grid(&self) -> Result<Grid, Error> {
        Ok(model::problem(Section::root(&*self.translated()?, &parameters::evaluate(self)?))?
            .grid())
    }

    /// Checks every value, computes the waves and reads the data file.
    pub fn check(&self) -> Result<Scenario, Error> {
        self.check_with(None)
    }

    /// Checks the draft, but takes any `waves` that are known to be those of its keys.
    pub(crate) fn check_with(&self, waves: Option<&[PlacedWave]>) -> Result<Scenario, Error> {
        let (parameters, keys) = (parameters::evaluate(self)?, self.translated()?);
        let root = Section::root(&keys, &parameters);
        let request = request::read(root)?;
        let problem = model::problem(root)?;
        let nodes = problem.grid().nodes();
        require_memory(3 * 8 * nodes as u64, &format!("even checking a grid of {nodes} nodes"))?;
        let (stepping, end) = time::stepping(root, &problem)?;
        let (output, mut notes) = (root.section("output"), Notes::default());
        let schedule = schedule(output, end, problem.grid(), &mut notes)?;
        let seconds = output.positive("checkpoint_seconds")?.unwrap_or(CHECKPOINT_SECONDS);
        let erasures = erasures(root, problem.grid(), (stepping, end), &mut notes)?;
        let exact = exact(root.section("exact"), problem.grid(), end)?;
        let waves = waves.map_or_else(|| waves::all(root, &problem), |known| Ok(known.to_vec()))?;
        let initial = data::initial(root, &problem, (waves, exact.as_ref()), request, &mut notes)?;
        parameters::note_unused(&keys, &mut notes.plain)?;
        let checkpoint_interval = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let scenario = Scenario {
            draft: self.clone(),
            margin: ends::margin(root, &problem, &initial)?,
            statement: statement::of(root.section("equation"), problem.equation(), &parameters),
            doubts: parameters::doubts(&keys, &parameters),
            fault_of_samples: None,
            problem,
            stepping,
            schedule,
            checkpoint_interval,
            initial,
            exact,
            erasures,
            request,
            notes,
        };
        if scenario.margin.is_some() {
            let checked = scenario.stepped().check(&scenario.stepped_start());
            let fail = |error| format!("in the hidden margin of the open ends, {error}");
            root.section("grid").blame("ends", checked.map_err(fail))?;
        }
        Ok(scenario)
    }

    /// The parameters that some key uses, directly or through others.
    pub(crate) fn used_parameters(&self) -> BTreeSet<String> {
        parameters::used_parameters(self.translated().as_deref().unwrap_or(self))
    }

    /// Whether it has `accuracy` or `verify`.
    #[doc(hidden)]
    pub fn is_measured(&self) -> bool {
        self.get("", 0, "accuracy").is_some()
            || self.get("", 0, "verify") == Some(&Value::Flag(true))
    }

    /// Whether both have the same values, defaults included. No data file is read.
    #[doc(hidden)]
    pub fn is_same_run(&self, other: &Self) -> bool {
        let lines = |draft: &Self| {
            let (parameters, draft) = (parameters::evaluate(draft).ok()?, draft.translated().ok()?);
            let root = Section::root(&draft, &parameters);
            let problem = model::problem(root).ok()?;
            let (stepping, _) = time::stepping(root, &problem).ok()?;
            Some(draft.with_defaults(&problem, stepping).lines(|_| true))
        };
        lines(self) == lines(other)
    }

    fn with_defaults(&self, problem: &Problem, stepping: Stepping) -> Self {
        let (mut draft, equation) = (self.clone(), problem.equation());
        let word = |word: &str| Value::Text(word.into());
        if self.get("equation", 0, "pde").is_none() {
            draft.set_default("equation", "kind", word("kcos"));
            draft.set_default("equation", "c0", Value::Number(equation.c0()));
            draft.set_default("equation", "mu", Value::Number(equation.mu()));
        }
        if self.get("", 0, "accuracy").is_none() {
            draft.set_default("time", "method", word(stepping.method().name()));
            let tolerance = stepping.tolerance().map(Value::Number);
            tolerance.into_iter().for_each(|value| draft.set_default("time", "tolerance", value));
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

fn schedule(section: Section, end: f64, grid: Grid, notes: &mut Notes) -> Result<Schedule, Error> {
    let every = section.positive("every")?;
    let times = section.numbers("times")?.unwrap_or_default();
    let both = every.is_some() && section.has("times");
    section.refuse_if(both, "times", "give `every` or `times`, not both")?;
    let (first, last) = extremes(&times);
    let why = format_args!("runs start at t = 0, so there is no output at {first}");
    section.refuse_if(first < 0.0, "times", why)?;
    if last > end {
        notes.plain.push(format!("output times after the end, t = {end}, are not reached"));
    }
    let key = if every.is_some() { "every" } else { "times" };
    let schedule = Schedule::new(every, times, end);
    section.limit(key, schedule.frames(), "frames", limits::FRAMES)?;
    let bytes = 8.0 * schedule.frames() * grid.nodes() as f64;
    section.limit(key, bytes, "bytes of output", limits::OUTPUT_BYTES)?;
    Ok(schedule)
}

/// In order of time.
fn erasures(
    root: Section,
    grid: Grid,
    (stepping, end): (Stepping, f64),
    notes: &mut Notes,
) -> Result<Vec<Erasure>, Error> {
    let mut erasures = Vec::new();
    for section in root.all("erase") {
        let time = section.required("time", Section::positive)?;
        let [from, to] = ["from", "to"].map(|key| section.required(key, Section::number));
        let (from, to) = (from?, to?);
        let why = "must be greater than `from`, and on a ring by at most its length";
        let is_too_long = to - from > grid.length() && !grid.is_open();
        section.refuse_if(to <= from || is_too_long, "to", why)?;
        let (steps, rest) = stepping.whole_steps(time);
        if time < end && rest > 0.0 && stepping.tolerance().is_none() {
            let early = tidy(steps as f64 * stepping.dt());
            notes.plain.push(format!(
                "no fixed step ends at t = {time}, so that erasure is made at t = {early}"
            ));
        }
        erasures.push(Erasure { time, from, to });
    }
    erasures.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(erasures)
}

fn exact(section: Section, grid: Grid, end: f64) -> Result<Option<Formula>, Error> {
    let Some(formula) = section.formula("formula", &["x", "t"])? else { return Ok(None) };
    let mut points = [0.0, end].into_iter().flat_map(|t| grid.points().map(move |x| [x, t]));
    if let Some([x, t]) = points.find(|point| !formula.at_point(point).is_finite()) {
        let why = format!("it is not a finite number at x = {x} and t = {t}");
        return Err(section.error("formula", why));
    }
    Ok(Some(formula))
}
