//! Section 2: the truncation errors and the orders of the scheme.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Tolerance, Trial, key};
use kovaton_stencil::Stencil;

use crate::analysis::{coarsened, runs_of};
use crate::tolerances::FAINT;

/// Symbols at a small spacing lose digits to cancellation.
const SYMBOL: Tolerance = Tolerance::Relative(1e-4);

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let inviscid = lab.runs("smooth", &[32, 64, 128], |nodes| format!("grid.nodes={nodes}"))?;
    let viscous =
        lab.runs("smooth", &[32, 64, 128], |nodes| format!("grid.nodes={nodes} equation.mu=0.1"))?;
    let steps = lab.runs("smooth", &[0.002, 0.001, 0.0005], |dt| format!("time.dt={dt}"))?;
    let mut chains = Vec::new();
    for sites in [32, 64] {
        // The same profile and the same share of a period, on ever more sites.
        let (end, mode) = (f64::from(sites) / 16.0, |length: &str| {
            format!("initial.formula=1.2+0.2*sin(2*pi*x/({length}))")
        });
        let lattice = format!(
            "equation.kind=lattice grid.length= grid.nodes={sites} time.end={end} {}",
            mode(&sites.to_string())
        );
        let length = format!("{sites}*sqrt(6)");
        let continuum = format!(
            "grid.length={length} grid.nodes={} time.end={end}*2*sqrt(6) {}",
            16 * sites,
            mode(&length)
        );
        let mut run = |name: &str, setup: &str| {
            lab.run_named(
                &format!("{name}-{sites}-sites"),
                "smooth",
                &format!("{setup} time.method=sdirk4 time.dt=0.02 output.every="),
            )
        };
        chains.push([run("lattice", &lattice)?, run("continuum", &continuum)?]);
    }
    Ok(Box::new(move |out| {
        // On exp(ix), the derivatives of order 3, 4, 6 and 7 are -i, 1, -1 and -i.
        let (stencil, dx) = (Stencil::DeFrutos, 0.1);
        let (a, d) = (stencil.a().symbol(dx).0, stencil.d(dx).symbol(dx).0);
        let flux = (stencil.b(dx).symbol(dx).1 + stencil.c(dx).symbol(dx).1) / a;
        out.measure("truncation-error", flux.abs() / (dx * dx * dx * dx), SYMBOL);
        out.measure("viscous-truncation-error", (1.0 - d / a) / (dx * dx), SYMBOL);
        out.measure(
            key("viscous-truncation-error").on_variant(true),
            (1.0 - d) / (dx * dx),
            SYMBOL,
        );
        let gaps: Vec<f64> = chains
            .iter()
            .map(|[lattice, continuum]| {
                lattice.last().distance(&coarsened(continuum.last(), lattice.grid().nodes()))
            })
            .collect();
        out.using(chains.iter().flatten()).measure(
            "lattice-order",
            libm::log2(gaps[0] / gaps[1]),
            FAINT,
        );

        out.using(runs_of(&inviscid)).measure("order-in-space", order(&inviscid), FAINT);
        out.using(runs_of(&viscous)).measure("order-with-viscosity", order(&viscous), FAINT);
        out.using(runs_of(&steps)).measure("order-in-time", order(&steps), FAINT);
        Ok(())
    }))
}

/// The order that three runs show, each with half the step of the one before.
fn order<T>(levels: &[(T, Trial)]) -> Option<f64> {
    let difference = |k: usize| {
        let (coarse, fine) = (levels[k].1.finished()?, levels[k + 1].1.finished()?);
        Some(coarse.distance(&coarsened(fine, coarse.u.len())))
    };
    Some(libm::log2(difference(0)? / difference(1)?))
}
