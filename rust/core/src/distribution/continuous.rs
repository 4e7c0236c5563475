//! The continuous families. One value takes the same code as an array, and so gives the same bits.

use fearless_simd::prelude::*;

use super::{Function, Points, Support};
use crate::Result;
use crate::chi2::{ChiSquare, Curve};
use crate::cpu::{AHEAD, Lanes, Narrow, Wide, load_like, prefetch, store};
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
            (Self::Normal { mean, sd }, Function::Cdf | Function::Sf) => {
                let sd = if function == Function::Sf { sd } else { -sd };
                normal_tails(Some(points), mean, sd, out);
            }
            (Self::LogNormal { sigma, .. }, Function::Cdf | Function::Sf) => {
                self.map(Function::Cdf, points, out);
                normal_tails(None, 0.0, if function == Function::Sf { sigma } else { -sigma }, out);
            }
            (Self::Uniform { low, high }, _) => _ = uniform(function, points, [low, high], out),
            _ => self.map(function, points, out),
        }
        Ok(())
    }

    #[inline(never)]
    fn map(self, function: Function, points: &[f64], out: &mut [f64]) {
        on_best_vector!(Vector, simd => {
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

    /// P(X > x) if `upper`, else P(X ≤ x). A lognormal gives ln x − μ, whose normal tails are its own.
    #[inline(always)]
    fn tail<V: Lanes>(self, x: V, upper: bool) -> V {
        let (mut below, mut above) = (f64::from(upper), f64::from(!upper));
        let value = match self {
            Self::LogNormal { mu, .. } => {
                (below, above) = (f64::NEG_INFINITY, f64::INFINITY);
                let logarithm = ln_ratio(x, x.constant(1.0));
                logarithm.high - mu + logarithm.low
            }
            Self::Exponential { rate } => tail_of_hazard(x * rate, upper),
            Self::Weibull { shape, scale } => {
                let power = ln_ratio(x, x.constant(scale)) * DoubleDouble::exact(x.constant(shape));
                tail_of_hazard(scaled_exp(x.constant(1.0), power), upper)
            }
            Self::Normal { .. } | Self::Uniform { .. } | Self::ScaledChiSquare { .. } => x,
        };
        let Support { low, high, .. } = self.support();
        let (below, above) = (x.constant(below), x.constant(above));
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
            Self::Uniform { .. } | Self::ScaledChiSquare { .. } => p,
        };
        let Support { low, high, .. } = self.support();
        let inner = p.simd_eq(p.constant(1.0)).select(p.constant(high), value);
        p.simd_eq(p.constant(0.0)).select(p.constant(low), inner)
    }
}

/// The uniform distribution has loops of its own, as the general one costs more than its formulas.
/// They also tell whether all points lie in [0, 1].
#[inline(never)]
pub fn uniform(function: Function, points: &[f64], ends: [f64; 2], out: &mut [f64]) -> bool {
    let ((vectors, rest), (out, out_of_rest)) = (points.as_chunks(), out.as_chunks_mut());
    vectorized!(simd => {
        let mut are_shares = Wide::splat(simd, 0.0).simd_eq(0.0);
        for (points, out) in vectors.iter().zip(out) {
            let x = Wide::load_array_ref(simd, points);
            prefetch(points, AHEAD);
            are_shares &= x.simd_ge(0.0) & x.simd_le(1.0);
            uniform_at(function, x, ends).store_array(out);
        }
        for (&point, out) in rest.iter().zip(out_of_rest) {
            *out = uniform_at(function, Narrow::splat(simd, point), ends)[0];
        }
        are_shares.all_true() && rest.iter().all(|x| (0.0..=1.0).contains(x))
    })
}

#[inline(always)]
fn uniform_at<V: Lanes>(function: Function, x: V, [low, high]: [f64; 2]) -> V {
    let (zero, one) = (x.constant(0.0), x.constant(1.0));
    if function == Function::Ppf {
        return x.simd_eq(one).select(x.constant(high), x * (high - low) + low);
    }
    let share = (if function == Function::Sf { -x + high } else { x - low }) / (high - low);
    share.simd_le(zero).select(zero, share.simd_ge(one).select(one, share))
}

/// A tail from the cumulative hazard −ln P(X > x).
#[inline(always)]
fn tail_of_hazard<V: Lanes>(hazard: V, upper: bool) -> V {
    if upper { exp(-hazard) } else { -exp_m1(-hazard) }
}

/// The upper tails of a normal distribution, or with a negative `sd` the lower ones. If `points` is
/// `None`, the points are read from `out` and overwritten.
#[inline(never)]
fn normal_tails(points: Option<&[f64]>, mean: f64, sd: f64, out: &mut [f64]) {
    const BLOCK: usize = 16;
    on_best_vector!(Vector, simd => {
        let zero = Vector::splat(simd, 0.0);
        let lanes = zero.as_slice().len();
        let mut steps = [(zero, zero); BLOCK];
        for (block, out) in out.chunks_mut(BLOCK * lanes).enumerate() {
            let points = points.map_or(&*out, |all| &all[block * BLOCK * lanes..]);
            let steps = &mut steps[..out.len().div_ceil(lanes)];
            for (at, (z, _)) in steps.iter_mut().enumerate() {
                *z = (load_like(zero, points, at * lanes) - mean) / sd;
            }
            for (z, started) in &mut *steps {
                *started = normal::start_tail(z.abs());
            }
            for (z, started) in &mut *steps {
                *started = normal::mend_centre(z.abs(), *started);
            }
            for (at, &(z, started)) in steps.iter().enumerate() {
                store(z.simd_eq(z).select(normal::sf(z, started), z.constant(f64::NAN)), out, at * lanes);
            }
        }
    });
}
