//! From counts between cuts to a test: fit to the classes, merge those that expect too little.

use alloc::vec::Vec;

use super::{Options, Statistic};
use crate::classes::pool::falls_short;
use crate::classes::{Closed, expected};
use crate::math::sum::total;
use crate::statistic::smooth;
use crate::systems::hypothesis::Resolved;
use crate::systems::{Outcome, Report, Warning};
use crate::{Distribution, Family, Model, Result, chi2};

/// The smooth statistic sums over many classes, so each may expect less than Pearson's needs:
/// 1 in place of 5. The benchmark's `smooth` section shows that this holds the level.
const SMOOTH_SHARE_OF_MIN_EXPECTED: f64 = 0.2;

/// Counts in the classes that rising cuts make. Classes are closed on the right.
pub struct Grouping {
    pub cuts: Vec<f64>,
    pub counts: Vec<f64>,
}

impl Grouping {
    fn expected(&self, model: &dyn Model) -> Result<Vec<f64>> {
        expected::counts(model, &self.cuts, Closed::Right, total(&self.counts))
    }

    /// Refits parameters that are the test's own, by maximum likelihood on these counts.
    pub fn fit<'h>(&self, start: Resolved<'h>) -> Result<Resolved<'h>> {
        let Some((form, parameters)) = start.own_fit() else { return Ok(start) };
        let expected = |model: &Distribution| self.expected(model);
        Resolved::fitted_here(
            form,
            form.fit_to_classes(parameters.to_vec(), &self.counts, &expected)?,
        )
    }

    /// Going up, closes a class once it expects `least`. What remains joins the last class.
    /// Tells whether any were merged.
    fn merge(&mut self, expected: &[f64], least: f64) -> bool {
        let (mut cuts, mut counts) = (Vec::new(), Vec::new());
        let (mut count, mut expectation) = (0.0, 0.0);
        for (class, expects) in expected.iter().enumerate() {
            (count, expectation) = (count + self.counts[class], expectation + expects);
            if expectation > 0.0 && !falls_short(expectation, least) {
                counts.push(count);
                cuts.push(self.cuts.get(class).copied().unwrap_or(f64::INFINITY));
                (count, expectation) = (0.0, 0.0);
            }
        }
        match counts.last_mut() {
            Some(last) => *last += count,
            None => counts.push(count),
        }
        cuts.pop();
        *self = Self { cuts, counts };
        self.counts.len() < expected.len()
    }

    /// The test of classes that each expect at least `least`.
    ///
    /// The parameters are fitted to the very classes that are tested. Only then is df truly the
    /// classes less one, less the parameters.
    pub fn test(
        mut self,
        start: Resolved<'_>,
        least: f64,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let is_smooth = options.statistic == Statistic::Smooth;
        let least = if is_smooth { SMOOTH_SHARE_OF_MIN_EXPECTED * least } else { least };
        let mut resolved = self.fit(start)?;
        let mut expected = self.expected(resolved.model())?;
        while self.merge(&expected, least) {
            resolved = self.fit(resolved)?;
            expected = self.expected(resolved.model())?;
        }
        let estimated = options.nparams.unwrap_or(resolved.nparams());
        let mut report = Report::of_classes(
            self.counts.clone(),
            expected,
            &self.cuts,
            Closed::Right,
            estimated,
        )?;
        if is_smooth {
            self.make_smooth(&mut report, &resolved, estimated)?;
        }
        Ok(Report { fitted: resolved.fitted(), rounding: options.rounding, ..report })
    }

    /// Turns Pearson's test of these classes into the smooth one.
    fn make_smooth(
        &self,
        report: &mut Report,
        resolved: &Resolved<'_>,
        estimated: f64,
    ) -> Outcome<()> {
        let slopes = match resolved.own_fit() {
            Some((form, parameters)) => form.slopes(parameters, &|model| self.expected(model))?,
            None => Vec::new(),
        };
        if estimated != slopes.len() as f64 {
            refuse!(
                "statistic=\"smooth\" must fit the parameters itself, to know what the fit absorbs, \
                 but here it fits {} and nparams is {estimated}; pass a family, such as Normal, \
                 without nparams, or nparams=0 for parameters that come from other data",
                slopes.len()
            );
        }
        let test = &mut report.test;
        let smooth = smooth::statistic(&test.observed, &test.expected, &slopes)?;
        (test.statistic, test.df) = (total(&smooth.contributions), smooth.df as f64);
        test.pvalue = chi2::pvalue(test.statistic, test.df);
        if test.pvalue.is_nan() {
            refuse!("these classes are too uneven for statistic=\"smooth\"; use Pearson's");
        }
        report.smooth_contributions = Some(smooth.contributions);
        if test.expecting_below(SMOOTH_SHARE_OF_MIN_EXPECTED * 5.0) == 0 {
            report.warnings.retain(|warning| !matches!(warning, Warning::LowClassCounts { .. }));
        }
        Ok(())
    }
}

/// Pearson's test of classes that were chosen after a fit to all the values.
pub fn pearson(
    resolved: &Resolved<'_>,
    cuts: &[f64],
    observed: Vec<f64>,
    expected: Vec<f64>,
    options: &Options<'_>,
) -> Outcome<Report> {
    // The ends of a uniform converge at rate 1/n, too fast to cost a degree of freedom.
    let estimated = if resolved.is_estimated(Family::Uniform) { 0.0 } else { resolved.nparams() };
    let estimated = options.nparams.unwrap_or(estimated);
    let report = Report::of_classes(observed, expected, cuts, Closed::Right, estimated)?;
    Ok(Report { fitted: resolved.fitted(), ..report })
}
