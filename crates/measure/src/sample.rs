//! One look at a solution: the rates and coefficients of the model in [`crate::budget`].

use kovaton_equation::Equation;
use kovaton_stencil::Grid;

use crate::background::extremes;

/// The nodes at which the slope of a source is averaged.
const SOURCE_NODES: usize = 256;

/// What one state of the solution says about one source of error. The three entries of each array
/// are for the errors in phase, in amplitude and in the mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// The time of the solution.
    pub time: f64,
    /// The error in `u` that arises per unit time.
    pub rates: [f64; 3],
    /// The rate at which the equation damps such an error.
    pub damping: [f64; 3],
    /// The size of what it is an error of: the range of `u` for the first two, and then its largest magnitude.
    pub sizes: [f64; 3],
    /// The rate at which an error in amplitude becomes one in phase.
    pub coupling: f64,
    /// The error that is there at once.
    pub instant: f64,
}

/// Projects errors on one state of the solution.
pub struct Sampler {
    /// The shapes of an error in phase and in amplitude: `u_x`, and `u` less its mean. They are
    /// scaled so that the sum against an error gives the largest magnitude of that part of it.
    shapes: [Vec<f64>; 2],
    /// The factor by which `alpha` slows the response to a defect.
    inertia: f64,
    common: Sample,
}

fn squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().max(f64::MIN_POSITIVE)
}

/// Central differences, but for an open end, which has the slope of its neighbour.
fn slopes(u: &[f64], grid: Grid) -> Vec<f64> {
    let (last, factor) = (u.len() - 1, 0.5 / grid.dx());
    let inner = u.windows(3).map(|u| u[2] - u[0]);
    let [left, right] = match grid.is_open() {
        true => [u[2] - u[0], u[last] - u[last - 2]],
        false => [u[1] - u[last], u[0] - u[last - 1]],
    };
    [left].into_iter().chain(inner).chain([right]).map(|d| d * factor).collect()
}

impl Sampler {
    /// A sampler for the solution `u` at `time`.
    pub fn new(equation: &Equation, grid: Grid, time: f64, u: &[f64]) -> Self {
        let (mean, (low, high)) = (u.iter().sum::<f64>() / u.len() as f64, extremes(u));
        let mut wave: Vec<f64> = u.iter().map(|u| u - mean).collect();
        let mut first = slopes(u, grid);
        let second = slopes(&first, grid);
        let third = if equation.mu() > 0.0 { squares(&slopes(&second, grid)) } else { 0.0 };
        let norms = [squares(&wave), squares(&first), squares(&second), third];

        // The mean of -ds/du, weighted by the square of a shape.
        let absorbed = |shape: &dyn Fn(usize) -> f64| {
            let Some(source) = equation.source() else { return 0.0 };
            let nodes = (0..u.len()).step_by(u.len().div_ceil(SOURCE_NODES));
            let (loss, weight) = nodes.fold((0.0, f64::MIN_POSITIVE), |(loss, weight), j| {
                let square = shape(j) * shape(j);
                (loss - square * source.at(u[j], grid.x(j), time)[1], weight + square)
            });
            loss / weight
        };
        let damping = |shape: &[f64], [plain, once, twice]: [f64; 3]| {
            let loss =
                equation.nu() * once + equation.mu() * twice + absorbed(&|j| shape[j]) * plain;
            loss / (plain + equation.alpha() * once)
        };
        // Errors arise where the solution is steep, and are damped as its slope is. But an equation
        // that feeds long waves feeds their errors too.
        let of_slope = damping(&first, [norms[1], norms[2], norms[3]]);
        let of_wave = if equation.nu() < 0.0 {
            damping(&wave, [norms[0], norms[1], norms[2]])
        } else {
            of_slope
        };
        let damping = [of_slope, of_wave, absorbed(&|_| 1.0)];

        let (least, most) = extremes(&first);
        let (steepest, range) = (most.max(-least), high - low);
        // A solitary wave's speed goes with its height as a third of the spread of f' does.
        let (slowest, fastest) =
            extremes(&[low, low.midpoint(high), high].map(|u| equation.f(u).slope));
        let coupling = (fastest - slowest) / 3.0 * steepest / range.max(f64::MIN_POSITIVE);
        first.iter_mut().for_each(|value| *value = *value * steepest / norms[1]);
        wave.iter_mut().for_each(|value| *value = *value * range / norms[0]);
        Self {
            shapes: [first, wave],
            inertia: 1.0 + equation.alpha() * norms[2] / norms[1],
            common: Sample {
                time,
                damping,
                sizes: [range, range, high.max(-low)],
                coupling,
                ..Sample::default()
            },
        }
    }

    /// The error in space, from the scheme's `defect`.
    pub fn of_space(&self, defect: &[f64]) -> Sample {
        self.project(defect, 1.0 / self.inertia)
    }

    /// The error in time, from the `error` of one step of size `dt`.
    pub fn of_time(&self, error: &[f64], dt: f64) -> Sample {
        let (least, most) = extremes(error);
        Sample { instant: most.max(-least), ..self.project(error, 1.0 / dt) }
    }

    fn project(&self, error: &[f64], factor: f64) -> Sample {
        let along = |shape: &Vec<f64>| error.iter().zip(shape).map(|(a, b)| a * b).sum::<f64>();
        let [phase, amplitude] = self.shapes.each_ref().map(along);
        let mean = error.iter().sum::<f64>() / error.len() as f64;
        Sample { rates: [phase, amplitude, mean].map(|rate| (factor * rate).abs()), ..self.common }
    }
}
