//! Numerical building blocks that know nothing of the test.
//!
//! The large ones are forced inline only on targets with vector registers. Elsewhere, as on armv7,
//! each lane becomes branching scalar code, and the compiler would take many minutes.

pub mod coefficients;
pub mod double_double;
pub mod elementary;
pub mod gamma;
pub mod normal;
pub mod not_inlined;
pub mod saddle;
pub mod sum;

/// Adding this rounds a value from 0 to 2⁵² to an integer, which then stands in the low bits.
pub const ROUNDER: f64 = (1u64 << 52) as f64;

/// Whether `value` is a finite integer.
#[inline]
pub fn is_integer(value: f64) -> bool {
    // From 2⁵² on, all doubles are whole.
    let size = value.abs();
    if size < ROUNDER { (size + ROUNDER) - ROUNDER == size } else { size.is_finite() }
}

/// Whether there are `values`, and all have the same bits. It is as quick as a comparison of memory.
pub fn all_equal(values: &[f64]) -> bool {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    bytes.get(size_of::<f64>()..).is_some_and(|later| bytes.starts_with(later))
}

/// Fibonacci hashing. The highest bits are mixed best.
#[inline]
pub fn hash(key: u64) -> u64 {
    (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// What a masked value reads as: a NaN that arithmetic does not produce.
pub const MASKED: f64 = f64::from_bits(0x7ff8_6d61_736b_6564);

/// Whether `value` is [`MASKED`].
#[inline]
#[doc(hidden)]
pub fn is_masked(value: f64) -> bool {
    value.to_bits() == MASKED.to_bits()
}
