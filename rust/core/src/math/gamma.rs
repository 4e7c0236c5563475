//! The gamma function and its logarithmic derivatives, in forms that do not cancel.

use core::f64::consts::TAU;

use fearless_simd::prelude::*;
use libm::log;

use super::coefficients::{INVERSE_GAMMA, STIRLING};
use super::double_double::DoubleDouble;
use super::elementary::polynomial;
use super::not_inlined::{ln_ratio, scaled_exp};
use crate::cpu::{Lanes, Narrow};

/// From here on, Stirling's series is within 1e-17.
const STIRLING_FROM: f64 = 10.0;

/// 1/Γ(1 + a) − 1 for a from 0 to 1, accurate in relative terms as a goes to 0.
#[inline(always)]
pub fn inverse_factorial_excess<V: Lanes>(a: V) -> V {
    a * polynomial(a, &INVERSE_GAMMA)
}

/// aᵃ e⁻ᵃ/Γ(a + 1): the Poisson mass at its own mean, which falls from 1 like 1/√(2πa).
pub fn peak_mass(a: f64) -> f64 {
    vectorized!(simd => peak_masses(Narrow::splat(simd, a))[0])
}

/// [`peak_mass`] in each lane.
#[inline(never)]
pub fn peak_masses<V: Lanes>(a: V) -> V {
    at_level_of!(a => {
        let (zero, one) = (a.constant(0.0), a.constant(1.0));
        let is_large = a.simd_ge(a.constant(STIRLING_FROM));
        let (mut factor, mut exponent) = (one, DoubleDouble::exact(zero));
        if !is_large.all_true() {
            // Γ(a + 1) = a(a − 1)…(f + 1)·Γ(f + 1), and no subtraction rounds.
            let small = is_large.select(one, a.max(a.constant(1e-20)));
            let (mut fraction, mut product) = (small, one);
            while fraction.simd_ge(one).any_true() {
                let goes_on = fraction.simd_ge(one);
                product = goes_on.select(product * fraction, product);
                fraction = goes_on.select(fraction - 1.0, fraction);
            }
            factor = (inverse_factorial_excess(fraction) + 1.0) / product;
            exponent = DoubleDouble::exact(small) * ln_ratio(small, one) + DoubleDouble::exact(-small);
        }
        if is_large.any_true() {
            let inverse = one / a;
            let series = polynomial(inverse * inverse, &STIRLING) * inverse;
            factor = is_large.select(one / (a.sqrt() * libm::sqrt(TAU)), factor);
            exponent.high = is_large.select(-series, exponent.high);
            exponent.low = is_large.select(zero, exponent.low);
        }
        scaled_exp(factor, exponent)
    })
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
