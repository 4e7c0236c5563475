//! What a complete test returns.

use alloc::vec::Vec;

use libm::sqrt;

use super::Refusal;
use super::format::short;
use super::{Outcome, Rounding, Warning};
use crate::chi2::ChiSquare;
use crate::classes::Closed;
use crate::classes::pool::{self, Bins};
use crate::math::is_integer;
use crate::math::sum::total;
use crate::statistic::LowCounts;
use crate::{EmptyClasses, Freedom, PerClass, Result, Rules, Scaling, Table, Test};

/// How the p-value is found.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Method {
    /// From the chi-square distribution.
    #[default]
    Asymptotic,
    /// From all outcomes of the multinomial distribution.
    Exact,
    /// From random ones.
    MonteCarlo,
    /// From the chi-square distribution as the TI-83/84 computes it, to about 1e-8.
    Calculator,
}

impl Method {
    /// Each method by its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("asymptotic", Self::Asymptotic),
        ("exact", Self::Exact),
        ("monte-carlo", Self::MonteCarlo),
        ("calculator", Self::Calculator),
    ];

    /// Whether the method is based on the chi-square distribution.
    #[inline]
    pub fn is_asymptotic(self) -> bool {
        matches!(self, Self::Asymptotic | Self::Calculator)
    }

    /// Its name in [`Self::NAMED`].
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A finished test, with its method and its warnings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The counts, the statistic and the p-value.
    pub test: Test,
    /// How that p-value was found.
    pub method: Method,
    /// The bounds of a sample's classes, one more than there are classes. A table has none.
    pub edges: Vec<f64>,
    /// Which end of a class includes its edge.
    pub closed: Closed,
    /// The parameters, if the test fitted them.
    pub fitted: Option<Vec<f64>>,
    /// The unit of rounding that the test allowed for.
    pub resolution: Option<f64>,
    /// Which way the values were rounded to that unit.
    pub rounding: Rounding,
    /// If the statistic is the smooth one, each class's part of it.
    pub smooth_contributions: Option<Vec<f64>>,
    /// In a test of two samples, the size of the second. `test` shows the first.
    pub second_total: Option<f64>,
    /// If a table's classes were to be merged, the positions in the input that each class now has.
    pub merged: Vec<Vec<usize>>,
    /// Reasons why the result may mislead. A correct call has none.
    pub warnings: Vec<Warning>,
    /// Advice on merging classes, to append to a [`Warning::LowCounts`]. It is `None` if merging
    /// would leave no degree of freedom.
    pub merging_hint: Option<&'static str>,
    /// Whether any parameters were fitted to the tested classes themselves, and not to raw values.
    pub(super) is_fitted_to_classes: bool,
}

impl From<Test> for Report {
    #[inline]
    fn from(test: Test) -> Self {
        Self {
            test,
            method: Method::Asymptotic,
            edges: Vec::new(),
            closed: Closed::Right,
            fitted: None,
            resolution: None,
            rounding: Rounding::Nearest,
            smooth_contributions: None,
            second_total: None,
            merged: Vec::new(),
            warnings: Vec::new(),
            merging_hint: None,
            is_fitted_to_classes: false,
        }
    }
}

impl Report {
    /// As [`Test::per_class`]. With two samples, a contribution is that of both, and a residual is
    /// adjusted for both totals.
    pub fn per_class(&self, quantity: PerClass) -> Result<Vec<f64>> {
        if let (PerClass::Contribution, Some(smooth)) = (quantity, &self.smooth_contributions) {
            return crate::limits::copied(smooth);
        }
        let mut values = self.test.per_class(quantity)?;
        if let Some(second) = self.second_total {
            let widening = self.total() / second;
            let factor = match quantity {
                PerClass::Contribution => widening,
                PerClass::Residual => 1.0,
                PerClass::AdjustedResidual => sqrt(widening),
            };
            values.iter_mut().for_each(|value| *value *= factor);
        }
        Ok(values)
    }

    /// Cohen's w: the root of Pearson's statistic over all that was counted.
    pub fn effect_size(&self) -> f64 {
        match self.second_total {
            Some(_) => sqrt(self.test.statistic / self.total()),
            None => self.test.effect_size(),
        }
    }

    /// The natural logarithm of the p-value. An asymptotic one is right even where that underflows to 0.
    pub fn log_pvalue(&self) -> f64 {
        let Test { statistic, df, pvalue, .. } = self.test;
        let has_underflowed = self.method == Method::Calculator && !pvalue.is_normal();
        match ChiSquare::new(df) {
            Ok(chi2) if self.method == Method::Asymptotic || has_underflowed => {
                chi2.logsf(statistic)
            }
            _ => libm::log(pvalue),
        }
    }

    /// The statistic at which the asymptotic p-value equals `alpha`.
    pub fn critical_value(&self, alpha: f64) -> Result<f64> {
        ChiSquare::new(self.test.df)?.isf(alpha)
    }

    fn total(&self) -> f64 {
        total(&self.test.observed) + self.second_total.unwrap_or(0.0)
    }

    /// Pearson's test of final counts, without scaling, dropping or warnings.
    pub(super) fn of_counts(observed: Vec<f64>, expected: Vec<f64>, df: f64) -> Result<Self> {
        let (scaling, empty_classes, freedom) =
            (Scaling::AsGiven, EmptyClasses::Infinite, Freedom::Given(df));
        let rules = Rules { scaling, empty_classes, freedom, ..Rules::default() };
        Ok(Table::new(observed, Some(expected))?.test(rules)?.into())
    }

    /// Pearson's test of the classes that `cuts` make of a sample. They must leave a degree of
    /// freedom. A class whose observed and expected counts are both 0 is merged with its neighbour.
    pub(super) fn of_classes(
        observed: Vec<f64>,
        expected: Vec<f64>,
        cuts: &[f64],
        closed: Closed,
        estimated: f64,
    ) -> Outcome<Self> {
        let Bins { edges, observed, expected } = pool::without_empty(cuts, &observed, &expected)?;
        let classes = observed.len();
        let df = classes as f64 - 1.0 - estimated;
        let size = total(&observed);
        if df <= 0.0 && !is_integer(size) {
            bail!(
                "the frequencies sum to {}, which is too little for a test; give counts, not proportions",
                short(size)
            );
        } else if df <= 0.0 {
            // A size of 1 is more often a sum of proportions than a single value.
            let hint = if size < 1.5 {
                "the sample has size 1, so if its frequencies are proportions, give counts"
            } else {
                "use a larger sample or more edges, estimate fewer parameters (nparams), or in \
                 fit_test lower min_expected"
            };
            return Err(Refusal::TooFewClasses { classes, needed: estimated + 2.0, hint });
        }
        let mut report = Self { edges, closed, ..Self::of_counts(observed, expected, df)? };
        report.check_frequencies();
        if let Some(class) = report.test.expected.iter().position(|&count| count == 0.0) {
            let (count, low, high) =
                (report.test.observed[class], report.edges[class], report.edges[class + 1]);
            report.warnings.push(Warning::OutsideSupport { count, low, high });
        } else if let Some(LowCounts { below_five, .. }) =
            LowCounts::among(report.test.expected.iter().copied())
        {
            report.warnings.push(Warning::LowClassCounts { classes, below_five });
        }
        Ok(report)
    }

    /// Warns of fractional frequencies, which show as fractional class counts.
    pub(super) fn check_frequencies(&mut self) {
        if self.test.fractional_count().is_some() {
            self.warnings.push(Warning::FractionalFrequencies { total: self.total() });
        }
    }
}
