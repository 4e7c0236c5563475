//! Whether counts are large enough for the asymptotic p-value.

use libm::sqrt;

use super::{Divergence, Test};
use crate::classes::pool::falls_short;

const Z_OF_5_PERCENT: f64 = 1.6449;
const Z_OF_7_5_PERCENT: f64 = 1.4395;

/// How many of the `classes` have expected counts below 5, and below 1.
#[derive(Default)]
pub struct LowCounts {
    pub classes: usize,
    pub below_five: usize,
    pub below_one: usize,
}

impl LowCounts {
    /// `None` unless the `expected` counts break Cochran's rule.
    pub fn among(expected: impl Iterator<Item = f64>) -> Option<Self> {
        let mut low = Self::default();
        for count in expected {
            low.classes += 1;
            low.below_five += usize::from(falls_short(count, 5.0));
            low.below_one += usize::from(falls_short(count, 1.0));
        }
        (5 * low.below_five > low.classes || low.below_one > 0).then_some(low)
    }
}

impl Test {
    /// Cochran's rule: a class expects less than 1, or more than a fifth of them less than 5.
    #[inline]
    pub fn has_low_counts(&self) -> bool {
        LowCounts::among(self.expected.iter().copied()).is_some()
    }

    /// Whether a statistic other than Pearson's would reject over 7.5% of true hypotheses at 0.05.
    #[inline]
    pub(crate) fn rejects_too_often(&self) -> bool {
        self.divergence != Divergence::PEARSON && self.has_high_level()
    }

    /// Estimates the true level from the statistic's mean and variance to order 1/n (Read and
    /// Cressie, 1988).
    fn has_high_level(&self) -> bool {
        let (mut n, mut inverses, mut squares) = (0.0, 0.0, 0.0);
        for &count in &self.expected {
            let inverse = 1.0 / count;
            (n, inverses, squares) = (n + count, inverses + inverse, squares + inverse * inverse);
        }
        let (k, s, lambda) = (self.expected.len() as f64, n * inverses, self.divergence.lambda());
        let (one, two) = (lambda - 1.0, lambda - 2.0);
        let mean = one * ((2.0 - 3.0 * k + s) / 3.0 + two * (1.0 - 2.0 * k + s) / 4.0);
        let variance = (2.0 - 2.0 * k - k * k + s)
            + one * (8.0 - 12.0 * k - 2.0 * k * k + 6.0 * s)
            + one * one * (4.0 - 6.0 * k - 3.0 * k * k + 5.0 * s) / 3.0
            + one * two * (2.0 - 4.0 * k + 2.0 * s);
        // Below λ = 1, small counts weigh more than that order shows. This matches simulations.
        let scale = if lambda < 1.0 { 1.0 + 2.0 * squares / inverses } else { 1.0 } / n;
        let (mean, variance) = (self.df + mean * scale, 2.0 * self.df + variance * scale);
        rough_quantile(Z_OF_7_5_PERCENT, mean, variance)
            > rough_quantile(Z_OF_5_PERCENT, self.df, 2.0 * self.df)
    }
}

/// The quantile of a scaled chi-square distribution at the normal score `z` (Wilson and Hilferty).
fn rough_quantile(z: f64, mean: f64, variance: f64) -> f64 {
    // The approximation stops rising for a larger spread than this.
    let spread = (sqrt(variance) / (3.0 * mean)).min(0.5 * z);
    let root = 1.0 - spread * spread + z * spread;
    mean * root * root * root
}
