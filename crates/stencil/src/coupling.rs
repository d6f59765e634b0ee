//! Solves for the two unknowns at each end of every arc.
//!
//! After the forward sweep, an arc's first pair and last pair are each known in terms of the pair
//! just left of the arc and the pair just right of it. Joining two neighbouring arcs gives a
//! longer one of the same form. Joining them all and closing the ring costs a few 2 x 2 products
//! per arc.

use std::ops::{Add, Mul};

use kovaton_lanes::{LANES, Row};

use crate::relation::Relation;

/// A determinant that loses more than this to cancellation counts as a failed pivot.
const CANCELLATION: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
struct Pair([f64; 2]);

/// A 2 x 2 matrix, by columns.
#[derive(Clone, Copy, Debug, Default)]
struct Matrix([Pair; 2]);

/// A pair of unknowns as `constant + left * (pair on the left) + right * (pair on the right)`.
#[derive(Clone, Copy, Debug, Default)]
struct Affine {
    constant: Pair,
    left: Matrix,
    right: Matrix,
}

/// The part of one panel's arcs in the coupling.
///
/// Another thread couples them, so what it reads, keeps and writes lies on separate cache lines.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub struct Junctions {
    /// The first and the last pair of each arc.
    ends: [[Affine; 2]; LANES],
    /// For each arc, its first pair and the last pair of the arc before, in terms of the pair left of the
    /// whole chain and of the next pair to the right.
    joints: [[Affine; 2]; LANES],
    /// The two unknowns left of each arc, then the two right of it.
    pub(crate) outside: [[Row; 2]; 2],
    arcs: usize,
}

impl Junctions {
    pub(crate) fn new(arcs: usize) -> Self {
        Self { arcs, ..Self::default() }
    }

    /// Takes the relations that the forward sweep left for the first two and last two unknowns.
    pub(crate) fn set(&mut self, head: &[Relation<Row>; 2], front: &[Relation<Row>; 2]) {
        for (arc, ends) in self.ends.iter_mut().enumerate() {
            *ends = Self::ends(
                [head[0].lane(arc), head[1].lane(arc)],
                [front[0].lane(arc), front[1].lane(arc)],
            );
        }
    }

    fn ends(head: [Relation<f64>; 2], [older, newer]: [Relation<f64>; 2]) -> [Affine; 2] {
        let affine = |[a, b]: [Relation<f64>; 2]| Affine {
            constant: Pair([a.y, b.y]),
            left: Matrix([Pair([-a.s[0], -b.s[0]]), Pair([-a.s[1], -b.s[1]])]),
            right: Matrix([Pair([-a.p, -b.p]), Pair([-a.q, -b.q])]),
        };
        // The last but one still refers to the last, rather than to the two beyond the arc.
        let s = [0, 1].map(|k| older.s[k] - older.p * newer.s[k]);
        let older = Relation {
            p: older.q - older.p * newer.p,
            q: -older.p * newer.q,
            s,
            y: older.y - older.p * newer.y,
        };
        [affine(head), affine([older, newer])]
    }
}

/// Couples the arcs of all panels. `None` means that the system needs pivoting.
pub fn couple<P: AsMut<Junctions>>(panels: &mut [P]) -> Option<()> {
    // A chain of no arcs hands each neighbour straight to the other side.
    let mut first = Affine { right: Matrix::IDENTITY, ..Affine::default() };
    let mut last = Affine { left: Matrix::IDENTITY, ..Affine::default() };
    for Junctions { ends, joints, arcs, .. } in panels.iter_mut().map(P::as_mut) {
        for ([first_of_arc, last_of_arc], joints) in ends.iter().zip(joints).take(*arcs) {
            let echo = (first_of_arc.left * last.right).resolvent()?;
            let joint = Affine {
                constant: echo * (first_of_arc.constant + first_of_arc.left * last.constant),
                left: echo * (first_of_arc.left * last.left),
                right: echo * first_of_arc.right,
            };
            *joints = [joint, last];
            first = first.with_right(joint);
            last = last_of_arc.with_left(last.with_right(joint));
        }
    }

    // On the ring, the chain's left neighbour is its own last pair, and its right one its first.
    let echo = first.right.resolvent()?;
    let start =
        Affine { constant: echo * first.constant, left: echo * first.left, ..Affine::default() };
    let closed = last.with_right(start);
    let end = closed.left.resolvent()? * closed.constant;

    let mut right = start.at(end, Pair::default());
    for Junctions { joints, outside, arcs, .. } in panels.iter_mut().map(P::as_mut).rev() {
        for (arc, [joint, previous]) in joints[..*arcs].iter().enumerate().rev() {
            let after = right;
            right = joint.at(end, after);
            let values = [previous.at(end, right).0, after.0];
            // Spare lanes repeat the first arc.
            for lane in std::iter::once(arc).chain(if arc == 0 { *arcs..LANES } else { 0..0 }) {
                let rows = outside.as_flattened_mut().iter_mut();
                rows.zip(values.as_flattened()).for_each(|(row, value)| row.0[lane] = *value);
            }
        }
    }
    Some(())
}

impl Affine {
    #[inline(always)]
    fn at(self, left: Pair, right: Pair) -> Pair {
        self.constant + self.left * left + self.right * right
    }

    #[inline(always)]
    fn with_right(self, inner: Self) -> Self {
        Self {
            constant: self.constant + self.right * inner.constant,
            left: self.left + self.right * inner.left,
            right: self.right * inner.right,
        }
    }

    #[inline(always)]
    fn with_left(self, inner: Self) -> Self {
        Self {
            constant: self.constant + self.left * inner.constant,
            left: self.left * inner.left,
            right: self.right + self.left * inner.right,
        }
    }
}

impl Matrix {
    const IDENTITY: Self = Self([Pair([1.0, 0.0]), Pair([0.0, 1.0])]);

    /// The inverse of the identity minus this matrix. NaN passes, for the caller to name.
    #[inline(always)]
    fn resolvent(self) -> Option<Self> {
        let [Pair([a, c]), Pair([b, d])] = self.0;
        let determinant = (1.0 - a) * (1.0 - d) - b * c;
        if determinant.abs() < CANCELLATION * (1.0 + (a * d).abs() + (b * c).abs()) {
            return None;
        }
        let scale = 1.0 / determinant;
        Some(Self([Pair([(1.0 - d) * scale, c * scale]), Pair([b * scale, (1.0 - a) * scale])]))
    }
}

impl Add for Pair {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Add for Matrix {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Mul<Pair> for Matrix {
    type Output = Pair;
    #[inline(always)]
    fn mul(self, Pair([x, y]): Pair) -> Pair {
        let [Pair(first), Pair(second)] = self.0;
        Pair([first[0] * x + second[0] * y, first[1] * x + second[1] * y])
    }
}

impl Mul for Matrix {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self([self * other.0[0], self * other.0[1]])
    }
}
