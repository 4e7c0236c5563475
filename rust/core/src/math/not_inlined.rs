//! exp and ln as calls, for vector code in which another inlined copy would not pay for its size.

use fearless_simd::prelude::*;

use super::double_double::DoubleDouble;
use super::elementary;
use crate::cpu::Lanes;

#[inline(never)]
pub fn scaled_exp<V: Lanes>(factor: V, exponent: DoubleDouble<V>) -> V {
    at_level_of!(factor => elementary::scaled_exp(factor, exponent))
}

#[inline(never)]
pub fn ln_ratio<V: Lanes>(x: V, y: V) -> DoubleDouble<V> {
    at_level_of!(x => elementary::ln_ratio(x, y))
}

/// ln(x + `lost`) for finite x ≥ 0, where `lost` is no more than rounding took from x.
#[inline(never)]
pub fn ln_with<V: Lanes>(x: V, lost: V) -> V {
    at_level_of!(x => {
        let ln = elementary::rounded_ln_ratio(x, x.constant(1.0)) + lost / x;
        x.simd_gt(x.constant(0.0)).select(ln, x.constant(f64::NEG_INFINITY))
    })
}

#[inline(always)]
pub fn ln<V: Lanes>(x: V) -> V {
    ln_with(x, x.constant(0.0))
}

/// ln(1 + x) for |x| ≤ 1.
#[inline(always)]
pub fn ln_1p<V: Lanes>(x: V) -> V {
    let sum = x + 1.0;
    ln_with(sum, x - (sum - 1.0))
}

#[inline(always)]
pub fn exp<V: Lanes>(x: V) -> V {
    scaled_exp(x.constant(1.0), DoubleDouble::exact(x))
}

/// exp(x) − 1, which keeps its digits near 0.
#[inline(never)]
pub fn exp_m1<V: Lanes>(x: V) -> V {
    at_level_of!(x => {
        let near = x.mul_add(elementary::exp_excess(x), x);
        x.abs().simd_le(x.constant(1.0)).select(near, exp(x) - 1.0)
    })
}
