//! The warnings, each with its category and its message.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

use super::format::{first_few, listed, short, significant};
use super::{Reading, Rounding};

/// The kind of a [`Warning`]. Python has a warning class for each.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Category {
    /// Classes or values were left out.
    Dropped,
    /// Counts are not integers.
    FractionalCount,
    /// Counts are too low for the p-value to be trusted.
    LowCount,
    /// No degree of freedom is left.
    NoFreedom,
    /// The input has a second interpretation, which may be the intended one.
    Reading,
    /// The way that the values were recorded affects the test.
    Rounding,
    /// The observed and expected totals differ.
    Totals,
}

impl Category {
    /// The name of its class in Python.
    pub fn class_name(self) -> &'static str {
        match self {
            Self::Dropped => "DroppedWarning",
            Self::FractionalCount => "FractionalCountWarning",
            Self::LowCount => "LowCountWarning",
            Self::NoFreedom => "NoFreedomWarning",
            Self::Reading => "ReadingWarning",
            Self::Rounding => "RoundingWarning",
            Self::Totals => "TotalsWarning",
        }
    }
}

/// Declares each variant together with its category and its message, so that none can be added
/// without them. A `hint` is the end of the message, and names arguments of the Python functions.
macro_rules! warnings {
    ($(
        $(#[$attribute:meta])*
        $variant:ident { $($field:ident: $type:ty),* } => $category:ident($($message:tt)+)
        $(, hint($($hint:tt)+))?;
    )+) => {
        /// A reason why a result may mislead. Its `Display` suggests what to do.
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        #[allow(missing_docs)] // Each variant's comment names its fields.
        pub enum Warning {
            $($(#[$attribute])* $variant { $($field: $type),* },)+
        }

        impl Warning {
            /// The kind of warning that this is.
            pub fn category(&self) -> Category {
                match self {
                    $(Self::$variant { .. } => Category::$category,)+
                }
            }

            /// The part of the message that another interface should replace with its own advice.
            #[doc(hidden)]
            #[allow(unused_variables)] // A hint uses only some of the fields.
            pub fn hint(&self) -> Option<String> {
                match self {
                    $(Self::$variant { $($field),* } => None$(.or(Some(format!($($hint)+))))?,)+
                }
            }
        }

        impl Display for Warning {
            #[allow(unused_variables)] // Some fields are only for callers.
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$variant { $($field),* } => write!(f, $($message)+)?,)+
                }
                self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))
            }
        }
    };
}

warnings! {
    /// The classes at `positions` were left out because they are 0 in both lists. `df` degrees of
    /// freedom remain.
    EmptyClasses { positions: Vec<usize>, df: f64 } => Dropped(
        "dropped {0} of the classes, at {1:?}{2}, because they are 0 in both lists; df is lowered \
         by {0}",
        positions.len(),
        &positions[..positions.len().min(10)],
        if positions.len() > 10 { " and later positions" } else { "" }
    );

    /// `count` values lay outside the edges from `low` to `high`, and were left out.
    OutsideEdges { count: f64, low: f64, high: f64 } => Dropped(
        "{} values outside the edges {} to {} were dropped; to keep them, start the edges at -inf \
         and end them at inf",
        significant(*count, 15), short(*low), short(*high)
    );

    /// The observed `count` at `position` is not an integer.
    FractionalCount { position: usize, count: f64 } => FractionalCount(
        "observed[{position}] is {count:?}, a fractional count; the test needs counts, not \
         proportions or percentages"
    );

    /// The frequencies, which sum to `total`, are not integers.
    FractionalFrequencies { total: f64 } => FractionalCount(
        "the frequencies are not whole numbers, and their sum of {} is taken as the sample size; \
         give counts, not proportions or percentages",
        short(*total)
    );

    /// The p-value is unreliable, because `below_five` of the `classes` have expected counts below
    /// 5, and `below_one` below 1. `exact_serves` says whether the exact and Monte Carlo methods
    /// would accept the same call.
    LowCounts { classes: usize, below_five: usize, below_one: usize, exact_serves: bool } => LowCount(
        "low expected counts ({below_five} of {classes} classes below 5, {below_one} below 1) make \
         the asymptotic p-value unreliable"
    ), hint(
        "{}", if *exact_serves { "use gof(..., method=\"exact\")" } else { "collect more data" }
    );

    /// The expected counts are large enough for Pearson's statistic, but not for the chosen one.
    /// `least` is the smallest.
    LowForStatistic { least: f64, exact_serves: bool } => LowCount(
        "expected counts as low as {} make the asymptotic p-value of this statistic unreliable: it \
         rejects too often",
        significant(*least, 3)
    ), hint(
        "use Pearson's statistic{}", if *exact_serves { ", or method=\"exact\"" } else { "" }
    );

    /// With so few `draws`, p cannot reach 0.05.
    FewDraws { draws: usize } => LowCount(
        "with only {draws} draws, p cannot be as low as 0.05"
    ), hint(
        "use 999 draws or more"
    );

    /// The p-value is unreliable, because `below_five` of a sample's `classes` have expected counts
    /// below 5.
    LowClassCounts { classes: usize, below_five: usize } => LowCount(
        "low expected counts ({below_five} of {classes} classes below 5) make the p-value \
         unreliable; collect more data, or use fewer classes if you chose them"
    );

    /// After pooling, `low` of the `bins` still expect less than `least`.
    LowAfterPooling { bins: usize, low: usize, least: f64 } => LowCount(
        "after pooling, {low} of {bins} bins still have expected counts below emin={}, so the \
         p-value may be inaccurate; collect more data, or use fewer bins",
        short(*least)
    );

    /// NAG's ifail 10: `low` of the `classes` expect less than 1.
    LowFrequencies { classes: usize, low: usize } => LowCount(
        "ifail = 10: {low} of {classes} expected frequencies are below 1, so p may be inaccurate; \
         merge classes"
    );

    /// The totals of the two lists differ, and nothing was scaled.
    Totals { observed: f64, expected: f64 } => Totals(
        "the totals differ: observed sums to {observed:?} and expected to {expected:?}; gof_test \
         does not scale the expected counts, but gof does"
    );

    /// The totals differ in a test whose df takes the total as fixed.
    FreeTotals { observed: f64, expected: f64 } => Totals(
        "the totals differ: observed sums to {} and expected to {}; if the sample size was not fixed \
         in advance, pass ddof=-1; otherwise leave out rescale=False",
        significant(*observed, 15), significant(*expected, 15)
    );

    /// The expected values look like probabilities, but their `total` is well below 1.
    IncompleteProbabilities { total: f64 } => Totals(
        "the expected values look like probabilities, but sum to {}; if a class for all other \
         outcomes is missing, add it to both lists; if the test is only about the listed classes, \
         divide the probabilities by their sum",
        short(*total)
    );

    /// The sample has one value for each of the `bins` that have expected counts.
    CountsAsSample { bins: usize } => Reading(
        "x has one number for each of the {bins} expected counts, but chi2gof takes x as raw values; \
         if x holds counts, use gof(x, expected)"
    );

    /// The bins hold `observed` values but expect `expected`.
    BinTotals { observed: f64, expected: f64 } => Totals(
        "expected sums to {}, but the bins hold {}; chi2gof does not rescale it, so give counts",
        short(*expected), short(*observed)
    );

    /// The `bins` and the `estimated` parameters leave no degree of freedom, so p is NaN.
    NoFreedom { bins: usize, estimated: f64 } => NoFreedom(
        "no degrees of freedom are left by {bins} bins and nparams={estimated}: p is NaN, and \
         h = 0 does not mean a fit; collect more data, or if x holds counts and not raw values, use \
         gof(x)"
    );

    /// The values lie on a grid of this `unit`, too coarse for a test, and were taken as exact.
    CoarseGrid { unit: f64 } => Rounding(
        "the values are rounded to {}, which leaves too few classes for a test; they are treated as \
         exact instead, so their ties count against the fit; use a discrete distribution, or collect \
         more precise or more data",
        short(*unit)
    );

    /// This fraction (`share`) of the values is off the grid of the stated `unit`.
    OffGrid { unit: f64, share: f64 } => Rounding(
        "{:.0}% of the values are not on a grid of the stated resolution, {}",
        100.0 * share, short(*unit)
    ), hint(
        "give the unit that they were rounded to, or leave resolution out"
    );

    /// Parameters estimated from values rounded to this `unit` are biased enough to matter.
    BiasedFit { unit: f64 } => Rounding(
        "the values are rounded to {}, and in a sample of this size that biases the estimated \
         parameters enough to affect the test",
        short(*unit)
    ), hint(
        "let fit_test fit them, as in fit_test(x, Normal)"
    );

    /// The bins ignore the grid of this `unit`, which biases the test. These `edges` would not.
    EdgesIgnoreGrid { unit: f64, edges: Vec<f64> } => Rounding(
        "x is rounded to {}, and bins that ignore this make a true hypothesis look false; use \
         fit_test, or edges midway between the rounded values: edges={}",
        short(*unit), listed(edges)
    );

    /// Edges lie on a discrete model's values, which biases the test. These `edges` would not.
    EdgesOnValues { edges: Vec<f64> } => Rounding(
        "a value on an edge is counted in the bin above but expected in the one below, which biases \
         a test of a discrete distribution; use fit_test, or edges between its values: edges={}",
        listed(edges)
    );

    /// The test rejects, but passes under each of these other interpretations (`readings`), which
    /// are given with their p-values. The advice refers to the data as `sample`.
    OtherReadings { readings: Vec<(Reading, f64)>, sample: &'static str } => Rounding(
        "the test rejects the values as they are; {}; otherwise the rejection stands",
        Reading::describe_all(readings, sample)
    );

    /// The test rejects with `df`, but its statistic has this `pvalue` with `most_df`, the bound for
    /// parameters that were fitted to raw values.
    FewClasses { df: f64, most_df: f64, pvalue: f64 } => LowCount(
        "the test rejects with df={df}, but with so few classes the true df may be as high as \
         {most_df}, because the parameters were fitted to the raw values; that would give p = {}; \
         repeat the test with more classes or more data if you can; otherwise the rejection stands",
        significant(*pvalue, 3)
    );

    /// The rejection depends on `empty` classes that the table does not list. If the table's
    /// classes are `rewritten` to include them, the test has this `pvalue`.
    UnlistedClasses { empty: Vec<String>, rewritten: Vec<String>, pvalue: f64 } => Reading(
        "the test rejects because values that the table does not list are taken as empty classes: \
         {}; if the table's classes were meant to include them, write {}, which gives p = {}; \
         otherwise the rejection stands",
        first_few(empty), first_few(rewritten), significant(*pvalue, 3)
    );

    /// The values were said to be rounded down or up, but their ties lie on no grid.
    NoGrid { rounding: Rounding } => Rounding(
        "rounding {} has no effect, because the values lie on no even grid",
        rounding.name()
    ), hint(
        "give the unit as resolution=, or use statistic=\"smooth\" if the unit varies"
    );

    /// The test passes only because the `outcomes` were merged into fewer `classes`.
    MergingHidRejection { outcomes: usize, classes: usize } => LowCount(
        "the {outcomes} outcomes have such low expected counts that they were merged into {classes} \
         classes, and that hid a rejection"
    ), hint(
        "keep them apart with fit_test(..., min_expected=0), or use gof on the count of each, zeros \
         included, with method=\"monte-carlo\""
    );

    /// This many open end classes are `empty`, although equal proportions were expected.
    EmptyEnds { empty: usize } => Reading(
        "the equal proportions include the two open end classes, and no value fell in {empty} of \
         them; if the outer edges are the limits of the data, leave them out of the Tally, or give \
         those classes the weight 0"
    );

    /// The class from `low` to `high` holds `count` values, but the model gives it none.
    OutsideSupport { count: f64, low: f64, high: f64 } => Reading(
        "the class from {} to {} holds {} of the values, but lies outside the support or too far \
         out in a tail, so the statistic is infinite; if the values lie on the edge where the support \
         ends, leave that edge out",
        short(*low), short(*high), significant(*count, 15)
    );

    // No test gives the last three, as `OtherReadings` covers them. Callers may still name them.

    /// The `value` occurs `count` times under a continuous model, and the ties fit no grid.
    #[doc(hidden)]
    HeavyTies { value: f64, count: f64 } => Rounding(
        "the value {value} occurs {count} times, and the ties fit no even grid; if the values were \
         rounded, give the unit as resolution="
    );

    /// The ends of the support, `low` and `high`, hold a whole `unit` each, and not half of one.
    #[doc(hidden)]
    FullEnds { low: f64, high: f64, unit: f64 } => Rounding(
        "rounding to {unit} gives the ends of the support, {low} and {high}, half a share each, but \
         the sample has more there; use Discrete(values)"
    );

    /// A fitted uniform gives the outer grid points, `low` and `high`, more than they hold.
    #[doc(hidden)]
    ShortEnds { low: f64, high: f64 } => Rounding(
        "the outermost values hold less than a full share; give the ends, as in Uniform({low}, {high})"
    );
}
