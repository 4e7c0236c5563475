//! The general kernel of a batch: sums down the lanes of a tile of cells.
//!
//! The lanes are eight tests side by side, or eight interleaved parts of one long test.

use fearless_simd::prelude::*;

use super::{Divergence, shortcuts};
use crate::MASKED;
use crate::cpu::{LANES, Wide, load};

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

#[derive(Clone, Copy)]
pub struct Rule {
    pub divergence: Divergence,
    /// Whether NaN cells are left out, as masked ones always are.
    pub omit_nan: bool,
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
    /// Adds the vectors that start every `stride` values.
    pub fn add(&mut self, observed: &[f64], expected: Expected<'_>, stride: usize, rule: Rule) {
        // Along one test, the last vector may be partial, which only the general kernel takes.
        let whole = if stride == LANES { observed.len() / LANES * LANES } else { observed.len() };
        let may_cut_short =
            rule.divergence == Divergence::PEARSON || matches!(expected, Expected::Unknown);
        let done = may_cut_short
            && vectorized!(simd => match shortcuts::sums(simd, &observed[..whole], expected, stride) {
                Some(sums) => {
                    self.absorb(&sums);
                    true
                }
                None => false,
            });
        let from = if done { whole } else { 0 };
        if from < observed.len() {
            self.absorb(&Self::of_any(observed, expected, from, stride, rule));
        }
    }

    #[inline(always)]
    fn absorb(&mut self, other: &Self) {
        for lane in 0..LANES {
            self.observed[lane] += other.observed[lane];
            self.expected[lane] += other.expected[lane];
            self.statistic[lane] += other.statistic[lane];
            self.cells[lane] += other.cells[lane];
        }
        self.has_negative |= other.has_negative;
    }

    fn of_any(
        observed: &[f64],
        expected: Expected<'_>,
        from: usize,
        stride: usize,
        rule: Rule,
    ) -> Self {
        vectorized!(simd => {
            let zero = Wide::splat(simd, 0.0);
            let (mut observed_sum, mut expected_sum, mut statistic, mut cells) = (zero, zero, zero, zero);
            let mut lowest = zero;
            for start in (from..observed.len()).step_by(stride) {
                let o = load(simd, observed, start, MASKED);
                let (e, left_out) = match expected {
                    Expected::Unknown => (zero, rule.leaves_out(o)),
                    Expected::PerLane(lanes) => (Wide::load_array(simd, lanes), rule.leaves_out(o)),
                    Expected::PerCell(tile) => {
                        let e = load(simd, tile, start, MASKED);
                        (e, rule.leaves_out(o) | rule.leaves_out(e))
                    }
                };
                if !matches!(expected, Expected::Unknown) {
                    statistic += left_out.select(zero, rule.divergence.terms(o, e));
                }
                let (o, e) = (left_out.select(zero, o), left_out.select(zero, e));
                (observed_sum, expected_sum) = (observed_sum + o, expected_sum + e);
                cells += left_out.select(zero, zero + 1.0);
                lowest = lowest.min_precise(o).min_precise(e);
            }
            Self {
                observed: observed_sum.to_array(),
                expected: expected_sum.to_array(),
                statistic: statistic.to_array(),
                cells: cells.to_array(),
                has_negative: lowest.simd_lt(0.0).any_true(),
            }
        })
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

impl Rule {
    #[inline(always)]
    fn leaves_out<S: Simd>(self, x: Wide<S>) -> fearless_simd::mask64x8<S> {
        if self.omit_nan { x.is_nan() } else { x.to_bits().simd_eq(MASKED.to_bits()) }
    }
}
