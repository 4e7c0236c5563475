//! Checking and adding up a list of counts.

use crate::error::require_all;
use crate::math::is_whole;
use crate::math::sum::Sum;
use crate::{Error, Result};

pub(crate) const COUNT_RULE: &str = "counts must be finite and not negative";
pub(crate) const TOTAL_OVERFLOWS: &str = "has a total too large for a float";

/// The total of `counts`. Refuses an empty list, a bad count, and a total of 0 or infinity.
#[inline]
#[doc(hidden)]
pub fn count_total(name: &'static str, counts: &[f64]) -> Result<f64> {
    CountTotals::of(counts).checked_total(name, counts)
}

/// The total and the least of a list of counts, found in one pass.
#[derive(Clone, Copy)]
pub(crate) struct CountTotals {
    /// NaN if a count is NaN or masked.
    pub total: f64,
    pub least: f64,
    pub are_whole: bool,
}

impl CountTotals {
    pub fn of(counts: &[f64]) -> Self {
        let (mut total, mut least, mut are_whole) = (Sum::default(), f64::INFINITY, true);
        for &count in counts {
            total.add(count);
            least = if count < least { count } else { least };
            are_whole &= is_whole(count);
        }
        Self { total: total.value(), least, are_whole }
    }

    /// As [`count_total`], given the `counts` that these totals came from.
    #[inline]
    pub fn checked_total(self, name: &'static str, counts: &[f64]) -> Result<f64> {
        if self.least >= 0.0 && self.total > 0.0 && self.total.is_finite() {
            Ok(self.total)
        } else {
            Err(self.fault(name, counts))
        }
    }

    #[cold]
    fn fault(self, name: &'static str, counts: &[f64]) -> Error {
        match require_all(name, counts, |count| (0.0..=f64::MAX).contains(&count), COUNT_RULE) {
            Err(error) => error,
            Ok(()) if counts.is_empty() => Error::Empty { name },
            Ok(()) if self.total == 0.0 => Error::ZeroTotal { name },
            Ok(()) => Error::Argument { name, problem: TOTAL_OVERFLOWS },
        }
    }
}
