//! The continuous families.

use libm::{exp, expm1, log, log1p, pow};

use super::{Points, Support};
use crate::Result;
use crate::chi2::ChiSquare;
use crate::math::normal;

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

    /// P(X > x) if `upper`, else P(X ≤ x).
    pub fn tail(self, x: f64, upper: bool) -> Result<f64> {
        let support = self.support();
        if x <= support.low || x >= support.high {
            return Ok(f64::from(upper == (x <= support.low)));
        }
        let of_score = |z: f64| normal::sf(if upper { z } else { -z });
        let of_hazard = |hazard: f64| if upper { exp(-hazard) } else { -expm1(-hazard) };
        Ok(match self {
            Self::Normal { mean, sd } => of_score((x - mean) / sd),
            Self::Uniform { low, high } => (if upper { high - x } else { x - low }) / (high - low),
            Self::Exponential { rate } => of_hazard(rate * x),
            Self::ScaledChiSquare { df, scale } if upper => ChiSquare::new(df)?.sf(x / scale),
            Self::ScaledChiSquare { df, scale } => ChiSquare::new(df)?.cdf(x / scale),
            Self::Weibull { shape, scale } => of_hazard(pow(x / scale, shape)),
            Self::LogNormal { mu, sigma } => of_score((log(x) - mu) / sigma),
        })
    }

    /// For p in (0, 1).
    pub fn quantile(self, p: f64) -> Result<f64> {
        Ok(match self {
            Self::Normal { mean, sd } => mean + sd * normal::ppf(p),
            Self::Uniform { low, high } => low + (high - low) * p,
            Self::Exponential { rate } => -log1p(-p) / rate,
            Self::ScaledChiSquare { df, scale } => scale * ChiSquare::new(df)?.ppf(p)?,
            Self::Weibull { shape, scale } => scale * pow(-log1p(-p), 1.0 / shape),
            Self::LogNormal { mu, sigma } => exp(mu + sigma * normal::ppf(p)),
        })
    }
}
