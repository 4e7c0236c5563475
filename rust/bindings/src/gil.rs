//! Long work runs without the GIL.

use std::cell::Cell;
use std::time::{Duration, Instant};

use chigof_core::systems::Outcome;
use chigof_core::{Error, Result, threads};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::errors::Fallible;

/// Below this many values, winning the GIL back can cost more than the work.
const WORTH_RELEASING: usize = 4096;
/// Work that may be done under the GIL, in values: about a millisecond.
const BUDGET: usize = 1 << 20;
/// Looking for signals takes the GIL, and may wait 5 ms for it.
const POLL_EVERY: Duration = Duration::from_millis(50);

/// Runs `work` on `size` values.
#[inline]
pub fn run<T: Send>(py: Python<'_>, size: usize, work: impl FnOnce() -> T + Send) -> T {
    if size < WORTH_RELEASING {
        return work();
    }
    read_thread_limit();
    py.detach(work)
}

/// How the work on this thread is supervised.
#[derive(Clone, Copy)]
enum Supervision {
    None,
    /// It holds the GIL, and may report so much more work.
    Budget(usize),
    OverBudget,
    /// It runs without the GIL, and signals were last looked for then.
    Released(Instant),
    /// A signal's handler raised an exception, which is pending.
    Interrupted,
}

thread_local! {
    static SUPERVISION: Cell<Supervision> = const { Cell::new(Supervision::None) };
}

/// As [`run`], for work that may take far longer than its `size` shows, and that reports as it goes.
///
/// A short input starts under the GIL. If that passes its budget, it starts again without.
pub fn run_supervised<T: Send>(
    py: Python<'_>,
    size: usize,
    work: &mut (dyn FnMut() -> Outcome<T> + Send),
) -> Fallible<T> {
    let mut outcome = Err(Error::Stopped.into());
    supervise(py, size, &mut || outcome = work())?;
    Ok(outcome?)
}

fn supervise(py: Python<'_>, size: usize, work: &mut (dyn FnMut() + Send)) -> PyResult<()> {
    threads::supervise(hear_of_work);
    // A model's callback may call in here again.
    let outer = SUPERVISION.replace(Supervision::Budget(BUDGET));
    if size < WORTH_RELEASING {
        work();
    }
    if size >= WORTH_RELEASING || matches!(SUPERVISION.get(), Supervision::OverBudget) {
        SUPERVISION.set(Supervision::Released(Instant::now()));
        run(py, usize::MAX, work);
    }
    match SUPERVISION.replace(outer) {
        Supervision::Interrupted => Err(PyErr::fetch(py)),
        _ => Ok(()),
    }
}

fn hear_of_work(values: usize) -> Result<()> {
    let next = match SUPERVISION.get() {
        Supervision::Budget(left) => {
            left.checked_sub(values).map_or(Supervision::OverBudget, Supervision::Budget)
        }
        Supervision::Released(polled) if polled.elapsed() > POLL_EVERY => match poll_signals() {
            Ok(()) => Supervision::Released(Instant::now()),
            Err(_) => Supervision::Interrupted,
        },
        unchanged => unchanged,
    };
    SUPERVISION.set(next);
    match next {
        Supervision::OverBudget | Supervision::Interrupted => Err(Error::Stopped),
        _ => Ok(()),
    }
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
