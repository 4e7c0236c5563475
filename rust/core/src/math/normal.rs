//! The standard normal distribution.

use core::f64::consts::{FRAC_1_SQRT_2, TAU};
use core::ops::{Add, Div, Mul, Sub};

use libm::{erf, erfc, exp, log, sqrt};

pub fn sf(z: f64) -> f64 {
    0.5 * erfc(z * FRAC_1_SQRT_2)
}

/// The z whose upper tail is p ≤ 1/2, within 5e-4, from t = √(−2 ln p) (Abramowitz and Stegun 26.2.23).
#[inline(always)]
pub fn rough_isf<T>(t: T) -> T
where
    T: Copy
        + Add<f64, Output = T>
        + Mul<f64, Output = T>
        + Mul<Output = T>
        + Div<Output = T>
        + Sub<Output = T>,
{
    t - (t * (t * 0.010_328 + 0.802_853) + 2.515_517)
        / (t * (t * (t * 0.001_308 + 0.189_269) + 1.432_788) + 1.0)
}

pub fn ppf(p: f64) -> f64 {
    if p > 0.5 { isf(1.0 - p) } else { 0.0 - isf(p) }
}

fn isf(p: f64) -> f64 {
    if p == 0.0 {
        return f64::INFINITY;
    }
    let mut z = if p > 0.499 { (0.5 - p) * sqrt(TAU) } else { rough_isf(sqrt(-2.0 * log(p))) };
    // Each step of Halley's method triples the digits.
    for _ in 0..2 {
        let excess = if p > 0.25 { (0.5 - p) - 0.5 * erf(z * FRAC_1_SQRT_2) } else { sf(z) - p };
        let step = excess / exp(-0.5 * z * z) * sqrt(TAU);
        z += step / (1.0 - 0.5 * z * step);
    }
    z
}
