//! Any family that has parameters.

use super::{Distribution, Family, Points, Support};
use crate::Result;

/// Any family that has parameters. [`Family`] is exhaustive and cannot grow, so this wraps it:
/// write `Family::Normal.into()`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Form {
    /// One of the first ten.
    Family(Family),
    /// mean, size: the variance is mean + mean²/size
    NegativeBinomial,
}

impl From<Family> for Form {
    fn from(family: Family) -> Self {
        Self::Family(family)
    }
}

impl Form {
    /// The member with these parameters.
    pub fn with(self, parameters: &[f64]) -> Result<Distribution> {
        match (self, parameters) {
            (Self::Family(family), _) => Distribution::new(family, parameters),
            (Self::NegativeBinomial, &[mean, size]) => Distribution::negative_binomial(mean, size),
            _ => Err(super::WRONG_LENGTH),
        }
    }

    /// How many of its `parameters` a fit estimates. A binomial's trials are always given.
    pub(crate) fn estimated(self, parameters: &[f64]) -> usize {
        parameters.len() - usize::from(self == Family::Binomial.into())
    }

    /// The values that the family can be fitted to, and that rule as text.
    pub(crate) fn domain(self) -> (Support, &'static str) {
        use Family::*;
        use Points::{Continuous, Whole};
        let (low, points, rule) = match self {
            Self::Family(Normal | Uniform) => (f64::MIN, Continuous, ""),
            Self::Family(Exponential) => {
                (0.0, Continuous, "this family cannot take negative values")
            }
            Self::Family(Poisson) | Self::NegativeBinomial => {
                (0.0, Whole, "this family takes only whole numbers from 0")
            }
            Self::Family(Binomial) => {
                (0.0, Whole, "this family takes only whole numbers from 0 to trials")
            }
            Self::Family(Geometric) => (1.0, Whole, "this family takes only whole numbers from 1"),
            Self::Family(_) => {
                (0f64.next_up(), Continuous, "this family can be fitted only to positive values")
            }
        };
        (Support { low, high: f64::MAX, points }, rule)
    }
}
