//! Spectra on ever longer rings with ever finer grids, until two in a row agree.

use faer::c64;
use kovaton_waves::{Solitary, Wave};

use crate::linearisation::{Linearisation, Truncation};
use crate::verdict::{Eigenvalue, Verdict};
use crate::{StabilityError, eigen};

/// The largest matrix, which takes a few seconds.
const MOST_UNKNOWNS: usize = 1300;
/// Refinement stops once unstable eigenvalues are known to this share of the natural rate.
const ACCURACY: f64 = 1e-6;
const TWO_SIDED: &str =
    "the wave radiates both ahead and behind, so a slowly growing mode may be longer than the ring";

/// The eigenvalues of the equation for a small change of a solitary wave, in the frame of that wave.
#[derive(Clone, Debug)]
pub struct Spectrum {
    linearisation: Linearisation,
    truncation: Truncation,
    values: Vec<c64>,
    verdict: Verdict,
}

impl Spectrum {
    /// The spectrum of a `wave` that is one of these `waves`.
    pub fn new(waves: &Solitary, wave: &Wave) -> Result<Self, StabilityError> {
        if !wave.has_tails() {
            return Err(StabilityError::Compact(wave.kind()));
        }
        let linearisation = Linearisation::new(waves.motion(), wave);
        let (mut truncation, rate) =
            (linearisation.first_truncation(), linearisation.natural_rate());
        if truncation.next().unknowns() > MOST_UNKNOWNS {
            return Err(StabilityError::Size(MOST_UNKNOWNS));
        }
        let values_of = |truncation| {
            let mut values = eigen::values(&linearisation.matrix(truncation))
                .ok_or(StabilityError::Eigenvalues)?;
            values.retain(|&value| linearisation.is_principal(value));
            if values.len() > 2 { Ok(values) } else { Err(StabilityError::Eigenvalues) }
        };
        let mut coarse = values_of(truncation)?;
        loop {
            truncation = truncation.next();
            let values = values_of(truncation)?;
            let mut verdict = Verdict::new(&coarse, &values, rate);
            let is_sharp = verdict.unstable.iter().all(|value| value.error <= ACCURACY * rate);
            let cannot_tell = linearisation.weight == 0.0 && verdict.unstable.is_empty();
            if cannot_tell {
                verdict.doubt =
                    Some((verdict.doubt.map_or(verdict.unseen, |doubt| doubt.0), TWO_SIDED));
            }
            if (is_sharp && verdict.doubt.is_none()) || truncation.next().unknowns() > MOST_UNKNOWNS
            {
                return Ok(Self { linearisation, truncation, values, verdict });
            }
            coarse = values;
        }
    }

    /// The greatest real part of an eigenvalue, or zero if none is unstable. There is none if that cannot be decided.
    pub fn growth_rate(&self) -> Option<f64> {
        self.verdict.doubt.is_none().then(|| self.unstable().first().map_or(0.0, |first| first.re))
    }

    /// `stable`, `unstable` or `undecided`.
    pub fn verdict(&self) -> &'static str {
        self.growth_rate()
            .map_or("undecided", |rate| if rate > 0.0 { "unstable" } else { "stable" })
    }

    /// The measured error of [`Self::growth_rate`].
    pub fn growth_rate_error(&self) -> Option<f64> {
        let error = self.unstable().first().map_or(self.verdict.unseen, |first| first.error);
        self.growth_rate().map(|_| error)
    }

    /// Why it cannot be decided whether the wave is stable, if it cannot.
    pub fn doubt(&self) -> Option<String> {
        let (rate, why) = self.verdict.doubt?;
        Some(format!("{why}. The rates in doubt are up to {rate:.0e}"))
    }

    /// The eigenvalues in the right half-plane that hold still on a finer grid and a longer ring, the fastest to grow first.
    pub fn unstable(&self) -> &[Eigenvalue] {
        &self.verdict.unstable
    }

    /// The real and imaginary parts of the eigenvalues of the last matrix that are near zero or near an unstable one.
    /// Those of the radiation lie further left than they would without [`Self::weight`].
    pub fn central_eigenvalues(&self) -> Vec<[f64; 2]> {
        let sizes = self.unstable().iter().map(|value| libm::hypot(value.re, value.im));
        let reach = 3.0 * sizes.fold(self.linearisation.natural_rate(), f64::max);
        self.values
            .iter()
            .filter(|value| value.norm() <= reach)
            .map(|value| [value.re, value.im])
            .collect()
    }

    /// The `a` of the weight `exp(a x)` by which changes of the wave were multiplied.
    pub fn weight(&self) -> f64 {
        self.linearisation.weight
    }

    /// The mode that grows fastest, as rows of `x` and of its real and imaginary part. Its largest value is 1.
    /// A wave without an unstable eigenvalue has no rows.
    pub fn leading_mode(&self) -> Vec<[f64; 3]> {
        let Some(&Eigenvalue { re, im, .. }) = self.unstable().first() else { return Vec::new() };
        let unknowns = eigen::vector(&self.linearisation.matrix(self.truncation), c64::new(re, im));
        let mode = self.linearisation.change(self.truncation, &unknowns, 801);
        mode.into_iter().map(|(x, v)| [x, v.re, v.im]).collect()
    }
}
