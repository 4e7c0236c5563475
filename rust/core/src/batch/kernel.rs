//! The general kernel of a batch, for any statistic and any cells.

use fearless_simd::prelude::*;

use super::pearson;
use super::tile::{Expected, LaneSums};
use crate::cpu::{LANES, Wide, load};
use crate::{Divergence, MASKED};

#[derive(Clone, Copy)]
pub struct Rule {
    pub divergence: Divergence,
    /// Whether NaN cells are left out, as masked ones always are.
    pub omit_nan: bool,
}

impl LaneSums {
    /// Adds the vectors that start every `stride` values.
    pub fn add(&mut self, observed: &[f64], expected: Expected<'_>, stride: usize, rule: Rule) {
        // Along one test, the last vector may be partial, which only the general kernel takes.
        let whole = if stride == LANES { observed.len() / LANES * LANES } else { observed.len() };
        let may_cut_short =
            rule.divergence == Divergence::PEARSON || matches!(expected, Expected::Unknown);
        let done = may_cut_short
            && vectorized!(simd => match pearson::sums(simd, &observed[..whole], expected, stride) {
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
}

impl Rule {
    #[inline(always)]
    fn leaves_out<S: Simd>(self, x: Wide<S>) -> fearless_simd::mask64x8<S> {
        if self.omit_nan { x.is_nan() } else { x.to_bits().simd_eq(MASKED.to_bits()) }
    }
}
