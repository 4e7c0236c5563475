//! Outcomes sorted by their statistic, and the weight of those past any bound.

use alloc::vec::Vec;

use crate::{Result, limits};

#[derive(Clone, Copy)]
pub struct WeightedStatistic {
    pub statistic: f64,
    pub weight: f64,
    /// The weight of this outcome, of all that follow it, and of those not listed.
    pub tail: f64,
}

/// The outcomes of one subtotal.
pub struct SortedOutcomes {
    pub outcomes: Vec<WeightedStatistic>,
    pub unlisted: f64,
}

impl SortedOutcomes {
    /// Sorts `outcomes`, and merges those whose statistics differ by rounding alone.
    pub fn new(mut outcomes: Vec<WeightedStatistic>, unlisted: f64) -> Self {
        // No term is negative, so the bits sort as the numbers do.
        outcomes.sort_unstable_by_key(|outcome| outcome.statistic.to_bits());
        outcomes.dedup_by(|next, kept| {
            let tied = next.statistic <= kept.statistic * (1.0 + 4e-15);
            kept.weight += if tied { next.weight } else { 0.0 };
            tied
        });
        let mut tail = unlisted;
        for outcome in outcomes.iter_mut().rev() {
            tail += outcome.weight;
            outcome.tail = tail;
        }
        Self { outcomes, unlisted }
    }

    /// How many outcomes stay below `cutoff` when `added` to another part of the statistic.
    #[inline]
    pub fn below(&self, cutoff: f64, added: f64) -> usize {
        self.outcomes.partition_point(|outcome| outcome.statistic + added < cutoff)
    }

    /// The weight of all outcomes but the first `skipped`.
    #[inline]
    pub fn tail(&self, skipped: usize) -> f64 {
        self.outcomes.get(skipped).map_or(self.unlisted, |outcome| outcome.tail)
    }
}

/// An even grid over a list's statistics, which spares most steps of a binary search.
pub struct Index<'a> {
    outcomes: &'a [WeightedStatistic],
    /// For each bucket, how many outcomes lie in the buckets before it.
    before: Vec<u32>,
    scale: f64,
}

impl<'a> Index<'a> {
    pub fn new(list: &'a SortedOutcomes, threshold: f64) -> Result<Self> {
        let buckets = 4 * list.outcomes.len() + 1;
        let before = limits::filled(0, buckets + 2)?;
        let mut index =
            Self { outcomes: &list.outcomes, before, scale: buckets as f64 / threshold };
        for outcome in &list.outcomes {
            let bucket = index.bucket(outcome.statistic);
            index.before[bucket + 1] += 1;
        }
        let mut passed = 0;
        for count in &mut index.before {
            passed += *count;
            *count = passed;
        }
        Ok(index)
    }

    #[inline]
    fn bucket(&self, statistic: f64) -> usize {
        ((statistic * self.scale) as u32 as usize).min(self.before.len() - 2)
    }

    /// How many outcomes have a statistic below `bound`.
    #[inline]
    pub fn below(&self, bound: f64) -> usize {
        let bucket = self.bucket(bound);
        let (first, end) = (self.before[bucket] as usize, self.before[bucket + 1] as usize);
        let is_below = |outcome: &WeightedStatistic| outcome.statistic < bound;
        if end - first > 1 {
            return first + self.outcomes[first..end].partition_point(is_below);
        }
        first + usize::from(self.outcomes.get(first).is_some_and(is_below))
    }
}
