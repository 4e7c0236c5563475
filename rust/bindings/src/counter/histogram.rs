//! Counts of whole numbers that lie close together.

/// Larger counts are not added, or merging could overflow.
pub const LARGE_COUNT: u64 = 1 << 32;

/// The counts of the whole numbers from `first` on.
#[derive(Default)]
pub struct Histogram {
    first: i64,
    counts: Vec<u64>,
}

impl Histogram {
    /// Adds each number's count. They must lie in `range`. If the numbers would then span more than
    /// `widest`, or there are none, it adds nothing and gives `None`.
    #[inline]
    pub fn add(
        &mut self,
        rows: impl Iterator<Item = (i64, u64)>,
        [low, high]: [i64; 2],
        widest: i128,
    ) -> Option<()> {
        let totals = (low <= high).then(|| self.covering(low, high, widest))??;
        for (number, count) in rows {
            if let Some(total) = totals.get_mut(number.wrapping_sub(low) as usize) {
                *total = total.saturating_add(count);
            }
        }
        Some(())
    }

    /// As [`Self::add`], for the counts of the numbers from `first` on. It also refuses large ones.
    pub fn add_run(&mut self, first: i64, counts: Vec<u64>, widest: i128) -> Option<()> {
        if self.counts.is_empty() && counts.len() as i128 <= widest {
            *self = Self { first, counts };
        } else if let Some(last) = counts.len().checked_sub(1) {
            let all_bits = counts.iter().fold(0, |bits, count| bits | count);
            let totals = (all_bits < LARGE_COUNT)
                .then(|| self.covering(first, first + last as i64, widest))??;
            totals
                .iter_mut()
                .zip(counts)
                .for_each(|(total, count)| *total = total.saturating_add(count));
        }
        Some(())
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// The counts of the numbers from 0 to below `len`. There must be no others.
    pub fn starting_at_zero(&mut self, len: usize) -> &[u64] {
        self.covering(0, len as i64 - 1, i128::MAX).map_or(&[], |counts| counts)
    }

    /// The first number, and a copy of the counts from there on.
    pub fn run(&self) -> (i64, Vec<u64>) {
        (self.first, self.counts.clone())
    }

    /// Each number that has a count, rising.
    pub fn rows(&self) -> Vec<(i64, u64)> {
        let rows = self.counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        rows.map(|(at, &count)| (self.first + at as i64, count)).collect()
    }

    /// The counts from `low` on, up to `high` at least. `None` if they would be too many.
    fn covering(&mut self, low: i64, high: i64, widest: i128) -> Option<&mut [u64]> {
        if self.counts.is_empty() {
            self.first = low;
        }
        let first = self.first.min(low);
        let end = (i128::from(self.first) + self.counts.len() as i128).max(i128::from(high) + 1);
        let len = Some(end - i128::from(first)).filter(|&len| len <= widest)? as usize;
        if len > self.counts.len() {
            let added_below = self.first.abs_diff(first) as usize;
            self.counts.resize(len, 0);
            self.counts.rotate_right(added_below);
            self.first = first;
        }
        Some(&mut self.counts[low.abs_diff(first) as usize..])
    }
}
