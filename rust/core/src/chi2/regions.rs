//! Which method computes the tail where. This is the only place that chooses.

use fearless_simd::prelude::*;

use super::ChiSquare;
use super::methods::{self, TemmeSeries};
use crate::cpu::{LANES, Lanes, Wide};
use crate::math::coefficients::FINITE_SUM_FLOOR;
use crate::math::elementary::{ln_ratio, moderate_exp, scaled_exp};
use crate::math::saddle::deviance;
use crate::math::twofold::Twofold;

/// Past this, e^(-x/2) underflows and the finite sum heads for overflow.
const FINITE_SUM_CEILING: f64 = 1400.0;
/// Below this shape, the series and the fraction need some 100 terms at most, even at x ≈ a.
const TEMME_FROM: f64 = 20.0;
/// x/a for |η| ≤ 0.9. Outside it, the series and the fraction need at most 40 terms.
const TEMME_BAND: (f64, f64) = (0.35, 2.18);
/// The fraction slows down as x falls, and the small-x series cancels as x rises.
const FRACTION_FROM: f64 = 1.0;

/// A tail as `factor` · exp(−`exponent`), so that its logarithm survives underflow.
#[derive(Clone, Copy)]
pub struct Tail<V: Lanes> {
    pub factor: V,
    pub exponent: Twofold<V>,
    pub is_upper: V::Mask,
}

impl<V: Lanes> Tail<V> {
    #[inline(always)]
    pub fn value(self) -> V {
        scaled_exp(self.factor, -self.exponent)
    }

    #[inline(always)]
    fn set_upper(&mut self, lanes: V::Mask, factor: V, exponent: V) {
        self.factor = lanes.select(factor, self.factor);
        self.exponent.high = lanes.select(exponent, self.exponent.high);
        self.exponent.low = lanes.select(factor.constant(0.0), self.exponent.low);
        self.is_upper |= lanes;
    }
}

#[inline(always)]
fn is_summed<V: Lanes>(x: V, from: f64) -> V::Mask {
    x.simd_ge(x.constant(from)) & x.simd_le(x.constant(FINITE_SUM_CEILING))
}

impl ChiSquare {
    /// About the median: on each side of it, the tail on that side is below 0.7.
    #[inline(always)]
    fn middle(&self) -> f64 {
        if self.df >= 2.0 { self.df } else { libm::exp2(1.0 - 2.0 / self.df) }
    }

    /// df, if the finite sum serves it, and the least x at which that sum gives `sf`.
    ///
    /// That is where `sf` is 1 − 1e-5: closer to 1, rounding would keep it from falling steadily.
    #[inline(always)]
    fn finite_sum_floor(&self) -> Option<(usize, f64)> {
        let whole = self.df as u8;
        let floor = FINITE_SUM_FLOOR.get(usize::from(whole).wrapping_sub(1))?;
        (f64::from(whole) == self.df).then_some((whole.into(), *floor))
    }

    /// `sf` by the finite sum alone, if df allows; NaN at the points where it does not serve.
    ///
    /// The bits are those of [`Self::direct_tail`]. Two short loops run twice as fast as one long
    /// one, because the CPU can overlap their turns.
    pub(super) fn summed_sf(&self, points: &[f64], out: &mut [f64]) -> bool {
        let Some((df, floor)) = self.finite_sum_floor() else { return false };
        let (points, (vectors, rest)) =
            (points.as_chunks::<LANES>().0, out.as_chunks_mut::<LANES>());
        rest.fill(f64::NAN);
        vectorized!(simd => {
            for (x, sum) in points.iter().zip(&mut *vectors) {
                methods::finite_sum(df, Wide::load_array_ref(simd, x) * 0.5).store_array(sum);
            }
            for (x, sum) in points.iter().zip(vectors) {
                let x = Wide::load_array_ref(simd, x);
                let tail = moderate_exp(Wide::load_array_ref(simd, sum), x * -0.5);
                is_summed(x, floor).select(tail, x.constant(f64::NAN)).store_array(sum);
            }
        });
        true
    }

    /// The smaller tail at positive finite x; the other is 1 minus it, without loss.
    /// With `upper_only`, the finite sum also gives large upper tails.
    #[inline(always)]
    pub(super) fn direct_tail<V: Lanes>(&self, x: V, upper_only: bool) -> Tail<V> {
        let (whole_df, summed) = match self.finite_sum_floor() {
            Some((df, floor)) => (df, is_summed(x, if upper_only { floor } else { self.middle() })),
            None => (0, V::Mask::splat(x.cpu(), false)),
        };
        let half = x * 0.5;
        let mut tail = if summed.all_true() {
            Tail { factor: half, exponent: Twofold::exact(half), is_upper: summed }
        } else {
            self.general_tail(x, !summed)
        };
        if summed.any_true() {
            tail.set_upper(summed, methods::finite_sum(whole_df, half), half);
        }
        tail
    }

    /// Each method runs on all lanes if any needs it; lanes that do not get a harmless x.
    #[inline(never)]
    fn general_tail<V: Lanes>(&self, statistic: V, needed: V::Mask) -> Tail<V> {
        statistic.cpu().vectorize(
            #[inline(always)]
            || {
                let (a, x, peak) = (self.shape(), statistic * 0.5, self.peak());
                let zero = x.constant(0.0);
                // From the unhalved numbers, as halving a subnormal one would round it.
                let ratio = ln_ratio(statistic, x.constant(self.df));
                let exponent = deviance(x, x.constant(a), ratio);
                let is_upper = statistic.simd_ge(x.constant(self.middle()));
                let mut tail = Tail { factor: zero, exponent, is_upper };
                let mut open = needed;

                if a >= TEMME_FROM {
                    let band = x.simd_ge(x.constant(a * TEMME_BAND.0))
                        & x.simd_le(x.constant(a * TEMME_BAND.1));
                    if band.any_true() {
                        let series = self.temme.get_or_init(|| TemmeSeries::new(a, peak));
                        tail.factor = series.tail(band.select(exponent.high, zero), is_upper);
                    }
                    open &= !band;
                }

                let lower = open & !is_upper;
                if lower.any_true() {
                    let sum = methods::lower_series(a, lower.select(x, zero));
                    tail.factor = lower.select(sum * peak, tail.factor);
                }

                let small = open & is_upper & x.simd_lt(x.constant(FRACTION_FROM));
                if small.any_true() {
                    let ln_x = ln_ratio(statistic, x.constant(2.0)).high;
                    let upper = methods::small_upper_series(a, small.select(x, zero), ln_x);
                    tail.set_upper(small, upper, zero);
                }

                let large = open & is_upper & !small;
                if large.any_true() {
                    let fraction = methods::upper_fraction(a, x, large);
                    tail.factor = large.select(fraction * (a * peak), tail.factor);
                }
                tail
            },
        )
    }
}
