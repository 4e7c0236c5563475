//! Long work runs without the GIL.

use chigof_core::{Result, threads};
use pyo3::prelude::*;

/// Below this many values, winning the GIL back can cost more than the work.
const WORTH_RELEASING: usize = 4096;

/// Runs `work` on `size` values.
#[inline]
pub fn run<T: Send>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send) -> T {
    if size < WORTH_RELEASING { work() } else { released(py, work) }
}

pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    read_thread_limit();
    py.detach(work)
}

/// Read under the GIL, so that no Python thread is changing the environment meanwhile.
fn read_thread_limit() {
    let limit = std::env::var("CHIGOF_NUM_THREADS").ok().and_then(|text| text.trim().parse().ok());
    threads::set_limit(limit.filter(|&limit| limit > 0));
}

/// Lets Ctrl-C end released work.
pub fn poll_signals() -> Result<()> {
    Python::attach(|py| py.check_signals().map_err(|error| crate::errors::stop(py, error)))
}
