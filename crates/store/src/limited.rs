//! File systems that cannot lock or cannot sync, as some network ones cannot.

use std::io;
use std::sync::{Mutex, PoisonError};

/// Linux's own code for "not supported", which Cray DVS and NFS let through.
const ENOTSUPP: i32 = 524;

/// Each notice, and whether it has been taken.
static NOTICES: Mutex<Vec<(&str, bool)>> = Mutex::new(Vec::new());

/// What the file system was found to lack since the last call. A process is told each thing once.
pub fn take_notices() -> Vec<String> {
    let mut notices = NOTICES.lock().unwrap_or_else(PoisonError::into_inner);
    let fresh = notices.iter_mut().filter(|(_, taken)| !taken);
    fresh.map(|notice| std::mem::replace(notice, (notice.0, true)).0.into()).collect()
}

/// Whether `error` only says that the operation does not exist here, which is then noted.
pub(crate) fn lacks(error: &io::Error, notice: &'static str) -> bool {
    use libc::{EINVAL, ENOLCK, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP};
    let codes = [ENOSYS, ENOLCK, ENOTSUP, EOPNOTSUPP, EINVAL, ENOTTY, ENOTSUPP];
    let lacking = error.kind() == io::ErrorKind::Unsupported
        || (cfg!(unix) && error.raw_os_error().is_some_and(|code| codes.contains(&code)));
    let mut notices = NOTICES.lock().unwrap_or_else(PoisonError::into_inner);
    if lacking && notices.iter().all(|known| known.0 != notice) {
        notices.push((notice, false));
    }
    lacking
}

/// Passes on the `outcome` of a sync, unless the file system has no such thing.
pub(crate) fn synced(outcome: io::Result<()>) -> io::Result<()> {
    const NOTICE: &str = "this file system cannot sync, so a power cut may damage the latest files; `resume` would say so";
    outcome.or_else(|error| if lacks(&error, NOTICE) { Ok(()) } else { Err(error) })
}
