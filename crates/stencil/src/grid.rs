//! The uniform grid.

/// The nodes `x_j = start + j dx`, for `j = 0 .. nodes - 1`, on a ring, in a window on the line or between walls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    start: f64,
    length: f64,
    nodes: usize,
    ends: Ends,
}

/// What lies beyond the ends of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// The other end, so that the grid is a ring.
    Periodic,
    /// The rest of the line, on which the grid is a window.
    Open,
    /// Nothing: each end is a wall, and is a node.
    Walls,
}

impl Ends {
    /// The word used in scenarios.
    pub fn name(self) -> &'static str {
        match self {
            Self::Periodic => "periodic",
            Self::Open => "open",
            Self::Walls => "walls",
        }
    }

    /// The cells that so many `nodes` span.
    #[doc(hidden)]
    pub fn cells(self, nodes: usize) -> usize {
        nodes.saturating_sub((self == Self::Walls).into())
    }

    /// The nodes of so many `cells`.
    #[doc(hidden)]
    pub fn nodes(self, cells: usize) -> usize {
        cells + usize::from(self == Self::Walls)
    }

    /// Entry `j` of `values`, which go on round the ring, stay level beyond an open end, or keep their slope through a wall.
    #[doc(hidden)]
    #[inline]
    pub fn value(self, values: &[f64], j: isize) -> f64 {
        let count = values.len() as isize;
        let node = match self {
            Self::Periodic if !(0..count).contains(&j) => j.rem_euclid(count),
            Self::Walls if !(0..count).contains(&j) => {
                let wall = j.clamp(0, count - 1);
                let mirrored = (2 * wall - j).clamp(0, count - 1);
                return 2.0 * values[wall as usize] - values[mirrored as usize];
            }
            _ => j.clamp(0, count - 1),
        };
        values[node as usize]
    }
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
    /// The start is not finite, or dwarfs the spacing.
    #[error("the start must be finite, and within 1e10 cells of zero, not {0}")]
    Start(f64),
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
        Ok(Self { start: 0.0, length, nodes, ends: Ends::Periodic })
    }

    /// The same grid with its first node at `start`.
    pub fn with_start(self, start: f64) -> Result<Self, GridError> {
        // Further out, the positions of neighbouring nodes would keep under six digits apart.
        if start.abs() <= 1e10 * self.dx() {
            Ok(Self { start, ..self })
        } else {
            Err(GridError::Start(start))
        }
    }

    /// This grid with these `ends`.
    #[doc(hidden)]
    pub fn with_ends(self, ends: Ends) -> Self {
        Self { ends, ..self }
    }

    /// The same interval with so many `nodes`.
    #[doc(hidden)]
    pub fn with_nodes(self, nodes: usize) -> Result<Self, GridError> {
        Ok(Self::new(self.length, nodes)?.with_start(self.start)?.with_ends(self.ends))
    }

    /// What lies beyond its ends.
    pub fn ends(&self) -> Ends {
        self.ends
    }

    /// Whether it is a window on the line, and not a ring.
    pub fn is_open(&self) -> bool {
        self.ends == Ends::Open
    }

    /// Whether its ends are joined.
    pub fn is_ring(&self) -> bool {
        self.ends == Ends::Periodic
    }

    /// Whether its ends are walls.
    pub fn has_walls(&self) -> bool {
        self.ends == Ends::Walls
    }

    /// The position of the first node.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The end of the interval, which on the ring is the first node again.
    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    /// The point of the interval that is the same as `x` on the ring. With other ends it is `x`.
    pub fn fold(&self, x: f64) -> f64 {
        if self.is_ring() { self.start + (x - self.start).rem_euclid(self.length) } else { x }
    }

    /// The length of the interval.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The number of cells, which between walls is one less than that of the nodes.
    pub fn cells(&self) -> usize {
        self.ends.cells(self.nodes)
    }

    /// The number of nodes once each cell is cut into so many `parts`.
    #[doc(hidden)]
    pub fn nodes_if_cut(&self, parts: usize) -> usize {
        self.ends.nodes(parts * self.cells())
    }

    /// The spacing.
    pub fn dx(&self) -> f64 {
        self.length / self.cells() as f64
    }

    /// The position of node `j`.
    pub fn x(&self, j: usize) -> f64 {
        // Dividing last gives 0.15 rather than 0.15000000000000002.
        let cells = self.cells() as f64;
        (self.start * cells + j as f64 * self.length) / cells
    }

    /// The positions of all nodes.
    pub fn points(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.nodes).map(move |j| self.x(j))
    }

    /// The shortest displacement on the ring that is equivalent to `offset`. With other ends it is `offset`.
    pub fn wrap(&self, offset: f64) -> f64 {
        if self.is_ring() { libm::remainder(offset, self.length) } else { offset }
    }
}
