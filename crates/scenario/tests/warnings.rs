//! How often the estimate of the error is right, over a seeded bank of exact solutions.

use std::path::Path;

use kovaton_scenario::{Compute, Draft, Preset};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const RUNS: usize = 600;

/// An equation, the length of its ring, and a solution in `s`, a size near 1.
const PROBLEMS: [(&str, &str, &str); 8] = [
    ("f = '3*u^2', g = 'u'", "40", "2*s^2*sech(s*(mod(x-4*s^2*t+20,40)-20))^2"),
    (
        "f = '3*u^2', g = 'u'",
        "120",
        "12*(s/2)^2*(3+4*cosh(s*x-s^3*t)+cosh(2*s*x-8*s^3*t))/(3*cosh(s*x/2-3.5*s^3*t)+cosh(1.5*s*x-4.5*s^3*t))^2",
    ),
    ("f = '2*u^3', g = 'u'", "50", "s*sech(s*(mod(x-s^2*t+25,50)-25))"),
    ("f = '3*u^2', g = '-u'", "40", "1-2*s^2*sech(s*(mod(x-(6-4*s^2)*t+20,40)-20))^2"),
    (
        "f = 'u + u^2/2', g = '0', alpha = 1",
        "100",
        "3*s*sech(sqrt(s/(1+s))/2*(mod(x-(1+s)*t+50,100)-50))^2",
    ),
    ("f = '0', g = 's*u'", "4*pi", "sin(x+s*t)+0.3*cos(2*x+8*s*t)"),
    (
        "f = 'u^2/2', g = '0', nu = '0.2*s'",
        "2*pi",
        "0.4*s*exp(-0.2*s*t)*sin(x)/(1.05+exp(-0.2*s*t)*cos(x))",
    ),
    ("f = 'u^2', g = 'u^2', c0 = '-s/2'", "60", "4*s/3*cos((x-s*t/2)/4)^2*(abs(x-s*t/2)<2*pi)"),
];

#[test]
fn large_errors_are_warned_of_and_small_ones_are_not() {
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(13), ..Config::default() });
    let methods =
        prop::sample::select(vec!["midpoint", "midpoint", "tr-bdf2", "sdirk4", "esdirk6"]);
    let stencils =
        prop::sample::select(vec!["de-frutos", "de-frutos", "pade-6", "pade-8", "ismail-taha"]);
    let settings = (0.7..1.4, 1.0..8.0, 5.0..9.5, -8.0..-0.5, methods, stencils);
    // For runs that are off by more than 5% and by less than 1%: how many, and how many warned.
    let (mut wrong, mut right) = ([0; 2], [0; 2]);
    for (equation, length, exact) in PROBLEMS.into_iter().cycle().take(RUNS) {
        let (size, end, nodes, dt, method, stencil) =
            settings.new_tree(&mut runner).unwrap().current();
        let (nodes, dt) = (f64::exp2(nodes).round(), f64::exp2(dt));
        let text = format!(
            "parameters = {{ s = {size} }}
            equation = {{ kind = 'custom', {equation} }}
            grid = {{ start = '-{length}/2', length = '{length}', nodes = {nodes}, stencil = '{stencil}' }}
            time = {{ end = {end}, dt = {dt}, method = '{method}' }}
            exact = {{ formula = '{exact}' }}"
        );
        let scenario = Draft::parse(&text, "bank", Path::new("")).unwrap().check().unwrap();
        let recording = scenario.record(Compute::default(), |_| ()).unwrap();
        // Neither is silent, so neither tests the estimate.
        if recording.breakdown().is_some() || !scenario.faults().is_empty() {
            continue;
        }
        let exact = scenario.exact(end).unwrap();
        let range = exact.iter().copied().fold(f64::MIN, f64::max)
            - exact.iter().copied().fold(f64::MAX, f64::min);
        let (error, warned) =
            (recording.last().distance(&exact) / range, !recording.warnings().is_empty());
        let tally = match error {
            0.05.. => &mut wrong,
            ..0.01 => &mut right,
            _ => continue,
        };
        *tally = [tally[0] + 1, tally[1] + usize::from(warned)];
        if warned != (error > 0.02) {
            println!(
                "off by {error:.4}, warned {warned}: {equation}, s = {size:.2}, t = {end:.1}, {nodes} nodes, dt = {dt:.3}, {method}, {stencil}"
            );
        }
    }
    println!(
        "warned of {} of {} wrong runs, and of {} of {} right ones",
        wrong[1], wrong[0], right[1], right[0]
    );
    assert!(wrong[0] > 100 && right[0] > 100);
    assert!(100 * wrong[1] >= 95 * wrong[0] && 100 * right[1] <= 5 * right[0]);
}

#[test]
fn the_built_in_scenarios_that_run_well_give_no_warning() {
    // All but the last break down, as in the paper. The last is like table-1, and long.
    let left_out = ["figure-03", "figure-08", "figure-09", "figure-11", "table-3"];
    for preset in Preset::ALL.iter().filter(|preset| !left_out.contains(&preset.name)) {
        let scenario =
            Draft::preset(preset.name).unwrap().with(&["output.every="]).unwrap().check().unwrap();
        let recording = scenario.record(Compute::default(), |_| ()).unwrap();
        assert!(
            recording.breakdown().is_none() && recording.warnings().is_empty(),
            "{}: {:?}",
            preset.name,
            recording.warnings()
        );
    }
}
