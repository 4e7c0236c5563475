//! The TI-83/84's tests: `gof` on two lists, and the calculator's built-in commands.

use alloc::vec::Vec;

use super::Refusal;
pub use super::screen::display;
use super::{Method, Outcome, Report, Warning};
use crate::chi2::ChiSquare;
use crate::classes::pool::{self, falls_short};
use crate::statistic::LowCounts;
use crate::{
    Divergence, EmptyClasses, Error, Freedom, Result, Rules, Scaling, Table, Test, limits,
    multinomial,
};

/// The options of [`gof`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Parameters estimated from the data: df = classes − 1 − `ddof`.
    pub ddof: f64,
    /// Whether the expected counts are scaled to the observed total. They are by default.
    pub rescale: bool,
    /// Neighbouring classes are merged until each has at least this expected count. By default,
    /// none are merged.
    pub min_expected: f64,
    /// For merging, the positions of all classes in their natural order. By default, the table's own.
    pub merge_order: Option<&'a [usize]>,
    /// Pearson's by default.
    pub divergence: Divergence,
    /// Asymptotic by default.
    pub method: Method,
    /// For Monte Carlo; 9999 by default.
    pub draws: u64,
    /// For Monte Carlo.
    pub seed: u64,
    /// The exact and Monte Carlo methods call this every few milliseconds, and stop if it returns
    /// an error.
    pub poll: &'a (dyn Fn() -> Result<()> + Sync),
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            ddof: 0.0,
            rescale: true,
            min_expected: 0.0,
            merge_order: None,
            divergence: Divergence::PEARSON,
            method: Method::Asymptotic,
            draws: 9999,
            seed: 0,
            poll: &|| Ok(()),
        }
    }
}

/// Probabilities that sum to less than this were not merely rounded.
const MIN_ROUNDED_SUM: f64 = 0.95;

/// Tests observed counts against expected counts, probabilities or ratios.
pub fn gof(mut table: Table, options: &Options<'_>) -> Outcome<Report> {
    let Options { ddof, rescale, min_expected, divergence, method, draws, seed, poll, .. } =
        *options;
    if !method.is_asymptotic() && (ddof != 0.0 || !rescale) {
        bail!(
            "method=\"{}\" cannot take {}: it needs fully known class probabilities",
            method.name(),
            if rescale { "ddof" } else { "rescale=False" }
        );
    }
    let scaling = if rescale { Scaling::ToObserved } else { Scaling::AsGiven };
    let (mut merged, mut fractional, mut given_total) = (Vec::new(), None, None);
    if min_expected > 0.0 {
        let classes = table.classes();
        given_total = table.expected_total();
        let outcome = table.merged(min_expected, scaling, options.merge_order)?;
        (table, merged, fractional) = (outcome.table, outcome.members, outcome.fractional_count);
        let left = table.classes();
        if left < classes && !leaves_freedom(left, ddof) {
            let hint = "min_expected has merged the others, so lower it";
            return Err(Refusal::TooFewClasses { classes: left, needed: ddof + 2.0, hint });
        }
    }
    let (test, findings) = table.test_with_findings(Rules {
        scaling,
        empty_classes: EmptyClasses::Drop,
        freedom: Freedom::Ddof(ddof),
        divergence,
    })?;
    if findings.has_fractions {
        fractional = fractional.or_else(|| test.fractional_count());
    }
    let mut report = Report::from(test);
    (report.method, report.merged) = (method, merged);
    let Report { test, warnings, merging_hint, .. } = &mut report;
    warnings.extend(empty_classes(test, &findings.masked)?);
    warnings
        .extend(fractional.map(|(position, count)| Warning::FractionalCount { position, count }));
    let total = given_total.unwrap_or(findings.totals[1]);
    if rescale
        && falls_short(total, MIN_ROUNDED_SUM)
        && findings.masked.is_empty()
        && fractional.is_none()
    {
        warnings.push(Warning::IncompleteProbabilities { total });
    }
    match method {
        Method::Exact => test.pvalue = multinomial::exact(test, poll)?,
        Method::MonteCarlo => {
            test.pvalue = multinomial::monte_carlo(test, draws, seed, poll)?;
            // The smallest p-value is 1/(1 + draws).
            warnings.extend((draws < 19).then_some(Warning::FewDraws { draws: draws as usize }));
        }
        Method::Asymptotic | Method::Calculator => {
            redo_by(method, test)?;
            if !rescale && ddof >= 0.0 {
                warnings.extend(
                    unequal(findings.totals)
                        .map(|[observed, expected]| Warning::FreeTotals { observed, expected }),
                );
            }
            let exact_serves = ddof == 0.0 && rescale && fractional.is_none();
            if let Some(warning) = low_counts(test, findings.smallest_expected, exact_serves) {
                warnings.push(warning);
                let can_merge = leaves_freedom(pool::groups(&test.expected, 5.0)?.len(), ddof);
                *merging_hint = can_merge.then_some(MERGE_NEIGHBOURS);
            }
        }
    }
    Ok(report)
}

const MERGE_NEIGHBOURS: &str = "only if the classes are in a natural order, you can instead merge \
                                neighbours with gof(..., min_expected=5)";

fn leaves_freedom(classes: usize, ddof: f64) -> bool {
    classes as f64 - 1.0 > ddof.max(0.0)
}

/// The TI-84's χ²GOF-Test(: the caller gives `df`, and nothing is scaled.
/// The p-value is NaN unless `df` is positive and finite.
pub fn gof_test(table: Table, df: f64, method: Method) -> Outcome<Report> {
    let (scaling, empty_classes, freedom) =
        (Scaling::AsGiven, EmptyClasses::Keep, Freedom::Given(df));
    let (test, findings) =
        table.test_with_findings(Rules { scaling, empty_classes, freedom, ..Rules::default() })?;
    let mut report = Report::from(test);
    redo_by(method, &mut report.test)?;
    report.method = method;
    let totals = unequal(findings.totals);
    report
        .warnings
        .extend(totals.map(|[observed, expected]| Warning::Totals { observed, expected }));
    Ok(report)
}

/// The calculator's χ²cdf(: the area between two bounds.
pub fn chi2cdf(lower: f64, upper: f64, df: f64, method: Method) -> Outcome<f64> {
    for (name, bound) in [("lower", lower), ("upper", upper)] {
        if bound.is_nan() {
            return Err(Error::scalar(name, bound, crate::error::NUMBER_RULE).into());
        }
    }
    if lower > upper {
        return Err(Error::scalar("lower", lower, "it must not be above upper").into());
    }
    let chi2 = ChiSquare::new(df)?;
    match method {
        Method::Asymptotic => Ok(chi2.between(lower, upper)),
        Method::Calculator => Ok(chi2.between_by_calculator(lower, upper)?),
        _ => bail!("method is '{}'; it must be asymptotic or calculator", method.name()),
    }
}

/// Warns about the classes that were dropped, except the `masked` ones.
#[inline]
pub(super) fn empty_classes(test: &Test, masked: &[usize]) -> Result<Option<Warning>> {
    if test.dropped.len() <= masked.len() {
        return Ok(None);
    }
    let empty = test.dropped.iter().filter(|position| masked.binary_search(position).is_err());
    Ok(Some(Warning::EmptyClasses { positions: limits::collect(empty.copied())?, df: test.df }))
}

/// Replaces the asymptotic p-value of a test with that of another method.
#[inline]
fn redo_by(method: Method, test: &mut Test) -> Outcome<()> {
    if method != Method::Asymptotic {
        test.pvalue = chi2cdf(test.statistic, f64::INFINITY, test.df, method)?;
    }
    Ok(())
}

fn unequal([observed, expected]: [f64; 2]) -> Option<[f64; 2]> {
    ((observed - expected).abs() > 1e-3 * observed).then_some([observed, expected])
}

#[inline]
fn low_counts(test: &Test, min_is_tied: f64, exact_serves: bool) -> Option<Warning> {
    if min_is_tied < 5.0
        && let Some(LowCounts { classes, below_five, below_one }) =
            LowCounts::among(test.expected.iter().copied())
    {
        return Some(Warning::LowCounts { classes, below_five, below_one, exact_serves });
    }
    let least = || test.expected.iter().copied().fold(f64::INFINITY, f64::min);
    test.rejects_too_often().then(|| Warning::LowForStatistic { least: least(), exact_serves })
}
