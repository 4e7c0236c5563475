//! Any cuts: the number line is divided into even buckets, and a table gives each bucket's class.
//!
//! Most buckets hold one cut at most, so one comparison then places a value. Rounding cannot
//! misplace it, because cuts and values get their buckets by the same rising function.

use alloc::vec::Vec;

use crate::cpu::for_each_fetching;
use crate::data::{CHUNK, Chunk, GridPoints};
use crate::{Result, limits};

/// Stands for the lowest class of a bucket that holds several cuts.
const CROWDED: u32 = u32::MAX;

/// Values are located so many at a time, to leave the cache to the tables.
const RUN: usize = 256;

pub struct Lookup {
    /// The least value of each class but the first, and then ∞.
    starts: Vec<f64>,
    /// The middles of the buckets. The two outer ones also take all values beyond them.
    buckets: GridPoints,
    /// For each bucket, how many starts lie in the buckets before it.
    lowest_class: Vec<u32>,
}

impl Lookup {
    pub fn new(mut starts: Vec<f64>) -> Result<Self> {
        limits::check("bins", starts.len() as f64 - 1.0, limits::MAX_BINS)?;
        let mut finite = starts.iter().copied().filter(|start| start.is_finite());
        let first = finite.next().unwrap_or(0.0);
        let span = (finite.next_back().unwrap_or(first) - first).abs();
        // Enough buckets to part all starts, unless the table would then crowd the cache.
        let narrowest = starts.windows(2).map(|pair| pair[1] - pair[0]).fold(span, f64::min);
        let last = ((1.01 * span / narrowest) as usize).min(8 * starts.len()).min(1 << 22) + 1;
        let unit = (span / last as f64).clamp(f64::MIN_POSITIVE, f64::MAX);
        let buckets = GridPoints { first, unit, len: last + 1, tolerance: f64::INFINITY };

        let (mut held, mut indices) = (limits::filled(0, buckets.len)?, [0; CHUNK]);
        for some in starts.chunks(CHUNK) {
            buckets.locate(some, &mut indices);
            indices[..some.len()].iter().for_each(|&bucket| held[bucket as usize] += 1);
        }
        let mut passed = 0;
        let lowest_class = limits::collect(held.into_iter().map(|count| {
            passed += count;
            if count > 1 { CROWDED } else { passed - count }
        }))?;
        limits::push(&mut starts, f64::INFINITY)?;
        Ok(Self { starts, lowest_class, buckets })
    }

    /// Adds a chunk to the `counts` of the classes.
    pub fn count(&self, Chunk { values, weights }: Chunk<'_>, counts: &mut [f64]) {
        match weights {
            Some(weights) => self.add(values, weights.iter().copied(), counts),
            None => self.add(values, core::iter::repeat(1.0), counts),
        }
    }

    fn add(&self, values: &[f64], mut weights: impl Iterator<Item = f64>, counts: &mut [f64]) {
        let (starts, lowest_class) = (&self.starts[..], &self.lowest_class[..]);
        let (counts, mut indices) = (&mut counts[..starts.len()], [0; RUN]);
        let class_of = |x: f64, bucket: u64| {
            let lowest = lowest_class[bucket as usize] as usize;
            match starts.get(lowest) {
                Some(&next) => lowest + usize::from(next <= x),
                None => by_bisection(starts, x),
            }
        };
        for run in values.chunks(RUN) {
            self.buckets.locate(run, &mut indices);
            for_each_fetching(run, &indices, |x, bucket| {
                // Only a thread that writes ∞ to the array meanwhile could make a class past the last.
                if let (Some(count), Some(weight)) =
                    (counts.get_mut(class_of(x, bucket)), weights.next())
                {
                    *count += weight;
                }
            });
        }
    }
}

/// Kept out of the loop above, which then has registers enough.
#[cold]
fn by_bisection(starts: &[f64], x: f64) -> usize {
    starts.partition_point(|&start| start <= x)
}
