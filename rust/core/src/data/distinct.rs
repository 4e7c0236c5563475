//! A sample's distinct values and their frequencies, by a search that gives up early.

use alloc::vec::Vec;

use fearless_simd::prelude::*;

use super::{CHUNK, Sample};
use crate::cpu::{LANES, for_vectors};
use crate::math::sort_pairs;
use crate::{Error, Result, limits};

/// Rising values, and how often each occurs.
pub type Frequencies = [Vec<f64>; 2];

/// What to count, and when to give up. Neither depends on the order of the sample.
#[derive(Clone, Copy)]
pub struct Search {
    /// Only values above the first bound and up to the second count.
    pub within: [f64; 2],
    /// The line is cut into cells this wide, and two values in one cell end the search.
    /// With 0, none do.
    pub cell: f64,
    /// Values this close are one value.
    pub noise: f64,
    /// More distinct values than this end the search.
    pub most: usize,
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
    pub(crate) fn distinct(&self, search: Search) -> Result<Option<Frequencies>> {
        let slots = limits::filled(Slot::default(), 256)?;
        let mut cells = Cells { search, cells_per_unit: 1.0 / search.cell, slots, used: 0 };
        let outcome = self.visit(0..self.len(), &mut cells, &|_, _| false, &|cells, chunk| {
            for at in places_within(chunk.values, search.within) {
                let frequency = chunk.weights.map_or(1.0, |weights| weights[at]);
                if frequency > 0.0 {
                    // Adding 0 turns −0 into 0.
                    cells.add(Slot { value: chunk.values[at] + 0.0, frequency })?;
                }
            }
            Ok(())
        });
        match outcome {
            Ok(()) => cells.into_frequencies().map(Some),
            Err(Error::Stopped) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// The places of a chunk's values that are within the `bounds`.
#[inline]
pub(super) fn places_within(values: &[f64], bounds: [f64; 2]) -> impl Iterator<Item = usize> {
    let (marks, mut words_read, mut bits) = (marks_within(values, bounds), 0, 0);
    core::iter::from_fn(move || {
        while bits == 0 {
            bits = u64::from_le_bytes(*marks.as_chunks().0.get(words_read)?);
            words_read += 1;
        }
        let place = 64 * (words_read - 1) + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(place)
    })
}

/// A bit for each value, because a branch on each would often be mispredicted.
fn marks_within(values: &[f64], [low, high]: [f64; 2]) -> [u8; CHUNK / LANES] {
    let mut marks = [0; CHUNK / LANES];
    vectorized!(simd => {
        let mut at = 0;
        for_vectors(simd, values, low, #[inline(always)] |x| {
            marks[at] = (x.simd_gt(low) & x.simd_le(high)).to_bitmask() as u8;
            at += 1;
        });
    });
    marks
}

#[inline]
pub(super) fn scatter(key: u64) -> usize {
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
        let mut at = scatter(key) & last;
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

    fn into_frequencies(self) -> Result<Frequencies> {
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
        Ok([column(0)?, column(1)?])
    }
}
