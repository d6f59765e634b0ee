//! The waves of one sign of one equation.

use std::f64::consts::{FRAC_2_PI, PI};

use kovaton_equation::{Equation, Family};

use crate::error::WaveError;
use crate::flank::{Flank, Forces};
use crate::general::{General, GeneralKink, GeneralWave, Limit};
use crate::kcos::KCos;
use crate::root::bisect;
use crate::wave::{Kink, Wave};

/// For K(cos), a speed or amplitude this many ulps from the limit is the limit.
const LIMIT_ULPS: u64 = 2;
/// Any other limit is itself computed, and this is its relative accuracy.
const LIMIT_ACCURACY: f64 = 1e-14;

/// The sign of a wave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// Compactons and kovatons.
    Positive,
    /// Anticompactons and antikovatons.
    Negative,
}

impl Polarity {
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Positive { 1.0 } else { -1.0 }
    }
}

/// The compactons of one sign, from the smallest to the limit if there is one.
///
/// Speeds and amplitudes are given as magnitudes, and the equation decides the direction. The
/// frame speed and the viscosity play no part.
#[derive(Clone, Debug)]
pub struct Branch {
    /// `None` for K(cos).
    general: Option<General>,
    sign: f64,
    largest_amplitude: f64,
    limit: Option<Limit>,
}

impl Branch {
    /// The branch, or the reason why the equation has none.
    pub fn new(equation: &Equation, polarity: Polarity) -> Result<Self, WaveError> {
        let sign = polarity.sign();
        if equation.family() == Family::KCos {
            let limit = Limit { speed: FRAC_2_PI, amplitude: PI, has_kovaton: true };
            return Ok(Self { general: None, sign, largest_amplitude: PI, limit: Some(limit) });
        }
        if equation.family() == Family::General {
            return Err(WaveError::Family);
        }
        let general = General::new(equation, sign)?;
        let (largest_amplitude, limit) = general.extent();
        Ok(Self { general: Some(general), sign, largest_amplitude, limit })
    }

    /// The branch that ends in a kink: the positive one, unless only the negative one does.
    pub fn with_kink(equation: &Equation) -> Result<Self, WaveError> {
        let of = |polarity| {
            Self::new(equation, polarity).and_then(|branch| branch.kink().map(|_| branch))
        };
        of(Polarity::Positive).or_else(|error| of(Polarity::Negative).map_err(|_| error))
    }

    /// Where the branch ends, if it does below an amplitude of a million.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// The compacton of this speed.
    pub fn with_speed(&self, speed: f64) -> Result<Wave, WaveError> {
        if self.is_limit(speed, |limit| limit.speed) {
            return self.kovaton(0.0);
        }
        let mut waves =
            [speed, -speed].into_iter().filter_map(|velocity| self.with_velocity(velocity));
        waves.next().filter(|_| speed > 0.0).unwrap_or_else(|| {
            let [first, last] = self.velocities();
            let least = if first * last > 0.0 { first.abs().min(last.abs()) } else { 0.0 };
            let range = self.range(least, first.abs().max(last.abs()), "2/pi");
            Err(WaveError::Speed { speed, range })
        })
    }

    /// The velocities of the smallest and of the largest compactons.
    fn velocities(&self) -> [f64; 2] {
        let first = self.general.as_ref().map_or(0.0, |general| general.base_velocity);
        [first, self.velocity_at(self.largest_amplitude)]
    }

    /// Whether a compacton short of the limit has this `velocity`.
    pub(crate) fn has_velocity(&self, velocity: f64) -> bool {
        let [first, last] = self.velocities();
        (velocity - first) * (last - velocity) > 0.0
    }

    /// The compacton of this `velocity`, if there is one.
    pub(crate) fn with_velocity(&self, velocity: f64) -> Option<Result<Wave, WaveError>> {
        let [first, last] = self.velocities();
        if velocity * last > 0.0 && self.is_limit(velocity.abs(), |limit| limit.speed) {
            return Some(self.kovaton(0.0));
        }
        self.has_velocity(velocity).then(|| match &self.general {
            None => self.wave(&KCos::with_speed(velocity.abs()), velocity),
            Some(fluxes) => {
                let past = |amplitude| {
                    (fluxes.velocity(amplitude) - velocity) * (last - first).signum() >= 0.0
                };
                let amplitude = bisect(0.0, self.largest_amplitude, past);
                self.wave(&GeneralWave { fluxes, amplitude, velocity }, velocity)
            }
        })
    }

    /// The compacton of this amplitude.
    pub fn with_amplitude(&self, amplitude: f64) -> Result<Wave, WaveError> {
        let velocity = self.velocity_of(amplitude)?;
        match &self.general {
            _ if self.is_limit(amplitude, |limit| limit.amplitude) => self.kovaton(0.0),
            None => self.wave(&KCos::with_amplitude(amplitude), velocity),
            Some(fluxes) => self.wave(&GeneralWave { fluxes, amplitude, velocity }, velocity),
        }
    }

    /// The signed velocity of the compacton of this amplitude, without computing its profile.
    pub fn velocity_of(&self, amplitude: f64) -> Result<f64, WaveError> {
        let inside = amplitude > 0.0 && amplitude < self.largest_amplitude;
        if !(inside || self.is_limit(amplitude, |limit| limit.amplitude)) {
            return Err(WaveError::Amplitude {
                amplitude,
                range: self.range(0.0, self.largest_amplitude, "pi"),
            });
        }
        let velocity = self.velocity_at(amplitude.min(self.largest_amplitude));
        if velocity.is_finite() { Ok(velocity) } else { Err(WaveError::Quadrature) }
    }

    /// Two kinks with a flat top of length `plateau` between them.
    pub fn kovaton(&self, plateau: f64) -> Result<Wave, WaveError> {
        if !(plateau >= 0.0 && plateau.is_finite()) {
            return Err(WaveError::Plateau(plateau));
        }
        let velocity = self.velocity_at(self.largest_amplitude);
        let wave = match (&self.general, self.limit) {
            (None, _) => self.wave(&KCos::LIMIT, velocity),
            (Some(fluxes), Some(Limit { has_kovaton: true, amplitude, .. })) => {
                self.wave(&GeneralKink(GeneralWave { fluxes, amplitude, velocity }), velocity)
            }
            (_, Some(_)) => Err(WaveError::NoKovaton(
                "its compactons have a limit, but g'(u) and v u - f(u) do not both vanish there",
            )),
            (_, None) => Err(WaveError::NoKovaton("its compactons grow without a limiting speed")),
        };
        Ok(wave?.with_plateau(plateau))
    }

    /// The front between zero and the limiting amplitude.
    pub fn kink(&self) -> Result<Kink, WaveError> {
        self.kovaton(0.0).map(Kink)
    }

    fn wave(&self, forces: &impl Forces, velocity: f64) -> Result<Wave, WaveError> {
        Ok(Wave::new(Flank::new(forces)?, self.sign, velocity, 0.0))
    }

    fn velocity_at(&self, amplitude: f64) -> f64 {
        match &self.general {
            None if amplitude == PI => -self.sign * FRAC_2_PI,
            None => -self.sign * KCos::with_amplitude(amplitude).speed,
            Some(general) => general.velocity(amplitude),
        }
    }

    fn is_limit(&self, value: f64, of: impl Fn(Limit) -> f64) -> bool {
        self.limit.filter(|limit| limit.has_kovaton).map(of).is_some_and(|limit| {
            match self.general {
                None => value.to_bits().abs_diff(limit.to_bits()) <= LIMIT_ULPS,
                Some(_) => (value - limit).abs() <= LIMIT_ACCURACY * limit,
            }
        })
    }

    fn range(&self, least: f64, most: f64, kcos_name: &str) -> String {
        match (&self.general, self.limit) {
            (None, _) => format!("(0, {kcos_name}], where {kcos_name} = {most}"),
            (_, Some(Limit { has_kovaton: true, .. })) => format!("({least}, {most}]"),
            (_, Some(_)) => format!("({least}, {most})"),
            (_, None) => format!("({least}, {most:.3e}), as far as amplitudes are searched"),
        }
    }
}
