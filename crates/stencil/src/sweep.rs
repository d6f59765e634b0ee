//! The loops of the lane solver. Each is a kernel of its own, because together they need more
//! registers than there are.

use kovaton_lanes::{Kernel, Lanes, Row};

use crate::relation::Relation;

/// The rows swept between checks for decay, and prepared by `Bands` at one time.
pub const BLOCK: usize = 64;

/// Consecutive rows of a system. It is passed by value, so that its constants stay in registers.
pub trait Block: Copy {
    /// The five coefficients and the right-hand side of row `i`.
    fn row<V: Lanes>(&self, zero: V, i: usize) -> [V; 6];
}

/// A coupling weaker than this is below round-off, and is dropped.
const NEGLIGIBLE_COUPLING: f64 = 1e-17;

/// Tails are cut here, before they or their squares become subnormal, which is slow.
const NEGLIGIBLE_VALUE: f64 = 1e-100;

/// Eliminates a block. Returns the largest inverse pivot, and whether any spike is left.
pub(crate) struct Forward<'a, B, const SPIKE: bool> {
    pub(crate) block: B,
    /// The last two rows eliminated, the older first.
    pub(crate) front: &'a mut [Relation<Row>; 2],
    /// Given for the first block only.
    pub(crate) late: Option<&'a Row>,
    pub(crate) upper: &'a mut [[Row; 3]],
    pub(crate) spikes: &'a mut [[Row; 2]],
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
pub(crate) struct Head<'a> {
    pub(crate) head: &'a mut [Relation<Row>; 2],
    pub(crate) late: Option<&'a Row>,
    pub(crate) upper: &'a [[Row; 3]],
    pub(crate) spikes: Option<&'a [[Row; 2]]>,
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
pub(crate) fn survives<V: Lanes>(couplings: [&mut V; 4]) -> bool {
    let mut remaining = couplings[0].splat(0.0);
    for coupling in couplings {
        *coupling = coupling.flush(NEGLIGIBLE_COUPLING);
        remaining = remaining + coupling.abs();
    }
    remaining.row() != Row::ZERO
}

/// Substitutes backwards through whole blocks, and adds the solution to `sum`. Returns its largest
/// magnitude, or NaN if it is not finite.
pub(crate) struct Backward<'a> {
    pub(crate) upper: &'a [[Row; 3]],
    /// The spikes of the first rows; the other rows have none.
    pub(crate) spikes: &'a [[Row; 2]],
    pub(crate) left: &'a [Row; 2],
    /// The two unknowns after these rows; on return, the first two of them.
    pub(crate) ahead: &'a mut [Row; 2],
    pub(crate) sum: &'a mut [Row],
}

impl Kernel for Backward<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> f64 {
        let left = [zero.load(&self.left[0]), zero.load(&self.left[1])];
        let (mut next, mut after) = (zero.load(&self.ahead[0]), zero.load(&self.ahead[1]));
        let mut largest = zero;
        for (block, (sum, upper)) in
            self.sum.chunks_mut(BLOCK).zip(self.upper.chunks(BLOCK)).enumerate().rev()
        {
            let spikes = self.spikes.get(block * BLOCK..block * BLOCK + upper.len());
            for (i, (sum, [p, q, y])) in sum.iter_mut().zip(upper).enumerate().rev() {
                let mut y = zero.load(y);
                if let Some(spikes) = spikes {
                    y = y
                        .minus(zero.load(&spikes[i][0]), left[0])
                        .minus(zero.load(&spikes[i][1]), left[1]);
                }
                let x = y.minus(zero.load(q), after).minus(zero.load(p), next);
                *sum = (zero.load(sum) + x).row();
                largest = largest.max(x.abs());
                (next, after) = (x, next);
            }
            (next, after) = (next.flush(NEGLIGIBLE_VALUE), after.flush(NEGLIGIBLE_VALUE));
        }
        *self.ahead = [next.row(), after.row()];
        // The recurrence carries any NaN or overflow down to the first row.
        let finite = next.row().0.iter().all(|x| x.is_finite());
        if finite { largest.row().largest() } else { f64::NAN }
    }
}

/// Goes backwards through rows without spikes until the unknowns after them are forgotten. Returns
/// how many rows are left before that point, and the two unknowns there.
pub(crate) struct Forget<'a>(pub(crate) &'a [[Row; 3]]);

impl Kernel for Forget<'_> {
    type Output = Option<(usize, [Row; 2])>;

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> Self::Output {
        // The solution for zeros after the rows, and the effect of a one in each of the two places.
        let one = zero.splat(1.0);
        let (mut next, mut after) = ([zero, one, zero], [zero, zero, one]);
        for (block, upper) in self.0.chunks(BLOCK).enumerate().rev() {
            for [p, q, y] in upper.iter().rev() {
                let mut x = [zero.load(y), zero, zero];
                for k in 0..3 {
                    x[k] = x[k].minus(zero.load(q), after[k]).minus(zero.load(p), next[k]);
                }
                (next, after) = (x, next);
            }
            let ([x0, a, b], [x1, c, d]) = (&mut next, &mut after);
            (*x0, *x1) = (x0.flush(NEGLIGIBLE_VALUE), x1.flush(NEGLIGIBLE_VALUE));
            if !survives([a, b, c, d]) {
                return Some((block * BLOCK, [x0.row(), x1.row()]));
            }
        }
        None
    }
}
