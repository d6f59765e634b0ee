//! Elimination and substitution along eight arcs at once. `docs/solver.md` derives it.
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
//! On a large grid the factors of all panels would not fit in the cache. But the middle of a long
//! arc feels neither of its ends, so it is solved at once, from factors in a reused [`Scratch`].

use kovaton_lanes::{Row, Simd};

use crate::coupling::Junctions;
use crate::relation::Relation;
use crate::sweep::{BLOCK, Backward, Block, Forget, Forward, Head};

/// The rows before and after a panel's own.
pub const HALO: usize = 2;

/// The rows of one panel of a system.
pub trait Bands {
    /// Readies the `count` rows from `first`, at most [`BLOCK`]. Blocks come in order.
    fn prepare(&mut self, simd: Simd, first: usize, count: usize) -> impl Block;
}

/// Room for the factors of one panel at a time. It is empty if there is only one panel.
#[derive(Debug)]
pub struct Scratch(pub(crate) Vec<[Row; 3]>);

/// The factors of eight arcs.
#[derive(Debug)]
pub struct Panel {
    /// `p`, `q` and `y` of each row that is not solved yet.
    upper: Vec<[Row; 3]>,
    spikes: Vec<[Row; 2]>,
    /// Past this row, every spike is zero.
    spike_rows: usize,
    solved: Option<Middle>,
    /// One in the lanes whose arc starts at row 1.
    late: Row,
    junctions: Junctions,
}

/// The rows from the end of the spikes to `end`, once they are solved.
#[derive(Clone, Copy, Debug)]
struct Middle {
    end: usize,
    first_two: [Row; 2],
    largest: f64,
}

const NOTHING: [Row; 2] = [Row::ZERO; 2];

impl AsMut<Junctions> for Panel {
    fn as_mut(&mut self) -> &mut Junctions {
        &mut self.junctions
    }
}

impl Panel {
    pub(crate) fn new(rows: usize, arcs: usize, late: Row) -> Self {
        Self {
            upper: vec![[Row::ZERO; 3]; rows],
            spikes: vec![NOTHING; rows],
            spike_rows: 0,
            solved: None,
            late,
            junctions: Junctions::new(arcs),
        }
    }

    /// The forward sweep. Returns the reciprocal of the smallest pivot, in magnitude.
    /// [`Self::settle`] must follow, with the same scratch.
    pub fn eliminate(&mut self, simd: Simd, bands: &mut impl Bands, scratch: &mut Scratch) -> f64 {
        let upper = if scratch.0.is_empty() { &mut self.upper } else { &mut scratch.0 };
        let (mut front, mut head) = (Relation::BEHIND, Relation::AHEAD);
        let (mut spike_alive, mut head_alive, mut inverse_pivot) = (true, true, 0.0_f64);
        for (index, (upper, spikes)) in
            upper.chunks_mut(BLOCK).zip(self.spikes.chunks_mut(BLOCK)).enumerate()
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
        self.junctions.set(&head, &front);
        inverse_pivot
    }

    /// Adds to `sum` the part of the solution that needs no coupling, and keeps the other factors.
    pub fn settle(&mut self, simd: Simd, Scratch(upper): &Scratch, sum: &mut [Row]) {
        if upper.is_empty() {
            return;
        }
        let start = self.spike_rows;
        self.solved = simd.run(Forget(&upper[start..])).map(|(rows, mut ahead)| {
            let (upper, sum) = (&upper[start..][..rows], &mut sum[HALO + start..][..rows]);
            let largest =
                simd.run(Backward { upper, spikes: &[], left: &NOTHING, ahead: &mut ahead, sum });
            Middle { end: start + rows, first_two: ahead, largest }
        });
        let end = self.solved.map_or(start, |middle| middle.end);
        self.upper[..start].copy_from_slice(&upper[..start]);
        self.upper[end..].copy_from_slice(&upper[end..]);
    }

    /// The backward sweep: adds the rest of the solution to the panel's own rows of `sum`. Returns
    /// the largest magnitude of all of it, or NaN if it is not finite.
    pub fn substitute(&self, simd: Simd, sum: &mut [Row]) -> f64 {
        let mut outside = self.junctions.outside;
        let ([left, ahead], spikes) = (&mut outside, &self.spikes[..self.spike_rows]);
        let (upper, sum) = (&self.upper[..], &mut sum[HALO..HALO + self.upper.len()]);
        let Some(Middle { end, mut first_two, largest }) = self.solved else {
            return simd.run(Backward { upper, spikes, left, ahead, sum });
        };
        let tail = simd.run(Backward {
            upper: &upper[end..],
            spikes: &[],
            left,
            ahead,
            sum: &mut sum[end..],
        });
        let head = simd.run(Backward {
            upper: &upper[..spikes.len()],
            spikes,
            left,
            ahead: &mut first_two,
            sum: &mut sum[..spikes.len()],
        });
        if (tail + head + largest).is_nan() { f64::NAN } else { tail.max(head).max(largest) }
    }
}
