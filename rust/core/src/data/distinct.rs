//! A sample's distinct values and their frequencies, by a search that gives up early.

use alloc::vec::Vec;

use super::{Array, Missing, Sample};
use crate::math::sort_pairs;
use crate::{Error, Result, limits};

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
    /// The line is cut into cells this wide, and two values in one cell end the search.
    /// With 0, none do.
    pub cell: f64,
    /// Values this close are one value.
    pub noise: f64,
    /// More distinct values than this end the search.
    pub most: usize,
}

impl Search {
    /// A search that tells all values apart, and gives up only past `most` of them.
    pub fn up_to(most: usize) -> Self {
        Self { cell: 0.0, noise: 0.0, most }
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    value: f64,
    /// 0 in a free slot.
    frequency: f64,
}

/// A hash table by cell, with linear probing. Its length is a power of two.
struct Cells {
    search: Search,
    cells_per_unit: f64,
    slots: Vec<Slot>,
    used: usize,
}

impl Sample<'_> {
    /// `None` if the search gave up, which unrounded data makes it do within its first values.
    pub(crate) fn distinct(&self, search: Search) -> Result<Option<FrequencyTable>> {
        match self.fill_cells(search, 256) {
            Ok(cells) => cells.into_table().map(Some),
            Err(Error::Stopped) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Each distinct value with its frequency, in no order. It spares a short sample the sorting.
    pub(crate) fn unsorted_distinct(&self) -> Result<impl Iterator<Item = (f64, f64)> + use<>> {
        let cells = self.fill_cells(Search::up_to(usize::MAX), 2 * self.len().min(1 << 16))?;
        let filled = cells.slots.into_iter().filter(|slot| slot.frequency > 0.0);
        Ok(filled.map(|slot| (slot.value, slot.frequency)))
    }

    fn fill_cells(&self, search: Search, slots: usize) -> Result<Cells> {
        let slots = limits::filled(Slot::default(), slots.next_power_of_two())?;
        let mut cells = Cells { search, cells_per_unit: 1.0 / search.cell, slots, used: 0 };
        self.visit(0..self.len(), &mut cells, &|_, _| false, &|cells, chunk| {
            for (at, value) in chunk.values.iter().enumerate() {
                let frequency = chunk.weights.map_or(1.0, |weights| weights[at]);
                if frequency > 0.0 {
                    // Adding 0 turns −0 into 0.
                    cells.add(Slot { value: value + 0.0, frequency })?;
                }
            }
            Ok(())
        })?;
        Ok(cells)
    }
}

/// Fibonacci hashing.
#[inline]
pub(super) fn hash(key: u64) -> usize {
    ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl Cells {
    #[inline]
    fn key(&self, value: f64) -> u64 {
        let cell = value * self.cells_per_unit;
        if cell.abs() < 1e18 { cell as i64 as u64 } else { value.to_bits() }
    }

    /// The slot of the cell that `value` lies in, or else a free one.
    #[inline]
    fn slot_for(&mut self, value: f64) -> &mut Slot {
        let (key, last) = (self.key(value), self.slots.len() - 1);
        let mut at = hash(key) & last;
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
        if 2 * self.used > self.slots.len() {
            let larger = limits::filled(Slot::default(), 4 * self.slots.len())?;
            for slot in core::mem::replace(&mut self.slots, larger) {
                if slot.frequency > 0.0 {
                    *self.slot_for(slot.value) = slot;
                }
            }
        }
        Ok(())
    }

    fn into_table(self) -> Result<FrequencyTable> {
        let filled = self.slots.into_iter().filter(|slot| slot.frequency > 0.0);
        let mut pairs: Vec<_> = filled.map(|slot| [slot.value, slot.frequency]).collect();
        sort_pairs(&mut pairs);
        // Noise may have put one value on both sides of a cell's border.
        pairs.dedup_by(|next, kept| {
            let is_same = next[0] - kept[0] <= self.search.noise;
            kept[1] += if is_same { next[1] } else { 0.0 };
            is_same
        });
        let column = |at: usize| limits::collect(pairs.iter().map(|pair| pair[at]));
        Ok(FrequencyTable { values: column(0)?, counts: column(1)? })
    }
}
