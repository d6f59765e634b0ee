//! A wave and its spectrum against one dense eigenproblem in SciPy.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use kovaton_scenario::Draft;
use kovaton_stability::Spectrum;
use kovaton_waves::Solitary;

use super::baseline::Baseline;
use super::table::{Target, row};

/// A time is the least of so many, taken in turns.
const TURNS: u32 = 5;
const UNKNOWNS: usize = 800;
/// Equations, with the growth rates of their waves of velocity 1, which ours must match.
const WAVES: [(&str, &str, f64); 4] = [
    ("KdV with u^6", "u_t + (u^6)_x + u_xxx = 0", 0.634_507_64),
    ("KdV with u^5.5", "u_t + (u^5.5)_x + u_xxx = 0", 0.271_082_01),
    ("KdV", "u_t + 6 u u_x + u_xxx = 0", 0.0),
    ("Kawahara", "u_t + u u_x + u_xxx - u_5x = 0", 0.0),
];

pub(super) fn compare(baseline: &Baseline) -> Result<()> {
    println!("\nFrom the text of an equation to its wave and its judged spectrum, on one core.");
    let (mut least, mut of_scipy) = ([f64::MAX; WAVES.len()], f64::MAX);
    for _ in 0..TURNS {
        of_scipy = of_scipy.min(baseline.eigenvalues(UNKNOWNS)?);
        for (least, (name, pde, expected)) in least.iter_mut().zip(WAVES) {
            let started = Instant::now();
            let rate = growth_rate(pde)?;
            *least = least.min(started.elapsed().as_secs_f64());
            ensure!(rate.is_some_and(|rate| (rate - expected).abs() < 1e-6), "{name} is off");
        }
    }
    for (least, (name, ..)) in least.into_iter().zip(WAVES) {
        let meaning = format!("SciPy's {:.0} ms for {UNKNOWNS} eigenvalues", 1e3 * of_scipy);
        row(
            name,
            format!("{:.0} ms", 1e3 * least),
            least / of_scipy,
            &meaning,
            Target::AtMost(1.0),
        );
    }
    Ok(())
}

fn growth_rate(pde: &str) -> Result<Option<f64>> {
    let mut draft = Draft::parse("", "the equation", Path::new(""))?;
    draft.set_key("equation.pde", pde)?;
    let waves = Solitary::new(&draft.equation()?)?;
    Ok(Spectrum::new(&waves, &waves.with_velocity(1.0, None)?)?.growth_rate())
}
