//! Counting values into classes. Every value is placed by comparison, so edges are exact.

use alloc::vec::Vec;

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use super::Closed;
use crate::cpu::{LANES, load};
use crate::data::{CHUNK, Chunk};
use crate::math::sum::total;
use crate::threads::Plan;
use crate::{Result, Sample, limits};

/// Up to here, comparing each vector with every cut beats looking each value up.
const FEW_CUTS: usize = 25;
/// Cuts compared in one sweep: their counters stay in registers.
const GROUP: usize = 5;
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
    let partials = if starts.len() <= FEW_CUTS && !sample.is_weighted() {
        sample.accumulate(plan, &zeros, &|counts, chunk| compare(&starts, chunk.values, counts))?
    } else {
        let grid = Grid::new(starts)?;
        sample.accumulate(plan, &zeros, &|counts, chunk| grid.look_up(chunk, counts))?
    };
    let mut column = Vec::new();
    limits::collect((0..classes).map(|class| {
        column.clear();
        column.extend(partials.iter().map(|counts| counts[class]));
        total(&column)
    }))
}

fn compare(starts: &[f64], values: &[f64], counts: &mut [f64]) {
    counts[0] += values.len() as f64;
    vectorized!(simd => for (group, first) in starts.chunks(GROUP).zip((0..).step_by(GROUP)) {
        let bounds: [f64; GROUP] = core::array::from_fn(|at| *group.get(at).unwrap_or(&0.0));
        let mut reached = [i64x8::splat(simd, 0); GROUP];
        for start in (0..values.len()).step_by(LANES) {
            let x = load(simd, values, start, f64::NAN);
            for (reached, bound) in reached.iter_mut().zip(bounds) {
                // A true comparison is -1.
                *reached -= x.simd_ge(bound).to_vector();
            }
        }
        for (class, reached) in (first..first + group.len()).zip(reached) {
            let moved_up = reached.reduce_sum() as f64;
            counts[class] -= moved_up;
            counts[class + 1] += moved_up;
        }
    });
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

    fn look_up(&self, chunk: Chunk<'_>, counts: &mut [f64]) {
        let mut cells = [0; CHUNK];
        vectorized!(_ => for (cell, &x) in cells.iter_mut().zip(chunk.values) {
            *cell = self.cell(x);
        });
        let weights = chunk.weights.unwrap_or(&[1.0; CHUNK]);
        for ((&x, &cell), weight) in chunk.values.iter().zip(&cells).zip(weights) {
            counts[self.class(x, cell as usize)] += weight;
        }
    }
}
