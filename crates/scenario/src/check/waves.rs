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
    let mut branches = [None, None];
    let place = |section: Section| {
        let (_, polarity, flat) =
            section.choice("kind", &KINDS, |kind| kind.0)?.unwrap_or(KINDS[0]);
        let branch = match &mut branches[usize::from(polarity == Polarity::Negative)] {
            Some(branch) => branch,
            empty => empty.insert(
                Branch::new(problem.equation(), polarity)
                    .map_err(|error| section.error("kind", error))?,
            ),
        };
        let wave = if flat { kovaton(section, branch)? } else { compacton(section, branch)? };
        let length = problem.grid().length();
        if wave.width() > length {
            return Err(section.error(
                "",
                format!(
                    "this wave is {:.4} wide, and does not fit a grid of length {length}",
                    wave.width()
                ),
            ));
        }
        Ok(PlacedWave { wave, center: section.required("center", Section::number)? })
    };
    root.all("wave").map(place).collect()
}

fn compacton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    section.forbid(&["plateau"], "only a kovaton or an antikovaton has a plateau")?;
    match (section.number("speed")?, section.number("amplitude")?) {
        (Some(speed), None) => {
            branch.with_speed(speed).map_err(|error| section.error("speed", error))
        }
        (None, Some(amplitude)) => {
            branch.with_amplitude(amplitude).map_err(|error| section.error("amplitude", error))
        }
        _ => Err(section.error("speed", "give either `speed` or `amplitude`")),
    }
}

fn kovaton(section: Section, branch: &Branch) -> Result<Wave, Error> {
    let plateau = section.required("plateau", Section::number)?;
    let wave = branch
        .kovaton(plateau)
        .map_err(|error| section.error(if plateau < 0.0 { "plateau" } else { "kind" }, error))?;
    for (key, fixed) in [("speed", wave.speed()), ("amplitude", wave.amplitude())] {
        if section.number(key)?.is_some_and(|given| (given - fixed).abs() > SAME * fixed) {
            return Err(section
                .error(key, format!("every kovaton has the {key} {fixed}: leave the key out")));
        }
    }
    Ok(wave)
}
