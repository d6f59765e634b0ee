//! The `[[wave]]` sections.

use kovaton_equation::Family;
use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_measure::accuracy::extremes;
use kovaton_stencil::Grid;
use kovaton_waves::{Branch, Polarity, Solitary, Wave};

use crate::data::PlacedWave;
use crate::spec::Section;

#[derive(Clone, Copy)]
enum Kind {
    Compacton(Polarity),
    Soliton(Polarity),
    Kovaton(Polarity),
    /// Whether it is an antikink.
    Kink(bool),
}

const KINDS: [(&str, Kind); 8] = [
    ("compacton", Kind::Compacton(Polarity::Positive)),
    ("anticompacton", Kind::Compacton(Polarity::Negative)),
    ("kovaton", Kind::Kovaton(Polarity::Positive)),
    ("antikovaton", Kind::Kovaton(Polarity::Negative)),
    ("kink", Kind::Kink(false)),
    ("antikink", Kind::Kink(true)),
    ("soliton", Kind::Soliton(Polarity::Positive)),
    ("antisoliton", Kind::Soliton(Polarity::Negative)),
];

/// A kovaton or a kink may repeat its velocity, speed or amplitude, to this relative accuracy.
const SAME: f64 = 1e-12;
/// Tails that meet on a ring below this share of their wave change it by about the square of that.
const FAINT_TAILS: f64 = 1e-5;
const NO_PLATEAU: &str = "only a kovaton or an antikovaton has a plateau";
const SIZES: &str = "give either `speed` or `amplitude`, or else `velocity`";

pub(super) fn all(
    root: Section,
    problem: &Problem,
    notes: &mut Vec<String>,
) -> Result<Vec<PlacedWave>, Error> {
    let mut branches = [None, None, None];
    let place = |section: Section| {
        let kind = section.choice("kind", &KINDS, |kind| kind.0)?.map(|kind| kind.1);
        let placed = match (kind, section.has("velocity")) {
            (Some(Kind::Compacton(sign) | Kind::Soliton(sign)), true) => {
                by_velocity(section, problem, Some(sign), notes)
            }
            (None, true) => by_velocity(section, problem, None, notes),
            (kind, _) => of_a_branch(section, problem, kind.unwrap_or(KINDS[0].1), &mut branches),
        };
        at_its_center(section, placed?, problem.grid())
    };
    let waves = root.all("wave").map(place).collect::<Result<Vec<_>, Error>>()?;
    let mut fronts: Vec<_> =
        root.all("wave").zip(&waves).filter(|item| item.1.wave.is_front()).collect();
    fronts.sort_by(|a, b| a.1.center.total_cmp(&b.1.center));
    for pair in fronts.windows(2) {
        let why = "kinks and antikinks must take turns along the line, since each joins the same two levels";
        pair[1].0.refuse_if(pair[0].1.wave.levels() == pair[1].1.wave.levels(), "kind", why)?;
    }
    Ok(waves)
}

/// A note if one of the `waves` is under the share `prominence` of their range, and so will not be listed.
pub(super) fn too_small(waves: &[PlacedWave], prominence: f64) -> Option<String> {
    let crests = waves
        .iter()
        .filter(|placed| !placed.wave.is_front())
        .map(|placed| placed.wave.profile(0.0));
    let (low, high) = extremes(&Vec::from_iter(crests.chain([0.0])));
    let number =
        1 + waves.iter().position(|placed| placed.wave.amplitude() <= prominence * (high - low))?;
    Some(format!(
        "wave {number} is too small to be listed beside the others: lower output.prominence, which is {prominence}"
    ))
}

/// The solitary wave of the equation as written, at `x = 0`.
fn by_velocity(
    section: Section,
    problem: &Problem,
    polarity: Option<Polarity>,
    notes: &mut Vec<String>,
) -> Result<PlacedWave, Error> {
    section.forbid(&["plateau"], NO_PLATEAU)?;
    section.forbid(&["speed", "amplitude"], SIZES)?;
    let velocity = section.required("velocity", Section::number)?;
    let waves = section.blame("velocity", Solitary::new(problem.equation()))?;
    let wave = section.blame("velocity", waves.with_velocity(velocity, polarity))?;
    notes.extend(waves.note().filter(|note| !notes.contains(note)));
    let fits = !wave.has_tails()
        || !problem.grid().is_ring()
        || wave.width_at(FAINT_TAILS) < problem.grid().length();
    let is_a_solution = fits && waves.left_out().iter().all(|&term| term == "mu");
    Ok(PlacedWave { wave, center: 0.0, is_by_velocity: true, is_a_solution })
}

/// A compacton, a kovaton or a kink at `x = 0`. The `branches` of positive waves, negative waves and kinks are made once.
fn of_a_branch(
    section: Section,
    problem: &Problem,
    kind: Kind,
    branches: &mut [Option<Branch>; 3],
) -> Result<PlacedWave, Error> {
    let equation = problem.equation();
    let polarity = match kind {
        Kind::Compacton(polarity) | Kind::Kovaton(polarity) => Some(polarity),
        Kind::Soliton(_) => {
            return Err(section.error("kind", "a soliton is given by its `velocity`"));
        }
        Kind::Kink(_) => None,
    };
    let why = "a kink has two levels, and so needs ends = \"open\" in [grid]";
    section.refuse_if(polarity.is_none() && !problem.grid().is_open(), "kind", why)?;
    let branch = match &mut branches[polarity.map_or(2, |polarity| polarity as usize)] {
        Some(branch) => branch,
        empty => {
            let new = |polarity| Branch::new(equation, polarity);
            let branch = polarity.map_or_else(|| Branch::with_kink(equation), new);
            empty.insert(section.blame("kind", branch)?)
        }
    };
    let wave = match kind {
        Kind::Kovaton(_) => {
            of_the_limit(section, kovaton(section, branch)?, equation.c0(), "kovaton")?
        }
        Kind::Kink(anti) => {
            of_the_limit(section, kink(section, branch, anti)?, equation.c0(), "kink")?
        }
        _ => compacton(section, branch)?,
    };
    let is_a_solution = equation.family() != Family::Lattice && equation.extra_terms().is_empty();
    Ok(PlacedWave { wave, center: 0.0, is_by_velocity: false, is_a_solution })
}

fn at_its_center(section: Section, placed: PlacedWave, grid: Grid) -> Result<PlacedWave, Error> {
    let (width, length) = (placed.wave.body_width(), grid.length());
    let why = format!("this wave is {width:.4} wide, and does not fit a grid of length {length}");
    section.refuse_if(width > length, "", why)?;
    let center = section.required("center", Section::number)?;
    let is_cut = center - 0.5 * width < grid.start() || center + 0.5 * width > grid.end();
    let why = format!("this wave is {width:.4} wide, and so reaches beyond a wall");
    section.refuse_if(grid.has_walls() && is_cut, "center", why)?;
    Ok(PlacedWave { center, ..placed })
}

fn compacton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    section.forbid(&["plateau"], NO_PLATEAU)?;
    match (section.number("speed")?, section.number("amplitude")?) {
        (Some(speed), None) => section.blame("speed", branch.with_speed(speed)),
        (None, Some(amplitude)) => section.blame("amplitude", branch.with_amplitude(amplitude)),
        _ => Err(section.error("speed", SIZES)),
    }
}

fn kovaton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    let plateau = section.required("plateau", Section::number)?;
    let culprit = if plateau < 0.0 { "plateau" } else { "kind" };
    section.blame(culprit, branch.kovaton(plateau))
}

fn kink(section: Section, branch: &Branch, anti: bool) -> Result<Wave, Error> {
    section.forbid(&["plateau"], NO_PLATEAU)?;
    Ok(section.blame("kind", branch.kink())?.wave(anti))
}

/// The `wave`, unless the section gives it another velocity, speed or amplitude than all of its `kind` have.
fn of_the_limit(section: Section, wave: Wave, c0: f64, kind: &str) -> Result<Wave, Error> {
    for (key, fixed) in [
        ("velocity", wave.velocity() + c0),
        ("speed", wave.speed()),
        ("amplitude", wave.amplitude()),
    ] {
        let differs = section
            .number(key)?
            .is_some_and(|given| (given - fixed).abs() > SAME * fixed.abs().max(wave.speed()));
        let why = format!("every {kind} has the {key} {fixed}: leave the key out");
        section.refuse_if(differs, key, why)?;
    }
    Ok(wave)
}
