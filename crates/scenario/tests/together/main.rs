//! What must hold for any combination of keys. A new key belongs in `case.rs`.
//!
//! `PROPTEST_CASES=5000 cargo test -p kovaton-scenario --test together` tries more cases.

mod case;

use std::ops::ControlFlow;

use case::{Case, cases};
use kovaton_scenario::{
    Class, Compute, Frame, Frames, Place, Recording, Run, Scenario, Scheme, Status, Warning,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A result is right if it is within this share of its range, as `docs/warnings.md` has it.
const RIGHT: f64 = 0.05;
/// On a fine grid, error control must do far better.
const CONTROLLED: f64 = 2e-3;

/// The kinds of warning that may excuse a wrong result.
const EXCUSES: [&str; 7] = ["space", "time", "ends", "unchecked", "data", "source", "error"];

type Outcome = Result<(), TestCaseError>;

fn record(case: &Case, more: &str) -> (Scenario, Recording) {
    let scenario = case.draft(more).check().unwrap();
    let recording = scenario.record(case.compute(), |_| ()).unwrap();
    (scenario, recording)
}

fn range(u: &[f64]) -> f64 {
    u.iter().copied().fold(f64::MIN, f64::max) - u.iter().copied().fold(f64::MAX, f64::min)
}

/// What the error of `u` is compared with. A front that has left an open window still counts.
fn height(scenario: &Scenario, u: &[f64]) -> f64 {
    range(u).max(if scenario.grid().is_open() { range(&scenario.initial_state()) } else { 0.0 })
}

/// The error of the last frame over its range, if the truth is known. With an erasure, the truth
/// is a run with far shorter steps on the same grid.
fn error(case: &Case, scenario: &Scenario, recording: &Recording) -> Option<f64> {
    let truth = if case.erases {
        let nodes = format!(
            "grid.length={} grid.nodes={}",
            scenario.grid().length(),
            scenario.grid().nodes()
        );
        let steps = "time.method=sdirk4 time.dt=1/2048 time.tolerance= time.max_dt= parameters.L= parameters.h=";
        let (_, fine) = record(case, &format!("{steps} {nodes}"));
        (fine.breakdown().is_none() && fine.warnings().is_empty()).then(|| fine.last().u.clone())?
    } else {
        scenario.exact(case.end).filter(|_| case.is_manufactured)?
    };
    recording
        .breakdown()
        .is_none()
        .then(|| recording.last().distance(&truth) / height(scenario, &truth))
}

fn is_right_or_says_so(case: &Case, scenario: &Scenario, recording: &Recording) -> Outcome {
    let bears_on_the_error = |warning: &Warning| EXCUSES.contains(&&*warning.kind);
    let says_so = recording.warnings().iter().any(bears_on_the_error);
    let is_fine =
        scenario.solver_grid().dx() < 0.1 && scenario.problem().stencil().name() == "de-frutos";
    let is_controlled = scenario.stepping().tolerance().is_some_and(|tolerance| tolerance < 1e-6);
    let must_be_close = is_fine && is_controlled && !scenario.problem().captures_shocks();
    // Modes hold a sine exactly, but steps do not hold a sudden rise.
    let is_gentle = case.value("exact.formula").is_some_and(|formula| !formula.contains("/0.003"));
    let is_spectral =
        scenario.scheme() == Some(Scheme::Fourier) && scenario.stepping().dt() < 0.002;
    let must_be_close =
        must_be_close || (is_spectral && is_gentle && case.value("initial.file").is_none());
    let must_be_close =
        must_be_close && recording.warnings().iter().all(|warning| warning.kind != "ends");
    prop_assert!(
        recording.breakdown().is_none() || !must_be_close || case.erases,
        "it breaks down"
    );
    let Some(error) = error(case, scenario, recording) else { return Ok(()) };
    prop_assert!(error < RIGHT || says_so, "off by {error} in silence");
    prop_assert!(error < CONTROLLED || !must_be_close, "off by {error} under error control");
    Ok(())
}

/// Every frame must have the bits that a run with just those output times gives on one thread.
fn frames_agree(case: &Case, frames: &[Frame]) -> Outcome {
    let mut times: Vec<f64> = frames.iter().map(|frame| frame.time).collect();
    times.push(case.shares[0] * case.end);
    let scenario = case.draft(&format!("output.times={times:?}").replace(' ', "")).check().unwrap();
    let other = scenario.record(Compute::default(), |_| ()).unwrap();
    // The state at a breakdown is no output time, and a side step may be what fails.
    let reached = if other.breakdown().is_some() { other.last().time * 0.999 } else { case.end };
    for frame in frames.iter().filter(|frame| frame.time <= reached) {
        prop_assert!(other.frames().contains(frame), "the frames at t = {} differ", frame.time);
    }
    Ok(())
}

fn resumes_as_if_unbroken(case: &Case, unbroken: &Recording) -> Outcome {
    let (folder, stop) = (tempfile::tempdir().unwrap(), case.shares[1] * case.end);
    let early = if case.ends_early { format!("time.end={stop}") } else { String::new() };
    let first = case.draft(&early).check().unwrap();
    let run = Run::create(&first, folder.path(), false, case.compute()).unwrap();
    let (stored, interrupts) =
        (run.scenario().fingerprint(), |time| !case.ends_early && time >= stop);
    let poll =
        |time| if interrupts(time) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    drop(run.finish(poll).unwrap());
    prop_assert_eq!(Run::draft_in(folder.path()).unwrap().check().unwrap().fingerprint(), stored);

    let overrides = [format!("time.end={}", case.end), "output.every=0.15".into()];
    let run = Run::resume(folder.path(), &overrides, Compute::default()).unwrap();
    let (summary, _) = run.finish(|_| ControlFlow::Continue(())).unwrap();
    let frames: Vec<Frame> =
        Frames::open(folder.path(), summary.nodes).unwrap().map(Result::unwrap).collect();
    // The side step to a new output time, or to an earlier end, may fail where the run's own do not.
    let may_fail = first.stepping().tolerance().is_none() && !unbroken.warnings().is_empty();
    if unbroken.breakdown().is_none() && (summary.status == Status::Finished || !may_fail) {
        prop_assert!(frames.last() == Some(unbroken.last()), "the last frames differ");
        prop_assert_eq!(summary.newton_iterations, unbroken.work().newton_iterations);
        // Frames are judged as they are kept, so the warnings are those of a run with the same.
        let times: Vec<f64> = frames.iter().map(|frame| frame.time).collect();
        let (_, same) = record(case, &format!("output.times={times:?}").replace(' ', ""));
        prop_assert_eq!(&summary.warnings[..], same.warnings());
    }
    prop_assert!(frames.is_sorted_by(|a, b| a.time < b.time));
    frames_agree(case, &frames[..frames.len() - usize::from(summary.status != Status::Finished)])
}

fn a_zero_term_changes_nothing(case: &Case, recording: &Recording) -> Outcome {
    let source = case.value("equation.source").unwrap_or("0");
    let mut draft = case.draft("parameters.z=0");
    let start = match case.general_term {
        Some(_) => {
            format!("pde={}", recording.scenario().statement().split(", with ").next().unwrap())
        }
        None => format!("source={source}"),
    };
    draft.set(&format!("equation.{start}+z*sin(x)*(u+cos(t))")).unwrap();
    let other = draft.check().unwrap().record(case.compute(), |_| ()).unwrap();
    let cause =
        |run: &Recording| run.breakdown().map(|breakdown| std::mem::discriminant(&breakdown.cause));
    prop_assert_eq!(cause(&other), cause(recording));
    let change = other.last().distance(&recording.last().u);
    // An unstable run amplifies round-off, and says that it is not to be trusted.
    let is_trusted = cause(recording).is_none() && recording.warnings().is_empty();
    prop_assert!(change < 1e-9 || !is_trusted, "a zero term changes u by {change}");
    Ok(())
}

/// The overrides in a message, as they would be typed.
fn printed(message: &str) -> String {
    let words = message.split("--set ").skip(1).filter_map(|rest| rest.split([' ', ')']).next());
    words.collect::<Vec<_>>().join(" ")
}

fn advice_does_what_it_says(case: &Case, scenario: &Scenario, recording: &Recording) -> Outcome {
    let remedies = recording.breakdown().map(|breakdown| scenario.remedies(breakdown));
    let messages = recording.warnings().iter().map(|warning| warning.message.clone());
    let mut advised = String::new();
    for message in messages.chain(remedies.unwrap_or_default()).chain(scenario.risks()) {
        let followed = case.draft(&printed(&message)).check();
        let grid = followed
            .map_err(|error| TestCaseError::fail(format!("{message}: {error}")))?
            .solver_grid();
        prop_assert_eq!(grid.length(), scenario.grid().length(), "{}", message);
        if let Some((_, rest)) = message.split_once("try dx = ") {
            let dx: f64 = rest.split(' ').next().unwrap().parse().unwrap();
            prop_assert!((grid.dx() / dx - 1.0).abs() < 0.06, "{message} gives {}", grid.dx());
        }
        advised += &format!(" {}", printed(&message));
    }
    // All of it together must then lower an error that was large.
    let before = error(case, scenario, recording).filter(|&error| error > RIGHT && !case.erases);
    if let Some(before) =
        before.filter(|_| !recording.warnings().is_empty() && scenario.grid().nodes() < 1000)
    {
        let (scenario, recording) = record(case, &advised);
        let after = error(case, &scenario, &recording).unwrap_or(f64::INFINITY);
        let advises_more = !recording.warnings().is_empty() || recording.breakdown().is_some();
        prop_assert!(
            after < RIGHT || advises_more,
            "{advised} takes the error from {before} to {after}"
        );
    }
    Ok(())
}

/// A request that is stopped in its second run, and resumed, gives the same frames and the same doubts.
fn a_ladder_resumes_as_if_unbroken(case: &Case, request: &str, unbroken: &Recording) -> Outcome {
    let (folder, scenario) = (tempfile::tempdir().unwrap(), case.draft(request).check().unwrap());
    let run = Run::create(&scenario, folder.path(), false, case.compute()).unwrap();
    let stops = |run, time| run == Some(2) && time >= case.shares[1] * case.end;
    let poll = |place: Place| {
        if stops(place.run, place.time) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    drop(run.finish_with(poll).unwrap());
    let run = Run::resume(folder.path(), &[], Compute::default()).unwrap();
    let (summary, _) = run.finish(|_| ControlFlow::Continue(())).unwrap();
    let last = Frames::open(folder.path(), summary.nodes).unwrap().last().unwrap().unwrap();
    prop_assert!(&last == unbroken.last(), "the last frames of the ladders differ");
    prop_assert_eq!(&summary.measurement, unbroken.measurement());
    let kinds = |warnings: &[Warning]| {
        Vec::from_iter(warnings.iter().map(|warning| (warning.kind.clone(), warning.class)))
    };
    prop_assert_eq!(kinds(&summary.warnings), kinds(unbroken.warnings()));
    Ok(())
}

/// With `accuracy` every frame is that good or the run says not, and `verify` changes no bit.
fn a_measured_error_holds(case: &Case, plain: &Recording) -> Outcome {
    let Some(request) = case.request else { return Ok(()) };
    let (_, recording) = record(case, request);
    let (scenario, measurement) = (recording.scenario(), recording.measurement());
    if !case.ends_early {
        a_ladder_resumes_as_if_unbroken(case, request, &recording)?;
    }
    let Some(accuracy) = measurement.accuracy else {
        prop_assert!(recording.frames() == plain.frames(), "verify changes the frames");
        return is_right_or_says_so(case, scenario, &recording);
    };
    prop_assert!(scenario.grid().cells().is_multiple_of(plain.scenario().grid().cells()));
    if recording
        .warnings()
        .iter()
        .any(|warning| warning.kind == "accuracy" || warning.class == Class::Void)
    {
        return Ok(());
    }
    let again = scenario.record(Compute::default(), |_| ()).unwrap();
    prop_assert!(recording.frames() == again.frames(), "the chosen keys give other frames");
    for frame in recording.frames().iter().filter(|_| case.is_manufactured && !case.erases) {
        let error = scenario.error(frame).unwrap() / height(scenario, &frame.u);
        prop_assert!(error <= accuracy, "off by {error} at t = {}", frame.time);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn features_work_together(case in cases()) {
        let (scenario, recording) = record(&case, "");
        let kept = recording.frames().len() - usize::from(recording.breakdown().is_some());
        is_right_or_says_so(&case, &scenario, &recording)?;
        frames_agree(&case, &recording.frames()[..kept])?;
        resumes_as_if_unbroken(&case, &recording)?;
        a_zero_term_changes_nothing(&case, &recording)?;
        advice_does_what_it_says(&case, &scenario, &recording)?;
        a_measured_error_holds(&case, &recording)?;
    }
}
