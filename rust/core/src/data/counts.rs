//! What a list of counts must be.

use crate::error::require_all;
use crate::math::sum::total;
use crate::{Error, Result};

pub(crate) const COUNT_RULE: &str = "counts must be finite and not negative";
pub(crate) const TOTAL_OVERFLOWS: &str = "has a total too large for a float";

/// The total of `counts`. Refuses an empty list, a bad count, and a total of 0 or infinity.
#[inline]
pub fn count_total(name: &'static str, counts: &[f64]) -> Result<f64> {
    require_all(name, counts, |count| (0.0..=f64::MAX).contains(&count), COUNT_RULE)?;
    match total(counts) {
        0.0 if counts.is_empty() => Err(Error::Empty { name }),
        0.0 => Err(Error::ZeroTotal { name }),
        f64::INFINITY => Err(Error::Argument { name, problem: TOTAL_OVERFLOWS }),
        total => Ok(total),
    }
}
