//! Watches a run's error in space and in time, from occasional samples.

use kovaton_equation::Family;
use kovaton_integrator::{Integrator, Method};
use kovaton_measure::accuracy::{Budget, Sample, Sampler, defect, extremes};
use kovaton_stencil::{Simd, Stencil};

use crate::edit::Edit;
use crate::scenario::Scenario;
use crate::warning::{Warning, rough};

/// The estimate, over the range of `u`, from which a run is warned of. It lies between the 1% that
/// should pass and the 5% that must not, nearer the second since estimates tend to be high.
const LIMIT: f64 = 0.03;
/// A step or a spacing is advised that would bring the estimate down to this.
const AIM: f64 = 0.002;
/// With capturing, a third difference of this share of the range is a shock.
const SHOCK: f64 = 0.03;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Monitor {
    /// The count of steps at which the next sample is due.
    pub(crate) due: u64,
    space: Budget,
    time: Budget,
    /// What the first sample made of each, per unit time, before either could spoil the other.
    first_slips: [f64; 2],
}

impl Monitor {
    pub(crate) const WORDS: usize = 3 + 2 * Budget::WORDS;

    pub(crate) fn sample(&mut self, scenario: &Scenario, integrator: &mut Integrator, simd: Simd) {
        if self.due > integrator.work().steps && self.time.has_reached(integrator.time()) {
            return;
        }
        let (problem, time, u) = (&scenario.problem, integrator.time(), integrator.state());
        let (equation, grid, (low, high)) = (problem.equation(), problem.grid(), extremes(&u));
        let sampler = Sampler::new(equation, grid, time, &u);
        // A level solution has only round-off to measure.
        let level = high - low <= 1e-9 * high.max(-low);
        let jumps = || {
            u.windows(4).any(|u| (u[3] - u[0] - 3.0 * (u[2] - u[1])).abs() > SHOCK * (high - low))
        };
        let mut samples = [sampler.nothing(); 2];
        let has_corners = scenario.can_form_shocks(low, high);
        let captured = problem.captures_shocks() && has_corners && jumps();
        if captured {
            // The steepening before a shock was no fault, so only what the start showed still counts.
            self.space = Budget::default();
            samples[0] = Sample { slip: self.first_slips[0] * samples[0].height, ..samples[0] };
        } else if !level {
            if equation.family() != Family::Lattice
                && let Ok(rate) = integrator.rate_of_change(&u)
            {
                samples[0] = sampler.of_space(&defect(equation, grid, simd, time, [&u, &rate]));
            }
            if let Some((dt, error)) = integrator.local_error() {
                samples[1] = sampler.of_time(&error, dt);
            }
        }
        let steps = integrator.work().steps;
        if steps == 0 && !level && !captured {
            self.first_slips = samples.map(|sample| sample.slip / sample.height);
        }
        self.space.add(samples[0], has_corners);
        self.time.add(samples[1], false);
        // A sample costs about 16 midpoint steps, or 4 of any other kind.
        let cheap = scenario.stepping.method() == Method::Midpoint
            && scenario.stepping.tolerance().is_none();
        self.due = steps + (7 * steps).clamp(16, if cheap { 1024 } else { 128 });
    }

    /// The estimated errors in space and in time, over the range of `u`.
    pub(crate) fn shares(&self) -> [f64; 2] {
        [self.space.share(), self.time.share()]
    }

    pub(crate) fn warnings(&self, scenario: &Scenario, time: f64) -> Vec<Warning> {
        let [space, step] = self.shares();
        if space + step <= LIMIT {
            return Vec::new();
        }
        // Noise from either source looks like an error of both, so each needs a case of its own.
        let [first_space, first_step] = self.first_slips.map(|slip| slip * time);
        let blamed = |own: f64, first: f64, other_first: f64, other: f64| {
            let framed = other_first > 10.0 * LIMIT && first < 0.25 * LIMIT && other > LIMIT;
            own > 0.5 * LIMIT && !framed
        };
        let of_space = blamed(space, first_space, first_step, step);
        let of_space = of_space.then(|| space_warning(scenario, space.max(first_space)));
        let of_time = blamed(step, first_step, first_space, space);
        of_space
            .into_iter()
            .chain(of_time.then(|| time_warning(scenario, step.max(first_step))))
            .collect()
    }

    pub(crate) fn words(&self) -> Vec<u64> {
        let numbers = [&self.first_slips[..], &self.space.words(), &self.time.words()].concat();
        std::iter::once(self.due).chain(numbers.into_iter().map(f64::to_bits)).collect()
    }

    pub(crate) fn from_words(words: [u64; Self::WORDS]) -> Self {
        let number = |k: usize| f64::from_bits(words[k]);
        let budget = |first: usize| Budget::from_words(std::array::from_fn(|k| number(first + k)));
        let first_slips = [1, 2].map(number);
        Self { due: words[0], first_slips, space: budget(3), time: budget(3 + Budget::WORDS) }
    }
}

fn size(share: f64) -> String {
    match share {
        ..0.5 => format!("by about {:.0}% of its height", 100.0 * share),
        _ => "by as much as its height".into(),
    }
}

/// By how much a step of this `order` must shrink. A large estimate has lost its order, and is
/// then too small.
fn refinement(share: f64, order: f64) -> f64 {
    libm::pow(share.min(1e6) / AIM, 1.0 / order) * if share > 0.5 { 2.0 } else { 1.0 }
}

fn space_warning(scenario: &Scenario, share: f64) -> Warning {
    let (grid, stencil) = (scenario.grid(), scenario.problem.stencil());
    let fourth = matches!(stencil, Stencil::DeFrutos | Stencil::Pade6)
        && scenario.problem.equation().mu() < grid.dx();
    let nodes =
        rough(grid.nodes() as f64 * refinement(share, if fourth { 3.5 } else { 2.0 }), f64::ceil);
    let dx = rough(grid.length() / nodes, f64::round);
    let (size, set) = (size(share), scenario.draft.overrides(Edit::ResampledNodes(nodes)));
    let trouble = format!("the grid does not resolve the solution, which may be off {size}");
    let data = if scenario.draft.data.is_some() { ", with initial data on that grid" } else { "" };
    Warning::new("space", format!("{trouble}: try dx = {dx} ({set}){data}"), set)
}

fn time_warning(scenario: &Scenario, share: f64) -> Warning {
    let stepping = scenario.stepping;
    let less = |value: f64, order| rough(value / refinement(share, order), f64::floor);
    let set = scenario.draft.overrides(match stepping.tolerance() {
        Some(tolerance) => Edit::Tolerance(less(tolerance, 0.67).max(1e-12)),
        None => Edit::Step(less(stepping.dt(), stepping.method().order().into())),
    });
    let trouble = format!("the step is too long, and the solution may be off {}", size(share));
    Warning::new("time", format!("{trouble}: try {set}"), set)
}

/// Warns if fixed steps up to `end` have passed over enough of the source to matter.
pub(crate) fn missed_source(
    scenario: &Scenario,
    integrator: &Integrator,
    end: f64,
) -> Option<Warning> {
    let missed = Some(integrator.missed_source(end)).filter(|&missed| missed > 0.0)?;
    // A level solution has no range, so it is judged against a hundredth of its size.
    let (low, high) = extremes(&integrator.state());
    let height = (high - low).max(0.01 * high.max(-low));
    let set = scenario.draft.overrides(Edit::Tolerance(1e-6));
    let size = rough(missed, f64::round);
    let trouble = format!("the source changes within a step, which misses about {size:e} in u");
    (missed > LIMIT * height).then(|| Warning::new("time", format!("{trouble}: try {set}"), set))
}
