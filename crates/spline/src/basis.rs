//! B-splines on equal cells.
//!
//! There are `cells + degree` of them, and those numbered `j` to `j + degree` are not zero on cell `j`. Between walls
//! the knots at each end are repeated. On a ring the last `degree` functions are the first ones again, and a vector
//! holds their coefficients twice.

use kovaton_equation::kernel::MAX_ORDER;
use kovaton_stencil::Grid;

/// The highest degree.
pub const MAX_DEGREE: usize = 7;
/// The most functions that are not zero on a cell.
pub(crate) const WIDTH: usize = MAX_DEGREE + 1;

/// One number for each function of a cell. Those beyond the degree are zero.
pub(crate) type Local = [f64; WIDTH];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Basis {
    pub(crate) grid: Grid,
    pub(crate) degree: usize,
}

impl Basis {
    /// The number of functions, with the repeated ones of a ring.
    pub(crate) fn len(&self) -> usize {
        self.grid.cells() + self.degree
    }

    /// The place at a `share` of a `cell`.
    pub(crate) fn x(&self, cell: usize, share: f64) -> f64 {
        self.grid.x(cell) + share * self.grid.dx()
    }

    /// Whether the functions of a `cell` differ from those of a ring.
    pub(crate) fn is_near_a_wall(&self, cell: usize) -> bool {
        self.grid.has_walls() && (cell < self.degree || cell + self.degree >= self.grid.cells())
    }

    /// The knot of this number, in cells from the start.
    fn knot(&self, index: usize) -> f64 {
        let knot = index as f64 - self.degree as f64;
        if self.grid.has_walls() { knot.clamp(0.0, self.grid.cells() as f64) } else { knot }
    }

    /// The derivative of this `order` is a spline whose degree is that much lower. Its coefficient of some `index` is
    /// this factor times the difference between that coefficient of the order below and the one before it.
    pub(crate) fn difference_factor(&self, order: usize, index: usize) -> f64 {
        let degree = self.degree + 1 - order;
        degree as f64 / ((self.knot(index + degree) - self.knot(index)) * self.grid.dx())
    }

    /// The functions of which a derivative of this `order` is made, at a `share` of a `cell`, by the recurrence of Cox
    /// and de Boor. The first `order` of them are zero.
    pub(crate) fn values(&self, cell: usize, share: f64, order: usize) -> Local {
        let (top, mut values) = (self.degree, [0.0; WIDTH]);
        let knot = |k: usize| self.knot(cell + k) - cell as f64;
        values[top] = 1.0;
        for degree in 1..=top - order {
            for k in top + 1 - degree..=top {
                let part = values[k] / (knot(k + degree) - knot(k));
                values[k - 1] += (knot(k + degree) - share) * part;
                values[k] = (share - knot(k)) * part;
            }
        }
        values
    }

    /// The derivatives of this `order` of the functions of a `cell`, at a `share` of it.
    pub(crate) fn derivatives(&self, cell: usize, share: f64, order: usize) -> Local {
        let mut weights = self.values(cell, share, order);
        for step in (1..=order).rev() {
            for k in step..=self.degree {
                weights[k] *= self.difference_factor(step, cell + k);
                weights[k - 1] -= weights[k];
            }
        }
        weights
    }

    /// The spline with these `coefficients` and its derivatives, at the left (0) or the right (1) wall.
    pub(crate) fn at_wall(&self, side: usize, coefficients: &[f64]) -> [f64; MAX_ORDER + 1] {
        let (first, top) = (side * (self.grid.cells() - 1), self.degree);
        let (mut near, mut derivatives) = ([0.0; WIDTH], [0.0; MAX_ORDER + 1]);
        near[..=top].copy_from_slice(&coefficients[first..=first + top]);
        for (order, derivative) in derivatives.iter_mut().enumerate().take(top) {
            *derivative = near[if side == 0 { order } else { top }];
            for k in (order + 1..=top).rev() {
                near[k] = (near[k] - near[k - 1]) * self.difference_factor(order + 1, first + k);
            }
        }
        derivatives
    }
}

/// Gives the values of splines at the nodes of some grid on the same interval.
#[derive(Debug)]
pub(crate) struct Nodal(Vec<(usize, Local)>);

impl Nodal {
    pub(crate) fn new(basis: &Basis, nodes: usize) -> Self {
        let (cells, parts) = (basis.grid.cells() as u64, basis.grid.ends().cells(nodes) as u64);
        let at = |node: u64| {
            let cell = (node * cells / parts).min(cells - 1);
            let share = (node * cells - cell * parts) as f64 / parts as f64;
            (cell as usize, basis.values(cell as usize, share, 0))
        };
        Self((0..nodes as u64).map(at).collect())
    }

    /// The value at one `node`. The `coefficients` must be padded to the width of any cell.
    pub(crate) fn value(&self, coefficients: &[f64], node: usize) -> f64 {
        let (cell, values) = &self.0[node];
        values
            .iter()
            .zip(&coefficients[*cell..][..WIDTH])
            .map(|(value, weight)| value * weight)
            .sum()
    }

    pub(crate) fn values(&self, coefficients: &[f64]) -> Vec<f64> {
        (0..self.0.len()).map(|node| self.value(coefficients, node)).collect()
    }
}
