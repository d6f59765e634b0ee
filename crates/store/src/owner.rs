//! Who holds a lock file, and whether that process still runs. Only Linux can tell.

use std::fs;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

/// The lines of a lock file. The earliest releases wrote only the first two.
#[derive(Debug, Default)]
pub(crate) struct Owner {
    process: String,
    /// The machine since it was last started, and then its space of process numbers.
    machine: String,
    /// When the process started, which tells it from a later one with the same number.
    started: String,
    /// The number of the lock file on its disk, which tells it from a copy.
    file: String,
    /// Whether the process also has the lock of the file system.
    has_lock: bool,
}

/// What tells this machine, and its space of process numbers, from others.
pub(crate) fn machine() -> Option<String> {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let space = fs::read_link("/proc/self/ns/pid").ok()?;
    Some(format!("{} {}", boot.trim(), space.display()))
}

/// When a process started, unless it has ended.
fn start_of(process: &str) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    // The name of the program comes first, in brackets, and may hold anything.
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|state| !["Z", "X"].contains(state))?;
    fields.nth(18).map(String::from)
}

#[cfg(unix)]
fn number_of(file: &fs::Metadata) -> String {
    std::os::unix::fs::MetadataExt::ino(file).to_string()
}

#[cfg(not(unix))]
fn number_of(_: &fs::Metadata) -> String {
    String::new()
}

impl Owner {
    /// The text by which this process claims a lock `file`. No two claims are the same.
    pub(crate) fn claim(file: &fs::Metadata, has_lock: bool) -> String {
        static CLAIMS: AtomicU64 = AtomicU64::new(0);
        let (process, machine) = (std::process::id(), machine().unwrap_or_default());
        let (started, file) = (start_of("self").unwrap_or_default(), number_of(file));
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let count = CLAIMS.fetch_add(1, Ordering::Relaxed);
        format!("{process}\n{machine}\n{started}\n{file}\n{has_lock}\n{now} {count}\n")
    }

    pub(crate) fn parse(text: &str) -> Self {
        let mut lines = text.lines().map(String::from);
        let [process, machine, started, file, has_lock] =
            std::array::from_fn(|_| lines.next().unwrap_or_default());
        Self { process, machine, started, file, has_lock: has_lock == "true" }
    }

    /// Whether it is known not to hold this lock `file`. `we_have_lock` is about the file system's.
    pub(crate) fn is_gone(&self, file: &fs::Metadata, we_have_lock: bool) -> bool {
        let Some(here) = machine() else { return false };
        if self.machine != here {
            // Another container on this machine would still have the lock that we have now.
            let is_this_kernel = self.machine.split(' ').next() == here.split(' ').next();
            return is_this_kernel && self.has_lock && we_have_lock;
        }
        let differs = |recorded: &str, now: String| !recorded.is_empty() && recorded != now;
        start_of(&self.process).is_none_or(|now| differs(&self.started, now))
            || differs(&self.file, number_of(file))
    }
}
