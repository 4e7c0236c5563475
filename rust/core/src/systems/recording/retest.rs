//! Retests: after a rejection, the test is repeated under each other interpretation for which the
//! values show evidence.
//!
//! The first test's result is not changed, and an interpretation that passes only adds a warning.
//! Evidence is required because a weaker test often passes by chance, which would cast doubt on
//! correct rejections.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Bound::{Included, Unbounded};

use super::class::Interval;
use super::class_table::CutPlaces;
use super::grid::Grid;
use super::rounded::Rounded;
use super::ties::{self, Ties};
use super::{Class, ClassTable, Options, Reading, Recording, Rounding, Statistic};
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Hypothesis, Outcome, Refusal, Report, Warning};
use crate::{
    Distribution, Error, Family, Function, Model, Points, Result, Support, Test, chi2, limits,
};

/// Up to this df, parameters from raw values cost noticeably less than a degree of freedom each
/// (Chernoff and Lehmann, 1954). In the benchmark's `calibration`, a fitted normal rejects 6.3% of
/// true samples at df 3, which is too close to 5% to cast doubt on a rejection.
const FEW_DEGREES_OF_FREEDOM: f64 = 2.0;
const SHIFTS: [Rounding; 2] = [Rounding::Down, Rounding::Up];

impl Recording<'_> {
    /// Returns a warning if another interpretation turns the `rejection` into a p-value above
    /// `level`.
    pub fn retest(
        &self,
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
        rejection: &Report,
        level: f64,
    ) -> Option<Warning> {
        if has_fractional_counts(rejection) {
            return None;
        }
        let mut retests =
            Retests { recording: self, hypothesis, options, level, passed: Vec::new() };
        // An error ends the retests, but the caller must still get the first result.
        _ = retests.run(rejection);
        let readings = retests.passed;
        let name = self.sample().map_or("sample", |sample| sample.raw.name());
        let sample = options.sample_in_advice.unwrap_or(name);
        (!readings.is_empty()).then_some(Warning::OtherReadings { readings, sample })
    }

    fn sample(&self) -> Option<&Observations<'_>> {
        match self {
            Self::Unrounded(values) => Some(values.sample),
            Self::Rounded(values) => Some(values.sample),
            Self::Classes(_) => None,
        }
    }
}

/// Retests MATLAB's test, if it rejects at `level` with this number of `estimated` parameters.
pub fn retest_bins(
    sample: &Observations<'_>,
    hypothesis: Hypothesis<'_>,
    report: &Report,
    estimated: f64,
    level: f64,
) -> Option<Warning> {
    let has_dropped = |warning: &Warning| matches!(warning, Warning::OutsideEdges { .. });
    if report.test.pvalue > level
        || has_fractional_counts(report)
        || report.warnings.iter().any(has_dropped)
    {
        return None;
    }
    let ties = Ties::of(sample, report.test.observed.len()).ok()?;
    if !(ties.are_heavy || ties.min_is_tied || ties.max_is_tied) {
        return None;
    }
    let options = Options { nparams: Some(estimated), ..Options::default() };
    let range = || Ok(sample.summary()?.counted);
    let opinion = hypothesis.with_quantiles(range, |hypothesis| {
        let recording = Recording::of_sample(sample, hypothesis, &options)?;
        Ok(recording.retest(hypothesis, &options, report, level))
    });
    opinion.ok().flatten()
}

/// Warns if a fit to raw values has left few classes, and the test rejects at `level` only because
/// each parameter was charged a whole degree of freedom.
pub fn few_classes(hypothesis: Hypothesis<'_>, report: &Report, level: f64) -> Option<Warning> {
    let Test { statistic, df, .. } = report.test;
    let is_raw_fit = !matches!(hypothesis, Hypothesis::Given(_)) && !report.is_fitted_to_classes;
    if !is_raw_fit
        || df > FEW_DEGREES_OF_FREEDOM
        || report.test.pvalue > level
        || has_fractional_counts(report)
    {
        return None;
    }
    let most_df = report.test.observed.len() as f64 - 1.0;
    let pvalue = chi2::pvalue(statistic, most_df);
    (pvalue > level).then_some(Warning::FewClasses { df, most_df, pvalue })
}

/// Whether the hypothesis is a continuous uniform distribution, built in or supplied by the caller.
fn is_uniform(model: &dyn Model) -> Result<bool> {
    let Support { low, high, points } = model.support()?;
    if points != Points::Continuous || !(high - low).is_finite() {
        return Ok(false);
    }
    Ok((model.checked(Function::Cdf, &[0.75 * low + 0.25 * high])?[0] - 0.25).abs() < 1e-9)
}

/// Proportions in place of counts have their own warning, and no other interpretation corrects
/// them.
fn has_fractional_counts(report: &Report) -> bool {
    report.test.fractional_count().is_some()
}

struct Retests<'a> {
    recording: &'a Recording<'a>,
    hypothesis: Hypothesis<'a>,
    options: &'a Options<'a>,
    level: f64,
    passed: Vec<(Reading, f64)>,
}

impl Retests<'_> {
    fn run(&mut self, rejection: &Report) -> Outcome<()> {
        let start = match self.recording {
            Recording::Unrounded(values) => values.start(self.hypothesis)?,
            Recording::Rounded(values) => values.start(self.hypothesis, self.options)?,
            Recording::Classes(_) => return self.shifted(rejection.resolution),
        };
        let Some(sample) = self.recording.sample() else { return Ok(()) };
        let rounded =
            if let Recording::Rounded(values) = self.recording { Some(values) } else { None };
        let (grid, model) = (rounded.map(|values| values.grid), start.model());
        let is_pearson = self.options.statistic == Statistic::Pearson;

        self.shifted(grid.map(|grid| grid.unit))?;
        if is_uniform(model)? {
            return rounded
                .filter(|_| is_pearson)
                .map_or(Ok(()), |values| self.uniform(values, &start));
        }
        if self.options.resolution == Some(0.0) || model.listed_outcomes().is_some() {
            return Ok(());
        }
        let ties = Ties::of(sample, rejection.test.observed.len())?;
        self.capped(sample, grid, &ties, &start)?;
        if is_pearson && model.support()?.points == Points::Continuous && ties.are_heavy {
            self.uneven_ties(sample, grid)?;
        }
        Ok(())
    }

    /// Keeps the `reading` if its `retest` passes. An error only means that the interpretation does
    /// not apply to the data.
    fn keep_if_passes(&mut self, reading: Reading, retest: Outcome<Report>) -> Result<()> {
        let is_of_low_counts =
            |warning: &Warning| matches!(warning, Warning::LowClassCounts { .. });
        match retest {
            // With too few counts, any hypothesis may pass.
            Ok(report)
                if report.test.pvalue > self.level
                    && !report.warnings.iter().any(is_of_low_counts) =>
            {
                self.passed.push((reading, report.test.pvalue))
            }
            // The model's callback failed, and must not be called again.
            Err(Refusal::Step(Error::Stopped)) => return Err(Error::Stopped),
            _ => {}
        }
        Ok(())
    }

    /// Whether a shift of half a unit can change the result. It cannot for a family with a location
    /// parameter.
    fn may_shift(&self) -> bool {
        let moves = [Family::Normal.into(), Family::Uniform.into()];
        self.options.rounding == Rounding::Nearest
            && !matches!(self.hypothesis, Hypothesis::Fit(form) if moves.contains(&form))
    }

    /// Retests on the assumption that the values were rounded down or up to their `unit`.
    fn shifted(&mut self, unit: Option<f64>) -> Outcome<()> {
        let Some(unit) = unit.filter(|_| self.may_shift()) else { return Ok(()) };
        for rounding in SHIFTS {
            let retest =
                self.recording.test(self.hypothesis, &Options { rounding, ..*self.options });
            self.keep_if_passes(Reading::Shifted { rounding, unit }, retest)?;
        }
        Ok(())
    }

    /// Retests with the smooth statistic, for uneven ties. If no interpretation has passed so far,
    /// it also tries rounding down and up.
    fn uneven_ties(&mut self, sample: &Observations<'_>, grid: Option<Grid>) -> Outcome<()> {
        // Ties that lie on no grid at all are uneven in any case.
        if let Some(table) = sample.distinct()?
            && let Some(grid) = grid.or_else(|| Grid::of(&table.values))
            && !ties::are_rough(table, grid)?
        {
            return Ok(());
        }
        let is_given = matches!(self.hypothesis, Hypothesis::Given(_));
        let needs_family = is_given && self.options.nparams.is_some_and(|count| count > 0.0);
        let shifts = if grid.is_some() && self.may_shift() { &SHIFTS[..] } else { &[] };
        for &rounding in [self.options.rounding].iter().chain(shifts) {
            let nparams = if needs_family { None } else { self.options.nparams };
            let options =
                Options { statistic: Statistic::Smooth, rounding, nparams, ..*self.options };
            let retest = self.recording.test(self.hypothesis, &options);
            self.keep_if_passes(Reading::UnevenTies { rounding, needs_family }, retest)?;
            if !self.passed.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Retests on the assumption that a tied extreme is a cap. If that still rejects, it also tries
    /// rounding down and up.
    fn capped(
        &mut self,
        sample: &Observations<'_>,
        grid: Option<Grid>,
        ties: &Ties,
        start: &Resolved<'_>,
    ) -> Outcome<()> {
        let (summary, support) = (sample.summary()?, start.model().support()?);
        let (unit, [low, high]) = (grid.map(|grid| grid.unit), summary.counted);
        let reach = 0.5 * unit.unwrap_or(0.0);
        let least = (ties.min_is_tied && support.low < low - reach).then_some(low);
        let greatest = (ties.max_is_tied && high + reach < support.high).then_some(high);
        if least.is_none() && greatest.is_none() {
            return Ok(());
        }
        let options = Options { resolution: unit, edges: None, ..*self.options };
        let Some(table) = sample.distinct()? else {
            // There are too many distinct values to list, so count them in place.
            let below = least.map(|end| Interval { start: f64::NEG_INFINITY, end });
            let above = greatest.map(|cap| Interval { start: cap.next_down(), end: f64::INFINITY });
            let classes = below.into_iter().chain(above).collect();
            let places = CutPlaces { classes, has_loose_values: true, grid: None };
            let grouping = places.group(sample.raw, summary.total, start.model(), &options)?;
            let retest = grouping.test(start.clone(), options.min_expected, &options);
            return Ok(self.keep_if_passes(Reading::Capped { least, greatest }, retest)?);
        };
        let last = table.values.len() - 1;
        let class = |(at, (value, count))| match (least, greatest) {
            (Some(_), _) if at == 0 => Class::new(Unbounded, Included(value), count, String::new()),
            (_, Some(_)) if at == last => {
                Class::new(Included(value), Unbounded, count, String::new())
            }
            _ => Class::value(value, count),
        };
        let classes = limits::collect(table.rows().enumerate().map(class))?;
        let hypothesis = self.hypothesis;
        let retest = |rounding| {
            let options = Options { rounding, ..options };
            ClassTable::under(&classes, hypothesis, &options)?.test_from(start.clone(), &options)
        };
        self.keep_if_passes(Reading::Capped { least, greatest }, retest(options.rounding))?;
        if let Some(unit) = unit.filter(|_| self.passed.is_empty() && self.may_shift()) {
            for rounding in SHIFTS {
                self.keep_if_passes(
                    Reading::CappedAndShifted { least, greatest, rounding, unit },
                    retest(rounding),
                )?;
            }
        }
        Ok(())
    }

    /// Retests a given uniform as a die, or a fitted uniform with ends at its outermost values.
    /// Both need a grid that includes the two ends.
    fn uniform(&mut self, values: &Rounded<'_>, start: &Resolved<'_>) -> Outcome<()> {
        let (Support { low, high, .. }, grid) = (start.model().support()?, values.grid);
        if !(grid.holds(low) && grid.holds(high)) {
            return Ok(());
        }
        let (reading, ends) = match start.own_fit() {
            None => (Reading::Outcomes, [grid.cut_before(low), grid.cut_after(high)]),
            Some(_) => (Reading::UniformEnds { low, high }, [low, high]),
        };
        let uniform = Distribution::new(Family::Uniform, &ends)?;
        let retest =
            values.test(Hypothesis::Given(&uniform), &Options { nparams: None, ..*self.options });
        Ok(self.keep_if_passes(reading, retest)?)
    }
}
