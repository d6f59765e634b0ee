//! A writer that reports its first failure, and from then on discards all it is given.
//!
//! A `ZipWriter` that is dropped tries to finish its archive, and prints any error that it meets.

use std::io::{self, Seek, SeekFrom, Write};

pub(crate) struct Fuse<W> {
    inner: W,
    has_blown: bool,
    position: u64,
    length: u64,
}

impl<W> Fuse<W> {
    /// Guards a file that is empty.
    pub(crate) fn new(inner: W) -> Self {
        Self { inner, has_blown: false, position: 0, length: 0 }
    }

    /// The outcome of an `operation`, or `pretended` once one has failed.
    fn attempt<T>(
        &mut self,
        pretended: T,
        operation: impl FnOnce(&mut W) -> io::Result<T>,
    ) -> io::Result<T> {
        if self.has_blown {
            return Ok(pretended);
        }
        // An interrupted call is tried again by its caller.
        operation(&mut self.inner)
            .inspect_err(|error| self.has_blown = error.kind() != io::ErrorKind::Interrupted)
    }
}

impl<W: Write> Write for Fuse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.attempt(bytes.len(), |inner| inner.write(bytes))?;
        self.position += written as u64;
        self.length = self.length.max(self.position);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), Write::flush)
    }
}

impl<W: Seek> Seek for Fuse<W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        self.position = self.attempt(target, |inner| inner.seek(to))?;
        Ok(self.position)
    }
}
