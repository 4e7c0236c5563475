//! The classes for the smooth statistic: fine in the tails, and clear of tied values.

use alloc::vec::Vec;
use core::f64::consts::FRAC_PI_2;

use super::grid::Grid;
use super::grouped::Grouping;
use super::options::usual_classes;
use super::ties::Ties;
use super::{Options, Rounding};
use crate::classes::edges;
use crate::data::FrequencyTable;
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Outcome, Report};
use crate::{Function, Model, Points, Result, limits};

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

        // A tied extreme may stand for all beyond it, so no cut may lie there.
        let [least, greatest] = summary.counted;
        let ties = Ties::of(self.sample, classes)?;
        let is_discrete = model.support()?.points != Points::Continuous;
        if is_discrete {
            cuts.retain(|&cut| {
                !(ties.at_least && cut < least || ties.at_greatest && cut >= greatest)
            });
        }
        let shift = self.grid.map_or(0.0, |grid| options.rounding.shift() * grid.unit);
        for cut in cuts.iter_mut().filter(|_| !is_discrete) {
            let mut recorded = if options.edges.is_some() { *cut } else { *cut - shift };
            if ties.at_least {
                recorded = recorded.max(least);
            }
            if ties.at_greatest {
                recorded = recorded.min(greatest.next_down());
            }
            *cut = self.clear_of_ties(recorded, options.rounding);
        }
        cuts.dedup_by(|next, kept| next <= kept);

        let counts = self.sample.count(&cuts)?;
        cuts.iter_mut().for_each(|cut| *cut += shift);
        Grouping { cuts, counts }.test(start, options.min_expected, options)
    }

    /// Moves a cut beside a tied value to where that value's interval ends. Nothing tells how wide
    /// that is, so the gap to the next distinct value is taken as the unit.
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
