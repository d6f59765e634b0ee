//! The result of a request for an accuracy. If that is out of reach, it is the best that looser requests
//! can give, with the cause and with an accuracy that was found to be within reach.

use kovaton_input::Error;
use kovaton_measure::accuracy::{Gap, Norm, Verdict, grows_exponentially, rough};

use super::climb::{self, Goal, Obstacle};
use super::rung::{Rung, Runner, certify};
use super::step::{Step, UNRESOLVED};
use super::{fourier, pade};
use crate::diagnose::Curves;

/// A request that is out of reach gets this share of `max_work`, and so does each looser one.
const WORK_SHARE_IF_UNREACHABLE: f64 = 0.05;
/// The looser requests.
const ACCURACIES: [f64; 10] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];
/// Differences that fall by less than this show no convergence.
const CONVERGING: f64 = 1.3;

const HIDDEN: &str = "a feature of the data, the source or an erasure lies between the nodes";
const ROUGH: &str = "modes are missing, as at a jump, a corner or a very steep front";
const STIFF_SOURCE: &str = "the source acts within a captured shock, and gives it a wrong speed";
const DATA_JUMP: &str = "a jump in the initial data is not resolved: smooth it, or add diffusion";
const NARROW_FRONT: &str = "a front is only a cell wide, so runs that agree prove nothing";
const CHAOS: &str = "their difference grows exponentially in time, as in chaos";
const SHOCKS: &str = ". Shocks are of first order, so ask for about 1e-2 with them";
const SMALL_RANGE: &str =
    "round-off hides so small a range: solve for the difference from the level";

/// The best run for an `accuracy`, with its measurement.
pub(super) fn of(
    accuracy: f64,
    max_work: f64,
    curves: &Curves,
    runner: &mut Runner,
) -> Result<Rung, Error> {
    let patience = WORK_SHARE_IF_UNREACHABLE * max_work;
    let (mut best, obstacle) =
        climb::to(|_| Goal { aim: accuracy, budget: max_work, patience }, curves, runner)?;
    let work = [max_work - runner.work(best.rung.scheme()), max_work];
    let cause = obstacle.map(|obstacle| cause(&best, obstacle, accuracy, work));
    // No looser request gets past a breakdown, and one far looser than the error reached adds nothing.
    let may_gain = cause.is_some() && best.rung.ending.breakdown.is_none();
    let (loosest, mut within_reach) = (100.0 * best.error().unwrap_or(1.0), None);
    for looser in ACCURACIES.into_iter().filter(|&looser| accuracy < looser && looser < loosest) {
        if !may_gain || runner.was_stopped || runner.work(best.rung.scheme()) > max_work {
            break;
        }
        let budget = |spent: f64| max_work.min(spent + patience);
        let goal = |spent| Goal { aim: looser, budget: budget(spent), patience: budget(spent) };
        let (step, None) = climb::to(goal, curves, runner)? else { break };
        (best, within_reach) = (step.or_better(Some(best)), Some(looser));
    }
    let error = best.error();
    let until = best.verdict.as_ref().and_then(|verdict| verdict.holds_until(accuracy));
    if let (Some(verdict), Some(gaps)) = (&best.verdict, &best.gaps) {
        certify(&mut best.rung, error, verdict.norm, gaps);
    }
    let measurement = &mut best.rung.simulation.measurement;
    (measurement.accuracy, measurement.accurate_until) = (Some(accuracy), until);
    measurement.pending.shortfall =
        cause.filter(|_| !runner.was_stopped && error.is_none_or(|error| error > accuracy));
    measurement.pending.within_reach = within_reach;
    Ok(best.rung)
}

/// Why the climb to `best` has fallen short of its `accuracy`, with so much work `left` of `max_work`.
fn cause(best: &Step, obstacle: Obstacle, accuracy: f64, [left, max_work]: [f64; 2]) -> String {
    let (nodes, left) =
        (best.rung.scenario().solver_grid().nodes(), rough(left.max(0.0), f64::floor));
    let obstacle = match obstacle {
        Obstacle::Work => format!("{left:e} is left of max_work = {max_work:e}"),
        Obstacle::RoundOff if best.rung.size_over_range() > 1e3 => SMALL_RANGE.into(),
        Obstacle::RoundOff => "round-off allows no tighter tolerance".into(),
        Obstacle::Impossible(why) => why,
    };
    if let Some(breakdown) = &best.rung.ending.breakdown {
        return format!("on {nodes} nodes the run breaks down at t = {:.4}", breakdown.time);
    }
    if best.rung.is_finished() && fourier::is_lost(&best.rung) {
        return format!("even on {nodes} nodes {ROUGH}, and {obstacle}");
    }
    if best.rung.is_finished() && fourier::unseen_in_time(best) > accuracy {
        let steps = best.rung.simulation.work().steps;
        return format!(
            "even {steps} steps do not follow the source or the fastest waves, and {obstacle}"
        );
    }
    let (Some(error), Some(verdict), Some(gaps)) = (best.error(), &best.verdict, &best.gaps) else {
        let runs = if best.rung.scenario().margin.is_some() { "four" } else { "three" };
        return format!("a measure takes {runs} finished runs in a row, and {obstacle}");
    };
    let Verdict { norm, fall, difference, jump, .. } = *verdict;
    let (has_shocks, converges) = (norm == Norm::L1, error < 1.0 && fall >= CONVERGING);
    let unresolved = [
        (best.unseen > accuracy && best.unseen >= error, HIDDEN),
        (has_shocks && pade::is_too_stiff(&best.rung), STIFF_SOURCE),
        (fourier::missing(&best.rung) > accuracy.max(UNRESOLVED * error), ROUGH),
        (!has_shocks && Gap::show_a_jump(&gaps[..1]) && (!converges || jump > accuracy), DATA_JUMP),
        (jump > accuracy.max(difference), NARROW_FRONT),
    ];
    if let Some((_, trouble)) = unresolved.into_iter().find(|(applies, _)| *applies) {
        return format!("even on {nodes} nodes {trouble}");
    }
    if !converges {
        let times = Vec::from_iter(verdict.errors.iter().map(|frame| frame.0));
        let is_chaotic = grows_exponentially(&times, &Gap::worst_so_far(gaps, norm));
        let stall = format!("do not converge (the last two differ by {difference:.1e})");
        let reason = if is_chaotic { CHAOS } else { &obstacle };
        return format!("runs on up to {nodes} nodes {stall}, and {reason}");
    }
    let gains = if has_shocks { fall.min(2.0) } else { fall };
    let rest = match rough(best.work_to(accuracy, gains), f64::ceil) {
        _ if error > UNRESOLVED => "which is too large to foretell the rest".into(),
        work if work > left => format!("the rest would take work of about {work:e}"),
        _ => "finer runs gain too little for their work".into(),
    };
    let shocks = if has_shocks && accuracy < 1e-2 { SHOCKS } else { "" };
    format!("on {nodes} nodes the error is {error:.1e}, {rest}, and {obstacle}{shocks}")
}
