//! What two spectra, the second on a longer ring with a finer grid, show of a wave's stability.
//!
//! Zero is always a double eigenvalue, since the wave can be moved or given another velocity. Errors split it by their
//! square root, so the two eigenvalues nearest to zero are set aside, and their size shows how well the others are known.

use faer::c64;

/// An eigenvalue holds still if it moves by less than this share of its real part.
const STILL: f64 = 0.01;
/// An eigenvalue is told from the double zero if it is so many times as far out.
const APART: f64 = 10.0;
/// The double zero is resolved if it is split by less than this share of the natural rate.
const RESOLVED: f64 = 1e-3;
/// An eigenvalue is on the imaginary axis if it is known to be within this share of the natural rate of it.
const NEUTRAL: f64 = 1e-7;

/// An unstable eigenvalue. A small change of the wave may grow as `exp((re + i im) t)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// The measured error.
    pub error: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    /// The eigenvalues that hold still in the right half-plane, the fastest to grow first.
    pub(crate) unstable: Vec<Eigenvalue>,
    /// The rate of growth that errors may hide.
    pub(crate) unseen: f64,
    /// The greatest rate of growth that is in doubt, with the reason.
    pub(crate) doubt: Option<(f64, &'static str)>,
}

impl Verdict {
    /// The verdict of the `coarse` and the `fine` eigenvalues, for a wave with this `natural_rate`.
    pub(crate) fn new(coarse: &[c64], fine: &[c64], natural_rate: f64) -> Self {
        let mut fine = fine.to_vec();
        fine.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        let splitting = fine[1].norm();
        // What splits the double zero, such as the error of the wave, moves another eigenvalue by this much.
        let shared_error = |value: &c64| splitting * splitting / value.norm();
        let (mut unstable, mut doubts, mut unseen) =
            (Vec::new(), Vec::new(), shared_error(&fine[2]));
        for value in fine[2..].iter().filter(|value| value.re > 0.0) {
            let moved = coarse.iter().map(|other| (value - other).norm()).fold(f64::MAX, f64::min);
            let error = moved + shared_error(value);
            if error < STILL * value.re {
                unstable.push(Eigenvalue { re: value.re, im: value.im, error });
            } else if value.re + error < NEUTRAL * natural_rate {
                unseen = unseen.max(value.re + error);
            } else {
                doubts
                    .push((value.re, "an eigenvalue in the right half-plane does not hold still"));
            }
        }
        if splitting > RESOLVED * natural_rate || fine[2].norm() < APART * splitting {
            let why = "a third eigenvalue cannot be told from the double one at zero, as near a threshold";
            doubts = vec![(doubts.iter().fold(splitting, |most, doubt| doubt.0.max(most)), why)];
        }
        unstable.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
        // Beside a faster eigenvalue, a doubtful one changes nothing.
        let doubt = doubts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let doubt = doubt.filter(|doubt| unstable.first().is_none_or(|first| first.re <= doubt.0));
        Self { unstable, unseen, doubt }
    }
}
