//! A checked scenario.

use std::time::Duration;

use kovaton_ends::{Layer, Margin};
use kovaton_equation::{Family, Formula};
use kovaton_fourier::Interpolant;
use kovaton_input::Error;
use kovaton_integrator::{Method, Problem, Stepping};
use kovaton_spline::{Galerkin, Layout};
use kovaton_stencil::{Ends, Grid, Simd};
use kovaton_store::{Frame, require_memory};
use sha2::{Digest, Sha256};

use super::measurement::Request;
use super::space::Space;
use crate::data::{Erasure, Initial, PlacedWave};
use crate::spec::{Draft, Key, Schedule, Scheme, Value};
use crate::warning::Warning;

/// What Gregory's rule of sixth order adds to the weights of the trapezoidal rule, from a wall inward.
const GREGORY: [f64; 5] = [-49.0 / 288.0, 77.0 / 240.0, -7.0 / 30.0, 73.0 / 720.0, -3.0 / 160.0];

/// A scenario that can run. [`Draft::check`] makes one.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) draft: Draft,
    /// The equation in words.
    pub(crate) statement: String,
    /// What reading has left in doubt.
    pub(crate) doubts: Vec<Warning>,
    /// The problem on the grid of the frames.
    pub(crate) problem: Problem,
    pub(crate) space: Space,
    /// The absorbing margin, or `None` on a ring.
    pub(crate) margin: Option<Margin>,
    pub(crate) stepping: Stepping,
    pub(crate) schedule: Schedule,
    pub(crate) checkpoint_interval: Duration,
    /// A pulse counts as a wave if it stands out by this share of the range of its frame.
    pub(crate) prominence: f64,
    pub(crate) initial: Initial,
    /// The exact solution, in `x` and `t`.
    pub(crate) exact: Option<Formula>,
    /// The erasures, in order of time.
    pub(crate) erasures: Vec<Erasure>,
    pub(crate) request: Option<Request>,
    /// What was noticed while reading, and does no harm if it was meant.
    pub(crate) notes: Vec<String>,
}

/// What a run will take.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Cost {
    /// The steps of size `dt` up to the end.
    pub steps: u64,
    /// The frames kept.
    pub frames: u64,
    /// An estimate of the memory at its peak, in bytes, without plots.
    pub memory: u64,
    /// An estimate of the result folder, in bytes, without plots.
    pub disk: u64,
    /// The size of the result folder while the frames are being copied into `solution.npz`.
    pub peak_disk: u64,
}

impl Scenario {
    /// The equation, the grid and the stencil.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The equation as it was understood, with the values of its parameters.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// The grid of the frames. With [`Self::accuracy`], a result has another one on the same interval. The
    /// margins of open ends are no part of it.
    pub fn grid(&self) -> Grid {
        self.problem.grid()
    }

    /// The grid that `grid.dx` or `grid.nodes` gives. Only the five-point scheme has its frames on it.
    pub fn solver_grid(&self) -> Grid {
        self.space.grid
    }

    /// The scheme, unless it is yet to be chosen for an accuracy.
    pub fn scheme(&self) -> Option<Scheme> {
        self.space.scheme()
    }

    pub(crate) fn is_fourier(&self) -> bool {
        self.scheme() == Some(Scheme::Fourier)
    }

    /// The conditions at the left wall and at the right, as they were written. Other ends have none.
    pub fn walls(&self) -> Option<[&str; 2]> {
        let text = |key| match self.draft.get("grid", 0, key) {
            Some(Value::Text(text)) => text.trim(),
            _ => "",
        };
        self.grid().has_walls().then(|| ["left", "right"].map(text))
    }

    /// The degree of the splines, if the scheme has them.
    pub fn degree(&self) -> Option<usize> {
        (self.scheme() == Some(Scheme::Spline)).then_some(self.space.degree)
    }

    /// The start of the spline scheme on a `grid`, with frames of so many nodes.
    pub(crate) fn galerkin(
        &self,
        grid: Grid,
        frame_nodes: usize,
        simd: Simd,
    ) -> Result<Galerkin, kovaton_spline::Error> {
        let problem = self.problem.moved_to(self.problem.equation().clone(), grid);
        let layout = Layout { degree: self.space.degree, frame_nodes };
        Galerkin::new(&problem, layout, self.stepping, simd, &|x| self.initial.at(grid, x))
    }

    /// Whether there is an error in space. The sites of a lattice are the model itself.
    pub(crate) fn has_grid(&self) -> bool {
        self.problem.equation().family() != Family::Lattice
    }

    /// The scenario's interval with so many `nodes`.
    pub(crate) fn grid_of(&self, nodes: usize) -> Grid {
        self.grid().with_nodes(nodes).unwrap_or(self.grid())
    }

    /// The scenario's interval with so many `cells`.
    pub(crate) fn grid_of_cells(&self, cells: usize) -> Grid {
        self.grid_of(self.grid().ends().nodes(cells))
    }

    /// The hidden length beyond each open end, at the start of a run. A ring has none.
    pub fn margin(&self) -> Option<f64> {
        self.layer().map(|layer| layer.length)
    }

    pub(crate) fn layer(&self) -> Option<Layer> {
        self.margin.as_ref().map(|margin| margin.layer)
    }

    /// What the integrator steps: the problem itself on a ring, and otherwise with its margins.
    pub(crate) fn stepped(&self) -> &Problem {
        self.margin.as_ref().map_or(&self.problem, |margin| &margin.ring)
    }

    /// The state at `t = 0` on the solver's grid, with any margins.
    pub(crate) fn stepped_start(&self) -> Vec<f64> {
        let Some(margin) = &self.margin else { return self.initial.sample(self.solver_grid()) };
        margin.closed(self.initial.sample_beyond(self.grid(), margin.cells()))
    }

    /// The part of a `state` of [`Self::stepped`] that is on the user's grid.
    pub(crate) fn window<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        self.margin.as_ref().map_or(state, |margin| &state[margin.window.clone()])
    }

    /// A `state` of the solver as a frame has it.
    pub(crate) fn seen(&self, state: Vec<f64>) -> Vec<f64> {
        match self.margin {
            Some(_) => self.window(&state).to_vec(),
            None if state.len() == self.grid().nodes() => state,
            None => Interpolant::new(self.solver_grid(), &state).on(self.grid().nodes()),
        }
    }

    /// The accuracy that is asked for. Then the grid, the steps and capturing are yet to be chosen.
    pub fn accuracy(&self) -> Option<f64> {
        match self.request {
            Some(Request::Accuracy { accuracy, .. }) => Some(accuracy),
            _ => None,
        }
    }

    /// Whether its error is to be measured, by `accuracy` or by `verify`.
    #[doc(hidden)]
    pub fn is_measured(&self) -> bool {
        self.request.is_some()
    }

    /// The method and its step.
    pub fn stepping(&self) -> Stepping {
        self.stepping
    }

    /// The time at which the run ends.
    pub fn end(&self) -> f64 {
        self.schedule.end
    }

    /// The waves of the initial data.
    pub fn waves(&self) -> &[PlacedWave] {
        &self.initial.waves
    }

    /// The solution at `t = 0`.
    pub fn initial_state(&self) -> Vec<f64> {
        self.initial.sample(self.grid())
    }

    /// `exact.formula` at `time`, unless it is not finite there. Without one, the travelling wave,
    /// if the initial data is one wave that solves the equation. That knows
    /// nothing of the viscosity or of `initial.cap` or `initial.decimals`, whose effects so count as error.
    pub fn exact(&self, time: f64) -> Option<Vec<f64>> {
        self.exact_on(self.grid(), time)
    }

    fn exact_on(&self, grid: Grid, time: f64) -> Option<Vec<f64>> {
        let (equation, initial) = (self.problem.equation(), &self.initial);
        if let Some(formula) = &self.exact {
            let at = |x| Some(formula.at_point(&[x, time])).filter(|u| u.is_finite());
            return grid.points().map(at).collect();
        }
        let [placed] = &initial.waves[..] else { return None };
        let is_alone = initial.is_of_waves() && self.erasures.is_empty() && !grid.has_walls();
        (is_alone && placed.is_a_solution).then(|| {
            let mut u = vec![0.0; grid.nodes()];
            placed.add_to(&mut u, grid, (placed.wave.velocity() + equation.c0()) * time);
            u
        })
    }

    /// The largest difference between a frame and [`Self::exact`].
    pub fn error(&self, frame: &Frame) -> Option<f64> {
        self.exact_on(self.grid_of(frame.u.len()), frame.time).map(|exact| frame.distance(&exact))
    }

    /// The invariants I1 and I2 of a frame. With open ends they are integrals over the window.
    pub fn invariants(&self, frame: &Frame) -> [f64; 2] {
        let (grid, u) = (self.grid_of(frame.u.len()), &frame.u);
        // The sites of a lattice are summed, so the end of the window must not count for half.
        let ends = if self.has_grid() { grid.ends() } else { Ends::Periodic };
        let corrections: &[f64] = if grid.has_walls() { &GREGORY } else { &[] };
        self.problem.equation().invariants_over(
            &u[..ends.cells(u.len())],
            grid.dx(),
            |j| ends.value(u, j),
            corrections,
        )
    }

    /// The steps, memory and disk that a run needs.
    pub fn cost(&self) -> Cost {
        let (field, frames) = (8 * self.grid().nodes() as u64, self.schedule.frames() as u64);
        // The solver's factors, state and stages, its copies for trials, and those made for output
        // and for the estimate of the error.
        let stages = match self.stepping.method() {
            _ if self.degree().is_some() => 280,
            Method::Esdirk6 => 15,
            Method::Sdirk4 => 6,
            Method::Etdrk4 | Method::Adams => 40,
            _ => 5,
        };
        let solver = self.margin.as_ref().map_or(self.solver_grid(), |margin| margin.ring.grid());
        let stepped = 8 * solver.nodes() as u64;
        let memory = stepped * (6 + stages + 2) + 12 * stepped.max(field);
        // The frames and x, the checkpoint, and final.csv at about 30 characters a line.
        let disk = field * (frames + 1 + 4) + stepped * 5;
        let steps = self.stepping.whole_steps(self.end()).0;
        Cost { steps, frames, memory, disk, peak_disk: disk + field * frames }
    }

    /// Fails if a run of this scenario would not fit in the memory that this process may use.
    pub fn check_memory(&self) -> Result<(), Error> {
        require_memory(self.cost().memory, &format!("a run on {} nodes", self.grid().nodes()))
    }

    /// Fails if a run that keeps all its frames in memory would not fit there.
    pub fn check_memory_with_frames(&self) -> Result<(), Error> {
        let (Cost { memory, frames, .. }, nodes) = (self.cost(), self.grid().nodes() as u64);
        let what = format!("a run that keeps {frames} frames of {nodes} nodes");
        require_memory(memory + 8 * nodes * frames, &what)
    }

    /// A digest, in hexadecimal, of every value and of the data file's numbers. Comments, layout
    /// and the order of the keys do not count.
    pub fn fingerprint(&self) -> String {
        self.digest(|_| true).iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// A digest of the data, and of just the keys that decide the trajectory and the width of its frames.
    pub(crate) fn trajectory_digest(&self) -> [u8; 32] {
        let is_of_output = |key: &Key| key.section() == "output" && key.name != "nodes";
        self.digest(|key| !is_of_output(key) && !key.is_one_of(&["end"]))
    }

    fn digest(&self, counts: impl Fn(&Key) -> bool) -> [u8; 32] {
        // A single run has the five-point scheme by default, and earlier releases did not name it.
        let is_usual = self.scheme() == Some(Scheme::Pade) && self.accuracy().is_none();
        let counts = |key: &Key| counts(key) && !(is_usual && key.is_one_of(&["scheme"]));
        // A `pde` counts as the keys that it stands for.
        let keys = self.draft.translated();
        let mut hasher =
            Sha256::new_with_prefix(keys.as_deref().unwrap_or(&self.draft).lines(counts).concat());
        let data = self.initial.data.iter().flat_map(|data| data.values.iter());
        data.for_each(|u| hasher.update(u.to_le_bytes()));
        hasher.finalize().into()
    }
}
