//! The cost of the linear solve and of the step, on 4,000 nodes.

use std::error::Error;
use std::f64::consts::FRAC_2_PI;

use criterion::{BatchSize, Criterion, Throughput};
use kovaton_equation::Equation;
use kovaton_integrator::{Compute, Integrator, Method, Problem, Stepping};
use kovaton_stencil::{Grid, LaneSolver, PivotedSolver, Simd, Stencil};
use kovaton_waves::{Branch, Polarity};

const NODES: usize = 4000;
/// Steps are timed a hundred at a time, from the middle of the collision.
const STEPS: u64 = 100;

fn main() -> Result<(), Box<dyn Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let equation = Equation::kcos().with_frame(0.5)?.with_viscosity(1e-3)?;
    let (grid, stencil) = (Grid::new(200.0, NODES)?, Stencil::DeFrutos);
    let branch = Branch::new(&equation, Polarity::Positive)?;
    let (slow, fast) = (branch.with_speed(0.5)?, branch.with_speed(FRAC_2_PI)?);
    let u: Vec<f64> =
        grid.points().map(|x| slow.profile(x - 100.0) + fast.profile(x - 120.0)).collect();

    let (a, c) = (stencil.a().weights(), stencil.c(grid.dx()).weights());
    let row = |j: usize| {
        std::array::from_fn(|k| a[k] - 0.005 * c[k] * u[(j + k + NODES - 2) % NODES].sin())
    };
    let rows: Vec<[f64; 5]> = (0..NODES).map(row).collect();
    let mut group = criterion.benchmark_group("solve");
    group.throughput(Throughput::Elements(NODES as u64));
    let (mut lanes, mut pivoted) =
        (LaneSolver::new(NODES, Simd::default())?, PivotedSolver::new(NODES)?);
    group.bench_function("lanes, with packing and residual check", |bench| {
        bench.iter(|| lanes.solve(&rows, &mut u.clone()))
    });
    group.bench_function("faer", |bench| bench.iter(|| pivoted.solve(&rows, &mut u.clone())));
    group.finish();

    let problem = Problem::new(equation, grid, stencil);
    let mut group = criterion.benchmark_group("step");
    group.throughput(Throughput::Elements(NODES as u64 * STEPS));
    for simd in Simd::available() {
        let start = || {
            Integrator::new(
                &problem,
                Stepping::fixed(Method::Midpoint, 0.01)?,
                Compute::new(simd, 1),
                &u,
            )
        };
        let mut integrator = start()?;
        integrator.advance(60.0, u64::MAX)?;
        let colliding = integrator.snapshot();
        group.bench_function(simd.name(), |bench| {
            let setup = || start().and_then(|mut fresh| fresh.restore(&colliding).map(|()| fresh));
            bench.iter_batched_ref(
                setup,
                |fresh| fresh.as_mut().map(|it| it.advance(100.0, STEPS)).is_ok(),
                BatchSize::SmallInput,
            );
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
