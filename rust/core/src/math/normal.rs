//! The standard normal distribution, on vectors.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

use fearless_simd::prelude::*;

use super::double_double::DoubleDouble;
use super::elementary::{erfcx, polynomial};
use super::not_inlined::{exp, ln, scaled_exp};
use crate::cpu::Lanes;

/// 1/√(2π), the density at 0.
const PEAK: f64 = 0.5 * FRAC_2_SQRT_PI * FRAC_1_SQRT_2;
/// Up to this |z|, the area from 0 is summed as a series. That keeps the digits of a quantile near 0,
/// and is closer than erfcx where a tail is near 1/2.
const SERIES_UP_TO: f64 = 1.0;
/// From this z on, the tail is 0 in a double.
const UNDERFLOWS_FROM: f64 = 40.0;
/// The area from 0 to z, over z, as a polynomial in z² (DLMF 7.6.1).
const CENTRAL_AREA: [f64; 16] = {
    let (mut terms, mut k, mut factor) = ([0.0; 16], 0, PEAK);
    while k < terms.len() {
        terms[k] = factor / (2 * k + 1) as f64;
        k += 1;
        factor /= -2.0 * k as f64;
    }
    terms
};

/// The tail beyond `z` ≥ 0, less `subtracted`, which is taken from 1/2 first, where that is exact.
#[inline(always)]
fn tail_less<V: Lanes>(z: V, subtracted: V) -> V {
    let (z, half) = (z.min(z.constant(UNDERFLOWS_FROM)), z.constant(0.5));
    let near = half - subtracted - z * polynomial(z * z, &CENTRAL_AREA);
    // The square is not rounded, as that would cost z² ulp.
    let high = z * (z * -0.5);
    let exponent = DoubleDouble { high, low: z.mul_sub_precise(z * -0.5, high) };
    let far = scaled_exp(erfcx(z * FRAC_1_SQRT_2) * 0.5, exponent) - subtracted;
    z.simd_le(z.constant(SERIES_UP_TO)).select(near, far)
}

/// P(Z > z), within about 4 ulp.
#[inline(always)]
pub fn sf<V: Lanes>(z: V) -> V {
    let tail = tail_less(z.abs(), z.constant(0.0));
    z.simd_lt(z.constant(0.0)).select(-tail + 1.0, tail)
}

/// The z whose upper tail is p ≤ 1/2, within 5e-4, from t = √(−2 ln p) (Abramowitz and Stegun 26.2.23).
#[inline(always)]
pub fn rough_isf<V: Lanes>(t: V) -> V {
    t - (t * (t * 0.010_328 + 0.802_853) + 2.515_517)
        / (t * (t * (t * 0.001_308 + 0.189_269) + 1.432_788) + 1.0)
}

/// The quantile of a `p` in (0, 1).
#[inline(always)]
pub fn ppf<V: Lanes>(p: V) -> V {
    let tail = p.min(-p + 1.0);
    let is_central = tail.simd_gt(p.constant(0.499));
    let guess =
        is_central.select((-tail + 0.5) * (1.0 / PEAK), rough_isf((ln(tail) * -2.0).sqrt()));
    // Newton's step w from the guess is corrected by the Taylor series of the inverse function. Its
    // kth term is Pₖ(z)·wᵏ/k!, with P₁ = 1 and Pₖ₊₁ = Pₖ′ + k·z·Pₖ; far out, they sum to −ln(1 − zw)/z.
    let (z, square) = (guess, guess * guess);
    let root = exp(square * 0.25);
    let w = tail_less(z, tail) * root * root * (1.0 / PEAK);
    let zw = z * w;
    let far_terms = polynomial(
        zw,
        &[1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0, 1.0 / 5.0, 1.0 / 6.0, 1.0 / 7.0, 1.0 / 8.0],
    );
    let near_terms = polynomial(zw, &[1.0 / 6.0, 7.0 / 24.0, 46.0 / 120.0, 326.0 / 720.0])
        + w * w * (7.0 / 120.0);
    let z = z + w.mul_add(zw.mul_add(far_terms, w * w * near_terms), w);
    p.simd_gt(p.constant(0.5)).select(z, p.constant(0.0) - z)
}

/// The quantile of a `p` in (0, 1), within 5e-4.
pub fn rough_ppf(p: f64) -> f64 {
    let t = libm::sqrt(-2.0 * libm::log(p.min(1.0 - p)));
    let z = fearless_simd::dispatch!(fearless_simd::Level::baseline(), simd => rough_isf(crate::cpu::Narrow::splat(simd, t))[0]);
    if p > 0.5 { z } else { -z }
}
