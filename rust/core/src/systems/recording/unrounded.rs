//! The test of values that are treated as exact.

use alloc::vec::Vec;

use super::ties::Ties;
use super::{Options, Rounding, grouped, smooth};
use crate::classes::{Closed, edges, expected};
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Hypothesis, Outcome, Report, Warning};
use crate::{Points, Result, limits};

/// A sample with the classes that were chosen for it.
pub struct Unrounded<'a> {
    pub sample: &'a Observations<'a>,
    resolved: Resolved<'a>,
    pub cuts: Vec<f64>,
    pub expected: Vec<f64>,
}

impl<'a> Unrounded<'a> {
    pub fn new(
        sample: &'a Observations<'a>,
        hypothesis: Hypothesis<'a>,
        options: &Options<'_>,
    ) -> Result<Self> {
        let (resolved, summary) = (hypothesis.resolve(sample)?, sample.summary()?);
        let (model, size) = (resolved.model(), summary.total);
        sample.read(|values| model.require_support(values, summary))?;
        let cuts = match (options.edges, model.support()?.points) {
            (Some(own), _) => edges::inside(own, model)?,
            (None, Points::Continuous) => edges::equiprobable(model, options.classes_for(size))?,
            (None, _) => edges::accumulated(model, options.min_expected / size)?,
        };
        let expected = expected::counts(model, &cuts, Closed::Right, size)?;
        Ok(Self { sample, resolved, cuts, expected })
    }

    pub fn test(&self, options: &Options<'_>) -> Outcome<Report> {
        let observed = self.sample.count(&self.cuts)?;
        let expected = limits::copied(&self.expected)?;
        let mut report = grouped::pearson(&self.resolved, &self.cuts, observed, expected, options)?;
        let rounding = options.rounding;
        if rounding != Rounding::Nearest && Ties::of(self.sample, self.cuts.len() + 1)?.are_heavy {
            report.warnings.push(Warning::NoGrid { rounding });
        }
        Ok(report)
    }

    /// The hypothesis as the starting point of a fit to classes.
    pub fn start<'h>(&self, hypothesis: Hypothesis<'h>) -> Result<Resolved<'h>> {
        let fitted = self.resolved.fitted();
        hypothesis.resolve_by(&|form, trials| {
            fitted.clone().map_or_else(|| self.sample.fit(form, trials), Ok)
        })
    }

    pub fn smooth_test(
        &self,
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let is_continuous = self.resolved.model().support()?.points == Points::Continuous;
        let table = match is_continuous && options.resolution.is_none() {
            true => self.sample.distinct()?,
            false => None,
        };
        let values = smooth::Values { sample: self.sample, table, grid: None };
        values.test(self.start(hypothesis)?, options)
    }
}
