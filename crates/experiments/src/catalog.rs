//! The list of experiments.

use kovaton_audit::Alternative::{self, Distance, Offset, Ring, Thresholds};
use kovaton_audit::{Experiment, Pace};

use crate::{paper, studies};

/// The paper gives the ring, but not where the wave sits in its cell.
const PLACE: &[Alternative] = &[Offset(0.25), Offset(0.5)];
/// Off a node or a midpoint I2 drifts far more than published, so the paper rules that out.
const SYMMETRIC_PLACE: &[Alternative] = &[Offset(0.5)];
const FRONTS: &[Alternative] = &[Offset(0.25), Offset(0.5), Thresholds(0.5), Thresholds(2.0)];
/// The alternatives for a run of one wave, for which the paper gives no ring.
const ONE_WAVE: &[Alternative] =
    &[Offset(0.25), Offset(0.5), Ring(50.0), Thresholds(0.5), Thresholds(2.0)];
/// A pulse is measured at half its height, and twice that would be its top.
const PULSES: &[Alternative] =
    &[Offset(0.25), Offset(0.5), Ring(50.0), Thresholds(0.5), Thresholds(1.5)];
/// The paper gives no starting distance. One unit delays an overtaking by up to 16 units of time.
const OVERTAKING: &[Alternative] =
    &[Offset(0.5), Ring(50.0), Distance(1.0), Thresholds(0.5), Thresholds(2.0)];
/// The captions fix the times, so the distance is changed only within their span.
const HEAD_ON: &[Alternative] =
    &[Offset(0.25), Offset(0.5), Ring(50.0), Distance(0.2), Thresholds(0.5), Thresholds(2.0)];
const NONE: &[Alternative] = &[];

macro_rules! experiments {
    ($($name:literal $pace:ident $alternatives:ident $plan:path;)*) => {
        &[$(Experiment { name: $name, pace: Pace::$pace, plan: $plan, alternatives: $alternatives }),*]
    };
}

/// Every experiment. A run is named after the first that asks for it.
pub const EXPERIMENTS: &[Experiment] = experiments! {
    "scheme" Quick NONE paper::scheme::plan;
    "figure-01" Quick ONE_WAVE paper::figure_01::plan;
    "table-1" Regular PLACE paper::table_1::plan;
    "table-1-extended" Extended NONE paper::table_1::plan_extended;
    "table-2" Regular SYMMETRIC_PLACE paper::table_2::plan;
    "figure-02" Regular ONE_WAVE paper::figure_02::plan;
    "table-3" Regular FRONTS paper::table_3::plan;
    "table-4" Regular PLACE paper::table_4::plan;
    "plain-sums" Extended NONE paper::plain_sums::plan;
    "summation" Long NONE paper::summation::plan;
    "figure-03" Quick PULSES paper::figure_03::plan;
    "figure-04" Quick OVERTAKING paper::figure_04::plan;
    "figure-05" Regular OVERTAKING paper::figure_05::plan;
    "figure-06" Quick OVERTAKING paper::figure_06::plan;
    "figure-07" Quick OVERTAKING paper::figure_07::plan;
    "figure-08" Regular OVERTAKING paper::figure_08::plan;
    "figure-08-extended" Extended NONE paper::figure_08_controls::plan;
    "figure-09" Quick HEAD_ON paper::figure_09::plan;
    "figure-10" Quick HEAD_ON paper::figure_10::plan;
    "figure-11" Quick HEAD_ON paper::figure_11::plan;
    "blow-up" Regular NONE studies::blow_up::plan;
    "head-on" Regular NONE studies::head_on::plan;
    "blow-up-extended" Extended NONE studies::head_on_controls::plan;
    "staircase" Long NONE studies::staircase::plan;
    "critical-ratio" Long NONE studies::critical_ratio::plan;
    "speed-map" Regular NONE studies::speed_map::plan;
    "other-collisions" Regular NONE studies::other_collisions::plan;
    "lattice" Quick NONE studies::lattice::plan;
    "laws" Long NONE studies::laws::plan;
    "work-precision" Extended NONE studies::work_precision::plan;
    "cover" Quick NONE studies::cover::plan;
};
