//! A finished test, and what can be read from it.

use alloc::vec::Vec;

use libm::sqrt;

use super::Divergence;
use crate::classes::pool::falls_short;
use crate::math::is_integer;
use crate::math::sum::total;
use crate::{Result, limits};

/// A test of one [`Table`](crate::Table).
#[derive(Clone, Debug)]
pub struct Test {
    /// The counts of the classes that were kept.
    pub observed: Vec<f64>,
    /// What those classes expect, after scaling.
    pub expected: Vec<f64>,
    /// The positions in the input of the classes that were dropped.
    pub dropped: Vec<usize>,
    /// How many of those were masked, rather than 0 in both lists.
    pub masked: usize,
    /// Which statistic was used.
    pub divergence: Divergence,
    /// Its value.
    pub statistic: f64,
    /// The degrees of freedom.
    pub df: f64,
    /// The upper tail of the chi-square distribution at the statistic.
    pub pvalue: f64,
}

/// A quantity that each class has.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum PerClass {
    /// Its term of the statistic.
    Contribution,
    /// (o − e)/√e.
    Residual,
    /// The residual over its standard error √(1 − e/n), so about standard normal.
    AdjustedResidual,
}

impl Test {
    /// `quantity` for each class that was kept.
    pub fn per_class(&self, quantity: PerClass) -> Result<Vec<f64>> {
        let mut values = limits::filled(0.0, self.observed.len())?;
        if quantity == PerClass::Contribution {
            self.divergence.contributions(&self.observed, &self.expected, &mut values);
            return Ok(values);
        }
        let all = total(&self.expected);
        for (value, (&o, &e)) in values.iter_mut().zip(self.observed.iter().zip(&self.expected)) {
            if o == e {
                continue;
            }
            *value = (o - e) / sqrt(e);
            if quantity == PerClass::AdjustedResidual {
                // For the one class that may hold nearly everything, the difference would cancel.
                let others = if e > 0.75 * all { self.expected_without_largest() } else { all - e };
                *value *= sqrt(all) / sqrt(others);
            }
        }
        Ok(values)
    }

    /// The sum of all expected counts except the largest.
    #[cold]
    fn expected_without_largest(&self) -> f64 {
        let maximum = self.expected.iter().copied().fold(0.0, f64::max);
        self.expected.splitn(2, |&count| count == maximum).map(total).sum()
    }

    /// Cohen's w: the root of Pearson's statistic over n, whichever statistic the test used.
    pub fn effect_size(&self) -> f64 {
        sqrt(Divergence::PEARSON.total(&self.observed, &self.expected))
            / sqrt(total(&self.observed))
    }

    /// The first observed count that is not an integer, with its position in the input.
    #[inline]
    pub fn fractional_count(&self) -> Option<(usize, f64)> {
        let kept = self.observed.iter().position(|&count| !is_integer(count))?;
        let position =
            self.dropped.iter().fold(kept, |at, &dropped| at + usize::from(dropped <= at));
        Some((position, self.observed[kept]))
    }

    /// How many classes expect less than `bound`.
    #[inline]
    pub fn expecting_below(&self, bound: f64) -> usize {
        self.expected.iter().filter(|&&count| falls_short(count, bound)).count()
    }
}
