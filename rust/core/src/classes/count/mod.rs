//! Counting values into classes. There are two methods, and each places a value on an edge exactly.

mod few;
mod lookup;

use alloc::vec::Vec;

use lookup::Lookup;

use super::Closed;
use crate::data::{CHUNK, Chunk};
use crate::math::sum::total;
use crate::threads::Plan;
use crate::{Result, Sample, limits};

/// The most memory, in doubles, for the partial counts of all blocks together.
const PARTIAL_COUNTS: usize = 1 << 16;
const GRAIN: usize = 64 * CHUNK;

/// The count in each of the classes that the ascending `cuts` make.
pub fn between(sample: &Sample<'_>, cuts: &[f64], closed: Closed) -> Result<Vec<f64>> {
    let first_inside = |&cut: &f64| if closed == Closed::Left { cut } else { cut.next_up() };
    count(sample, limits::collect(cuts.iter().map(first_inside))?)
}

/// The counts between ascending `edges`, and the count outside them.
///
/// Classes are closed on the left, and the last one on both sides.
pub fn within(sample: &Sample<'_>, edges: &[f64]) -> Result<(Vec<f64>, f64)> {
    let mut starts = limits::copied(edges)?;
    if let Some(last) = starts.last_mut() {
        *last = last.next_up();
    }
    let mut counts = count(sample, starts)?;
    let outside = counts.remove(0) + counts.pop().unwrap_or(0.0);
    Ok((counts, outside))
}

/// `starts` holds the smallest value of each class but the first.
fn count(sample: &Sample<'_>, starts: Vec<f64>) -> Result<Vec<f64>> {
    let classes = starts.len() + 1;
    let plan = Plan::new(sample.len(), GRAIN).at_most((PARTIAL_COUNTS / classes).max(2));
    let zeros = || limits::filled(0.0, classes);
    let mut partials = if starts.len() <= few::MAX_CUTS && !sample.is_weighted() {
        sample.accumulate(plan, &zeros, &|counts, chunk| {
            few::compare(&starts, chunk.values, counts)
        })?
    } else if sample.is_weighted() {
        let lookup = Lookup::new(starts)?;
        sample.accumulate(plan, &zeros, &|counts, Chunk { values, weights }| {
            lookup.count(values, |at| weights.map_or(1.0, |weights| weights[at]), counts)
        })?
    } else {
        // An integer in memory is quicker to add to than a double.
        let (lookup, zeros) = (Lookup::new(starts)?, || limits::filled(0u64, classes));
        let partials = sample
            .accumulate(plan, &zeros, &|counts, chunk| lookup.count(chunk.values, |_| 1, counts))?;
        let to_doubles =
            |counts: Vec<u64>| limits::collect(counts.iter().map(|&count| count as f64));
        partials.into_iter().map(to_doubles).collect::<Result<_>>()?
    };
    if let [counts] = partials.as_mut_slice() {
        return Ok(core::mem::take(counts));
    }
    let mut column = Vec::new();
    limits::collect((0..classes).map(|class| {
        column.clear();
        column.extend(partials.iter().map(|counts| counts[class]));
        total(&column)
    }))
}
