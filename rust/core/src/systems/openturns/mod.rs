//! OpenTURNS's test of a raw sample, with the classes chosen for the caller.

mod options;
mod rounded;

use alloc::vec::Vec;
use core::cell::OnceCell;

pub use options::Options;
use rounded::Rounded;

use super::hypothesis::Settled;
use super::{Hypothesis, Outcome, Refusal, Report, Warning};
use crate::classes::ties::{self, Tie, Ties};
use crate::classes::{Closed, count, edges, expected};
use crate::data::Survey;
use crate::distribution::Inverted;
use crate::{Error, Family, Points, Sample, limits};

/// Above this p-value, ties have not swayed the verdict.
const SUSPECT: f64 = 0.1;

/// Tests a sample against a distribution. Classes are closed on the right.
///
/// Under a continuous distribution, tied values on a grid are tested against the rounded model.
pub fn fit_test(
    sample: &Sample<'_>,
    hypothesis: Hypothesis<'_>,
    options: &Options<'_>,
) -> Outcome<Report> {
    let (survey, inverted) = (Survey::new(sample), OnceCell::new());
    let hypothesis = match hypothesis {
        Hypothesis::Given(model) if !model.has_ppf() => {
            let range = survey.summary()?.counted;
            Hypothesis::Given(inverted.get_or_init(|| Inverted { model, range }))
        }
        _ => hypothesis,
    };
    let is_continuous = hypothesis.support()?.points == Points::Continuous;
    options.check(is_continuous)?;
    match options.resolution {
        Some(unit) if unit > 0.0 => {
            return Rounded::stated(&survey, unit)?.test(hypothesis, options);
        }
        None if is_continuous => {}
        _ => return Exact::plan(&survey, hypothesis, options)?.test(&survey, options),
    }

    let summary = survey.summary()?;
    let (range, classes) = (summary.counted, options.classes_for(summary.total));
    // A short table of large frequencies must not pay for the classes of as many exact values.
    let plan = || Exact::plan(&survey, hypothesis, options);
    let exact = (classes <= sample.len().max(1024)).then(plan);
    let any_unit = 1e-9 * range[1] - 1e-9 * range[0];
    let (finest, classes) = match &exact {
        Some(Ok(Exact { cuts, expected, .. })) => {
            (ties::finest_that_matters(cuts, expected, range), expected.len())
        }
        // Rounding may have put a value past the end of the support, or on it.
        Some(Err(Refusal::Step(Error::Value { name, .. }))) if *name == sample.name() => {
            (any_unit, classes)
        }
        Some(Err(refusal)) => return Err(refusal.clone()),
        None => (any_unit, classes),
    };
    let ties =
        Ties::of(survey.read(|sample| ties::tabulate(sample, finest, range))?, finest, classes);
    let heavy = |Tie { value, count }| Warning::HeavyTies { value, count };
    let warning = match ties {
        Ties::Rounded(grid, table) => {
            match Rounded::found(&survey, grid, table).test(hypothesis, options) {
                // Too few classes are left.
                Err(Refusal::Rule(_)) if !matches!(exact, Some(Err(_))) => {
                    Some(Warning::CoarseGrid { unit: grid.unit })
                }
                outcome => return outcome,
            }
        }
        Ties::Heavy(tie) => Some(heavy(tie)),
        Ties::Harmless => None,
        Ties::Unknown => {
            let mut report = exact.unwrap_or_else(plan)?.test(&survey, options)?;
            let Report { test, edges, warnings, .. } = &mut report;
            if test.pvalue <= SUSPECT {
                let tie = survey
                    .read(|sample| ties::in_spike(sample, edges, &test.observed, &test.expected))?;
                warnings.extend(tie.map(heavy));
            }
            return Ok(report);
        }
    };
    let mut report = exact.unwrap_or_else(plan)?.test(&survey, options)?;
    report.warnings.extend(warning);
    Ok(report)
}

/// The classes for values that are taken as they are.
struct Exact<'a> {
    settled: Settled<'a>,
    cuts: Vec<f64>,
    expected: Vec<f64>,
}

impl<'a> Exact<'a> {
    fn plan(
        survey: &Survey<'_>,
        hypothesis: Hypothesis<'a>,
        options: &Options<'_>,
    ) -> Outcome<Self> {
        let (settled, summary) = (hypothesis.settle(survey)?, survey.summary()?);
        let (model, size) = (settled.model(), summary.total);
        survey.read(|sample| model.require_support(sample, summary))?;
        let cuts = match (options.edges, model.support()?.points) {
            (Some(own), _) => edges::inside(own, model)?,
            (None, Points::Continuous) => edges::equiprobable(model, options.classes_for(size))?,
            (None, _) => edges::accumulated(model, options.min_expected / size)?,
        };
        let expected = expected::counts(model, &cuts, Closed::Right, size)?;
        Ok(Self { settled, cuts, expected })
    }

    fn test(self, survey: &Survey<'_>, options: &Options<'_>) -> Outcome<Report> {
        // Values are counted faster between cuts than on them.
        let is_whole = self.settled.model().support()?.points == Points::Whole;
        let clear =
            |&cut: &f64| if is_whole && cut.abs() < 1e15 { libm::floor(cut) + 0.5 } else { cut };
        let cuts = limits::collect(self.cuts.iter().map(clear))?;
        let observed = survey.read(|sample| count::between(sample, &cuts, Closed::Right))?;
        judge(&self.settled, &self.cuts, [observed, self.expected], options)
    }
}

fn judge(
    settled: &Settled<'_>,
    cuts: &[f64],
    counts: [Vec<f64>; 2],
    options: &Options<'_>,
) -> Outcome<Report> {
    // The ends of a uniform converge at rate 1/n, too fast to cost a degree of freedom.
    let estimated = if settled.is_estimated(Family::Uniform) { 0.0 } else { settled.nparams() };
    let report =
        Report::of_classes(counts, cuts, Closed::Right, options.nparams.unwrap_or(estimated))?;
    Ok(Report { fitted: settled.fitted(), ..report })
}
