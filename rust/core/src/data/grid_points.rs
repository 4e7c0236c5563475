//! Counting values that lie on evenly spaced points. Arithmetic finds each one's counter, so the
//! counters are few and small enough to stay in the cache.

use alloc::vec::Vec;

use fearless_simd::prelude::*;

use super::{CHUNK, Chunk, FrequencyTable, ROUNDER, Sample};
use crate::cpu::{LANES, Wide, for_vectors, prefetch};
use crate::{Error, limits};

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
    /// Writes each value's i to `indices`, and tells whether all lie on a point.
    pub(super) fn locate(self, values: &[f64], indices: &mut [u64; CHUNK]) -> bool {
        let Self { first, unit, tolerance, .. } = self;
        let (per_unit, last) = (1.0 / unit, (self.len - 1) as f64);
        let mut indices = indices.as_chunks_mut().0.iter_mut();
        vectorized!(simd => {
            let mut all_fit = Wide::splat(simd, 0.0).simd_eq(0.0);
            for_vectors(simd, values, first, #[inline(always)] |x| {
                let rounded = ((x - first) * per_unit).max(0.0).min(last) + ROUNDER;
                all_fit &= ((rounded - ROUNDER).mul_add(unit, first) - x).abs().simd_le(tolerance);
                if let Some(indices) = indices.next() {
                    (rounded.to_bits() ^ ROUNDER.to_bits()).store_array(indices);
                }
            });
            all_fit.all_true()
        })
    }
}

/// For each point, how often it was met, and the first value that met it.
struct Counters {
    counts: Vec<u32>,
    values: Vec<f64>,
    /// Where the values of the current chunk lie.
    indices: [u64; CHUNK],
}

impl Sample<'_> {
    /// The distinct values and their frequencies. `None` if the sample is weighted, or a value
    /// lies on none of the `points`.
    pub(crate) fn tabulated_on(&self, points: GridPoints) -> Option<FrequencyTable> {
        if self.is_weighted() || self.len() > u32::MAX as usize {
            return None;
        }
        let (counts, values) = (limits::filled(0, points.len), limits::filled(0.0, points.len));
        let mut counters =
            Counters { counts: counts.ok()?, values: values.ok()?, indices: [0; CHUNK] };
        let try_add = |counters: &mut Counters, values: &[f64]| counters.add(points, values);
        let add = |counters: &mut Counters, chunk: Chunk<'_>| {
            counters.add(points, chunk.values).then_some(()).ok_or(Error::Stopped)
        };
        self.visit(0..self.len(), &mut counters, &try_add, &add).ok()?;

        let Counters { mut counts, mut values, .. } = counters;
        let mut were_met = counts.iter().map(|&count| count > 0);
        values.retain(|_| were_met.next() == Some(true));
        counts.retain(|&count| count > 0);
        let counts = limits::collect(counts.into_iter().map(f64::from)).ok()?;
        Some(FrequencyTable { values, counts })
    }
}

impl Counters {
    /// Counts `values` if all lie on the points, and tells whether they did.
    fn add(&mut self, points: GridPoints, values: &[f64]) -> bool {
        if !points.locate(values, &mut self.indices) {
            return false;
        }
        let counts = self.counts.as_mut_slice();
        let mut add = |(&index, value): (&u64, &f64)| {
            let count = &mut counts[index as usize];
            if *count == 0 {
                // Adding 0 turns −0 into 0.
                self.values[index as usize] = value + 0.0;
            }
            *count += 1;
        };
        let (groups, rest) = values.as_chunks::<LANES>();
        for (indices, group) in self.indices.as_chunks::<LANES>().0.iter().zip(groups) {
            // Counting needs no new memory, so the next chunk can arrive meanwhile.
            prefetch(group, size_of_val(values));
            indices.iter().zip(group).for_each(&mut add);
        }
        self.indices[values.len() - rest.len()..].iter().zip(rest).for_each(add);
        true
    }
}
