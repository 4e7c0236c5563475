//! The tails as the TI-83/84 computes them: its series and its fraction stop at 1e-8.
//!
//! The rule was inferred from published results, not from the calculator's code.

use super::ChiSquare;
use crate::{Result, limits};

const TOLERANCE: f64 = 1e-8;

impl ChiSquare {
    /// P(lower < X ≤ upper) with the calculator's digits, for df up to [`limits::MAX_CALCULATOR_DF`].
    pub fn between_by_calculator(&self, lower: f64, upper: f64) -> Result<f64> {
        limits::check(
            "degrees of freedom for method=\"calculator\"",
            self.df,
            limits::MAX_CALCULATOR_DF,
        )?;
        if lower.is_nan() || upper.is_nan() {
            return Ok(f64::NAN);
        }
        let (from, to) = (self.calculator_tails(lower), self.calculator_tails(upper));
        Ok(if upper < self.df { to[0] - from[0] } else { from[1] - to[1] }.max(0.0))
    }

    /// P and Q.
    fn calculator_tails(&self, statistic: f64) -> [f64; 2] {
        if !(statistic > 0.0 && statistic < 1e99) {
            return if statistic > 0.0 { [1.0, 0.0] } else { [0.0, 1.0] };
        }
        let (a, x, factor) = (0.5 * self.df, 0.5 * statistic, statistic * self.pdf(statistic));
        if x < a {
            let lower = factor * series(a, x);
            [lower, 1.0 - lower]
        } else {
            let upper = factor * fraction(a, x);
            [1.0 - upper, upper]
        }
    }
}

fn series(a: f64, x: f64) -> f64 {
    let (mut n, mut term, mut sum) = (0.0, 1.0 / a, 1.0 / a);
    while term >= TOLERANCE * sum {
        n += 1.0;
        term *= x / (a + n);
        sum += term;
    }
    sum
}

/// The convergents of 1/(x + 1 − a − 1(1 − a)/(x + 3 − a − …)), by their differences.
fn fraction(a: f64, x: f64) -> f64 {
    let mut inverse = 1.0 / (x + 1.0 - a);
    let (mut n, mut change, mut value) = (0.0, inverse, inverse);
    while change.abs() >= TOLERANCE * value {
        n += 1.0;
        let numerator = n * (n - a) * inverse;
        inverse = 1.0 / (x + 2.0 * n + 1.0 - a - numerator);
        change *= numerator * inverse;
        value += change;
    }
    value
}
