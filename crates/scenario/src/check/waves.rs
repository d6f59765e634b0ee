//! The `[[wave]]` sections.

use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_waves::{Branch, Polarity, Wave};

use crate::data::PlacedWave;
use crate::spec::Section;

#[derive(Clone, Copy)]
enum Kind {
    Compacton(Polarity),
    Kovaton(Polarity),
    /// Whether it is an antikink.
    Kink(bool),
}

const KINDS: [(&str, Kind); 6] = [
    ("compacton", Kind::Compacton(Polarity::Positive)),
    ("anticompacton", Kind::Compacton(Polarity::Negative)),
    ("kovaton", Kind::Kovaton(Polarity::Positive)),
    ("antikovaton", Kind::Kovaton(Polarity::Negative)),
    ("kink", Kind::Kink(false)),
    ("antikink", Kind::Kink(true)),
];

/// A kovaton or a kink may repeat its speed or amplitude, to this relative accuracy.
const SAME: f64 = 1e-12;
const NO_PLATEAU: &str = "only a kovaton or an antikovaton has a plateau";

pub(super) fn all(root: Section, problem: &Problem) -> Result<Vec<PlacedWave>, Error> {
    let (mut branches, equation, grid) = ([None, None, None], problem.equation(), problem.grid());
    let place = |section: Section| {
        let (_, kind) = section.choice("kind", &KINDS, |kind| kind.0)?.unwrap_or(KINDS[0]);
        let polarity = match kind {
            Kind::Compacton(polarity) | Kind::Kovaton(polarity) => Some(polarity),
            Kind::Kink(_) => None,
        };
        let why = "a kink has two levels, and so needs ends = \"open\" in [grid]";
        section.refuse_if(polarity.is_none() && !grid.is_open(), "kind", why)?;
        let branch = match &mut branches[polarity.map_or(2, |polarity| polarity as usize)] {
            Some(branch) => branch,
            empty => {
                let new = |polarity| Branch::new(equation, polarity);
                let branch = polarity.map_or_else(|| Branch::with_kink(equation), new);
                empty.insert(section.blame("kind", branch)?)
            }
        };
        let wave = match kind {
            Kind::Compacton(_) => compacton(section, branch)?,
            Kind::Kovaton(_) => of_the_limit(section, kovaton(section, branch)?, "kovaton")?,
            Kind::Kink(anti) => of_the_limit(section, kink(section, branch, anti)?, "kink")?,
        };
        let (width, length) = (wave.width(), grid.length());
        let why =
            format!("this wave is {width:.4} wide, and does not fit a grid of length {length}");
        section.refuse_if(width > length, "", why)?;
        let center = section.required("center", Section::number)?;
        let is_cut = center - 0.5 * width < grid.start() || center + 0.5 * width > grid.end();
        let why = format!("this wave is {width:.4} wide, and so reaches beyond a wall");
        section.refuse_if(grid.has_walls() && is_cut, "center", why)?;
        Ok(PlacedWave { wave, center })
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

fn compacton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    section.forbid(&["plateau"], NO_PLATEAU)?;
    match (section.number("speed")?, section.number("amplitude")?) {
        (Some(speed), None) => section.blame("speed", branch.with_speed(speed)),
        (None, Some(amplitude)) => section.blame("amplitude", branch.with_amplitude(amplitude)),
        _ => Err(section.error("speed", "give either `speed` or `amplitude`")),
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

/// The `wave`, unless the section gives it another speed or amplitude than all of its `kind` have.
fn of_the_limit(section: Section, wave: Wave, kind: &str) -> Result<Wave, Error> {
    for (key, fixed) in [("speed", wave.speed()), ("amplitude", wave.amplitude())] {
        let differs =
            section.number(key)?.is_some_and(|given| (given - fixed).abs() > SAME * fixed);
        let why = format!("every {kind} has the {key} {fixed}: leave the key out");
        section.refuse_if(differs, key, why)?;
    }
    Ok(wave)
}
