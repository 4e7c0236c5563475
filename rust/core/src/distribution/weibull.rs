//! The sums behind the Weibull fit, for many shapes from one pass over the sample.
//!
//! With y = ln(x/max), the likelihood equation needs Σexp(k·y), and the mean and variance of y
//! under those weights. One pass takes the first moments at some shape k₀. Their Taylor series then
//! give the three at any shape nearby, so that Newton's steps cost no further pass.

use fearless_simd::prelude::*;

use crate::cpu::{Lanes, load_like};
use crate::data::{CHUNK, Chunk};
use crate::math::double_double::DoubleDouble;
use crate::math::elementary::rounded_ln_ratio;
use crate::math::not_inlined::scaled_exp;
use crate::math::sum::Sum;
use crate::threads::Plan;
use crate::{Result, Sample};

const MOMENTS: usize = 11;

/// Σexp(`shape`·y)·(y − `centre`)ʲ, for each j.
pub struct TiltedMoments {
    shape: f64,
    centre: f64,
    sums: [f64; MOMENTS],
}

/// What the likelihood equation needs at one shape.
pub struct Tilted {
    /// The sum of the weights.
    pub total: f64,
    pub mean: f64,
    pub variance: f64,
}

impl TiltedMoments {
    /// `greatest` is the sample's greatest value, so that no weight overflows.
    pub fn of(sample: &Sample<'_>, greatest: f64, shape: f64, centre: f64) -> Result<Self> {
        let add = |sums: &mut [Sum; MOMENTS], Chunk { values, weights }: Chunk<'_>| {
            let weights = weights.unwrap_or(&[1.0; CHUNK][..values.len()]);
            on_best_vector!(Vector, simd => {
                let (padding, zero) = (Vector::splat(simd, greatest), Vector::splat(simd, 0.0));
                let mut lanes = [zero; MOMENTS];
                for start in (0..values.len()).step_by(zero.as_slice().len()) {
                    let weight = load_like(zero, weights, start);
                    let x = weight.simd_gt(zero).select(load_like(padding, values, start), padding);
                    let y = rounded_ln_ratio(x, x.constant(greatest));
                    let mut term = scaled_exp(weight, DoubleDouble::exact(y * shape));
                    for lane in &mut lanes {
                        (*lane, term) = (*lane + term, term * (y - centre));
                    }
                }
                for (sum, lane) in sums.iter_mut().zip(lanes) {
                    sum.add(lane.reduce_sum());
                }
            });
        };
        let plan = Plan::new(sample.len(), 16 * CHUNK);
        let blocks =
            sample.accumulate(plan, &|| Ok([Sum::default(); MOMENTS]), &|_, _| false, &add)?;
        let mut sums = [0.0; MOMENTS];
        for (j, sum) in sums.iter_mut().enumerate() {
            let mut total = Sum::default();
            blocks.iter().for_each(|block| total.add(block[j].value()));
            *sum = total.value();
        }
        Ok(Self { shape, centre, sums })
    }

    /// `None` if that `shape` is too far away for the series to reach full precision.
    pub fn at(&self, shape: f64) -> Option<Tilted> {
        let step = shape - self.shape;
        // Σexp(step·(y − centre))·(y − centre)ʲ under the weights of the pass.
        let series = |j: usize| {
            let terms = self.sums[j..].iter().enumerate().rev();
            terms.fold(0.0, |sum, (power, moment)| moment + sum * step / (power + 1) as f64)
        };
        let last_term =
            (1..MOMENTS).fold(self.sums[MOMENTS - 1], |term, power| term * step / power as f64);
        let (total, offset) = (series(0), series(1) / series(0));
        // The series for the mean is one term shorter, and loses about a hundred times as much.
        (last_term <= 1e-19 * total).then(|| Tilted {
            total: total * libm::exp(step * self.centre),
            mean: self.centre + offset,
            variance: series(2) / total - offset * offset,
        })
    }
}
