//! What to try after a breakdown, the best first.
//!
//! Another stepper or a finer grid is never offered: neither gets a run past a shock.

use kovaton_equation::Family;
use kovaton_integrator::{Breakdown, Cause};
use kovaton_measure::accuracy::extremes;

use crate::scenario::Scenario;
use crate::schedule::tidy;

pub(crate) const CAPTURE: &str = "--set grid.capture_shocks=true";

impl Scenario {
    /// Changes that may get this scenario past its `breakdown`, each with its `--set`.
    pub fn remedies(&self, breakdown: &Breakdown) -> Vec<String> {
        let (equation, stepping) = (self.problem.equation(), self.stepping);
        let smooth_cause = match breakdown.cause {
            Cause::Unbounded { .. } | Cause::Memory => return Vec::new(),
            Cause::NegativePower => return vec!["odd powers (--set equation.odd=true)".into()],
            cause => cause != Cause::Unresolved,
        };
        let mut remedies = Vec::new();
        let (low, high) = extremes(&breakdown.state);
        let shocks = self.can_form_shocks(low, high);
        if shocks && !self.problem.captures_shocks() {
            remedies.push(format!("capturing the shocks ({CAPTURE})"));
            // Waves of both signs make shocks that no modest viscosity resolves.
            if equation.mu() < 1e-3 && high.min(-low) < 0.5 * high.max(-low) {
                remedies.push("viscosity, which multiplies u_xxxx (--set equation.mu=1e-3)".into());
            }
        } else if smooth_cause && stepping.tolerance().is_none() {
            remedies.push("error control (--set time.tolerance=1e-6)".into());
            remedies.push(format!("a shorter step (--set time.dt={})", tidy(0.1 * stepping.dt())));
        } else if !smooth_cause {
            remedies.push(format!("more nodes (--set grid.nodes={})", 4 * self.grid().nodes()));
        }
        remedies
    }

    /// Whether the dispersion vanishes somewhere in or near the range of `u`.
    pub(crate) fn can_form_shocks(&self, low: f64, high: f64) -> bool {
        const SAMPLES: u32 = 64;
        let equation = self.problem.equation();
        let slopes = (0..=SAMPLES).map(|k| {
            equation.g(low + (high - low) * f64::from(k) / f64::from(SAMPLES)).slope.abs()
        });
        let (least, most) = slopes
            .fold((f64::MAX, 0.0_f64), |(least, most), slope| (least.min(slope), most.max(slope)));
        equation.family() != Family::Lattice && least <= 0.1 * most
    }
}
