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
    /// Of a table's `classes`, so many expect less than 5 and 1 that the p-value is unreliable.
    LowCounts { classes: usize, below_five: usize, below_one: usize },
    /// The same for the classes of a sample.
    LowClassCounts { classes: usize, below_five: usize },
    /// After pooling, `low` of the `bins` still expect less than `least`.
    LowAfterPooling { bins: usize, low: usize, least: f64 },
    /// NAG's ifail 10: `low` of the `classes` expect less than 1.
    LowFrequencies { classes: usize, low: usize },
    /// The totals of the two lists differ, and nothing was scaled.
    Totals { observed: f64, expected: f64 },
    /// The bins hold `observed` values but expect `expected`.
    BinTotals { observed: f64, expected: f64 },
    /// `count` values lay outside the edges from `low` to `high`, and were left out.
    OutsideEdges { count: f64, low: f64, high: f64 },
    /// The `bins` and the `estimated` parameters leave no degree of freedom, so p is NaN.
    NoFreedom { bins: usize, estimated: f64 },
}
