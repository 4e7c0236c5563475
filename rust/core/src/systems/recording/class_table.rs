//! The test of counts in classes, which may be mixed with single values.

use alloc::vec::Vec;

use libm::{floor, round};

use super::class::{Class, Interval};
use super::grid::Grid;
use super::grouped::Grouping;
use super::{Options, Statistic, smooth};
use crate::classes::pool::falls_short;
use crate::classes::{Closed, count};
use crate::data::FrequencyTable;
use crate::math::sum::total;
use crate::systems::hypothesis::Resolved;
use crate::systems::{Hypothesis, Outcome, Report};
use crate::{Form, Function, Model, Points, Result, Sample, Support, limits};

/// Single values that occur this often on average become classes of their own. Rarer values leave
/// gaps, and cuts placed around them would depend on the data, so the model's quantiles are used as
/// cuts instead.
const MIN_MEAN_COUNT_OF_CLASS: f64 = 5.0;

/// The empty class beyond a table's limit is kept separate only if its expected count is at least
/// this, whatever `min_expected` is.
const MIN_EXPECTED_BEYOND_LIMIT: f64 = 5.0;

pub struct ClassTable {
    /// For each class, a value inside it and its count. A fit starts from these.
    typical: FrequencyTable,
    places: CutPlaces,
    /// How many single values are classes of their own.
    single_classes: usize,
    /// The outer limits of the first and the last class, unless that is open or a single value.
    limits: [Option<f64>; 2],
}

/// Where a test may cut.
#[derive(Default)]
pub struct CutPlaces {
    /// The ascending intervals of the classes. A test cuts at their ends, and never inside one.
    pub classes: Vec<Interval>,
    /// Whether single values lie outside the classes, so that a test may also cut between them.
    pub has_loose_values: bool,
    /// The grid of the middles of those values' intervals.
    pub grid: Option<Grid>,
}

impl ClassTable {
    /// Returns an error if a class that is not empty lies outside the `support`, or contains no
    /// value of a `listed` model.
    pub fn new(
        classes: &[Class],
        support: Support,
        listed: Option<&dyn Model>,
        options: &Options<'_>,
    ) -> Outcome<Self> {
        let is_discrete = support.points != Points::Continuous;
        let classes = Class::sorted(classes, is_discrete)?;
        let grid = if is_discrete { None } else { Class::grid(&classes, options)? };
        let shift = options.rounding.shift();
        let mut intervals = match is_discrete {
            true => Class::discrete_intervals(&classes)?,
            false => Class::continuous_intervals(&classes, grid, shift)?,
        };
        if is_discrete {
            move_to_integers(&mut intervals, listed)?;
        }

        let shift = grid.map_or(0.0, |grid| shift * grid.unit);
        let mut typical = FrequencyTable::default();
        for (class, &interval) in classes.iter().zip(&intervals).filter(|(c, _)| c.count > 0.0) {
            let value = typical_value(class, interval, shift, support);
            let Some(value) = value.filter(|_| listed.is_none() || interval.start < interval.end)
            else {
                bail!(
                    "the class {} lies outside the support of the distribution, but is not empty",
                    class.name()
                );
            };
            limits::push(&mut typical.values, value)?;
            limits::push(&mut typical.counts, class.count)?;
        }

        let last = classes.len() - 1;
        let limits = [(0, intervals[0].start), (last, intervals[last].end)].map(|(at, limit)| {
            Some(limit).filter(|limit| limit.abs() < f64::MAX && !classes[at].is_value())
        });

        let singles = || classes.iter().filter(|class| class.is_value());
        let (rows, count) = (singles().count(), singles().map(|class| class.count).sum::<f64>());
        let are_classes =
            (is_discrete || grid.is_some()) && count >= MIN_MEAN_COUNT_OF_CLASS * rows as f64;
        let mut is_class = classes.iter().map(|class| are_classes || !class.is_value());
        intervals.retain(|_| is_class.next() == Some(true));
        let places = CutPlaces {
            has_loose_values: intervals.len() < classes.len(),
            classes: intervals,
            grid: grid.map(|grid| grid.moved(shift)),
        };
        Ok(Self { typical, places, limits, single_classes: if are_classes { rows } else { 0 } })
    }

    /// Tests the `classes` against the hypothesis.
    pub fn test(
        classes: &[Class],
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
    ) -> Outcome<Report> {
        let table = Self::under(classes, hypothesis, options)?;
        // Parameters that were fitted earlier count as fitted to this table if they match a fit to
        // its classes, or to its typical values, such as the class midpoints.
        let mut start = hypothesis.resolve_by(&|form, trials| table.rough_fit(form, trials))?;
        if start.own_fit().is_none() {
            start = hypothesis.resolve_by(&|form, trials| table.fit(form, trials))?;
        }
        table.test_from(start, options)
    }

    pub(super) fn under(
        classes: &[Class],
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
    ) -> Outcome<Self> {
        let support = hypothesis.support()?;
        let listed = match hypothesis {
            Hypothesis::Given(model) if support.points == Points::Listed => Some(model),
            _ => None,
        };
        Self::new(classes, support, listed, options)
    }

    pub(super) fn test_from(&self, start: Resolved<'_>, options: &Options<'_>) -> Outcome<Report> {
        let size = total(&self.typical.counts);
        let grouping = self.grouping(&start, options)?;
        // Keep the classes as they were given, but limit many rounded values to the number of
        // classes that a raw sample would get.
        let wanted = options.classes_for(size);
        let has_many = self.places.grid.is_some() && self.single_classes > wanted;
        let is_coarsened =
            options.statistic == Statistic::Pearson && (has_many || options.classes.is_some());
        let minimum = if is_coarsened { size / (wanted as f64 + 1.0) } else { 0.0 };
        let mut minimum = minimum.max(options.min_expected);
        let report = loop {
            match grouping.try_clone()?.test(start.clone(), minimum, options) {
                // Merging has left no degree of freedom, so merge less. Proportions in place of
                // counts remain an error.
                Err(refusal) if refusal.is_too_few_classes() && minimum > 0.0 && size > 1.0 => {
                    minimum = if minimum > 0.01 { 0.75 * minimum.min(size) } else { 0.0 };
                }
                outcome => break outcome?,
            }
        };
        Ok(Report { resolution: self.places.grid.map(|grid| grid.unit), ..report })
    }

    /// The maximum-likelihood fit to all the classes.
    pub fn fit(&self, form: Form, trials: f64) -> Result<Vec<f64>> {
        let start = Resolved::fitted_here(form, self.rough_fit(form, trials)?)?;
        Ok(self.grouping(&start, &Options::default())?.fit(start)?.fitted().unwrap_or_default())
    }

    /// The classes, and an empty class beyond each limit of the table. If its expected count is too
    /// low, it is merged with its neighbour, which gives the open end that textbooks use.
    fn grouping(&self, start: &Resolved<'_>, options: &Options<'_>) -> Result<Grouping> {
        let size = total(&self.typical.counts);
        let mut grouping = self.places.group(&self.as_sample(), size, start.model(), options)?;
        // A fitted uniform stays within the limits, and so needs to know them.
        if self.limits == [None; 2] || (start.is_own_uniform()) {
            return Ok(grouping);
        }
        let expected = grouping.expected(grouping.fit(start.clone())?.model())?;
        let is_slight = |beyond: &[f64]| {
            falls_short(total(beyond), options.min_expected.max(MIN_EXPECTED_BEYOND_LIMIT))
        };
        let Grouping { cuts, counts } = &mut grouping;
        if let Some(limit) = self.limits[1]
            && let within = cuts.partition_point(|&cut| cut < limit)
            && is_slight(&expected[within + 1..])
        {
            cuts.truncate(within);
            counts.truncate(within + 1);
        }
        if let Some(limit) = self.limits[0]
            && let beyond = cuts.partition_point(|&cut| cut <= limit)
            && is_slight(&expected[..beyond])
        {
            cuts.drain(..beyond);
            counts.drain(..beyond);
        }
        Ok(grouping)
    }

    /// The intervals of the classes, or `None` if single values lie outside them.
    pub(super) fn intervals(&self) -> Option<&[Interval]> {
        (!self.places.has_loose_values).then_some(&self.places.classes)
    }

    /// The fit to the typical values.
    fn rough_fit(&self, form: Form, trials: f64) -> Result<Vec<f64>> {
        let sample = self.as_sample();
        let summary = sample.summary()?;
        match form.fit(&sample, &summary, trials) {
            // An open class may hide the overdispersion that this family needs. Any size will do as
            // a starting value.
            Err(_) if form == Form::NegativeBinomial && summary.mean() > 0.0 => {
                Ok(alloc::vec![summary.mean(), summary.mean()])
            }
            parameters => parameters,
        }
    }

    fn as_sample(&self) -> Sample<'_> {
        self.typical.as_sample("sample")
    }
}

impl CutPlaces {
    /// The counts of a `sample` of this `size`, between all the cuts that its classes allow.
    pub fn group(
        &self,
        sample: &Sample<'_>,
        size: f64,
        model: &dyn Model,
        options: &Options<'_>,
    ) -> Result<Grouping> {
        let mut cuts = limits::collect(self.classes.iter().flat_map(|c| [c.start, c.end]))?;
        if self.has_loose_values {
            let classes = options.classes_for(size).min(sample.len().max(1024));
            let quantiles = match options.statistic {
                Statistic::Smooth => smooth::quantiles(model, classes)?,
                Statistic::Pearson => {
                    let shares = (1..classes).map(|at| at as f64 / classes as f64);
                    model.checked(Function::Ppf, &limits::collect(shares)?)?
                }
            };
            let on_grid = quantiles.iter().map(|&x| self.grid.map_or(x, |grid| grid.cut_after(x)));
            cuts.try_reserve_exact(quantiles.len())?;
            cuts.extend(on_grid.filter(|&cut| !self.is_inside_class(cut)));
        }
        cuts.retain(|cut| cut.abs() < f64::MAX);
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        Ok(Grouping { counts: count::between(sample, &cuts, Closed::Right)?, cuts })
    }

    fn is_inside_class(&self, x: f64) -> bool {
        let next = self.classes.partition_point(|class| class.end <= x);
        self.classes.get(next).is_some_and(|class| class.start < x)
    }
}

/// Moves each end of an interval down to an integer, unless that passes one of a `listed` model's
/// values. An interval with none of its values becomes empty.
fn move_to_integers(intervals: &mut [Interval], listed: Option<&dyn Model>) -> Result<()> {
    for interval in intervals {
        let (ends, whole) =
            ([interval.start, interval.end], [interval.start, interval.end].map(floor));
        let Some(model) = listed else {
            [interval.start, interval.end] = whole;
            continue;
        };
        let cdf = |x: f64| match x.abs() < f64::MAX {
            true => Ok(model.checked(Function::Cdf, &[x])?[0]),
            false => Ok::<_, crate::Error>(f64::from(x > 0.0)),
        };
        let (below, up_to) = (cdf(ends[0])?, cdf(ends[1])?);
        interval.start = if cdf(whole[0])? == below { whole[0] } else { ends[0] };
        interval.end = if cdf(whole[1])? == up_to { whole[1] } else { ends[1] };
        // Far out in a tail, the cdf is too flat to show whether the interval has a value.
        if below == up_to && 0.0 < below && below < 1.0 - 1e-15 {
            interval.end = interval.start;
        }
    }
    Ok(())
}

/// A value of the `support` within the class's `interval`, if there is one. It is the class's
/// single value or its only finite limit if possible, and otherwise the midpoint.
fn typical_value(class: &Class, interval: Interval, shift: f64, support: Support) -> Option<f64> {
    let is_point = support.points == Points::Continuous && interval.start == interval.end;
    let first_inside = match support.points {
        Points::Whole => interval.start + 1.0,
        _ if is_point => interval.start,
        _ => interval.start.next_up(),
    };
    let (low, high) = (first_inside.max(support.low), interval.end.min(support.high));
    let stated = match (class.low.is_finite(), class.high.is_finite()) {
        (true, true) => class.low.midpoint(class.high),
        (true, false) => class.low,
        (false, true) => class.high,
        (false, false) => 0.0,
    } + shift;
    // A family that is fitted to positive values cannot take one at the very end of its support.
    let value = if stated < support.low { low.midpoint(high) } else { stated };
    let value = if support.points == Points::Whole { round(value) } else { value };
    let has_room =
        low < high || (low == high && (is_point || support.points != Points::Continuous));
    has_room.then(|| value.clamp(low, high))
}
