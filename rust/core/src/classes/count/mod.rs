//! Counting values into classes. Every value is placed by comparison, so edges are exact.

use alloc::vec::Vec;

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, i64x4};

use super::Closed;
use crate::data::{CHUNK, Chunk};
use crate::math::sum::total;
use crate::threads::Plan;
use crate::{Result, Sample, limits};

/// Up to here, comparing each vector with every cut beats looking each value up.
const FEW_CUTS: usize = 4 * GROUP;
/// Cuts compared in one sweep: their counters stay in registers.
const GROUP: usize = 12;
/// Doubles that all blocks' partial counts may take together.
const PARTIAL_COUNTS: usize = 1 << 16;
const GRAIN: usize = 64 * CHUNK;

/// The count in each of the classes that the rising `cuts` make.
pub fn between(sample: &Sample<'_>, cuts: &[f64], closed: Closed) -> Result<Vec<f64>> {
    let first_inside = |&cut: &f64| if closed == Closed::Left { cut } else { cut.next_up() };
    count(sample, limits::collect(cuts.iter().map(first_inside))?)
}

/// The counts between rising `edges`, and the count outside them.
///
/// Classes are closed on the left, and the last one on both sides.
pub fn within(sample: &Sample<'_>, edges: &[f64]) -> Result<(Vec<f64>, f64)> {
    let mut starts = limits::collect(edges.iter().copied())?;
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
    let zeros = || limits::filled(0.0, classes);
    let partials = if (1..=FEW_CUTS).contains(&starts.len()) && !sample.is_weighted() {
        let try_add = |counts: &mut Vec<f64>, values: &[f64]| compare(&starts, values, counts);
        sample.accumulate(plan, &zeros, &try_add, &|counts, chunk| {
            _ = try_add(counts, chunk.values)
        })?
    } else {
        let grid = Grid::new(starts)?;
        sample
            .accumulate(plan, &zeros, &|_, _| false, &|counts, chunk| grid.look_up(chunk, counts))?
    };
    let mut column = Vec::new();
    limits::collect((0..classes).map(|class| {
        column.clear();
        column.extend(partials.iter().map(|counts| counts[class]));
        total(&column)
    }))
}

/// Counts `values` if all are finite, and tells whether they were.
fn compare(starts: &[f64], values: &[f64], counts: &mut [f64]) -> bool {
    for (group, first) in starts.chunks(GROUP).zip((0..).step_by(GROUP)) {
        let swept = match group.len() {
            ..=4 => sweep::<4>(group, values),
            5..=9 => sweep::<9>(group, values),
            _ => sweep::<GROUP>(group, values),
        };
        let Some(below) = swept else { return false };
        for (class, &below) in (first..).zip(&below[..group.len()]) {
            counts[class] += below as f64;
            counts[class + 1] -= below as f64;
        }
    }
    counts[starts.len()] += values.len() as f64;
    true
}

/// How many `values` lie below each of at most `SIZE` bounds; `None` if one is not finite.
fn sweep<const SIZE: usize>(group: &[f64], values: &[f64]) -> Option<[i64; GROUP]> {
    let bounds: [f64; SIZE] = core::array::from_fn(|at| *group.get(at).unwrap_or(&0.0));
    let (vectors, rest) = values.as_chunks::<4>();
    vectorized!(simd => {
        let (mut below, mut zero) = ([i64x4::splat(simd, 0); SIZE], f64x4::splat(simd, 0.0));
        for vector in vectors {
            let x = f64x4::load_array_ref(simd, vector);
            // It stays 0 until a value is infinite or NaN.
            zero = x.mul_add(zero, zero);
            for (below, bound) in below.iter_mut().zip(bounds) {
                // A true comparison is -1.
                *below -= x.simd_lt(bound).to_vector();
            }
        }
        let mut sums = [0; GROUP];
        for ((sum, lanes), bound) in sums.iter_mut().zip(below).zip(bounds) {
            *sum = lanes.reduce_sum() + rest.iter().filter(|&&x| x < bound).count() as i64;
        }
        (zero.reduce_sum() == 0.0 && rest.iter().all(|x| x.is_finite())).then_some(sums)
    })
}

/// An even grid over the cuts, which takes a value to within one comparison of its class.
///
/// Rounding cannot misplace a value: cuts and values get their cells by the same rising function.
struct Grid {
    /// As for [`count`], then two NaNs, which no value reaches.
    starts: Vec<f64>,
    /// For each cell, how many starts lie in the cells before it.
    before: Vec<u32>,
    low: f64,
    scale: f64,
    last_cell: f64,
}

impl Grid {
    fn new(starts: Vec<f64>) -> Result<Self> {
        limits::check("bins", starts.len() as f64 - 1.0, limits::MAX_BINS)?;
        let cells = (4 * starts.len()).clamp(1024, 1 << 22);
        let mut finite = starts.iter().copied().filter(|start| start.is_finite());
        let low = finite.next().unwrap_or(0.0);
        let span = (finite.next_back().unwrap_or(low) - low).abs();
        let scale = (cells as f64 / span).clamp(f64::MIN_POSITIVE, f64::MAX);
        let before = limits::filled(0, cells + 2)?;
        let mut grid = Self { starts, before, low, scale, last_cell: cells as f64 };
        for index in 0..grid.starts.len() {
            let cell = grid.cell(grid.starts[index]) as usize;
            grid.before[cell + 1] += 1;
        }
        for cell in 0..=cells {
            grid.before[cell + 1] += grid.before[cell];
        }
        grid.starts.try_reserve_exact(2)?;
        grid.starts.extend([f64::NAN; 2]);
        Ok(grid)
    }

    #[inline(always)]
    fn cell(&self, x: f64) -> u32 {
        let position = (x - self.low) * self.scale;
        let position = if position > 0.0 { position } else { 0.0 };
        let position = if position < self.last_cell { position } else { self.last_cell };
        // Adding 2^52 leaves the nearest whole number in the low bits.
        (position + (1u64 << 52) as f64).to_bits() as u32
    }

    #[inline(always)]
    fn class(&self, x: f64, cell: usize) -> usize {
        let first = self.before[cell] as usize;
        if self.starts[first + 1] <= x {
            let crowd = &self.starts[first..self.before[cell + 1] as usize];
            return first + crowd.partition_point(|&start| start <= x);
        }
        first + usize::from(self.starts[first] <= x)
    }

    /// Three loops, so that no load waits for the address of an earlier store.
    fn look_up(&self, chunk: Chunk<'_>, counts: &mut [f64]) {
        let mut places = [0; CHUNK];
        vectorized!(_ => for (place, &x) in places.iter_mut().zip(chunk.values) {
            *place = self.cell(x);
        });
        for (place, &x) in places.iter_mut().zip(chunk.values) {
            *place = self.class(x, *place as usize) as u32;
        }
        let weights = chunk.weights.unwrap_or(&[1.0; CHUNK]);
        for (&class, weight) in places[..chunk.values.len()].iter().zip(weights) {
            counts[class as usize] += weight;
        }
    }
}
