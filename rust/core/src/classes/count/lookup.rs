//! Any cuts: the number line is divided into even buckets, and a table gives each bucket's class.
//!
//! A value's position is a fixed-point number, with its bucket above the point. Most buckets hold one
//! cut at most. The table has one word for each, chosen so that word + position has the class above
//! the point: the fraction carries over just where the cut is.
//!
//! Cuts and values get their positions from the same increasing function. So rounding cannot
//! misplace a value unless it has the very position of a cut, and then the two are compared.

use alloc::vec::Vec;
use core::ops::AddAssign;

use fearless_simd::prelude::*;

use crate::cpu::{AHEAD, LANES, map_vectors, prefetch};
use crate::math::ROUNDER;
use crate::{Result, limits};

/// This leaves 24 bits for the class, which is enough for [`limits::MAX_BINS`].
const FRACTION_BITS: u32 = 8;
const BUCKET: u32 = 1 << FRACTION_BITS;
const MAX_BUCKETS: usize = 1 << 22;
/// The class that the table gives for a bucket with several cuts. No real class is this high.
const CROWDED: u32 = u32::MAX >> FRACTION_BITS;
/// Values are located in runs of this length, to leave room in the cache for the tables.
const RUN: usize = 256;

pub struct Lookup {
    /// The smallest value of each class but the first.
    starts: Vec<f64>,
    axis: Axis,
    words: Vec<u32>,
}

/// Maps values to positions. The two outer buckets also take all values beyond them.
#[derive(Clone, Copy)]
struct Axis {
    origin: f64,
    positions_per_unit: f64,
    buckets: usize,
}

impl Axis {
    fn covering(starts: &[f64]) -> Self {
        let mut finite = starts.iter().copied().filter(|start| start.is_finite());
        let origin = finite.next().unwrap_or(0.0);
        let span = (finite.next_back().unwrap_or(origin) - origin).abs();
        // Use enough buckets to separate all starts, unless the table would then crowd the cache.
        let narrowest = starts.windows(2).map(|pair| pair[1] - pair[0]).fold(span, f64::min);
        let inner = ((1.01 * span / narrowest) as usize).min(8 * starts.len()).min(MAX_BUCKETS) + 1;
        let per_unit = inner as f64 * f64::from(BUCKET) / span;
        let positions_per_unit = per_unit.clamp(f64::MIN_POSITIVE, f64::MAX);
        Self { origin, positions_per_unit, buckets: inner + 3 }
    }

    /// The position of each of up to [`RUN`] values, in the low half of its word.
    fn locate(self, values: &[f64], positions: &mut [u64; RUN]) {
        vectorized!(widest simd => {
            let Self { origin, positions_per_unit, buckets } = self;
            // The origin starts the second bucket, so values below it have a bucket of their own.
            let bucket = f64::from(BUCKET);
            let (low, high) = (1.0 - bucket, (buckets - 1) as f64 * bucket - 1.0);
            map_vectors(simd, values, origin, positions, #[inline(always)] |x| {
                let offset = ((x - origin) * positions_per_unit).max(low).min(high);
                (offset + (ROUNDER + bucket)).to_bits()
            });
        });
    }
}

impl Lookup {
    pub fn new(starts: Vec<f64>) -> Result<Self> {
        limits::check("bins", starts.len() as f64 - 1.0, limits::MAX_BINS)?;
        let axis = Axis::covering(&starts);
        let (mut words, mut positions) = (limits::with_room(axis.buckets)?, [0; RUN]);
        // The word that gives `class` throughout a bucket.
        let word_for =
            |class: u32, bucket: usize| class.wrapping_sub(bucket as u32) << FRACTION_BITS;
        let mut class = 0;
        for run in starts.chunks(RUN) {
            axis.locate(run, &mut positions);
            for position in positions[..run.len()].iter().map(|&position| position as u32) {
                let bucket = (position >> FRACTION_BITS) as usize;
                words.extend((words.len()..bucket).map(|empty| word_for(class, empty)));
                class += 1;
                match words.get_mut(bucket) {
                    Some(word) => *word = word_for(CROWDED, bucket),
                    None => words.push((class << FRACTION_BITS).wrapping_sub(position)),
                }
            }
        }
        words.extend((words.len()..axis.buckets).map(|empty| word_for(class, empty)));
        Ok(Self { starts, axis, words })
    }

    /// Adds the `weight` of each value, by its index, to the count of its class.
    pub fn count<T: AddAssign>(
        &self,
        values: &[f64],
        weight: impl Fn(usize) -> T,
        counts: &mut [T],
    ) {
        let (words, mut positions) = (&self.words[..], [0; RUN]);
        for (run, first) in values.chunks(RUN).zip((0..).step_by(RUN)) {
            self.axis.locate(run, &mut positions);
            let mut add_one = |at: usize| {
                let position = positions[at % RUN] as u32;
                // Only a NaN that another thread writes meanwhile could have no word.
                let Some(word) = words.get((position >> FRACTION_BITS) as usize) else { return };
                let sum = word.wrapping_add(position);
                let class = (sum >> FRACTION_BITS) as usize;
                match counts.get_mut(class) {
                    Some(count) if sum % BUCKET != 0 => *count += weight(first + at),
                    _ => counts[self.exact_class(run[at], class)] += weight(first + at),
                }
            };
            let (groups, rest) = run.as_chunks::<LANES>();
            for (number, group) in groups.iter().enumerate() {
                prefetch(group, AHEAD);
                (0..LANES).for_each(|lane| add_one(number * LANES + lane));
            }
            (run.len() - rest.len()..run.len()).for_each(add_one);
        }
    }

    /// The class of a value that lies in a crowded bucket, or else in `class` or the one below.
    #[cold]
    fn exact_class(&self, x: f64, class: usize) -> usize {
        match self.starts.get(class.wrapping_sub(1)) {
            Some(&start) => class - usize::from(x < start),
            None => self.starts.partition_point(|&start| start <= x),
        }
    }
}
