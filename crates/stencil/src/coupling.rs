//! Solves for the two unknowns at each end of every arc.
//!
//! After the forward sweep, an arc's first pair and last pair are each known in terms of the pair
//! just left of the arc and the pair just right of it. Joining two neighbouring arcs gives a
//! longer one of the same form. Joining them all and closing the ring costs a few 2 x 2 products
//! per arc.

use std::ops::{Add, Mul};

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

/// One arc's part in the coupling.
#[derive(Clone, Copy, Debug, Default)]
pub struct Junction {
    first: Affine,
    last: Affine,
    /// The last pair of the previous arc, in terms of the pair left of the whole chain and this
    /// arc's first pair.
    previous: Affine,
    left: Pair,
    right: Pair,
}

impl Junction {
    /// Takes the relations that the forward sweep left for the first two and last two unknowns.
    #[inline]
    pub(crate) fn set(&mut self, head: [Relation<f64>; 2], [older, newer]: [Relation<f64>; 2]) {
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
        (self.first, self.last) = (affine(head), affine([older, newer]));
    }

    /// The two unknowns left of the arc, then the two right of it.
    #[inline(always)]
    pub(crate) fn outside(&self) -> [f64; 4] {
        [self.left.0[0], self.left.0[1], self.right.0[0], self.right.0[1]]
    }
}

/// Couples the arcs of all panels. `None` means that the system needs pivoting.
pub fn couple(panels: &mut [impl AsMut<[Junction]>]) -> Option<()> {
    // A chain of no arcs hands each neighbour straight to the other side.
    let mut first = Affine { right: Matrix::IDENTITY, ..Affine::default() };
    let mut last = Affine { left: Matrix::IDENTITY, ..Affine::default() };
    for junction in panels.iter_mut().flat_map(AsMut::as_mut) {
        let own = junction.first;
        let echo = (own.left * last.right).resolvent()?;
        let joint = Affine {
            constant: echo * (own.constant + own.left * last.constant),
            left: echo * (own.left * last.left),
            right: echo * own.right,
        };
        junction.previous = last;
        junction.first = joint;
        first = first.with_right(joint);
        last = junction.last.with_left(last.with_right(joint));
    }

    // On the ring, the chain's left neighbour is its own last pair, and its right one its first.
    let echo = first.right.resolvent()?;
    let start =
        Affine { constant: echo * first.constant, left: echo * first.left, ..Affine::default() };
    let closed = last.with_right(start);
    let end = closed.left.resolvent()? * closed.constant;

    let mut right = start.at(end, Pair::default());
    for junction in panels.iter_mut().flat_map(AsMut::as_mut).rev() {
        junction.right = right;
        right = junction.first.at(end, right);
        junction.left = junction.previous.at(end, right);
    }
    Some(())
}

impl Affine {
    fn at(self, left: Pair, right: Pair) -> Pair {
        self.constant + self.left * left + self.right * right
    }

    fn with_right(self, inner: Self) -> Self {
        Self {
            constant: self.constant + self.right * inner.constant,
            left: self.left + self.right * inner.left,
            right: self.right * inner.right,
        }
    }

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
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Add for Matrix {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Mul<Pair> for Matrix {
    type Output = Pair;
    fn mul(self, Pair([x, y]): Pair) -> Pair {
        let [Pair(first), Pair(second)] = self.0;
        Pair([first[0] * x + second[0] * y, first[1] * x + second[1] * y])
    }
}

impl Mul for Matrix {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self([self * other.0[0], self * other.0[1]])
    }
}
