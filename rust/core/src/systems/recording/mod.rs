//! Values as they were recorded: exact, rounded, or counted in classes.
//!
//! A recorded value stands for an interval: a height of 170 cm for 169.5 to 170.5, an age of 30 for
//! 30 to 31, and "5+" for everything from 5 on. A test may therefore cut only between such
//! intervals, and must fit its parameters to the counts between the cuts. Plain numbers do not say
//! how they were recorded, so after a rejection the test is repeated under each other
//! interpretation for which the data shows evidence.

mod bias;
mod class;
mod class_table;
mod grid;
mod grouped;
mod interpretation;
mod options;
mod retest;
mod rounded;
mod smooth;
mod ties;
mod uniform;
mod unlisted;
mod unrounded;

pub use bias::bias_of_bins;
pub use class::Class;
pub use class_table::ClassTable;
pub use interpretation::Reading;
pub use options::{Options, Rounding, Statistic};
pub use retest::{few_classes, retest_bins};
use rounded::Rounded;
pub use unlisted::retest_unlisted;
use unrounded::Unrounded;

use super::{Hypothesis, Outcome, Refusal, Report, Warning};
use crate::Points;
use crate::systems::observations::Observations;

/// How a test reads its data.
pub enum Recording<'a> {
    /// As exact values, or as those of a discrete distribution.
    Unrounded(Unrounded<'a>),
    /// As values on an even grid.
    Rounded(Rounded<'a>),
    /// As counts in classes.
    Classes(&'a [Class]),
}

impl<'a> Recording<'a> {
    /// Values count as rounded if their unit is stated, or if they lie on a grid coarse enough to
    /// affect the test.
    pub fn of_sample(
        sample: &'a Observations<'a>,
        hypothesis: Hypothesis<'a>,
        options: &Options<'_>,
    ) -> Outcome<Self> {
        let unrounded = || Unrounded::new(sample, hypothesis, options);
        match options.resolution {
            Some(unit) if unit > 0.0 => return Ok(Self::Rounded(Rounded::stated(sample, unit)?)),
            None if hypothesis.support()?.points == Points::Continuous => {}
            _ => return Ok(Self::Unrounded(unrounded()?)),
        }

        // Whether a grid matters depends on the classes that exact values would get. Those classes
        // do not exist if rounding has put a value outside the support, and would be too costly for
        // a short table of huge frequencies. In both cases, any grid matters.
        let summary = sample.summary()?;
        let has_few_classes = options.classes_for(summary.total) <= sample.raw.len().max(1024);
        let planned = match has_few_classes && is_within_support(sample, hypothesis)? {
            true => Some(unrounded()?),
            false => None,
        };
        let [low, high] = summary.counted;
        let finest = planned.as_ref().map_or(1e-9 * high - 1e-9 * low, |planned| {
            ties::finest_that_matters(&planned.cuts, &planned.expected, summary.counted)
        });

        let table = sample.read(|values| ties::tabulate(values, finest, summary.counted))?;
        let grid = table.as_ref().and_then(|table| ties::grid_of(table, finest));
        Ok(match grid {
            Some(grid) => {
                sample.keep(table);
                Self::Rounded(Rounded { sample, grid })
            }
            None => Self::Unrounded(planned.map_or_else(unrounded, Ok)?),
        })
    }

    /// The test under this interpretation.
    pub fn test(&self, hypothesis: Hypothesis<'_>, options: &Options<'_>) -> Outcome<Report> {
        match (self, options.statistic) {
            (Self::Classes(classes), _) => ClassTable::test(classes, hypothesis, options),
            (Self::Unrounded(values), Statistic::Pearson) => values.test(options),
            (Self::Unrounded(values), Statistic::Smooth) => values.smooth_test(hypothesis, options),
            (Self::Rounded(values), Statistic::Smooth) => values.smooth_test(hypothesis, options),
            (Self::Rounded(values), Statistic::Pearson) => {
                // A coarse grid may leave too few classes. Then each grid point becomes a class. If
                // that is not enough either, and the grid was only detected, the values may be exact.
                let outcome = match values.test(hypothesis, options) {
                    Err(refusal) if refusal.is_too_few_classes() && options.edges.is_none() => {
                        values.test_as_table(hypothesis, options).unwrap_or(Err(refusal))
                    }
                    outcome => outcome,
                };
                let may_be_exact =
                    options.resolution.is_none() && options.rounding == Rounding::Nearest;
                match outcome {
                    Err(Refusal::Rule(_) | Refusal::TooFewClasses { .. })
                        if may_be_exact && is_within_support(values.sample, hypothesis)? =>
                    {
                        let mut report =
                            Unrounded::new(values.sample, hypothesis, options)?.test(options)?;
                        report.warnings.push(Warning::CoarseGrid { unit: values.grid.unit });
                        Ok(report)
                    }
                    outcome => outcome,
                }
            }
        }
    }
}

fn is_within_support(sample: &Observations<'_>, hypothesis: Hypothesis<'_>) -> Outcome<bool> {
    let (support, [low, high]) = (hypothesis.support()?, sample.summary()?.counted);
    Ok(support.low <= low && high <= support.high)
}
