//! The same test for values that were rounded to a grid.

use alloc::vec::Vec;

use libm::sqrt;

use super::options::usual_classes;
use super::{Options, SUSPECT, judge};
use crate::classes::grid::Grid;
use crate::classes::{Closed, count, edges, expected, ties};
use crate::data::{Frequencies, Survey};
use crate::distribution::OUTSIDE;
use crate::systems::hypothesis::Settled;
use crate::systems::{Hypothesis, Outcome, Report, Warning, sway};
use crate::{Distribution, Family, Form, Function, Model, Result, Sample, Support, limits};

pub struct Rounded<'a> {
    survey: &'a Survey<'a>,
    grid: Grid,
    /// There is none only if the unit was stated and the values are much finer.
    table: Option<Frequencies>,
}

impl<'a> Rounded<'a> {
    pub fn found(survey: &'a Survey<'a>, grid: Grid, table: Frequencies) -> Self {
        Self { survey, grid, table: Some(table) }
    }

    /// The grid goes through the commonest value.
    pub fn stated(survey: &'a Survey<'a>, unit: f64) -> Result<Self> {
        let range = survey.summary()?.counted;
        let table = survey.read(|sample| ties::tabulate(sample, unit / 1024.0, range))?;
        let origin = table.as_ref().map_or(0.0, |table| ties::commonest(table).value);
        Ok(Self { survey, grid: Grid::through(origin, unit), table })
    }

    pub fn test(&self, hypothesis: Hypothesis<'_>, options: &Options<'_>) -> Outcome<Report> {
        self.require_within(hypothesis.support()?)?;
        let (settled, summary) = (self.settle(hypothesis)?, self.survey.summary()?);
        let (model, size, unit) = (settled.model(), summary.total, self.grid.unit);
        let (midpoints, shown) = match options.edges {
            Some(own) => {
                let own = edges::inside(own, model)?;
                (limits::collect(own.iter().map(|&cut| self.grid.cut_after(cut)))?, own)
            }
            None => {
                let classes = options.classes_for(size);
                // The caller's number of classes is kept as far as the grid allows.
                let least =
                    if options.classes.is_some() { 0.5 / classes as f64 } else { f64::INFINITY };
                let share = least.min(options.min_expected / size);
                let cuts = self.grid.classes(model, classes, share)?;
                (cuts.clone(), cuts)
            }
        };
        let counts =
            [self.count(&midpoints)?, expected::counts(model, &midpoints, Closed::Right, size)?];
        let mut report =
            Report { resolution: Some(unit), ..judge(&settled, &shown, counts, options)? };

        let Report { test, fitted, warnings, .. } = &mut report;
        let was_estimated_elsewhere =
            fitted.is_none() && test.df < test.observed.len() as f64 - 1.0;
        if was_estimated_elsewhere
            && test.pvalue <= SUSPECT
            && sway::biases_fit(unit, summary, test.df)
        {
            warnings.push(Warning::BiasedFit { unit });
        }
        warnings.extend(self.off_grid(size));
        warnings.extend(self.odd_ends(&settled, test.pvalue)?);
        Ok(report)
    }

    /// A grid point is possible if any value that rounds to it is.
    fn require_within(&self, Support { low, high, .. }: Support) -> Result<()> {
        let reach = 0.499 * self.grid.unit;
        let is_possible = |x: f64| low <= x + reach && x - reach <= high;
        if self.survey.summary()?.counted.into_iter().all(is_possible) {
            return Ok(());
        }
        self.survey.sample.require(&is_possible, OUTSIDE)
    }

    fn read<T>(&self, work: impl Fn(&Sample<'_>) -> Result<T>) -> Result<T> {
        match &self.table {
            Some(table) => work(&self.survey.sample.like(table)),
            None => self.survey.read(work),
        }
    }

    fn count(&self, cuts: &[f64]) -> Result<Vec<f64>> {
        self.read(|sample| count::between(sample, cuts, Closed::Right))
    }

    fn settle<'h>(&self, hypothesis: Hypothesis<'h>) -> Result<Settled<'h>> {
        let (form, plain) = match hypothesis {
            Hypothesis::Fit(form) => (form, self.plain_fit(form)?),
            Hypothesis::Fitted(form, given) => match self.plain_fit(form) {
                // A fit to this very sample is mended. One to other data is the hypothesis itself.
                Ok(plain) if is_same(&plain, given) => (form, plain),
                _ => return hypothesis.settle(self.survey),
            },
            _ => return hypothesis.settle(self.survey),
        };
        let summary = self.survey.summary()?;
        let outer =
            [self.grid.cut_before(summary.counted[0]), self.grid.cut_after(summary.counted[1])];
        if form == Family::Uniform.into() {
            let half = 0.5 * self.grid.unit;
            let on_grid = summary.counted.into_iter().all(|end| self.grid.holds(end));
            let ends = if on_grid { outer } else { [plain[0] - half, plain[1] + half] };
            return Settled::estimated(form, ends.to_vec(), true);
        }
        let cuts = self.fine_cuts(&form.with(&plain)?, outer, summary.total)?;
        let expected =
            |model: &Distribution| expected::counts(model, &cuts, Closed::Right, summary.total);
        Settled::estimated(form, form.fit_to_classes(plain, &self.count(&cuts)?, &expected)?, true)
    }

    /// The fit that takes the values as exact. A 0 that the family cannot take stands for the
    /// first half unit.
    fn plain_fit(&self, form: Form) -> Result<Vec<f64>> {
        let fit = |sample: &Sample<'_>| form.fit(sample, &sample.summary()?, 0.0);
        let (low, quarter) = (form.domain().0.low, 0.25 * self.grid.unit);
        match &self.table {
            Some([values, counts]) if values[0] < low => {
                let inside = limits::collect(values.iter().map(|&x| x.max(quarter)))?;
                fit(&self.survey.sample.like(&[inside, counts.clone()]))
            }
            _ => self.read(fit),
        }
    }

    /// Classes that keep nearly all that the sample says of the parameters. The tails are cut
    /// finely, or far values would count for less than they do in a fit to exact data.
    fn fine_cuts(&self, model: &dyn Model, [low, high]: [f64; 2], size: f64) -> Result<Vec<f64>> {
        let classes = usual_classes(size).clamp(8.0, 256.0);
        let tail: Vec<f64> = (1..16).map(|step| libm::scalbn(1.0 / classes, -2 * step)).collect();
        let middle = (1..classes as usize).map(|at| at as f64 / classes);
        let shares: Vec<f64> =
            tail.iter().rev().copied().chain(middle).chain(tail.iter().map(|p| 1.0 - p)).collect();
        let quantiles = model.checked(Function::Ppf, &shares)?;
        let mut cuts: Vec<f64> =
            quantiles.iter().map(|&x| self.grid.cut_after(x).max(low).min(high)).collect();
        cuts.dedup();
        Ok(cuts)
    }

    fn off_grid(&self, size: f64) -> Option<Warning> {
        let off = self.table.as_ref().map_or(size, |[values, counts]| {
            values
                .iter()
                .zip(counts)
                .filter(|pair| self.grid.distance(*pair.0) > 0.15)
                .map(|pair| pair.1)
                .sum()
        });
        (off > 0.25 * size).then_some(Warning::OffGrid { unit: self.grid.unit, share: off / size })
    }

    /// The outer points of a bounded model may stand for half a unit or a whole one, and the
    /// counts there tell when the other reading is the right one.
    fn odd_ends(&self, settled: &Settled<'_>, pvalue: f64) -> Result<Option<Warning>> {
        let (model, summary, unit) = (settled.model(), self.survey.summary()?, self.grid.unit);
        let is_fitted = settled.is_estimated(Family::Uniform) && settled.fitted().is_some();
        let Support { low, high, .. } = model.support()?;
        let [low, high] = if is_fitted { summary.counted } else { [low, high] };
        let cuts = [self.grid.cut_after(low), self.grid.cut_before(high)];
        if !((high - low).is_finite() && cuts[0] < cuts[1]) {
            return Ok(None);
        }
        let (observed, expected) =
            (self.count(&cuts)?, expected::counts(model, &cuts, Closed::Right, summary.total)?);
        let score = |o: f64, e: f64| (o - e) / sqrt(e * (1.0 - e / summary.total));
        let [first, last] = [0, 2].map(|end| score(observed[end], expected[end]));
        let both = score(observed[0] + observed[2], expected[0] + expected[2]);
        Ok(if is_fitted {
            let is_short = both.min(first + 0.3).min(last + 0.3)
                <= if pvalue <= SUSPECT { -2.0 } else { -3.0 };
            is_short.then_some(Warning::ShortEnds { low, high })
        } else {
            let is_full =
                |end: usize, x: f64| self.grid.holds(x) && observed[end] > 1.4 * expected[end];
            let stands_out = both.max(first - 0.7).max(last - 0.7) > 2.3 && pvalue < 0.5;
            (stands_out && (is_full(0, low) || is_full(2, high))).then_some(Warning::FullEnds {
                low,
                high,
                unit,
            })
        })
    }
}

fn is_same(one: &[f64], other: &[f64]) -> bool {
    let scale = one.last().map_or(0.0, |spread| spread.abs());
    one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs().max(scale))
}
