//! Quantiles for a model that has a cdf alone.

use alloc::vec::Vec;

use super::{Function, Model, Points, Support};
use crate::{Error, Result, limits};

pub struct Inverted<'a> {
    pub model: &'a dyn Model,
    /// The range of the data. The search starts there, since a cdf is often written for no more.
    pub range: [f64; 2],
}

impl Model for Inverted<'_> {
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        match function {
            Function::Ppf => out.copy_from_slice(&self.quantiles(points)?),
            _ => self.model.evaluate(function, points, out)?,
        }
        Ok(())
    }

    fn support(&self) -> Result<Support> {
        self.model.support()
    }

    fn has_sf(&self) -> bool {
        self.model.has_sf()
    }

    fn is_flat_between_values(&self) -> bool {
        self.model.is_flat_between_values()
    }
}

impl Inverted<'_> {
    /// Halves a bracket for each of the ascending `shares`, with one call of the cdf for all.
    fn quantiles(&self, shares: &[f64]) -> Result<Vec<f64>> {
        let support = self.support()?;
        let is_integer = support.points != Points::Continuous
            && self.range.into_iter().all(crate::math::is_integer);
        let (first, last) = (shares[0], shares[shares.len() - 1]);
        let ends = [
            self.bound(first, false, support, is_integer)?,
            self.bound(last, true, support, is_integer)?,
        ];
        let at_lower_end = self.model.checked(Function::Cdf, &ends[..1])?[0];
        let mut brackets = limits::collect(
            shares.iter().map(|&share| if at_lower_end >= share { [ends[0]; 2] } else { ends }),
        )?;
        loop {
            let middles =
                limits::collect(brackets.iter().map(|&bracket| middle(bracket, is_integer)))?;
            if brackets.iter().zip(&middles).all(|(bracket, middle)| bracket.contains(middle)) {
                break;
            }
            let cdf = self.model.checked(Function::Cdf, &middles)?;
            for (at, bracket) in brackets.iter_mut().enumerate() {
                bracket[usize::from(cdf[at] >= shares[at])] = middles[at];
            }
        }
        limits::collect(brackets.iter().map(|bracket| bracket[1]))
    }

    /// A point where the cdf has reached `share` if `upper`, and otherwise one where it has not, or
    /// the first value.
    fn bound(&self, share: f64, upper: bool, support: Support, is_integer: bool) -> Result<f64> {
        let mut x = self.range[usize::from(upper)];
        let mut step =
            (self.range[1] - self.range[0]).max(f64::from(is_integer)).max(1e-9 * x.abs());
        step = if step > 0.0 { step } else { 1.0 };
        loop {
            let reached = self.model.checked(Function::Cdf, &[x])?[0];
            if (reached >= share) == upper || x == if upper { support.high } else { support.low } {
                return Ok(x);
            }
            if support.points != Points::Continuous
                && !upper
                && reached <= self.model.checked(Function::Pmf, &[x])?[0] * (1.0 + 1e-12)
            {
                // It is the first value, and the cdf may not be written for any below.
                return Ok(x);
            }
            let next = match upper {
                true => (x + step).min(support.high),
                // Positive data may have a cdf that fails at 0 and below, so come close to 0 first.
                false if x > 0.0 && x <= step && (is_integer || x > 1e-290) => {
                    if is_integer {
                        0.0
                    } else {
                        x / 4096.0
                    }
                }
                false => (x - step).max(support.low),
            };
            if !next.is_finite() {
                let rule = "a cdf must run from 0 to 1";
                return Err(Error::Model { function: "cdf", point: x, value: reached, rule });
            }
            (x, step) = (next, if upper || x <= 0.0 || x > step { 2.0 * step } else { step });
        }
    }
}

/// Halfway by the count of doubles between the two, so that 64 halvings reach neighbours.
fn middle([low, high]: [f64; 2], is_integer: bool) -> f64 {
    if is_integer {
        return libm::floor(0.5 * low + 0.5 * high);
    }
    let ordered = |bits: i64| if bits < 0 { i64::MIN - bits } else { bits };
    let [low, high] = [low, high].map(|x| ordered(x.to_bits() as i64));
    f64::from_bits(ordered(low.midpoint(high)) as u64)
}
