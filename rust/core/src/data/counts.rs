//! Checking and adding up a list of counts.

use fearless_simd::prelude::*;

use crate::cpu::{Wide, for_vectors};
use crate::error::require_all;
use crate::math::sum::total;
use crate::{Error, Result};

pub(crate) const COUNT_RULE: &str = "counts must be finite and not negative";
pub(crate) const TOTAL_OVERFLOWS: &str = "has a total too large for a float";

/// The total of `counts`. Returns an error for an empty list, a bad count, and a total of 0 or
/// infinity.
#[inline]
#[doc(hidden)]
pub fn count_total(name: &'static str, counts: &[f64]) -> Result<f64> {
    CountTotals::of(counts).checked_total(name, counts)
}

/// The total and the smallest of a list of counts.
#[derive(Clone, Copy)]
pub(crate) struct CountTotals {
    /// NaN if a count is NaN or masked.
    pub total: f64,
    pub minimum: f64,
    pub are_integers: bool,
}

impl CountTotals {
    pub fn of(counts: &[f64]) -> Self {
        let (minimum, are_integers) = vectorized!(simd => {
            let mut minimum = Wide::splat(simd, f64::INFINITY);
            let mut are_integers = minimum.simd_eq(minimum);
            for_vectors::<false, _>(simd, counts, f64::MAX, #[inline(always)] |count| {
                minimum = minimum.min(count);
                are_integers &= (count - count.floor()).simd_eq(0.0);
            });
            (minimum.reduce_min(), are_integers.all_true())
        });
        Self { total: total(counts), minimum, are_integers }
    }

    /// As [`count_total`], given the `counts` that these totals came from.
    #[inline]
    pub fn checked_total(self, name: &'static str, counts: &[f64]) -> Result<f64> {
        if self.minimum >= 0.0 && self.total > 0.0 && self.total.is_finite() {
            Ok(self.total)
        } else {
            Err(self.error_at(name, counts))
        }
    }

    #[cold]
    fn error_at(self, name: &'static str, counts: &[f64]) -> Error {
        match require_all(name, counts, |count| (0.0..=f64::MAX).contains(&count), COUNT_RULE) {
            Err(error) => error,
            Ok(()) if counts.is_empty() => Error::Empty { name },
            Ok(()) if self.total == 0.0 => Error::ZeroTotal { name },
            Ok(()) => Error::Argument { name, problem: TOTAL_OVERFLOWS },
        }
    }
}
