//! The chi-square distribution, for any real df > 0.
//!
//! Tails, the density and their logarithms are within 1e-14 relative down to 1e-300, at a cost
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

mod arrays;
mod calculator;
mod compat;
mod curves;
mod inverse;
mod methods;
mod regions;

pub use arrays::{curve_of_pairs, lower_dfs, pvalues};
pub use compat::evaluate_pairs;
use fearless_simd::prelude::*;
use regions::DfCache;

use crate::cpu::Narrow;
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

/// One of the distribution's functions. [`Curve`] is exhaustive and cannot grow, so this wraps it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum AnyCurve {
    /// One of the first six.
    Curve(Curve),
    /// ln P(X ≤ x), also where that underflows.
    LogCdf,
    /// The logarithm of the density, also where that underflows.
    LogPdf,
    /// The lower end of the interval that has this probability, and equal tails outside it.
    IntervalStart,
    /// Its upper end.
    IntervalEnd,
}

impl From<Curve> for AnyCurve {
    #[inline]
    fn from(curve: Curve) -> Self {
        Self::Curve(curve)
    }
}

impl AnyCurve {
    /// The name of its argument in errors.
    #[inline]
    #[doc(hidden)]
    pub fn argument(self) -> &'static str {
        match self {
            Self::Curve(Curve::Isf | Curve::Ppf) => "p",
            Self::IntervalStart | Self::IntervalEnd => "confidence",
            _ => "x",
        }
    }

    #[inline]
    fn is_quantile(self) -> bool {
        matches!(
            self,
            Self::Curve(Curve::Isf | Curve::Ppf) | Self::IntervalStart | Self::IntervalEnd
        )
    }

    #[inline]
    fn check_points(self, points: &[f64]) -> Result<()> {
        let is_wrong = |p: f64| (p - p.clamp(0.0, 1.0)).abs() > 0.0;
        match self.is_quantile().then(|| points.iter().copied().position(is_wrong)).flatten() {
            Some(at) => {
                Err(Error::scalar(self.argument(), points[at], crate::error::PROBABILITY_RULE))
            }
            None => Ok(()),
        }
    }

    #[inline]
    fn check_values(self, points: &[f64], values: &[f64]) -> Result<()> {
        match self
            .is_quantile()
            .then(|| values.iter().position(|&x| x == inverse::UNRESOLVED))
            .flatten()
        {
            Some(at) => Err(Error::scalar(
                self.argument(),
                points[at],
                "its quantile cannot be resolved in float64 at this df",
            )),
            None => Ok(()),
        }
    }
}

/// The distribution at one df.
pub struct ChiSquare {
    df: f64,
}

impl ChiSquare {
    /// Returns an error for a `df` that is not positive and finite.
    #[inline]
    pub fn new(df: f64) -> Result<Self> {
        if df > 0.0 && df.is_finite() {
            Ok(Self { df })
        } else {
            Err(Error::scalar("df", df, "degrees of freedom must be positive and finite"))
        }
    }

    /// P(X > x).
    pub fn sf(&self, x: f64) -> f64 {
        self.at(Curve::Sf.into(), x)
    }

    /// P(X ≤ x).
    pub fn cdf(&self, x: f64) -> f64 {
        self.at(Curve::Cdf.into(), x)
    }

    /// The density.
    pub fn pdf(&self, x: f64) -> f64 {
        self.at(Curve::Pdf.into(), x)
    }

    /// ln P(X > x), also where that underflows.
    pub fn logsf(&self, x: f64) -> f64 {
        self.at(Curve::LogSf.into(), x)
    }

    /// The x with P(X > x) = p.
    pub fn isf(&self, p: f64) -> Result<f64> {
        self.curve(Curve::Isf.into(), p)
    }

    /// The x with P(X ≤ x) = p.
    pub fn ppf(&self, p: f64) -> Result<f64> {
        self.curve(Curve::Ppf.into(), p)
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
    pub fn curve(&self, curve: AnyCurve, point: f64) -> Result<f64> {
        curve.check_points(&[point])?;
        let value = self.at(curve, point);
        curve.check_values(&[point], &[value]).map(|()| value)
    }

    fn at(&self, curve: AnyCurve, x: f64) -> f64 {
        if curve == Curve::Sf.into()
            && let Some(sf) = vectorized!(simd => regions::one_summed_sf(simd, self.df, x))
        {
            return sf;
        }
        vectorized!(simd => DfCache::new(Narrow::splat(simd, self.df)).curve(curve, Narrow::splat(simd, x))[0])
    }
}

/// The p-value of a statistic, or NaN where no degree of freedom is left.
#[inline]
pub fn pvalue(statistic: f64, df: f64) -> f64 {
    ChiSquare::new(df).map_or(f64::NAN, |chi2| chi2.sf(statistic))
}
