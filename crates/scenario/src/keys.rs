//! The keys of a scenario.

/// The version of the scenario format.
pub(crate) const FORMAT: f64 = 1.0;

pub(crate) const PARAMETERS: &str = "parameters";

/// Each section with its keys, in the order in which they are written.
pub(crate) const SECTIONS: [(&str, &[&str]); 10] = [
    ("", &["format"]),
    // The names of parameters are the user's own, and are kept apart.
    (PARAMETERS, &[]),
    ("equation", &["kind", "m", "n", "odd", "f", "g", "q", "c0", "mu", "nu", "alpha", "source"]),
    ("grid", &["start", "length", "dx", "nodes", "stencil", "capture_shocks"]),
    ("time", &["end", "dt", "method", "tolerance", "max_dt"]),
    ("wave", &["kind", "speed", "amplitude", "plateau", "center"]),
    ("initial", &["file", "resample", "formula", "cap", "decimals"]),
    ("exact", &["formula"]),
    ("erase", &["time", "from", "to"]),
    ("output", &["every", "times", "checkpoint_seconds"]),
];

const TERMS: &str = " (mu multiplies u_xxxx, nu u_xx, and alpha -u_xxt; no higher derivative is possible, and named numbers go in [parameters])";

/// Keys of which an override of one replaces the other.
const RIVALS: [[&str; 2]; 4] =
    [["dx", "nodes"], ["speed", "amplitude"], ["every", "times"], ["file", "formula"]];

/// A known key. Keys sort in the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    section: usize,
    /// Which of a repeated section, from 1; otherwise 0.
    pub(crate) item: usize,
    name: usize,
}

impl Key {
    /// The key, or a message that suggests the one meant.
    pub(crate) fn new(section: &str, item: usize, name: &str) -> Result<Self, String> {
        let index = section_index(section)?;
        let names = SECTIONS[index].1;
        if let Some(name) = names.iter().position(|known| *known == name) {
            return Ok(Self { section: index, item, name });
        }
        let homes: Vec<String> = SECTIONS
            .iter()
            .filter(|other| other.1.contains(&name))
            .map(|other| header(other.0))
            .collect();
        let hint = match homes.is_empty() {
            true if section.is_empty() => {
                suggest(name, SECTIONS.iter().skip(1).map(|section| section.0))
            }
            true => suggest(name, names.iter().copied()),
            false => format!("it belongs in {}", homes.join(" or ")),
        };
        let terms = if section == "equation" { TERMS } else { "" };
        Err(format!(
            "unknown key `{}` in {}: {hint}{terms}",
            kovaton_input::excerpt(name),
            header(section)
        ))
    }

    pub(crate) fn section(self) -> &'static str {
        SECTIONS[self.section].0
    }

    pub(crate) fn name(self) -> &'static str {
        SECTIONS[self.section].1[self.name]
    }

    /// Whether it says what is run, and not merely how that is written down or where its data are.
    pub(crate) fn is_content(self) -> bool {
        !matches!(self.name(), "format" | "file" | "resample")
    }

    pub(crate) fn rival(self) -> Option<Self> {
        let pair = RIVALS.iter().find(|pair| pair.contains(&self.name()))?;
        Self::new(self.section(), self.item, pair[usize::from(pair[0] == self.name())]).ok()
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.section(), self.item) {
            ("", _) => write!(formatter, "{}", self.name()),
            (section, 0) => write!(formatter, "{section}.{}", self.name()),
            (section, item) => write!(formatter, "{section}.{item}.{}", self.name()),
        }
    }
}

pub(crate) fn section_index(section: &str) -> Result<usize, String> {
    SECTIONS.iter().position(|known| known.0 == section).ok_or_else(|| {
        let hint = suggest(section, SECTIONS.iter().skip(1).map(|section| section.0));
        format!("unknown section `{}`: {hint}", kovaton_input::excerpt(section))
    })
}

/// Whether a section may appear several times.
pub(crate) fn repeats(section: &str) -> bool {
    matches!(section, "wave" | "erase")
}

pub(crate) fn header(section: &str) -> String {
    match section {
        "" => "the lines before the first section".into(),
        _ if repeats(section) => format!("[[{section}]]"),
        _ => format!("[{section}]"),
    }
}

/// Names the choice nearest to `word`, or all of them if none is near.
pub(crate) fn suggest<'a>(word: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    let word: String = word.to_lowercase().chars().take(40).collect();
    let nearest =
        choices.clone().map(|choice| (strsim::damerau_levenshtein(&word, choice), choice)).min();
    match nearest {
        Some((distance, choice)) if distance <= (choice.len() / 3).max(1) => {
            format!("did you mean `{choice}`?")
        }
        _ => format!("the choices are {}", choices.collect::<Vec<_>>().join(", ")),
    }
}
