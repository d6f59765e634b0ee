//! The time steppers, as diagonally implicit Runge-Kutta tableaux.

use std::f64::consts::SQRT_2;

use crate::problem::SetupError;

/// A time stepper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The implicit midpoint rule of the paper: order 2, and no damping.
    #[default]
    Midpoint,
    /// TR-BDF2 (Bank and others, 1985): order 2, L-stable.
    TrBdf2,
    /// The five-stage SDIRK of Hairer and Wanner with diagonal 1/4: order 4, L-stable.
    Sdirk4,
}

/// The coefficients of a method, all of whose implicit stages have the same diagonal entry.
pub(crate) struct Tableau {
    pub(crate) diagonal: f64,
    pub(crate) explicit_first_stage: bool,
    /// For each stage, the entries left of the diagonal.
    pub(crate) stages: &'static [&'static [f64]],
    pub(crate) weights: &'static [f64],
}

pub(crate) const MAX_STAGES: usize = 5;

const MIDPOINT: Tableau =
    Tableau { diagonal: 0.5, explicit_first_stage: false, stages: &[&[]], weights: &[1.0] };

const TR_BDF2: Tableau = {
    const D: f64 = 1.0 - SQRT_2 / 2.0;
    const W: f64 = SQRT_2 / 4.0;
    Tableau {
        diagonal: D,
        explicit_first_stage: true,
        stages: &[&[], &[D], &[W, W]],
        weights: &[W, W, D],
    }
};

const SDIRK4: Tableau = Tableau {
    diagonal: 0.25,
    explicit_first_stage: false,
    stages: &[
        &[],
        &[0.5],
        &[17.0 / 50.0, -1.0 / 25.0],
        &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0],
        &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
    ],
    weights: &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0, 0.25],
};

impl Method {
    /// Every method.
    pub const ALL: &[Method] = &[Self::Midpoint, Self::TrBdf2, Self::Sdirk4];

    /// The name in scenario files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Midpoint => "midpoint",
            Self::TrBdf2 => "tr-bdf2",
            Self::Sdirk4 => "sdirk4",
        }
    }

    /// The order of accuracy.
    pub fn order(self) -> u32 {
        if self == Self::Sdirk4 { 4 } else { 2 }
    }

    pub(crate) fn tableau(self) -> &'static Tableau {
        match self {
            Self::Midpoint => &MIDPOINT,
            Self::TrBdf2 => &TR_BDF2,
            Self::Sdirk4 => &SDIRK4,
        }
    }
}

/// A method with its step size, or with error control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stepping {
    method: Method,
    dt: f64,
    tolerance: Option<f64>,
}

impl Stepping {
    /// Steps of size `dt`.
    pub fn fixed(method: Method, dt: f64) -> Result<Self, SetupError> {
        if dt > 0.0 && dt.is_finite() {
            Ok(Self { method, dt, tolerance: None })
        } else {
            Err(SetupError::Step(dt))
        }
    }

    /// Chooses steps, starting from `dt`, whose local error is within `tolerance` times the
    /// largest `|u|`. A step that fails is tried again smaller.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, SetupError> {
        match (1e-12..=0.1).contains(&tolerance) {
            true => Ok(Self { tolerance: Some(tolerance), ..self }),
            false => Err(SetupError::Tolerance(tolerance)),
        }
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The step, or the first step under error control.
    pub fn dt(&self) -> f64 {
        self.dt
    }

    /// The tolerance, under error control.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// The fixed steps that fit into `time`, and the time left over. A time that is a multiple
    /// of `dt` but for rounding leaves exactly zero.
    pub fn whole_steps(&self, time: f64) -> (u64, f64) {
        let steps = time / self.dt;
        if (steps - steps.round()).abs() <= 8.0 * f64::EPSILON * steps {
            (steps.round() as u64, 0.0)
        } else {
            (steps as u64, time - steps.floor() * self.dt)
        }
    }
}
