//! `fit_test`: the test of a raw sample, with classes that are chosen automatically, as in
//! OpenTURNS.

use super::observations::Observations;
pub use super::recording::Options;
use super::recording::{Class, Recording, few_classes, retest_unlisted};
use super::{Hypothesis, Outcome, Report, Rounding, Statistic, Warning};
use crate::classes::Closed;
use crate::{Function, Model, Result, Sample, chi2};

/// The significance level that the warnings assume.
const LEVEL: f64 = 0.05;

/// Tests a sample against a distribution. Classes are closed on the right, unless the values were
/// rounded down.
///
/// Under a continuous distribution, tied values on a grid are tested against the rounded model. A
/// rejection gets a warning if another interpretation of the values would pass.
pub fn fit_test(
    sample: &Sample<'_>,
    hypothesis: Hypothesis<'_>,
    options: &Options<'_>,
) -> Outcome<Report> {
    let sample = Observations::new(sample);
    options.check(hypothesis.support()?)?;
    let range = || Ok(sample.summary()?.counted);
    hypothesis.with_quantiles(range, |hypothesis| {
        let recording = Recording::of_sample(&sample, hypothesis, options)?;
        let mut report = recording.test(hypothesis, options)?;
        let warning = match hypothesis {
            _ if report.test.pvalue <= LEVEL => {
                recording.retest(hypothesis, options, &report, LEVEL)
            }
            Hypothesis::Given(model) if options.edges.is_none() => {
                hidden_by_merging(&sample, model, &report)?
            }
            _ => None,
        };
        let warning = warning.or_else(|| few_classes(hypothesis, &report, LEVEL));
        report.warnings.extend(warning);
        Ok(with_closed_side(report, options))
    })
}

/// Tests counts in classes, such as 10 to 19 and 5 or more, against a distribution.
///
/// Each class ends at its stated limits, and an empty class lies beyond each end of the table. A
/// family is fitted to the classes, and classes with low expected counts are merged.
pub fn fit_test_of_classes(
    classes: &[Class],
    hypothesis: Hypothesis<'_>,
    options: &Options<'_>,
) -> Outcome<Report> {
    options.check(hypothesis.support()?)?;
    if options.edges.is_some() {
        bail!("edges cannot be given with counts that are in classes already; leave it out");
    }
    hypothesis.with_quantiles(
        || Ok(Class::range(classes)),
        |hypothesis| {
            let recording = Recording::Classes(classes);
            let mut report = recording.test(hypothesis, options)?;
            if report.test.pvalue <= LEVEL {
                let warning = recording.retest(hypothesis, options, &report, LEVEL);
                // Ignore errors in the retest, so that the caller still gets the first result.
                let unlisted =
                    || retest_unlisted(classes, hypothesis, options, &report, LEVEL).ok()?;
                let unlisted = (!options.is_histogram).then(unlisted).flatten();
                report.warnings.extend(warning.into_iter().chain(unlisted));
            }
            Ok(with_closed_side(report, options))
        },
    )
}

/// A value that was rounded down stands for the interval above it, so on an edge it is in the class
/// above. The caller's own edges for Pearson's statistic are shown as given, and stay closed on the right.
fn with_closed_side(mut report: Report, options: &Options<'_>) -> Report {
    let shows_own_edges = options.edges.is_some() && options.statistic == Statistic::Pearson;
    if report.resolution.is_some() && report.rounding == Rounding::Down && !shows_own_edges {
        report.closed = Closed::Left;
    }
    report
}

/// Warns if the test of the merged classes passes, but a test of the separate outcomes would
/// reject.
fn hidden_by_merging(
    sample: &Observations<'_>,
    model: &dyn Model,
    report: &Report,
) -> Result<Option<Warning>> {
    /// Stricter than `LEVEL`, or one fair die in twenty would get the warning.
    const CLEAR_REJECTION: f64 = 0.01;
    let classes = report.test.observed.len();
    let merged = model.listed_outcomes().filter(|&(outcomes, _)| outcomes > classes);
    let (Some((outcomes, sum_of_inverses)), None) = (merged, &report.smooth_contributions) else {
        return Ok(None);
    };
    let (n, k) = (sample.summary()?.total, outcomes as f64);
    // Pearson's statistic is ΣO²/E − n, so outcomes that never occurred need no visit.
    let (mut statistic, mut largest_step) = (-n, 0.0);
    for (value, count) in sample.read(|values| values.tabulated())?.rows() {
        let expected = n * model.checked(Function::Pmf, &[value])?[0];
        statistic += count * count / expected;
        largest_step = f64::max(largest_step, (2.0 * count - 1.0) / expected);
    }
    // With such low counts, the chi-square curve is scaled to the statistic's exact variance
    // (Haldane, 1937), and the one value that adds most is left out.
    let variance = 2.0 * (k - 1.0) + (sum_of_inverses - k * k - 2.0 * k + 2.0) / n;
    let scale = variance / (2.0 * (k - 1.0));
    let pvalue = chi2::pvalue((statistic - largest_step) / scale, (k - 1.0) / scale);
    Ok((pvalue <= CLEAR_REJECTION).then_some(Warning::MergingHidRejection { outcomes, classes }))
}
