//! Shares the memory between the workers of a sweep.

use std::sync::{Condvar, Mutex, PoisonError};

/// The bytes that all workers together may take.
pub(super) struct Allowance {
    total: u64,
    taken: Mutex<u64>,
    freed: Condvar,
}

/// Some of them, until it is dropped.
pub(super) struct Share<'a>(&'a Allowance, u64);

impl Allowance {
    pub(super) fn new(total: u64) -> Self {
        Self { total, taken: Mutex::new(0), freed: Condvar::new() }
    }

    /// Waits until so many `bytes` are free. A case that needs more than all of them runs alone, and
    /// then says that it does not fit.
    pub(super) fn take(&self, bytes: u64) -> Share<'_> {
        let taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full = |taken: &mut u64| *taken > 0 && taken.saturating_add(bytes) > self.total;
        *self.freed.wait_while(taken, is_full).unwrap_or_else(PoisonError::into_inner) += bytes;
        Share(self, bytes)
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        *self.0.taken.lock().unwrap_or_else(PoisonError::into_inner) -= self.1;
        self.0.freed.notify_all();
    }
}
