//! A quick bound on the ties in one class, which spares an untied sample the search for them.

use alloc::vec::Vec;

use super::distinct::{Search, places_within, scatter};
use super::{CHUNK, Sample};
use crate::threads::Plan;
use crate::{Result, limits};

/// Values counted by their hash. Those that share a counter can only seem commoner and fewer.
struct Sketch {
    counters: Vec<u16>,
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    values: u64,
    used_counters: usize,
    pairs_in_one_counter: u64,
    highest_counter: u16,
}

impl Sample<'_> {
    /// Whether `search` might find a value that occurs `often`, or that the typical one occurs
    /// twice. A `false` is certain. Some `count` values lie within its bounds, and the sample has
    /// been checked before.
    pub(crate) fn may_repeat(&self, search: Search, count: f64, often: f64) -> Result<bool> {
        if self.is_weighted() {
            return Ok(true);
        }
        let length = (4 * (count as usize).clamp(16, search.most)).next_power_of_two();
        let sketches = self.accumulate(
            Plan::new(self.len(), 128 * CHUNK)
                .at_most(self.len().div_ceil(32 * length).clamp(1, 16)),
            &|| Ok(Sketch { counters: limits::filled(0, length)?, sums: Sums::default() }),
            &|sketch, values| {
                sketch.add(values, search);
                true
            },
            &|sketch, chunk| sketch.add(chunk.values, search),
        )?;
        Ok(sketches.into_iter().reduce(Sketch::merge).is_some_and(|Sketch { sums, .. }| {
            let has_common = f64::from(sums.highest_counter) >= often.min(u16::MAX.into());
            let has_pairs = 2 * sums.pairs_in_one_counter >= sums.values;
            sums.used_counters <= search.most && (has_common || has_pairs)
        }))
    }
}

impl Sketch {
    fn add(&mut self, values: &[f64], search: Search) {
        let (counters, mut sums) = (&mut self.counters[..], self.sums);
        if sums.used_counters <= search.most {
            for at in places_within(values, search.within) {
                let place = scatter((values[at] + 0.0).to_bits()) & (counters.len() - 1);
                sums.values += 1;
                sums.used_counters += usize::from(counters[place] == 0);
                sums.raise(&mut counters[place], 1);
            }
        }
        self.sums = sums;
    }

    fn merge(mut self, other: Self) -> Self {
        self.sums.values += other.sums.values;
        self.sums.pairs_in_one_counter += other.sums.pairs_in_one_counter;
        for (counter, &more) in self.counters.iter_mut().zip(&other.counters) {
            self.sums.used_counters += usize::from((*counter == 0) & (more > 0));
            self.sums.raise(counter, more);
        }
        self
    }
}

impl Sums {
    #[inline]
    fn raise(&mut self, counter: &mut u16, more: u16) {
        self.pairs_in_one_counter += u64::from(*counter) * u64::from(more);
        *counter = counter.saturating_add(more);
        self.highest_counter = self.highest_counter.max(*counter);
    }
}
