//! From samples of the local error to an estimate of the error of the whole run.
//!
//! Most of a local error disperses. What adds up is the part that moves the solution along, and
//! the part that changes its height; a wave of the wrong height then also has the wrong speed.
//! So each sample is projected on `u_x` and on `u`, and those two rates are integrated in time.

use kovaton_equation::Equation;
use kovaton_stencil::Grid;

use crate::background::extremes;

/// What one look at the solution says about one source of error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// The time of the solution.
    pub time: f64,
    /// The error in `u` that arises per unit time from a wrong speed.
    pub slip: f64,
    /// The relative change of the height per unit time.
    pub fade: f64,
    /// The slip that a relative error of 1 in the height would cause.
    pub leverage: f64,
    /// The rate at which the equation damps an error of the shape of the solution.
    pub damping: f64,
    /// The error that is there at once.
    pub instant: f64,
    /// The range of `u`.
    pub height: f64,
}

/// Projects errors on one state of the solution.
pub struct Sampler<'a> {
    u: &'a [f64],
    mean: f64,
    /// Central differences of `u`.
    across: Vec<f64>,
    /// What turns the sums of an error against `across` and against `u` into a slip and a fade.
    scales: [f64; 2],
    /// The factor by which `alpha` slows the response to a defect.
    inertia: f64,
    common: Sample,
}

impl<'a> Sampler<'a> {
    /// For the solution `u` at `time`.
    pub fn new(equation: &Equation, grid: Grid, time: f64, u: &'a [f64]) -> Self {
        let (nodes, dx, (low, high)) = (u.len(), grid.dx(), extremes(u));
        let mean = u.iter().sum::<f64>() / nodes as f64;
        let mut across = vec![u[1] - u[nodes - 1]];
        across.extend(u.windows(3).map(|u| u[2] - u[0]).chain([u[0] - u[nodes - 2]]));
        let squares = |values: &mut dyn Iterator<Item = f64>| {
            values.map(|value| value * value).sum::<f64>().max(f64::MIN_POSITIVE)
        };
        let (variance, slopes) =
            (squares(&mut u.iter().map(|u| u - mean)), squares(&mut across.iter().copied()));
        let bends = squares(&mut u.windows(3).map(|u| u[0] - 2.0 * u[1] + u[2]));
        let (k2, k4) =
            (slopes / (4.0 * dx * dx * variance), bends / (dx * dx * dx * dx * variance));
        let (least, most) = extremes(&across);
        let (steepest, inertia) =
            (most.max(-least), 1.0 + equation.alpha() * k4 / k2.max(f64::MIN_POSITIVE));
        // A solitary wave's speed goes with its height as a third of the spread of f' does.
        let speeds = [low, low.midpoint(high), high].map(|u| equation.f(u).slope);
        let (slowest, fastest) = extremes(&speeds);
        let absorbed = equation.source().map_or(0.0, |source| {
            let stride = nodes.div_ceil(256);
            let (loss, weight) =
                (0..nodes).step_by(stride).fold((0.0, f64::MIN_POSITIVE), |(loss, weight), j| {
                    let own = (u[j] - mean) * (u[j] - mean);
                    (loss - own * source.at(u[j], grid.x(j), time)[1], weight + own)
                });
            loss / weight
        });
        let common = Sample {
            time,
            leverage: (fastest - slowest) / 3.0 * steepest / (2.0 * dx),
            damping: ((equation.nu() * k2 + equation.mu() * k4 + absorbed)
                / (1.0 + equation.alpha() * k2))
                .max(0.0),
            height: high - low,
            ..Sample::default()
        };
        Self { u, mean, across, scales: [steepest / slopes, 1.0 / variance], inertia, common }
    }

    /// The error in space, from the scheme's `defect`. A sawtooth is an error at once.
    pub fn of_space(&self, defect: &[f64]) -> Sample {
        let fourth =
            self.u.windows(5).map(|u| (u[0] + u[4] - 4.0 * (u[1] + u[3]) + 6.0 * u[2]).abs());
        self.project(defect, 1.0 / self.inertia, fourth.fold(0.0, f64::max) / 16.0)
    }

    /// The error in time, from the `error` of one step of size `dt`.
    pub fn of_time(&self, error: &[f64], dt: f64) -> Sample {
        let (least, most) = extremes(error);
        self.project(error, 1.0 / dt, most.max(-least))
    }

    /// No error, for a state that cannot be judged.
    pub fn nothing(&self) -> Sample {
        self.common
    }

    fn project(&self, error: &[f64], factor: f64, instant: f64) -> Sample {
        let along: f64 = error.iter().zip(&self.across).map(|(error, across)| error * across).sum();
        let up: f64 = error.iter().zip(self.u).map(|(error, u)| error * (u - self.mean)).sum();
        let (slip, fade) =
            ((factor * along * self.scales[0]).abs(), (factor * up * self.scales[1]).abs());
        Sample { slip, fade, instant, ..self.common }
    }
}

/// The error from one source, gathered over a run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Budget {
    /// The latest sample, if there has been one.
    last: Option<Sample>,
    /// The error in `u` from being in the wrong place.
    slipped: f64,
    /// The relative error in the height.
    faded: f64,
    /// The largest range of `u` so far.
    tallest: f64,
}

impl Budget {
    /// The numbers that [`Self::words`] gives.
    pub const WORDS: usize = 11;
    /// A solution that has decayed further is judged against this share of its greatest height.
    const FAINT: f64 = 0.01;

    /// Goes on to the time of `sample`. The first sample stands for all the time before it.
    ///
    /// If `wary`, a rate counts only as far as the sample before bears it out: where a solution has
    /// corners, one that passes can make a single sample far too large.
    pub fn add(&mut self, sample: Sample, wary: bool) {
        let last = self.last.unwrap_or(Sample { time: 0.0, ..sample });
        let mean = |of: fn(&Sample) -> f64| of(&last).midpoint(of(&sample));

        let (span, damping) = (sample.time - last.time, mean(|sample| sample.damping));
        // The time for which a rate is felt, and the share of an earlier error that is left.
        let felt =
            if damping * span > 1e-9 { -libm::expm1(-damping * span) / damping } else { span };
        let left = libm::exp(-damping * span);
        let rate = |of: fn(&Sample) -> f64| match wary {
            true => (of(&last) * of(&sample)).sqrt(),
            // Damping forgets the start of the span sooner than its end.
            false => (left * of(&last) + of(&sample)) / (left + 1.0),
        };
        // An error in the height is damped only as far as the solution itself is not.
        let kept = (left * last.height / sample.height.max(f64::MIN_POSITIVE)).min(1.0);
        let faded = kept * self.faded + rate(|sample| sample.fade) * felt.max(kept * span);
        let slip = rate(|sample| sample.slip)
            + self.faded.midpoint(faded).min(1.0) * mean(|sample| sample.leverage);
        let (slipped, tallest) =
            (left * self.slipped + felt * slip, self.tallest.max(sample.height));
        *self = Self { last: Some(sample), slipped, faded, tallest };
    }

    /// Whether there has been a sample at `time`.
    pub fn has_reached(&self, time: f64) -> bool {
        self.last.is_some_and(|last| last.time == time)
    }

    /// The estimated error at the last sample, over the range of `u`.
    pub fn share(&self) -> f64 {
        let Some(last) = self.last.filter(|_| self.tallest > 0.0) else { return 0.0 };
        let height = last.height.max(Self::FAINT * self.tallest);
        (self.slipped + self.faded * last.height + last.instant) / height
    }

    /// For a checkpoint.
    pub fn words(&self) -> [f64; Self::WORDS] {
        let Sample { time, slip, fade, leverage, damping, instant, height } =
            self.last.unwrap_or_default();
        [
            f64::from(self.last.is_some()),
            time,
            slip,
            fade,
            leverage,
            damping,
            instant,
            height,
            self.slipped,
            self.faded,
            self.tallest,
        ]
    }

    /// The budget that gave these words.
    pub fn from_words(words: [f64; Self::WORDS]) -> Self {
        let [
            sampled,
            time,
            slip,
            fade,
            leverage,
            damping,
            instant,
            height,
            slipped,
            faded,
            tallest,
        ] = words;
        let last = (sampled > 0.0).then_some(Sample {
            time,
            slip,
            fade,
            leverage,
            damping,
            instant,
            height,
        });
        Self { last, slipped, faded, tallest }
    }
}
