//! Elimination and substitution along eight arcs at once.
//!
//! Without pivoting, the forward sweep reduces row `i` of each arc to
//!
//! ```text
//! x[i] + p x[i+1] + q x[i+2] + s . left = y
//! ```
//!
//! where `left` is the last two unknowns of the previous arc and `s` is the spike. It also keeps
//! the arc's first two unknowns expressed in `left` and the two next unknowns. [`crate::coupling`]
//! then solves for the ends of all arcs, and the backward sweep fills in the rest.

use kovaton_lanes::{LANES, Lanes, Row};

use crate::arcs::HALO;
use crate::coupling::Junction;

/// The rows swept between checks for decay, and prepared by [`Bands`] at one time.
pub const BLOCK: usize = 32;

/// A coupling weaker than this is far below round-off, and is dropped.
const NEGLIGIBLE_COUPLING: f64 = 1e-19;

/// Tails are cut here, before they or their squares become subnormal, which is slow.
const NEGLIGIBLE_VALUE: f64 = 1e-100;

/// The rows of one panel of a system.
pub trait Bands {
    /// Readies the `count` rows from `first`, at most [`BLOCK`]. Blocks come in order.
    fn prepare<V: Lanes>(&mut self, zero: V, first: usize, count: usize);
    /// The five coefficients and the right-hand side of row `i` of the prepared block.
    fn row<V: Lanes>(&self, zero: V, i: usize) -> [V; 6];
}

/// The factors of eight arcs.
#[derive(Debug)]
pub struct Panel {
    /// `p`, `q` and `y` of each row.
    upper: Vec<[Row; 3]>,
    spikes: Vec<[Row; 2]>,
    /// Past this row, every spike is zero.
    spike_rows: usize,
    /// One in the lanes whose arc starts at row 1.
    late: Row,
    largest_inverse_pivot: f64,
    pub(crate) junctions: Vec<Junction>,
}

/// `x + p x' + q x'' + s . left = y`, where `x'` and `x''` are the unknowns that follow.
#[derive(Clone, Copy)]
struct Relation<V> {
    p: V,
    q: V,
    s: [V; 2],
    y: V,
}

/// The last two rows eliminated, and the first two unknowns in terms of the next two.
#[derive(Clone, Copy)]
struct Front<V> {
    older: Relation<V>,
    newer: Relation<V>,
    head: [Relation<V>; 2],
    inverse_pivot: V,
}

impl Panel {
    pub(crate) fn new(rows: usize, arcs: usize, late: Row) -> Self {
        Self {
            upper: vec![[Row::ZERO; 3]; rows],
            spikes: vec![[Row::ZERO; 2]; rows],
            spike_rows: 0,
            late,
            largest_inverse_pivot: 0.0,
            junctions: vec![Junction::default(); arcs],
        }
    }

    /// The smallest pivot of the last forward sweep, in magnitude.
    pub fn smallest_pivot(&self) -> f64 {
        1.0 / self.largest_inverse_pivot
    }

    /// The forward sweep.
    #[inline(always)]
    pub fn eliminate<V: Lanes>(&mut self, zero: V, bands: &mut impl Bands) {
        let mut front = Front::start(zero);
        let mut coupled = true;
        for first in (0..self.upper.len()).step_by(BLOCK) {
            let count = BLOCK.min(self.upper.len() - first);
            bands.prepare(zero, first, count);
            let upper = &mut self.upper[first..first + count];
            let spikes = &mut self.spikes[first..first + count];
            if coupled {
                if first == 0 {
                    front.eliminate::<true>(bands.row(zero, 0));
                    front.restart(zero.load(&self.late));
                    (upper[0], spikes[0]) = (front.newer.upper(), front.newer.spike());
                }
                for i in usize::from(first == 0)..count {
                    front.eliminate::<true>(bands.row(zero, i));
                    (upper[i], spikes[i]) = (front.newer.upper(), front.newer.spike());
                }
                self.spike_rows = first + count;
                coupled = front.drop_negligible_couplings();
            } else {
                for (i, upper) in upper.iter_mut().enumerate() {
                    front.eliminate::<false>(bands.row(zero, i));
                    *upper = front.newer.upper();
                }
            }
            front.older.y = front.older.y.flush(NEGLIGIBLE_VALUE);
            front.newer.y = front.newer.y.flush(NEGLIGIBLE_VALUE);
        }
        self.largest_inverse_pivot = front.inverse_pivot.row().largest();

        // The last two rows, too, in terms of the two unknowns beyond the arc.
        let last = front.newer;
        let before_last = front.older.substitute(last);
        let ends =
            [[front.head[0].rows(), front.head[1].rows()], [before_last.rows(), last.rows()]];
        for (lane, junction) in self.junctions.iter_mut().enumerate() {
            junction.set(&ends, lane);
        }
    }

    /// The backward sweep: adds the solution to the panel's own rows of `sum`, and returns its
    /// largest magnitude, or NaN if it is not finite.
    #[inline(always)]
    pub fn substitute<V: Lanes>(&self, zero: V, sum: &mut [Row]) -> f64 {
        let mut ends = [Row::ZERO; 4];
        for lane in 0..LANES {
            let junction = self.junctions.get(lane).unwrap_or(&self.junctions[0]);
            for (end, value) in ends.iter_mut().zip(junction.outside()) {
                end.0[lane] = value;
            }
        }
        let left = [zero.load(&ends[0]), zero.load(&ends[1])];
        let (mut next, mut after) = (zero.load(&ends[2]), zero.load(&ends[3]));
        let mut largest = zero;
        let sum = &mut sum[HALO..HALO + self.upper.len()];
        let blocks =
            sum.chunks_mut(BLOCK).zip(self.upper.chunks(BLOCK)).zip(self.spikes.chunks(BLOCK));
        for (block, ((sum, upper), spikes)) in blocks.enumerate().rev() {
            let coupled = block * BLOCK < self.spike_rows;
            for ((sum, [p, q, y]), s) in sum.iter_mut().zip(upper).zip(spikes).rev() {
                let mut y = zero.load(y);
                if coupled {
                    y = y.minus(zero.load(&s[0]), left[0]).minus(zero.load(&s[1]), left[1]);
                }
                let x = y.minus(zero.load(q), after).minus(zero.load(p), next);
                *sum = (zero.load(sum) + x).row();
                largest = largest.max(x.abs());
                (next, after) = (x, next);
            }
            (next, after) = (next.flush(NEGLIGIBLE_VALUE), after.flush(NEGLIGIBLE_VALUE));
        }
        // The recurrence carries any NaN or overflow down to the first row.
        let finite = next.row().0.iter().all(|x| x.is_finite());
        if finite { largest.row().largest() } else { f64::NAN }
    }
}

impl<V: Lanes> Front<V> {
    /// Before any row: the two unknowns behind the front are `left`, and the head is ahead of it.
    #[inline(always)]
    fn start(zero: V) -> Self {
        let minus_one = zero.splat(-1.0);
        let blank = Relation { p: zero, q: zero, s: [zero; 2], y: zero };
        Self {
            older: Relation { s: [minus_one, zero], ..blank },
            newer: Relation { s: [zero, minus_one], ..blank },
            head: [Relation { p: minus_one, ..blank }, Relation { q: minus_one, ..blank }],
            inverse_pivot: zero,
        }
    }

    /// Forgets row 0 in the lanes where it belongs to the previous arc.
    #[inline(always)]
    fn restart(&mut self, late: V) {
        let start = Self::start(late.splat(0.0));
        self.older.replace(late, start.older);
        self.newer.replace(late, start.newer);
        self.head[0].replace(late, start.head[0]);
        self.head[1].replace(late, start.head[1]);
    }

    #[inline(always)]
    fn eliminate<const COUPLED: bool>(&mut self, [a, b, c, d, e, r]: [V; 6]) {
        let (older, newer) = (self.older, self.newer);
        let b = b.minus(a, older.p);
        let inverse = a.splat(1.0) / c.minus(a, older.q).minus(b, newer.p);
        self.inverse_pivot = self.inverse_pivot.max(inverse.abs());
        self.older = newer;
        self.newer.p = d.minus(b, newer.q) * inverse;
        self.newer.q = e * inverse;
        self.newer.y = r.minus(a, older.y).minus(b, newer.y) * inverse;
        if COUPLED {
            let negated = inverse.times_sign(a.splat(-1.0));
            for k in 0..2 {
                self.newer.s[k] = (a * older.s[k]).plus(b, newer.s[k]) * negated;
            }
            self.head = [self.head[0].substitute(self.newer), self.head[1].substitute(self.newer)];
        }
    }

    /// Zeroes what has decayed, and tells whether any lane still feels the start of its arc.
    #[inline(always)]
    fn drop_negligible_couplings(&mut self) -> bool {
        let mut remaining = self.inverse_pivot.splat(0.0);
        let [first, second] = &mut self.head;
        let ([s0, s1], [s2, s3]) = (&mut self.older.s, &mut self.newer.s);
        for coupling in [s0, s1, s2, s3, &mut first.p, &mut first.q, &mut second.p, &mut second.q] {
            *coupling = coupling.flush(NEGLIGIBLE_COUPLING);
            remaining = remaining + coupling.abs();
        }
        remaining.row() != Row::ZERO
    }
}

impl<V: Lanes> Relation<V> {
    /// Eliminates `x'` with its own relation, which moves this one on by a row.
    #[inline(always)]
    fn substitute(self, next: Self) -> Self {
        Self {
            p: self.q.minus(self.p, next.p),
            q: self.p.splat(0.0).minus(self.p, next.q),
            s: [self.s[0].minus(self.p, next.s[0]), self.s[1].minus(self.p, next.s[1])],
            y: self.y.minus(self.p, next.y),
        }
    }

    /// Takes `other` in the lanes where `flag` is positive.
    #[inline(always)]
    fn replace(&mut self, flag: V, other: Self) {
        let zero = flag.splat(0.0);
        self.p = zero.below(flag, other.p, self.p);
        self.q = zero.below(flag, other.q, self.q);
        self.s = [zero.below(flag, other.s[0], self.s[0]), zero.below(flag, other.s[1], self.s[1])];
        self.y = zero.below(flag, other.y, self.y);
    }

    #[inline(always)]
    fn upper(self) -> [Row; 3] {
        [self.p.row(), self.q.row(), self.y.row()]
    }

    #[inline(always)]
    fn spike(self) -> [Row; 2] {
        [self.s[0].row(), self.s[1].row()]
    }

    #[inline(always)]
    fn rows(self) -> [Row; 5] {
        [self.s[0].row(), self.s[1].row(), self.p.row(), self.q.row(), self.y.row()]
    }
}
