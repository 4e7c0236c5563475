//! Number formats, and their conversion to float64.

use super::widen;
use crate::cpu::{AHEAD, prefetch};

/// How one value is stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[allow(missing_docs)] // Named for Rust's types.
pub enum Element {
    Bool,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F16,
    F32,
    F64,
}

/// Evenly spaced values in memory.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    pub stride: isize,
    pub swapped: bool,
}

impl Element {
    /// Bytes in one value.
    #[doc(hidden)]
    pub fn size(self) -> usize {
        match self {
            Self::Bool | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The relative spacing of a float's values; `None` for an integer.
    #[doc(hidden)]
    pub fn epsilon(self) -> Option<f64> {
        match self {
            Self::F16 => Some(1.0 / 1024.0),
            Self::F32 => Some(f32::EPSILON.into()),
            Self::F64 => Some(f64::EPSILON),
            _ => None,
        }
    }

    pub(super) fn decode(self, mut run: Run<'_>, mut out: &mut [f64]) {
        if !run.swapped && run.stride == self.size() as isize {
            let packed = &run.bytes[run.offset..];
            let done = match self {
                Self::F32 => widen::from_f32(packed, out),
                Self::I32 => widen::from_i32(packed, out),
                Self::I64 => widen::from_i64(packed, out),
                Self::U64 => widen::from_u64(packed, out),
                _ => 0,
            };
            (run.offset, out) = (run.offset + done * self.size(), &mut out[done..]);
        }
        match self {
            Self::Bool => run.decode(out, |[byte]: [u8; 1]| (byte != 0).into()),
            Self::I8 => run.decode(out, |raw| i8::from_ne_bytes(raw).into()),
            Self::I16 => run.decode(out, |raw| i16::from_ne_bytes(raw).into()),
            Self::I32 => run.decode(out, |raw| i32::from_ne_bytes(raw).into()),
            Self::I64 => run.decode(out, |raw| i64::from_ne_bytes(raw) as f64),
            Self::U8 => run.decode(out, |raw| u8::from_ne_bytes(raw).into()),
            Self::U16 => run.decode(out, |raw| u16::from_ne_bytes(raw).into()),
            Self::U32 => run.decode(out, |raw| u32::from_ne_bytes(raw).into()),
            Self::U64 => run.decode(out, |raw| u64::from_ne_bytes(raw) as f64),
            Self::F16 => run.decode(out, |raw| from_half(u16::from_ne_bytes(raw))),
            Self::F32 => run.decode(out, |raw| f32::from_ne_bytes(raw).into()),
            Self::F64 => run.decode(out, f64::from_ne_bytes),
        }
    }
}

fn from_half(bits: u16) -> f64 {
    /// Makes up for a half float's exponent when its bits are read as a single's.
    const REBIAS: f32 = (1u128 << (127 - 15)) as f32;
    let (sign, rest) = (u32::from(bits & 0x8000) << 16, u32::from(bits & 0x7fff) << 13);
    let all_ones = if bits & 0x7c00 == 0x7c00 { f32::INFINITY.to_bits() } else { 0 };
    (f32::from_bits(sign | rest | all_ones) * REBIAS).into()
}

impl Run<'_> {
    #[inline(always)]
    fn decode<const SIZE: usize>(self, out: &mut [f64], convert: impl Fn([u8; SIZE]) -> f64) {
        let at = |index: usize| {
            let mut raw = [0; SIZE];
            let start = self.offset.wrapping_add_signed(index as isize * self.stride);
            raw.copy_from_slice(&self.bytes[start..start + SIZE]);
            if self.swapped {
                raw.reverse();
            }
            convert(raw)
        };
        let Some(last) = out.len().checked_sub(1) else { return };
        if self.stride == 0 {
            out.fill(at(0));
        } else if self.swapped || self.stride < SIZE as isize {
            out.iter_mut().enumerate().for_each(|(index, value)| *value = at(index));
        } else {
            let steps = self.bytes[self.offset..].chunks_exact(self.stride as usize);
            for (value, step) in out.iter_mut().zip(steps) {
                prefetch(step, 2 * AHEAD);
                *value = step.first_chunk().map_or(0.0, |raw| convert(*raw));
            }
            // The last value is read apart, since the memory may end before a full stride after it.
            out[last] = at(last);
        }
    }
}
