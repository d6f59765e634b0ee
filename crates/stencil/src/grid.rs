//! The uniform periodic grid.

/// The nodes `x_j = j dx`, for `j = 0 .. nodes - 1`, on a ring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    length: f64,
    nodes: usize,
}

/// Why a grid cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// The period is not a positive, finite number.
    #[error("the length must be positive and finite, not {0}")]
    Length(f64),
    /// A five-point stencil would overlap itself.
    #[error("a grid needs at least {min} nodes, not {0}", min = Grid::MIN_NODES)]
    TooFewNodes(usize),
}

impl Grid {
    /// The width of the stencils.
    pub const MIN_NODES: usize = 5;

    /// A grid of `nodes` nodes with period `length`.
    pub fn new(length: f64, nodes: usize) -> Result<Self, GridError> {
        if !(length > 0.0 && length.is_finite()) {
            return Err(GridError::Length(length));
        }
        if nodes < Self::MIN_NODES {
            return Err(GridError::TooFewNodes(nodes));
        }
        Ok(Self { length, nodes })
    }

    /// The period.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The spacing.
    pub fn dx(&self) -> f64 {
        self.length / self.nodes as f64
    }

    /// The position of node `j`.
    pub fn x(&self, j: usize) -> f64 {
        // Dividing last gives 0.15 rather than 0.15000000000000002.
        j as f64 * self.length / self.nodes as f64
    }

    /// The positions of all nodes.
    pub fn points(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.nodes).map(move |j| self.x(j))
    }

    /// The shortest displacement on the ring that is equivalent to `offset`.
    pub fn wrap(&self, offset: f64) -> f64 {
        libm::remainder(offset, self.length)
    }
}
