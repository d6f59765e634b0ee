//! A folder that one process writes, and that knows which of its files are kovaton's.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use kovaton_input::Error;

use crate::limited::synced;
use crate::lock::{self, LockFile};

/// Lists the files written, one to a line, and is what a writer locks. It is never replaced, so
/// two processes always lock the same file.
const MANIFEST: &str = ".kovaton";
const MANIFEST_HEADER: &str = "kovaton folder, format 1";
/// Added to the name of a file until it is whole.
const UNFINISHED: &str = ".part";

/// A folder held for writing. The lock ends with the process, however that ends.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    lock_file: Option<LockFile>,
    manifest: File,
    owned: Vec<String>,
}

impl Folder {
    /// Creates the folder if need be, and locks it.
    pub fn lock(path: &Path) -> Result<Self, Error> {
        fs::create_dir_all(path).map_err(|error| Error::io(path, error))?;
        let manifest_path = path.join(MANIFEST);
        let fail = |error| Error::io(&manifest_path, error);
        let opened = OpenOptions::new().read(true).append(true).create(true).open(&manifest_path);
        let mut manifest = opened.map_err(fail)?;
        let lock_file = lock::acquire(path, &manifest)?;
        let mut text = String::new();
        manifest.read_to_string(&mut text).map_err(fail)?;
        if !text.starts_with(&format!("{MANIFEST_HEADER}\n")) {
            let why = "this is not of a format that this version of kovaton knows";
            let rest = MANIFEST_HEADER.strip_prefix(&text);
            let rest = rest.ok_or_else(|| Error::in_file(&manifest_path, why))?;
            writeln!(manifest, "{rest}").map_err(fail)?;
        } else if !text.ends_with('\n') {
            // A full disk cut the last name short.
            writeln!(manifest).map_err(fail)?;
        }
        let plain = |name: &&str| Path::new(name).file_name().is_some_and(|last| last == *name);
        let owned = text.lines().skip(1).filter(plain).map(String::from).collect();
        Ok(Self { path: path.into(), manifest, owned, lock_file })
    }

    /// Locks a folder for a new result, whose files will have these `names`. An earlier result is
    /// an error, or with `force` is removed. Files of other origin are never removed.
    pub fn create(path: &Path, names: &[&str], force: bool) -> Result<Self, Error> {
        let mut folder = Self::lock(path)?;
        names.iter().try_for_each(|name| folder.check_free(name))?;
        if !force && folder.owned.iter().any(|name| path.join(name).exists()) {
            let advice = "choose another --out, or replace it with --force";
            return Err(Error::input(format!(
                "{} already holds a result: {advice}",
                path.display()
            )));
        }
        folder.set_aside()?;
        folder.owned.iter().try_for_each(|name| folder.remove(name))?;
        folder.owned.clear();
        let manifest = OpenOptions::new().write(true).open(path.join(MANIFEST));
        let emptied = manifest.and_then(|file| file.set_len(MANIFEST_HEADER.len() as u64 + 1));
        emptied.map_err(|error| Error::io(path, error))?;
        Ok(folder)
    }

    /// Renames all of kovaton's files as unfinished, or none. On Windows a file that is open elsewhere
    /// cannot be removed, and that must be found out while the result is still whole.
    fn set_aside(&self) -> Result<(), Error> {
        let mut moved = Vec::new();
        // The scenario goes last, so that what an interruption leaves is still a run.
        for name in self.owned.iter().rev() {
            let [path, aside] = self.paths_of(name);
            match fs::rename(&path, &aside) {
                Ok(()) => moved.push((aside, path)),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => {
                    let undone =
                        moved.iter().rev().try_for_each(|(aside, path)| fs::rename(aside, path));
                    undone.map_err(|error| Error::io(&self.path, error))?;
                    return Err(irreplaceable(&path, error));
                }
            }
        }
        Ok(())
    }

    /// Fails if a file of this name is there and cannot be replaced. Renaming a file to its own name
    /// changes nothing, but Windows refuses it just as it would refuse the replacement.
    #[doc(hidden)]
    pub fn check_replaceable(&self, name: &str) -> Result<(), Error> {
        let path = self.path.join(name);
        match fs::rename(&path, &path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(irreplaceable(&path, error))
            }
            _ => Ok(()),
        }
    }

    /// The paths of a file and of its unfinished copy.
    fn paths_of(&self, name: &str) -> [PathBuf; 2] {
        ["", UNFINISHED].map(|ending| self.path.join(format!("{name}{ending}")))
    }

    /// Fails if another process has taken the folder over, while this one was suspended.
    #[doc(hidden)]
    pub fn check_lock(&self) -> Result<(), Error> {
        self.still_held().map_err(|error| Error::io(&self.path, error))
    }

    fn still_held(&self) -> io::Result<()> {
        self.lock_file.as_ref().map_or(Ok(()), LockFile::check)
    }

    /// The files that the manifest in `path` lists. Where locks are mandatory, as on Windows, this fails
    /// while the folder is held: its holder asks [`Self::owns`].
    #[doc(hidden)]
    pub fn listed_in(path: &Path) -> Result<Vec<String>, Error> {
        match fs::read_to_string(path.join(MANIFEST)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            Err(error) => Err(Error::io(&path.join(MANIFEST), error)),
            Ok(text) => Ok(text.lines().skip(1).map(String::from).collect()),
        }
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file whole or not at all. It may replace only a file that kovaton wrote.
    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.check_free(name)?;
        self.adopt(name)?;
        write_atomically(&self.path.join(name), |out| fill(out).and_then(|()| self.still_held()))
    }

    /// Records a file as kovaton's.
    #[doc(hidden)]
    pub fn adopt(&mut self, name: &str) -> Result<(), Error> {
        self.check_lock()?;
        if !self.owns(name) {
            let written = self.manifest.write_all(format!("{name}\n").as_bytes());
            written.map_err(|error| Error::io(&self.path.join(MANIFEST), error))?;
            self.owned.push(name.into());
        }
        Ok(())
    }

    /// Removes every picture that kovaton drew here, since its data are about to change.
    pub fn remove_pictures(&self) -> Result<(), Error> {
        self.remove_all(|name| [".svg", ".png", ".gif"].iter().any(|kind| name.ends_with(kind)))
    }

    /// Removes every file of kovaton's that has such a name.
    #[doc(hidden)]
    pub fn remove_all(&self, is_such: impl Fn(&str) -> bool) -> Result<(), Error> {
        self.owned.iter().filter(|name| is_such(name)).try_for_each(|name| self.remove(name))
    }

    /// Removes the file of this name, if kovaton wrote it.
    pub fn discard(&self, name: &str) -> Result<(), Error> {
        if self.owns(name) { self.remove(name) } else { Ok(()) }
    }

    /// Whether there is a file of this name that kovaton wrote.
    pub fn holds(&self, name: &str) -> bool {
        self.owns(name) && self.path.join(name).exists()
    }

    /// Removes a file of kovaton's, if it is there, and any unfinished copy of it.
    #[doc(hidden)]
    pub fn remove(&self, name: &str) -> Result<(), Error> {
        self.check_lock()?;
        self.paths_of(name).iter().try_for_each(|path| match fs::remove_file(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::io(path, error)),
            _ => Ok(()),
        })
    }

    #[doc(hidden)]
    pub fn owns(&self, name: &str) -> bool {
        self.owned.iter().any(|owned| owned == name)
    }

    fn check_free(&self, name: &str) -> Result<(), Error> {
        let path = self.path.join(name);
        let is_free = self.owns(name) || path.symlink_metadata().is_err();
        let why = "was not written by kovaton, and would be overwritten: move it, or choose another --out";
        if is_free { Ok(()) } else { Err(Error::input(format!("{} {why}", path.display()))) }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // The lock file goes first, so that whoever can lock the manifest finds no file in the way.
        self.lock_file = None;
        // Closing is not enough: a forked child shares the lock for as long as it has the file open.
        let _ = self.manifest.unlock();
    }
}

fn irreplaceable(path: &Path, cause: io::Error) -> Error {
    let why =
        "It cannot be replaced, perhaps since a program has it open, so the earlier result is kept";
    Error::io(path, io::Error::other(format!("{cause}. {why}")))
}

/// Replaces the file at `path` only once the new one is whole and on the disk.
pub fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    let mut unfinished = path.as_os_str().to_owned();
    unfinished.push(UNFINISHED);
    // A suspended process may still have the last unfinished copy open, so its file is not used again.
    let _ = fs::remove_file(&unfinished);
    let written = File::create(&unfinished).and_then(|file| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer)?;
        synced(writer.into_inner()?.sync_all())?;
        fs::rename(&unfinished, path)
    });
    written.map_err(|error| {
        // The first error is the one to report.
        let _ = fs::remove_file(&unfinished);
        Error::io(path, error)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_handle_that_a_child_has_inherited_does_not_keep_the_lock() {
        let path = tempfile::tempdir().unwrap();
        let folder = Folder::lock(path.path()).unwrap();
        let inherited = folder.manifest.try_clone().unwrap();
        assert!(Folder::lock(path.path()).unwrap_err().is_busy());
        drop(folder);
        Folder::lock(path.path()).unwrap();
        drop(inherited);
    }

    #[test]
    fn a_manifest_that_cannot_be_read_is_not_taken_for_an_empty_one() {
        let path = tempfile::tempdir().unwrap();
        assert!(Folder::listed_in(path.path()).unwrap().is_empty());
        fs::create_dir(path.path().join(MANIFEST)).unwrap();
        assert!(Folder::listed_in(path.path()).is_err());
    }
}
