//! Fast paths for Pearson's statistic, several times as fast as the general kernel. They serve
//! "ordinary" counts: finite, not negative, and far from overflow and underflow.
//!
//! These loops test no cell. A cell that is negative, masked, NaN or extreme shows in their sums;
//! then they give up, and the general kernel does the work again.

use alloc::vec::Vec;

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;

use super::tile::{Expected, LaneSums, TILE_TESTS, prefetch_share};
use crate::cpu::{CACHE_LINE, LANES, Lanes, Wide, for_vectors, prefetch};

/// Below this total, squares may underflow.
pub const TINY: f64 = 1e-100;

/// The lanes whose least count, total and other sums show no fault.
#[inline(always)]
fn ordinary<S: Simd>(least: Wide<S>, total: Wide<S>, others: Wide<S>) -> mask64x8<S> {
    let is_in_range =
        (total.simd_ge(TINY) | total.simd_eq(0.0)) & (total + others.abs()).simd_le(f64::MAX);
    least.simd_ge(0.0) & is_in_range
}

/// The counts of a whole tile of short tests.
#[derive(Clone, Copy)]
pub enum ShortTests<'a> {
    SideBySide(&'a [f64]),
    OneByOne(&'a [f64]),
}

impl ShortTests<'_> {
    /// Writes the statistics against `shared` counts or equal shares, and tells whether all were ordinary.
    /// Meanwhile the `next` tile's memory is fetched.
    pub fn statistics(self, shared: Option<&Shared>, next: &[u8], out: &mut [f64]) -> bool {
        let (Self::SideBySide(counts) | Self::OneByOne(counts)) = self;
        let (cells, mut all_ordinary) = (counts.len() / TILE_TESTS, true);
        let rows = counts.as_chunks::<LANES>().0.as_chunks::<{ TILE_TESTS / LANES }>().0;
        vectorized!(simd => for (group, out) in (0..TILE_TESTS / LANES).zip(out.as_chunks_mut().0) {
            let (statistic, is_ordinary) = if let Self::SideBySide(_) = self {
                eight_tests(shared, rows.len(), #[inline(always)] |cell| Wide::load_array_ref(simd, &rows[cell][group]))
            } else {
                let tests: [_; LANES] = core::array::from_fn(|lane| &counts[(group * LANES + lane) * cells..][..cells]);
                eight_tests(shared, cells, #[inline(always)] |cell| Wide::from_fn(simd, #[inline(always)] |lane| tests[lane][cell]))
            };
            statistic.store_array(out);
            prefetch_share(next, group);
            all_ordinary &= is_ordinary.all_true();
        });
        all_ordinary
    }
}

#[inline(always)]
fn eight_tests<S: Simd>(
    shared: Option<&Shared>,
    cells: usize,
    counts: impl Fn(usize) -> Wide<S>,
) -> (Wide<S>, mask64x8<S>) {
    let origin = counts(0);
    let (mut least, mut sum, mut squares) = (origin, origin.constant(0.0), origin.constant(0.0));
    if let Some(shared) = shared {
        for (cell, &[expected, inverse]) in (0..cells).zip(&shared.counts_and_inverses[..cells]) {
            let count = counts(cell);
            let gap = count - expected;
            (least, sum, squares) =
                (least.min(count), sum + count, (gap * gap).mul_add(inverse, squares));
        }
        return (
            squares,
            ordinary(least, sum, squares) & (sum - shared.total).abs().simd_le(shared.leeway),
        );
    }
    // Σ(o − mean)² is found from the deviations from the first cell. That is exact for whole
    // counts. For others, cancellation multiplies the error by at most the number of cells.
    for cell in 1..cells {
        let count = counts(cell);
        let gap = count - origin;
        (least, sum, squares) = (least.min(count), sum + gap, gap.mul_add(gap, squares));
    }
    let (total, spread) = (origin.mul_add(cells as f64, sum), squares * cells as f64 - sum * sum);
    (spread / total, ordinary(least, total, spread))
}

/// The statistic of one test, if its counts are ordinary. Meanwhile `later` memory is fetched.
pub fn against_equal_shares(counts: &[f64], later: &[u8]) -> Option<f64> {
    // The sums are of gaps from a count near the mean, so that they do not cancel.
    let (cells, mut origin) = (counts.len() as f64, counts[0]);
    for _ in 0..2 {
        let (least, sum, squares) = vectorized!(simd => {
            let zero = Wide::splat(simd, 0.0);
            let (mut least, mut sum, mut squares, mut fetched) = (zero, zero, zero, 0);
            for_vectors(simd, counts, origin, #[inline(always)] |count| {
                let gap = count - origin;
                (least, sum, squares) = (least.min(count), sum + gap, gap.mul_add(gap, squares));
                prefetch(later, fetched);
                fetched += CACHE_LINE;
            });
            (least.reduce_min(), sum.reduce_sum(), squares.reduce_sum())
        });
        let (total, spread) = (origin * cells + sum, squares * cells - sum * sum);
        if !(least >= 0.0 && total >= TINY && (total + spread.abs()).is_finite()) {
            return None;
        }
        if sum * sum <= 16.0 * spread {
            return Some(spread / total);
        }
        origin = total / cells;
    }
    None
}

/// Expected counts that all tests share, so that their reciprocals are taken once.
pub struct Shared {
    counts_and_inverses: Vec<[f64; 2]>,
    total: f64,
    /// An observed total within this of `total` surely passes the check of the sums.
    leeway: f64,
}

impl Shared {
    /// `None` unless there are counts, and all are ordinary.
    pub fn new(counts: &[f64], tolerance: f64) -> Option<Self> {
        let total = counts.iter().sum();
        let is_ordinary = |count| (TINY..1.0 / TINY).contains(count);
        (!counts.is_empty() && counts.iter().all(is_ordinary)).then(|| Self {
            counts_and_inverses: counts.iter().map(|&count| [count, 1.0 / count]).collect(),
            total,
            leeway: 0.9 * tolerance * total,
        })
    }
}

/// The sums of the vectors that start every `stride` values, if all are whole and ordinary.
#[inline(always)]
pub fn sums<S: Simd>(
    simd: S,
    observed: &[f64],
    expected: Expected<'_>,
    stride: usize,
) -> Option<LaneSums> {
    let zero = Wide::splat(simd, 0.0);
    let (mut observed_sum, mut expected_sum, mut statistic, mut lowest) = (zero, zero, zero, zero);
    let (mut start, mut cells) = (0, 0.0);
    while start < observed.len() {
        let o = Wide::load_array_ref(simd, observed[start..].first_chunk()?);
        (observed_sum, lowest) = (observed_sum + o, lowest.min(o));
        match expected {
            Expected::Unknown => {}
            Expected::PerLane(means) => {
                let gap = o - Wide::load_array(simd, means);
                statistic = gap.mul_add(gap, statistic);
            }
            Expected::PerCell(tile) => {
                let e = Wide::load_array_ref(simd, tile[start..].first_chunk()?);
                (expected_sum, lowest) = (expected_sum + e, lowest.min(e));
                statistic += (o - e) * (o - e) / e;
            }
        }
        (start, cells) = (start + stride, cells + 1.0);
    }
    if let Expected::PerLane(means) = expected {
        statistic /= Wide::load_array(simd, means);
    }
    ordinary(lowest, observed_sum + expected_sum, statistic).all_true().then_some(LaneSums {
        observed: observed_sum.to_array(),
        expected: expected_sum.to_array(),
        statistic: statistic.to_array(),
        cells: [cells; LANES],
        has_negative: false,
    })
}
