//! Counting values that lie on evenly spaced points. Arithmetic finds each one's counter, so the
//! counters are few and small enough to stay in the cache.

use core::ops::ControlFlow::{Break, Continue};

use fearless_simd::prelude::*;

use super::{CHUNK, FrequencyTable, Sample};
use crate::cpu::{Wide, for_each_fetching, map_vectors};
use crate::limits;
use crate::math::ROUNDER;

/// The points `first` + i·`unit`, for i from 0 to below `len`.
#[derive(Clone, Copy)]
pub struct GridPoints {
    pub first: f64,
    pub unit: f64,
    pub len: usize,
    /// How far from its point a value may lie.
    pub tolerance: f64,
}

impl GridPoints {
    /// Writes the i of each value's nearest point to `indices`, which has room for whole vectors,
    /// and returns whether all lie on a point.
    pub fn locate(self, values: &[f64], indices: &mut [u64]) -> bool {
        vectorized!(widest simd => {
            let Self { first, unit, len, tolerance } = self;
            let (per_unit, last) = (1.0 / unit, (len - 1) as f64);
            let mut all_fit = Wide::splat(simd, 0.0).simd_eq(0.0);
            map_vectors(simd, values, first, indices, #[inline(always)] |x| {
                let rounded = ((x - first) * per_unit).max_precise(0.0).min(last) + ROUNDER;
                all_fit &= ((rounded - ROUNDER).mul_add(unit, first) - x).abs().simd_le(tolerance);
                rounded.to_bits() ^ ROUNDER.to_bits()
            });
            all_fit.all_true()
        })
    }
}

impl Sample<'_> {
    /// The distinct values and their frequencies. `None` if the sample is weighted, or a value
    /// lies on none of the `points`.
    pub(crate) fn tabulated_on(&self, points: GridPoints) -> Option<FrequencyTable> {
        if self.is_weighted() || self.len() > u32::MAX as usize {
            return None;
        }
        // For each point, its count and the first value that was found on it.
        let mut counts = limits::filled(0u32, points.len).ok()?;
        let mut values = limits::filled(0.0, points.len).ok()?;
        let mut indices = [0; CHUNK];
        let visited = self.visit(0..self.len(), &mut |chunk| {
            if !points.locate(chunk.values, &mut indices) {
                return Ok(Break(()));
            }
            let counts = counts.as_mut_slice();
            for_each_fetching(chunk.values, &indices, |value, index| {
                let count = &mut counts[index as usize];
                if *count == 0 {
                    // Adding 0 turns −0 into 0.
                    values[index as usize] = value + 0.0;
                }
                *count += 1;
            });
            Ok(Continue(()))
        });
        visited.ok()?.continue_value()?;

        let mut were_met = counts.iter().map(|&count| count > 0);
        values.retain(|_| were_met.next() == Some(true));
        counts.retain(|&count| count > 0);
        let counts = limits::collect(counts.into_iter().map(f64::from)).ok()?;
        Some(FrequencyTable { values, counts })
    }
}
