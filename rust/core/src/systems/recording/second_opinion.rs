//! When a test rejects, it is made again under each other reading of the values.
//!
//! The first test's numbers stay as they are. A reading that passes only earns a warning, so a true
//! hypothesis is rejected in silence about as often as the right reading would reject it.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Bound::{Included, Unbounded};

use super::class::Interval;
use super::class_table::CutPlaces;
use super::grouped::Grouping;
use super::rounded::Rounded;
use super::ties::Ties;
use super::{Class, ClassTable, Options, Reading, Recording, Rounding, Statistic};
use crate::classes::Closed;
use crate::systems::hypothesis::Resolved;
use crate::systems::observations::Observations;
use crate::systems::{Hypothesis, Outcome, Refusal, Report, Warning};
use crate::{Error, Family, Function, Points, Result, Test};

/// Up to this df, parameters from raw values cost noticeably less than a degree of freedom each
/// (Chernoff and Lehmann, 1954). In the benchmark's `calibration`, a fitted normal rejects 6.3% of
/// true samples at df 3, and 5.2% at df 7.
const FEW_DEGREES_OF_FREEDOM: f64 = 4.0;
const SHIFTS: [Rounding; 2] = [Rounding::Down, Rounding::Up];

impl Recording<'_> {
    /// A warning if the `rejection` turns into a p-value above `level` under another reading.
    pub fn second_opinion(
        &self,
        hypothesis: Hypothesis<'_>,
        options: &Options<'_>,
        rejection: &Report,
        level: f64,
    ) -> Option<Warning> {
        if has_shares(rejection) {
            return None;
        }
        let mut retests =
            Retests { recording: self, hypothesis, options, level, passed: Vec::new() };
        // An error ends the retests, but must not take the first test's result away.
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

/// The second opinion on MATLAB's test, if that rejects at `level` with so many `estimated` parameters.
pub fn opinion_on_bins(
    sample: &Observations<'_>,
    hypothesis: Hypothesis<'_>,
    report: &Report,
    estimated: f64,
    level: f64,
) -> Option<Warning> {
    let has_dropped = |warning: &Warning| matches!(warning, Warning::OutsideEdges { .. });
    if report.test.pvalue > level || has_shares(report) || report.warnings.iter().any(has_dropped) {
        return None;
    }
    let mut options = Options { nparams: Some(estimated), ..Options::default() };
    let Report { test, edges, .. } = report;
    let ties = Ties::of(sample, test.observed.len()).ok()?;
    if !(ties.are_heavy || ties.at_least || ties.at_greatest) {
        // Most samples are untied. Only a fit to few bins is then in doubt, which needs no new cuts.
        if test.df > FEW_DEGREES_OF_FREEDOM || matches!(hypothesis, Hypothesis::Given(_)) {
            return None;
        }
        (options.resolution, options.edges) = (Some(0.0), Some(&edges[1..edges.len() - 1]));
    }
    let range = || Ok(sample.summary()?.counted);
    let opinion = hypothesis.with_quantiles(range, |hypothesis| {
        let recording = Recording::of_sample(sample, hypothesis, &options)?;
        Ok(recording.second_opinion(hypothesis, &options, report, level))
    });
    opinion.ok().flatten()
}

/// Shares in place of counts have a warning of their own, and no reading mends them.
fn has_shares(report: &Report) -> bool {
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
        let is_pearson = self.options.statistic == Statistic::Pearson;
        let is_continuous = self.hypothesis.support()?.points == Points::Continuous;
        let start = match self.recording {
            Recording::Unrounded(values) => values.start(self.hypothesis)?,
            Recording::Rounded(values) => values.start(self.hypothesis, self.options)?,
            Recording::Classes(_) => return self.shifted(rejection.resolution),
        };
        let Some(sample) = self.recording.sample() else { return Ok(()) };
        let grid =
            if let Recording::Rounded(values) = self.recording { Some(values) } else { None };
        let is_fitted_uniform = start.own_fit().is_some() && start.is_estimated(Family::Uniform);

        self.shifted(grid.map(|values| values.grid.unit))?;
        if let (Some(values), true) = (grid, is_pearson) {
            self.uniform(values, &start, rejection)?;
        }
        if is_pearson && self.options.resolution != Some(0.0) {
            let ties = Ties::of(sample, rejection.test.observed.len())?;
            if !is_fitted_uniform {
                self.capped(sample, grid, &ties, &start)?;
            }
            if is_continuous && ties.are_heavy {
                self.uneven_ties(grid.is_some())?;
            }
        }
        if is_pearson && rejection.test.df <= FEW_DEGREES_OF_FREEDOM && !is_fitted_uniform {
            self.fit_to_classes(start, rejection, grid)?;
        }
        Ok(())
    }

    /// Keeps the `reading` if its `retest` passes. A refusal only means that it does not fit the data.
    fn keep_if_passes(&mut self, reading: Reading, retest: Outcome<Report>) -> Result<()> {
        match retest {
            Ok(report) if report.test.pvalue > self.level => {
                self.passed.push((reading, report.test.pvalue))
            }
            // The model's callback failed, and must not be called again.
            Err(Refusal::Step(Error::Stopped)) => return Err(Error::Stopped),
            _ => {}
        }
        Ok(())
    }

    /// Whether half a unit makes a difference. It makes none to a family that can move as a whole.
    fn may_shift(&self) -> bool {
        let moves = [Family::Normal.into(), Family::Uniform.into()];
        self.options.rounding == Rounding::Nearest
            && !matches!(self.hypothesis, Hypothesis::Fit(form) if moves.contains(&form))
    }

    /// The values were rounded down or up to their `unit`.
    fn shifted(&mut self, unit: Option<f64>) -> Outcome<()> {
        let Some(unit) = unit.filter(|_| self.may_shift()) else { return Ok(()) };
        for rounding in SHIFTS {
            let retest =
                self.recording.test(self.hypothesis, &Options { rounding, ..*self.options });
            self.keep_if_passes(Reading::Shifted { rounding, unit }, retest)?;
        }
        Ok(())
    }

    /// The ties are uneven. If no reading so far does, they were also rounded down or up.
    fn uneven_ties(&mut self, has_grid: bool) -> Outcome<()> {
        let is_given = matches!(self.hypothesis, Hypothesis::Given(_));
        let needs_family = is_given && self.options.nparams.is_some_and(|count| count > 0.0);
        let shifts = if has_grid && self.may_shift() { &SHIFTS[..] } else { &[] };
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

    /// A tied extreme stands for all beyond it.
    fn capped(
        &mut self,
        sample: &Observations<'_>,
        rounded: Option<&Rounded<'_>>,
        ties: &Ties,
        start: &Resolved<'_>,
    ) -> Outcome<()> {
        let (summary, support) = (sample.summary()?, start.model().support()?);
        let (unit, [low, high]) = (rounded.map(|values| values.grid.unit), summary.counted);
        let reach = 0.5 * unit.unwrap_or(0.0);
        let least = (ties.at_least && support.low < low - reach).then_some(low);
        let greatest = (ties.at_greatest && high + reach < support.high).then_some(high);
        if least.is_none() && greatest.is_none() {
            return Ok(());
        }
        let options = Options { resolution: unit, edges: None, ..*self.options };
        let retest = if let Some(table) = sample.distinct()? {
            let last = table.values.len() - 1;
            let class = |(at, (value, count))| match (least, greatest) {
                (Some(_), _) if at == 0 => {
                    Class::new(Unbounded, Included(value), count, String::new())
                }
                (_, Some(_)) if at == last => {
                    Class::new(Included(value), Unbounded, count, String::new())
                }
                _ => Class::value(value, count),
            };
            let classes: Vec<Class> = table.rows().enumerate().map(class).collect();
            ClassTable::under(&classes, self.hypothesis, &options)
                .and_then(|table| table.test_from(start.clone(), &options))
        } else {
            // The values are too many to list, so they are counted where they lie.
            let below = least.map(|end| Interval { start: f64::NEG_INFINITY, end });
            let above = greatest.map(|cap| Interval { start: cap.next_down(), end: f64::INFINITY });
            let classes = below.into_iter().chain(above).collect();
            let places = CutPlaces { classes, has_loose_values: true, grid: None };
            let grouping = places.group(sample.raw, summary.total, start.model(), &options)?;
            grouping.test(start.clone(), options.min_expected, &options)
        };
        Ok(self.keep_if_passes(Reading::Capped { least, greatest }, retest)?)
    }

    /// The parameters are fitted to the classes of the first test.
    fn fit_to_classes(
        &mut self,
        start: Resolved<'_>,
        rejection: &Report,
        rounded: Option<&Rounded<'_>>,
    ) -> Outcome<()> {
        let Report { test: Test { observed, .. }, edges, closed, .. } = rejection;
        let is_continuous = start.model().support()?.points == Points::Continuous;
        if start.own_fit().is_none() || (*closed == Closed::Left && !is_continuous) {
            return Ok(());
        }
        let mut edges = edges.clone();
        (edges[0], edges[observed.len()]) = (f64::NEG_INFINITY, f64::INFINITY);
        // A caller's own edges may lie anywhere between two rounded values.
        if let Some(Rounded { grid, .. }) =
            rounded.filter(|_| rejection.rounding == Rounding::Nearest)
        {
            for edge in &mut edges[1..observed.len()] {
                *edge = if *closed == Closed::Left {
                    grid.cut_before(*edge)
                } else {
                    grid.cut_after(*edge)
                };
            }
        }
        let grouping =
            Grouping { cuts: edges[1..observed.len()].to_vec(), counts: observed.clone() };
        let retest = grouping.test(start, self.options.min_expected, self.options);
        Ok(self.keep_if_passes(Reading::FitToClasses { edges, counts: observed.clone() }, retest)?)
    }

    /// The outermost values of a uniform distribution hold more or less of a unit than was supposed.
    fn uniform(
        &mut self,
        values: &Rounded<'_>,
        start: &Resolved<'_>,
        rejection: &Report,
    ) -> Outcome<()> {
        let (support, grid) = (start.model().support()?, values.grid);
        let (low, high) = (support.low, support.high);
        if !((high - low).is_finite() && grid.holds(low) && grid.holds(high)) {
            return Ok(());
        }
        let options = Options { nparams: None, ..*self.options };
        let with_ends = |low: f64, high: f64| -> Outcome<Report> {
            let uniform = crate::Distribution::new(Family::Uniform, &[low, high])?;
            values.test(Hypothesis::Given(&uniform), &options)
        };
        if start.own_fit().is_none() {
            let quarter = start.model().checked(Function::Cdf, &[0.75 * low + 0.25 * high])?[0];
            if (quarter - 0.25).abs() < 1e-9 {
                let retest = with_ends(grid.cut_before(low), grid.cut_after(high));
                self.keep_if_passes(Reading::Outcomes, retest)?;
            }
            return Ok(());
        }
        // The likeliest ends are the outermost values themselves, as when tenths run from 0 to 1.
        let passed = self.passed.len();
        self.keep_if_passes(Reading::UniformEnds { low, high }, with_ends(low, high))?;
        if self.passed.len() == passed {
            let cuts = alloc::vec![grid.cut_after(low), grid.cut_before(high)];
            let inner_width = cuts[1] - cuts[0];
            let counts = values.count(&cuts, 0.0)?;
            // Otherwise each end reaches as far as its count says, to a thousandth of a unit.
            let reach = |count: f64| {
                grid.unit * libm::round(1e3 * inner_width * count / counts[1] / grid.unit) / 1e3
            };
            let (low, high) = (cuts[0] - reach(counts[0]), cuts[1] + reach(counts[2]));
            if rejection.rounding == Rounding::Nearest
                && reach(counts[0].max(counts[2])) < 1.5 * grid.unit
            {
                self.keep_if_passes(Reading::UniformEnds { low, high }, with_ends(low, high))?;
            }
        }
        Ok(())
    }
}
