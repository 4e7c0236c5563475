//! Packed numbers of any type to doubles, by the vector.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i8x16, i16x16, i32x16, i64x8, u8x16, u8x32, u8x64, u16x16, u32x16};

use super::Element;
use crate::cpu::{AHEAD, CACHE_LINE, Wide, prefetch};

pub const STEP: usize = 16;
/// Makes up for a half float's exponent when its bits are read as a single's.
pub const HALF_REBIAS: f32 = (1u128 << (127 - 15)) as f32;
/// Within ±2^51, adding a number to the bits of this one adds it to its value.
const BASE: f64 = (3u64 << 51) as f64;

/// Fills the start of `out` from `bytes`, and tells how many values that was.
pub fn to_doubles(element: Element, bytes: &[u8], out: &mut [f64]) -> usize {
    if element == Element::F64 {
        let len = size_of_val(out);
        bytemuck::cast_slice_mut(out).copy_from_slice(&bytes[..len]);
        return out.len();
    }
    if_wide!(simd => in_steps(simd, element, bytes, out.as_chunks_mut().0)).unwrap_or(0)
}

#[inline(always)]
fn in_steps<S: Simd>(simd: S, element: Element, bytes: &[u8], out: &mut [[f64; STEP]]) -> usize {
    macro_rules! each {
        ($raw:ident: $size:literal => $halves:expr) => {
            for (step, $raw) in out.iter_mut().zip(bytes.as_chunks::<{ $size * STEP }>().0) {
                $raw.chunks(CACHE_LINE).for_each(|line| prefetch(line, AHEAD));
                let (low, high): (Wide<S>, Wide<S>) = $halves;
                low.store_slice(&mut step[..STEP / 2]);
                high.store_slice(&mut step[STEP / 2..]);
            }
        };
    }
    macro_rules! wider {
        ($vector:expr) => {{
            let (low, high) = $vector.widen();
            low.combine(high)
        }};
    }
    macro_rules! doubles {
        ($vector:expr) => {{
            let (low, high) = $vector.widen();
            (small(low.bitcast()), small(high.bitcast()))
        }};
    }
    macro_rules! read {
        ($bytes:ident, $raw:expr => $kind:ident) => {
            $bytes::from_slice(simd, $raw).bitcast::<$kind<S>>()
        };
    }
    match element {
        Element::Bool => {
            each!(raw: 1 => doubles!(wider!(wider!(read!(u8x16, raw => u8x16).min(1)))))
        }
        Element::U8 => each!(raw: 1 => doubles!(wider!(wider!(read!(u8x16, raw => u8x16))))),
        Element::I8 => each!(raw: 1 => doubles!(wider!(wider!(read!(u8x16, raw => i8x16))))),
        Element::U16 => each!(raw: 2 => doubles!(wider!(read!(u8x32, raw => u16x16)))),
        Element::I16 => each!(raw: 2 => doubles!(wider!(read!(u8x32, raw => i16x16)))),
        Element::F16 => each!(raw: 2 => singles(wider!(read!(u8x32, raw => u16x16))).widen()),
        Element::U32 => each!(raw: 4 => doubles!(read!(u8x64, raw => u32x16))),
        Element::I32 => each!(raw: 4 => doubles!(read!(u8x64, raw => i32x16))),
        Element::F32 => each!(raw: 4 => read!(u8x64, raw => f32x16).widen()),
        Element::I64 | Element::U64 => {
            let offset = if element == Element::I64 { 1 << 51 } else { 0 };
            let (base, mut all_bits) = ((1u64 << 52) as f64, i64x8::splat(simd, 0));
            each!(raw: 8 => {
                let low = read!(u8x64, &raw[..64] => i64x8) + offset;
                let high = read!(u8x64, &raw[64..] => i64x8) + offset;
                all_bits |= low | high;
                let (bits, shift) = (base.to_bits() as i64, base + offset as f64);
                ((low | bits).bitcast::<Wide<S>>() - shift, (high | bits).bitcast::<Wide<S>>() - shift)
            });
            // The trick with `BASE` works only for integers that fit a double's 52 bits of
            // fraction.
            if !(all_bits & (-1 << 52)).simd_eq(0).all_true() {
                return 0;
            }
        }
        Element::F64 => return 0,
    }
    STEP * out.len()
}

#[inline(always)]
fn small<S: Simd>(whole: i64x8<S>) -> Wide<S> {
    (whole + BASE.to_bits() as i64).bitcast::<Wide<S>>() - BASE
}

#[inline(always)]
fn singles<S: Simd>(halves: u32x16<S>) -> f32x16<S> {
    let all_ones = (halves & 0x7c00).simd_eq(0x7c00).to_vector().bitcast::<u32x16<S>>()
        & f32::INFINITY.to_bits();
    ((halves & 0x8000) << 16 | (halves & 0x7fff) << 13 | all_ones).bitcast::<f32x16<S>>()
        * HALF_REBIAS
}
