//! Tests the counts between cuts: fits the parameters to the classes, and merges classes with low
//! expected counts.

use alloc::vec::Vec;

use super::uniform::UniformFit;
use super::{Options, Statistic};
use crate::classes::{Closed, expected, pool};
use crate::math::sum::total;
use crate::statistic::smooth;
use crate::systems::hypothesis::Resolved;
use crate::systems::{Outcome, Report, Warning};
use crate::{Distribution, Model, Result, chi2, limits};

/// The smooth statistic sums over many classes, so each class needs a lower expected count than
/// Pearson's does: 1 instead of 5. The benchmark's `smooth` section shows that this keeps the
/// significance level.
const SMOOTH_FRACTION_OF_MIN_EXPECTED: f64 = 0.2;

/// Counts in the classes that ascending cuts make. Classes are closed on the right.
pub struct Grouping {
    pub cuts: Vec<f64>,
    pub counts: Vec<f64>,
}

impl Grouping {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { cuts: limits::copied(&self.cuts)?, counts: limits::copied(&self.counts)? })
    }

    pub fn expected(&self, model: &dyn Model) -> Result<Vec<f64>> {
        expected::counts(model, &self.cuts, Closed::Right, total(&self.counts))
    }

    /// If the test estimated the parameters, refits them to these counts by maximum likelihood.
    pub fn fit<'h>(&self, start: Resolved<'h>) -> Result<Resolved<'h>> {
        let Some((form, parameters)) = start.own_fit() else { return Ok(start) };
        if start.is_own_uniform() {
            let fit = UniformFit::of(&self.cuts, &self.counts);
            return fit.map_or(Ok(start), |fit| Resolved::fitted_here(form, fit.ends.to_vec()));
        }
        let expected = |model: &Distribution| self.expected(model);
        Resolved::fitted_here(
            form,
            form.fit_to_classes(parameters.to_vec(), &self.counts, &expected)?,
        )
    }

    /// Merges classes until each expected count is at least `minimum`. Returns whether any were
    /// merged.
    fn merge(&mut self, expected: &[f64], minimum: f64) -> Result<bool> {
        let groups = pool::groups(expected, minimum)?;
        self.cuts = limits::collect(groups[1..].iter().map(|group| self.cuts[group.start - 1]))?;
        self.counts = pool::sums(&self.counts, &groups)?;
        Ok(self.counts.len() < expected.len())
    }

    /// The test of classes that each expect at least `minimum`.
    ///
    /// The parameters are fitted to the same classes that are tested. Only then is df exactly
    /// classes − 1 − parameters.
    pub fn test(
        mut self,
        start: Resolved<'_>,
        minimum: f64,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let mut resolved = self.fit(start)?;
        // A uniform's ends are those of the occupied classes, however these are merged.
        if !resolved.is_own_uniform() {
            while self.merge(
                &self.expected(resolved.model())?,
                min_expected_for(options.statistic, minimum),
            )? {
                resolved = self.fit(resolved)?;
            }
        }
        self.test_as_fitted(&resolved, minimum, options)
    }

    /// As [`Self::test`], but the parameters stay as they are.
    pub fn test_as_fitted(
        mut self,
        resolved: &Resolved<'_>,
        minimum: f64,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let is_uniform = resolved.is_own_uniform();
        let uniform = is_uniform.then(|| UniformFit::of(&self.cuts, &self.counts)).flatten();
        self.merge(
            &self.expected(resolved.model())?,
            min_expected_for(options.statistic, minimum),
        )?;
        // A uniform's end costs a degree of freedom only if it is free, and has a class to itself.
        let [low, high] = uniform.map_or([None; 2], |fit| fit.free_cuts);
        let ends = [(low, self.cuts.first(), 0), (high, self.cuts.last(), self.cuts.len())];
        let free_classes: Vec<usize> = ends
            .iter()
            .filter(|end| end.0.is_some() && end.0 == end.1.copied())
            .map(|end| end.2)
            .collect();

        let own_cost = if is_uniform { free_classes.len() as f64 } else { resolved.nparams() };
        let (estimated, expected) =
            (options.nparams.unwrap_or(own_cost), self.expected(resolved.model())?);
        let mut report = Report::of_classes(
            limits::copied(&self.counts)?,
            expected,
            &self.cuts,
            Closed::Right,
            estimated,
        )?;
        if options.statistic == Statistic::Smooth {
            let alone = |&class: &usize| {
                limits::collect((0..self.counts.len()).map(|at| f64::from(at == class)))
            };
            let slopes = match resolved.own_fit() {
                Some(_) if is_uniform => free_classes.iter().map(alone).collect::<Result<_>>()?,
                Some((form, parameters)) => {
                    form.slopes(parameters, &|model| self.expected(model))?
                }
                None => Vec::new(),
            };
            let fitted = resolved.own_fit().map_or(0.0, |_| resolved.nparams());
            let stated = options.nparams.unwrap_or(resolved.nparams());
            if stated != fitted {
                bail!(
                    "statistic=\"smooth\" must fit the parameters itself, to know what the fit absorbs, \
                     but here it fits {fitted} and nparams is {stated}; pass a family, such as Normal, \
                     without nparams, or nparams=0 for parameters that come from other data"
                );
            }
            make_smooth(&mut report, &slopes)?;
        }
        Ok(Report {
            fitted: resolved.fitted(),
            rounding: options.rounding,
            is_fitted_to_classes: true,
            ..report
        })
    }
}

/// The minimum expected count for this `statistic`, given that Pearson's needs `minimum`.
fn min_expected_for(statistic: Statistic, minimum: f64) -> f64 {
    if statistic == Statistic::Smooth { SMOOTH_FRACTION_OF_MIN_EXPECTED * minimum } else { minimum }
}

/// Turns Pearson's test into the smooth one. `slopes` are the directions that the fit absorbs.
fn make_smooth(report: &mut Report, slopes: &[Vec<f64>]) -> Outcome<()> {
    let test = &mut report.test;
    let smooth = smooth::statistic(&test.observed, &test.expected, slopes)?;
    (test.statistic, test.df) = (total(&smooth.contributions), smooth.df as f64);
    test.pvalue = chi2::pvalue(test.statistic, test.df);
    if test.pvalue.is_nan() {
        bail!("these classes are too uneven for statistic=\"smooth\"; use Pearson's");
    }
    report.smooth_contributions = Some(smooth.contributions);
    if test.expecting_below(min_expected_for(Statistic::Smooth, 5.0)) == 0 {
        report.warnings.retain(|warning| !matches!(warning, Warning::LowClassCounts { .. }));
    }
    Ok(())
}

/// Pearson's test of classes that were chosen after a fit to all the values.
pub fn pearson(
    resolved: &Resolved<'_>,
    cuts: &[f64],
    observed: Vec<f64>,
    expected: Vec<f64>,
    options: &Options<'_>,
) -> Outcome<Report> {
    let estimated = options.nparams.unwrap_or(resolved.cost_of_raw_fit());
    let report = Report::of_classes(observed, expected, cuts, Closed::Right, estimated)?;
    Ok(Report { fitted: resolved.fitted(), ..report })
}
