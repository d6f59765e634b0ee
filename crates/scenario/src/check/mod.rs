//! Turns a draft into a scenario, or says what is wrong with it.

mod data;
mod ends;
mod model;
mod posed;
mod request;
mod space;
mod statement;
mod time;
mod waves;

use std::time::Duration;

use kovaton_equation::{Equation, Family, Formula};
use kovaton_input::{Error, Notes};
use kovaton_integrator::{Problem, Stepping};
use kovaton_measure::accuracy::extremes;
use kovaton_stencil::Grid;
use kovaton_store::require_memory;

use crate::data::{Erasure, Initial};
use crate::diagnose::traps;
use crate::limits;
use crate::model::{Scenario, Space};
use crate::spec::{Draft, Edit, Samples, Schedule, Scheme, Section, Value, parameters, tidy};
use crate::warning::{Class, Warning};

/// Often enough that little is lost, and seldom enough that it costs nothing.
const CHECKPOINT_SECONDS: f64 = 30.0;
const PROMINENCE: f64 = 0.05;

impl Draft {
    /// Checks the `[equation]` section alone.
    pub fn equation(&self) -> Result<Equation, Error> {
        self.with_root(|root| model::equation(root.section("equation")))
    }

    /// Checks no more than it takes to know [the grid of the frames](Scenario::grid).
    pub fn grid(&self) -> Result<Grid, Error> {
        self.with_root(|root| Ok(model::problem(root)?.0.grid()))
    }

    /// Checks no more than it takes to know [the solver's grid](Scenario::solver_grid).
    #[doc(hidden)]
    pub fn solver_grid(&self) -> Result<Grid, Error> {
        self.with_root(|root| Ok(model::problem(root)?.1.grid))
    }

    /// Checks every value, computes the waves and reads the data file.
    pub fn check(&self) -> Result<Scenario, Error> {
        self.with_root(|root| self.checked(root, None))
    }

    fn with_root<T>(&self, read: impl FnOnce(Section) -> Result<T, Error>) -> Result<T, Error> {
        let parameters = parameters::evaluate(self)?;
        read(Section::root(&*self.translated()?, &parameters))
    }

    /// The scenario of the keys under `root`. A refined one has the `given` initial data.
    fn checked(&self, root: Section, given: Option<Initial>) -> Result<Scenario, Error> {
        let (request, (problem, space)) = (request::read(root)?, model::problem(root)?);
        let nodes = problem.grid().nodes().max(space.grid.nodes());
        require_memory(3 * 8 * nodes as u64, &format!("even checking a grid of {nodes} nodes"))?;
        let (output, mut notes) = (root.section("output"), Notes::default());
        let (stepping, end) = time::stepping(root, (&problem, &space), &mut notes.plain)?;
        let schedule = schedule(output, end, problem.grid(), &mut notes)?;
        let seconds = output.positive("checkpoint_seconds")?.unwrap_or(CHECKPOINT_SECONDS);
        let prominence = output.positive("prominence")?.unwrap_or(PROMINENCE);
        output.refuse_if(
            prominence >= 1.0,
            "prominence",
            "is a share of the range of u, so it must be below 1",
        )?;
        let erasures = erasures(root, problem.grid(), (stepping, end), &mut notes)?;
        let exact = exact(root.section("exact"), problem.grid(), end)?;
        let read = || data::initial(root, (&problem, &space), exact.as_ref(), request, &mut notes);
        let is_new = given.is_none();
        let initial = given.map_or_else(read, Ok)?;
        let key =
            ["file", "formula"].into_iter().find(|key| self.has("initial", key)).unwrap_or("");
        let solved = problem.moved_to(problem.equation().clone(), space.grid);
        let checked = solved.check(&initial.sample(space.grid));
        root.section("initial")
            .blame(key, checked.map_err(|why| format!("in the initial data, {why}")))?;
        notes.plain.extend(waves::too_small(&initial.waves, prominence));
        parameters::note_unused(root.draft, &mut notes.plain)?;
        let guesses =
            notes.guesses.iter().map(|guess| Warning::plain("data", guess).of_class(Class::Risk));
        let of_formulas = parameters::doubts(root.draft, root.parameters);
        let mut scenario = Scenario {
            draft: self.clone(),
            margin: ends::margin(root, &problem, &initial)?,
            statement: statement::of(root.section("equation"), problem.equation()),
            doubts: of_formulas.into_iter().chain(guesses).collect(),
            problem,
            space,
            stepping,
            schedule,
            checkpoint_interval: Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX),
            prominence,
            initial,
            exact,
            erasures,
            request,
            notes: notes.plain,
        };
        scenario.doubts.extend(traps::lost_switch(&scenario));
        if is_new && scenario.scheme() == Some(Scheme::Spline) {
            posed::check(root, &scenario)?;
        }
        if scenario.margin.is_some() {
            let checked = scenario.stepped().check(&scenario.stepped_start());
            let fail = |error| format!("in the hidden margin of the open ends, {error}");
            root.section("grid").blame("ends", checked.map_err(fail))?;
        }
        Ok(scenario)
    }

    /// Whether the draft has `accuracy` or `verify`.
    #[doc(hidden)]
    pub fn is_measured(&self) -> bool {
        self.has("", "accuracy") || self.get("", 0, "verify") == Some(&Value::Flag(true))
    }

    /// Whether both have the same values, defaults included. No data file is read.
    #[doc(hidden)]
    pub fn is_same_run(&self, other: &Self) -> bool {
        let lines = |draft: &Self| {
            let lines = draft.with_root(|root| {
                let (problem, space) = model::problem(root)?;
                let (stepping, _) = time::stepping(root, (&problem, &space), &mut Vec::new())?;
                let mut draft = root.draft.with_defaults(&problem, &space, stepping);
                // Earlier releases wrote the stencil out under an accuracy too.
                draft.set_default("grid", "stencil", Value::Text(problem.stencil().name().into()));
                Ok(draft.lines(|_| true))
            });
            lines.ok()
        };
        lines(self) == lines(other)
    }

    /// The draft with its defaults written out, so that it does not depend on them.
    pub(crate) fn with_defaults(
        &self,
        problem: &Problem,
        space: &Space,
        stepping: Stepping,
    ) -> Self {
        let (mut draft, equation) = (self.clone(), problem.equation());
        let word = |word: &str| Value::Text(word.into());
        if !self.has("equation", "pde") {
            draft.set_default("equation", "kind", word("kcos"));
            draft.set_default("equation", "c0", Value::Number(equation.c0()));
            draft.set_default("equation", "mu", Value::Number(equation.mu()));
        }
        if equation.family() == Family::Lattice {
            draft.set_default("equation", "q", word(model::DEFAULT_COUPLING));
        }
        // An accuracy chooses the rest, and a stencil would choose its scheme.
        if self.has("", "accuracy") {
            return draft;
        }
        draft.set_default("time", "method", word(stepping.method().name()));
        let tolerance = stepping.tolerance().map(Value::Number);
        tolerance.into_iter().for_each(|value| draft.set_default("time", "tolerance", value));
        if space.scheme() == Some(Scheme::Spline) {
            draft.set_default("grid", "degree", Value::Number(space.degree as f64));
        }
        if let Some(scheme) = space.scheme().filter(|_| space.has_frames_apart()) {
            draft.set_default("grid", "scheme", word(scheme.name()));
            draft.set_default("output", "nodes", Value::Number(problem.grid().nodes() as f64));
        } else if equation.family() != Family::Lattice {
            draft.set_default("grid", "stencil", word(problem.stencil().name()));
        }
        draft
    }
}

/// One plain run of the problem of `scenario`, with so many `nodes` for its solver, and these further `edits`.
pub(crate) fn refine(scenario: &Scenario, nodes: usize, edits: &[Edit]) -> Result<Scenario, Error> {
    let (mut draft, mut initial) = (scenario.draft.clone(), scenario.initial.clone());
    let is_regridded = nodes != scenario.solver_grid().nodes() || !draft.has("grid", "dx");
    // Margins and frames that kovaton has chosen would change with the grid.
    let frames =
        scenario.space.has_frames_apart().then(|| Edit::FrameNodes(scenario.grid().nodes()));
    let kept = [
        is_regridded.then_some(Edit::Nodes(nodes as f64)),
        scenario.layer().map(Edit::Layer),
        frames,
    ];
    let all = kept.into_iter().flatten().chain(edits.iter().copied()).chain([Edit::OneRun]);
    draft.edit_all(&Vec::from_iter(all))?;
    if let Some(data) = &mut initial.data {
        // The grid is checked first, since it may be far too large.
        let grid =
            draft.with_root(|root| Ok(model::problem(root)?.1.data_grid(data.placed.len())))?;
        // Unless the scenario is measured, its file may know more than the values that were placed.
        data.values = match &data.file {
            Some(file) if !scenario.is_measured() => {
                file.fit(grid, true).map_err(Error::input)?.0.into()
            }
            _ => data.on(grid).into(),
        };
        draft.data = Some(Samples { values: data.values.clone(), are_placed: true });
        draft.edit(Edit::DataFile(None))?;
    }
    let refined = draft.with_root(|root| draft.checked(root, Some(initial)))?;
    Ok(Scenario { doubts: scenario.doubts.clone(), notes: scenario.notes.clone(), ..refined })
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

/// The erasures, in order of time.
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
