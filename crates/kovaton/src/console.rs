//! Results go to standard output and messages to standard error. Neither panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use kovaton_scenario::{Class, Error, Scenario, take_notices};
pub(crate) use kovaton_workbench::short;

/// Prints a result.
pub(crate) fn print(text: impl Display) -> Result<(), Error> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}

/// Prints names and values in two columns.
pub(crate) fn print_facts(facts: &[(&str, String)]) -> Result<(), Error> {
    let width = facts.iter().map(|fact| fact.0.len()).max().unwrap_or(0);
    facts.iter().try_for_each(|(name, value)| print(format!("{name:width$}  {value}")))
}

/// Prints a message. If that fails, there is nowhere left to say so.
pub(crate) fn tell(text: impl Display) {
    // A message may quote a user's file, which must not steer the terminal.
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', " ");
    let _ = writeln!(io::stderr(), "{text}");
}

pub(crate) fn warn_about(scenario: &Scenario) {
    for doubt in scenario.doubts() {
        tell(format!("{}: {doubt}", if doubt.class == Class::Note { "note" } else { "warning" }));
    }
}

/// Passes on what the file system was found to lack.
pub(crate) fn warn_about_files() {
    take_notices().iter().for_each(|notice| tell(format!("warning: {notice}")));
}

/// A path as one word of a shell command.
pub(crate) fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), String::from)
}
