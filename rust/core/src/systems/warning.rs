//! Why a result may mislead.

use alloc::vec::Vec;

/// Something to tell the user beside a result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)] // Each variant's comment names its fields.
pub enum Warning {
    /// The classes at `positions` were left out, some for being 0 in both lists. `df` are left.
    EmptyClasses { positions: Vec<usize>, df: f64 },
    /// The observed `count` at `position` is not whole.
    FractionalCount { position: usize, count: f64 },
    /// The frequencies, which sum to `total`, are not whole.
    FractionalFrequencies { total: f64 },
    /// Of a table's `classes`, so many expect less than 5 and 1 that the p-value is unreliable.
    /// With `exact_serves`, the exact and Monte Carlo methods would take the same call.
    LowCounts { classes: usize, below_five: usize, below_one: usize, exact_serves: bool },
    /// The counts would do for Pearson's statistic, but not for the one chosen. The `least` is given.
    LowForStatistic { least: f64, exact_serves: bool },
    /// With so few `draws`, p cannot reach 0.05.
    FewDraws { draws: usize },
    /// Of a sample's `classes`, so many expect less than 5 that the p-value is unreliable.
    LowClassCounts { classes: usize, below_five: usize },
    /// After pooling, `low` of the `bins` still expect less than `least`.
    LowAfterPooling { bins: usize, low: usize, least: f64 },
    /// NAG's ifail 10: `low` of the `classes` expect less than 1.
    LowFrequencies { classes: usize, low: usize },
    /// The totals of the two lists differ, and nothing was scaled.
    Totals { observed: f64, expected: f64 },
    /// The same in a test whose df takes the total as fixed.
    FreeTotals { observed: f64, expected: f64 },
    /// The bins hold `observed` values but expect `expected`.
    BinTotals { observed: f64, expected: f64 },
    /// `count` values lay outside the edges from `low` to `high`, and were left out.
    OutsideEdges { count: f64, low: f64, high: f64 },
    /// The `bins` and the `estimated` parameters leave no degree of freedom, so p is NaN.
    NoFreedom { bins: usize, estimated: f64 },
    /// The `value` occurs `count` times under a continuous model, and the ties fit no grid.
    HeavyTies { value: f64, count: f64 },
    /// The values lie on a grid of this `unit`, too coarse for a test, and were taken as exact.
    CoarseGrid { unit: f64 },
    /// This `share` of the values is off the grid of the stated `unit`.
    OffGrid { unit: f64, share: f64 },
    /// Parameters estimated from values rounded to this `unit` are biased enough to sway the test.
    BiasedFit { unit: f64 },
    /// The ends of the support, `low` and `high`, are grid points, so rounding gives them half a
    /// `unit` each; but they hold about a whole one.
    FullEnds { low: f64, high: f64, unit: f64 },
    /// A fitted uniform gives the outer grid points, `low` and `high`, a whole unit; they hold less.
    ShortEnds { low: f64, high: f64 },
    /// The bins ignore the grid of this `unit`, which sways the test. These `edges` would not.
    EdgesIgnoreGrid { unit: f64, edges: Vec<f64> },
    /// Edges lie on a discrete model's values, which sways the test. These `edges` would not.
    EdgesOnValues { edges: Vec<f64> },
    /// So many `empty` open end classes were expected to hold an equal share.
    EmptyEnds { empty: usize },
    /// The class from `low` to `high` holds `count` values, but the model gives it none.
    OutsideSupport { count: f64, low: f64, high: f64 },
}
