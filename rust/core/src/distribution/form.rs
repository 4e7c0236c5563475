//! Any family that has parameters.

use alloc::vec::Vec;

use super::{Distribution, Family};
use crate::{Result, Sample, Summary};

/// A [`Family`], or one that came after that list was closed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Form {
    /// One of the first ten.
    Family(Family),
}

impl From<Family> for Form {
    fn from(family: Family) -> Self {
        Self::Family(family)
    }
}

impl Form {
    /// The member with these parameters.
    pub fn with(self, parameters: &[f64]) -> Result<Distribution> {
        match self {
            Self::Family(family) => Distribution::new(family, parameters),
        }
    }

    /// As [`Family::fit`].
    pub fn fit(self, sample: &Sample<'_>, summary: &Summary, trials: f64) -> Result<Vec<f64>> {
        match self {
            Self::Family(family) => family.fit(sample, summary, trials),
        }
    }
}
