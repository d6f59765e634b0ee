//! The built-in scenarios.

use std::path::Path;

use kovaton_input::Error;

use super::draft::Draft;
use super::keys::suggest;

/// A commented scenario that comes with kovaton.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// The name by which it is run.
    pub name: &'static str,
    /// The scenario file.
    pub text: &'static str,
}

macro_rules! presets {
    ($($name:literal)*) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../../presets/", $name, ".toml")) }),*]
    };
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Preset] = presets! {
        "collision" "compacton" "kovaton" "kink" "head-on" "k22" "kdv" "solitons" "dispersive-shock"
        "zabusky-kruskal" "burgers" "kdv-burgers" "bbm" "kuramoto-sivashinsky" "damped" "driven"
        "kawahara" "camassa-holm" "cahn-hilliard" "cooper-shepard-sodano" "thin-film" "burgers-walls"
        "undular-bore" "absorbing" "lattice" "smooth"
        "table-1" "table-3" "table-4" "figure-02" "figure-03" "figure-04" "figure-05" "figure-06"
        "figure-08" "figure-09" "figure-11"
    };

    /// The preset of this name.
    pub fn named(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|preset| preset.name.eq_ignore_ascii_case(name));
        let hint = || suggest(name, Self::ALL.iter().map(|preset| preset.name));
        found.ok_or_else(|| {
            Error::input(format!("there is no built-in scenario `{name}`: {}", hint()))
        })
    }

    /// What it is, in one line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or("").trim_start_matches("# ")
    }
}

impl Draft {
    /// Reads the scenario file at `path`. A bare name that is no file is that of a built-in scenario.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = path.to_str().filter(|_| path.file_stem() == Some(path.as_os_str()));
        match name.filter(|_| !path.exists() || path.is_dir()) {
            Some(name) => Self::preset(name)
                .map_err(|error| Error::input(format!("there is no file `{name}`, and {error}"))),
            None => Self::read(path),
        }
    }

    /// The built-in scenario of this name.
    pub fn preset(name: &str) -> Result<Self, Error> {
        Self::parse(Preset::named(name)?.text, name, Path::new(""))
    }
}
