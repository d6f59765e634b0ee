//! Elimination and substitution along eight arcs at once.
//!
//! Without pivoting, the forward sweep reduces row `i` of each arc to
//!
//! ```text
//! x[i] + p x[i+1] + q x[i+2] + s . left = y
//! ```
//!
//! where `left` is the last two unknowns of the previous arc and `s` is the spike. It also keeps
//! the head, the arc's first two unknowns, expressed in `left` and the two next unknowns.
//! [`crate::coupling`] then solves for the ends of all arcs, and the backward sweep fills in the
//! rest. Spike and head decay along the arc, and cost nothing once they have.
//!
//! Each loop is a kernel of its own, because together they need more registers than there are.

use kovaton_lanes::{Kernel, LANES, Lanes, Row, Simd};

use crate::arcs::HALO;
use crate::coupling::Junction;
use crate::relation::Relation;

/// The rows swept between checks for decay, and prepared by [`Bands`] at one time.
pub const BLOCK: usize = 64;

/// A coupling weaker than this is below round-off, and is dropped.
const NEGLIGIBLE_COUPLING: f64 = 1e-17;

/// Tails are cut here, before they or their squares become subnormal, which is slow.
const NEGLIGIBLE_VALUE: f64 = 1e-100;

/// The rows of one panel of a system.
pub trait Bands {
    /// Readies the `count` rows from `first`, at most [`BLOCK`]. Blocks come in order.
    fn prepare(&mut self, simd: Simd, first: usize, count: usize) -> impl Block;
}

/// Consecutive rows of a system. It is passed by value, so that its constants stay in registers.
pub trait Block: Copy {
    /// The five coefficients and the right-hand side of row `i`.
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
    pub(crate) junctions: Vec<Junction>,
}

impl Panel {
    pub(crate) fn new(rows: usize, arcs: usize, late: Row) -> Self {
        Self {
            upper: vec![[Row::ZERO; 3]; rows],
            spikes: vec![[Row::ZERO; 2]; rows],
            spike_rows: 0,
            late,
            junctions: vec![Junction::default(); arcs],
        }
    }

    /// The forward sweep. Returns the reciprocal of the smallest pivot, in magnitude.
    pub fn eliminate(&mut self, simd: Simd, bands: &mut impl Bands) -> f64 {
        let (mut front, mut head) = (Relation::BEHIND, Relation::AHEAD);
        let (mut spike_alive, mut head_alive, mut inverse_pivot) = (true, true, 0.0_f64);
        for (index, (upper, spikes)) in
            self.upper.chunks_mut(BLOCK).zip(self.spikes.chunks_mut(BLOCK)).enumerate()
        {
            let block = bands.prepare(simd, index * BLOCK, upper.len());
            let (late, has_spike) = ((index == 0).then_some(&self.late), spike_alive);
            let front = &mut front;
            let largest;
            if has_spike {
                self.spike_rows = index * BLOCK + upper.len();
                (largest, spike_alive) =
                    simd.run(Forward::<_, true> { block, front, late, upper, spikes });
            } else {
                (largest, _) = simd.run(Forward::<_, false> { block, front, late, upper, spikes });
            }
            inverse_pivot = inverse_pivot.max(largest);
            if head_alive {
                head_alive = simd.run(Head {
                    head: &mut head,
                    late,
                    upper,
                    spikes: has_spike.then_some(spikes),
                });
            }
        }
        for (lane, junction) in self.junctions.iter_mut().enumerate() {
            junction.set(
                head.each_ref().map(|relation| relation.lane(lane)),
                front.each_ref().map(|relation| relation.lane(lane)),
            );
        }
        inverse_pivot
    }

    /// The backward sweep: adds the solution to the panel's own rows of `sum`, and returns its
    /// largest magnitude, or NaN if it is not finite.
    pub fn substitute(&self, simd: Simd, sum: &mut [Row]) -> f64 {
        let mut outside = [Row::ZERO; 4];
        for lane in 0..LANES {
            let junction = self.junctions.get(lane).unwrap_or(&self.junctions[0]);
            for (row, value) in outside.iter_mut().zip(junction.outside()) {
                row.0[lane] = value;
            }
        }
        simd.run(Backward {
            panel: self,
            outside: &outside,
            sum: &mut sum[HALO..HALO + self.upper.len()],
        })
    }
}

/// Eliminates a block. Returns the largest inverse pivot, and whether any spike is left.
struct Forward<'a, B, const SPIKE: bool> {
    block: B,
    /// The last two rows eliminated, the older first.
    front: &'a mut [Relation<Row>; 2],
    /// Given for the first block only.
    late: Option<&'a Row>,
    upper: &'a mut [[Row; 3]],
    spikes: &'a mut [[Row; 2]],
}

impl<B: Block, const SPIKE: bool> Kernel for Forward<'_, B, SPIKE> {
    type Output = (f64, bool);

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> (f64, bool) {
        let [mut older, mut newer] = Relation::load_pair(zero, self.front);
        let mut largest = zero;
        let count = self.upper.len().min(self.spikes.len()).min(BLOCK);
        if let Some(late) = self.late {
            // In a late lane, row 0 is the last of the previous arc, and the sweep starts after it.
            let (first, inverse) =
                Relation::eliminate::<SPIKE>(self.block.row(zero, 0), older, newer);
            [older, newer] = Relation::restart(zero.load(late), [older, newer], [newer, first]);
            (self.upper[0], self.spikes[0], largest) =
                (newer.upper(), newer.spike(), inverse.abs());
        }
        for i in usize::from(self.late.is_some())..count {
            let (next, inverse) =
                Relation::eliminate::<SPIKE>(self.block.row(zero, i), older, newer);
            (older, newer, largest) = (newer, next, largest.max(inverse.abs()));
            self.upper[i] = next.upper();
            if SPIKE {
                self.spikes[i] = next.spike();
            }
        }
        (older.y, newer.y) = (older.y.flush(NEGLIGIBLE_VALUE), newer.y.flush(NEGLIGIBLE_VALUE));
        if !SPIKE {
            (older.s, newer.s) = ([zero; 2], [zero; 2]);
        }
        let ([s0, s1], [s2, s3]) = (&mut older.s, &mut newer.s);
        let alive = survives([s0, s1, s2, s3]);
        *self.front = [older.stored(), newer.stored()];
        (largest.row().largest(), alive)
    }
}

/// Moves the head past a block. Returns whether it still depends on the rows ahead.
struct Head<'a> {
    head: &'a mut [Relation<Row>; 2],
    late: Option<&'a Row>,
    upper: &'a [[Row; 3]],
    spikes: Option<&'a [[Row; 2]]>,
}

impl Kernel for Head<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> bool {
        let [mut first, mut second] = Relation::load_pair(zero, self.head);
        for (i, upper) in self.upper.iter().enumerate() {
            let next = Relation::load(
                zero,
                upper,
                self.spikes.map_or(&[Row::ZERO; 2], |spikes| &spikes[i]),
            );
            let moved = [first.substitute(next), second.substitute(next)];
            [first, second] = match self.late {
                Some(late) if i == 0 => Relation::restart(zero.load(late), [first, second], moved),
                _ => moved,
            };
        }
        let alive = survives([&mut first.p, &mut first.q, &mut second.p, &mut second.q]);
        *self.head = [first.stored(), second.stored()];
        alive
    }
}

/// Zeroes the couplings that have decayed, and tells whether any lane has one left.
#[inline(always)]
fn survives<V: Lanes>(couplings: [&mut V; 4]) -> bool {
    let mut remaining = couplings[0].splat(0.0);
    for coupling in couplings {
        *coupling = coupling.flush(NEGLIGIBLE_COUPLING);
        remaining = remaining + coupling.abs();
    }
    remaining.row() != Row::ZERO
}

struct Backward<'a> {
    panel: &'a Panel,
    /// The two unknowns left of each arc, then the two right of it.
    outside: &'a [Row; 4],
    sum: &'a mut [Row],
}

impl Kernel for Backward<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let Panel { upper, spikes, spike_rows, .. } = self.panel;
        let left = [zero.load(&self.outside[0]), zero.load(&self.outside[1])];
        let (mut next, mut after) = (zero.load(&self.outside[2]), zero.load(&self.outside[3]));
        let mut largest = zero;
        let blocks = self.sum.chunks_mut(BLOCK).zip(upper.chunks(BLOCK)).zip(spikes.chunks(BLOCK));
        for (block, ((sum, upper), spikes)) in blocks.enumerate().rev() {
            let has_spike = block * BLOCK < *spike_rows;
            for ((sum, [p, q, y]), s) in sum.iter_mut().zip(upper).zip(spikes).rev() {
                let mut y = zero.load(y);
                if has_spike {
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
