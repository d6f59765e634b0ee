//! Runs a job on a thread of its own, while the calling thread minds Python.
//!
//! Only Python's main thread hears Ctrl-C, and it may not be the one that works. The thread ends
//! with the call, so a later `fork` finds nothing running, and a panic ends only that thread.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use kovaton_scenario::{Compute, Error, Overrides, take_notices};
use kovaton_workbench::Watcher;
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

pyo3::import_exception!(kovaton._errors, InputError);

/// How often Python is heard and told.
const BEAT: Duration = Duration::from_millis(50);

/// What the job has to say, and whether it should stop.
#[derive(Default)]
pub(crate) struct Relay {
    stop: AtomicBool,
    messages: Mutex<Vec<String>>,
    done: Mutex<f64>,
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher for Relay {
    fn tell(&self, message: &str) {
        locked(&self.messages).push(message.into());
    }

    fn progress(&self, done: f64, _: &dyn Fn() -> String) {
        *locked(&self.done) = done;
    }

    fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn spell(&self, set: &Overrides) -> String {
        as_argument(set)
    }
}

/// Overrides as the argument `set`, or as `verify`.
pub(crate) fn as_argument(set: &Overrides) -> String {
    let entry = |(key, value): &(String, String)| match value.as_str() {
        "" => format!("{key:?}: None"),
        "true" => format!("{key:?}: True"),
        number => format!("{key:?}: {number}"),
    };
    match &set.0[..] {
        [(key, _)] if key == "verify" => "verify=True".into(),
        entries => format!("set={{{}}}", Vec::from_iter(entries.iter().map(entry)).join(", ")),
    }
}

impl Relay {
    fn pass_on(&self, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let notices = take_notices().into_iter().map(|notice| format!("warning: {notice}"));
        let messages: Vec<String> = locked(&self.messages).drain(..).chain(notices).collect();
        let done = *locked(&self.done);
        listener.call1((done, messages)).map(drop)
    }
}

pub(crate) fn exception(error: Error) -> PyErr {
    if error.is_bad_input() {
        InputError::new_err(error.to_string())
    } else {
        PyOSError::new_err(error.to_string())
    }
}

pub(crate) fn compute(threads: usize) -> Compute {
    Compute::new(Compute::default().simd, threads)
}

/// Calls `listener(done, messages)` until `job` ends. An exception there, or a signal, stops the
/// job, and is raised once the job has saved its work.
pub(crate) fn supervise<T: Send>(
    listener: &Bound<'_, PyAny>,
    job: impl FnOnce(&Relay) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (py, relay, (alive, ended)) = (listener.py(), Relay::default(), mpsc::channel::<()>());
    let ended = Mutex::new(ended);
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().spawn_scoped(scope, || {
            let _alive = alive;
            job(&relay)
        });
        let worker =
            worker.map_err(|error| exception(Error::io(Path::new("a new thread"), error)))?;
        let mut heard = Ok(());
        while py.detach(|| locked(&ended).recv_timeout(BEAT)) == Err(RecvTimeoutError::Timeout) {
            heard = heard.and_then(|()| py.check_signals()).and_then(|()| relay.pass_on(listener));
            relay.stop.store(heard.is_err(), Ordering::Relaxed);
        }
        let outcome = worker.join();
        heard.and_then(|()| relay.pass_on(listener))?;
        outcome
            .map_err(|_| {
                PyRuntimeError::new_err("kovaton met a fault of its own; its message is on stderr")
            })?
            .map_err(exception)
    })
}
