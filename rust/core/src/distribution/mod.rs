//! The hypothesised distribution: twelve built in, and a trait for all others.

mod beta;
mod continuous;
mod fit;
mod form;
mod grouped;
mod inverted;
mod lattice;
mod listed;
mod model;

use continuous::Continuous;
pub use form::Form;
pub(crate) use inverted::Inverted;
use lattice::Lattice;
use listed::Listed;
pub(crate) use model::OUTSIDE;
pub use model::{Function, Model, Points, Support};

use crate::error::require_probability;
use crate::{Error, Result, limits};

/// A family of distributions. Each comment gives its parameters in order.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Family {
    /// mean, sd
    Normal,
    /// low, high
    Uniform,
    /// rate
    Exponential,
    /// shape, scale
    Gamma,
    /// df
    ChiSquare,
    /// shape, scale
    Weibull,
    /// mu, sigma: the mean and sd of the logarithm
    LogNormal,
    /// mean
    Poisson,
    /// trials, p
    Binomial,
    /// p; the support starts at 1
    Geometric,
}

/// A distribution with valid parameters.
#[derive(Clone, Debug)]
pub struct Distribution(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Continuous(Continuous),
    Lattice(Lattice),
    Listed(Listed),
}

const WRONG_LENGTH: Error =
    Error::Argument { name: "parameters", problem: "has the wrong length for this family" };

/// Whether a discrete cdf reaches `p`, given its `tail` above or below the point.
///
/// Where it equals `p` exactly, its rounding must not decide, so the smaller tail gets some slack.
fn reaches(p: f64, tail: impl FnOnce(bool) -> f64) -> bool {
    const SLACK: f64 = 1e-14;
    if p <= 0.5 {
        tail(false) >= p * (1.0 - SLACK)
    } else {
        tail(true) <= (1.0 - p) * (1.0 + SLACK) + f64::EPSILON / 4.0
    }
}

fn checked(name: &'static str, value: f64, valid: bool, rule: &'static str) -> Result<f64> {
    if valid && value.is_finite() { Ok(value) } else { Err(Error::scalar(name, value, rule)) }
}

fn finite(name: &'static str, value: f64) -> Result<f64> {
    checked(name, value, true, "it must be finite")
}

fn positive(name: &'static str, value: f64) -> Result<f64> {
    checked(name, value, value > 0.0, "it must be positive and finite")
}

fn trials(value: f64) -> Result<f64> {
    limits::check("trials", value, limits::MAX_TRIALS)?;
    checked(
        "trials",
        value,
        value >= 1.0 && crate::math::is_integer(value),
        "it must be a whole number, 1 or more",
    )
}

impl Distribution {
    /// Returns an error for parameters that `family` does not allow.
    #[doc(hidden)]
    pub fn new(family: Family, parameters: &[f64]) -> Result<Self> {
        use Kind::{Continuous as C, Lattice as L};
        Ok(Self(match (family, parameters) {
            (Family::Normal, &[mean, sd]) => {
                C(Continuous::Normal { mean: finite("mean", mean)?, sd: positive("sd", sd)? })
            }
            (Family::Uniform, &[low, high]) => {
                let spans = high > finite("low", low)? && (high - low).is_finite();
                let high =
                    checked("high", high, spans, "it must be above low, by a finite amount")?;
                C(Continuous::Uniform { low, high })
            }
            (Family::Exponential, &[rate]) => {
                C(Continuous::Exponential { rate: positive("rate", rate)? })
            }
            (Family::Gamma, &[shape, scale]) => {
                let df = positive("2 * shape", 2.0 * positive("shape", shape)?)?;
                // Half of the smallest double would be 0.
                let scale = (0.5 * positive("scale", scale)?).max(0f64.next_up());
                C(Continuous::ScaledChiSquare { df, scale })
            }
            (Family::ChiSquare, &[df]) => {
                C(Continuous::ScaledChiSquare { df: positive("df", df)?, scale: 1.0 })
            }
            (Family::Weibull, &[shape, scale]) => C(Continuous::Weibull {
                shape: positive("shape", shape)?,
                scale: positive("scale", scale)?,
            }),
            (Family::LogNormal, &[mu, sigma]) => {
                C(Continuous::LogNormal { mu: finite("mu", mu)?, sigma: positive("sigma", sigma)? })
            }
            (Family::Poisson, &[mean]) => {
                let valid = (0.0..=limits::MAX_TRIALS).contains(&mean);
                L(Lattice::Poisson {
                    mean: checked("mean", mean, valid, "it must lie between 0 and 1e15")?,
                })
            }
            (Family::Binomial, &[count, p]) => {
                require_probability(p)?;
                L(Lattice::Binomial { trials: trials(count)?, p })
            }
            (Family::Geometric, &[p]) => L(Lattice::Geometric {
                p: checked("p", p, p > 0.0 && p <= 1.0, "it must be above 0 and at most 1")?,
                ln_failure: libm::log1p(-p),
            }),
            _ => return Err(WRONG_LENGTH),
        }))
    }

    /// Counts with variance `mean` + `mean`²/`size`.
    fn negative_binomial(mean: f64, size: f64) -> Result<Self> {
        let in_range = |name, value| {
            let valid = (1e-15..=limits::MAX_TRIALS).contains(&value);
            checked(name, value, valid, "it must lie between 1e-15 and 1e15")
        };
        let (mean, size) = (in_range("mean", mean)?, in_range("size", size)?);
        Ok(Self(Kind::Lattice(Lattice::NegativeBinomial { mean, size })))
    }

    /// Distinct `values`, in any order, with probabilities in the ratio of `weights`.
    pub fn discrete(values: &[f64], weights: &[f64]) -> Result<Self> {
        Ok(Self(Kind::Listed(Listed::new(values, weights)?)))
    }

    /// `function` at one point. NaN in gives NaN out; a probability outside [0, 1] is an error.
    pub fn value(&self, function: Function, point: f64) -> Result<f64> {
        let mut value = [0.0];
        self.evaluate(function, &[point], &mut value)?;
        Ok(value[0])
    }
}

impl Model for Distribution {
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        let len = points.len().min(out.len());
        let (points, out) = (&points[..len], &mut out[..len]);
        if function == Function::Ppf {
            points.iter().filter(|p| !p.is_nan()).try_for_each(|&p| require_probability(p))?;
        }
        match &self.0 {
            Kind::Continuous(family) => return family.evaluate(function, points, out),
            Kind::Lattice(family) => {
                fill(family.support(), function, points, out, |x| family.value(function, x))
            }
            Kind::Listed(table) => {
                fill(table.support(), function, points, out, |x| table.value(function, x))
            }
        }
        Ok(())
    }

    fn support(&self) -> Result<Support> {
        Ok(match &self.0 {
            Kind::Continuous(family) => family.support(),
            Kind::Lattice(family) => family.support(),
            Kind::Listed(table) => table.support(),
        })
    }

    fn listed_outcomes(&self) -> Option<(usize, f64)> {
        if let Kind::Listed(table) = &self.0 { Some(table.outcomes()) } else { None }
    }
}

/// A discrete distribution's `value` at each point, except at NaN and at the probabilities 0 and 1.
fn fill(
    support: Support,
    function: Function,
    points: &[f64],
    out: &mut [f64],
    value: impl Fn(f64) -> f64,
) {
    for (result, &point) in out.iter_mut().zip(points) {
        *result = match (function, point) {
            _ if point.is_nan() => f64::NAN,
            (Function::Ppf, 0.0) => support.low,
            (Function::Ppf, 1.0) => support.high,
            _ => value(point),
        };
    }
}
