//! The time steppers, and the choice of their steps.

use crate::problem::SetupError;
use crate::tableau::{ESDIRK6, MIDPOINT, SDIRK4, TR_BDF2, Tableau};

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
    /// ESDIRK6(5)9L\[2\]SA of Kennedy and Carpenter (2019): order 6, L-stable, with an estimate
    /// of its own error.
    Esdirk6,
    /// The exponential Runge-Kutta method of Cox and Matthews (2002), for the Fourier scheme: order 4.
    Etdrk4,
    /// An exponential Adams method, for the Fourier scheme: order 6, and less stable than ETDRK4.
    Adams,
}

impl Method {
    /// Every method of an [`Integrator`](crate::Integrator).
    pub const ALL: &[Method] = &[Self::Midpoint, Self::TrBdf2, Self::Sdirk4, Self::Esdirk6];

    /// The name in scenario files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Midpoint => "midpoint",
            Self::TrBdf2 => "tr-bdf2",
            Self::Sdirk4 => "sdirk4",
            Self::Esdirk6 => "esdirk6",
            Self::Etdrk4 => "etdrk4",
            Self::Adams => "adams",
        }
    }

    /// The order of accuracy.
    pub fn order(self) -> u32 {
        match self {
            Self::Midpoint | Self::TrBdf2 => 2,
            Self::Sdirk4 | Self::Etdrk4 => 4,
            Self::Esdirk6 | Self::Adams => 6,
        }
    }

    /// The tableau of an implicit method.
    pub(crate) fn tableau(self) -> Option<&'static Tableau> {
        match self {
            Self::Midpoint => Some(&MIDPOINT),
            Self::TrBdf2 => Some(&TR_BDF2),
            Self::Sdirk4 => Some(&SDIRK4),
            Self::Esdirk6 => Some(&ESDIRK6),
            Self::Etdrk4 | Self::Adams => None,
        }
    }
}

/// A method with its step size, or with error control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stepping {
    method: Method,
    dt: f64,
    tolerance: Option<f64>,
    max_dt: f64,
}

impl Stepping {
    /// Steps of size `dt`.
    pub fn fixed(method: Method, dt: f64) -> Result<Self, SetupError> {
        if dt > 0.0 && dt.is_finite() {
            Ok(Self { method, dt, tolerance: None, max_dt: f64::INFINITY })
        } else {
            Err(SetupError::Step(dt))
        }
    }

    /// The fastest way that kovaton has to a result within about `tolerance` of its height.
    pub fn auto(tolerance: f64) -> Result<Self, SetupError> {
        Self::fixed(Method::Esdirk6, 1e-4)?.with_tolerance(tolerance)
    }

    /// Chooses steps, starting from `dt`, whose local error is within `tolerance` times the
    /// largest `|u|`. A step that fails is tried again smaller.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, SetupError> {
        match (1e-12..=0.1).contains(&tolerance) {
            true => Ok(Self { tolerance: Some(tolerance), ..self }),
            false => Err(SetupError::Tolerance(tolerance)),
        }
    }

    /// Keeps the steps of error control to at most `max_dt`.
    pub fn with_max_dt(self, max_dt: f64) -> Result<Self, SetupError> {
        Self::fixed(self.method, max_dt).map(|_| Self { max_dt, ..self })
    }

    /// The longest step of error control, which may be infinite.
    pub fn max_dt(&self) -> f64 {
        self.max_dt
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
