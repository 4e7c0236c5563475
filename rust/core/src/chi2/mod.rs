//! The chi-square distribution, for any real df > 0.
//!
//! Tails, their logarithm and the density are within 1e-14 relative down to 1e-300, at a cost
//! that does not grow with df. NaN in gives NaN out.
//!
//! ```
//! use chigof_core::chi2::ChiSquare;
//!
//! let one = ChiSquare::new(1.0)?;
//! assert!((one.isf(0.05)? - 3.841_458_820_694_126).abs() < 1e-14);
//! assert!((one.logsf(2000.0) + 1_004.026_741_96).abs() < 1e-8);
//! # Ok::<(), chigof_core::Error>(())
//! ```

mod inverse;
mod methods;
mod regions;

use core::cell::OnceCell;

use fearless_simd::prelude::*;

use crate::cpu::{LANES, Lanes, Narrow, load, store};
use crate::math::elementary::{ln_ratio, scaled_exp};
use crate::math::gamma::peak_mass;
use crate::math::saddle::deviance;
use crate::{Error, Result};

/// One of the distribution's functions, for [`ChiSquare::evaluate`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[allow(missing_docs)] // Each is the method of the same name.
pub enum Curve {
    Sf,
    Cdf,
    Pdf,
    LogSf,
    Isf,
    Ppf,
}

/// The distribution at one df. Work that depends on df alone is done once, when first needed.
pub struct ChiSquare {
    df: f64,
    peak: OnceCell<f64>,
    temme: OnceCell<methods::TemmeSeries>,
}

impl ChiSquare {
    /// Refuses a `df` that is not positive and finite.
    #[inline]
    pub fn new(df: f64) -> Result<Self> {
        if df > 0.0 && df.is_finite() {
            Ok(Self { df, peak: OnceCell::new(), temme: OnceCell::new() })
        } else {
            Err(Error::scalar("df", df, "degrees of freedom must be positive and finite"))
        }
    }

    /// The shape a of the incomplete gamma functions P(a, x/2) and Q(a, x/2).
    #[inline(always)]
    fn shape(&self) -> f64 {
        0.5 * self.df
    }

    fn peak(&self) -> f64 {
        *self.peak.get_or_init(|| peak_mass(self.shape()))
    }

    /// P(X > x).
    pub fn sf(&self, x: f64) -> f64 {
        self.at(Curve::Sf, x)
    }

    /// P(X ≤ x).
    pub fn cdf(&self, x: f64) -> f64 {
        self.at(Curve::Cdf, x)
    }

    /// The density.
    pub fn pdf(&self, x: f64) -> f64 {
        self.at(Curve::Pdf, x)
    }

    /// ln P(X > x), also where that underflows.
    pub fn logsf(&self, x: f64) -> f64 {
        self.ln_tail(x, true)
    }

    /// The x with P(X > x) = p.
    pub fn isf(&self, p: f64) -> Result<f64> {
        self.quantile(p, true)
    }

    /// The x with P(X ≤ x) = p.
    pub fn ppf(&self, p: f64) -> Result<f64> {
        self.quantile(p, false)
    }

    /// P(lower < X ≤ upper), accurate in both tails and between close bounds.
    pub fn between(&self, lower: f64, upper: f64) -> f64 {
        let (outer, inner) = match self.cdf(upper) {
            below if below <= 0.5 => (below, self.cdf(lower)),
            _ => (self.sf(lower), self.sf(upper)),
        };
        let (width, area) = (upper - lower, outer - inner);
        if area >= 0.01 * outer || width >= 0.02 * lower {
            return area;
        }
        // The difference has cancelled, so the density is nearly flat: three-point Gauss will do.
        let (middle, offset) = (lower + 0.5 * width, 0.5 * width * libm::sqrt(0.6));
        let sides = self.pdf(middle - offset) + self.pdf(middle + offset);
        width * (8.0 * self.pdf(middle) + 5.0 * sides) / 18.0
    }

    /// `curve` at one point. Only a probability outside [0, 1] is an error.
    #[inline]
    pub fn value(&self, curve: Curve, point: f64) -> Result<f64> {
        match curve {
            Curve::Sf | Curve::Cdf | Curve::Pdf => Ok(self.at(curve, point)),
            Curve::LogSf => Ok(self.logsf(point)),
            Curve::Isf => self.isf(point),
            Curve::Ppf => self.ppf(point),
        }
    }

    /// `curve` at each point, bit for bit as [`Self::value`] gives it.
    pub fn evaluate(&self, curve: Curve, points: &[f64], out: &mut [f64]) -> Result<()> {
        let len = points.len().min(out.len());
        if len > 1 && matches!(curve, Curve::Sf | Curve::Cdf | Curve::Pdf) {
            let (points, out) = (&points[..len], &mut out[..len]);
            let mostly_done = curve == Curve::Sf && self.summed_sf(points, out);
            vectorized!(simd => for start in (0..len).step_by(LANES) {
                if !mostly_done || load(simd, out, start, 0.0).is_nan().any_true() {
                    store(self.on_lanes(curve, load(simd, points, start, self.df)), out, start);
                }
            });
            return Ok(());
        }
        for (value, &point) in out.iter_mut().zip(points) {
            *value = self.value(curve, point)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn at(&self, curve: Curve, x: f64) -> f64 {
        vectorized!(simd => self.on_lanes(curve, Narrow::splat(simd, x))[0])
    }

    #[inline(always)]
    fn on_lanes<V: Lanes>(&self, curve: Curve, x: V) -> V {
        let (zero, one) = (x.constant(0.0), x.constant(1.0));
        let inside = x.simd_gt(zero) & x.simd_le(x.constant(f64::MAX));
        let safe = inside.select(x, x.constant(self.df));
        let (value, left, right) = if curve == Curve::Pdf {
            let at_zero =
                if self.df < 2.0 { f64::INFINITY } else { 0.5 * f64::from(self.df == 2.0) };
            (self.density(safe), x.simd_eq(zero).select(x.constant(at_zero), zero), zero)
        } else {
            let upper = curve == Curve::Sf;
            let tail = self.direct_tail(safe, upper);
            let value = tail.value();
            if upper {
                (tail.is_upper.select(value, one - value), one, zero)
            } else {
                (tail.is_upper.select(one - value, value), zero, one)
            }
        };
        inside.select(value, x.simd_le(zero).select(left, x.simd_gt(zero).select(right, x)))
    }

    #[inline(always)]
    fn density<V: Lanes>(&self, x: V) -> V {
        let ratio = ln_ratio(x, x.constant(self.df));
        let exponent = deviance(x * 0.5, x.constant(self.shape()), ratio);
        let value = scaled_exp(x.constant(0.5 * self.peak()), -(exponent + ratio));
        exponent.high.simd_le(x.constant(f64::MAX)).select(value, x.constant(0.0))
    }

    fn ln_tail(&self, x: f64, upper: bool) -> f64 {
        if !(x > 0.0 && x.is_finite()) {
            return libm::log(if upper { self.sf(x) } else { self.cdf(x) });
        }
        let (value, factor, exponent, is_upper) = vectorized!(simd => {
            let tail = self.direct_tail(Narrow::splat(simd, x), false);
            (tail.value()[0], tail.factor[0], tail.exponent.high[0], tail.is_upper.all_true())
        });
        if is_upper != upper {
            libm::log1p(-value)
        } else if value >= f64::MIN_POSITIVE {
            libm::log(value)
        } else {
            libm::log(factor) - exponent
        }
    }
}

/// `curve` at each pair of a point and a df. Runs of equal df share their work.
pub fn evaluate_pairs(curve: Curve, points: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    for run in runs(dfs) {
        ChiSquare::new(dfs[run.start])?.evaluate(curve, &points[run.clone()], &mut out[run])?;
    }
    Ok(())
}

/// The p-value of a statistic, or NaN where no degree of freedom is left.
#[inline]
pub fn pvalue(statistic: f64, df: f64) -> f64 {
    ChiSquare::new(df).map_or(f64::NAN, |chi2| chi2.sf(statistic))
}

/// [`pvalue`] for each pair of a statistic and a df.
pub fn pvalues(statistics: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    for run in runs(dfs) {
        match ChiSquare::new(dfs[run.start]) {
            Ok(chi2) => chi2.evaluate(Curve::Sf, &statistics[run.clone()], &mut out[run])?,
            Err(_) => out[run].fill(f64::NAN),
        }
    }
    Ok(())
}

/// Each df less its ddof.
pub fn lower_dfs(dfs: &[f64], ddofs: &[f64], out: &mut [f64]) -> Result<()> {
    for (lowered, (df, ddof)) in out.iter_mut().zip(dfs.iter().zip(ddofs)) {
        *lowered = df - ddof;
    }
    Ok(())
}

fn runs(values: &[f64]) -> impl Iterator<Item = core::ops::Range<usize>> {
    // One run is the rule, and this test of it has no early exit, so it is vectorised.
    let all_equal =
        vectorized!(_ => values.iter().fold(true, |equal, value| equal & (*value == values[0])));
    let mut start = 0;
    core::iter::from_fn(move || {
        let (first, rest) = values[start..].split_first()?;
        let more =
            if all_equal { rest.len() } else { rest.iter().take_while(|v| *v == first).count() };
        let run = start..start + 1 + more;
        start = run.end;
        Some(run)
    })
}
