//! The distribution's functions on one vector of points.

use fearless_simd::prelude::*;

use super::regions::DfCache;
use super::{AnyCurve, Curve};
use crate::cpu::Lanes;
use crate::math::elementary;
use crate::math::not_inlined::{ln_ratio, ln_with, scaled_exp};

impl<V: Lanes> DfCache<V> {
    /// A probability must lie in [0, 1] or be NaN.
    #[inline(never)]
    pub(super) fn curve(&mut self, curve: AnyCurve, x: V) -> V {
        use AnyCurve::{IntervalEnd, IntervalStart, LogCdf, LogPdf};
        use Curve::{Cdf, Isf, LogSf, Pdf, Ppf, Sf};
        at_level_of!(x => {
            let (is_log, upper) = match curve {
                AnyCurve::Curve(kind @ (Isf | Ppf)) => return self.quantile(x, kind == Isf),
                IntervalStart | IntervalEnd => return self.quantile((-x + 1.0) * 0.5, curve == IntervalEnd),
                AnyCurve::Curve(kind @ (Sf | Cdf | LogSf)) => (kind == LogSf, Some(kind != Cdf)),
                LogCdf => (true, Some(false)),
                AnyCurve::Curve(Pdf) | LogPdf => (curve == LogPdf, None),
            };
            let zero = x.constant(0.0);
            let inside = x.simd_gt(zero) & x.simd_le(x.constant(f64::MAX));
            let safe = inside.select(x, self.df);
            let value = match upper {
                Some(upper) => self.tail(safe, upper, is_log),
                None => self.density(safe, is_log),
            };
            if inside.all_true() {
                return value;
            }
            let (none, all) = if is_log { (x.constant(f64::NEG_INFINITY), zero) } else { (zero, x.constant(1.0)) };
            let (left, right) = match upper {
                Some(true) => (all, none),
                Some(false) => (none, all),
                None => {
                    let half = x.constant(if is_log { -core::f64::consts::LN_2 } else { 0.5 });
                    let at_zero = self.df.simd_eq(x.constant(2.0)).select(half, none);
                    let at_zero = self.df.simd_lt(x.constant(2.0)).select(x.constant(f64::INFINITY), at_zero);
                    (x.simd_eq(zero).select(at_zero, none), none)
                }
            };
            inside.select(value, x.simd_le(zero).select(left, x.simd_gt(zero).select(right, x)))
        })
    }

    #[inline(always)]
    fn tail(&mut self, x: V, upper: bool, is_log: bool) -> V {
        let tail = self.direct_tail(x, upper && !is_log);
        let (zero, small) = (x.constant(0.0), elementary::scaled_exp(tail.factor, -tail.exponent));
        let (is_direct, rest) = (if upper { tail.is_upper } else { !tail.is_upper }, -small + 1.0);
        let value = is_direct.select(small, rest);
        if !is_log {
            return value;
        }
        let underflowed = value.simd_lt(x.constant(f64::MIN_POSITIVE));
        let lost = is_direct.select(zero, (-rest + 1.0) - small);
        ln_with(underflowed.select(tail.factor, value), lost)
            - underflowed.select(tail.exponent.high, zero)
    }

    #[inline(always)]
    fn density(&mut self, x: V, is_log: bool) -> V {
        let [ratio, deviance] = self.saddle(x);
        let is_finite = deviance.high.simd_le(x.constant(f64::MAX));
        if is_log {
            let logarithm = (ln_ratio(self.peak(), x.constant(2.0)) + -ratio) + -deviance;
            is_finite.select(logarithm.high, x.constant(f64::NEG_INFINITY))
        } else {
            is_finite.select(scaled_exp(self.peak() * 0.5, -(deviance + ratio)), x.constant(0.0))
        }
    }
}
