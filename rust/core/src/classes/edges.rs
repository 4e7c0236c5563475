//! Where the classes go.

use alloc::vec::Vec;
use core::f64::consts::FRAC_1_SQRT_2;

use crate::error::require_all;
use crate::{Error, Function, Model, Points, Result, limits};

/// Returns an error for edges, cuts or centres that are NaN or do not rise strictly.
#[doc(hidden)]
pub fn require_rising(name: &'static str, points: &[f64]) -> Result<()> {
    require_all(name, points, |point| !point.is_nan(), crate::error::NUMBER_RULE)?;
    match points.windows(2).position(|pair| pair[0] >= pair[1]) {
        Some(at) => {
            Err(Error::item(name, at + 1, points[at + 1], "the values must be strictly increasing"))
        }
        None => Ok(()),
    }
}

/// As [`require_rising`], and also returns an error if there are more bins than the limit.
#[doc(hidden)]
pub fn require_bounds(name: &'static str, points: &[f64]) -> Result<()> {
    limits::check("bins", points.len() as f64 - 1.0, limits::MAX_BINS)?;
    require_rising(name, points)
}

/// The edges of `bins` equal classes over `range`. Constant data gets classes of width 1.
pub fn equal_width([low, high]: [f64; 2], bins: usize) -> Result<Vec<f64>> {
    limits::check("bins", bins as f64, limits::MAX_BINS)?;
    let (low, high) = if low == high {
        let first = low - (bins / 2) as f64 - 0.5;
        (first, first + bins as f64)
    } else {
        (low, high)
    };
    let width = (high - low) / bins as f64;
    if !width.is_finite() {
        return Err(Error::Argument {
            name: "x",
            problem: "has a range too wide for a float; scale it down",
        });
    }
    // Two roundings and no fused multiply-add, so that values on edges fall as in MATLAB.
    limits::collect((0..bins + 1).map(|at| if at == bins { high } else { low + width * at as f64 }))
}

/// Edges midway between `centres`; the outer two lie half a gap out, or at the ends of `range`.
pub fn around(centres: &[f64], [low, high]: [f64; 2]) -> Result<Vec<f64>> {
    require_all("ctrs", centres, f64::is_finite, "centres must be finite")?;
    require_rising("ctrs", centres)?;
    if centres.len() < 2 {
        return Err(Error::Argument { name: "ctrs", problem: "needs at least 2 centres" });
    }
    let last = centres.len() - 1;
    let half_gap = |after: usize| 0.5 * centres[after + 1] - 0.5 * centres[after];
    limits::collect((0..last + 2).map(|edge| match edge {
        0 => low.min(centres[0] - half_gap(0)),
        _ if edge > last => high.max(centres[last] + half_gap(last - 1)),
        _ => centres[edge - 1] + half_gap(edge - 1),
    }))
}

/// The cuts between `classes` classes of equal probability.
pub fn equiprobable(model: &dyn Model, classes: usize) -> Result<Vec<f64>> {
    limits::check("classes", classes as f64, limits::MAX_BINS)?;
    let shares = limits::collect((1..classes).map(|at| at as f64 / classes as f64))?;
    let cuts = model.checked(Function::Ppf, &shares)?;
    match cuts.windows(2).position(|pair| pair[0] >= pair[1]) {
        Some(at) => Err(Error::Model {
            function: "ppf",
            point: shares[at + 1],
            value: cuts[at + 1],
            rule: "a lower probability gave the same quantile or a higher one: use fewer classes, or if the distribution is \
                   discrete, pass an object that has a cdf and a pmf",
        }),
        None => Ok(cuts),
    }
}

/// Cuts that go up a discrete support, closing a class once it has probability `share`.
/// What remains at the end joins the last class. Classes are closed on the right.
///
/// Each cut is one quantile, so the cost follows the number of classes, not the support's width.
pub fn accumulated(model: &dyn Model, share: f64) -> Result<Vec<f64>> {
    // A class that reaches its probability exactly must close, however the sums were rounded.
    const SLACK: f64 = 1.0 - 1e-14;
    require_few_enough(model, share)?;
    let (mut cuts, mut below) = (Vec::new(), 0.0);
    loop {
        // A quantile treats probabilities within rounding as equal. A smaller step than this would
        // return the previous cut again.
        let min_step = 4e-14 * f64::min(below, 1.0 - below) + 1e-15 * below + f64::MIN_POSITIVE;
        let target = ((below + share) * SLACK).max(below + min_step);
        if target > 1.0 {
            cuts.pop();
            return Ok(cuts);
        }
        let cut = model.checked(Function::Ppf, &[target])?[0];
        let reached = model.checked(Function::Cdf, &[cut])?[0];
        if reached <= below {
            let rule = "the cdf there is below that probability, so the two disagree";
            return Err(Error::Model { function: "ppf", point: target, value: cut, rule });
        }
        below = reached;
        limits::check("classes", cuts.len() as f64, limits::MAX_BINS)?;
        limits::push(&mut cuts, cut)?;
    }
}

/// Estimates how many classes [`accumulated`] would make, so that too many cause an error at once,
/// and not after millions of quantiles.
fn require_few_enough(model: &dyn Model, share: f64) -> Result<()> {
    if share * limits::MAX_BINS >= 1.0 || model.support()?.points != Points::Whole {
        return Ok(());
    }
    let shares: Vec<f64> =
        (-32..=32).map(|z| 0.5 * libm::erfc(-0.25 * FRAC_1_SQRT_2 * f64::from(z))).collect();
    let quantiles = model.checked(Function::Ppf, &shares)?;
    // Between two quantiles, a class holds less than its target probability plus that of one value.
    let classes = shares
        .windows(2)
        .zip(quantiles.windows(2))
        .map(|(p, x)| 1.0 / (share / (p[1] - p[0]) + 1.0 / (x[1] - x[0])));
    limits::check("classes", libm::floor(classes.sum()), limits::MAX_BINS)
}

/// The caller's own ascending `edges` as cuts. Those at or past an end of the support are left out,
/// since they would make a class that can hold nothing.
pub(crate) fn inside(edges: &[f64], model: &dyn Model) -> Result<Vec<f64>> {
    require_bounds("edges", edges)?;
    let (mut cuts, support) = (limits::copied(edges)?, model.support()?);
    let has_mass_at_low = support.points != Points::Continuous && support.low.is_finite();
    cuts.retain(|&cut| {
        (support.low < cut || (support.low == cut && has_mass_at_low)) && cut < support.high
    });
    Ok(cuts)
}
