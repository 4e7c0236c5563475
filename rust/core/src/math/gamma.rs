//! The gamma function and its logarithmic derivatives, in forms that do not cancel.

use core::f64::consts::TAU;

use libm::{exp, lgamma, log, pow, sqrt, tgamma};

use super::coefficients::STIRLING;

const EULER: f64 = 0.577_215_664_901_532_9;
/// From here on, Stirling's series is within 1e-17.
const STIRLING_FROM: f64 = 10.0;

/// ln Γ(1 + a), accurate in relative terms as a goes to 0.
pub fn ln_factorial(a: f64) -> f64 {
    // ln Γ(1 + a)/a is smooth, so it can be taken at the a that rounding leaves.
    let rounded = (1.0 + a) - 1.0;
    if rounded == 0.0 { -EULER * a } else { lgamma(1.0 + a) * (a / rounded) }
}

/// aᵃ e⁻ᵃ/Γ(a + 1): the Poisson mass at its own mean, which falls from 1 like 1/√(2πa).
pub fn peak_mass(a: f64) -> f64 {
    if a >= STIRLING_FROM {
        let inverse_square = 1.0 / (a * a);
        let series = STIRLING.iter().rev().fold(0.0, |sum, term| sum * inverse_square + term);
        exp(-series / a) / (sqrt(TAU) * sqrt(a))
    } else if a > 1e-20 {
        pow(a, a) * exp(-a) / (a * tgamma(a))
    } else {
        1.0
    }
}

/// ln a − ψ(a), which falls like 1/2a, and its derivative.
pub fn digamma_gap(a: f64) -> (f64, f64) {
    let (mut shifted, mut gap, mut slope) = (a, 0.0, 0.0);
    while shifted < STIRLING_FROM {
        gap += 1.0 / shifted;
        slope -= 1.0 / (shifted * shifted);
        shifted += 1.0;
    }
    gap += log(a / shifted) + 0.5 / shifted;
    slope += (1.0 / a - 1.0 / shifted) - 0.5 / (shifted * shifted);
    let mut power = 1.0;
    for (k, coefficient) in STIRLING.iter().enumerate() {
        let order = 2.0 * (k + 1) as f64;
        power /= shifted * shifted;
        let term = coefficient * (order - 1.0) * power;
        gap += term;
        slope -= term * order / shifted;
    }
    (gap, slope)
}
