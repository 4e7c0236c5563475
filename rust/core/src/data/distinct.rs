//! A sample's distinct values and their frequencies, by a search that gives up early.

use alloc::vec::Vec;

use super::{Array, CHUNK, Chunk, Missing, Sample};
use crate::{Error, Result, limits};

/// Values whose slots are all found before any is counted, so that no load waits for a store.
const RUN: usize = 64;

/// Rising values, and how often each occurs.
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
    /// The distinct values, rising, and their frequencies.
    #[doc(hidden)]
    pub fn tabulated(&self) -> Result<FrequencyTable> {
        if let Some(table) = self.table_of_whole_numbers() {
            return Ok(table);
        }
        Ok(self.distinct(Search::up_to(usize::MAX))?.unwrap_or_default())
    }

    /// `None` if the search gave up, which unrounded data makes it do within its first values.
    pub(crate) fn distinct(&self, search: Search) -> Result<Option<FrequencyTable>> {
        // In a table that is mostly empty, a value's first try is nearly always right.
        match self.fill_table(search, (self.len() / 32).clamp(256, 4096)) {
            Ok(table) => table.into_table().map(Some),
            Err(Error::Stopped) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn fill_table(&self, search: Search, slots: usize) -> Result<ValueTable> {
        let slots = limits::filled(Slot::FREE, slots.max(2).next_power_of_two())?;
        let mut table =
            ValueTable { search, buckets_per_unit: 1.0 / search.bucket, slots, used: 0 };
        self.visit(0..self.len(), &mut table, &|_, _| false, &ValueTable::add_chunk)?;
        Ok(table)
    }
}

/// Fibonacci hashing. The highest bits are mixed best.
#[inline]
pub(super) fn hash(key: u64) -> u64 {
    (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl ValueTable {
    fn add_chunk(&mut self, Chunk { values, weights }: Chunk<'_>) -> Result<()> {
        let (weights, mut homes) = (weights.unwrap_or(&[1.0; CHUNK]), [0; RUN]);
        for (values, weights) in values.chunks(RUN).zip(weights.chunks(RUN)) {
            let places = homes.iter_mut().zip(values);
            // Without buckets, `key` would cost a branch on each value's sign.
            if self.search.bucket == 0.0 {
                places.for_each(|(home, value)| *home = self.home((value + 0.0).to_bits()));
            } else {
                places.for_each(|(home, &value)| *home = self.home(self.key(value)));
            }
            // Most values were met before, and stand at home. If the table has grown since, they
            // just take the long way.
            for ((&home, &value), &frequency) in homes.iter().zip(values).zip(weights) {
                if self.slots[home].value == value {
                    self.slots[home].frequency += frequency;
                } else if frequency > 0.0 {
                    // Adding 0 turns −0 into 0.
                    self.add(Slot { value: value + 0.0, frequency })?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn key(&self, value: f64) -> u64 {
        let bucket = value * self.buckets_per_unit;
        if bucket.abs() < 1e18 { bucket as i64 as u64 } else { value.to_bits() }
    }

    /// Where the search for a key starts.
    #[inline]
    fn home(&self, key: u64) -> usize {
        (hash(key) >> (self.slots.len() as u64 - 1).leading_zeros()) as usize
    }

    /// The slot of the bucket that `value` lies in, or else a free one.
    #[inline]
    fn slot_for(&mut self, value: f64) -> &mut Slot {
        let (key, last) = (self.key(value), self.slots.len() - 1);
        let mut at = self.home(key);
        loop {
            let slot = self.slots[at];
            if slot.value == value || slot.frequency == 0.0 || self.key(slot.value) == key {
                return &mut self.slots[at];
            }
            at = (at + 1) & last;
        }
    }

    #[inline]
    fn add(&mut self, new: Slot) -> Result<()> {
        let noise = self.search.noise;
        let slot = self.slot_for(new.value);
        if slot.frequency == 0.0 {
            *slot = new;
            return self.count_one_more();
        }
        if slot.value != new.value {
            if (slot.value - new.value).abs() > noise {
                return Err(Error::Stopped);
            }
            slot.value = slot.value.min(new.value);
        }
        slot.frequency += new.frequency;
        Ok(())
    }

    fn count_one_more(&mut self) -> Result<()> {
        self.used += 1;
        if self.used > self.search.most {
            return Err(Error::Stopped);
        }
        if 2 * self.used > self.slots.len() { self.grow() } else { Ok(()) }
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
