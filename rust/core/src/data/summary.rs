//! Range, mean and variance of a sample in one pass over memory.
//!
//! Each chunk's sums are taken about a value near its own mean, and chunks are merged by the formula
//! of Chan, Golub and LeVeque. The mean is kept in two parts, so 1e9 + noise loses nothing.

use core::sync::atomic::Ordering;

use fearless_simd::prelude::*;

use super::CHUNK;
use super::sample::{Chunk, Sample};
use crate::cpu::{Wide, for_vectors, for_weighted_vectors};
use crate::threads::Plan;
use crate::{Error, Result};

const GRAIN: usize = 128 * CHUNK;
const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// What one pass learns of a sample.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    /// The number of values, or the sum of their frequencies.
    pub total: f64,
    /// The smallest and the largest value, those of frequency 0 included.
    pub range: [f64; 2],
    /// The smallest and the largest value of positive frequency.
    pub(crate) counted: [f64; 2],
    centre: f64,
    offset: f64,
    /// The sum of squares about the mean.
    pub(crate) squares: f64,
}

impl Sample<'_> {
    /// Returns an error if the sample has no value with a positive frequency.
    pub fn summary(&self) -> Result<Summary> {
        let summary = match self.summary_if_all_finite() {
            Some(summary) => summary,
            None => self.summary_by(GRAIN, &Summary::of)?,
        };
        if summary.total == 0.0 && self.len() > 0 {
            let problem = "has no data left: every value is NaN, masked or of frequency 0";
            Err(Error::Argument { name: self.name(), problem })
        } else if summary.total == 0.0 {
            Err(Error::Empty { name: self.name() })
        } else if summary.total.is_finite() {
            let has_no_gaps = !self.is_weighted() && summary.total == self.len() as f64;
            self.is_all_finite.store(has_no_gaps, Ordering::Relaxed);
            Ok(summary)
        } else {
            Err(Error::Argument { name: "frequency", problem: super::TOTAL_OVERFLOWS })
        }
    }

    /// A value that is not finite makes the sums non-finite, so this pass needs no separate check
    /// for one.
    fn summary_if_all_finite(&self) -> Option<Summary> {
        if self.is_weighted() {
            return None;
        }
        let values = self.values.clone();
        let unchecked = Sample { values, frequencies: None, is_all_finite: true.into(), ..*self };
        unchecked.summary_by(GRAIN, &Summary::of).ok().filter(|summary| summary.squares.is_finite())
    }

    /// The merged summaries that `of_chunk` makes.
    pub(crate) fn summary_by(
        &self,
        grain: usize,
        of_chunk: &(dyn Fn(Chunk<'_>) -> Summary + Sync),
    ) -> Result<Summary> {
        let partials = self.accumulate(
            Plan::new(self.len(), grain),
            &|| Ok(Summary::EMPTY),
            &|so_far, chunk| *so_far = so_far.merge(of_chunk(chunk)),
        )?;
        Ok(partials.into_iter().fold(Summary::EMPTY, Summary::merge))
    }
}

fn hull([low, high]: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [low.min(other[0]), high.max(other[1])]
}

impl Summary {
    pub(crate) const EMPTY: Self = Self {
        total: 0.0,
        range: NO_RANGE,
        counted: NO_RANGE,
        centre: 0.0,
        offset: 0.0,
        squares: 0.0,
    };

    /// The mean, weighted by the frequencies.
    pub fn mean(&self) -> f64 {
        self.centre + self.offset
    }

    pub(crate) fn merge(self, other: Self) -> Self {
        let range = hull(self.range, other.range);
        if other.total == 0.0 || self.total == 0.0 {
            return Self { range, ..if other.total == 0.0 { self } else { other } };
        }
        let total = self.total + other.total;
        let gap = (other.centre - self.centre) + (other.offset - self.offset);
        let shift = gap * (other.total / total);
        let (centre, offset) =
            crate::math::double_double::two_sum(self.centre, self.offset + shift);
        let squares = self.squares + other.squares + gap * shift * self.total;
        Self { total, range, counted: hull(self.counted, other.counted), centre, offset, squares }
    }

    pub(crate) fn of(Chunk { values, weights }: Chunk<'_>) -> Self {
        let Some(weights) = weights else { return Self::unweighted(values) };
        let first_counted = weights.iter().position(|&weight| weight > 0.0).unwrap_or(0);
        Self::centred_from(
            values[first_counted],
            &|centre| vectorized!(simd => Self::weighted_about(simd, values, weights, centre)),
        )
    }

    /// From the sums of the deviations from `centre` and of their squares.
    #[inline(always)]
    fn centred(
        total: f64,
        [range, counted]: [[f64; 2]; 2],
        centre: f64,
        [first, second]: [f64; 2],
    ) -> Self {
        let offset = first / total;
        Self { total, range, counted, centre, offset, squares: second - first * offset }
    }

    /// Deviations from the `first` value need only one loop. If that value is an outlier, their
    /// squares cancel, and a second loop takes them from the mean.
    #[inline(always)]
    fn centred_from(first: f64, about: &dyn Fn(f64) -> Self) -> Self {
        let rough = about(first);
        let [minimum, maximum] = rough.counted;
        if minimum == maximum || rough.offset * rough.offset * rough.total < 4.0 * rough.squares {
            return rough;
        }
        Self {
            range: rough.range,
            counted: rough.counted,
            ..about(rough.mean().max(minimum).min(maximum))
        }
    }

    fn unweighted(values: &[f64]) -> Self {
        Self::centred_from(values[0], &|centre| {
            vectorized!(widest simd => {
                let (mut low, mut high) = (Wide::splat(simd, values[0]), Wide::splat(simd, values[0]));
                let (mut first, mut second) = (Wide::splat(simd, 0.0), Wide::splat(simd, 0.0));
                for_vectors::<true, _>(simd, values, centre, #[inline(always)] |x| {
                    let deviation = x - centre;
                    (low, high) = (low.min(x), high.max(x));
                    (first, second) = (first + deviation, deviation.mul_add(deviation, second));
                });
                let range = [low.reduce_min(), high.reduce_max()];
                Self::centred(values.len() as f64, [range; 2], centre, [first.reduce_sum(), second.reduce_sum()])
            })
        })
    }

    #[inline(always)]
    fn weighted_about<S: Simd>(simd: S, values: &[f64], weights: &[f64], centre: f64) -> Self {
        let (zero, middle) = (Wide::splat(simd, 0.0), Wide::splat(simd, centre));
        let (mut total, mut first, mut second) = (zero, zero, zero);
        // The ranges are kept in half vectors, or the loop would run out of registers.
        let mut ranges = [[middle.split().0; 2]; 2];
        for_weighted_vectors(
            simd,
            [values, weights],
            centre,
            #[inline(always)]
            |x, weight| {
                // A value of weight 0 stands at the centre, where it adds nothing.
                let counted = weight.simd_gt(0.0).select(x, middle);
                for ([low, high], (one, other)) in
                    ranges.iter_mut().zip([x.split(), counted.split()])
                {
                    (*low, *high) = (low.min(one.min(other)), high.max(one.max(other)));
                }
                let deviation = counted - middle;
                let weighted = deviation * weight;
                (total, first) = (total + weight, first + weighted);
                second = weighted.mul_add(deviation, second);
            },
        );
        let ranges = ranges.map(|[low, high]| [low.reduce_min(), high.reduce_max()]);
        Self::centred(total.reduce_sum(), ranges, centre, [first.reduce_sum(), second.reduce_sum()])
    }
}
