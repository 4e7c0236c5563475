//! The regularised incomplete beta function Iₓ(a, b), behind the binomial and negative binomial tails.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use libm::{erfc, exp, sqrt};

/// Near the mean the fraction needs about ∛variance terms, which is 100 here. From here on the
/// expansion's first omitted term is below 1e-18.
const EXPANSION_FROM_VARIANCE: f64 = 1e6;
/// This many sd from the mean, the fraction needs some 40 terms at any variance.
const EXPANSION_UP_TO_SD: f64 = 3.0;
const DEGREE: usize = 18;

/// xᵃyᵇ/B(a, b) over Iₓ(a, b), for y = 1 − x and `gap` = a − (a + b)x above −1.
pub fn density_over_tail(a: f64, b: f64, x: f64, y: f64, gap: f64) -> f64 {
    let sd = sqrt((a + b) * x * y);
    if sd * sd >= EXPANSION_FROM_VARIANCE && gap <= EXPANSION_UP_TO_SD * sd {
        sd / laplace_integral(x, y, sd, gap / sd)
    } else {
        continued_fraction(a, b, x, gap)
    }
}

/// Laplace's method, at a cost that does not grow with the parameters.
///
/// In the log-odds of x, counted down in steps of 1/sd, the integrand falls as
/// exp(−zt − t²/2 + P(t)). P holds the higher cumulants of one trial, and is small. So exp(P) is
/// expanded in powers of t, and each is integrated from 0 to ∞ against the rest.
fn laplace_integral(x: f64, y: f64, sd: f64, z: f64) -> f64 {
    // Taylor coefficients of the logistic function σ, by σ′ = σ(1 − σ); and from them, i·Pᵢ.
    let (mut logistic, mut slope_of_p) = ([0.0; 8], [0.0; DEGREE + 1]);
    let mut scale = -1.0 / (x * y);
    logistic[1] = x * y;
    for j in 1..logistic.len() - 1 {
        let square: f64 = (1..j).map(|l| logistic[l] * logistic[j - l]).sum();
        logistic[j + 1] = (logistic[j] * (y - x) - square) / (j + 1) as f64;
        scale /= -sd;
        slope_of_p[j + 2] = scale * logistic[j + 1];
    }
    // The integral of tʲ follows from the two before it. That of 1 is Mills's ratio.
    let mills = sqrt(FRAC_PI_2) * erfc(z * FRAC_1_SQRT_2) * exp(0.5 * z * z);
    let (mut earlier, mut moment, mut correction) = (mills, 1.0 - z * mills, 0.0);
    let mut coefficients = [0.0; DEGREE + 1];
    coefficients[0] = 1.0;
    for j in 1..=DEGREE {
        let terms = (3..=j.min(logistic.len())).map(|i| slope_of_p[i] * coefficients[j - i]);
        coefficients[j] = terms.sum::<f64>() / j as f64;
        correction += coefficients[j] * moment;
        (earlier, moment) = (moment, j as f64 * earlier - z * moment);
    }
    mills + correction
}

/// The even part of DLMF 8.17.22, written in `gap` so that nothing cancels (DiDonato and Morris).
/// Its terms up to term b are positive, so Lentz's product is stable. A whole b ends it there.
fn continued_fraction(a: f64, b: f64, x: f64, gap: f64) -> f64 {
    let mut value = a * (gap + 1.0) / (a + 1.0);
    let (mut m, mut upper, mut inverse, mut change) = (0.0, value, 0.0, 1.0);
    loop {
        m += 1.0;
        let odd = a + 2.0 * m - 1.0;
        let shared = m * (b - m) * x / odd;
        let numerator = (a + m - 1.0) * (a + b + m - 1.0) * x / odd * shared;
        let denominator = m + shared + (a + m) * (gap + 1.0 + m * (2.0 - x)) / (odd + 2.0);
        let next_inverse = 1.0 / (denominator + numerator * inverse);
        // The size of each factor less 1 has a recurrence of its own, which rounding cannot stall.
        change *= numerator / upper * next_inverse;
        (upper, inverse) = (denominator + numerator / upper, next_inverse);
        value *= upper * inverse;
        if change.abs() <= 1e-17 {
            return value;
        }
    }
}
