//! `sweep.json`: the plan of a sweep, in its folder.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use kovaton_scenario::{Error, Folder, outwait};

use super::plan::{FILE, FORMAT, NAME_DIGITS, Plan};
use crate::watcher::{Silent, Watcher};

/// The table of a sweep.
pub(super) const TABLE: &str = "results.csv";
/// Shards that start together take turns at the folder's lock, and wait this long for theirs.
const TURN: Duration = Duration::from_secs(10);

impl Plan {
    /// The sweep that is planned in `folder`.
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(FILE);
        let fail = |message: &dyn std::fmt::Display| {
            Error::input(format!("{}: {message}", path.display()))
        };
        let bytes = std::fs::read(&path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => fail(
                &"no sweep is planned here: start one with `kovaton sweep SCENARIO --vary ...`",
            ),
            _ => Error::io(&path, error),
        })?;
        let json: serde_json::Value =
            serde_json::from_slice(&bytes).map_err(|error| fail(&error))?;
        if json["format"] != FORMAT {
            return Err(fail(&format!(
                "the sweep has format {}, which needs a later version of kovaton",
                json["format"]
            )));
        }
        let plan: Self = serde_json::from_value(json).map_err(|error| fail(&error))?;
        let whole = plan.axes.iter().all(|axis| {
            !axis.rows.is_empty() && axis.rows.iter().all(|row| row.len() == axis.keys.len())
        }) && plan
            .axes
            .iter()
            .try_fold(1_usize, |count, axis| count.checked_mul(axis.rows.len()))
            == Some(plan.folders.len())
            && plan.folders.iter().all(|name| {
                name.len() == NAME_DIGITS && name.bytes().all(|byte| byte.is_ascii_hexdigit())
            });
        if whole {
            Ok(plan)
        } else {
            Err(fail(&"the plan is damaged: run the original command again"))
        }
    }

    /// Makes this the plan of `folder`. The folders of earlier cases stay.
    pub fn store(&self, path: &Path, watcher: &impl Watcher) -> Result<(), Error> {
        let earlier = Self::read(path).ok();
        if earlier.as_ref() == Some(self) {
            return Ok(());
        }
        let mut folder = lock_with(path, watcher)?;
        if path.join("scenario.toml").exists() && path.join("checkpoint.bin").exists() {
            return Err(Error::input(format!(
                "{} holds a single run: choose another --out",
                path.display()
            )));
        }
        if let Some(earlier) = earlier.filter(|earlier| earlier.folders != self.folders) {
            let cause = if earlier.axes == self.axes {
                "The scenario or an input file has changed"
            } else {
                "The cases have changed"
            };
            watcher.tell(&format!(
                "{cause} since the last sweep here. Cases that differ are run anew; the old ones stay in cases/."
            ));
            retire(&mut folder, watcher)?;
        }
        folder.write(FILE, |out| {
            serde_json::to_writer_pretty(&mut *out, self)
                .map_err(io::Error::from)
                .and_then(|()| writeln!(out))
        })
    }
}

/// Keeps the table of an earlier plan under a free name, since it is the index of its cases.
fn retire(folder: &mut Folder, watcher: &impl Watcher) -> Result<(), Error> {
    folder.remove_pictures()?;
    let Ok(table) = std::fs::read(folder.path().join(TABLE)) else { return Ok(()) };
    let name = (1..u32::MAX)
        .map(|k| format!("results-earlier-{k}.csv"))
        .find(|name| !folder.path().join(name).exists())
        .unwrap_or_default();
    watcher.tell(&format!("The earlier table is kept as {name}."));
    folder.write(&name, |out| out.write_all(&table))?;
    folder.discard(TABLE)
}

/// Locks the folder of a sweep, which no process holds for long.
pub fn lock(path: &Path) -> Result<Folder, Error> {
    lock_with(path, &Silent)
}

/// Locks the folder of a sweep, and tells `watcher` of a long wait.
#[doc(hidden)]
pub fn lock_with(path: &Path, watcher: &impl Watcher) -> Result<Folder, Error> {
    wait_for(TURN, watcher, || Folder::lock(path))
}

/// Repeats an `attempt` to lock a folder until the watcher stops, and tells it of a long wait.
pub(super) fn wait_for<T>(
    patience: Duration,
    watcher: &impl Watcher,
    attempt: impl FnMut() -> Result<T, Error>,
) -> Result<T, Error> {
    let mut has_told = false;
    let gives_up = |error: &Error| {
        if error.is_claimed() && !std::mem::replace(&mut has_told, true) {
            watcher.tell(&format!("note: waiting, since {error}"));
        }
        watcher.should_stop()
    };
    outwait(patience, gives_up, attempt)
}
