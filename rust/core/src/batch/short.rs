//! Short tests, eight side by side: each lane of a vector is one test.
//!
//! The kernel checks no single cell. One that is negative, masked, NaN or extreme shows in its
//! test's sums. That test then gets NaN here, and is done again alone.

use fearless_simd::prelude::*;

use crate::Divergence;
use crate::cpu::{LANES, Lanes, Wide, store};

/// The most cells of a short test.
pub const MOST_CELLS: usize = 32;
/// Beyond these totals, squares may underflow or overflow.
pub const ORDINARY_TOTALS: [f64; 2] = [1e-100, 1e100];

/// The counts of some tests. That of a test's cell is at `test`·`test_step` + `cell`·`cell_step`.
#[derive(Clone, Copy)]
pub struct Tile<'a> {
    pub counts: &'a [f64],
    pub test_step: usize,
    pub cell_step: usize,
}

impl Tile<'_> {
    /// Loads a vector for each cell of the eight `tests`.
    #[inline(always)]
    fn gather<S: Simd>(self, simd: S, tests: [usize; LANES], cells: &mut [Wide<S>]) {
        let span = (cells.len() - 1) * self.cell_step + 1;
        let mut rows = [self.counts; LANES];
        for (row, test) in rows.iter_mut().zip(tests) {
            *row = &self.counts[test * self.test_step..][..span];
        }
        let mut at = 0;
        for vector in cells {
            *vector = Wide::from_fn(
                simd,
                #[inline(always)]
                |lane| rows[lane][at],
            );
            at += self.cell_step;
        }
    }
}

/// What the tests of a tile have in common.
#[derive(Clone, Copy)]
pub struct ShortTests {
    pub cells: usize,
    pub divergence: Divergence,
    /// How far, relatively, a test's two totals may differ and need no further look.
    pub leeway: f64,
}

impl ShortTests {
    /// Tests whose totals agree to within rounding.
    pub fn new(cells: usize, divergence: Divergence) -> Self {
        Self { cells, divergence, leeway: 8.0 * f64::EPSILON }
    }

    /// Writes each test's statistic, and tells whether all were ordinary.
    pub fn statistics(
        self,
        observed: Tile<'_>,
        expected: Option<Tile<'_>>,
        out: &mut [f64],
    ) -> bool {
        vectorized!(widest simd => {
            let zero = Wide::splat(simd, 0.0);
            let (mut o, mut e, mut are_ordinary) = ([zero; MOST_CELLS], [zero; MOST_CELLS], true);
            let (o, e) = (&mut o[..self.cells], &mut e[..self.cells]);
            for first in (0..out.len()).step_by(LANES) {
                // Spare lanes repeat the last test.
                let tests = core::array::from_fn(|lane| (first + lane).min(out.len() - 1));
                observed.gather(simd, tests, o);
                if let Some(tile) = expected {
                    tile.gather(simd, tests, e);
                }
                let statistics = self.eight_statistics(o, expected.and(Some(e)));
                are_ordinary &= !statistics.is_nan().any_true();
                store(statistics, out, first);
            }
            are_ordinary
        })
    }

    #[inline(always)]
    fn eight_statistics<S: Simd>(
        self,
        observed: &[Wide<S>],
        expected: Option<&[Wide<S>]>,
    ) -> Wide<S> {
        let (total, least) = total_and_least(observed);
        let mut is_ordinary = least.simd_ge(0.0)
            & total.simd_ge(ORDINARY_TOTALS[0])
            & total.simd_le(ORDINARY_TOTALS[1]);
        if let Some(expected) = expected {
            let (wanted, least) = total_and_least(expected);
            is_ordinary &= least.simd_ge(0.0) & (wanted - total).abs().simd_le(total * self.leeway);
        }
        let statistic = if expected.is_none() && self.divergence == Divergence::PEARSON {
            spread(observed) / total
        } else {
            let (mean, mut sum) = (total / self.cells as f64, total.constant(0.0));
            for (cell, &count) in observed.iter().enumerate() {
                sum += self.divergence.terms(count, expected.map_or(mean, |all| all[cell]));
            }
            sum
        };
        is_ordinary.select(statistic, total.constant(f64::NAN))
    }
}

#[inline(always)]
fn total_and_least<S: Simd>(counts: &[Wide<S>]) -> (Wide<S>, Wide<S>) {
    let (mut total, mut least) = (counts[0], counts[0]);
    for &count in &counts[1..] {
        (total, least) = (total + count, least.min(count));
    }
    (total, least)
}

/// k·Σ(count − mean)² for k counts. Over their total, that is Pearson's statistic for equal shares.
///
/// It is found from the gaps to the first count, which is exact for whole counts. For others,
/// cancellation multiplies the error by at most k.
#[inline(always)]
fn spread<S: Simd>(counts: &[Wide<S>]) -> Wide<S> {
    let (mut sum, mut squares) = (counts[0].constant(0.0), counts[0].constant(0.0));
    for &count in &counts[1..] {
        let gap = count - counts[0];
        (sum, squares) = (sum + gap, gap.mul_add(gap, squares));
    }
    squares * counts.len() as f64 - sum * sum
}
