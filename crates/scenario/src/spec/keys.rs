//! The keys of a scenario.

use std::borrow::Cow;

use kovaton_input::excerpt;

/// The version of the scenario format.
pub(crate) const FORMAT: f64 = 1.0;

pub(crate) const PARAMETERS: &str = "parameters";

/// Each section with its keys, in the order in which they are written.
pub(crate) const SECTIONS: [(&str, &[&str]); 10] = [
    ("", &["format", "accuracy", "max_work", "verify"]),
    // The names of parameters are the user's.
    (PARAMETERS, &[]),
    (
        "equation",
        &["pde", "kind", "m", "n", "odd", "f", "g", "q", "c0", "mu", "nu", "alpha", "source"],
    ),
    (
        "grid",
        &[
            "start",
            "length",
            "dx",
            "nodes",
            "ends",
            "left",
            "right",
            "margin",
            "max_margin",
            "absorption",
            "scheme",
            "degree",
            "stencil",
            "capture_shocks",
        ],
    ),
    ("time", &["end", "dt", "method", "tolerance", "max_dt"]),
    ("wave", &["kind", "velocity", "speed", "amplitude", "plateau", "center"]),
    ("initial", &["file", "resample", "formula", "cap", "decimals"]),
    ("exact", &["formula"]),
    ("erase", &["time", "from", "to"]),
    ("output", &["every", "times", "nodes", "prominence", "checkpoint_seconds"]),
];

const TERMS: &str = " (mu multiplies u_xxxx, nu u_xx, and alpha -u_xxt; other terms go in `pde`, and named numbers go in [parameters])";

pub(crate) const WALLS: &str = "give the condition at each wall as `left` and `right` in [grid], or to `solve` as --left and --right, such as \"u = 0\" or \"u_x = 0\". Without them, `ends` is \"periodic\", for a ring, or \"open\", for a window on the whole line";

/// Whether a `word` names a boundary condition, or a key for one.
pub(crate) fn asks_for_a_wall(word: &str) -> bool {
    let starts = ["bound", "wall", "dirichlet", "neumann", "robin", "reflect", "fixed", "closed"];
    let word = word.trim().to_lowercase();
    starts.iter().any(|start| word.starts_with(start))
        || word.split(['_', '-']).any(|part| ["bc", "bcs", "boundary"].contains(&part))
}

/// Keys that `accuracy` chooses, whatever they are given as.
pub(crate) const CHOSEN: &[&str] = &["dt", "method", "tolerance", "capture_shocks"];

/// Keys of which an override of one replaces the others.
const RIVALS: [&[&str]; 4] = [
    &["dx", "nodes"],
    &["velocity", "speed", "amplitude"],
    &["every", "times"],
    &["file", "formula"],
];

/// A known key, or a parameter. Keys sort in the order in which they are written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    section: usize,
    /// Which of a repeated section, from 1; otherwise 0.
    pub(crate) item: usize,
    /// The place of the key in its section. A parameter has none.
    rank: Option<usize>,
    pub(crate) name: Cow<'static, str>,
}

impl Key {
    /// The key, or a message that suggests the one meant.
    pub(crate) fn new(section: &str, item: usize, name: &str) -> Result<Self, String> {
        let index = section_index(section)?;
        let names = SECTIONS[index].1;
        let rank = names.iter().position(|known| *known == name);
        if rank.is_some() || section == PARAMETERS {
            let name = rank.map_or_else(|| name.to_owned().into(), |rank| names[rank].into());
            return Ok(Self { section: index, item, rank, name });
        }
        let homes = SECTIONS.iter().filter(|other| other.1.contains(&name));
        let hint = match homes.map(|home| header(home.0)).collect::<Vec<_>>().join(" or ") {
            homes if section.is_empty() && (homes.is_empty() || section_index(name).is_ok()) => {
                suggest_section(name)
            }
            homes if !homes.is_empty() => format!("it belongs in {homes}"),
            _ if asks_for_a_wall(name) || name == "periodic" => {
                return Err(format!("unknown key `{}`: {WALLS}", excerpt(name)));
            }
            _ => suggest(name, names.iter().copied()),
        };
        let terms = if section == "equation" { TERMS } else { "" };
        Err(format!("unknown key `{}` in {}: {hint}{terms}", excerpt(name), header(section)))
    }

    pub(crate) fn section(&self) -> &'static str {
        SECTIONS[self.section].0
    }

    /// Whether it has one of these `names`, and is no parameter.
    pub(crate) fn is_one_of(&self, names: &[&str]) -> bool {
        self.rank.is_some() && names.contains(&&*self.name)
    }

    /// The keys that an override of this one replaces.
    pub(crate) fn rivals(&self) -> impl Iterator<Item = Self> {
        let names = RIVALS.into_iter().filter(|names| self.is_one_of(names)).flatten();
        names.filter_map(|name| Self::new(self.section(), self.item, name).ok())
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.section(), self.item) {
            ("", _) => write!(formatter, "{}", self.name),
            (section, 0) => write!(formatter, "{section}.{}", self.name),
            (section, item) => write!(formatter, "{section}.{item}.{}", self.name),
        }
    }
}

pub(crate) fn section_index(section: &str) -> Result<usize, String> {
    let unknown =
        || format!("unknown section `{}`: {}", excerpt(section), suggest_section(section));
    SECTIONS.iter().position(|known| known.0 == section).ok_or_else(unknown)
}

fn suggest_section(word: &str) -> String {
    if asks_for_a_wall(word) {
        return WALLS.into();
    }
    let [(_, bare_keys), sections @ ..] = &SECTIONS;
    if bare_keys.contains(&word) {
        return format!("it is a key, which belongs in {}", header(""));
    }
    if let Some((section, keys)) = sections.iter().find(|section| section.0 == word) {
        let example = keys.first().unwrap_or(&"NAME");
        let header = header(section);
        return format!(
            "{header} is a section, so name one of its keys, as in {section}.{example}"
        );
    }
    suggest(word, sections.iter().map(|section| section.0).chain(bare_keys.iter().copied()))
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
