//! The interface that a test needs from a distribution, and the checks on its results.

use alloc::vec::Vec;
use core::ops::ControlFlow::Continue;

use crate::math::{hash, is_integer};
use crate::{Error, Result, Sample, Summary, limits, threads};

/// A function of a distribution.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Function {
    /// P(X ≤ x).
    Cdf,
    /// P(X > x).
    Sf,
    /// P(X = x).
    Pmf,
    /// The smallest x with P(X ≤ x) ≥ p.
    Ppf,
}

impl Function {
    /// The usual name, in lower case.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Cdf => "cdf",
            Self::Sf => "sf",
            Self::Pmf => "pmf",
            Self::Ppf => "ppf",
        }
    }
}

/// Which points between its bounds a support holds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Points {
    /// All of them.
    Continuous,
    /// The integers.
    Whole,
    /// Those where [`Function::Pmf`] is positive.
    Listed,
}

/// The values that a distribution can take.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Support {
    /// The lower bound, included.
    pub low: f64,
    /// The upper bound, included.
    pub high: f64,
    /// What lies between.
    pub points: Points,
}

/// A hypothesised distribution. Its results are validated before they are used.
pub trait Model {
    /// Writes `function` of each point to `out`.
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()>;

    /// The values it can take.
    fn support(&self) -> Result<Support>;

    /// Whether it has a [`Function::Sf`] of its own.
    fn has_sf(&self) -> bool {
        true
    }

    /// Whether it has a [`Function::Ppf`]. If not, its quantiles are found from the cdf.
    fn has_ppf(&self) -> bool {
        true
    }

    /// Whether the cdf of a discrete model is known to be flat between its values.
    fn is_flat_between_values(&self) -> bool {
        true
    }

    /// If it is a list of outcomes: their number, and the sum of 1/p over them.
    #[doc(hidden)]
    fn listed_outcomes(&self) -> Option<(usize, f64)> {
        None
    }
}

pub const OUTSIDE: &str = "that is outside the support of the distribution";

impl dyn Model + '_ {
    pub(crate) fn checked(&self, function: Function, points: &[f64]) -> Result<Vec<f64>> {
        if matches!(function, Function::Cdf | Function::Sf) && !self.is_flat_between_values() {
            return self.answers(function, &self.values_at_or_below(points)?);
        }
        self.answers(function, points)
    }

    /// Each point, or the integer below it if the model has no value between the two.
    fn values_at_or_below(&self, points: &[f64]) -> Result<Vec<f64>> {
        let mut values = limits::copied(points)?;
        if points.iter().all(|&x| is_integer(x) || x.is_infinite()) {
            return Ok(values);
        }
        let masses = self.answers(Function::Pmf, points)?;
        let mut between = limits::collect(0..points.len())?;
        between
            .retain(|&at| masses[at] == 0.0 && points[at].is_finite() && !is_integer(points[at]));
        let ask = |function, step: f64| {
            self.answers(
                function,
                &limits::collect(between.iter().map(|&at| libm::floor(points[at]) + step))?,
            )
        };
        let (below, above, masses) =
            (ask(Function::Cdf, 0.0)?, ask(Function::Cdf, 1.0)?, ask(Function::Pmf, 1.0)?);
        for (index, &at) in between.iter().enumerate() {
            if above[index] - below[index] <= masses[index] * (1.0 + 1e-6) + 1e-12 {
                values[at] = libm::floor(points[at]);
            }
        }
        Ok(values)
    }

    fn answers(&self, function: Function, points: &[f64]) -> Result<Vec<f64>> {
        let mut values = limits::filled(0.0, points.len())?;
        // A model's value costs as much as counting a few dozen, and a quantile several times that.
        let cost = if function == Function::Ppf { 128 } else { 32 };
        for (points, values) in points.chunks(1 << 16).zip(values.chunks_mut(1 << 16)) {
            threads::report_work(cost * points.len())?;
            self.evaluate(function, points, values)?;
        }
        let (valid, rule) = match function {
            Function::Ppf => (f64::NEG_INFINITY..=f64::INFINITY, "a quantile must be a number"),
            _ => (0.0..=1.0 + 4.0 * f64::EPSILON, crate::error::PROBABILITY_RULE),
        };
        match values.iter().position(|value| !valid.contains(value)) {
            Some(at) => Err(Error::Model {
                function: function.name(),
                point: points[at],
                value: values[at],
                rule,
            }),
            None => Ok(values),
        }
    }

    /// Returns an error for the first value of `sample` that this distribution cannot give.
    #[doc(hidden)]
    pub fn require_support(&self, sample: &Sample<'_>, summary: &Summary) -> Result<()> {
        let support = self.support()?;
        support.require(sample, summary, OUTSIDE)?;
        if support.points != Points::Listed {
            return Ok(());
        }
        // Evaluating the model may be slow and values repeat, so cache the last value that hashed
        // to each slot.
        const SLOT_BITS: u32 = 12;
        let mut seen = limits::filled(f64::NAN, 1 << SLOT_BITS)?;
        let visited = sample.visit(0..sample.len(), &mut |chunk| {
            let mut fresh = Vec::new();
            for (at, &value) in chunk.values.iter().enumerate() {
                let slot = &mut seen[(hash(value.to_bits()) >> (64 - SLOT_BITS)) as usize];
                if *slot != value && chunk.weights.is_none_or(|weights| weights[at] > 0.0) {
                    *slot = value;
                    fresh.push(value);
                }
            }
            for (&value, mass) in fresh.iter().zip(self.checked(Function::Pmf, &fresh)?) {
                if mass == 0.0 && !self.is_far_outlier(value)? {
                    sample.require(&|other| other != value, OUTSIDE)?;
                }
            }
            Ok(Continue(()))
        });
        visited.map(drop)
    }

    /// Whether `value` is an integer so far out that its mass may have underflowed.
    fn is_far_outlier(&self, value: f64) -> Result<bool> {
        let below = self.checked(Function::Cdf, &[value])?[0];
        Ok(is_integer(value) && !(1e-290..1.0 - 1e-15).contains(&below))
    }
}

impl Support {
    /// Returns an error for a value that is out of bounds, or that must be an integer and is not.
    pub(super) fn require(
        self,
        sample: &Sample<'_>,
        summary: &Summary,
        rule: &'static str,
    ) -> Result<()> {
        let integers_only = self.points == Points::Whole;
        let in_bounds = self.low <= summary.counted[0] && summary.counted[1] <= self.high;
        if in_bounds && (!integers_only || sample.has_integer_type()) {
            return Ok(());
        }
        sample.require(
            &|x| self.low <= x && x <= self.high && (!integers_only || is_integer(x)),
            rule,
        )
    }
}
