//! The classes for the smooth statistic: fine in the tails, and clear of tied values.

use alloc::vec::Vec;
use core::f64::consts::FRAC_PI_2;

use super::grid::Grid;
use super::grouped::Grouping;
use super::options::usual_classes;
use super::ties::MIN_COUNT_OF_CAP;
use super::{Options, Rounding};
use crate::classes::edges;
use crate::data::FrequencyTable;
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Outcome, Refusal, Report};
use crate::{Error, Function, Model, Points, Result, limits};

/// A sample, with its distinct values and its grid if it has them.
pub struct Values<'a> {
    pub sample: &'a Observations<'a>,
    pub table: Option<&'a FrequencyTable>,
    pub grid: Option<Grid>,
}

/// The quantiles at sin²(πj/2k), for k `classes`. They crowd in the tails, where skew and heavy
/// tails show.
pub fn quantiles(model: &dyn Model, classes: usize) -> Result<Vec<f64>> {
    limits::check("classes", classes as f64, limits::MAX_BINS)?;
    let sines = (1..classes).map(|at| libm::sin(FRAC_PI_2 * at as f64 / classes as f64));
    model.checked(Function::Ppf, &limits::collect(sines.map(|sine| sine * sine))?)
}

impl Values<'_> {
    pub fn test(&self, start: Resolved<'_>, options: &Options<'_>) -> Outcome<Report> {
        let (summary, model) = (self.sample.summary()?, start.model());
        // More classes than this add nothing to four components.
        let classes = options.classes.unwrap_or(usual_classes(summary.total).min(1024.0) as usize);
        let mut cuts = match options.edges {
            Some(own) => edges::inside(own, model)?,
            None => quantiles(model, classes)?,
        };

        let shift = self.grid.map_or(0.0, |grid| options.rounding.shift() * grid.unit);
        if model.support()?.points == Points::Continuous {
            for cut in &mut cuts {
                let recorded = if options.edges.is_some() { *cut } else { *cut - shift };
                *cut = self.clear_of_ties(recorded, options.rounding);
            }
            cuts.try_reserve_exact(2).map_err(Error::from)?;
            self.close_tied_extremes(&mut cuts, options);
        }
        cuts.dedup_by(|next, kept| next <= kept);

        let counts = self.sample.count(&cuts)?;
        cuts.iter_mut().for_each(|cut| *cut += shift);
        let (grouping, minimum) = (Grouping { cuts, counts }, options.min_expected);
        if start.own_fit().is_none() {
            return grouping.test(start, minimum, options);
        }
        // Very heavy tails spread the cuts so widely that a fit to them leaves few classes, and can
        // hide any misfit. The statistic is also valid for the fit to the raw values, so that fit
        // is used instead.
        let as_fitted = grouping.try_clone()?.test_as_fitted(&start, minimum, options);
        let classes = |outcome: &Outcome<Report>| {
            outcome.as_ref().map_or(0, |report| report.test.observed.len())
        };
        let refitted = grouping.test(start, minimum, options);
        match if 3 * classes(&refitted) < 2 * classes(&as_fitted) { as_fitted } else { refitted } {
            Err(Refusal::TooFewClasses { classes, needed, .. }) => {
                let hint = "use a larger sample, a lower min_expected, or statistic=\"pearson\"";
                Err(Refusal::TooFewClasses { classes, needed, hint })
            }
            outcome => outcome,
        }
    }

    /// Assumes that there is no cap. The class of a tied extreme extends beyond it by half the gap
    /// to its neighbour, and an empty class lies past that.
    fn close_tied_extremes(&self, cuts: &mut Vec<f64>, options: &Options<'_>) {
        let Some(FrequencyTable { values, counts }) =
            self.table.filter(|table| table.values.len() > 1)
        else {
            return;
        };
        let last = values.len() - 1;
        for (extreme, neighbour) in [(0, 1), (last, last - 1)] {
            let (value, end) =
                (values[extreme], values[extreme] + 0.5 * (values[extreme] - values[neighbour]));
            if counts[extreme] >= MIN_COUNT_OF_CAP && options.edges.is_none() {
                cuts.retain(|cut| !(value.min(end)..=value.max(end)).contains(cut));
                cuts.insert(cuts.partition_point(|&cut| cut < end), end);
            }
        }
    }

    /// Moves a cut that is next to a tied value to the end of that value's interval. The interval's
    /// width is unknown, so the gap to the next distinct value is taken as the unit.
    fn clear_of_ties(&self, cut: f64, rounding: Rounding) -> f64 {
        if let Some(FrequencyTable { values, counts }) = self.table
            && let above @ 1.. = values.partition_point(|&value| value <= cut)
            && above < values.len()
            && counts[above - 1].max(counts[above]) >= 2.0
        {
            let (low, high) = (values[above - 1], values[above]);
            // With a grid, the caller then shifts the cut by half a unit.
            let half_unit = self.grid.map_or(0.0, |grid| 0.5 * grid.unit);
            return match rounding {
                Rounding::Nearest => low.midpoint(high),
                Rounding::Down => (high - half_unit).min(high.next_down()),
                Rounding::Up => low + half_unit,
            };
        }
        self.grid.map_or(cut, |grid| grid.cut_after(cut))
    }
}
