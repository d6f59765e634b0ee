//! The operators A to E, and their symbols.

/// A family of Padé operators: B/A approximates d/dx, C/A the third derivative, D/A the fourth
/// and E/A the second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stencil {
    /// Plain finite differences: orders 2 and 2 for the first and third derivative.
    IsmailTaha,
    /// The Petrov-Galerkin scheme that the paper uses: orders 6 and 4.
    #[default]
    DeFrutos,
    /// Orders 4 and 6.
    Pade6,
    /// Orders 8 and 2.
    Pade8,
}

/// Weights on the nodes `j - 2` to `j + 2`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operator([f64; 5]);

impl Stencil {
    /// Every stencil.
    pub const ALL: &[Stencil] = &[Self::IsmailTaha, Self::DeFrutos, Self::Pade6, Self::Pade8];

    /// The name in scenario files.
    pub fn name(self) -> &'static str {
        match self {
            Self::IsmailTaha => "ismail-taha",
            Self::DeFrutos => "de-frutos",
            Self::Pade6 => "pade-6",
            Self::Pade8 => "pade-8",
        }
    }

    /// The mass operator A.
    pub fn a(self) -> Operator {
        match self {
            Self::IsmailTaha => Operator::over([0.0, 0.0, 1.0, 0.0, 0.0], 1.0),
            Self::DeFrutos => Operator::over([1.0, 26.0, 66.0, 26.0, 1.0], 120.0),
            Self::Pade6 => Operator::over([1.0, 56.0, 126.0, 56.0, 1.0], 240.0),
            Self::Pade8 => Operator::over([1.0, 16.0, 36.0, 16.0, 1.0], 70.0),
        }
    }

    /// The first difference B.
    pub fn b(self, dx: f64) -> Operator {
        match self {
            Self::IsmailTaha => Operator::over([0.0, -1.0, 0.0, 1.0, 0.0], 2.0 * dx),
            Self::DeFrutos | Self::Pade6 => {
                Operator::over([-1.0, -10.0, 0.0, 10.0, 1.0], 24.0 * dx)
            }
            Self::Pade8 => Operator::over([-5.0, -32.0, 0.0, 32.0, 5.0], 84.0 * dx),
        }
    }

    /// The third difference C.
    pub fn c(self, dx: f64) -> Operator {
        Operator::over([-1.0, 2.0, 0.0, -2.0, 1.0], 2.0 * dx * dx * dx)
    }

    /// The fourth difference D.
    pub fn d(self, dx: f64) -> Operator {
        Operator::over([1.0, -4.0, 6.0, -4.0, 1.0], (dx * dx) * (dx * dx))
    }

    /// The second difference E. Over A it is of fourth order, but for the plain differences.
    pub fn e(self, dx: f64) -> Operator {
        match self {
            Self::IsmailTaha => Operator::over([0.0, 1.0, -2.0, 1.0, 0.0], dx * dx),
            Self::DeFrutos | Self::Pade6 => {
                Operator::over([1.0, 2.0, -6.0, 2.0, 1.0], 6.0 * dx * dx)
            }
            Self::Pade8 => Operator::over([17.0, 16.0, -66.0, 16.0, 17.0], 84.0 * dx * dx),
        }
    }

    /// The group velocity of `u_t + (B/A) u = 0` at the phase `theta = k dx` per node.
    ///
    /// Radiation in a frame of speed `c0` travels at `c0` times this: 1 for long waves, and
    /// backwards at the grid scale, `theta = pi`.
    pub fn group_velocity(self, theta: f64) -> f64 {
        let (a, b) = (self.a(), self.b(1.0));
        let (mass, frequency) = (a.symbol(theta).0, b.symbol(theta).1);
        let (mass_slope, frequency_slope) =
            (-a.moment().symbol(theta).1, b.moment().symbol(theta).0);
        (frequency_slope * mass - frequency * mass_slope) / (mass * mass)
    }
}

impl Operator {
    fn over(numerators: [f64; 5], denominator: f64) -> Self {
        Self(numerators.map(|numerator| numerator / denominator))
    }

    /// The weights, from `j - 2` to `j + 2`.
    pub fn weights(self) -> [f64; 5] {
        self.0
    }

    /// The real and imaginary part of the factor by which the operator multiplies `exp(i j theta)`.
    pub fn symbol(self, theta: f64) -> (f64, f64) {
        let [far_left, left, centre, right, far_right] = self.0;
        let (near, far) = (libm::sincos(theta), libm::sincos(2.0 * theta));
        (
            centre + (right + left) * near.1 + (far_right + far_left) * far.1,
            (right - left) * near.0 + (far_right - far_left) * far.0,
        )
    }

    /// Applies the operator to periodic data.
    pub fn apply(self, u: &[f64]) -> Vec<f64> {
        (0..u.len()).map(|j| terms(&self.0, u, j).sum()).collect()
    }

    /// Each weight times its offset. Its symbol times i is the derivative of this one's.
    fn moment(self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] * (k as f64 - 2.0)))
    }
}

/// The five products of a row with periodic data around node `j`.
pub(crate) fn terms(row: &[f64; 5], u: &[f64], j: usize) -> impl Iterator<Item = f64> {
    row.iter().enumerate().map(move |(k, weight)| weight * u[neighbour(j, k, u.len())])
}

/// The node under weight `k` of row `j`.
pub(crate) fn neighbour(j: usize, k: usize, nodes: usize) -> usize {
    (j + k + 2 * nodes - 2) % nodes
}
