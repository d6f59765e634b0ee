//! What is solved, and on what hardware.

use std::sync::Arc;

use kovaton_equation::kernel::{Condition, Source, SourceProbe, Switches};
use kovaton_equation::{Equation, Family};
use kovaton_lanes::Simd;
use kovaton_stencil::{Grid, Stencil};

/// An equation on a grid.
#[derive(Clone, Debug)]
pub struct Problem {
    equation: Equation,
    grid: Grid,
    stencil: Stencil,
    captures_shocks: bool,
    /// The conditions at the left wall and at the right. A grid with other ends has none.
    conditions: Arc<[Vec<Condition>; 2]>,
}

impl Problem {
    /// A lattice is already discrete, so it always gets [`Stencil::IsmailTaha`], which is the
    /// lattice itself on a grid of spacing 1.
    pub fn new(equation: Equation, grid: Grid, stencil: Stencil) -> Self {
        let stencil =
            if equation.family() == Family::Lattice { Stencil::IsmailTaha } else { stencil };
        Self { equation, grid, stencil, captures_shocks: false, conditions: Arc::default() }
    }

    /// Adds a conservative flux that carries the solution through shocks, and is of fourth order
    /// while the solution is smooth. A fixed step that fails is then split and tried again.
    pub fn with_shock_capturing(self) -> Result<Self, SetupError> {
        match self.equation.family() {
            Family::Lattice => Err(SetupError::LatticeShocks),
            _ => Ok(Self { captures_shocks: true, ..self }),
        }
    }

    /// This scheme for another equation of the family, on another grid.
    #[doc(hidden)]
    pub fn moved_to(&self, equation: Equation, grid: Grid) -> Self {
        Self { equation, grid, conditions: self.conditions.clone(), ..*self }
    }

    /// The problem with these `conditions` at the left wall and at the right.
    #[doc(hidden)]
    pub fn with_conditions(self, conditions: [Vec<Condition>; 2]) -> Self {
        Self { conditions: conditions.into(), ..self }
    }

    /// The conditions at the left wall and at the right.
    #[doc(hidden)]
    pub fn conditions(&self) -> &[Vec<Condition>; 2] {
        &self.conditions
    }

    /// The data of the conditions that depend on `t`.
    #[doc(hidden)]
    pub fn timed_data(&self) -> impl Iterator<Item = &Arc<Source>> {
        let data = self.conditions.iter().flatten().map(|condition| &condition.data);
        data.filter(|data| data.is_timed())
    }

    /// Whether shocks are captured.
    pub fn captures_shocks(&self) -> bool {
        self.captures_shocks
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The stencil.
    pub fn stencil(&self) -> Stencil {
        self.stencil
    }

    pub(crate) fn probe(&self, simd: Simd, nodes: usize) -> Option<SourceProbe> {
        let source = self.equation.source()?;
        Some(SourceProbe::new(source, simd, self.grid.nodes(), nodes, |node| self.grid.x(node)))
    }

    /// The switches of the source on this grid and of the data at its walls, if they name any time.
    #[doc(hidden)]
    pub fn switches(&self) -> Option<Switches> {
        let all = self.equation.source().into_iter().chain(self.timed_data());
        Switches::of(&Vec::from_iter(all.map(Arc::as_ref)), [self.grid.start(), self.grid.end()])
    }

    /// Checks that `u` can be stepped.
    pub fn check(&self, u: &[f64]) -> Result<(), SetupError> {
        if u.len() != self.grid.nodes() {
            return Err(SetupError::Size(u.len(), self.grid.nodes()));
        }
        let positive_only = self.equation.needs_positive_u();
        let source = self.equation.source().filter(|_| self.equation.family() != Family::General);
        let mut checked = f64::NAN;
        for (x, &u) in self.grid.points().zip(u) {
            let fluxes = || self.equation.f(u).value + self.equation.g(u).value;
            if !u.is_finite() {
                return Err(SetupError::NotFinite(x));
            } else if positive_only && u <= 0.0 {
                return Err(SetupError::NegativePower(x));
            } else if u != checked && !fluxes().is_finite() {
                return Err(SetupError::Undefined(x));
            } else if source.is_some_and(|source| !source.at(u, x, 0.0)[0].is_finite()) {
                return Err(SetupError::Source(x));
            }
            checked = u;
        }
        Ok(())
    }
}

/// The vector path and the threads of a run. Neither changes a bit of the result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Compute {
    /// The vector path.
    pub simd: Simd,
    /// The most threads to use. Grids under 32,768 nodes use one.
    pub threads: usize,
}

impl Compute {
    /// The vector path `simd`, on at most so many `threads`.
    pub fn new(simd: Simd, threads: usize) -> Self {
        Self { simd, threads }
    }
}

impl Default for Compute {
    /// The fastest path, on one thread.
    fn default() -> Self {
        Self::new(Simd::default(), 1)
    }
}

/// Why an integrator cannot be set up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The time step.
    #[error("the time step must be positive and finite, not {0}")]
    Step(f64),
    /// The error tolerance.
    #[error("the tolerance must be from 1e-12 to 0.1, not {0}")]
    Tolerance(f64),
    /// The number of values given, and of nodes.
    #[error("there are {0} values for a grid of {1} nodes")]
    Size(usize, usize),
    /// The position of a value that is NaN or infinite.
    #[error("u is not a finite number at x = {0}")]
    NotFinite(f64),
    /// The position of a value at which `f` or `g` is not finite.
    #[error("f(u) or g(u) is not defined at x = {0}")]
    Undefined(f64),
    /// The position of a value that is not positive, under a plain non-integer power.
    #[error(
        "u is not positive at x = {0}, and a non-integer power of a negative u is undefined (ripples around zero are negative too): set odd = true to use |u|^(p-1) u"
    )]
    NegativePower(f64),
    /// The operating system's reason.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// The bytes are not a snapshot of this integrator.
    #[error("the saved state does not belong to this grid and method")]
    Snapshot,
    /// Capturing was asked for on a lattice.
    #[error("a lattice has no shocks to capture: its sites are the model, and not a grid for one")]
    LatticeShocks,
    /// The position at which the source is not finite.
    #[error("the source is not a finite number at x = {0} and t = 0")]
    Source(f64),
    /// The problem is that of a scenario with open ends.
    #[error("an integrator steps a ring, and open ends need a margin: run them as a Simulation")]
    OpenEnds,
    /// The equation, the walls or the method need another scheme.
    #[error(
        "an integrator has five points, and this problem or method needs another scheme: run it as a Simulation"
    )]
    Scheme,
}
