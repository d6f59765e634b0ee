//! The cost of computing and of sampling a profile.

use std::hint::black_box;

use criterion::Criterion;
use kovaton_equation::Equation;
use kovaton_waves::{Branch, Polarity, WaveError};

fn main() -> Result<(), WaveError> {
    let mut criterion = Criterion::default().configure_from_args();
    let branch = Branch::new(&Equation::kcos(), Polarity::Positive)?;
    let wave = branch.with_speed(0.5)?;
    criterion.bench_function("profile/quadrature", |bench| {
        bench.iter(|| branch.with_speed(black_box(0.5)))
    });
    criterion.bench_function("profile/1000 samples", |bench| {
        bench.iter(|| {
            (0..1000).map(|j| wave.profile(black_box(f64::from(j) * 0.0066))).sum::<f64>()
        });
    });
    criterion.final_summary();
    Ok(())
}
