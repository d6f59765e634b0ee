//! The two-point flux that captures shocks.
//!
//! `C g` is the third difference of the averages `(g[j] + g[j+1]) / 2`. Capturing adds to each
//! average, with `d = u[j+1] - u[j]`,
//!
//! ```text
//! psi = strength * d * |d| / (|d| + jump) * d^4 / (d^4 + calm * (g[j+1] - g[j])^2)
//! ```
//!
//! Across a jump much larger than `jump` this is the viscosity of upwinding, and for small `d` it
//! is of second order. The last factor makes it of fourth order wherever `g'` is not near zero.
//! That would let a sawtooth live beside a shock, so `calm` falls to zero as soon as the solution
//! is rough anywhere. The three numbers are fixed during a step, and `psi` is implicit.

use kovaton_equation::kernel::Fluxes;
use kovaton_lanes::{Lanes, Row};

use crate::bounds::Bounds;
use crate::problem::Problem;

/// The viscosity across a large jump, over the largest `|g'|`. Upwinding has one half.
const STRENGTH: f64 = 0.45;
/// The viscosity across a small jump `d`, over `|d|` times the largest `|g''|`.
const ONSET: f64 = 1.5;
/// On smooth data, `psi` is half on where `g'` changes by this many times itself in one cell.
const SONIC: f64 = 11.0;
/// The largest third difference, over the height, from which a solution counts as rough. The edge
/// of a compacton that has 250 nodes gives a tenth of it.
const ROUGH: f64 = 0.003;
/// The binary digits of the range of `u` that the flux follows.
const SPAN_BITS: i32 = 8;
/// The share of that range by which a step may leave it.
const MARGIN: f64 = 0.125;
/// Smaller differences, in units of `jump`, count as zero, so that no power of them is subnormal.
const NEGLIGIBLE: f64 = 1e-30;

/// `psi` at a face, and its derivatives by the values left and right of it.
pub(crate) type Face = [Row; 3];

/// The flux for one step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FaceFlux {
    /// Which of the tabulated fluxes makes the shocks.
    pub(crate) flux: usize,
    /// The weights of the outer and the inner pair of faces around a node, `strength` included.
    pub(crate) weights: [f64; 2],
    jump: f64,
    /// `sqrt(calm)`, in units of `jump`.
    damper: f64,
}

/// Fits the flux to the values that the solution has.
#[derive(Debug, Default)]
pub(crate) struct Sensor {
    /// The last two ranges of `u`, each with its bounds. A crest that passes over the nodes
    /// alternates between two.
    known: [Option<([f64; 2], [Bounds; 2])>; 2],
}

impl Sensor {
    /// The flux for a solution from `low` to `high`, with this largest third difference.
    pub(crate) fn fit(&mut self, problem: &Problem, [third, low, high]: [f64; 3]) -> FaceFlux {
        // The range is rounded inwards, so that it seldom changes and holds no value that u lacks.
        let unit = libm::scalbn(1.0, libm::frexp(high - low).1 - SPAN_BITS);
        let inner = [(low / unit).ceil() * unit, (high / unit).floor() * unit];
        let span = if inner[0] <= inner[1] { inner } else { [low, high] };
        if self.known[0].is_none_or(|known| known.0 != span) {
            self.known.swap(0, 1);
        }
        let bounds = self.known[0].filter(|known| known.0 == span).map(|known| known.1);
        let bounds = bounds.unwrap_or_else(|| {
            // A step may go a little past the range, so the trend within it is continued.
            let centre = 0_f64.clamp(span[0], span[1]);
            let most = span.map(|end| end + MARGIN * (centre - end));
            let [whole, most] = [span, most].map(|span| Bounds::of_both(problem.equation(), span));
            let on = |whole: f64, most: f64| whole.max(2.0 * whole - most);
            [0, 1].map(|k| Bounds {
                slope: on(whole[k].slope, most[k].slope),
                bend: on(whole[k].bend, most[k].bend),
                ..whole[k]
            })
        });
        self.known[0] = Some((span, bounds));
        FaceFlux::new(problem, bounds, third / high.max(-low).max(f64::MIN_POSITIVE))
    }
}

impl FaceFlux {
    /// The capturing for a solution whose fluxes have these `bounds`, and whose largest third difference is
    /// `roughness` times its height.
    fn new(problem: &Problem, [f, g]: [Bounds; 2], roughness: f64) -> Self {
        let (dx, separate) =
            (problem.grid().dx(), matches!(problem.equation().fluxes(), Fluxes::Separate(_)));
        // Dispersion spreads the shocks of f. Without any, they are the ones to capture.
        let (bounds, flux, stencil) = match g.slope > 0.0 {
            true => (g, usize::from(separate), [1.0, -3.0].map(|weight| weight / (dx * dx * dx))),
            false => (f, 0, [0.0, -1.0 / dx]),
        };
        let jump = STRENGTH * bounds.slope / (ONSET * bounds.bend);
        if !jump.is_normal() {
            // A linear flux makes no shocks.
            return Self { jump: 1.0, ..Self::default() };
        }
        let rough = (roughness / ROUGH) * (roughness / ROUGH);
        Self {
            flux,
            weights: stencil.map(|weight| weight * STRENGTH * bounds.slope),
            jump,
            damper: SONIC / (bounds.bend * jump * jump * (1.0 + rough * rough).sqrt()),
        }
    }

    /// The coefficients for a stage of length `tau`.
    pub(crate) fn times(self, tau: f64) -> Self {
        Self { weights: self.weights.map(|weight| weight * tau), ..self }
    }

    /// Fills the face to the right of each row but the last, without the factor `strength`.
    #[inline(always)]
    pub(crate) fn tabulate<V: Lanes>(
        self,
        zero: V,
        [u, g, slope]: [&[Row]; 3],
        faces: &mut [Face],
    ) {
        let count = faces.len();
        let (u, g, slope) = (&u[..=count], &g[..=count], &slope[..=count]);
        let (one, inverse_jump) = (zero.splat(1.0), zero.splat(1.0 / self.jump));
        let damper = zero.splat(self.damper);
        for (i, face) in faces.iter_mut().enumerate() {
            let d = zero.load(&u[i + 1]) - zero.load(&u[i]);
            let z = (d * inverse_jump).abs().flush(NEGLIGIBLE);
            let y = ((zero.load(&g[i + 1]) - zero.load(&g[i])) * damper).flush(NEGLIGIBLE);
            let fourth = (z * z) * (z * z);
            let (sum, wide) = (fourth.plus(y, y) + zero.splat(1e-150), one + z);
            // One division serves both factors.
            let inverse = one / (sum * wide);
            let (over_sum, over_wide) = (inverse * wide, inverse * sum);
            let open = fourth * over_sum;
            let viscosity = z * over_wide * open;
            let psi = viscosity * d;
            let by_d = viscosity * (zero.splat(5.0) + over_wide).minus(zero.splat(4.0), open);
            let against_g = (psi + psi) * (y * over_sum * damper);
            let by_left = against_g * zero.load(&slope[i]) - by_d;
            let by_right = by_d.minus(against_g, zero.load(&slope[i + 1]));
            *face = [psi.row(), by_left.row(), by_right.row()];
        }
    }
}
