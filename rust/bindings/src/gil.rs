//! Runs long work without the GIL, while still responding to Ctrl-C.

use std::cell::Cell;
use std::time::{Duration, Instant};

use chigof_core::{Error, Result, threads};
use pyo3::prelude::*;

use crate::errors::Fallible;
use crate::python::environment_variable;

/// Below this many values, reacquiring the GIL can cost more than the work.
const WORTH_RELEASING: usize = 4096;
/// Looking for signals takes the GIL, and may wait 5 ms for it.
const POLL_EVERY: Duration = Duration::from_millis(50);

thread_local! {
    /// When this thread last checked for signals. It is `None` if the current work does not check.
    static POLLED: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Runs `work` on `size` values.
#[inline]
pub fn run<T: Send>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send) -> T {
    if size < WORTH_RELEASING { work() } else { released(py, work) }
}

/// Releases the GIL for work whose cost cannot be judged from the size of its input.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    threads::set_limit(environment_variable(py, "CHIGOF_NUM_THREADS").filter(|&limit| limit > 0));
    py.detach(work)
}

/// Runs `work`, whose long loops then look for signals.
pub fn polling<T>(work: impl FnOnce() -> T) -> T {
    threads::supervise(|_| match POLLED.get() {
        Some(polled) if polled.elapsed() > POLL_EVERY => {
            poll_signals().map(|()| POLLED.set(Some(Instant::now())))
        }
        _ => Ok(()),
    });
    // A model's callback may call in here again.
    let outer = POLLED.replace(Some(Instant::now()));
    let outcome = work();
    POLLED.set(outer);
    outcome
}

/// Lets Ctrl-C end released work.
pub fn poll_signals() -> Result<()> {
    attached(|py| Ok(py.check_signals()?))
}

/// Calls Python from work that may have released the GIL. If the call raises, the exception stays
/// pending while the core unwinds with [`Error::Stopped`], and no further calls are made until it
/// is fetched.
pub fn attached<T>(call: impl FnOnce(Python<'_>) -> Fallible<T>) -> Result<T> {
    let attempt = |py: Python<'_>| {
        if PyErr::occurred(py) {
            return None;
        }
        call(py).map_err(|failure| PyErr::from(failure).restore(py)).ok()
    };
    // At the interpreter's exit a daemon thread cannot attach; its work then just ends.
    Python::try_attach(attempt).flatten().ok_or(Error::Stopped)
}
