//! Expected counts from a model.

use alloc::vec::Vec;

use super::Closed;
use crate::{Error, Function, Model, Points, Result, limits};

/// How far a user's cdf may decrease because of rounding alone.
const WOBBLE: f64 = 1e-14;

/// `total` times the probability of each of the classes that the ascending `cuts` make.
///
/// Above the median these are differences of `sf`, since those of `cdf` would cancel there.
pub fn counts(model: &dyn Model, cuts: &[f64], closed: Closed, total: f64) -> Result<Vec<f64>> {
    let mut below = model.checked(Function::Cdf, cuts)?;
    if let Some(at) = below.windows(2).position(|pair| pair[1] < pair[0] - WOBBLE) {
        let rule = "that is less than at a lower point, and a cdf must never decrease";
        return Err(Error::Model {
            function: "cdf",
            point: cuts[at + 1],
            value: below[at + 1],
            rule,
        });
    }
    let lower = if model.has_sf() { below.partition_point(|&p| p <= 0.5) } else { cuts.len() };
    let mut above = model.checked(Function::Sf, &cuts[lower..])?;

    if closed == Closed::Left && model.support()?.points != Points::Continuous {
        for (at, mass) in model.checked(Function::Pmf, cuts)?.into_iter().enumerate() {
            // At the first point of the support, the difference is rounding alone.
            below[at] = if mass > below[at] * (1.0 - WOBBLE) { 0.0 } else { below[at] - mass };
            if at >= lower {
                above[at - lower] += mass;
            }
        }
    }

    let cdf = |edge: usize| if edge == 0 { 0.0 } else { *below.get(edge - 1).unwrap_or(&1.0) };
    let sf = |edge: usize| *above.get(edge - 1 - lower).unwrap_or(&0.0);
    limits::collect((0..cuts.len() + 1).map(|class| {
        let share =
            if class <= lower { cdf(class + 1) - cdf(class) } else { sf(class) - sf(class + 1) };
        total * share.max(0.0)
    }))
}
