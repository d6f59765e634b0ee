//! The solitary waves of any equation, by their velocity.

use kovaton_equation::Equation;

use crate::branch::{Branch, Polarity};
use crate::error::WaveError;
use crate::flank::Flank;
use crate::general::{General, GeneralWave};
use crate::motion::Motion;
use crate::wave::Wave;
use crate::{iteration, tails};

/// A wave whose measured error is above this is refused.
const WORST_ERROR: f64 = 1e-6;
/// The velocities that have a wave are searched for at distances from that of long linear waves of 10^(k/4), up to this `k`.
const SEARCHED: i32 = 24;
const NO_SLOPE: &str = "its terms have no finite slope at u = 0";

/// The symmetric waves on the level zero of an equation without its dissipation and its sources.
///
/// ```
/// use kovaton_equation::{Equation, Formula};
/// use kovaton_waves::Solitary;
///
/// let kdv = Equation::custom(Formula::parse("3*u^2", "u")?, Formula::parse("u", "u")?);
/// let soliton = Solitary::new(&kdv)?.with_velocity(4.0, None)?;
/// assert!((soliton.amplitude() - 2.0).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solitary(Motion);

impl Solitary {
    /// The waves of `equation`, or the reason why none can be looked for.
    pub fn new(equation: &Equation) -> Result<Self, WaveError> {
        Motion::new(equation).map(Self)
    }

    /// The terms of the equation that the waves leave out, in words.
    pub fn left_out(&self) -> &[&'static str] {
        &self.0.left_out
    }

    /// A sentence on any terms that the waves leave out.
    #[doc(hidden)]
    pub fn note(&self) -> Option<String> {
        let terms = self.left_out().join(" and ");
        (!terms.is_empty()).then(|| {
            format!("the wave, and any spectrum of it, are those of the equation without {terms}")
        })
    }

    /// The equation that the waves solve.
    #[doc(hidden)]
    pub fn motion(&self) -> &Motion {
        &self.0
    }

    /// The wave that the equation as written moves at this `velocity`. That counts `c0`, though [`Wave::velocity`] does not.
    /// Without a `polarity` the wave is positive, unless only a negative one is found.
    pub fn with_velocity(
        &self,
        velocity: f64,
        polarity: Option<Polarity>,
    ) -> Result<Wave, WaveError> {
        self.find(velocity, polarity).map_err(|error| match error {
            WaveError::Velocity { velocity, why } => {
                WaveError::Velocity { velocity, why: why + &self.velocities(polarity) }
            }
            other => other,
        })
    }

    /// Like [`Self::with_velocity`], but its error does not say which velocities have a wave, which takes a search.
    #[doc(hidden)]
    pub fn find(&self, velocity: f64, polarity: Option<Polarity>) -> Result<Wave, WaveError> {
        if !velocity.is_finite() {
            return Err(WaveError::Velocity { velocity, why: "it is not finite".into() });
        }
        let wave = either(polarity, |polarity| match self.0.has_a_quadrature() {
            true => self.by_quadrature(velocity, polarity),
            false => self.by_iteration(velocity, polarity),
        })?;
        if wave.measured_error() <= WORST_ERROR { Ok(wave) } else { Err(WaveError::Quadrature) }
    }

    /// The compactons of this sign, if the equation has terms `(F)_x` and `(G)_xxx` whose waves have no tails.
    #[doc(hidden)]
    pub fn compactons(&self, polarity: Polarity) -> Option<Result<Branch, WaveError>> {
        let equation = &self.0.equation;
        (self.0.has_a_quadrature()
            && equation.alpha() == 0.0
            && !General::of(equation, polarity.sign(), 0.0).has_tails())
        .then(|| Branch::new(equation, polarity))
    }

    fn by_quadrature(&self, velocity: f64, polarity: Polarity) -> Result<Wave, WaveError> {
        let (equation, sign) = (&self.0.equation, polarity.sign());
        let (relative, refusal) = (velocity - equation.c0(), |why: &str| WaveError::Velocity {
            velocity,
            why: why.into(),
        });
        let (f, g) = (equation.f(0.0), equation.g(0.0));
        if !(f.value + f.slope + g.slope).is_finite() {
            return Err(WaveError::Equation(NO_SLOPE));
        }
        if let Some(branch) = self.compactons(polarity) {
            let wave = branch?.with_velocity(relative);
            return wave.unwrap_or_else(|| Err(refusal("it is beyond those of the compactons")));
        }
        let fluxes = General::of(equation, sign, equation.alpha() * velocity);
        let amplitude = tails::amplitude(&fluxes, relative).map_err(refusal)?;
        let flank = Flank::new(&GeneralWave { fluxes: &fluxes, amplitude, velocity: relative })?;
        Ok(Wave::new(flank, sign, relative, equation.alpha()))
    }

    fn by_iteration(&self, velocity: f64, polarity: Polarity) -> Result<Wave, WaveError> {
        let [least, greatest] = iteration::linear_velocities(&self.0);
        if least > greatest {
            return Err(WaveError::Equation(NO_SLOPE));
        }
        if (least..=greatest).contains(&velocity) {
            let why = "linear waves have it too, and a solitary wave would radiate into them, but for isolated cases that are not looked for";
            return Err(WaveError::Velocity { velocity, why: why.into() });
        }
        let (table, error) = iteration::wave(&self.0, velocity, polarity.sign())?;
        Ok(Wave::of_table(table, error, polarity.sign(), velocity - self.0.equation.c0()))
    }

    /// A sentence on the velocities that have a wave.
    fn velocities(&self, polarity: Option<Polarity>) -> String {
        let equation = &self.0.equation;
        if !self.0.has_a_quadrature() {
            let [least, greatest] = iteration::linear_velocities(&self.0);
            return format!(". Linear waves have velocities {}", interval(least, greatest));
        }
        let signs = [Polarity::Positive, Polarity::Negative];
        let branches = signs.map(|sign| self.compactons(sign));
        let has_a_wave = |velocity: f64| {
            let relative = velocity - equation.c0();
            let of_one_sign = |polarity: Polarity| match &branches[polarity as usize] {
                Some(branch) => branch.as_ref().is_ok_and(|branch| branch.has_velocity(relative)),
                None => {
                    let fluxes =
                        General::of(equation, polarity.sign(), equation.alpha() * velocity);
                    tails::amplitude(&fluxes, relative).is_ok()
                }
            };
            polarity.map_or_else(|| signs.into_iter().any(of_one_sign), of_one_sign)
        };
        match intervals(equation.c0() + equation.f(0.0).slope, has_a_wave).join(", and ") {
            all if all.is_empty() => ". No other velocity that was tried has one".into(),
            all => format!(". There are waves for velocities {all}"),
        }
    }
}

/// What `find` gives for the `polarity`, or without one for positive and else for negative waves.
fn either<T>(
    polarity: Option<Polarity>,
    find: impl Fn(Polarity) -> Result<T, WaveError>,
) -> Result<T, WaveError> {
    let Some(polarity) = polarity else {
        return find(Polarity::Positive).or_else(|error| match error {
            // There is a positive wave, so the negative one must not take its place.
            WaveError::Quadrature => Err(error),
            _ => find(Polarity::Negative).map_err(|_| error),
        });
    };
    find(polarity)
}

/// The intervals of the velocities that `have` a wave, in words. They are searched for on both sides of `base`.
fn intervals(base: f64, have: impl Fn(f64) -> bool) -> Vec<String> {
    let offsets = (-SEARCHED..=SEARCHED).map(|k| libm::exp10(0.25 * f64::from(k)));
    let trials = offsets.clone().rev().map(|offset| base - offset).chain([base]);
    let trials =
        Vec::from_iter(trials.chain(offsets.map(|offset| base + offset)).map(|v| (v, have(v))));
    let edge = |mut pair: [f64; 2], first: bool| {
        if pair.contains(&base) {
            return base;
        }
        for _ in 0..40 {
            let middle = pair[0].midpoint(pair[1]);
            pair[usize::from(have(middle) != first)] = middle;
        }
        // Rounded as a distance from `base`, an edge at zero comes out as zero.
        base + format!("{:.8e}", pair[0] - base).parse().unwrap_or(0.0)
    };
    let changes = trials.windows(2).filter(|pair| pair[0].1 != pair[1].1);
    let mut edges = Vec::from_iter(trials[0].1.then_some(f64::NEG_INFINITY));
    edges.extend(changes.map(|pair| edge([pair[0].0, pair[1].0], pair[0].1)));
    edges.push(f64::INFINITY);
    edges.chunks_exact(2).map(|pair| interval(pair[0], pair[1])).collect()
}

fn interval(from: f64, to: f64) -> String {
    let rounded = |value: f64| match value.abs() < 1e-11 {
        true => 0.0,
        false => format!("{value:.4e}").parse().unwrap_or(value),
    };
    match [from, to].map(|end| end.is_finite().then(|| rounded(end))) {
        [Some(from), Some(to)] => format!("from {from} to {to}"),
        [Some(from), None] => format!("above {from}"),
        [None, Some(to)] => format!("below {to}"),
        [None, None] => "of every size".into(),
    }
}
