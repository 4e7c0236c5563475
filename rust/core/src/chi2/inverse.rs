//! Quantiles, by Newton's method on the logarithm of the smaller tail against ln x.
//!
//! That curve is concave, so after one step the iterates approach the root from one side. Near the
//! root, Halley's correction saves a step or two.

use libm::{exp, expm1, log, log1p, sqrt};

use super::ChiSquare;
use crate::math::gamma::ln_factorial;
use crate::math::normal::rough_isf;
use crate::{Error, Result};

/// Past this df the first guess is right to the last bit.
const GUESS_SUFFICES: f64 = 1e26;
const MAX_STEPS: usize = 100;

impl ChiSquare {
    pub(super) fn quantile(&self, p: f64, upper: bool) -> Result<f64> {
        if p.is_nan() {
            return Ok(p);
        }
        crate::error::require_probability(p)?;
        let (target, upper) = if p > 0.5 { (1.0 - p, !upper) } else { (p, upper) };
        if target == 0.0 {
            return Ok(if upper { f64::INFINITY } else { 0.0 });
        }
        let mut x = self.first_guess(target, upper);
        if x < f64::MIN_POSITIVE || self.df > GUESS_SUFFICES {
            return Ok(x);
        }
        for _ in 0..MAX_STEPS {
            let (excess, slope, is_exact) = self.excess_and_slope(x, target, upper);
            // Far from the root the tangent can be nearly flat.
            let newton = (if upper { excess } else { -excess } / slope).clamp(-2.0, 2.0);
            let bend = 0.5 * newton * (0.5 * (self.df - x) + if upper { slope } else { -slope });
            let (step, close) = if is_exact && bend.abs() < 0.2 {
                (newton / (1.0 + bend), 3e-6)
            } else {
                (newton, 1e-8)
            };
            x += x * expm1(step);
            if step.abs() < 4e-16 || (excess.abs() < close && step.abs() < close) {
                return Ok(x);
            }
        }
        Err(Error::scalar("p", p, "its quantile cannot be resolved in float64 at this df"))
    }

    /// ln(tail/target), the size of its derivative in ln x, and whether that is exact.
    fn excess_and_slope(&self, x: f64, target: f64, upper: bool) -> (f64, f64, bool) {
        let tail = if upper { self.sf(x) } else { self.cdf(x) };
        let density = self.pdf(x);
        // The logarithms may be near -690: subtracting them would lose three digits.
        let excess = if tail.is_normal() && target.is_normal() {
            log(tail / target)
        } else {
            self.ln_tail(x, upper) - log(target)
        };
        let is_exact = tail.is_normal() && density.is_normal();
        let slope = if is_exact {
            density / tail * x
        } else {
            let nudge = (1e-6 / sqrt(1.0 + self.df)).max(1e-15);
            (self.ln_tail(x + x * nudge, upper) - self.ln_tail(x, upper)).abs() / nudge
        };
        (excess, slope, is_exact)
    }

    fn first_guess(&self, target: f64, upper: bool) -> f64 {
        let a = self.shape();
        let z = if upper { rough_isf(target) } else { -rough_isf(target) };
        if self.df > GUESS_SUFFICES {
            return self.df + 2.0 * z * sqrt(a);
        }
        // P(a, x) ≤ xᵃ/Γ(a + 1) gives a lower bound, which is tight as x goes to 0.
        let ln_lower = if upper { log1p(-target) } else { log(target) };
        let bound = 2.0 * exp((ln_lower + ln_factorial(a)) / a);
        // Wilson and Hilferty: the cube root of x is nearly normal.
        let variance = 1.0 / 9.0 / a;
        let root = 1.0 - variance + z * sqrt(variance);
        if a < 0.25 && bound < 0.5 { bound } else { bound.max(self.df * root * root * root) }
    }
}
