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

/// Whether `value` is a finite whole number.
#[inline]
pub fn is_whole(value: f64) -> bool {
    // From 2^52 on, doubles are whole; below it, adding 2^52 rounds the fraction away.
    const ALL_WHOLE: f64 = (1u64 << 52) as f64;
    let size = value.abs();
    if size < ALL_WHOLE { (size + ALL_WHOLE) - ALL_WHOLE == size } else { size.is_finite() }
}

/// What a masked value reads as: a NaN that arithmetic does not produce.
pub const MASKED: f64 = f64::from_bits(0x7ff8_6d61_736b_6564);

/// Whether `value` is [`MASKED`].
#[inline]
#[doc(hidden)]
pub fn is_masked(value: f64) -> bool {
    value.to_bits() == MASKED.to_bits()
}
