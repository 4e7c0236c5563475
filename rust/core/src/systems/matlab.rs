//! MATLAB's `chi2gof`.

use alloc::vec::Vec;

use super::format::short;
use super::observations::Observations;
use super::{Hypothesis, Outcome, Report, Warning, recording};
use crate::classes::{Closed, count, edges, expected, pool};
use crate::error::Number;
use crate::{Family, Sample, count_total, limits};

/// Where the bins go.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Binning<'a> {
    /// Ten of equal width, or one for each expected count.
    #[default]
    Usual,
    /// This many bins of equal width. A value on an edge belongs to the lower bin.
    Number(usize),
    /// Around these centres. A value on an edge belongs to the lower bin.
    Centres(&'a [f64]),
    /// Between these edges. A value on one belongs to the upper bin, and those outside are dropped.
    Edges(&'a [f64]),
}

/// What the bins expect.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Expectation<'a> {
    /// The bins' probabilities under a distribution. The end bins extend to −∞ and +∞.
    Cdf(Hypothesis<'a>),
    /// These counts, which are not rescaled.
    Counts(&'a [f64]),
}

/// The options of [`chi2gof`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Ten bins by default.
    pub binning: Binning<'a>,
    /// A fitted normal by default.
    pub expectation: Expectation<'a>,
    /// The number of estimated parameters. By default it comes from the hypothesis, and the ends of
    /// a uniform distribution do not count.
    pub nparams: Option<f64>,
    /// End bins are pooled until they expect this many; 5 by default.
    pub emin: f64,
    /// The significance level, 0.05 by default. A rejection at this level is followed by the
    /// retests.
    pub alpha: f64,
}

impl Default for Options<'_> {
    fn default() -> Self {
        let expectation = Expectation::Cdf(Hypothesis::Fit(Family::Normal.into()));
        Self { binning: Binning::Usual, expectation, nparams: None, emin: 5.0, alpha: 0.05 }
    }
}

/// Bins a sample, pools the ends, and tests it. With no degree of freedom left, p is NaN.
pub fn chi2gof(sample: &Sample<'_>, options: &Options<'_>) -> Outcome<Report> {
    let (sample, mut warnings) = (Observations::new(sample), Vec::new());
    let (edges, observed, closed) = binned(&sample, options, &mut warnings)?;
    let total = count_total("observed", &observed)?;
    let (expected, resolved) = match options.expectation {
        Expectation::Cdf(hypothesis) => {
            let (resolved, cuts) = (hypothesis.resolve(&sample)?, &edges[1..observed.len()]);
            (expected::counts(resolved.model(), cuts, Closed::Right, total)?, Some(resolved))
        }
        Expectation::Counts(counts) => {
            let (wanted, bins) = (count_total("expected", counts)?, observed.len());
            if counts.len() != bins {
                bail!("expected has {} counts, but there are {bins} bins", counts.len());
            }
            if sample.raw.len() == bins && !sample.raw.is_weighted() {
                warnings.push(Warning::CountsAsSample { bins });
            } else if (wanted - total).abs() >= 0.05 * total {
                warnings.push(Warning::BinTotals { observed: total, expected: wanted });
            }
            (limits::copied(counts)?, None)
        }
    };

    let pool::Bins { edges, observed, expected } =
        pool::ends(pool::Bins { edges, observed, expected }, options.emin)?;
    let bins = observed.len();
    let estimated =
        options.nparams.or(resolved.as_ref().map(|each| each.cost_of_raw_fit())).unwrap_or(0.0);
    let df = (bins as f64 - 1.0 - estimated).max(0.0);
    let mut report =
        Report { edges, closed, warnings, ..Report::of_counts(observed, expected, df)? };
    report.check_frequencies();
    if let low @ 1.. = report.test.expecting_below(options.emin) {
        report.warnings.push(Warning::LowAfterPooling { bins, low, least: options.emin });
    }
    if df == 0.0 {
        report.warnings.push(Warning::NoFreedom { bins, estimated });
    } else if let (Expectation::Cdf(hypothesis), Some(resolved)) = (options.expectation, &resolved)
    {
        let bias = recording::bias_of_bins(&sample, resolved.model(), &report, estimated)?;
        let opinion =
            || recording::retest_bins(&sample, hypothesis, &report, estimated, options.alpha);
        let warning = bias
            .or_else(opinion)
            .or_else(|| recording::few_classes(hypothesis, &report, options.alpha));
        report.warnings.extend(warning);
    }
    Ok(Report { fitted: resolved.and_then(|resolved| resolved.fitted()), ..report })
}

/// The edges, the count in each bin, and which side of a bin includes its edge.
fn binned(
    sample: &Observations<'_>,
    options: &Options<'_>,
    warnings: &mut Vec<Warning>,
) -> Outcome<(Vec<f64>, Vec<f64>, Closed)> {
    let edges = match (options.binning, options.expectation) {
        (Binning::Edges(edges), _) => {
            let counts = within(sample, edges, warnings)?;
            return Ok((limits::copied(edges)?, counts, Closed::Left));
        }
        (Binning::Centres(centres), _) => edges::around(centres, sample.summary()?.range)?,
        (Binning::Number(0), _) => bail!("nbins is 0; it must be a whole number, 1 or more"),
        (Binning::Number(bins), _) => edges::equal_width(sample.summary()?.range, bins)?,
        (Binning::Usual, Expectation::Counts(counts @ [_, ..])) => {
            edges::equal_width(sample.summary()?.range, counts.len())?
        }
        (Binning::Usual, _) => edges::equal_width(sample.summary()?.range, 10)?,
    };
    let counts = sample.count(&edges[1..edges.len() - 1])?;
    Ok((edges, counts, Closed::Right))
}

fn within(
    sample: &Observations<'_>,
    edges: &[f64],
    warnings: &mut Vec<Warning>,
) -> Outcome<Vec<f64>> {
    edges::require_bounds("edges", edges)?;
    let &[low, .., high] = edges else {
        bail!("edges has {} values; a bin needs 2", edges.len());
    };
    let (counts, outside) = count::within(sample.raw, edges)?;
    if counts.iter().all(|&count| count == 0.0) {
        let (total, low, high) = (Number(sample.summary()?.total), short(low), short(high));
        bail!("all {total} values of x lie outside the edges {low} to {high}; widen them");
    }
    if outside > 0.0 {
        warnings.push(Warning::OutsideEdges { count: outside, low, high });
    }
    Ok(counts)
}
