//! A computed wave.

use crate::flank::Flank;

/// A compacton or a kovaton of either sign, centred on `x = 0`.
#[derive(Clone, Debug)]
pub struct Wave {
    flank: Flank,
    sign: f64,
    velocity: f64,
    plateau: f64,
}

impl Wave {
    pub(crate) fn new(flank: Flank, sign: f64, velocity: f64) -> Self {
        Self { flank, sign, velocity, plateau: 0.0 }
    }

    pub(crate) fn with_plateau(self, plateau: f64) -> Self {
        Self { plateau, ..self }
    }

    /// The velocity, positive to the right, without the frame speed.
    pub fn velocity(&self) -> f64 {
        self.velocity
    }

    /// The magnitude of the velocity.
    pub fn speed(&self) -> f64 {
        self.velocity.abs()
    }

    /// The height of the crest, as a magnitude.
    pub fn amplitude(&self) -> f64 {
        self.flank.amplitude
    }

    /// The length of the support, plateau included.
    pub fn width(&self) -> f64 {
        2.0 * self.flank.width + self.plateau
    }

    /// The length of the flat top; zero for a compacton.
    pub fn plateau(&self) -> f64 {
        self.plateau
    }

    /// `u` at `x`.
    pub fn profile(&self, x: f64) -> f64 {
        // Adding zero turns the -0 outside a negative wave into 0.
        self.sign * self.flank.at(x.abs() - 0.5 * self.plateau).0 + 0.0
    }

    /// `du/dx` at `x`.
    pub fn slope(&self, x: f64) -> f64 {
        self.sign * x.signum() * self.flank.at(x.abs() - 0.5 * self.plateau).1 + 0.0
    }
}

/// A front that is zero for `x <= -width/2` and at the limiting amplitude for `x >= width/2`.
/// Evaluate it at `-x` for the antikink.
#[derive(Clone, Debug)]
pub struct Kink(pub(crate) Wave);

impl Kink {
    /// The velocity, positive to the right, without the frame speed.
    pub fn velocity(&self) -> f64 {
        self.0.velocity
    }

    /// The height of the step, as a magnitude.
    pub fn amplitude(&self) -> f64 {
        self.0.amplitude()
    }

    /// The length over which `u` varies.
    pub fn width(&self) -> f64 {
        self.0.flank.width
    }

    /// `u` at `x`.
    pub fn profile(&self, x: f64) -> f64 {
        self.0.sign * self.0.flank.at(0.5 * self.width() - x).0
    }

    /// `du/dx` at `x`.
    pub fn slope(&self, x: f64) -> f64 {
        -self.0.sign * self.0.flank.at(0.5 * self.width() - x).1
    }
}
