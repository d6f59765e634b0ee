//! The `[[wave]]` sections.

use kovaton_input::Error;
use kovaton_integrator::Problem;
use kovaton_waves::{Branch, Polarity, Wave};

use super::section::Section;
use crate::initial::PlacedWave;

/// Each kind of wave, with its sign and whether it has a plateau.
const KINDS: [(&str, Polarity, bool); 4] = [
    ("compacton", Polarity::Positive, false),
    ("anticompacton", Polarity::Negative, false),
    ("kovaton", Polarity::Positive, true),
    ("antikovaton", Polarity::Negative, true),
];

/// A kovaton may repeat its speed or amplitude, to this relative accuracy.
const SAME: f64 = 1e-12;

pub(super) fn all(root: Section, problem: &Problem) -> Result<Vec<PlacedWave>, Error> {
    let (mut branches, equation) = ([None, None], problem.equation());
    let place = |section: Section| {
        let (_, polarity, flat) =
            section.choice("kind", &KINDS, |kind| kind.0)?.unwrap_or(KINDS[0]);
        let branch = match &mut branches[usize::from(polarity == Polarity::Negative)] {
            Some(branch) => branch,
            empty => empty.insert(section.blame("kind", Branch::new(equation, polarity))?),
        };
        let wave = if flat { kovaton(section, branch)? } else { compacton(section, branch)? };
        let (width, length) = (wave.width(), problem.grid().length());
        let why =
            format!("this wave is {width:.4} wide, and does not fit a grid of length {length}");
        section.refuse_if(width > length, "", why)?;
        Ok(PlacedWave { wave, center: section.required("center", Section::number)? })
    };
    root.all("wave").map(place).collect()
}

fn compacton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    section.forbid(&["plateau"], "only a kovaton or an antikovaton has a plateau")?;
    match (section.number("speed")?, section.number("amplitude")?) {
        (Some(speed), None) => section.blame("speed", branch.with_speed(speed)),
        (None, Some(amplitude)) => section.blame("amplitude", branch.with_amplitude(amplitude)),
        _ => Err(section.error("speed", "give either `speed` or `amplitude`")),
    }
}

fn kovaton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    let plateau = section.required("plateau", Section::number)?;
    let culprit = if plateau < 0.0 { "plateau" } else { "kind" };
    let wave = section.blame(culprit, branch.kovaton(plateau))?;
    for (key, fixed) in [("speed", wave.speed()), ("amplitude", wave.amplitude())] {
        let differs = section.number(key)?.is_some_and(|own| (own - fixed).abs() > SAME * fixed);
        let why = format!("every kovaton has the {key} {fixed}: leave the key out");
        section.refuse_if(differs, key, why)?;
    }
    Ok(wave)
}
