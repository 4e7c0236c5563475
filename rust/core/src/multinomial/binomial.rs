//! Binomial variates at a cost that does not grow with the number of trials.
//!
//! A multinomial draw changes the trials at each class, so only methods with next to no set-up pay.

use libm::{exp, log, log1p, sqrt};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::Rng;

use crate::math::saddle::binomial_mass;

/// Rejection is valid from this mean on; below it, inversion takes few steps.
const REJECTION_FROM: f64 = 10.0;
/// Up to this far from the mode, a ratio of masses is cheapest as a product.
const PRODUCT_STEPS: f64 = 20.0;

/// In (0, 1).
#[inline]
fn uniform(rng: &mut Xoshiro256PlusPlus) -> f64 {
    ((rng.next_u64() >> 12) as i64 as f64 + 0.5) * f64::EPSILON
}

/// Draws for one probability and any number of trials.
pub struct Binomial {
    /// The lesser of the two probabilities.
    p: f64,
    counts_failures: bool,
    odds: f64,
    ln_q: f64,
}

impl Binomial {
    /// For success and failure in the ratio of two positive weights.
    pub fn new(success: f64, failure: f64) -> Self {
        let p = success.min(failure) / (success + failure);
        Self { p, counts_failures: failure < success, odds: p / (1.0 - p), ln_q: log1p(-p) }
    }

    #[inline]
    pub fn draw(&self, trials: f64, rng: &mut Xoshiro256PlusPlus) -> f64 {
        let count = if trials * self.p < REJECTION_FROM {
            self.invert(trials, rng)
        } else {
            self.reject(trials, rng)
        };
        if self.counts_failures { trials - count } else { count }
    }

    fn invert(&self, trials: f64, rng: &mut Xoshiro256PlusPlus) -> f64 {
        let none = exp(trials * self.ln_q);
        loop {
            let (mut left, mut mass, mut count) = (uniform(rng), none, 0.0);
            // If rounding leaves a remainder, the masses run out and the draw starts again.
            while mass > 0.0 {
                if left <= mass {
                    return count;
                }
                left -= mass;
                mass *= (trials - count) * self.odds / (count + 1.0);
                count += 1.0;
            }
        }
    }

    /// Hörmann's transformed rejection with squeeze (BTRS, 1993); the constants are the paper's.
    #[inline]
    fn reject(&self, trials: f64, rng: &mut Xoshiro256PlusPlus) -> f64 {
        let variance = trials * self.p * (1.0 - self.p);
        let sd = sqrt(variance);
        let b = 1.15 + 2.53 * sd;
        let a = -0.0873 + 0.0248 * b + 0.01 * self.p;
        let mode = ((trials + 1.0) * self.p) as i64 as f64;
        loop {
            let (u, v) = (uniform(rng) - 0.5, uniform(rng));
            let margin = 0.5 - u.abs();
            let point = (2.0 * a / margin + b) * u + trials * self.p + 0.5;
            let count = point as i64 as f64;
            if margin >= 0.07 && v * b <= 0.92 * b - 4.2 {
                return count;
            }
            let height = v * (2.83 + 5.1 / b) * sd / (a / (margin * margin) + b);
            if point >= 0.0
                && count <= trials
                && self.is_under_curve(height, count, mode, trials, variance)
            {
                return count;
            }
        }
    }

    /// Whether `height` is at most the mass at `count` over that at the mode.
    #[inline]
    fn is_under_curve(
        &self,
        height: f64,
        count: f64,
        mode: f64,
        trials: f64,
        variance: f64,
    ) -> bool {
        let distance = (count - mode).abs();
        if distance <= PRODUCT_STEPS {
            let (mut rise, mut fall, mut k) = (1.0, 1.0, count.min(mode));
            for _ in 0..distance as u32 {
                (rise, fall, k) = (rise * ((trials - k) * self.odds), fall * (k + 1.0), k + 1.0);
            }
            return if count >= mode { height * fall <= rise } else { height * rise <= fall };
        }
        // Kachitvichyanukul and Schmeiser's bounds around the normal curve settle most cases.
        let normal = -0.5 * distance * distance / variance;
        let spread = distance / variance
            * (((distance / 3.0 + 0.625) * distance + 1.0 / 6.0) / variance + 0.5);
        let excess = log(height) - normal;
        if distance < 0.5 * variance - 1.0 && excess.abs() > spread {
            return excess < 0.0;
        }
        height * binomial_mass(mode, trials, self.p) <= binomial_mass(count, trials, self.p)
    }
}
