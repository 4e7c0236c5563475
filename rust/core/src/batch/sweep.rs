//! The two orders in which a batch's cells are read: along one test, or across many side by side.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::kernel::Rule;
use super::pearson::{self, Shared, ShortTests};
use super::tile::{Expected, LaneSums, TILE_CELLS, TILE_TESTS, prefetch_share};
use crate::cpu::LANES;
use crate::data::CHUNK;
use crate::threads::{Plan, blocks};
use crate::{Array, Divergence, MASKED, Summary};

/// Cells that take some 50 µs.
pub const GRAIN: usize = 64 * CHUNK;
/// From this many cells on, the threads share one test's cells rather than the tests.
pub const LONG_TEST: usize = 16 * GRAIN;
/// Room for a tile or a chunk of each array.
pub type Scratch = [Vec<f64>; 2];

pub struct Sweep<'a> {
    /// The observed array, and the expected one if there is one, in reading order.
    pub views: &'a [Array<'a>],
    /// The observed array, if its tests lie one after another in memory.
    pub packed: Option<&'a Array<'a>>,
    pub tests: usize,
    pub cells: usize,
    pub rule: Rule,
}

impl Sweep<'_> {
    pub fn scratch(&self, side_by_side: bool) -> Scratch {
        let len = if side_by_side {
            TILE_TESTS * self.cells.min(TILE_CELLS)
        } else {
            self.cells.min(CHUNK)
        };
        [0, 1].map(|view| vec![0.0; if view < self.views.len() { len } else { 0 }])
    }

    /// Writes the statistics of a tile of short and ordinary tests, and tells whether they were.
    pub fn try_short_tests(
        &self,
        tests: Range<usize>,
        shared: Option<&Shared>,
        tiles: &mut Scratch,
        statistics: &mut [f64],
    ) -> bool {
        let may_serve = self.rule.divergence == Divergence::PEARSON
            && (self.views.len() == 1 || shared.is_some())
            && (1..=TILE_CELLS).contains(&self.cells)
            && tests.len() == TILE_TESTS;
        may_serve && {
            let (next, tile) = (self.tile_after(&tests), &mut tiles[0]);
            let counts = match self.packed {
                Some(packed) => ShortTests::OneByOne(
                    packed.read(tests.start * self.cells..tests.end * self.cells, tile),
                ),
                None => {
                    self.load(&self.views[0], tests, 0..self.cells, tile);
                    ShortTests::SideBySide(tile)
                }
            };
            counts.statistics(shared, next, statistics)
        }
    }

    /// The memory of the next tile, if it is in one piece.
    fn tile_after(&self, tests: &Range<usize>) -> &[u8] {
        let (start, len) = (tests.end * self.cells, TILE_TESTS * self.cells);
        self.packed.map_or(&[], |packed| packed.bytes_of(start, len))
    }

    /// As [`Self::try_short_tests`], for longer ones against equal shares that are read one by one.
    pub fn try_medium_tests(
        &self,
        tests: Range<usize>,
        scratch: &mut Scratch,
        statistics: &mut [f64],
    ) -> bool {
        let (view, cells) = (&self.views[0], self.cells);
        let may_serve = self.rule.divergence == Divergence::PEARSON
            && self.views.len() == 1
            && (TILE_CELLS + 1..=CHUNK).contains(&cells);
        may_serve
            && tests.zip(statistics).all(|(test, statistic)| {
                let counts = view.read(test * cells..(test + 1) * cells, &mut scratch[0]);
                let later = view.bytes_of((test + 2) * cells, cells);
                pearson::against_equal_shares(counts, later)
                    .map(|found| *statistic = found)
                    .is_some()
            })
    }

    /// The sums of a tile of tests, one test to a lane.
    pub fn side_by_side(
        &self,
        tests: Range<usize>,
        tiles: &mut Scratch,
    ) -> [LaneSums; TILE_TESTS / LANES] {
        let next = self.tile_after(&tests);
        let mut pass = |totals: Option<&[LaneSums]>| {
            let mut sums = [LaneSums::default(); TILE_TESTS / LANES];
            for cells in blocks(0..self.cells, TILE_CELLS) {
                // Short tests are still in the tile from the first pass.
                if totals.is_none() || self.cells > TILE_CELLS {
                    self.load_tiles(tests.clone(), cells.clone(), tiles);
                }
                for group in 0..tests.len().div_ceil(LANES) {
                    let part = group * LANES..cells.len() * TILE_TESTS;
                    let expected = match totals {
                        Some(totals) => totals[group].means(),
                        None if self.views.len() == 2 => Expected::PerCell(&tiles[1][part.clone()]),
                        None => Expected::Unknown,
                    };
                    sums[group].add(&tiles[0][part], expected, TILE_TESTS, self.rule);
                    if !matches!(expected, Expected::Unknown) {
                        prefetch_share(next, group);
                    }
                }
            }
            sums
        };
        let first = pass(None);
        if self.views.len() == 2 { first } else { pass(Some(&first)) }
    }

    fn load_tiles(&self, tests: Range<usize>, cells: Range<usize>, tiles: &mut Scratch) {
        for (view, tile) in self.views.iter().zip(tiles) {
            self.load(view, tests.clone(), cells.clone(), tile);
        }
    }

    fn load(&self, view: &Array<'_>, tests: Range<usize>, cells: Range<usize>, tile: &mut [f64]) {
        for (cell, row) in cells.zip(tile.chunks_mut(TILE_TESTS)) {
            let (used, unused) = row.split_at_mut(tests.len());
            view.fill(cell * self.tests + tests.start, used);
            unused.fill(MASKED);
        }
    }

    /// The sums of one test, in the first lane.
    pub fn along(&self, test: usize, scratch: &mut Scratch) -> LaneSums {
        if let Some(sums) = self.by_variance(test, scratch) {
            return sums;
        }
        let mut pass = |shared: Expected<'_>| {
            LaneSums::gathered(&self.by_blocks(test, scratch, &|block, [one, other]| {
                let mut sums = LaneSums::default();
                for range in blocks(block, CHUNK) {
                    let own = self.views.get(1).map(|view| view.read(range.clone(), other));
                    let expected = own.map_or(shared, Expected::PerCell);
                    sums.add(self.views[0].read(range, one), expected, LANES, self.rule);
                }
                sums
            }))
        };
        let first = pass(Expected::Unknown);
        if self.views.len() == 2 { first } else { pass(first.means()) }
    }

    /// Against equal shares, Pearson's statistic is the sum of squares over the mean: one pass.
    fn by_variance(&self, test: usize, scratch: &mut Scratch) -> Option<LaneSums> {
        if self.views.len() == 2
            || self.rule.divergence != Divergence::PEARSON
            || self.cells <= TILE_CELLS
        {
            return None;
        }
        let parts = self.by_blocks(test, scratch, &|block, [values, _]| {
            blocks(block, CHUNK).try_fold(Summary::EMPTY, |so_far, range| {
                Some(so_far.merge(Summary::of_finite(self.views[0].read(range, values))?))
            })
        });
        let summary =
            parts.into_iter().try_fold(Summary::EMPTY, |so_far, part| Some(so_far.merge(part?)))?;
        (summary.range[0] >= 0.0 && summary.mean() >= pearson::TINY && summary.squares.is_finite())
            .then(|| LaneSums {
                observed: [summary.mean() * summary.total; LANES],
                statistic: [summary.squares / summary.mean(); LANES],
                cells: [summary.total; LANES],
                ..LaneSums::default()
            })
    }

    fn by_blocks<T: Send>(
        &self,
        test: usize,
        scratch: &mut Scratch,
        sum: &(dyn Fn(Range<usize>, &mut Scratch) -> T + Sync),
    ) -> Vec<T> {
        let (first, plan) = (test * self.cells, Plan::new(self.cells, GRAIN));
        let ranges = plan.ranges().map(|block| first + block.start..first + block.end);
        if self.cells <= GRAIN || (self.tests > 1 && self.cells < LONG_TEST) {
            return ranges.map(|range| sum(range, scratch)).collect();
        }
        plan.run(ranges, &|range| sum(range, &mut self.scratch(false)))
    }
}
