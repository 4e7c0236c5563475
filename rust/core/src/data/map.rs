//! A function of two arrays, value by value.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use super::{Array, CHUNK, broadcast_shape};
use crate::threads::{Plan, blocks, report_work};
use crate::{Error, Result};

const GRAIN: usize = 8 * CHUNK;

/// Fills a chunk of the output from a chunk of each input.
type Kernel<'a> = dyn Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Sync + 'a;

/// Fills `out`, which has the size of [`broadcast_shape`], by `kernel`.
#[doc(hidden)]
pub fn map_pairs(
    first: &Array<'_>,
    second: &Array<'_>,
    out: &mut [f64],
    kernel: &Kernel<'_>,
) -> Result<()> {
    let shape = broadcast_shape(first, second)?;
    let inputs = [first.broadcast_to(&shape)?, second.broadcast_to(&shape)?];
    if out.len() != inputs[0].len() {
        return Err(Error::Argument { name: "out", problem: crate::error::WRONG_SIZE });
    }
    let (plan, is_stopped) = (Plan::new(out.len(), GRAIN), AtomicBool::new(false));
    let results = plan.run(plan.ranges().zip(out.chunks_mut(plan.block)), &|(block, out)| {
        let (mut one, mut other) = (Vec::new(), Vec::new());
        blocks(block, CHUNK).zip(out.chunks_mut(CHUNK)).try_for_each(|(range, out)| {
            // Only the calling thread receives Ctrl-C, and it signals the others.
            if is_stopped.load(Ordering::Relaxed) || report_work(range.len()).is_err() {
                is_stopped.store(true, Ordering::Relaxed);
                return Err(Error::Stopped);
            }
            // A single value, as df usually is, needs to be expanded only once for all chunks.
            let others = match second.len() == 1 && other.len() >= range.len() {
                true => &other[..range.len()],
                false => inputs[1].read(range.clone(), &mut other),
            };
            kernel(inputs[0].read(range, &mut one), others, out)
        })
    });
    // The kernel sees single values; only here is their position known.
    results.into_iter().collect::<Result<()>>().or_else(|error| {
        if let Error::Value { name, value, rule, .. } = error {
            for input in [first, second].into_iter().filter(|input| input.name() == name) {
                input.require(&|other| other.to_bits() != value.to_bits(), rule)?;
            }
        }
        Err(error)
    })
}
