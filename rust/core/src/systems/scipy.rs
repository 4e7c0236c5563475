//! SciPy's `chisquare` and `power_divergence`.

use alloc::vec::Vec;

use crate::batch::short::{Expected, MAX_CELLS, ShortTests};
use crate::batch::tile::Tile;
use crate::{
    Array, Batch, Divergence, NanPolicy, Result, broadcast_shape, chi2, limits, map_pairs,
};

/// The options of a [`PowerDivergence`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Where each test's cells lie; axis 0 by default. `None` makes one test of all cells.
    pub axes: Option<&'a [isize]>,
    /// Pearson's by default.
    pub divergence: Divergence,
    /// [`NanPolicy::Propagate`] by default.
    pub nan_policy: NanPolicy,
    /// Whether it is an error if the totals disagree. It is true by default.
    pub sum_check: bool,
    /// Whether the tested axes stay in the results, with length 1.
    pub keepdims: bool,
}

impl Default for Options<'_> {
    fn default() -> Self {
        let (divergence, nan_policy) = (Divergence::PEARSON, NanPolicy::Propagate);
        Self { axes: Some(&[0]), divergence, nan_policy, sum_check: true, keepdims: false }
    }
}

/// The statistic and the p-value of one short list of counts, without the set-up of a
/// [`PowerDivergence`]. Returns `None` if a count needs special handling, or if the totals differ
/// by more than rounding.
#[doc(hidden)]
#[inline]
pub fn of_short_list(
    observed: &[f64],
    expected: Option<&[f64]>,
    ddof: f64,
    divergence: Divergence,
) -> Option<[f64; 2]> {
    let cells = observed.len();
    if !(2..=MAX_CELLS).contains(&cells) || expected.is_some_and(|counts| counts.len() != cells) {
        return None;
    }
    let expected =
        expected.map_or(Expected::Equal, |counts| Expected::PerTest(Tile::of_rows(counts)));
    let mut statistic = [0.0];
    ShortTests::new(cells, divergence)
        .statistics(Tile::of_rows(observed), expected, &mut statistic)
        .then(|| [statistic[0], chi2::pvalue(statistic[0], cells as f64 - 1.0 - ddof)])
}

/// A batch of tests that is ready to run. The caller allocates the results, which may be large.
pub struct PowerDivergence<'a> {
    batch: Batch<'a>,
    ddof: Ddof<'a>,
    shapes: [Vec<usize>; 2],
}

/// What each test's df is lowered by.
#[non_exhaustive]
pub enum Ddof<'a> {
    /// One number for every test.
    Each(f64),
    /// An array that broadcasts with the statistics.
    Array(Array<'a>),
}

impl<'a> PowerDivergence<'a> {
    /// Without `expected`, each test is against equal proportions.
    pub fn new(
        observed: Array<'a>,
        expected: Option<Array<'a>>,
        ddof: Ddof<'a>,
        options: &Options<'_>,
    ) -> Result<Self> {
        let dimensions =
            expected.iter().chain([&observed]).map(Array::dimensions).fold(1, usize::max);
        let mut batch = Batch::new(observed, expected, options.axes)?;
        (batch.divergence, batch.nan_policy, batch.sum_check) =
            (options.divergence, options.nan_policy, options.sum_check);
        let ddof = match ddof {
            Ddof::Array(one) if one.dimensions() == 0 => Ddof::Each(one.to_vec()?[0]),
            ddof => ddof,
        };
        let of_pvalues = match &ddof {
            Ddof::Each(_) => batch.shape().to_vec(),
            Ddof::Array(ddof) => {
                let one = Array::from_doubles("the statistic", &[0.0], &[])?;
                broadcast_shape(&one.broadcast_to(batch.shape())?, ddof)?
            }
        };
        let mut shapes = [batch.shape().to_vec(), of_pvalues];
        // Counted from the end, since an array of ddof may add axes in front.
        for from_end in (1..=dimensions).filter(|_| options.keepdims) {
            let names = [(dimensions - from_end) as isize, -(from_end as isize)];
            if options.axes.is_none_or(|axes| names.iter().any(|name| axes.contains(name))) {
                shapes.iter_mut().for_each(|shape| shape.insert(shape.len() + 1 - from_end, 1));
            }
        }
        Ok(Self { batch, ddof, shapes })
    }

    /// The shapes of the statistics and of the p-values.
    pub fn shapes(&self) -> &[Vec<usize>; 2] {
        &self.shapes
    }

    /// The number of cells in all tests.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.batch.size()
    }

    /// Writes the results in C order.
    pub fn run(&self, statistics: &mut [f64], pvalues: &mut [f64]) -> Result<()> {
        let ddof = match &self.ddof {
            Ddof::Each(ddof) => return self.batch.run(Some(*ddof), statistics, pvalues),
            Ddof::Array(ddof) => ddof,
        };
        let mut full = limits::filled(0.0, statistics.len())?;
        self.batch.run(None, statistics, &mut full)?;
        let full = Array::from_doubles("df", &full, self.batch.shape())?;
        let mut lowered = limits::filled(0.0, pvalues.len())?;
        map_pairs(&full, ddof, &mut lowered, &chi2::lower_dfs)?;
        let dfs = Array::from_doubles("df", &lowered, &broadcast_shape(&full, ddof)?)?;
        let statistics = Array::from_doubles("statistic", statistics, self.batch.shape())?;
        map_pairs(&statistics, &dfs, pvalues, &chi2::pvalues)
    }
}
