//! Keeps a folder to one writer, also where the file system has no locks.
//!
//! There a lock file stands in. Its owner touches it every few seconds, and another process takes
//! it over once the owner is known to be dead or has been silent for too long.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

use kovaton_input::Error;

use crate::limited::lacks;

const FILE: &str = ".kovaton-lock";
const HEARTBEAT: Duration = Duration::from_secs(10);
/// Longer than NFS caches the time of a file.
const SILENCE: Duration = Duration::from_secs(120);
const NOTICE: &str = "this file system cannot lock, so a lock file stands in; after a kill on another machine, that folder stays busy for two minutes";

/// A lock file that this process owns.
#[derive(Debug)]
pub(crate) struct StandIn {
    path: PathBuf,
    heart: Option<(Sender<()>, JoinHandle<()>)>,
}

/// Locks `folder` through its open `manifest`, or else by a lock file, which is returned.
pub(crate) fn acquire(folder: &Path, manifest: &File) -> Result<Option<StandIn>, Error> {
    let path = folder.join(FILE);
    let has_locks = match manifest.try_lock() {
        Ok(()) => true,
        Err(TryLockError::WouldBlock) => return Err(Error::busy(folder)),
        Err(TryLockError::Error(error)) if lacks(&error, NOTICE) => false,
        Err(TryLockError::Error(error)) => return Err(Error::io(folder, error)),
    };
    // Another machine may have no locks even if this one has.
    if has_locks && !path.exists() {
        return Ok(None);
    }
    let create = || OpenOptions::new().write(true).create_new(true).open(&path);
    let created = create().or_else(|error| match error.kind() {
        io::ErrorKind::AlreadyExists if evict(&path)? => create(),
        _ => Err(error),
    });
    match created.and_then(|file| StandIn::hold(path.clone(), file)) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(Error::busy(folder)),
        held => held.map(Some).map_err(|error| Error::io(&path, error)),
    }
}

/// What tells this machine, and its space of process numbers, from others. Only Linux has it.
fn machine() -> Option<String> {
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let space = fs::read_link("/proc/self/ns/pid").ok()?;
    Some(format!("{} {}", boot.trim(), space.display()))
}

/// Removes the lock file if its owner is gone, and tells whether it is worth trying again.
fn evict(path: &Path) -> io::Result<bool> {
    // Those who would evict take turns, or one could remove the lock that another has just made.
    let turn = path.with_extension("evicting");
    let is_silent = |path: &Path, now: SystemTime| {
        let touched = fs::metadata(path)?.modified()?;
        io::Result::Ok(now.duration_since(touched).is_ok_and(|silence| silence > SILENCE))
    };
    let now = match File::create_new(&turn) {
        // The time of a new file is the file server's, so the clocks of the machines do not matter.
        Ok(file) => file.metadata()?.modified()?,
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
        Err(_) if !is_silent(&turn, SystemTime::now()).unwrap_or(false) => return Ok(false),
        Err(_) => return fs::remove_file(&turn).and_then(|()| evict(path)),
    };
    let gone = fs::read_to_string(path).and_then(|owner| {
        let local = owner.split_once('\n').filter(|(_, host)| Some(*host) == machine().as_deref());
        let dead = match local {
            Some((process, _)) => !Path::new("/proc").join(process).exists(),
            None => is_silent(path, now)?,
        };
        if dead { fs::remove_file(path).map(|()| true) } else { Ok(false) }
    });
    fs::remove_file(&turn)?;
    gone.or_else(|why| if why.kind() == io::ErrorKind::NotFound { Ok(true) } else { Err(why) })
}

impl StandIn {
    fn hold(path: PathBuf, mut file: File) -> io::Result<Self> {
        let mut held = Self { path, heart: None };
        let owner = format!("{}\n{}", std::process::id(), machine().unwrap_or_default());
        let mut beat = move || {
            file.rewind().and_then(|()| file.write_all(owner.as_bytes()))?;
            // Other machines see the write only once it is flushed, where that is possible.
            file.sync_data().or(io::Result::Ok(()))
        };
        beat()?;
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
}

impl Drop for StandIn {
    fn drop(&mut self) {
        if let Some((stop, heart)) = self.heart.take() {
            drop(stop);
            let _ = heart.join();
        }
        // A file that stays is evicted by the next writer.
        let _ = fs::remove_file(&self.path);
    }
}
