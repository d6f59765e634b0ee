//! From what is known of a run's error to its warnings.

use kovaton_integrator::Integrator;
use kovaton_measure::accuracy::{extremes, scale};
use kovaton_stencil::Stencil;

use crate::edit::Edit;
use crate::ladder::TIGHTEST;
use crate::monitor::Doubt;
use crate::scenario::Scenario;
use crate::warning::{Warning, rough};

/// The error, over the range of `u`, from which a run is warned of. It lies between the 1% that
/// should pass and the 5% that must not.
pub(crate) const LIMIT: f64 = 0.035;
/// A step or a spacing is advised that would bring the error down to this.
const AIM: f64 = 0.002;

impl Scenario {
    /// The warnings for errors in space and in time of these `shares` of the range.
    pub(crate) fn blame(&self, shares @ [space, time]: [f64; 2]) -> Vec<Warning> {
        let is_blamed = shares.map(|own| space + time > LIMIT && own > 0.5 * LIMIT);
        let of_space = is_blamed[0].then(|| self.space_warning(space));
        of_space.into_iter().chain(is_blamed[1].then(|| self.time_warning(time))).collect()
    }

    fn space_warning(&self, share: f64) -> Warning {
        let (grid, stencil) = (self.grid(), self.problem.stencil());
        let fourth = matches!(stencil, Stencil::DeFrutos | Stencil::Pade6)
            && self.problem.equation().mu() < grid.dx();
        let more = refinement(share, if fourth { 3.5 } else { 2.0 });
        let nodes = rough(grid.nodes() as f64 * more, f64::ceil);
        let dx = rough(grid.length() / nodes, f64::round);
        let (size, set) = (size(share), self.draft.overrides(Edit::ResampledNodes(nodes)));
        let trouble = format!("the grid does not resolve the solution, which may be off {size}");
        let data = if self.draft.data.is_some() { ", with initial data on that grid" } else { "" };
        Warning::new("space", format!("{trouble}: try dx = {dx} ({set}){data}"), set)
    }

    fn time_warning(&self, share: f64) -> Warning {
        let less = |value: f64, order| rough(value / refinement(share, order), f64::floor);
        let set = self.draft.overrides(match self.stepping.tolerance() {
            Some(tolerance) => Edit::Tolerance(less(tolerance, 0.67).max(TIGHTEST)),
            None => Edit::Step(less(self.stepping.dt(), self.stepping.method().order().into())),
        });
        let trouble = format!("the step is too long, and the solution may be off {}", size(share));
        Warning::new("time", format!("{trouble}: try {set}"), set)
    }

    /// Says why there is no estimate.
    pub(crate) fn unchecked(&self, doubt: Doubt) -> Warning {
        let why = match doubt {
            Doubt::Shock(time) => format!(
                "from t = {} it has captured shocks, or data as steep",
                rough(time, f64::round)
            ),
            Doubt::FailedSample(time) => {
                format!("a trial step failed at t = {}", rough(time, f64::round))
            }
        };
        let set = self.draft.overrides(Edit::Verify);
        let advice = "measure it with --verify";
        Warning::new(
            "unchecked",
            format!("the error of this run cannot be estimated, since {why}: {advice}"),
            set,
        )
    }

    /// Warns if fixed steps up to `end` have passed over enough of the source to matter.
    pub(crate) fn missed_source(&self, integrator: &Integrator, end: f64) -> Option<Warning> {
        let missed = Some(integrator.missed_source(end)).filter(|&missed| missed > 0.0)?;
        // A level solution has no range, so it is judged against a hundredth of its size.
        let (low, high) = extremes(&integrator.state());
        let height = (high - low).max(0.01 * high.max(-low));
        let (size, set) = (rough(missed, f64::round), self.draft.overrides(Edit::Tolerance(1e-6)));
        let trouble = format!("the source changes within a step, which misses about {size:e} in u");
        (missed > LIMIT * height)
            .then(|| Warning::new("time", format!("{trouble}: try {set}"), set))
    }

    /// Warns if `u` is far from an exact solution of this very problem.
    pub(crate) fn far_from_exact(&self, time: f64, u: &[f64]) -> Option<Warning> {
        let is_altered = self.problem.equation().mu() > 0.0 && self.exact.is_none();
        let is_altered = is_altered || self.initial.cap.is_some() || !self.erasures.is_empty();
        let exact = (!is_altered).then(|| self.exact(time))??;
        let (low, high) = extremes(&exact);
        let (least, most) = extremes(&self.initial_state());
        let tallest = (high - low).max(most - least);
        // A wave that has left an open window has not faded.
        let range = if self.grid().is_open() { tallest } else { high - low };
        let height = scale(range, tallest, high.max(-low));
        let share =
            u.iter().zip(exact).map(|(u, exact)| (u - exact).abs() / height).fold(0.0, f64::max);
        let trouble = format!("the last frame differs from the exact solution {}", size(share));
        let causes = "either the run is that far off, or that is no solution of this equation";
        (share > LIMIT).then(|| Warning::plain("error", format!("{trouble}: {causes}")))
    }
}

/// Shares a measured `error` between space and time as an `estimate` does, or else evenly.
pub(crate) fn apportion(error: f64, estimate: Option<[f64; 2]>) -> [f64; 2] {
    let [space, time] = estimate.filter(|own| own[0] + own[1] > 0.1 * error).unwrap_or([1.0; 2]);
    [space, time].map(|own| error * own / (space + time))
}

fn size(share: f64) -> String {
    match share {
        ..0.5 => format!("by about {:.0}% of its height", 100.0 * share),
        _ => "by as much as its height".into(),
    }
}

/// By how much a step of this `order` must shrink. A large error has lost its order, and is then
/// too small a guide.
fn refinement(share: f64, order: f64) -> f64 {
    libm::pow(share.min(10.0) / AIM, 1.0 / order) * if share > 0.5 { 2.0 } else { 1.0 }
}
