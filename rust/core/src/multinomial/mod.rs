//! P-values from the multinomial distribution itself, for counts too small for the asymptotic one.
//!
//! Both methods take a test whose expected counts are positive and scaled to the observed total.
//! They call `poll` on the caller's thread every few milliseconds, and stop if it returns an error.

mod binomial;
mod exact;
mod groups;
mod monte_carlo;
mod sorted;

pub use exact::exact;
pub use monte_carlo::monte_carlo;

use crate::math::sum::{Sum, total};
use crate::{Error, Result, Test, limits};

/// The number of trials, and the smallest statistic that counts as at least the observed one.
fn trials_and_threshold(test: &Test) -> Result<(f64, f64)> {
    if let Some((position, count)) = test.fractional_count() {
        return Err(Error::item(
            "observed",
            position,
            count,
            "exact and Monte Carlo p-values need whole counts",
        ));
    }
    let trials = total(&test.observed);
    limits::check("observations for this method", trials, limits::MAX_TRIALS)?;
    let balanced = (total(&test.expected) - trials).abs() <= 1e-12 * trials;
    if !balanced || test.expected.len() < 2 || test.expected.contains(&0.0) {
        return Err(Error::Argument {
            name: "expected",
            problem: "must be positive and scaled to the observed total",
        });
    }
    // Ties must count. Sums differ by their own rounding, and by that of each expected count,
    // which moves a term by about 2ε|o − e|; those gaps add up to at most √(n · statistic).
    let root = libm::sqrt(test.statistic);
    let slack = 1e-12 * test.statistic + 8.0 * f64::EPSILON * libm::sqrt(trials) * root;
    Ok((trials, if test.statistic.is_finite() { test.statistic - slack } else { test.statistic }))
}

/// For each class, what it and all later ones expect; then 0.
fn sums_from_each(expected: &[f64]) -> Result<alloc::vec::Vec<f64>> {
    let (mut sums, mut rest) = (limits::filled(0.0, expected.len() + 1)?, Sum::default());
    for (sum, &count) in sums.iter_mut().zip(expected).rev() {
        rest.add(count);
        *sum = rest.value();
    }
    Ok(sums)
}
