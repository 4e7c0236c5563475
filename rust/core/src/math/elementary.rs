//! exp, ln and erfc on vectors, in the forms that the tails need.

use core::f64::consts::{LOG2_E, SQRT_2};

use fearless_simd::prelude::*;

use super::coefficients::{
    ATANH, ERFCX, ERFCX_PIVOT, INVERSE_FACTORIAL, LN2_HIGH, LN2_LOW, THIRD_LOW,
};
use super::twofold::Twofold;
use crate::cpu::Lanes;

/// Adding this rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;

/// Horner's rule on the even and the odd terms side by side, which halves the latency.
#[inline(always)]
pub fn polynomial<V: Lanes>(x: V, coefficients: &[f64]) -> V {
    let square = x * x;
    let (pairs, top) = coefficients.as_chunks::<2>();
    let mut even = x.constant(*top.first().unwrap_or(&0.0));
    let mut odd = x.constant(0.0);
    for pair in pairs.iter().rev() {
        even = even.mul_add(square, x.constant(pair[0]));
        odd = odd.mul_add(square, x.constant(pair[1]));
    }
    odd.mul_add(x, even)
}

#[inline(always)]
fn power_of_two<V: Lanes>(exponent: V) -> V {
    V::from_bits((exponent + (ROUNDER + EXPONENT_BIAS)).to_bits() << MANTISSA_BITS)
}

/// `factor` · exp(`exponent`), within 2 ulp even where the exponential alone is out of range.
#[inline(always)]
pub fn scaled_exp<V: Lanes>(factor: V, exponent: Twofold<V>) -> V {
    const LARGEST: f64 = 1400.0;
    let Twofold { high, low } = exponent;
    let in_range = high.abs().simd_le(high.constant(LARGEST));
    let x = in_range.select(high, high.constant(LARGEST).copysign(high));
    let low = in_range.select(low, x.constant(0.0));

    let twos = (x * LOG2_E + ROUNDER) - ROUNDER;
    let rest = twos.mul_add(x.constant(-LN2_HIGH), x) + twos.mul_add(x.constant(-LN2_LOW), low);
    let growth = (rest * rest).mul_add(polynomial(rest, &INVERSE_FACTORIAL[2..14]), rest);
    let half = (twos * 0.5 + ROUNDER) - ROUNDER;
    growth.mul_add(factor, factor) * power_of_two(half) * power_of_two(twos - half)
}

/// (exp(t) − 1 − t)/t for |t| ≤ 1, where that form would cancel.
#[inline(always)]
pub fn exp_excess<V: Lanes>(t: V) -> V {
    t * polynomial(t, &INVERSE_FACTORIAL[2..])
}

/// exp(z²) erfc(z) for finite z ≥ 0, within 4 ulp.
#[inline(always)]
pub fn erfcx<V: Lanes>(z: V) -> V {
    let inverse = z.constant(1.0) / (z + ERFCX_PIVOT);
    polynomial((z - ERFCX_PIVOT) * inverse, &ERFCX) * inverse
}

/// A positive number as a mantissa in [1, 2) and a power of two, the latter with a fixed offset.
#[inline(always)]
fn split<V: Lanes>(x: V) -> (V, V) {
    let subnormal = x.simd_lt(x.constant(f64::MIN_POSITIVE));
    let bits = subnormal.select(x * (1u128 << 64) as f64, x).to_bits();
    let mantissa_mask = x.constant(f64::from_bits((1 << MANTISSA_BITS) - 1)).to_bits();
    let mantissa = V::from_bits(bits & mantissa_mask | x.constant(1.0).to_bits());
    let exponent = V::from_bits(bits >> MANTISSA_BITS | x.constant(ROUNDER).to_bits());
    (mantissa, subnormal.select(exponent - 64.0, exponent))
}

/// ln(x/y) for positive finite x and y, within 2e-19 relative, and far closer where x ≈ y.
///
/// The quotient is never formed: ln(x/y) = k ln 2 + 2 atanh(s), with |s| < 0.172.
#[inline(always)]
pub fn ln_ratio<V: Lanes>(x: V, y: V) -> Twofold<V> {
    let ((top, top_twos), (bottom, bottom_twos)) = (split(x), split(y));
    let (too_high, too_low) = (top.simd_gt(bottom * SQRT_2), bottom.simd_gt(top * SQRT_2));
    let twos = top_twos - bottom_twos;
    let twos = too_high.select(twos + 1.0, too_low.select(twos - 1.0, twos));
    let top = too_low.select(top + top, top);
    let bottom = too_high.select(bottom + bottom, bottom);

    let (gap, width) = (top - bottom, Twofold::sum(top, bottom));
    let inverse = x.constant(1.0) / width.high;
    let high = gap * inverse;
    let remainder = (-high).mul_add_precise(width.high, gap) - high * width.low;
    let s = Twofold { high, low: remainder * inverse };

    let square = s * s;
    let mut series =
        Twofold::sum(x.constant(1.0 / 3.0), square.high * polynomial(square.high, &ATANH));
    series.low += THIRD_LOW;
    let atanh = s + square * s * series;
    Twofold { high: twos * LN2_HIGH, low: twos * LN2_LOW }
        + Twofold { high: atanh.high * 2.0, low: atanh.low * 2.0 }
}
