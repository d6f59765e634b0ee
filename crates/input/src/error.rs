//! The one error type.

use std::fmt;
use std::io;
use std::path::Path;

/// The most of a user's line that a message repeats.
const QUOTED_CHARACTERS: usize = 100;

/// Bad input, or a failure to read or write. The message names the place and the cause.
#[derive(Clone)]
pub struct Error {
    message: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Input,
    Io,
    Busy,
    /// Busy by a lock file alone, whose owner may be dead.
    Claimed,
}

impl Error {
    /// An error that the user can mend by changing the input.
    pub fn input(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), kind: Kind::Input }
    }

    /// A failure to read or write `path`.
    pub fn io(path: &Path, cause: impl Into<io::Error>) -> Self {
        Self { message: format!("{}: {}", path.display(), cause.into()), kind: Kind::Io }
    }

    /// Whether the input is at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        self.kind == Kind::Input
    }

    /// Whether another process is writing to the folder, so that a later try may succeed.
    pub fn is_busy(&self) -> bool {
        matches!(self.kind, Kind::Busy | Kind::Claimed)
    }

    #[doc(hidden)]
    pub fn busy(folder: &Path) -> Self {
        let why = "another kovaton process is writing to this folder";
        Self { kind: Kind::Busy, ..Self::in_file(folder, why) }
    }

    #[doc(hidden)]
    pub fn claimed(folder: &Path, why: &str) -> Self {
        Self { message: format!("{}, {why}", Self::busy(folder)), kind: Kind::Claimed }
    }

    #[doc(hidden)]
    pub fn is_claimed(&self) -> bool {
        self.kind == Kind::Claimed
    }

    /// Bad input in the file or folder at `path`.
    #[doc(hidden)]
    pub fn in_file(path: &Path, message: impl fmt::Display) -> Self {
        Self::input(format!("{}: {message}", path.display()))
    }

    /// Bad input on a line of a file, which is quoted below the message.
    #[doc(hidden)]
    pub fn at_line(file: &str, number: usize, line: &str, message: impl fmt::Display) -> Self {
        Self::input(format!("{file}, line {number}: {message}\n  {number} | {}", excerpt(line)))
    }
}

/// The start of a user's text, short and free of control characters.
pub fn excerpt(text: &str) -> String {
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(QUOTED_CHARACTERS).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
