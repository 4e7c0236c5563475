//! The counts of a few hundred short tests, and how they get into vectors with one test in each lane.

use core::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{mask64x8, u64x2, u64x8};

use crate::cpu::{AHEAD, LANES, Lanes, Wide, prefetch};
use crate::math::ROUNDER;

/// Above this total, squares may overflow.
const MAX_ORDINARY_TOTAL: f64 = 1e100;

/// What the counts of eight tests add up to.
pub struct Totals<S: Simd> {
    pub total: Wide<S>,
    pub min: Wide<S>,
    /// False for a test with a count that is negative, NaN or too large.
    pub are_valid: mask64x8<S>,
}

/// The counts of some tests, as they lie in memory.
#[derive(Clone, Copy)]
pub struct Tile<'a> {
    bits: &'a [u64],
    are_integers: bool,
    /// Whether each test's cells are adjacent. If not, each cell's tests are.
    is_by_row: bool,
}

impl<'a> Tile<'a> {
    /// One test after another.
    pub fn of_rows(counts: &'a [f64]) -> Self {
        Self { bits: bytemuck::cast_slice(counts), are_integers: false, is_by_row: true }
    }

    /// As [`Self::of_rows`], for 64-bit integers.
    pub fn of_integer_rows(counts: &'a [u64]) -> Self {
        Self { bits: counts, are_integers: true, is_by_row: true }
    }

    /// The first cell of all tests, then the second, and so on, each followed by a vector of padding.
    pub fn of_columns(counts: &'a [f64]) -> Self {
        Self { is_by_row: false, ..Self::of_rows(counts) }
    }

    /// Calls `each` with the index and the counts of every cell of the `tests`, which are eight or one.
    /// Spare lanes hold anything.
    #[inline(always)]
    pub fn for_each_cell<S: Simd>(
        self,
        simd: S,
        tests: Range<usize>,
        cells: usize,
        mut each: impl FnMut(usize, Wide<S>),
    ) -> Totals<S> {
        // An integer below 2⁵², placed in the low bits of the double 2⁵², makes their sum. Any higher
        // bit changes the sign or the exponent, and the result is then negative, NaN, or 2⁵² or more.
        // With an offset of 0, the same two steps leave a double as it is.
        let (offset, max_total) =
            if self.are_integers { (ROUNDER, ROUNDER) } else { (0.0, MAX_ORDINARY_TOTAL) };
        let mut total = Wide::splat(simd, 0.0);
        let mut min = total.constant(f64::INFINITY);
        self.for_bits_of_each_cell(
            simd,
            tests,
            cells,
            #[inline(always)]
            |cell, bits| {
                let counts = Wide::from_bits(bits ^ offset.to_bits()) - offset;
                (total, min) = (total + counts, min.min(counts));
                each(cell, counts);
            },
        );
        Totals { total, min, are_valid: total.simd_lt(max_total) & min.simd_ge(0.0) }
    }

    #[inline(always)]
    fn for_bits_of_each_cell<S: Simd>(
        self,
        simd: S,
        tests: Range<usize>,
        cells: usize,
        mut each: impl FnMut(usize, u64x8<S>),
    ) {
        if !self.is_by_row {
            for (cell, column) in self.bits.chunks_exact(self.bits.len() / cells).enumerate() {
                each(cell, u64x8::from_slice(simd, &column[tests.start..][..LANES]));
            }
            return;
        }
        let step = if tests.len() == LANES { cells } else { 0 };
        let mut rest = &self.bits[tests.start * cells..];
        let mut rows = [rest; LANES];
        for row in &mut rows {
            (*row, rest) = (&rest[..cells], &rest[step..]);
        }
        // Two adjacent cells of each row make one load, and a shuffle then separates them.
        for cell in (0..cells / 2).map(|pair| 2 * pair) {
            // Eight rows of two cells fill two cache lines.
            prefetch(rows[0], AHEAD + 64 * cell);
            prefetch(rows[0], AHEAD + 64 * (cell + 1));
            let (left, right) = load_two_cells(simd, &rows, cell);
            each(cell, left);
            each(cell + 1, right);
        }
        if cells % 2 == 1 {
            each(cells - 1, u64x8::from_fn(simd, |lane| rows[lane][cells - 1]));
        }
    }
}

/// The cell at `cell` of each row, and the one after it.
#[inline(always)]
fn load_two_cells<S: Simd>(simd: S, rows: &[&[u64]; LANES], cell: usize) -> (u64x8<S>, u64x8<S>) {
    let mut pairs = [u64x2::splat(simd, 0); LANES];
    for (pair, row) in pairs.iter_mut().zip(rows) {
        *pair = u64x2::from_slice(simd, &row[cell..cell + 2]);
    }
    let [a, b, c, d, e, f, g, h] = pairs;
    a.combine(b).combine(c.combine(d)).deinterleave(e.combine(f).combine(g.combine(h)))
}
