//! One test of any length and with any cells, read a chunk at a time.

use alloc::vec::Vec;
use core::ops::Range;

use super::short::MIN_ORDINARY_COUNT;
use crate::data::{CHUNK, Chunk, all_at_least};
use crate::math::sum::{Sum, total};
use crate::threads::blocks;
use crate::{Array, Divergence, Summary, is_masked};

/// What a test's cells add up to, without those that are left out.
#[derive(Default)]
pub struct Sums {
    pub observed: f64,
    pub expected: f64,
    pub statistic: f64,
    pub cells: f64,
    pub has_negative: bool,
}

/// Reads the tests of a batch one by one.
pub struct Reader<'a> {
    observed: &'a Array<'a>,
    expected: Option<&'a Array<'a>>,
    /// Whether NaN cells are left out, as masked ones always are.
    omits_nan: bool,
    scratch: [Vec<f64>; 4],
}

impl<'a> Reader<'a> {
    /// `arrays` has the observed one, and the expected one if there is one.
    pub fn new(arrays: &'a [Array<'a>], omits_nan: bool) -> Self {
        Self {
            observed: &arrays[0],
            expected: arrays.get(1),
            omits_nan,
            scratch: Default::default(),
        }
    }

    /// The sums of the test whose `cells` these are.
    pub fn sums(&mut self, cells: Range<usize>, divergence: Divergence) -> Sums {
        if divergence == Divergence::PEARSON
            && self.expected.is_none()
            && let Some(sums) = self.by_variance(cells.clone())
        {
            return sums;
        }
        let ([mut observed, mut expected, mut statistic], mut sums) =
            ([Sum::default(); 3], Sums::default());
        self.for_chunks(cells.clone(), 0.0, &mut |o, e| {
            observed.add(total(o));
            expected.add(total(e));
            sums.cells += o.len() as f64;
            sums.has_negative |= [o, e].iter().any(|counts| {
                !all_at_least(counts, 0.0) && counts.iter().any(|&count| count < 0.0)
            });
        });
        self.for_chunks(cells, observed.value() / sums.cells, &mut |o, e| {
            // As in SciPy, a cell that is 0 in both lists is 0/0.
            let has_empty_cell = o.iter().zip(e).any(|cell| cell == (&0.0, &0.0));
            statistic.add(if has_empty_cell { f64::NAN } else { divergence.total(o, e) });
        });
        Sums {
            observed: observed.value(),
            expected: expected.value(),
            statistic: statistic.value(),
            ..sums
        }
    }

    /// Against equal proportions, Pearson's statistic is the sum of squares divided by the mean,
    /// which takes one pass. Returns `None` unless all counts are ordinary.
    fn by_variance(&mut self, cells: Range<usize>) -> Option<Sums> {
        let mut summary = Summary::EMPTY;
        for range in blocks(cells, CHUNK) {
            let values = self.observed.read(range, &mut self.scratch[0]);
            summary = summary.merge(Summary::of(Chunk { values, weights: None }));
        }
        let (observed, statistic) =
            (summary.mean() * summary.total, summary.squares / summary.mean());
        (summary.range[0] >= 0.0 && observed >= MIN_ORDINARY_COUNT && statistic.is_finite())
            .then(|| Sums { observed, statistic, cells: summary.total, ..Sums::default() })
    }

    /// Calls `each` with the observed and expected counts of the cells that are not left out.
    /// Without an expected array, every expected count is `share`.
    fn for_chunks(
        &mut self,
        cells: Range<usize>,
        share: f64,
        each: &mut dyn FnMut(&[f64], &[f64]),
    ) {
        let [read_observed, read_expected, kept_observed, kept_expected] = &mut self.scratch;
        let is_left_out =
            |count: f64| if self.omits_nan { count.is_nan() } else { is_masked(count) };
        for range in blocks(cells, CHUNK) {
            let observed = self.observed.read(range.clone(), read_observed);
            let expected = match self.expected {
                Some(array) => array.read(range, read_expected),
                None => {
                    read_expected.clear();
                    read_expected.resize(range.len(), share);
                    &read_expected[..]
                }
            };
            if all_at_least(observed, 0.0) && all_at_least(expected, 0.0) {
                each(observed, expected);
                continue;
            }
            kept_observed.clear();
            kept_expected.clear();
            for (&o, &e) in observed.iter().zip(expected) {
                if !is_left_out(o) && (self.expected.is_none() || !is_left_out(e)) {
                    kept_observed.push(o);
                    kept_expected.push(e);
                }
            }
            each(kept_observed, kept_expected);
        }
    }
}
