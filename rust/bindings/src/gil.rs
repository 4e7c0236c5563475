//! Long work runs without the GIL.

use chigof_core::{Error, Result, threads};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::errors::Fallible;

/// Below this many values, winning the GIL back can cost more than the work.
const WORTH_RELEASING: usize = 4096;

/// Runs `work` on `size` values.
#[inline]
pub fn run<T: Send>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send) -> T {
    if size < WORTH_RELEASING {
        return work();
    }
    read_thread_limit();
    py.detach(work)
}

/// Read under the GIL, so that no Python thread is changing the environment meanwhile.
fn read_thread_limit() {
    let limit = std::env::var("CHIGOF_NUM_THREADS").ok().and_then(|text| text.trim().parse().ok());
    threads::set_limit(limit.filter(|&limit| limit > 0));
}

/// Calls Python from work that may be released. Its exception stays pending while the core
/// unwinds with [`Error::Stopped`], and is then fetched.
pub fn attached<T>(call: impl FnOnce(Python<'_>) -> Fallible<T>) -> Result<T> {
    // At the interpreter's exit a daemon thread cannot attach; its work then just ends.
    Python::try_attach(|py| call(py).map_err(|failure| PyErr::from(failure).restore(py)).ok())
        .flatten()
        .ok_or(Error::Stopped)
}

/// Lets Ctrl-C end released work.
pub fn poll_signals() -> Result<()> {
    attached(|py| Ok(py.check_signals()?))
}

/// Clears what a callback raised during a second opinion, which must not cost the caller the
/// result. Ctrl-C and the like still get through.
pub fn forget_callback_error(py: Python<'_>) -> PyResult<()> {
    match PyErr::take(py) {
        Some(error) if !error.is_instance_of::<PyException>(py) => Err(error),
        _ => Ok(()),
    }
}
