//! Short tests, eight side by side: each lane of a vector is one test.
//!
//! The kernel does not check individual cells. A cell that is negative, masked, NaN or extreme
//! shows in its test's total or minimum count. That test gets NaN here, and is computed again by
//! the general path.

use core::ops::Range;

use fearless_simd::mask64x8;
use fearless_simd::prelude::*;

use super::tile::Tile;
use crate::Divergence;
use crate::cpu::{LANES, Lanes, Wide};

/// The most cells of a short test.
pub const MAX_CELLS: usize = 32;
/// Below this total or expected count, squares may underflow.
pub const MIN_ORDINARY_COUNT: f64 = 1e-100;

/// Eight statistics, and which of them come from ordinary counts.
type Statistics<S> = (Wide<S>, mask64x8<S>);

/// What the tests of a tile expect.
#[derive(Clone, Copy)]
pub enum Expected<'a> {
    /// Equal counts in all cells of a test.
    Equal,
    Shared(&'a SharedRow),
    /// Each test has its own counts.
    PerTest(Tile<'a>),
}

/// Expected counts that all tests share. They are checked and prepared once for the whole batch.
pub struct SharedRow {
    counts: [f64; MAX_CELLS],
    reciprocals: [f64; MAX_CELLS],
    total: f64,
}

impl SharedRow {
    /// `None` unless the counts are few and ordinary.
    pub fn new(row: &[f64]) -> Option<Self> {
        let mut counts = [1.0; MAX_CELLS];
        counts.get_mut(..row.len())?.copy_from_slice(row);
        let is_ordinary =
            |count: &f64| (MIN_ORDINARY_COUNT..1.0 / MIN_ORDINARY_COUNT).contains(count);
        let (reciprocals, total) = (counts.map(f64::recip), row.iter().sum());
        row.iter().all(is_ordinary).then_some(Self { counts, reciprocals, total })
    }
}

/// What the tests of a tile have in common.
#[derive(Clone, Copy)]
pub struct ShortTests {
    pub cells: usize,
    pub divergence: Divergence,
    /// The relative difference between a test's two totals that needs no further check.
    pub leeway: f64,
}

impl ShortTests {
    /// Tests whose totals agree to within rounding.
    pub fn new(cells: usize, divergence: Divergence) -> Self {
        Self { cells, divergence, leeway: 8.0 * f64::EPSILON }
    }

    /// Writes each test's statistic, and returns `true` only if all were ordinary.
    pub fn statistics(self, observed: Tile<'_>, expected: Expected<'_>, out: &mut [f64]) -> bool {
        match (expected, self.divergence == Divergence::PEARSON) {
            (Expected::Equal, true) => vectorized!(widest simd => {
                let (this, observed) = (self, observed);
                fill(simd, out, #[inline(always)] |tests| this.pearson_of_equal(simd, observed, tests))
            }),
            (Expected::Shared(row), true) => vectorized!(widest simd => {
                let (this, observed) = (self, observed);
                fill(simd, out, #[inline(always)] |tests| this.pearson_of_shared(simd, observed, row, tests))
            }),
            _ => vectorized!(widest simd => {
                let mut scratch = [[Wide::splat(simd, 0.0); MAX_CELLS]; 2];
                let (this, observed, expected) = (self, observed, expected);
                fill(simd, out, #[inline(always)] |tests| this.any(simd, observed, expected, tests, &mut scratch))
            }),
        }
    }

    /// For k counts, this is k·Σ(count − mean)² over their total.
    ///
    /// It is found from the gaps to the first count, which is exact for integer counts. For others,
    /// cancellation multiplies the error by at most k.
    #[inline(always)]
    fn pearson_of_equal<S: Simd>(
        self,
        simd: S,
        observed: Tile<'_>,
        tests: Range<usize>,
    ) -> Statistics<S> {
        let [mut first, mut sum, mut squares] = [Wide::splat(simd, 0.0); 3];
        let totals = observed.for_each_cell(
            simd,
            tests,
            self.cells,
            #[inline(always)]
            |cell, count| {
                if cell == 0 {
                    first = count;
                }
                let gap = count - first;
                (sum, squares) = (sum + gap, gap.mul_add(gap, squares));
            },
        );
        let statistics = (squares * self.cells as f64 - sum * sum) / totals.total;
        (statistics, totals.are_valid & totals.total.simd_ge(MIN_ORDINARY_COUNT))
    }

    #[inline(always)]
    fn pearson_of_shared<S: Simd>(
        self,
        simd: S,
        observed: Tile<'_>,
        row: &SharedRow,
        tests: Range<usize>,
    ) -> Statistics<S> {
        let mut sum = Wide::splat(simd, 0.0);
        let (counts, reciprocals) = (&row.counts[..self.cells], &row.reciprocals[..self.cells]);
        let totals = observed.for_each_cell(
            simd,
            tests,
            self.cells,
            #[inline(always)]
            |cell, count| {
                let gap = count - counts[cell];
                sum = (gap * gap).mul_add(reciprocals[cell], sum);
            },
        );
        (sum, totals.are_valid & self.agree(totals.total, sum.constant(row.total)))
    }

    /// Any statistic against any expected counts. The counts go through `scratch`, so that the long
    /// code of the terms is compiled once.
    #[inline(always)]
    fn any<S: Simd>(
        self,
        simd: S,
        observed: Tile<'_>,
        expected: Expected<'_>,
        tests: Range<usize>,
        [o, e]: &mut [[Wide<S>; MAX_CELLS]; 2],
    ) -> Statistics<S> {
        let (cells, zero) = (self.cells, Wide::splat(simd, 0.0));
        let (o, e) = (&mut o[..cells], &mut e[..cells]);
        let totals =
            observed.for_each_cell(simd, tests.clone(), cells, |cell, count| o[cell] = count);
        let is_ordinary = match expected {
            Expected::Equal => {
                e.fill(totals.total / cells as f64);
                totals.total.simd_ge(MIN_ORDINARY_COUNT)
            }
            Expected::Shared(row) => {
                e.iter_mut().zip(row.counts).for_each(|(cell, count)| *cell = zero.constant(count));
                self.agree(totals.total, zero.constant(row.total))
            }
            Expected::PerTest(tile) => {
                let wanted = tile.for_each_cell(simd, tests, cells, |cell, count| e[cell] = count);
                wanted.are_valid
                    & wanted.min.simd_ge(MIN_ORDINARY_COUNT)
                    & self.agree(totals.total, wanted.total)
            }
        };
        let (pairs, mut sum) = (o.iter().zip(&*e), zero);
        if self.divergence == Divergence::PEARSON {
            // Ordinary counts need none of the checks on the range that `terms` makes.
            for (&o, &e) in pairs {
                sum += (o - e) * (o - e) / e;
            }
        } else {
            for (&o, &e) in pairs {
                sum += self.divergence.terms(o, e);
            }
        }
        (sum, totals.are_valid & is_ordinary)
    }

    #[inline(always)]
    fn agree<S: Simd>(self, observed_total: Wide<S>, expected_total: Wide<S>) -> mask64x8<S> {
        (expected_total - observed_total).abs().simd_le(observed_total * self.leeway)
    }
}

/// Writes the `statistics` of each group of tests, or NaN. Returns `true` only if all were ordinary.
#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    out: &mut [f64],
    mut statistics: impl FnMut(Range<usize>) -> Statistics<S>,
) -> bool {
    let nan = Wide::splat(simd, f64::NAN);
    let (mut tests, mut has_nan) = (0..0, nan.simd_eq(nan));
    while tests.end < out.len() {
        // The last few tests do not fill a vector, and go one at a time.
        let is_full = out.len() - tests.end >= LANES;
        tests = tests.end..tests.end + if is_full { LANES } else { 1 };
        let (values, are_ordinary) = statistics(tests.clone());
        let values = are_ordinary.select(values, nan);
        has_nan |= values.is_nan();
        match &mut out[tests.clone()] {
            [only] => *only = values[0],
            all => values.store_slice(all),
        }
    }
    !has_nan.any_true()
}
