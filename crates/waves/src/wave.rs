//! A computed wave.

use crate::flank::Flank;
use crate::root::bisect;

/// A compacton or a kovaton of either sign, centred on `x = 0`. Or one flank of a kovaton, which has
/// half its height there.
#[derive(Clone, Debug)]
pub struct Wave {
    flank: Flank,
    sign: f64,
    velocity: f64,
    plateau: f64,
    /// For a kink or an antikink, the place where it reaches its height.
    crest: Option<f64>,
}

impl Wave {
    pub(crate) fn new(flank: Flank, sign: f64, velocity: f64) -> Self {
        Self { flank, sign, velocity, plateau: 0.0, crest: None }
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

    /// The length of the support, plateau included. For a kink, the length over which `u` varies.
    pub fn width(&self) -> f64 {
        if self.crest.is_some() { self.flank.width } else { 2.0 * self.flank.width + self.plateau }
    }

    /// The width of a pulse at half its height, to six digits.
    #[doc(hidden)]
    pub fn width_at_half_height(&self) -> f64 {
        let (mut inside, mut outside) = (0.0, 0.5 * self.width());
        for _ in 0..20 {
            let middle = f64::midpoint(inside, outside);
            let is_inside = self.profile(middle).abs() > 0.5 * self.amplitude();
            (inside, outside) = if is_inside { (middle, outside) } else { (inside, middle) };
        }
        inside + outside
    }

    /// The two ends of the support, from the centre.
    pub fn span(&self) -> [f64; 2] {
        match self.crest {
            None => [-0.5 * self.width(), 0.5 * self.width()],
            Some(crest @ 0.0..) => [crest - self.width(), crest],
            Some(crest) => [crest, crest + self.width()],
        }
    }

    /// `u` far to the left and far to the right. Only a kink or an antikink has one that is not zero.
    pub fn levels(&self) -> [f64; 2] {
        [f64::MIN, f64::MAX].map(|x| self.profile(x))
    }

    /// Whether it is a kink or an antikink.
    pub fn is_front(&self) -> bool {
        self.crest.is_some()
    }

    /// The distance of `x` down a flank, and the direction in which that grows.
    fn descent(&self, x: f64) -> (f64, f64) {
        match self.crest {
            None => (x.abs() - 0.5 * self.plateau, x.signum()),
            Some(crest) => ((crest - x) * crest.signum(), -crest.signum()),
        }
    }

    /// The length of the flat top; zero for a compacton.
    pub fn plateau(&self) -> f64 {
        self.plateau
    }

    /// `u` at `x`.
    pub fn profile(&self, x: f64) -> f64 {
        // Adding zero turns the -0 outside a negative wave into 0.
        self.sign * self.flank.at(self.descent(x).0).0 + 0.0
    }

    /// `du/dx` at `x`.
    pub fn slope(&self, x: f64) -> f64 {
        let (distance, direction) = self.descent(x);
        self.sign * direction * self.flank.at(distance).1 + 0.0
    }
}

/// A front that is zero for `x <= -width/2` and at the limiting amplitude for `x >= width/2`.
/// Evaluate it at `-x` for the antikink.
#[derive(Clone, Debug)]
pub struct Kink(pub(crate) Wave);

impl Kink {
    /// The kink as a [`Wave`] that has half its height at `x = 0`, or with `anti` its mirror image.
    pub fn wave(self, anti: bool) -> Wave {
        let flank = &self.0.flank;
        let half = bisect(0.0, flank.width, |away| flank.at(away).0 <= 0.5 * flank.amplitude);
        Wave { crest: Some(if anti { -half } else { half }), ..self.0 }
    }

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
