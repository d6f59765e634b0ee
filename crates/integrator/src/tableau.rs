//! The coefficients of the diagonally implicit Runge-Kutta methods.

use std::f64::consts::SQRT_2;

/// The most stages of any method.
pub const MAX_STAGES: usize = 9;

/// The coefficients of a method, all of whose implicit stages have the same diagonal entry.
#[derive(Debug)]
pub struct Tableau {
    /// The entry on the diagonal.
    pub diagonal: f64,
    pub(crate) first: FirstStage,
    /// For each stage, the entries left of the diagonal.
    pub(crate) rows: &'static [&'static [f64]],
    /// The weight of the last stage. Those of the others are the last row.
    pub(crate) last_weight: f64,
    /// The weights less those of an embedded formula of one order lower, if there is one.
    pub error: Option<&'static [f64]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FirstStage {
    Implicit,
    Explicit,
    /// Explicit, with the rate that the last stage of the step before has left.
    Carried,
}

/// Where Newton's method starts in a stage.
#[derive(Clone, Copy, Debug)]
pub enum Guess {
    /// The increment of the stage before.
    LastIncrement,
    /// The parabola through the three earlier increments that are nearest in time.
    Parabola,
    /// The value of the stage before. At a shock, an explicit rate is no guide.
    LastValue,
}

impl Tableau {
    /// The time of a stage, as a share of the step.
    pub fn abscissa(&self, stage: usize) -> f64 {
        let explicit = stage == 0 && self.first != FirstStage::Implicit;
        if explicit { 0.0 } else { self.rows[stage].iter().sum::<f64>() + self.diagonal }
    }

    /// The weights of the earlier increments in the base of a `stage`, and in its `guess`. An increment is a
    /// rate times `diagonal * dt`.
    pub fn weights(&self, guess: Guess, stage: usize) -> [[f64; 2]; MAX_STAGES] {
        let away = |k: usize| self.abscissa(stage) - self.abscissa(k);
        let mut nearest: Vec<usize> = (0..stage).collect();
        nearest.sort_by(|&a, &b| away(a).abs().total_cmp(&away(b).abs()));
        nearest.truncate(3);
        let mut weights = [[0.0; 2]; MAX_STAGES];
        for (k, entry) in self.rows[stage].iter().enumerate() {
            let others = nearest.iter().filter(|&&other| other != k);
            let guess = match guess {
                Guess::LastIncrement => f64::from(k + 1 == stage),
                Guess::Parabola if !nearest.contains(&k) => 0.0,
                Guess::Parabola => {
                    others.map(|&other| away(other) / (away(other) - away(k))).product()
                }
                Guess::LastValue => {
                    let diagonal = if k == 0 { 0.0 } else { self.diagonal };
                    (self.rows[stage - 1].get(k).unwrap_or(&diagonal) - entry) / self.diagonal
                }
            };
            weights[k] = [entry / self.diagonal, guess];
        }
        weights
    }

    /// The abscissa and the weight of each stage.
    pub(crate) fn quadrature(&self) -> impl Iterator<Item = (f64, f64)> {
        let weights = self.rows[self.rows.len() - 1].iter().chain([&self.last_weight]);
        weights.enumerate().map(|(stage, &weight)| (self.abscissa(stage), weight))
    }
}

pub(crate) const MIDPOINT: Tableau = Tableau {
    diagonal: 0.5,
    first: FirstStage::Implicit,
    rows: &[&[]],
    last_weight: 1.0,
    error: None,
};

pub(crate) const TR_BDF2: Tableau = {
    const D: f64 = 1.0 - SQRT_2 / 2.0;
    const W: f64 = SQRT_2 / 4.0;
    let rows: &[&[f64]] = &[&[], &[D], &[W, W]];
    Tableau { diagonal: D, first: FirstStage::Explicit, rows, last_weight: D, error: None }
};

pub(crate) const SDIRK4: Tableau = Tableau {
    diagonal: 0.25,
    first: FirstStage::Implicit,
    rows: &[
        &[],
        &[0.5],
        &[17.0 / 50.0, -1.0 / 25.0],
        &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0],
        &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
    ],
    last_weight: 0.25,
    error: None,
};

/// ESDIRK6(5)9L\[2\]SA, of Kennedy and Carpenter (2019), as listed in OrdinaryDiffEq.jl.
pub const ESDIRK6: Tableau = Tableau {
    diagonal: 2.0 / 9.0,
    first: FirstStage::Carried,
    rows: &[
        &[],
        &[2.0 / 9.0],
        &[0.1111111111111111, -0.051566846126417175],
        &[0.08243662514910446, -0.2529078790095889, 0.4580891117002715],
        &[-0.06982516858049691, -0.7933123004931639, 0.9883018015038463, 0.5676134453475923],
        &[
            0.11511510302793021,
            0.32068272496205846,
            -0.2808105937575744,
            -0.1585095783016084,
            -0.007884594291318341,
        ],
        &[
            -0.025616385303347644,
            0.2652452871344536,
            -0.3973244335372646,
            -0.058235695424658944,
            -0.013834018407705677,
            0.09725563562997894,
        ],
        &[
            -0.3346904986115499,
            -0.9223373180833085,
            0.8027404838515502,
            0.9070977714643121,
            -0.016263252234954912,
            -0.304522257436572,
            0.6157528488283008,
        ],
        &[
            0.0,
            0.0,
            0.0,
            0.4180208363576131,
            0.5401802121965142,
            0.11134394759380895,
            0.1931979255143056,
            -0.4849651438844641,
        ],
    ],
    last_weight: 2.0 / 9.0,
    error: Some(&[
        0.8059655150219478,
        0.0,
        1.1009693680941617,
        -0.8754152979822319,
        0.9584335114293524,
        0.6184513032372068,
        -1.8763861270242148,
        -0.9704552725571151,
        0.2384369997808928,
    ]),
};
