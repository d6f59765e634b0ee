//! The equations beyond K(cos), and the other stencils.

use std::f64::consts::PI;

use crate::sandbox::{Sandbox, assert_has};

/// `fixtures/kpp.csv` holds four runs published by F. R. Villatoro under the MIT licence, in
/// `bank02_dx_refinement_summary.csv` of
/// <https://github.com/FrancisRVillatoro/compacton-time-integration-reproducibility>.
#[test]
fn kpp_collisions_match_villatoros_published_runs() {
    let sandbox = Sandbox::new("smooth");
    for line in include_str!("../../fixtures/kpp.csv").lines().skip(1) {
        let [row, p, second, mu, published @ ..] = &line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let scenario = format!(
            "equation = {{ kind = 'kmn', m = {p}, n = {p}, odd = true, c0 = -1, mu = {mu} }}
             grid = {{ length = 100.1, nodes = 1001 }}
             time = {{ end = 200, dt = 0.2 }}
             wave = [{{ speed = 1.25, center = 30 }}, {{ kind = '{second}', speed = 1, center = 65 }}]"
        );
        sandbox.write("kpp.toml", scenario);
        sandbox.run(0, &format!("run kpp.toml --out {row} --no-plots"));
        let summary = sandbox.summary(row);
        for (measured, published) in
            [&summary["invariants"][1], &summary["min_u"], &summary["max_u"]]
                .into_iter()
                .zip(published)
        {
            assert!(
                (measured.as_f64().unwrap() - published.parse::<f64>().unwrap()).abs() < 1e-8,
                "row {row}: {measured} for {published}"
            );
        }
    }
}

#[test]
fn the_lattice_kovaton_moves_at_4_over_pi() {
    let sandbox = Sandbox::new("lattice");
    sandbox.run(0, "run s.toml --out r --no-plots --set output.times=[20]");
    let waves = sandbox.column("r/waves.csv", "wave");
    let positions: Vec<f64> = sandbox
        .numbers("r/waves.csv", "position")
        .into_iter()
        .zip(waves)
        .filter(|found| found.1 == "1")
        .map(|found| found.0)
        .collect();
    assert!(((positions[1] - positions[2]) / 80.0 - 4.0 / PI).abs() < 1e-3, "{positions:?}");
    assert!(sandbox.summary("r")["invariant_drift"][1].as_f64().unwrap().abs() < 1e-3);
}

#[test]
fn each_stencil_sends_its_front_at_its_speed() {
    let sandbox = Sandbox::new("table-3");
    for (stencil, expected) in
        [("ismail-taha", 1.0), ("de-frutos", 5.0), ("pade-6", 10.0), ("pade-8", 55.0 / 9.0)]
    {
        sandbox.run(0, &format!("run s.toml --out {stencil} --no-plots --set grid.stencil={stencil} --set grid.length=620 --set wave.center=540 --set time.end=100 --set output.every=50"));
        let u = sandbox.array(stencil, "u");
        let front = |frame: usize| {
            // Left of the wave, whose edge is at x = 533.4.
            let ahead = &u[12_400 * frame..][..10_620];
            let height = ahead.iter().fold(0.0_f64, |height, u| height.max(u.abs()));
            0.05 * ahead.iter().position(|u| u.abs() > 0.02 * height).unwrap() as f64
        };
        let speed = (front(1) - front(2)) / 50.0 / 0.5;
        assert!((speed / expected - 1.0).abs() < 0.02, "{stencil}: {speed}");
    }
}

#[test]
fn a_plain_fractional_power_suggests_odd() {
    let sandbox = Sandbox::new("k22");
    assert_has(
        &sandbox.run(2, "check s.toml --set equation.m=1.5 --set equation.n=1.5"),
        &["odd = true"],
    );
    sandbox
        .run(0, "check s.toml --set equation.m=1.5 --set equation.n=1.5 --set equation.odd=true");
}
