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
    pub least: f64,
    pub are_whole: bool,
}

impl CountTotals {
    pub fn of(counts: &[f64]) -> Self {
        let (least, are_whole) = vectorized!(simd => {
            let mut least = Wide::splat(simd, f64::INFINITY);
            let mut are_whole = least.simd_eq(least);
            for_vectors::<false, _>(simd, counts, f64::MAX, #[inline(always)] |count| {
                least = least.min(count);
                are_whole &= (count - count.floor()).simd_eq(0.0);
            });
            (least.reduce_min(), are_whole.all_true())
        });
        Self { total: total(counts), least, are_whole }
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
