//! The options of `kovaton wave` that give the equation.

use std::path::{Path, PathBuf};

use clap::Args;
use kovaton_scenario::{Draft, Error};

use crate::options::set_parameters;

#[derive(Args, Default)]
#[command(next_help_heading = "Equation")]
pub(super) struct EquationOptions {
    /// The equation as it is printed
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["equation", "m", "n", "odd", "f", "g", "q"])]
    pde: Option<String>,
    /// A named number, as in p=5.5; may be repeated
    #[arg(long, short, visible_alias = "param", value_name = "NAME=VALUE")]
    parameter: Vec<String>,
    /// kcos (the default), kmn, custom or lattice
    #[arg(long, value_name = "KIND")]
    equation: Option<String>,
    /// The exponent of f, for kmn
    #[arg(long)]
    m: Option<String>,
    /// The exponent of g, for kmn
    #[arg(long)]
    n: Option<String>,
    /// Use odd powers, for kmn
    #[arg(long)]
    odd: bool,
    /// The formula for f, for custom
    #[arg(long, allow_hyphen_values = true)]
    f: Option<String>,
    /// The formula for g, for custom
    #[arg(long, allow_hyphen_values = true)]
    g: Option<String>,
    /// The coupling, for lattice [default: -cos(u)]
    #[arg(long, allow_hyphen_values = true)]
    q: Option<String>,
    /// Take the equation from a scenario file
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
}

impl EquationOptions {
    pub(super) fn draft(self) -> Result<Draft, Error> {
        let mut draft = self.scenario.map_or_else(
            || Draft::parse("", "the options", Path::new("")),
            |path| Draft::open(&path),
        )?;
        set_parameters(&mut draft, &self.parameter)?;
        self.pde.map(|pde| draft.set_key("equation.pde", &pde)).transpose()?;
        let given = [
            ("kind", self.equation),
            ("m", self.m),
            ("n", self.n),
            ("odd", self.odd.then(|| "true".into())),
            ("f", self.f),
            ("g", self.g),
            ("q", self.q),
        ];
        let overrides: Vec<String> = given
            .into_iter()
            .filter_map(|(key, value)| Some(format!("equation.{key}={}", value?)))
            .collect();
        draft.with(&overrides)
    }
}
