//! Any cuts: the number line is divided into even buckets, and a table gives each bucket's class.
//!
//! Most buckets hold one cut at most, so one comparison then places a value. Rounding cannot
//! misplace it, because cuts and values get their buckets by the same rising function.

use alloc::vec::Vec;

use fearless_simd::prelude::*;

use crate::cpu::{Wide, for_vectors};
use crate::data::{CHUNK, Chunk};
use crate::math::ROUNDER;
use crate::{Result, limits};

pub struct Lookup {
    /// The least value of each class but the first, and then ∞.
    starts: Vec<f64>,
    /// For each bucket, how many starts lie in the buckets before it: the lowest class in it.
    lowest_class: Vec<u32>,
    buckets: Buckets,
}

/// The buckets from 0 to `last`. The two outer ones also take all values beyond them.
#[derive(Clone, Copy)]
struct Buckets {
    origin: f64,
    per_unit: f64,
    last: f64,
}

impl Buckets {
    /// Writes the bucket of each of at most [`CHUNK`] values.
    fn locate(self, values: &[f64], indices: &mut [u64; CHUNK]) {
        let mut indices = indices.as_chunks_mut().0.iter_mut();
        vectorized!(simd => for_vectors(simd, values, 0.0, #[inline(always)] |x: Wide<_>| {
            let rounded = ((x - self.origin) * self.per_unit).max(0.0).min(self.last) + ROUNDER;
            if let Some(indices) = indices.next() {
                (rounded.to_bits() ^ ROUNDER.to_bits()).store_array(indices);
            }
        }));
    }
}

impl Lookup {
    pub fn new(mut starts: Vec<f64>) -> Result<Self> {
        limits::check("bins", starts.len() as f64 - 1.0, limits::MAX_BINS)?;
        let mut finite = starts.iter().copied().filter(|start| start.is_finite());
        let origin = finite.next().unwrap_or(0.0);
        let span = (finite.next_back().unwrap_or(origin) - origin).abs();
        // Enough buckets to part all starts, unless the table would then crowd the cache.
        let narrowest = starts.windows(2).map(|pair| pair[1] - pair[0]).fold(span, f64::min);
        let last = ((1.01 * span / narrowest) as usize).min(8 * starts.len()).min(1 << 22) + 1;
        let per_unit = (last as f64 / span).clamp(f64::MIN_POSITIVE, f64::MAX);
        let buckets = Buckets { origin, per_unit, last: last as f64 };

        let (mut lowest_class, mut indices) = (limits::filled(0, last + 2)?, [0; CHUNK]);
        for some in starts.chunks(CHUNK) {
            buckets.locate(some, &mut indices);
            indices[..some.len()].iter().for_each(|&bucket| lowest_class[bucket as usize + 1] += 1);
        }
        for bucket in 0..=last {
            lowest_class[bucket + 1] += lowest_class[bucket];
        }
        limits::push(&mut starts, f64::INFINITY)?;
        Ok(Self { starts, lowest_class, buckets })
    }

    /// Adds a chunk to the `counts` of the classes.
    pub fn count(&self, Chunk { values, weights }: Chunk<'_>, counts: &mut [f64]) {
        let (starts, lowest_class, mut indices) =
            (&self.starts[..], &self.lowest_class[..], [0; CHUNK]);
        self.buckets.locate(values, &mut indices);
        for ((&x, &bucket), weight) in
            values.iter().zip(&indices).zip(weights.unwrap_or(&[1.0; CHUNK]))
        {
            let mut class = lowest_class[bucket as usize] as usize;
            class += usize::from(starts[class] <= x);
            if starts.get(class).is_some_and(|&next| next <= x) {
                class = starts.partition_point(|&start| start <= x);
            }
            if let Some(count) = counts.get_mut(class) {
                *count += weight;
            }
        }
    }
}
