//! Evenly spaced cuts: arithmetic takes each value to a byte, and bytes are counted 32 at a time.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8, i8x32, i32x8, u16x16};

use crate::cpu::{AHEAD, prefetch};

const RUN: usize = 32;

/// Each cut costs a comparison of the bytes. Past this, looking values up is faster.
const MOST_CUTS: usize = 48;
/// Classes are numbered from 128, because every f32 from 128 to 256 has the same exponent. Its
/// upper 16 bits then hold the whole part, and its lower 16 bits the fraction.
const FIRST_CLASS: f32 = 128.0;
const FRACTION_BITS: u32 = 16;

/// The linear map that takes the start of class k to exactly 128 + k.
pub struct UniformBins {
    scale: f64,
    shift: f64,
    cuts: u8,
}

impl UniformBins {
    /// `None` unless the starts are evenly spaced.
    pub fn new(starts: &[f64]) -> Option<Self> {
        let &[first, .., last] = starts else { return None };
        let scale = (starts.len() - 1) as f64 / (last - first);
        let shift = f64::from(FIRST_CLASS) + 1.0 - first * scale;
        let bins = Self { scale, shift, cuts: starts.len() as u8 };
        let is_true = |(&start, class)| bins.position(start) == FIRST_CLASS + f32::from(class);
        (starts.len() <= MOST_CUTS && starts.iter().zip(1u8..).all(is_true)).then_some(bins)
    }

    fn position(&self, x: f64) -> f32 {
        libm::fma(x, self.scale, self.shift) as f32
    }

    /// Counts `values` unless one is not finite, or shares a cut's position and may so lie on
    /// either side of it. It tells whether it did.
    pub fn count(&self, values: &[f64], counts: &mut [f64]) -> bool {
        let (runs, []) = values.as_chunks() else { return false };
        if_wide!(simd => self.count_runs(simd, runs, counts)).unwrap_or(false)
    }

    #[inline(always)]
    fn count_runs<S: Simd>(&self, simd: S, runs: &[[f64; RUN]], counts: &mut [f64]) -> bool {
        let (scale, shift) = (f64x8::splat(simd, self.scale), f64x8::splat(simd, self.shift));
        let (mut zero, mut least_half) = (f32x8::splat(simd, 0.0), u16x16::splat(simd, u16::MAX));
        // For each cut, how many values of each lane lie above it. A chunk cannot overflow them.
        let above = &mut [i8x32::splat(simd, 0); MOST_CUTS][..usize::from(self.cuts)];
        for run in runs {
            let mut wholes = [i32x8::splat(simd, 0); 4];
            for (whole, eight) in wholes.iter_mut().zip(run.as_chunks::<8>().0) {
                prefetch(eight, AHEAD);
                let (low, high) =
                    f64x8::load_array_ref(simd, eight).mul_add_precise(scale, shift).split();
                let position = low.narrow(high);
                // 0·x is NaN unless x is finite, so this checks every position without a branch.
                zero = position.mul_add(zero, zero);
                let bits: i32x8<S> = position.bitcast();
                // The lower 16 bits are the fraction. If they are all 0, the value may lie on a
                // cut, and needs an exact comparison. The least 16-bit half of all positions shows
                // that.
                least_half = least_half.min(bits.bitcast::<u16x16<S>>());
                *whole = (bits >> FRACTION_BITS) - (FIRST_CLASS.to_bits() >> FRACTION_BITS) as i32;
            }
            let [a, b, c, d] = wholes;
            let mut classes = a.saturating_narrow(b).saturating_narrow(c.saturating_narrow(d));
            for lanes in &mut *above {
                // A lane that compares true holds -1, so subtracting it counts the value.
                *lanes -= classes.simd_gt(0).to_vector();
                classes = classes.saturating_sub(1);
            }
        }
        if zero.reduce_sum() != 0.0 || least_half.simd_eq(0).any_true() {
            return false;
        }
        counts[0] += (runs.len() * RUN) as f64;
        for (cut, lanes) in above.iter().enumerate() {
            let (low, high) = lanes.widen();
            let above = f64::from((low + high).reduce_sum());
            counts[cut] -= above;
            counts[cut + 1] += above;
        }
        true
    }
}
