//! Section 2: the truncation errors and the orders of the scheme.

use anyhow::Result;
use kovaton_stencil::Stencil;

use crate::analysis::runs_of;
use crate::findings::{FAINT, Tolerance};
use crate::lab::{Analysis, Lab, Run};

/// Symbols at a small spacing lose digits to cancellation.
const SYMBOL: Tolerance = Tolerance::Relative(1e-4);

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let inviscid = lab.runs("smooth", &[32, 64, 128], |nodes| format!("grid.nodes={nodes}"))?;
    let viscous =
        lab.runs("smooth", &[32, 64, 128], |nodes| format!("grid.nodes={nodes} equation.mu=0.1"))?;
    let steps = lab.runs("smooth", &[0.002, 0.001, 0.0005], |dt| format!("time.dt={dt}"))?;
    Ok(Box::new(move |out| {
        // On exp(ix), the derivatives of order 3, 4, 6 and 7 are -i, 1, -1 and -i.
        let (stencil, dx) = (Stencil::DeFrutos, 0.1);
        let (a, d) = (stencil.a().symbol(dx).0, stencil.d(dx).symbol(dx).0);
        let flux = (stencil.b(dx).symbol(dx).1 + stencil.c(dx).symbol(dx).1) / a;
        out.measure("truncation-error", flux.abs() / (dx * dx * dx * dx), SYMBOL);
        out.measure("viscous-truncation-error", (1.0 - d / a) / (dx * dx), SYMBOL);
        out.measure("viscous-truncation-error.variant", (1.0 - d) / (dx * dx), SYMBOL);
        let lattice_error = |h: f64| Stencil::IsmailTaha.b(h).symbol(h).1 - (1.0 - h * h / 6.0);
        out.measure("lattice-order", libm::log2(lattice_error(0.1) / lattice_error(0.05)), SYMBOL);

        out.using(runs_of(&inviscid)).measure("order-in-space", order(&inviscid), FAINT);
        out.using(runs_of(&viscous)).measure("order-with-viscosity", order(&viscous), FAINT);
        out.using(runs_of(&steps)).measure("order-in-time", order(&steps), FAINT);
        Ok(())
    }))
}

/// The order that three runs show, each with half the step of the one before.
fn order<T>(levels: &[(T, Run)]) -> Option<f64> {
    let difference = |k: usize| {
        let (coarse, fine) = (levels[k].1.finished()?, levels[k + 1].1.finished()?);
        Some(coarse.distance(
            &fine.u.iter().copied().step_by(fine.u.len() / coarse.u.len()).collect::<Vec<_>>(),
        ))
    };
    Some(libm::log2(difference(0)? / difference(1)?))
}
