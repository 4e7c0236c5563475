//! Pearson's statistic for ordinary counts, several times as fast as the general kernel.
//!
//! These loops test no cell. A cell that is negative, masked, NaN or extreme shows in their sums;
//! then they give up, and the general kernel does the work again.

use alloc::vec::Vec;

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;

use super::tile::{Expected, LaneSums, TILE_TESTS};
use crate::cpu::{LANES, Wide};

/// Below this total, squares may underflow.
pub const TINY: f64 = 1e-100;

/// The lanes whose least count, total and other sums show no fault.
#[inline(always)]
fn ordinary<S: Simd>(least: Wide<S>, total: Wide<S>, others: Wide<S>) -> mask64x8<S> {
    let is_in_range =
        (total.simd_ge(TINY) | total.simd_eq(0.0)) & (total + others.abs()).simd_le(f64::MAX);
    least.simd_ge(0.0) & is_in_range
}

/// The statistic against equal shares of each column of `tile`, if all are ordinary.
///
/// The sums are of gaps from each column's first cell. That is exact for whole counts, and
/// otherwise cancels by no more than the number of cells.
pub fn equal_shares(tile: &[f64], statistics: &mut [f64]) -> bool {
    let rows = tile.as_chunks::<LANES>().0.as_chunks::<{ TILE_TESTS / LANES }>().0;
    let Some((origins, others)) = rows.split_first() else { return false };
    let cells = rows.len() as f64;
    vectorized!(simd => {
        let zero = Wide::splat(simd, 0.0);
        let mut all_ordinary = zero.simd_eq(zero);
        for ((group, origin), out) in origins.iter().enumerate().zip(statistics.as_chunks_mut::<LANES>().0) {
            let origin = Wide::load_array_ref(simd, origin);
            let (mut least, mut gaps, mut squares) = (origin, zero, zero);
            for row in others {
                let count = Wide::load_array_ref(simd, &row[group]);
                let gap = count - origin;
                (least, gaps, squares) = (least.min(count), gaps + gap, gap.mul_add(gap, squares));
            }
            let total = origin.mul_add(cells, gaps);
            let spread = squares * cells - gaps * gaps;
            (spread / total).store_array(out);
            all_ordinary &= ordinary(least, total, spread);
        }
        all_ordinary.all_true()
    })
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

    /// The statistic of each column of `tile`, if all are ordinary.
    pub fn statistics(&self, tile: &[f64], statistics: &mut [f64]) -> bool {
        let rows = tile.as_chunks::<LANES>().0.as_chunks::<{ TILE_TESTS / LANES }>().0;
        vectorized!(simd => {
            let zero = Wide::splat(simd, 0.0);
            let mut all_ordinary = zero.simd_eq(zero);
            for (group, out) in (0..TILE_TESTS / LANES).zip(statistics.as_chunks_mut::<LANES>().0) {
                let (mut least, mut total, mut statistic) = (zero, zero, zero);
                for (row, &[expected, inverse]) in rows.iter().zip(&self.counts_and_inverses) {
                    let count = Wide::load_array_ref(simd, &row[group]);
                    let gap = count - expected;
                    (least, total) = (least.min(count), total + count);
                    statistic = (gap * gap).mul_add(inverse, statistic);
                }
                statistic.store_array(out);
                all_ordinary &= ordinary(least, total, statistic) & (total - self.total).abs().simd_le(self.leeway);
            }
            all_ordinary.all_true()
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
