//! What a whole test returns.

use alloc::vec::Vec;

use super::{Outcome, Warning};
use crate::classes::Closed;
use crate::{EmptyClasses, Freedom, Result, Rules, Scaling, Table, Test, limits};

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
}

impl Method {
    /// Each method by its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("asymptotic", Self::Asymptotic),
        ("exact", Self::Exact),
        ("monte-carlo", Self::MonteCarlo),
    ];

    /// Its name in [`Self::NAMED`].
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A finished test, with how it was made and what it has to warn of.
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
    /// Why the result may mislead. A right call has none.
    pub warnings: Vec<Warning>,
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
            warnings: Vec::new(),
        }
    }
}

impl Report {
    /// Pearson's test of finished counts: nothing is scaled, dropped or warned of.
    pub(super) fn of_counts(observed: Vec<f64>, expected: Vec<f64>, df: f64) -> Result<Self> {
        let (scaling, empty_classes, freedom) =
            (Scaling::AsGiven, EmptyClasses::Infinite, Freedom::Given(df));
        let rules = Rules { scaling, empty_classes, freedom, ..Rules::default() };
        Ok(Table::new(observed, Some(expected))?.test(rules)?.into())
    }

    /// The same for a sample's classes, which must leave a degree of freedom.
    pub(super) fn of_classes(
        observed: Vec<f64>,
        expected: Vec<f64>,
        estimated: f64,
    ) -> Outcome<Self> {
        let classes = observed.len();
        let df = classes as f64 - 1.0 - estimated;
        if df <= 0.0 {
            refuse!(
                "too few classes to leave a degree of freedom: there are {classes}, and \
                 nparams={estimated} needs {}; use a larger sample, more classes or a lower \
                 min_expected",
                estimated + 2.0
            );
        }
        let mut report = Self::of_counts(observed, expected, df)?;
        if report.test.has_low_counts() {
            let below_five = report.test.expecting_below(5.0);
            report.warnings.push(Warning::LowClassCounts { classes, below_five });
        }
        Ok(report)
    }

    /// Records that the classes lie between `cuts`, with open ends.
    pub(super) fn between(mut self, cuts: &[f64], closed: Closed) -> Result<Self> {
        self.edges = limits::filled(f64::INFINITY, cuts.len() + 2)?;
        self.edges[0] = f64::NEG_INFINITY;
        self.edges[1..=cuts.len()].copy_from_slice(cuts);
        Ok(Self { closed, ..self })
    }
}
