//! An eliminated row, and the recurrences on it.

use kovaton_lanes::{LANES, Lanes, Row};

/// `x + p x' + q x'' + s . left = y`, where `x'` and `x''` are the next two unknowns not yet
/// eliminated and `left` is the last two of the previous arc.
#[derive(Clone, Copy)]
pub(crate) struct Relation<V> {
    pub(crate) p: V,
    pub(crate) q: V,
    pub(crate) s: [V; 2],
    pub(crate) y: V,
}

const MINUS_ONE: Row = Row([-1.0; LANES]);
const BLANK: Relation<Row> =
    Relation { p: Row::ZERO, q: Row::ZERO, s: [Row::ZERO; 2], y: Row::ZERO };

impl Relation<Row> {
    /// At the start of an arc, the two unknowns behind the sweep are `left`.
    pub(crate) const BEHIND: [Self; 2] =
        [Self { s: [MINUS_ONE, Row::ZERO], ..BLANK }, Self { s: [Row::ZERO, MINUS_ONE], ..BLANK }];
    /// And the arc's first two unknowns are the next two.
    pub(crate) const AHEAD: [Self; 2] =
        [Self { p: MINUS_ONE, ..BLANK }, Self { q: MINUS_ONE, ..BLANK }];

    #[inline]
    pub(crate) fn lane(&self, lane: usize) -> Relation<f64> {
        Relation {
            p: self.p.0[lane],
            q: self.q.0[lane],
            s: [self.s[0].0[lane], self.s[1].0[lane]],
            y: self.y.0[lane],
        }
    }
}

impl<V: Lanes> Relation<V> {
    /// Clears `a` and `b` from the row `a b c d e | r` with the two rows above it. Also returns
    /// the reciprocal of the pivot.
    #[inline(always)]
    pub(crate) fn eliminate<const SPIKE: bool>(
        [a, b, c, d, e, r]: [V; 6],
        older: Self,
        newer: Self,
    ) -> (Self, V) {
        let zero = a.splat(0.0);
        let b = b.minus(a, older.p);
        let inverse = a.splat(1.0) / c.minus(a, older.q).minus(b, newer.p);
        let mut s = [zero; 2];
        if SPIKE {
            for (k, s) in s.iter_mut().enumerate() {
                *s = zero.minus(a, older.s[k]).minus(b, newer.s[k]) * inverse;
            }
        }
        let (p, y) = (d.minus(b, newer.q), r.minus(a, older.y).minus(b, newer.y));
        (Self { p: p * inverse, q: e * inverse, s, y: y * inverse }, inverse)
    }

    /// Eliminates `x'` with its own relation, which moves this one on by a row.
    #[inline(always)]
    pub(crate) fn substitute(self, next: Self) -> Self {
        Self {
            p: self.q.minus(self.p, next.p),
            q: self.p.splat(0.0).minus(self.p, next.q),
            s: [self.s[0].minus(self.p, next.s[0]), self.s[1].minus(self.p, next.s[1])],
            y: self.y.minus(self.p, next.y),
        }
    }

    /// `start` in the lanes where `late` is positive, and `moved` in the others.
    #[inline(always)]
    pub(crate) fn restart(late: V, start: [Self; 2], mut moved: [Self; 2]) -> [Self; 2] {
        let zero = late.splat(0.0);
        for (moved, start) in moved.iter_mut().zip(start) {
            *moved = Self {
                p: zero.below(late, start.p, moved.p),
                q: zero.below(late, start.q, moved.q),
                s: [
                    zero.below(late, start.s[0], moved.s[0]),
                    zero.below(late, start.s[1], moved.s[1]),
                ],
                y: zero.below(late, start.y, moved.y),
            };
        }
        moved
    }

    #[inline(always)]
    pub(crate) fn load(zero: V, [p, q, y]: &[Row; 3], s: &[Row; 2]) -> Self {
        Self {
            p: zero.load(p),
            q: zero.load(q),
            s: [zero.load(&s[0]), zero.load(&s[1])],
            y: zero.load(y),
        }
    }

    #[inline(always)]
    pub(crate) fn load_pair(zero: V, [a, b]: &[Relation<Row>; 2]) -> [Self; 2] {
        [Self::load(zero, &[a.p, a.q, a.y], &a.s), Self::load(zero, &[b.p, b.q, b.y], &b.s)]
    }

    #[inline(always)]
    pub(crate) fn stored(self) -> Relation<Row> {
        Relation { p: self.p.row(), q: self.q.row(), s: self.spike(), y: self.y.row() }
    }

    #[inline(always)]
    pub(crate) fn upper(self) -> [Row; 3] {
        [self.p.row(), self.q.row(), self.y.row()]
    }

    #[inline(always)]
    pub(crate) fn spike(self) -> [Row; 2] {
        [self.s[0].row(), self.s[1].row()]
    }
}
