//! The test of values that were rounded to an even grid.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Bound::{Excluded, Included};

use super::grid::Grid;
use super::grouped::{self, Grouping};
use super::options::usual_classes;
use super::{Class, ClassTable, Options, Rounding, bias, smooth, ties};
use crate::classes::{Closed, edges, expected};
use crate::data::FrequencyTable;
use crate::distribution::OUTSIDE;
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Hypothesis, Outcome, Report, Warning};
use crate::{Family, Form, Function, Model, Result, Sample, Support, limits};

pub struct Rounded<'a> {
    pub sample: &'a Observations<'a>,
    pub grid: Grid,
}

impl<'a> Rounded<'a> {
    /// The grid goes through the commonest value.
    pub fn stated(sample: &'a Observations<'a>, unit: f64) -> Result<Self> {
        let range = sample.summary()?.counted;
        // Values closer than a thousandth of the unit are not rounded, so tabulating them would not
        // help.
        sample.keep(sample.read(|values| ties::tabulate(values, unit / 1024.0, range))?);
        let rows = sample.table().into_iter().flat_map(FrequencyTable::rows);
        let (origin, _) =
            rows.fold((0.0, 0.0), |most, row| if row.1 > most.1 { row } else { most });
        Ok(Self { sample, grid: Grid::through(origin, unit) })
    }

    pub fn test(&self, hypothesis: Hypothesis<'_>, options: &Options<'_>) -> Outcome<Report> {
        let shift = self.shift(options);
        let resolved = self.refined(self.start(hypothesis, options)?, shift)?;
        let (model, summary, unit) = (resolved.model(), self.sample.summary()?, self.grid.unit);
        let (size, middles) = (summary.total, self.grid.moved(shift));
        let (cuts, shown) = match options.edges {
            Some(own) => {
                let own = edges::inside(own, model)?;
                (limits::collect(own.iter().map(|&cut| middles.cut_after(cut + shift)))?, own)
            }
            None => {
                let classes = options.classes_for(size);
                // The caller's number of classes is kept as far as the grid allows.
                let minimum =
                    if options.classes.is_some() { 0.5 / classes as f64 } else { f64::INFINITY };
                let cuts =
                    middles.classes(model, classes, minimum.min(options.min_expected / size))?;
                (limits::copied(&cuts)?, cuts)
            }
        };
        let expected = expected::counts(model, &cuts, Closed::Right, size)?;
        let observed = self.count(&cuts, shift)?;
        let mut report = grouped::pearson(&resolved, &shown, observed, expected, options)?;

        let Report { test, fitted, warnings, .. } = &mut report;
        let was_fitted_elsewhere = fitted.is_none() && test.df < test.observed.len() as f64 - 1.0;
        // If p is above the highest usual significance level, the bias cannot have changed the
        // decision.
        if was_fitted_elsewhere && test.pvalue <= 0.1 && bias::biases_fit(unit, summary, test.df) {
            warnings.push(Warning::BiasedFit { unit });
        }
        warnings.extend(self.off_grid(size));
        Ok(Report { resolution: Some(unit), rounding: options.rounding, ..report })
    }

    /// The test of a table with one class for each grid point. `None` if the values were not tabulated.
    pub fn test_as_table(
        &self,
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
    ) -> Option<Outcome<Report>> {
        let (table, shift) = (self.sample.table()?, self.shift(options));
        let class = |(value, count)| {
            let [low, high] = self.grid.moved(shift).interval_around(value + shift);
            Class::new(Excluded(low), Included(high), count, String::new())
        };
        // The limits of these classes are those of the true values.
        let exact = Options {
            resolution: Some(0.0),
            rounding: Rounding::Nearest,
            classes: None,
            ..*options
        };
        let test = || {
            let classes = limits::collect(table.rows().map(class))?;
            let start = self.start(hypothesis, options)?;
            let mut report =
                ClassTable::under(&classes, hypothesis, &exact)?.test_from(start, &exact)?;
            report.warnings.extend(self.off_grid(self.sample.summary()?.total));
            Ok(Report { resolution: Some(self.grid.unit), rounding: options.rounding, ..report })
        };
        Some(test())
    }

    pub fn smooth_test(
        &self,
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let sample = self.sample;
        let values = smooth::Values { sample, table: sample.table(), grid: Some(self.grid) };
        let mut report = values.test(self.start(hypothesis, options)?, options)?;
        report.warnings.extend(self.off_grid(sample.summary()?.total));
        Ok(Report { resolution: Some(self.grid.unit), ..report })
    }

    /// From a recorded value to the middle of the interval that it stands for.
    fn shift(&self, options: &Options<'_>) -> f64 {
        options.rounding.shift() * self.grid.unit
    }

    /// The hypothesis as the starting point of a fit to classes. Returns an error for values
    /// outside its support.
    pub fn start<'h>(
        &self,
        hypothesis: Hypothesis<'h>,
        options: &Options<'_>,
    ) -> Result<Resolved<'h>> {
        // A grid point is possible if any value that rounds to it is. One that only touches the
        // end of the support is not.
        let (Support { low, high, .. }, reach) = (hypothesis.support()?, 0.499 * self.grid.unit);
        let shift = self.shift(options);
        let is_possible = |x: f64| low <= x + shift + reach && x + shift - reach <= high;
        if !self.sample.summary()?.counted.into_iter().all(is_possible) {
            self.sample.raw.require(&is_possible, OUTSIDE)?;
        }
        hypothesis.resolve_by(&|form, _| self.fit_as_exact(form))
    }

    /// The fit that treats the values as exact. If the family cannot take 0, a 0 is replaced with
    /// the middle of the first half unit.
    fn fit_as_exact(&self, form: Form) -> Result<Vec<f64>> {
        let fit = |values: &Sample<'_>| form.fit(values, &values.summary()?, 0.0);
        let (low, quarter) = (form.domain().0.low, 0.25 * self.grid.unit);
        match self.sample.table() {
            Some(table) if table.values[0] < low => {
                let inside = FrequencyTable {
                    values: limits::collect(table.values.iter().map(|x| x.max(quarter)))?,
                    counts: limits::copied(&table.counts)?,
                };
                fit(&inside.as_sample(self.sample.raw.name()))
            }
            _ => self.sample.read(fit),
        }
    }

    /// The fit of the rounded model, without the bias that rounding gives a fit to exact values.
    fn refined<'h>(&self, start: Resolved<'h>, shift: f64) -> Result<Resolved<'h>> {
        let Some((form, rough)) = start.own_fit() else { return Ok(start) };
        let (summary, middles) = (self.sample.summary()?, self.grid.moved(shift));
        let [minimum, maximum] = summary.counted.map(|value| value + shift);
        let outer = [middles.cut_before(minimum), middles.cut_after(maximum)];
        if form == Family::Uniform.into() {
            let half = 0.5 * self.grid.unit;
            let on_grid = middles.holds(minimum) && middles.holds(maximum);
            let ends =
                if on_grid { outer } else { [rough[0] + shift - half, rough[1] + shift + half] };
            return Resolved::fitted_here(form, ends.to_vec());
        }
        let mut cuts = fine_quantiles(start.model(), summary.total)?;
        cuts.iter_mut().for_each(|x| *x = middles.cut_after(*x).max(outer[0]).min(outer[1]));
        cuts.dedup();
        Grouping { counts: self.count(&cuts, shift)?, cuts }.fit(start)
    }

    /// The counts between `cuts` on the axis of the unrounded values.
    pub fn count(&self, cuts: &[f64], shift: f64) -> Result<Vec<f64>> {
        let cuts = limits::collect(cuts.iter().map(|cut| cut - shift))?;
        self.sample.count(&cuts)
    }

    /// Warns if the values do not have the stated unit.
    ///
    /// Of values that are unrelated to the grid, 70% lie more than 0.15 units from it. Of values
    /// that were rounded twice, such as inches converted to whole centimetres, at most a quarter
    /// do.
    fn off_grid(&self, size: f64) -> Option<Warning> {
        let off = self.sample.table().map_or(size, |table| {
            let far = table.rows().filter(|&(value, _)| self.grid.distance(value) > 0.15);
            far.map(|(_, count)| count).sum()
        });
        (off > 0.25 * size).then_some(Warning::OffGrid { unit: self.grid.unit, share: off / size })
    }
}

/// Cuts that keep nearly all of the sample's information about the parameters. Each tail is divided
/// by four repeatedly. Otherwise, extreme values would have less weight than in a fit to exact
/// data.
fn fine_quantiles(model: &dyn Model, size: f64) -> Result<Vec<f64>> {
    let classes = usual_classes(size).clamp(8.0, 256.0);
    let tail: Vec<f64> = (1..16).map(|step| libm::scalbn(1.0 / classes, -2 * step)).collect();
    let middle = (1..classes as usize).map(|at| at as f64 / classes);
    let shares: Vec<f64> =
        tail.iter().rev().copied().chain(middle).chain(tail.iter().map(|p| 1.0 - p)).collect();
    model.checked(Function::Ppf, &shares)
}
