//! The error of the finest of three runs, from the two differences between them.
//!
//! If each halving divides the error by `q`, the last difference `d` leaves `d / (q - 1)`.

use crate::gap::{Gap, Norm};

/// The error is taken as this many times what that gives, since `q` is not quite constant.
const SAFETY: f64 = 1.8;
/// Differences that do not fall are taken to fall by this factor.
const SLOWEST: f64 = 1.1;
/// Convergence is steady below this error, if its rate over the best one is in this range.
const STEADY_ERROR: f64 = 0.02;
const STEADY_FALL: std::ops::Range<f64> = 0.6..2.0;
/// A captured shock is of first order, so halving the spacing gains 2, or by luck a little more.
pub const GAIN_AT_SHOCKS: f64 = 3.0;

/// How far the differences between runs can be trusted.
#[derive(Clone, Copy, Debug)]
pub struct Trust {
    /// A difference that falls by more than this factor does so by luck.
    pub luck: f64,
    /// The most by which the last refinement is taken to have divided the error.
    pub gain: f64,
    /// The error that all the runs may share.
    pub floor: f64,
}

/// What three runs, each finer than the one before, show of the error of the last.
#[derive(Debug)]
pub struct Verdict {
    /// The norm of the errors.
    pub norm: Norm,
    /// For each frame that all three runs have, its time and the greatest error up to then.
    pub errors: Vec<(f64, f64)>,
    /// The difference between the last two runs.
    pub difference: f64,
    /// The factor by which the last difference was less than the one before.
    pub fall: f64,
    /// The height of a jump that refinement does not smooth, unless it is a captured shock.
    pub jump: f64,
    /// Whether the differences are small and fall at about the best rate, so that they foretell the next.
    pub is_steady: bool,
}

impl Verdict {
    /// The verdict of the `earlier` and the `later` differences at these `times`, as far as there is `trust` in them.
    pub fn new(times: &[f64], [earlier, later]: [&[Gap]; 2], norm: Norm, trust: Trust) -> Self {
        let Trust { luck, gain, floor } = trust;
        // Runs may agree on a front that is a cell wide, since every grid holds it in the same place.
        let jumps =
            if norm == Norm::Max { Gap::jumps_so_far(later) } else { vec![0.0; later.len()] };
        let [earlier, later] = [earlier, later].map(|gaps| Gap::worst_so_far(gaps, norm));
        let (errors, jump) = (Vec::new(), jumps.last().copied().unwrap_or(0.0));
        let mut verdict = Self { norm, errors, difference: 0.0, fall: 1.0, jump, is_steady: false };
        let mut worst = floor;
        for ((&time, jump), (&before, &last)) in
            times.iter().zip(jumps).zip(earlier.iter().zip(&later))
        {
            let difference = last.max(before / luck);
            let fall = if difference > 0.0 { before / difference } else { luck };
            let error = error_after(difference, fall.min(gain));
            worst = worst.max(error.max(jump).min(last.max(1.0)));
            verdict.errors.push((time, worst));
            (verdict.difference, verdict.fall) = (last, fall);
            verdict.is_steady = STEADY_FALL.contains(&(before / last / luck));
        }
        Self {
            is_steady: verdict.is_steady && worst > floor.max(jump) && worst < STEADY_ERROR,
            ..verdict
        }
    }

    /// The error of the worst frame, if there is one at `end`.
    pub fn error_by(&self, end: f64) -> Option<f64> {
        self.errors.last().filter(|last| last.0 == end).map(|last| last.1)
    }

    /// The time up to which every frame has this `accuracy`.
    pub fn holds_until(&self, accuracy: f64) -> Option<f64> {
        self.errors.iter().take_while(|frame| frame.1 <= accuracy).last().map(|frame| frame.0)
    }
}

/// What is left after a `difference`, if the next ones `fall` by this factor.
pub fn error_after(difference: f64, fall: f64) -> f64 {
    SAFETY * difference / (fall.max(SLOWEST) - 1.0)
}
