//! Many tests at once, along any axes of two arrays that broadcast, by SciPy's rules.

mod kernel;
mod pearson;
mod sweep;
mod tile;

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use kernel::Rule;
use pearson::Shared;
use sweep::{GRAIN, LONG_TEST, Sweep};
use tile::{LaneSums, TILE_CELLS, TILE_TESTS};

use crate::cpu::LANES;
use crate::data::{COUNT_RULE, TOTAL_OVERFLOWS, unravel};
use crate::threads::{Plan, blocks};
use crate::{Array, Divergence, Error, Result, broadcast_shape, chi2, is_masked};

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
    /// Views of `given`, broadcast and with their axes in reading order. `None` if `given` is so
    /// already.
    arranged: Option<Vec<Array<'a>>>,
    /// The observed array, if its tests are short, lie one after another in memory, and are read
    /// side by side.
    packed: Option<Array<'a>>,
    /// The expected counts, if they are the same for all of many short tests.
    shared: Vec<f64>,
    /// Whether cells are read across the tests, one test to a lane, rather than along each test.
    side_by_side: bool,
    shape: Vec<usize>,
    cells: usize,
    /// The statistic. It starts as Pearson's.
    pub divergence: Divergence,
    /// It starts as [`NanPolicy::Propagate`].
    pub nan_policy: NanPolicy,
    /// Whether totals that disagree are refused, as they are at the start.
    pub sum_check: bool,
}

impl<'a> Batch<'a> {
    /// Each test's cells lie along `axes`, which count from the end if negative. `None` makes one
    /// test of all cells. Without `expected`, each test is against equal shares.
    pub fn new(
        observed: Array<'a>,
        expected: Option<Array<'a>>,
        axes: Option<&[isize]>,
    ) -> Result<Self> {
        let given: Vec<_> = [observed].into_iter().chain(expected).collect();
        let (first, last) = (&given[0], &given[given.len() - 1]);
        let (mut arranged, mut shape, mut side_by_side) = (None, Vec::new(), false);
        let (mut cells, mut packed, mut shared) = (first.len(), None, Vec::new());
        let are_lists = [first, last].iter().all(|array| array.dimensions() == 1);
        let is_one_test = axes.is_none() || (are_lists && matches!(axes, Some([0 | -1])));
        // One test of two arrays of equal size pairs their cells in order, whatever their shapes.
        if !is_one_test || first.len() != last.len() {
            let mut full = broadcast_shape(first, last)?;
            full.resize(full.len().max(1), 1);
            let (along, across) = split_axes(axes, full.len())?;
            let arrange = |order: [&[usize]; 2]| -> Result<Vec<Array<'a>>> {
                given
                    .iter()
                    .map(|array| array.broadcast_to(&full)?.transposed(&order.concat()))
                    .collect()
            };
            let (rows, columns) = (arrange([&across, &along])?, arrange([&along, &across])?);
            shape = across.iter().map(|&axis| full[axis]).collect();
            cells = along.iter().map(|&axis| full[axis]).product();
            side_by_side = shape.iter().product::<usize>() >= LANES
                && (cells <= 2 * TILE_CELLS || columns[0].step() < rows[0].step());
            if side_by_side && cells <= TILE_CELLS {
                packed = (rows[0].is_one_run() && rows[0].step() < columns[0].step())
                    .then(|| rows[0].clone());
                let own = last.shape();
                let varies = |&axis: &usize| {
                    (axis + own.len()).checked_sub(full.len()).is_some_and(|at| own[at] != 1)
                };
                if given.len() == 2 && !across.iter().any(varies) {
                    shared.resize(cells, 0.0);
                    rows[1].fill(0, &mut shared);
                }
            }
            arranged = Some(if side_by_side { columns } else { rows });
        }
        let (divergence, nan_policy) = (Divergence::PEARSON, NanPolicy::Propagate);
        Ok(Self {
            given,
            arranged,
            packed,
            shared,
            side_by_side,
            shape,
            cells,
            divergence,
            nan_policy,
            sum_check: true,
        })
    }

    /// The shape of the results.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The number of cells in all tests.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.views()[0].len()
    }

    fn views(&self) -> &[Array<'a>] {
        self.arranged.as_ref().unwrap_or(&self.given)
    }

    fn tests(&self) -> usize {
        self.shape.iter().product()
    }

    /// Writes each test's statistic, and its p-value with `ddof` fewer degrees of freedom than
    /// cells − 1. Without `ddof` it writes cells − 1 in place of the p-value.
    pub fn run(
        &self,
        ddof: Option<f64>,
        statistics: &mut [f64],
        pvalues: &mut [f64],
    ) -> Result<()> {
        if [statistics.len(), pvalues.len()] != [self.tests(); 2] {
            return Err(Error::Argument { name: "out", problem: "has the wrong size" });
        }
        if self.tests() == 1 {
            return self.run_block(0..1, ddof, statistics, pvalues);
        }
        // The threads share the tests, unless each test is long enough to share its cells.
        let grain = match GRAIN / (self.cells + LANES) {
            tests if self.side_by_side => tests.max(1).next_multiple_of(TILE_TESTS),
            _ if self.cells >= LONG_TEST => self.tests(),
            tests => tests,
        };
        let plan = Plan::new(self.tests(), grain);
        let outputs = statistics.chunks_mut(plan.block).zip(pvalues.chunks_mut(plan.block));
        let results = plan.run(plan.ranges().zip(outputs), &|(tests, (statistics, pvalues))| {
            self.run_block(tests, ddof, statistics, pvalues)
        });
        results.into_iter().collect()
    }

    fn run_block(
        &self,
        block: Range<usize>,
        ddof: Option<f64>,
        statistics: &mut [f64],
        pvalues: &mut [f64],
    ) -> Result<()> {
        let rule =
            Rule { divergence: self.divergence, omit_nan: self.nan_policy == NanPolicy::Omit };
        let (views, packed) = (self.views(), self.packed.as_ref());
        let sweep = Sweep { views, packed, tests: self.tests(), cells: self.cells, rule };
        let (mut scratch, tolerance) = (sweep.scratch(self.side_by_side), self.tolerance());
        let shared =
            Shared::new(&self.shared, if self.sum_check { tolerance } else { f64::INFINITY });
        let (lost, mut dfs) = (1.0 + ddof.unwrap_or(0.0), [0.0; TILE_TESTS]);
        let outputs = statistics.chunks_mut(TILE_TESTS).zip(pvalues.chunks_mut(TILE_TESTS));
        for (tests, (statistics, pvalues)) in blocks(block, TILE_TESTS).zip(outputs) {
            let dfs = &mut dfs[..tests.len()];
            let are_done = match self.side_by_side {
                true => {
                    sweep.try_short_tests(tests.clone(), shared.as_ref(), &mut scratch, statistics)
                }
                false => sweep.try_medium_tests(tests.clone(), &mut scratch, statistics),
            };
            if are_done {
                let df = self.cells as f64 - lost;
                match ddof {
                    Some(_) => chi2::pvalues_at(statistics, df, pvalues),
                    None => pvalues.fill(df),
                }
                continue;
            }
            let tile = self.side_by_side.then(|| sweep.side_by_side(tests.clone(), &mut scratch));
            for (at, test) in tests.enumerate() {
                let (sums, lane) = match &tile {
                    Some(groups) => (&groups[at / LANES], at % LANES),
                    None => (&sweep.along(test, &mut scratch), 0),
                };
                statistics[at] = self.statistic(test, sums, lane, tolerance)?;
                dfs[at] = sums.cells[lane] - lost;
            }
            match ddof {
                Some(_) => chi2::pvalues(statistics, dfs, pvalues)?,
                None => pvalues.copy_from_slice(dfs),
            }
        }
        Ok(())
    }

    /// How far apart the totals may be: as in SciPy, with room for the rounding of a narrow float.
    fn tolerance(&self) -> f64 {
        let epsilons =
            self.given.iter().map(|array| array.element().epsilon().unwrap_or(f64::EPSILON));
        let (finest, coarsest) =
            epsilons.fold((1f64, 0f64), |(low, high), e| (low.min(e), high.max(e)));
        libm::sqrt(finest).max(16.0 * coarsest)
    }

    #[inline]
    fn statistic(&self, test: usize, sums: &LaneSums, lane: usize, tolerance: f64) -> Result<f64> {
        let (observed, expected) = (sums.observed[lane], sums.expected[lane]);
        let overflowed = observed.is_infinite() || expected.is_infinite();
        if sums.has_negative
            || overflowed
            || (self.nan_policy == NanPolicy::Raise && (observed + expected).is_nan())
        {
            return Err(self.find_fault(observed.is_infinite()));
        }
        if self.given.len() == 1 {
            return Ok(sums.statistic[lane]);
        }
        if self.sum_check && (observed - expected).abs() > tolerance * observed.min(expected) {
            return Err(Error::Totals {
                index: unravel(test, &self.shape),
                observed,
                expected,
                tolerance,
            });
        }
        Ok(sums.statistic[lane] + self.divergence.imbalance(observed, expected))
    }

    /// The sums only tell that something is wrong; this finds what, and where.
    #[cold]
    fn find_fault(&self, observed_overflowed: bool) -> Error {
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
