//! Many tests at once, along any axes of two arrays that broadcast, by SciPy's rules.
//!
//! The code path of each statistic depends only on that test's counts, so equal tests in a batch
//! get identical results.

pub(crate) mod short;
mod single;
pub(crate) mod tile;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use short::{Expected, MAX_CELLS, SharedRow, ShortTests};
use single::{Reader, Sums};
use tile::Tile;

use crate::cpu::LANES;
use crate::data::{CHUNK, COUNT_RULE, TOTAL_OVERFLOWS, unravel};
use crate::threads::{Plan, blocks};
use crate::{Array, Divergence, Element, Error, Result, broadcast_shape, chi2, is_masked};

/// Cells that take some 50 µs.
const GRAIN: usize = 64 * CHUNK;
/// Tests whose statistics, and then p-values, are found together.
const TILE_TESTS: usize = 256;

/// What a NaN does to its test. A masked cell is always left out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NanPolicy {
    /// The test's results are NaN.
    Propagate,
    /// The cell is left out, which lowers df.
    Omit,
    /// It is an error.
    Raise,
}

/// Tests whose cells lie along some axes of an array. Nothing is copied or expanded.
pub struct Batch<'a> {
    /// The observed array, and the expected one if there is one, as the caller gave them.
    given: Vec<Array<'a>>,
    /// Views of `given`, broadcast, that read test by test.
    by_test: Vec<Array<'a>>,
    /// Views that read the first cell of all tests, then the second, and so on.
    by_cell: Vec<Array<'a>>,
    shape: Vec<usize>,
    cells: usize,
    /// The statistic. It starts as Pearson's.
    pub divergence: Divergence,
    /// It starts as [`NanPolicy::Propagate`].
    pub nan_policy: NanPolicy,
    /// Whether it is an error if the totals disagree. It is initially true.
    pub sum_check: bool,
}

impl<'a> Batch<'a> {
    /// Each test's cells lie along `axes`, which count from the end if negative. `None` makes one
    /// test of all cells. Without `expected`, each test is against equal proportions.
    pub fn new(
        observed: Array<'a>,
        expected: Option<Array<'a>>,
        axes: Option<&[isize]>,
    ) -> Result<Self> {
        let given: Vec<_> = [observed].into_iter().chain(expected).collect();
        let (first, last) = (&given[0], &given[given.len() - 1]);
        let are_lists = [first, last].iter().all(|array| array.dimensions() == 1);
        let is_one_test = axes.is_none() || (are_lists && matches!(axes, Some([0 | -1])));
        // One test of two arrays of equal size pairs their cells in order, whatever their shapes.
        let (by_test, by_cell, shape, cells) = if is_one_test && first.len() == last.len() {
            (given.clone(), given.clone(), Vec::new(), first.len())
        } else {
            let mut full = broadcast_shape(first, last)?;
            full.resize(full.len().max(1), 1);
            let (along, across) = split_axes(axes, full.len())?;
            let arrange = |order: [&[usize]; 2]| -> Result<Vec<Array<'a>>> {
                let view =
                    |array: &Array<'a>| array.broadcast_to(&full)?.transposed(&order.concat());
                given.iter().map(view).collect()
            };
            let shape = across.iter().map(|&axis| full[axis]).collect();
            let cells = along.iter().map(|&axis| full[axis]).product();
            (arrange([&across, &along])?, arrange([&along, &across])?, shape, cells)
        };
        let (divergence, nan_policy) = (Divergence::PEARSON, NanPolicy::Propagate);
        Ok(Self { given, by_test, by_cell, shape, cells, divergence, nan_policy, sum_check: true })
    }

    /// The shape of the results.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The number of cells in all tests.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.by_test[0].len()
    }

    fn tests(&self) -> usize {
        self.shape.iter().product()
    }

    /// Writes each test's statistic. With `ddof`, `pvalues_or_dfs` receives each p-value at cells −
    /// 1 − `ddof` degrees of freedom. Without it, it receives cells − 1.
    pub fn run(
        &self,
        ddof: Option<f64>,
        statistics: &mut [f64],
        pvalues_or_dfs: &mut [f64],
    ) -> Result<()> {
        if [statistics.len(), pvalues_or_dfs.len()] != [self.tests(); 2] {
            return Err(Error::Argument { name: "out", problem: crate::error::WRONG_SIZE });
        }
        let shared_row = self.shared_row();
        let plan = Plan::new(self.tests(), GRAIN / (self.cells + LANES));
        let outputs = statistics.chunks_mut(plan.block).zip(pvalues_or_dfs.chunks_mut(plan.block));
        let results = plan.run(plan.ranges().zip(outputs), &|(block, (statistics, out))| {
            let mut reader = Reader::new(&self.by_test, self.nan_policy == NanPolicy::Omit);
            let (mut scratch, mut dfs) = (Default::default(), [0.0; TILE_TESTS]);
            let outputs = statistics.chunks_mut(TILE_TESTS).zip(out.chunks_mut(TILE_TESTS));
            for (tests, (statistics, out)) in blocks(block, TILE_TESTS).zip(outputs) {
                let (dfs, lost) = (&mut dfs[..tests.len()], 1.0 + ddof.unwrap_or(0.0));
                dfs.fill(self.cells as f64 - lost);
                if !self.side_by_side(tests.clone(), shared_row.as_ref(), &mut scratch, statistics)
                {
                    for (at, test) in tests.enumerate() {
                        if statistics[at].is_nan() {
                            let sums = reader
                                .sums(test * self.cells..(test + 1) * self.cells, self.divergence);
                            (statistics[at], dfs[at]) =
                                (self.checked(test, &sums)?, sums.cells - lost);
                        }
                    }
                }
                match ddof {
                    Some(_) => chi2::pvalues(statistics, dfs, out)?,
                    None => out.copy_from_slice(dfs),
                }
            }
            Ok(())
        });
        results.into_iter().collect()
    }

    /// The expected counts, if they are one short row that is broadcast to several tests.
    fn shared_row(&self) -> Option<SharedRow> {
        let expected =
            self.by_test.get(1).filter(|all| all.repeats_along_first(self.shape.len()))?;
        let is_worthwhile = self.tests() > 1 && (1..=MAX_CELLS).contains(&self.cells);
        is_worthwhile.then(|| SharedRow::new(expected.read(0..self.cells, &mut Vec::new())))?
    }

    /// The fast path: writes the statistics of those `tests` that are short and have ordinary
    /// counts, and NaN for the others. Returns `true` if there were no others.
    fn side_by_side(
        &self,
        tests: Range<usize>,
        shared_row: Option<&SharedRow>,
        scratch: &mut [Vec<f64>; 2],
        out: &mut [f64],
    ) -> bool {
        if !(1..=MAX_CELLS).contains(&self.cells) {
            out.fill(f64::NAN);
            return false;
        }
        let [for_observed, for_expected] = scratch;
        let observed = self.tile(0, tests.clone(), for_observed);
        let expected = match shared_row {
            Some(row) => Expected::Shared(row),
            None if self.given.len() == 2 => Expected::PerTest(self.tile(1, tests, for_expected)),
            None => Expected::Equal,
        };
        let mut short = ShortTests::new(self.cells, self.divergence);
        // Only Pearson's statistic has no term for a gap between the totals.
        if self.divergence == Divergence::PEARSON && self.given.len() == 2 {
            short.leeway = if self.sum_check { 0.5 * self.tolerance() } else { 1e100 };
        }
        short.statistics(observed, expected, out)
    }

    /// The counts of some `tests` in one of the arrays, read in the order in which they lie in memory.
    fn tile<'s>(
        &'s self,
        array: usize,
        tests: Range<usize>,
        scratch: &'s mut Vec<f64>,
    ) -> Tile<'s> {
        let (by_test, by_cell) = (&self.by_test[array], &self.by_cell[array]);
        if by_test.step() <= by_cell.step() {
            let range = tests.start * self.cells..tests.end * self.cells;
            return match by_test.in_place(Element::I64, range.clone()) {
                Some(integers) => Tile::of_integer_rows(integers),
                None => Tile::of_rows(by_test.read(range, scratch)),
            };
        }
        let padded = tests.len() + LANES;
        scratch.resize(padded * self.cells, 0.0);
        for (cell, column) in scratch.chunks_mut(padded).enumerate() {
            by_cell.fill(cell * self.tests() + tests.start, &mut column[..tests.len()]);
        }
        Tile::of_columns(scratch)
    }

    /// How far apart the totals may be: as in SciPy, with room for the rounding of a narrow float.
    fn tolerance(&self) -> f64 {
        let epsilons =
            self.given.iter().map(|array| array.element().epsilon().unwrap_or(f64::EPSILON));
        let (finest, coarsest) =
            epsilons.fold((1f64, 0f64), |(low, high), e| (low.min(e), high.max(e)));
        libm::sqrt(finest).max(16.0 * coarsest)
    }

    /// A test's statistic, or an error if its `sums` show invalid counts.
    fn checked(&self, test: usize, sums: &Sums) -> Result<f64> {
        let Sums { observed, expected, statistic, .. } = *sums;
        let overflowed = observed.is_infinite() || expected.is_infinite();
        if sums.has_negative
            || overflowed
            || (self.nan_policy == NanPolicy::Raise && (observed + expected).is_nan())
        {
            return Err(self.find_error(observed.is_infinite()));
        }
        if self.given.len() == 1 {
            return Ok(statistic);
        }
        let tolerance = self.tolerance();
        if self.sum_check && (observed - expected).abs() > tolerance * observed.min(expected) {
            return Err(Error::Totals {
                index: unravel(test, &self.shape),
                observed,
                expected,
                tolerance,
            });
        }
        Ok(statistic + self.divergence.imbalance(observed, expected))
    }

    /// The sums show only that something is wrong. This finds the cell and the reason.
    #[cold]
    fn find_error(&self, observed_overflowed: bool) -> Error {
        let search = |array: &Array<'_>| {
            array.require(&|count| !(count < 0.0 || count.is_infinite()), COUNT_RULE)?;
            let allowed = |count: f64| {
                self.nan_policy != NanPolicy::Raise || !count.is_nan() || is_masked(count)
            };
            array.require(&allowed, "The input contains nan values, and nan_policy is \"raise\"")
        };
        let name = self.given[if observed_overflowed { 0 } else { self.given.len() - 1 }].name();
        self.given
            .iter()
            .try_for_each(search)
            .err()
            .unwrap_or(Error::Argument { name, problem: TOTAL_OVERFLOWS })
    }
}

/// The axes along which a test's cells lie, and the others.
fn split_axes(axes: Option<&[isize]>, dimensions: usize) -> Result<(Vec<usize>, Vec<usize>)> {
    let mut is_along = vec![axes.is_none(); dimensions];
    for &axis in axes.unwrap_or(&[]) {
        let from_start = if axis < 0 { axis + dimensions as isize } else { axis };
        match usize::try_from(from_start).ok().and_then(|at| is_along.get_mut(at)) {
            Some(chosen @ false) => *chosen = true,
            Some(_) => {
                return Err(Error::scalar("axis", axis as f64, "each axis may be named only once"));
            }
            None => {
                return Err(Error::scalar(
                    "axis",
                    axis as f64,
                    "that is out of bounds for this array",
                ));
            }
        }
    }
    Ok((0..dimensions).partition(|&axis| is_along[axis]))
}
