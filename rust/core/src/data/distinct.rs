//! A sample's distinct values and their frequencies, by a search that gives up early.

use alloc::vec::Vec;
use core::ops::ControlFlow::{self, Break, Continue};

use super::{Array, CHUNK, Chunk, Missing, Sample};
use crate::math::hash;
use crate::{Result, limits};

/// Ascending values, and how often each occurs.
#[derive(Clone, Default)]
pub struct FrequencyTable {
    pub values: Vec<f64>,
    pub counts: Vec<f64>,
}

impl FrequencyTable {
    /// Each value with its count.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (f64, f64)> {
        self.values.iter().copied().zip(self.counts.iter().copied())
    }

    pub fn as_sample(&self, name: &'static str) -> Sample<'_> {
        Sample {
            values: Array::from_slice(name, &self.values),
            frequencies: Some(Array::from_slice("frequency", &self.counts)),
            missing: Missing::Refuse,
            is_all_finite: true.into(),
        }
    }
}

/// When to give up the search for distinct values. It does not depend on their order.
#[derive(Clone, Copy)]
pub struct Search {
    /// The width of the buckets that the number line is cut into. Two different values in one
    /// bucket end the search, as they are too close to be rounded ones. With 0, every value has its
    /// own bucket.
    pub bucket: f64,
    /// Values this close are one value.
    pub noise: f64,
    /// More distinct values than this end the search.
    pub most: usize,
}

impl Search {
    /// A search that tells all values apart, and gives up only past `most` of them.
    pub fn up_to(most: usize) -> Self {
        Self { bucket: 0.0, noise: 0.0, most }
    }
}

#[derive(Clone, Copy)]
struct Slot {
    value: f64,
    frequency: f64,
}

impl Slot {
    const FREE: Self = Self { value: f64::NAN, frequency: 0.0 };
}

/// A hash table by bucket, with linear probing. Its length is a power of two, and at least 2.
struct ValueTable {
    search: Search,
    buckets_per_unit: f64,
    slots: Vec<Slot>,
    used: usize,
}

impl Sample<'_> {
    /// The distinct values, ascending, and their frequencies.
    #[doc(hidden)]
    pub fn tabulated(&self) -> Result<FrequencyTable> {
        if let Some(table) = self.table_of_integers() {
            return Ok(table);
        }
        Ok(self.distinct(Search::up_to(usize::MAX))?.unwrap_or_default())
    }

    /// `None` if the search gave up, which unrounded data makes it do within its first values.
    pub(crate) fn distinct(&self, search: Search) -> Result<Option<FrequencyTable>> {
        let slots = limits::filled(Slot::FREE, 256)?;
        let mut table =
            ValueTable { search, buckets_per_unit: 1.0 / search.bucket, slots, used: 0 };
        match self.visit(0..self.len(), &mut |chunk| table.add_chunk(chunk))? {
            Continue(()) => table.into_table().map(Some),
            Break(()) => Ok(None),
        }
    }
}

impl ValueTable {
    fn add_chunk(&mut self, Chunk { values, weights }: Chunk<'_>) -> Result<ControlFlow<()>> {
        for (&value, &frequency) in values.iter().zip(weights.unwrap_or(&[1.0; CHUNK])) {
            // Adding 0 turns −0 into 0.
            if frequency > 0.0 && self.add(Slot { value: value + 0.0, frequency }).is_break() {
                return Ok(Break(()));
            }
            if 2 * self.used > self.slots.len() {
                self.grow()?;
            }
        }
        Ok(Continue(()))
    }

    #[inline]
    fn key(&self, value: f64) -> u64 {
        let bucket = value * self.buckets_per_unit;
        if bucket.abs() < 1e18 { bucket as i64 as u64 } else { value.to_bits() }
    }

    /// The slot of the bucket that `value` lies in, or else a free one.
    #[inline]
    fn slot_for(&mut self, value: f64) -> &mut Slot {
        let (key, last) = (self.key(value), self.slots.len() - 1);
        let mut at = (hash(key) >> (last as u64).leading_zeros()) as usize;
        loop {
            let slot = self.slots[at];
            if slot.value == value || slot.frequency == 0.0 || self.key(slot.value) == key {
                return &mut self.slots[at];
            }
            at = (at + 1) & last;
        }
    }

    #[inline]
    fn add(&mut self, new: Slot) -> ControlFlow<()> {
        let noise = self.search.noise;
        let slot = self.slot_for(new.value);
        if slot.frequency == 0.0 {
            *slot = new;
            self.used += 1;
        } else if (slot.value - new.value).abs() <= noise {
            *slot = Slot {
                value: slot.value.min(new.value),
                frequency: slot.frequency + new.frequency,
            };
        } else {
            return Break(());
        }
        if self.used > self.search.most { Break(()) } else { Continue(()) }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let larger = limits::filled(Slot::FREE, (4 * self.used).next_power_of_two())?;
        for slot in core::mem::replace(&mut self.slots, larger) {
            if slot.frequency > 0.0 {
                *self.slot_for(slot.value) = slot;
            }
        }
        Ok(())
    }

    fn into_table(self) -> Result<FrequencyTable> {
        let (noise, mut slots) = (self.search.noise, self.slots);
        slots.retain(|slot| slot.frequency > 0.0);
        slots.sort_unstable_by(|one, other| one.value.total_cmp(&other.value));
        // Noise may have put one value on both sides of a bucket's border.
        slots.dedup_by(|next, kept| {
            let is_same = next.value - kept.value <= noise;
            kept.frequency += if is_same { next.frequency } else { 0.0 };
            is_same
        });
        Ok(FrequencyTable {
            values: limits::collect(slots.iter().map(|slot| slot.value))?,
            counts: limits::collect(slots.iter().map(|slot| slot.frequency))?,
        })
    }
}
