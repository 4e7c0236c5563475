//! Which method computes the tail where. This is the only place that chooses.

use fearless_simd::prelude::*;

use super::methods::{self, TemmeSeries};
use crate::cpu::{LANES, Lanes, Narrow, Wide};
use crate::math::coefficients::FINITE_SUM_FLOOR;
use crate::math::double_double::DoubleDouble;
use crate::math::elementary::{self, moderate_exp};
use crate::math::gamma::peak_masses;
use crate::math::not_inlined::{exp, ln_ratio};
use crate::math::saddle::deviance;

/// Past this, e^(-x/2) underflows and the finite sum heads for overflow.
const FINITE_SUM_CEILING: f64 = 1400.0;
/// The largest df and the smallest x at which the remaining terms of the finite sum give P
/// accurately.
const REMAINING_SUM: (usize, f64) = (10, 1e-50);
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
    pub exponent: DoubleDouble<V>,
    pub is_upper: V::Mask,
}

impl<V: Lanes> Tail<V> {
    #[inline(always)]
    pub fn set(&mut self, lanes: V::Mask, factor: V, exponent: V) {
        self.factor = lanes.select(factor, self.factor);
        self.exponent.high = lanes.select(exponent, self.exponent.high);
        self.exponent.low = lanes.select(factor.constant(0.0), self.exponent.low);
    }
}

/// `df` as an integer, if the finite sum applies to it.
#[inline(always)]
fn summed_df(df: f64) -> Option<usize> {
    let whole = usize::from(df as u8);
    (whole as f64 == df && (1..=FINITE_SUM_FLOOR.len()).contains(&whole)).then_some(whole)
}

#[inline(always)]
fn is_within<V: Lanes>(x: V, from: V, to: V) -> V::Mask {
    x.simd_ge(from) & x.simd_le(to)
}

/// Computes `sf` by the one method that applies to most points at this df, and writes NaN for the
/// other points. Returns whether there were no others, or `None` if this df has no such method.
///
/// The bits are those of [`DfCache::direct_tail`]. The gain comes from taking one step at a time over
/// all points: the CPU can overlap the turns of a short loop, but not those of a long one.
pub fn bulk_sf(df: f64, points: &[f64], out: &mut [f64]) -> Option<bool> {
    let (points, (vectors, rest)) = (points.as_chunks::<LANES>().0, out.as_chunks_mut::<LANES>());
    let covers_all = match summed_df(df) {
        Some(df) => vectorized!(widest simd => summed_sf(simd, df, points, vectors)),
        None if df >= 2.0 * TEMME_FROM => {
            vectorized!(widest simd => temme_sf(simd, df, points, vectors))
        }
        None => return None,
    };
    rest.fill(f64::NAN);
    Some(covers_all && rest.is_empty())
}

#[inline(always)]
fn summed_sf<S: Simd>(
    simd: S,
    df: usize,
    points: &[[f64; LANES]],
    out: &mut [[f64; LANES]],
) -> bool {
    for (x, sum) in points.iter().zip(&mut *out) {
        methods::finite_sum(df, Wide::load_array_ref(simd, x) * 0.5).store_array(sum);
    }
    let floor = Wide::splat(simd, FINITE_SUM_FLOOR[df - 1]);
    let mut covers_all = floor.simd_eq(floor);
    for (x, sum) in points.iter().zip(out) {
        let x = Wide::load_array_ref(simd, x);
        let tail = moderate_exp(Wide::load_array_ref(simd, sum), x * -0.5);
        let applies = is_within(x, floor, x.constant(FINITE_SUM_CEILING));
        applies.select(tail, x.constant(f64::NAN)).store_array(sum);
        covers_all &= applies;
    }
    covers_all.all_true()
}

#[inline(always)]
fn temme_sf<S: Simd>(simd: S, df: f64, points: &[[f64; LANES]], out: &mut [[f64; LANES]]) -> bool {
    const VECTORS: usize = 16;
    let (df, a) = (Wide::splat(simd, df), Wide::splat(simd, 0.5 * df));
    let (series, peak) = (TemmeSeries::new(a), peak_masses(a));
    let mut exponents = [DoubleDouble::exact(a); VECTORS];
    let mut covers_all = a.simd_eq(a);
    for (points, out) in points.chunks(VECTORS).zip(out.chunks_mut(VECTORS)) {
        let points = points.iter().map(
            #[inline(always)]
            |x| Wide::load_array_ref(simd, x),
        );
        for (x, exponent) in points.clone().zip(&mut exponents) {
            *exponent = elementary::ln_ratio(x, df);
        }
        for (x, exponent) in points.clone().zip(&mut exponents) {
            *exponent = deviance(x * 0.5, a, *exponent);
        }
        for ((x, exponent), factor) in points.clone().zip(&exponents).zip(&mut *out) {
            series.tail(exponent.high, x.simd_ge(df), peak).store_array(factor);
        }
        for ((x, &exponent), out) in points.zip(&exponents).zip(out) {
            let smaller = elementary::scaled_exp(Wide::load_array_ref(simd, out), -exponent);
            let sf = x.simd_ge(df).select(smaller, -smaller + 1.0);
            let applies = is_in_temme_band(x * 0.5, a);
            applies.select(sf, x.constant(f64::NAN)).store_array(out);
            covers_all &= applies;
        }
    }
    covers_all.all_true()
}

#[inline(always)]
fn is_in_temme_band<V: Lanes>(x: V, a: V) -> V::Mask {
    a.simd_ge(a.constant(TEMME_FROM)) & is_within(x, a * TEMME_BAND.0, a * TEMME_BAND.1)
}

/// As [`summed_sf`], at one point. Most p-values are computed here.
#[inline(always)]
pub fn one_summed_sf<S: Simd>(simd: S, df: f64, x: f64) -> Option<f64> {
    let df =
        summed_df(df).filter(|df| (FINITE_SUM_FLOOR[df - 1]..=FINITE_SUM_CEILING).contains(&x))?;
    let half = Narrow::splat(simd, 0.5 * x);
    Some(moderate_exp(methods::finite_sum(df, half), -half)[0])
}

/// One df in all lanes, with a cache of the quantities that depend on df alone.
pub struct DfCache<V> {
    pub df: V,
    /// The df, if it is a [`summed_df`].
    whole: Option<usize>,
    middle: Option<V>,
    peak: Option<V>,
    temme: Option<TemmeSeries<V>>,
}

impl<V: Lanes> DfCache<V> {
    #[inline(always)]
    pub fn new(df: V) -> Self {
        Self { df, whole: summed_df(df[0]), middle: None, peak: None, temme: None }
    }

    /// aᵃe⁻ᵃ/Γ(a + 1), for the shape a = df/2.
    #[inline(always)]
    pub fn peak(&mut self) -> V {
        if self.peak.is_none() {
            self.peak = Some(peak_masses(self.df * 0.5));
        }
        self.peak.unwrap_or(self.df)
    }

    /// About the median: on each side of it, the tail on that side is below 0.7.
    #[inline(always)]
    fn middle(&mut self) -> V {
        let (df, is_small) = (self.df, self.df.simd_lt(self.df.constant(2.0)));
        if self.whole == Some(1) {
            return df * 0.5;
        } else if self.middle.is_none() && is_small.any_true() {
            let power = (df.constant(-2.0) / df + 1.0) * core::f64::consts::LN_2;
            self.middle = Some(is_small.select(exp(power), df));
        }
        self.middle.unwrap_or(df)
    }

    /// ln(x/df), and the exponent of xᵃe⁻ˣ/Γ(a + 1) = peak · exp(−deviance) for x and a halved.
    #[inline(always)]
    pub fn saddle(&self, x: V) -> [DoubleDouble<V>; 2] {
        // From the unhalved numbers, as halving a subnormal one would round it.
        let ratio = ln_ratio(x, self.df);
        [ratio, deviance(x * 0.5, self.df * 0.5, ratio)]
    }

    /// The smaller tail at positive finite x; the other is 1 minus it, without loss.
    ///
    /// With `upper_only`, the finite sum also gives large upper tails, up to 1 − 1e-5. Closer to 1,
    /// rounding would keep them from falling steadily.
    #[inline(never)]
    pub fn direct_tail(&mut self, x: V, upper_only: bool) -> Tail<V> {
        at_level_of!(x => {
            let (half, middle) = (x * 0.5, self.middle());
            let (df, mut upper) = (self.whole.unwrap_or(0), half.simd_lt(half));
            let mut lower = upper;
            if df > 0 {
                let from = if upper_only { x.constant(FINITE_SUM_FLOOR[df - 1]) } else { middle };
                let minimum = if df <= REMAINING_SUM.0 { REMAINING_SUM.1 } else { f64::INFINITY };
                upper = is_within(x, from, x.constant(FINITE_SUM_CEILING));
                lower = is_within(x, x.constant(minimum), from) & !upper;
            }
            let mut tail = if (upper | lower).all_true() {
                Tail { factor: half, exponent: DoubleDouble::exact(half), is_upper: upper }
            } else {
                self.general_tail(x, !(upper | lower), middle)
            };
            if upper.any_true() {
                tail.set(upper, methods::finite_sum(df, half), half);
                tail.is_upper |= upper;
            }
            if lower.any_true() {
                tail.set(lower, methods::remaining_sum(df, half), half);
            }
            tail
        })
    }

    /// Each method runs on all lanes if any needs it; lanes that do not get a harmless x.
    #[inline(always)]
    fn general_tail(&mut self, statistic: V, needed: V::Mask, middle: V) -> Tail<V> {
        let (a, x, peak) = (self.df * 0.5, statistic * 0.5, self.peak());
        let (zero, [_, exponent]) = (x.constant(0.0), self.saddle(statistic));
        let is_upper = statistic.simd_ge(middle);
        let mut tail = Tail { factor: zero, exponent, is_upper };

        let band = is_in_temme_band(x, a);
        if (needed & band).any_true() {
            if self.temme.is_none() {
                self.temme = Some(TemmeSeries::new(a));
            }
            if let Some(series) = &self.temme {
                tail.factor = series.tail(band.select(exponent.high, zero), is_upper, peak);
            }
        }
        let open = needed & !band;

        let lower = open & !is_upper;
        if lower.any_true() {
            let sum = methods::lower_series(a, lower.select(x, zero));
            tail.factor = lower.select(sum * peak, tail.factor);
        }

        let small = open & is_upper & x.simd_lt(x.constant(FRACTION_FROM));
        if small.any_true() {
            let ln_x = ln_ratio(statistic, x.constant(2.0)).high;
            tail.set(small, methods::small_upper_series(a, small.select(x, zero), ln_x), zero);
        }

        let large = open & is_upper & !small;
        if large.any_true() {
            let fraction = methods::upper_fraction(a, x, large);
            tail.factor = large.select(fraction * (a * peak), tail.factor);
        }
        tail
    }
}
