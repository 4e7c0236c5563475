//! Scoped threads over blocks whose size depends on the input alone, so that no answer depends on
//! the thread count. There is no pool, because a pool hangs after `fork`.

use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;

/// A block takes some 50 µs. A thread costs that much to start, and several times more on a busy
/// virtual machine; this many blocks make it pay.
const BLOCKS_PER_THREAD: usize = 10;
const MAX_BLOCKS: usize = 256;

static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);

/// Caps the threads of later calls. `None` allows one for each CPU.
pub fn set_limit(limit: Option<usize>) {
    LIMIT.store(limit.unwrap_or(usize::MAX), Ordering::Relaxed);
}

/// A callback that receives the amount of work just done, counted in values. If it returns an
/// error, the work stops.
#[doc(hidden)]
pub type Supervisor = fn(usize) -> Result<()>;

#[cfg(feature = "std")]
static SUPERVISOR: std::sync::OnceLock<Supervisor> = std::sync::OnceLock::new();

/// Sets the supervisor of all later work whose cost cannot be judged from the size of its input.
/// Only the first call has an effect.
#[cfg(feature = "std")]
#[doc(hidden)]
pub fn supervise(supervisor: Supervisor) {
    SUPERVISOR.get_or_init(|| supervisor);
}

#[inline]
pub(crate) fn report_work(_values: usize) -> Result<()> {
    #[cfg(feature = "std")]
    if let Some(supervisor) = SUPERVISOR.get() {
        return supervisor(_values);
    }
    Ok(())
}

/// How `len` items are cut into blocks.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    len: usize,
    pub block: usize,
    useful_threads: usize,
}

impl Plan {
    /// `grain` is how many items take some 50 µs.
    pub fn new(len: usize, grain: usize) -> Self {
        let grain = grain.max(1);
        let plan = Self { len, block: grain, useful_threads: len / grain / BLOCKS_PER_THREAD };
        plan.at_most(MAX_BLOCKS)
    }

    /// Fewer and larger blocks, for work whose partial results are large.
    pub fn at_most(self, blocks: usize) -> Self {
        let block = self.len.div_ceil(blocks).next_multiple_of(self.block).max(self.block);
        Self { block, ..self }
    }

    pub fn ranges(self) -> impl Iterator<Item = Range<usize>> {
        blocks(0..self.len, self.block)
    }

    /// The results of `work` on each task, in the tasks' order.
    pub fn run<T: Send, R: Send>(
        self,
        tasks: impl Iterator<Item = T>,
        work: &(dyn Fn(T) -> R + Sync),
    ) -> Vec<R> {
        if self.useful_threads < 2 {
            return tasks.map(work).collect();
        }
        share(self.useful_threads, tasks.collect(), work)
    }
}

/// `whole`, cut into ranges of at most `size`.
pub(crate) fn blocks(whole: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    let end = whole.end;
    whole.step_by(size).map(move |start| start..end.min(start.saturating_add(size)))
}

#[cfg(not(feature = "std"))]
fn share<T, R>(_: usize, tasks: Vec<T>, work: &dyn Fn(T) -> R) -> Vec<R> {
    tasks.into_iter().map(work).collect()
}

#[cfg(feature = "std")]
fn share<T: Send, R: Send>(
    useful_threads: usize,
    tasks: Vec<T>,
    work: &(dyn Fn(T) -> R + Sync),
) -> Vec<R> {
    use std::sync::{Mutex, PoisonError};

    let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
    let threads = useful_threads.min(tasks.len());
    let queue = Mutex::new(tasks.into_iter().zip(&mut results));
    let claim = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    on_threads(threads, &|| {
        while let Some((task, result)) = claim() {
            *result = Some(work(task));
        }
    });
    drop(queue);
    results.into_iter().flatten().collect()
}

#[cfg(feature = "std")]
fn on_threads(wanted: usize, worker: &(dyn Fn() + Sync)) {
    // Asking the system reads several files, so ask once. A lock could be held across `fork`.
    static CPUS: AtomicUsize = AtomicUsize::new(0);
    if CPUS.load(Ordering::Relaxed) == 0 {
        let cpus = std::thread::available_parallelism().map_or(1, usize::from);
        CPUS.store(cpus, Ordering::Relaxed);
    }
    let threads = wanted.min(LIMIT.load(Ordering::Relaxed)).min(CPUS.load(Ordering::Relaxed));
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // Where no thread can start, the caller does all the work.
            if std::thread::Builder::new().spawn_scoped(scope, worker).is_err() {
                break;
            }
        }
        worker();
    });
}
