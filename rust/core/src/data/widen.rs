//! Packed numbers to doubles, by the vector, for the types that large arrays mostly have.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, i64x8, u8x32, u8x64, u64x8};

use crate::cpu::{AHEAD, LANES, Wide, prefetch};

/// Defines a function that fills the start of `out` from `bytes`, and returns the number of values
/// written.
macro_rules! converter {
    ($name:ident, $bytes:ident as $vector:ident, $convert:expr) => {
        pub fn $name(bytes: &[u8], out: &mut [f64]) -> usize {
            let out = out.as_chunks_mut::<LANES>().0;
            vectorized!(widest simd => for (doubles, raw) in out.iter_mut().zip(bytes.as_chunks().0) {
                prefetch(raw, AHEAD);
                let numbers: $vector<_> = $bytes::load_array_ref(simd, raw).bitcast();
                Wide::store_array($convert(numbers), doubles);
            });
            LANES * out.len()
        }
    };
}

converter!(from_f32, u8x32 as f32x8, of_singles);
converter!(from_i32, u8x32 as i32x8, of_short_integers);
converter!(from_i64, u8x64 as i64x8, Wide::float_from);
converter!(from_u64, u8x64 as u64x8, Wide::float_from);

#[inline(always)]
fn of_singles<S: Simd>(singles: f32x8<S>) -> Wide<S> {
    let (low, high) = singles.widen();
    low.combine(high)
}

#[inline(always)]
fn of_short_integers<S: Simd>(integers: i32x8<S>) -> Wide<S> {
    let (low, high) = integers.widen();
    Wide::float_from(low.combine(high))
}
