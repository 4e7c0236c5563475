//! exp, ln and erfc on vectors, in the forms that the tails need.

use core::f64::consts::{LN_2, LOG2_E, SQRT_2};

use fearless_simd::prelude::*;

use super::coefficients::{
    ATANH, ERFCX, ERFCX_PIVOT, INVERSE_FACTORIAL, LN2_HIGH, LN2_LOW, THIRD_LOW,
};
use super::double_double::DoubleDouble;
use crate::cpu::{Lanes, Wide};

/// Adding this rounds a value within ±2⁵¹ to an integer, which then stands in the low bits.
const SIGNED_ROUNDER: f64 = (3u64 << 51) as f64;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;

/// Horner's rule in x⁴ on four chains side by side, which quarters the latency.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
pub fn polynomial<V: Lanes, C: Copy + SimdInto<V, V::Cpu>>(x: V, coefficients: &[C]) -> V {
    let (rest, top) = coefficients.split_at(coefficients.len().saturating_sub(1) / 4 * 4);
    let mut chains = [x.constant(0.0); 4];
    for (at, chain) in chains.iter_mut().enumerate() {
        if at < top.len() {
            *chain = top[at].simd_into(x.cpu());
        }
    }
    let square = x * x;
    for four in rest.as_chunks::<4>().0.iter().rev() {
        for (chain, &coefficient) in chains.iter_mut().zip(four) {
            *chain = chain.mul_add(square * square, coefficient);
        }
    }
    chains[3].mul_add(x, chains[2]).mul_add(square, chains[1].mul_add(x, chains[0]))
}

#[inline(always)]
fn power_of_two<V: Lanes>(exponent: V) -> V {
    V::from_bits((exponent + (SIGNED_ROUNDER + EXPONENT_BIAS)).to_bits() << MANTISSA_BITS)
}

/// `factor` · exp(`exponent`), within 2 ulp even where the exponential alone is out of range.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
pub fn scaled_exp<V: Lanes>(factor: V, exponent: DoubleDouble<V>) -> V {
    const LARGEST: f64 = 1400.0;
    let DoubleDouble { high, low } = exponent;
    let in_range = high.abs().simd_le(high.constant(LARGEST));
    let x = in_range.select(high, high.constant(LARGEST).copysign(high));
    let low = in_range.select(low, x.constant(0.0));

    let (mantissa, twos) = exp_parts(factor, x, low);
    let half = (twos * 0.5 + SIGNED_ROUNDER) - SIGNED_ROUNDER;
    mantissa * power_of_two(half) * power_of_two(twos - half)
}

/// A quicker [`scaled_exp`] with equal results, for an exact exponent within ±700.
#[inline(always)]
pub fn moderate_exp<V: Lanes>(factor: V, exponent: V) -> V {
    let (mantissa, twos) = exp_parts(factor, exponent, exponent.constant(0.0));
    mantissa * power_of_two(twos)
}

/// `factor` · exp(`high` + `low`) as a number near `factor`, and a power of two.
#[inline(always)]
fn exp_parts<V: Lanes>(factor: V, high: V, low: V) -> (V, V) {
    let twos = high.mul_add(high.constant(LOG2_E), high.constant(SIGNED_ROUNDER)) - SIGNED_ROUNDER;
    let rest =
        twos.mul_add(high.constant(-LN2_HIGH), high) + twos.mul_add(high.constant(-LN2_LOW), low);
    let growth = (rest * rest).mul_add(polynomial(rest, &INVERSE_FACTORIAL[2..14]), rest);
    (growth.mul_add(factor, factor), twos)
}

/// (exp(t) − 1 − t)/t for |t| ≤ 1, where that form would cancel.
#[inline(always)]
pub fn exp_excess<V: Lanes>(t: V) -> V {
    t * polynomial(t, &INVERSE_FACTORIAL[2..20])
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
    let exponent = V::from_bits(bits >> MANTISSA_BITS | x.constant(SIGNED_ROUNDER).to_bits());
    (mantissa, subnormal.select(exponent - 64.0, exponent))
}

/// x/y as top/bottom · 2^twos, with top/bottom within a factor √2 of 1. Nothing is rounded.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
fn reduce_ratio<V: Lanes>(x: V, y: V) -> (V, V, V) {
    let ((top, top_twos), (bottom, bottom_twos)) = (split(x), split(y));
    let (too_high, too_low) = (top.simd_gt(bottom * SQRT_2), bottom.simd_gt(top * SQRT_2));
    let twos = top_twos - bottom_twos;
    let twos = too_high.select(twos + 1.0, too_low.select(twos - 1.0, twos));
    (too_low.select(top + top, top), too_high.select(bottom + bottom, bottom), twos)
}

/// 2ᵏx and k, for a k that brings x within a factor of 1.5 of `target`. Both must lie between 1e-150
/// and 1e150.
#[inline(always)]
pub fn nearest_by_power_of_two<S: Simd>(x: Wide<S>, target: Wide<S>) -> (Wide<S>, Wide<S>) {
    // The bits of a double grow almost as its logarithm does, so these are about those of
    // 1.5·target/x. Its exponent is k.
    let exponent = (target.to_bits() - x.to_bits() + 1.5f64.to_bits()) >> MANTISSA_BITS;
    let k = Wide::from_bits(exponent | SIGNED_ROUNDER.to_bits()) - (SIGNED_ROUNDER + EXPONENT_BIAS);
    (x * Wide::from_bits(exponent << MANTISSA_BITS), k)
}

/// [`ln_ratio`] in one double, within 3 ulp, at a third of the cost.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
pub fn rounded_ln_ratio<V: Lanes>(x: V, y: V) -> V {
    let (top, bottom, twos) = reduce_ratio(x, y);
    let s = (top - bottom) / (top + bottom);
    let (square, twice) = (s * s, s + s);
    let series = square.mul_add(polynomial(square, &ATANH[..8]), x.constant(1.0 / 3.0));
    twos.mul_add(x.constant(LN_2), (twice * square).mul_add(series, twice))
}

/// ln(x/y) for positive finite x and y, within 2e-19 relative, and far closer where x ≈ y.
///
/// The quotient is never formed: ln(x/y) = k ln 2 + 2 atanh(s), with |s| < 0.172.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
pub fn ln_ratio<V: Lanes>(x: V, y: V) -> DoubleDouble<V> {
    let (top, bottom, twos) = reduce_ratio(x, y);
    let (gap, width) = (top - bottom, DoubleDouble::sum(top, bottom));
    let inverse = x.constant(1.0) / width.high;
    let high = gap * inverse;
    let remainder = (-high).mul_add_precise(width.high, gap) - high * width.low;
    let s = DoubleDouble { high, low: remainder * inverse };
    let square = s * s;
    let mut series =
        DoubleDouble::sum(twos.constant(1.0 / 3.0), square.high * polynomial(square.high, &ATANH));
    series.low += THIRD_LOW;
    let atanh = s + square * s * series;
    DoubleDouble { high: twos * LN2_HIGH, low: twos * LN2_LOW }
        + DoubleDouble { high: atanh.high * 2.0, low: atanh.low * 2.0 }
}
