//! Any cuts: a table over an even grid gives each value's class.
//!
//! A value's key is its place on the grid, as a bucket and a fraction. Rounding cannot misplace it,
//! because cuts get their keys by the same rising function, and equal keys are told apart by comparison.

use alloc::vec::Vec;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::cpu::{AHEAD, Lanes, Narrow, Wide, prefetch};
use crate::data::CHUNK;
use crate::{Result, limits};

/// Keys are computed for this many values at a time. With so few, the next values are fetched from
/// memory while these are counted.
const RUN: usize = 64;
/// Values whose classes are all found before any is counted, so that no load waits for a store.
const GROUP: usize = 4;

pub struct Lookup {
    /// The least value of each class but the first.
    starts: Vec<f64>,
    /// For each bucket, how many starts lie in the buckets before it.
    before: Vec<u32>,
    /// For each bucket, the number to add to a key so that the high bits of the sum are the class.
    /// The low bits are 0 only if the key equals that of a class's start. A bucket that holds
    /// several starts gives a class past the last, which sends the value to a binary search.
    offsets: Vec<u32>,
    low: f64,
    scale: f64,
    last_key: f64,
    fraction_bits: u32,
}

impl Lookup {
    /// For a sample of `size` values.
    pub fn new(starts: Vec<f64>, size: usize) -> Result<Self> {
        limits::check("bins", starts.len() as f64 - 1.0, limits::MAX_BINS)?;
        let mut finite = starts.iter().copied().filter(|start| start.is_finite());
        let first = finite.next().unwrap_or(0.0);
        let span = (finite.next_back().unwrap_or(first) - first).abs();
        // The table must fit the cache. For a long sample it is made fine enough that no bucket
        // holds two starts.
        let narrowest = starts.windows(2).map(|pair| pair[1] - pair[0]).fold(span, f64::min);
        let most = (size / 16).clamp(3 * starts.len(), 16 * starts.len());
        let buckets = ((1.01 * span / narrowest + 4.0) as usize).min(most).clamp(256, 1 << 22);
        let fraction_bits = (buckets.max(starts.len()) as u32 + 2).leading_zeros();
        let one = 1 << fraction_bits;
        let keys = (buckets - 2) as f64 * f64::from(one);
        let mut lookup = Self {
            starts,
            before: limits::filled(0, buckets + 1)?,
            offsets: Vec::new(),
            low: first,
            scale: (keys / span).clamp(f64::MIN_POSITIVE, f64::MAX),
            last_key: keys + 1.5 * f64::from(one),
            fraction_bits,
        };
        for index in 0..lookup.starts.len() {
            let bucket = lookup.bucket(lookup.key(lookup.starts[index]));
            lookup.before[bucket + 1] += 1;
        }
        for bucket in 0..buckets {
            lookup.before[bucket + 1] += lookup.before[bucket];
        }
        lookup.offsets = limits::collect((0..buckets).map(|bucket| {
            let (class, origin) = (lookup.before[bucket], bucket as u32 * one);
            match *lookup.starts_in(bucket) {
                [] => (class * one).wrapping_sub(origin),
                [start] => ((class + 1) * one).wrapping_sub(lookup.key(start)),
                _ => one.wrapping_neg().wrapping_sub(origin),
            }
        }))?;
        Ok(lookup)
    }

    /// Values beyond the cuts get keys that no finite start has, and whose fraction is not 0.
    #[inline(always)]
    fn rounded_position<V: Lanes>(&self, x: V) -> V {
        let position =
            ((x - self.low) * self.scale).max(x.constant(-1.0)).min(x.constant(self.last_key));
        // Adding 2^52 leaves the nearest whole number in the low bits.
        position + ((1u64 << 52) + 2) as f64
    }

    fn key(&self, x: f64) -> u32 {
        fearless_simd::dispatch!(Level::baseline(), simd => self.rounded_position(Narrow::splat(simd, x))[0].to_bits() as u32)
    }

    #[inline(always)]
    fn bucket(&self, key: u32) -> usize {
        (key >> self.fraction_bits) as usize
    }

    fn starts_in(&self, bucket: usize) -> &[f64] {
        &self.starts[self.before[bucket] as usize..self.before[bucket + 1] as usize]
    }

    #[inline(never)]
    fn by_comparison(&self, x: f64, key: u32) -> usize {
        let bucket = self.bucket(key);
        self.before[bucket] as usize + self.starts_in(bucket).partition_point(|&start| start <= x)
    }

    /// Counts `values` if all are finite, and tells whether they were.
    pub fn count(&self, values: &[f64], weights: Option<&[f64]>, counts: &mut [f64]) -> bool {
        let done = self.add(values, weights.unwrap_or(&[1.0; CHUNK]), counts);
        if done < values.len() {
            self.add(&values[..done], &[-1.0; CHUNK], counts);
        }
        done == values.len()
    }

    /// Stops at the run that has a value which is not finite, and tells how many it has counted.
    fn add(&self, values: &[f64], weights: &[f64], counts: &mut [f64]) -> usize {
        vectorized!(simd => self.add_runs(simd, values, &weights[..values.len()], counts))
    }

    #[inline(always)]
    fn add_runs<S: Simd>(
        &self,
        simd: S,
        values: &[f64],
        weights: &[f64],
        counts: &mut [f64],
    ) -> usize {
        let (offsets, shift) = (&self.offsets[..], self.fraction_bits);
        let ((runs, rest), mut done) = (values.as_chunks::<RUN>(), 0);
        for (values, weights) in runs.iter().zip(weights.as_chunks::<RUN>().0) {
            let (mut keys, mut zero) = ([0; RUN], Wide::splat(simd, 0.0));
            for (keys, x) in keys.as_chunks_mut().0.iter_mut().zip(values.as_chunks().0) {
                prefetch(x, AHEAD);
                let x = Wide::load_array_ref(simd, x);
                self.rounded_position(x).to_bits().store_array(keys);
                // 0·x is NaN unless x is finite, so this checks every value without a branch.
                zero = x.mul_add(zero, zero);
            }
            if !zero.simd_eq(0.0).all_true() {
                return done;
            }
            for first in (0..RUN).step_by(GROUP) {
                let sums: [u32; GROUP] = core::array::from_fn(|at| {
                    let key = keys[first + at] as u32;
                    key.wrapping_add(offsets[(key >> shift) as usize])
                });
                for (at, sum) in (first..).zip(sums) {
                    match counts.get_mut((sum >> shift) as usize) {
                        Some(count) if sum & ((1 << shift) - 1) != 0 => *count += weights[at],
                        // The value shares its key with a cut, so one comparison decides. This is
                        // the usual case for whole numbers.
                        Some(_) if sum != 0 => {
                            let above = (sum >> shift) as usize;
                            counts[above - usize::from(values[at] < self.starts[above - 1])] +=
                                weights[at];
                        }
                        _ => counts[self.by_comparison(values[at], keys[at] as u32)] += weights[at],
                    }
                }
            }
            done += RUN;
        }
        for (&x, weight) in rest.iter().take_while(|x| x.is_finite()).zip(&weights[done..]) {
            counts[self.by_comparison(x, self.key(x))] += weight;
            done += 1;
        }
        done
    }
}
