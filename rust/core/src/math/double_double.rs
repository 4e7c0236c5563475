//! Numbers held as the sum of two doubles, good to about 1e-31.

use core::ops::{Add, Mul, Neg, Sub};

use crate::cpu::Lanes;

/// The rounded sum, and exactly what the rounding lost.
#[inline(always)]
pub fn two_sum<T: Copy + Add<Output = T> + Sub<Output = T>>(a: T, b: T) -> (T, T) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

#[derive(Clone, Copy)]
pub struct DoubleDouble<V> {
    pub high: V,
    pub low: V,
}

impl<V: Lanes> DoubleDouble<V> {
    #[inline(always)]
    pub fn exact(value: V) -> Self {
        Self { high: value, low: value.constant(0.0) }
    }

    #[inline(always)]
    pub fn sum(a: V, b: V) -> Self {
        let (high, low) = two_sum(a, b);
        Self { high, low }
    }
}

impl<V: Lanes> Add for DoubleDouble<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (rounded, lost) = two_sum(self.high, other.high);
        let low = lost + self.low + other.low;
        let high = rounded + low;
        Self { high, low: low - (high - rounded) }
    }
}

impl<V: Lanes> Mul for DoubleDouble<V> {
    type Output = Self;

    #[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let lost = self.high.mul_sub_precise(other.high, high);
        Self { high, low: self.high.mul_add(other.low, self.low.mul_add(other.high, lost)) }
    }
}

impl<V: Lanes> Neg for DoubleDouble<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}
