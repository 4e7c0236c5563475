//! Counting values into classes. There are three methods, and each places a value on an edge
//! exactly.

mod few;
mod lookup;
mod uniform;

use alloc::vec::Vec;

use lookup::Lookup;
use uniform::UniformBins;

use super::Closed;
use crate::data::{CHUNK, Chunk};
use crate::math::sum::total;
use crate::threads::Plan;
use crate::{Result, Sample, limits};

/// The most memory, in doubles, for the partial counts of all blocks together.
const PARTIAL_COUNTS: usize = 1 << 16;
const GRAIN: usize = 64 * CHUNK;
/// After so many chunks in a row with a value on a cut, a block gives up the arithmetic of uniform bins.
const MOST_MISSES: u8 = 3;

/// The count in each of the classes that the rising `cuts` make.
pub fn between(sample: &Sample<'_>, cuts: &[f64], closed: Closed) -> Result<Vec<f64>> {
    let first_inside = |&cut: &f64| if closed == Closed::Left { cut } else { cut.next_up() };
    count(sample, limits::collect(cuts.iter().map(first_inside))?)
}

/// The counts between rising `edges`, and the count outside them.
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

/// `starts` holds the least value of each class but the first.
fn count(sample: &Sample<'_>, starts: Vec<f64>) -> Result<Vec<f64>> {
    let classes = starts.len() + 1;
    let plan = Plan::new(sample.len(), GRAIN).at_most((PARTIAL_COUNTS / classes).max(2));
    let bins = if sample.len() >= CHUNK { UniformBins::new(&starts) } else { None };
    // For a short sample, building the lookup table would take longer than it saves.
    let is_few =
        starts.len() <= few::MOST_CUTS || (sample.len() <= 2 * CHUNK && starts.len() <= 48);
    let (starts, lookup) = if is_few && !starts.is_empty() && !sample.is_weighted() {
        (starts, None)
    } else {
        (Vec::new(), Some(Lookup::new(starts, sample.len())?))
    };
    let try_add = |(counts, misses): &mut (Vec<f64>, u8), Chunk { values, weights }: Chunk<'_>| {
        if let (Some(bins), None, ..MOST_MISSES) = (&bins, weights, *misses) {
            *misses = if bins.count(values, counts) { 0 } else { *misses + 1 };
            if *misses == 0 {
                return true;
            }
        }
        match &lookup {
            Some(lookup) => lookup.count(values, weights, counts),
            None => few::compare(&starts, values, counts),
        }
    };
    let mut partials = sample.accumulate(
        plan,
        &|| Ok((limits::filled(0.0, classes)?, 0)),
        &|partial, values| try_add(partial, Chunk { values, weights: None }),
        &|partial, chunk| _ = try_add(partial, chunk),
    )?;
    if let [(counts, _)] = partials.as_mut_slice() {
        return Ok(core::mem::take(counts));
    }
    let mut column = Vec::new();
    limits::collect((0..classes).map(|class| {
        column.clear();
        column.extend(partials.iter().map(|(counts, _)| counts[class]));
        total(&column)
    }))
}
