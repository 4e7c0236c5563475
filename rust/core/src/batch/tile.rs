//! A tile of cells, and its sums down each lane.
//!
//! The lanes are eight tests side by side, or eight interleaved parts of one long test.

use crate::cpu::{CACHE_LINE, LANES, prefetch};

/// A tile of tests side by side: this many tests, and at most this many of their cells.
pub const TILE_TESTS: usize = 128;
pub const TILE_CELLS: usize = 32;

/// Each `group` of eight tests asks for its share of the `next` tile's memory, so that fetching it
/// overlaps with arithmetic.
#[inline(always)]
pub fn prefetch_share(next: &[u8], group: usize) {
    let share = next.len() / (TILE_TESTS / LANES);
    (0..share).step_by(CACHE_LINE).for_each(|line| prefetch(next, group * share + line));
}

/// What the cells of a tile expect.
#[derive(Clone, Copy)]
pub enum Expected<'a> {
    /// Not known yet: only the observed cells are summed and counted.
    Unknown,
    /// One count for all cells of each lane.
    PerLane([f64; LANES]),
    /// A tile like that of the observed counts.
    PerCell(&'a [f64]),
}

#[derive(Clone, Copy, Default)]
pub struct LaneSums {
    pub observed: [f64; LANES],
    pub expected: [f64; LANES],
    pub statistic: [f64; LANES],
    pub cells: [f64; LANES],
    pub has_negative: bool,
}

impl LaneSums {
    #[inline(always)]
    pub fn absorb(&mut self, other: &Self) {
        for lane in 0..LANES {
            self.observed[lane] += other.observed[lane];
            self.expected[lane] += other.expected[lane];
            self.statistic[lane] += other.statistic[lane];
            self.cells[lane] += other.cells[lane];
        }
        self.has_negative |= other.has_negative;
    }

    /// The sums over all lanes of all `parts`, in the first lane.
    pub fn gathered(parts: &[Self]) -> Self {
        let over_all = |field: fn(&Self) -> &[f64; LANES]| {
            let mut sum = crate::math::sum::Sum::default();
            parts.iter().flat_map(field).for_each(|&lane| sum.add(lane));
            [sum.value(); LANES]
        };
        Self {
            observed: over_all(|part| &part.observed),
            expected: over_all(|part| &part.expected),
            statistic: over_all(|part| &part.statistic),
            cells: over_all(|part| &part.cells),
            has_negative: parts.iter().any(|part| part.has_negative),
        }
    }

    /// Each lane's mean count, which is what it expects under equal shares.
    pub fn means(&self) -> Expected<'static> {
        Expected::PerLane(core::array::from_fn(|lane| self.observed[lane] / self.cells[lane]))
    }
}
