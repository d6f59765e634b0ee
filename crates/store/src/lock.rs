//! Keeps a folder to one writer, also where the file system has no locks, or has them only within one
//! machine.
//!
//! So there is a lock file as well. Its owner touches it every few seconds, and another process takes
//! it over once the owner is known to be dead or has been silent for too long. An owner that was only
//! suspended finds that out before it writes again.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use kovaton_input::Error;

use crate::limited::lacks;
use crate::owner::{Owner, machine};

const FILE: &str = ".kovaton-lock";
const HEARTBEAT: Duration = Duration::from_secs(10);
/// Longer than NFS caches the time of a file.
const SILENCE: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_millis(200);
const NO_ROOM: [io::ErrorKind; 2] = [io::ErrorKind::StorageFull, io::ErrorKind::QuotaExceeded];
const NOTICE: &str = "this file system cannot lock, so a lock file stands in; after a kill on another machine, that folder stays busy for two minutes";

/// A lock file that this process owns.
#[derive(Debug)]
pub(crate) struct LockFile {
    path: PathBuf,
    /// What the file holds for as long as it is ours.
    claim: String,
    heart: Option<(Sender<()>, JoinHandle<()>)>,
}

/// Repeats an `attempt` to lock a folder for as long as a lock file may still turn out to be stale.
/// A writer that is known to be alive is waited for only with this much `patience`.
pub fn outwait<T>(
    patience: Duration,
    mut gives_up: impl FnMut(&Error) -> bool,
    mut attempt: impl FnMut() -> Result<T, Error>,
) -> Result<T, Error> {
    let started = Instant::now();
    let mut busy_since = None;
    let mut may_end = |error: &Error| {
        if error.is_claimed() {
            // Those who wait for the same file get in each other's way, which is no reason to give up.
            busy_since = None;
            return started.elapsed() < SILENCE + HEARTBEAT;
        }
        error.is_busy() && busy_since.get_or_insert_with(Instant::now).elapsed() < patience
    };
    loop {
        match attempt() {
            Err(error) if may_end(&error) && !gives_up(&error) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
}

/// Locks `folder` through its open `manifest`, and by a lock file, which is returned.
pub(crate) fn acquire(folder: &Path, manifest: &File) -> Result<Option<LockFile>, Error> {
    let path = folder.join(FILE);
    let has_locks = match manifest.try_lock() {
        Ok(()) => true,
        Err(TryLockError::WouldBlock) => return Err(Error::busy(folder)),
        Err(TryLockError::Error(error)) if lacks(&error, NOTICE) => false,
        Err(TryLockError::Error(error)) => return Err(Error::io(folder, error)),
    };
    // Only Linux can tell that an owner was killed. Elsewhere its file would block the next run.
    if has_locks && machine().is_none() && !path.exists() {
        return Ok(None);
    }
    let create = || OpenOptions::new().write(true).create_new(true).open(&path);
    let created = create().or_else(|error| match error.kind() {
        io::ErrorKind::AlreadyExists if evict(&path, has_locks)? => create(),
        _ => Err(error),
    });
    let is_cleared = || clear(&path, has_locks, SystemTime::now()).unwrap_or(false);
    match created.and_then(|file| LockFile::hold(path.clone(), file, has_locks)) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            let (file, seconds) = (path.display(), SILENCE.as_secs());
            let why = format!(
                "as {file} shows. If that process is gone, wait {seconds} seconds or delete the file"
            );
            Err(Error::claimed(folder, &why))
        }
        // It must be possible to replace the very result that has filled the disk.
        Err(error) if has_locks && NO_ROOM.contains(&error.kind()) && is_cleared() => Ok(None),
        held => held.map(Some).map_err(|error| Error::io(&path, error)),
    }
}

/// Removes the lock file if it is abandoned, and tells whether it is gone.
fn clear(path: &Path, has_locks: bool, now: SystemTime) -> io::Result<bool> {
    is_abandoned(path, has_locks, now)
        .and_then(|dead| if dead { fs::remove_file(path).map(|()| true) } else { Ok(false) })
        .or_else(|why| if why.kind() == io::ErrorKind::NotFound { Ok(true) } else { Err(why) })
}

fn is_abandoned(path: &Path, has_locks: bool, now: SystemTime) -> io::Result<bool> {
    let owner = Owner::parse(&String::from_utf8_lossy(&fs::read(path)?));
    Ok(owner.is_gone(&fs::metadata(path)?, has_locks) || is_silent(path, now)?)
}

fn is_silent(path: &Path, now: SystemTime) -> io::Result<bool> {
    let touched = fs::metadata(path)?.modified()?;
    Ok(now.duration_since(touched).is_ok_and(|silence| silence > SILENCE))
}

/// Clears the lock file in turn with others, and tells whether it is worth trying again.
fn evict(path: &Path, has_locks: bool) -> io::Result<bool> {
    // Those who would evict take turns, or one could remove the lock that another has just made.
    let turn = path.with_extension("evicting");
    let now = match File::create_new(&turn) {
        // The time of a new file is the file server's, so the clocks of the machines do not matter.
        Ok(file) => file.metadata()?.modified()?,
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
        Err(_) if !is_silent(&turn, SystemTime::now()).unwrap_or(false) => return Ok(false),
        Err(_) => return fs::remove_file(&turn).and_then(|()| evict(path, has_locks)),
    };
    let gone = clear(path, has_locks, now);
    fs::remove_file(&turn)?;
    gone
}

impl LockFile {
    fn hold(path: PathBuf, mut file: File, has_locks: bool) -> io::Result<Self> {
        let claimed = file.metadata().map(|metadata| Owner::claim(&metadata, has_locks));
        let claim = claimed.and_then(|claim| file.write_all(claim.as_bytes()).map(|()| claim));
        let claim = claim.inspect_err(|_| drop(fs::remove_file(&path)))?;
        let mut held = Self { path, claim: claim.clone(), heart: None };
        let mut beat = move || {
            file.rewind().and_then(|()| file.write_all(claim.as_bytes()))?;
            // Other machines see the write only once it is flushed, where that is possible.
            file.sync_data()
        };
        let (stop, stopped) = mpsc::channel();
        let heart = std::thread::Builder::new().spawn(move || {
            while stopped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                // A beat that fails is tried again, and the run's own writes report a bad disk.
                let _ = beat();
            }
        })?;
        held.heart = Some((stop, heart));
        Ok(held)
    }

    /// Fails if another process has taken the lock over.
    pub(crate) fn check(&self) -> io::Result<()> {
        let why = "this process has lost its lock, as happens after a suspension, and another may be writing here";
        match fs::read(&self.path) {
            Ok(text) if text == self.claim.as_bytes() => Ok(()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => Err(io::Error::other(why)),
        }
    }
}

impl Drop for LockFile {
    fn drop(&mut self) {
        if let Some((stop, heart)) = self.heart.take() {
            drop(stop);
            let _ = heart.join();
        }
        // A file that stays is evicted by the next writer.
        let _ = self.check().and_then(|()| fs::remove_file(&self.path));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waiting_for_a_lock_file_uses_up_no_patience() {
        let folder = Path::new("sweep");
        let claimed = || Error::claimed(folder, "as a file shows");
        let mut errors =
            [Error::busy(folder), claimed(), claimed(), Error::busy(folder)].into_iter();
        let attempt = || errors.next().map_or(Ok(()), Err);
        assert!(outwait(2 * PAUSE, |_| false, attempt).is_ok());
        assert!(outwait(PAUSE, |_| false, || Err::<(), _>(Error::busy(folder))).is_err());
    }
}
