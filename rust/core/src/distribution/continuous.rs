//! The continuous families. One value takes the same code as an array, and so gives the same bits.

use fearless_simd::prelude::*;

use super::{Function, Points, Support};
use crate::Result;
use crate::chi2::{ChiSquare, Curve};
use crate::cpu::{Lanes, load_like, store};
use crate::math::double_double::DoubleDouble;
use crate::math::normal;
use crate::math::not_inlined::{exp, exp_m1, ln_1p, ln_ratio, scaled_exp};

#[derive(Clone, Copy, Debug)]
pub enum Continuous {
    Normal {
        mean: f64,
        sd: f64,
    },
    Uniform {
        low: f64,
        high: f64,
    },
    Exponential {
        rate: f64,
    },
    /// The gamma family: shape df/2 and scale 2·`scale`.
    ScaledChiSquare {
        df: f64,
        scale: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    LogNormal {
        mu: f64,
        sigma: f64,
    },
}

impl Continuous {
    pub fn support(self) -> Support {
        let (low, high) = match self {
            Self::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Self::Uniform { low, high } => (low, high),
            _ => (0.0, f64::INFINITY),
        };
        Support { low, high, points: Points::Continuous }
    }

    /// `function` at each point. A probability must lie in [0, 1] or be NaN.
    pub fn evaluate(self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        match (self, function) {
            (_, Function::Pmf) => {
                out.iter_mut()
                    .zip(points)
                    .for_each(|(mass, x)| *mass = if x.is_nan() { *x } else { 0.0 });
            }
            (Self::ScaledChiSquare { df, scale }, Function::Ppf) => {
                ChiSquare::new(df)?.evaluate(Curve::Ppf, points, out)?;
                out.iter_mut().for_each(|quantile| *quantile *= scale);
            }
            (Self::ScaledChiSquare { df, scale }, _) => {
                let curve = if function == Function::Sf { Curve::Sf } else { Curve::Cdf };
                let scaled = crate::limits::collect(points.iter().map(|x| x / scale))?;
                ChiSquare::new(df)?.evaluate(curve, &scaled, out)?;
            }
            _ => self.by_formula(function, points, out),
        }
        Ok(())
    }

    /// All families except the gamma family, which uses the chi-square distribution's code.
    fn by_formula(self, function: Function, points: &[f64], out: &mut [f64]) {
        vectorized!(simd, Vector => {
            let padding = Vector::splat(simd, 0.5);
            for start in (0..out.len()).step_by(padding.as_slice().len()) {
                let point = load_like(padding, points, start);
                let value = match function {
                    Function::Ppf => self.quantile(point),
                    _ => self.tail(point, function == Function::Sf),
                };
                store(point.simd_eq(point).select(value, point.constant(f64::NAN)), out, start);
            }
        });
    }

    /// P(X > x) if `upper`, else P(X ≤ x).
    #[inline(always)]
    fn tail<V: Lanes>(self, x: V, upper: bool) -> V {
        let value = match self {
            Self::Normal { mean, sd } => tail_of_score((x - mean) / sd, upper),
            Self::LogNormal { mu, sigma } => {
                let logarithm = ln_ratio(x, x.constant(1.0));
                tail_of_score((logarithm.high - mu + logarithm.low) / sigma, upper)
            }
            Self::Uniform { low, high } => (if upper { -x + high } else { x - low }) / (high - low),
            Self::Exponential { rate } => tail_of_hazard(x * rate, upper),
            Self::Weibull { shape, scale } => {
                let power = ln_ratio(x, x.constant(scale)) * DoubleDouble::exact(x.constant(shape));
                tail_of_hazard(scaled_exp(x.constant(1.0), power), upper)
            }
            Self::ScaledChiSquare { .. } => x,
        };
        let Support { low, high, .. } = self.support();
        let (below, above) = (x.constant(f64::from(upper)), x.constant(f64::from(!upper)));
        x.simd_le(x.constant(low)).select(below, x.simd_ge(x.constant(high)).select(above, value))
    }

    #[inline(always)]
    fn quantile<V: Lanes>(self, p: V) -> V {
        let value = match self {
            Self::Normal { mean, sd } | Self::LogNormal { mu: mean, sigma: sd } => {
                let normal = normal::ppf(p) * sd + mean;
                if let Self::Normal { .. } = self { normal } else { exp(normal) }
            }
            Self::Exponential { rate } => -ln_1p(-p) / rate,
            Self::Weibull { shape, scale } => {
                // The logarithm is divided in two doubles, or a small shape would magnify its rounding.
                let logarithm = ln_ratio(-ln_1p(-p), p.constant(1.0));
                let high = logarithm.high / shape;
                let low = (high.mul_add_precise(p.constant(-shape), logarithm.high)
                    + logarithm.low)
                    / shape;
                // `scaled_exp` needs room above its factor.
                let room = if scale > 1e300 { 4.0 } else { 1.0 };
                scaled_exp(p.constant(scale / room), DoubleDouble { high, low }) * room
            }
            Self::Uniform { low, high } => p * (high - low) + low,
            Self::ScaledChiSquare { .. } => p,
        };
        let Support { low, high, .. } = self.support();
        let inner = p.simd_eq(p.constant(1.0)).select(p.constant(high), value);
        p.simd_eq(p.constant(0.0)).select(p.constant(low), inner)
    }
}

/// A tail from the standard normal score.
#[inline(always)]
fn tail_of_score<V: Lanes>(z: V, upper: bool) -> V {
    normal::sf(if upper { z } else { -z })
}

/// A tail from the cumulative hazard −ln P(X > x).
#[inline(always)]
fn tail_of_hazard<V: Lanes>(hazard: V, upper: bool) -> V {
    if upper { exp(-hazard) } else { -exp_m1(-hazard) }
}
