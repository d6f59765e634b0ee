//! How well K(cos) stands for the oscillator lattice, with `x = sqrt(6) k` and `t = 2 sqrt(6) tau`.

use anyhow::Result;
use kovaton_plot::{Figure, Panel, Series};

use crate::analysis::greatest;
use crate::findings::{FAINT, SMOOTH};
use crate::lab::{Analysis, Lab, Run};

const SITES: usize = 120;
/// Nodes of the continuum for each site, which makes dx about 0.05.
const REFINEMENT: usize = 49;
const END: f64 = 50.0;

/// A wave's kind, its speed in K(cos) or its plateau in sites, and its centre in sites.
type Wave = (&'static str, f64, f64);

const CASES: [(&str, &[Wave]); 3] = [
    ("compacton", &[("compacton", 0.5, 90.0)]),
    ("kovaton", &[("kovaton", 10.0, 95.0)]),
    ("collision", &[("compacton", 0.5, 90.0), ("kovaton", 0.0, 98.0)]),
];

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut cases = Vec::new();
    for (name, waves) in CASES {
        let describe = |speed_factor: f64, unit: &str| -> String {
            let wave = |(index, &(kind, size, center)): (usize, &Wave)| {
                let n = index + 1;
                let size = if kind == "kovaton" {
                    format!("plateau={size}{unit}")
                } else {
                    format!("plateau= wave.{n}.speed={}", speed_factor * size)
                };
                format!("wave.{n}.kind={kind} wave.{n}.{size} wave.{n}.center={center}{unit} ")
            };
            waves.iter().enumerate().map(wave).collect()
        };
        let lattice = lab.run_named(
            &format!("lattice-{name}"),
            "lattice",
            &format!("grid.nodes={SITES} time.end={END} output.every=10 {}", describe(2.0, "")),
        )?;
        let scale = format!(
            "grid.length={SITES}*sqrt(6) grid.nodes={} time.end={END}*2*sqrt(6) output.every=20*sqrt(6)",
            SITES * REFINEMENT
        );
        cases.push((
            name,
            lattice,
            lab.run_named(
                &format!("continuum-{name}"),
                "kovaton",
                &format!("{scale} {}", describe(1.0, "*sqrt(6)")),
            )?,
        ));
    }
    Ok(Box::new(move |out| {
        let mut panels = Vec::new();
        for (name, lattice, continuum) in &cases {
            out.using([lattice, continuum]);
            for (model, run, site) in
                [("lattice", lattice, 1.0), ("K(cos)", continuum, 6_f64.sqrt())]
            {
                for (index, (velocity, amplitude, position)) in
                    last_waves(run, site).into_iter().enumerate()
                {
                    let key = format!("case={name},wave from the left={},model={model}", index + 1);
                    out.measure(format!("sites per unit time:{key}"), velocity, SMOOTH).measure(
                        format!("amplitude:{key}"),
                        amplitude,
                        SMOOTH,
                    );
                    out.measure(format!("site at τ = {END}:{key}"), position, SMOOTH);
                }
            }
            let (sites, nodes) = (&lattice.last().u, &continuum.last().u);
            let difference = greatest(
                sites.iter().zip(nodes.iter().step_by(REFINEMENT)).map(|(a, b)| (a - b).abs()),
            );
            out.measure(format!("largest difference at τ = {END}:case={name}"), difference, FAINT);

            let smooth = Series::line(
                nodes.iter().enumerate().map(|(j, &u)| (j as f64 / REFINEMENT as f64, u)),
            )
            .label("K(cos), μ = 10⁻⁴");
            let discrete = Series::dots(sites.iter().enumerate().map(|(k, &u)| (k as f64, u)))
                .label("lattice");
            panels.push(
                Panel::new("site k", "u")
                    .title(format!("{name}, τ = {END}"))
                    .x_range(15.0, 105.0)
                    .series(smooth)
                    .series(discrete),
            );
        }
        out.draw(Figure::grid(1, 230, panels), 1e-5, &[]);
        Ok(())
    }))
}

/// The velocity over the last ten time units, the amplitude and the position of each large wave,
/// in the units of the lattice.
fn last_waves(run: &Run, site: f64) -> Vec<(f64, f64, f64)> {
    let [earlier, last] = [2, 1].map(|back| &run.frames()[run.frames().len().saturating_sub(back)]);
    let pulses = run.pulses(earlier, 0.5).into_iter().zip(run.pulses(last, 0.5));
    pulses
        .map(|(before, now)| {
            ((now.position - before.position) / site / 10.0, now.amplitude, now.position / site)
        })
        .collect()
}
