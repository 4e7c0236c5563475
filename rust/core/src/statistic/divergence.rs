//! The Cressie-Read family of statistics, class by class.

use core::f64::consts::LN_2;

use fearless_simd::prelude::*;

use crate::cpu::{LANES, Lanes, Narrow, Wide, has_room_for_wide, load, store};
use crate::math::all_equal;
use crate::math::double_double::DoubleDouble;
use crate::math::elementary::{
    exp_excess, ln_ratio, nearest_by_power_of_two, polynomial, scaled_exp,
};
use crate::math::saddle::deviance;
use crate::math::sum::{Sum, sum_of_squares_about, total};
use crate::{Error, Result};

/// Terms are found for this many classes at a time. More would slow a small table down.
const STEP: usize = 4 * LANES;

/// The statistic with terms 2/(λ(λ + 1)) · (o((o/e)^λ − 1) − λ(o − e)).
///
/// The last part sums to 0 when the totals agree. With it no term is negative, so the sum does
/// not cancel. λ = 1 is Pearson's (o − e)²/e, and λ = 0 and −1 are the limits.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Divergence(f64);

impl Divergence {
    /// Pearson's chi-square.
    pub const PEARSON: Self = Self(1.0);

    /// The members that have names, with their λ.
    pub const NAMED: [(&str, f64); 6] = [
        ("pearson", 1.0),
        ("log-likelihood", 0.0),
        ("freeman-tukey", -0.5),
        ("mod-log-likelihood", -1.0),
        ("neyman", -2.0),
        ("cressie-read", 2.0 / 3.0),
    ];

    /// `name` stands for λ in the error if it is out of range.
    pub fn new(name: &'static str, lambda: f64) -> Result<Self> {
        if lambda.abs() <= 1e9 {
            Ok(Self(lambda))
        } else {
            Err(Error::scalar(name, lambda, "it must lie between -1e9 and 1e9"))
        }
    }

    /// The power λ.
    pub fn lambda(self) -> f64 {
        self.0
    }

    /// Each class's term. A class that is 0 in both lists gives 0.
    pub(crate) fn contributions(self, observed: &[f64], expected: &[f64], out: &mut [f64]) {
        vectorized!(simd => for start in (0..out.len()).step_by(LANES) {
            let (o, e) = (load(simd, observed, start, 1.0), load(simd, expected, start, 1.0));
            store(o.simd_eq(e).select(Wide::splat(simd, 0.0), self.terms(o, e)), out, start);
        });
    }

    /// The sum of the contributions.
    pub(crate) fn total(self, observed: &[f64], expected: &[f64]) -> f64 {
        if self == Self::PEARSON && all_equal(expected) {
            // With one division, the integer counts of a textbook example give its answer to the
            // last bit.
            let squares = sum_of_squares_about(expected[0], observed);
            if (1e-200..1e200).contains(&squares) {
                return squares / expected[0].abs();
            }
        }
        let (mut sum, mut terms) = (Sum::default(), [0.0; STEP]);
        for (observed, expected) in observed.chunks(STEP).zip(expected.chunks(STEP)) {
            self.contributions(
                observed,
                expected,
                &mut terms[..observed.len().next_multiple_of(LANES)],
            );
            sum.add(total(&terms[..observed.len()]));
        }
        sum.value()
    }

    /// What the usual form of the statistic, without λ(o − e), adds when the totals differ.
    pub(crate) fn imbalance(self, observed_total: f64, expected_total: f64) -> f64 {
        let gap = observed_total - expected_total;
        match self.0 {
            // A gap within rounding would only add noise.
            _ if self == Self::PEARSON || gap.abs() <= 8.0 * f64::EPSILON * expected_total => 0.0,
            -1.0 => -2.0 * gap,
            lambda => 2.0 * gap / (lambda + 1.0),
        }
    }

    /// For counts that are not negative. 0 against 0 gives NaN.
    #[inline(always)]
    pub(crate) fn terms<S: Simd>(self, observed: Wide<S>, expected: Wide<S>) -> Wide<S> {
        if self == Self::PEARSON {
            // Dividing by −0 would give −∞.
            let (gap, expected) = (observed - expected, expected.abs());
            let (square, terms) = (gap * gap, gap * gap / expected);
            let underflowed = square.simd_lt(f64::MIN_POSITIVE) & gap.abs().simd_gt(0.0);
            let out_of_range = underflowed | square.simd_eq(f64::INFINITY);
            if out_of_range.any_true() {
                out_of_range.select(gap / expected * gap, terms)
            } else {
                terms
            }
        } else if self.0 == 0.0 {
            log_likelihood_terms(observed, expected)
        } else if self.0 >= -0.5 {
            wide_power_terms(self.0, observed, expected)
        } else {
            wide_power_terms(-1.0 - self.0, expected, observed)
        }
    }
}

/// The G-test's terms, 2(o·ln(o/e) − o + e), within about 3e-15.
///
/// A power of two brings e close to o: with f = 2ᵏe and s = (o − f)/(o + f), ln(o/e) is
/// k ln 2 + 2 atanh s. Half a term is then s(o − f) + 2o(atanh s − s) + (ok ln 2 − (f − e)).
/// Where o is close to e, k is 0 and the last part vanishes, so nothing cancels.
#[inline(always)]
fn log_likelihood_terms<S: Simd>(observed: Wide<S>, e: Wide<S>) -> Wide<S> {
    /// 2(atanh s − s)/s³ in powers of s², to 1e-17 for |s| ≤ 1/5.
    const ATANH_EXCESS: [f64; 11] = {
        let (mut terms, mut k) = ([0.0; 11], 0);
        while k < terms.len() {
            terms[k] = 2.0 / (2 * k + 3) as f64;
            k += 1;
        }
        terms
    };
    let is_empty = observed.simd_eq(0.0);
    let o = is_empty.select(e, observed);
    let (f, k) = nearest_by_power_of_two(e, o);
    let (gap, s) = (o - f, (o - f) / (o + f));
    let square = s * s;
    let near = s * (o * square).mul_add(polynomial(square, &ATANH_EXCESS), gap);
    let half = is_empty.select(e, near + (o * k).mul_add(LN_2, e - f));
    let is_ordinary = o.min(e).simd_gt(1e-100) & (o + e).simd_lt(1e100);
    if is_ordinary.all_true() {
        half + half
    } else {
        is_ordinary.select(half + half, wide_power_terms(0.0, observed, e))
    }
}

/// The terms for λ ≥ −1/2; a lower λ is the same as −1 − λ with the lists exchanged.
///
/// With L = ln(o/e), a term is 2/(λ + 1) · (o L − o + e + o L (exp(λL) − 1 − λL)/λL), which
/// needs no special case at λ = 0 and keeps its digits where o ≈ e.
#[inline(never)]
fn power_terms<V: Lanes>(lambda: f64, o: V, e: V) -> V {
    at_level_of!(o => {
        let (zero, infinite) = (o.constant(0.0), o.constant(f64::INFINITY));
        let ratio = ln_ratio(e, o);
        let mut terms = deviance(e, o, ratio).high;
        if lambda != 0.0 {
            let power = ratio.high * -lambda;
            let near = exp_excess(power) * -ratio.high * o;
            let far = (scaled_exp(o, DoubleDouble::exact(power)) - o - o * power) * (1.0 / lambda);
            terms += power.abs().simd_le(o.constant(1.0)).select(near, far);
        }
        // Only overflow makes a NaN here: the logarithm takes any bits for a number.
        let terms = terms.simd_eq(terms).select(terms * (2.0 / (lambda + 1.0)), infinite);
        let none_expected = if lambda < 0.0 { o * (-2.0 / lambda) } else { infinite };
        let terms = e.simd_eq(zero).select(none_expected, terms);
        let terms = o.simd_eq(zero).select(e * (2.0 / (lambda + 1.0)), terms);
        (o + e).simd_gt(zero).select(terms, o.constant(f64::NAN))
    })
}

#[inline(always)]
fn wide_power_terms<S: Simd>(lambda: f64, o: Wide<S>, e: Wide<S>) -> Wide<S> {
    if const { has_room_for_wide::<S>() } {
        return power_terms(lambda, o, e);
    }
    let (simd, mut terms) = (o.simd, [0.0; LANES]);
    for (at, pair) in terms.as_chunks_mut().0.iter_mut().enumerate() {
        let [o, e] = [o, e].map(|all| Narrow::from_slice(simd, &all.as_slice()[2 * at..][..2]));
        power_terms(lambda, o, e).store_array(pair);
    }
    Wide::load_array(simd, terms)
}
