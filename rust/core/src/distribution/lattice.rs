//! The families on the integers.

use libm::{ceil, exp, expm1, floor, fma, log1p, sqrt};

use super::beta::density_over_tail;
use super::{Continuous, Function, Points, Support};
use crate::chi2::ChiSquare;
use crate::math::saddle::{binomial_mass, negative_binomial_mass, poisson_mass};
use crate::math::{is_integer, normal};

#[derive(Clone, Copy, Debug)]
pub enum Lattice {
    Poisson {
        mean: f64,
    },
    Binomial {
        trials: f64,
        p: f64,
    },
    /// `ln_failure` is ln(1 − p).
    Geometric {
        p: f64,
        ln_failure: f64,
    },
    NegativeBinomial {
        mean: f64,
        size: f64,
    },
}

fn standard_quantile(p: f64) -> f64 {
    let mut z = [0.0];
    _ = Continuous::Normal { mean: 0.0, sd: 1.0 }.evaluate(Function::Ppf, &[p], &mut z);
    z[0]
}

impl Lattice {
    pub fn support(self) -> Support {
        let (low, high) = match self {
            Self::Poisson { mean: 0.0 } | Self::Binomial { p: 0.0, .. } => (0.0, 0.0),
            Self::Poisson { .. } | Self::NegativeBinomial { .. } => (0.0, f64::INFINITY),
            Self::Binomial { trials, p } => (if p == 1.0 { trials } else { 0.0 }, trials),
            Self::Geometric { p, .. } => (1.0, if p == 1.0 { 1.0 } else { f64::INFINITY }),
        };
        Support { low, high, points: Points::Whole }
    }

    /// `function` at a point that is not NaN. A probability must lie strictly between 0 and 1.
    pub fn value(self, function: Function, point: f64) -> f64 {
        match function {
            Function::Pmf => self.mass(point),
            Function::Ppf => self.quantile(point),
            Function::Cdf | Function::Sf => self.tail(point, function == Function::Sf),
        }
    }

    fn mass(self, k: f64) -> f64 {
        let Support { low, high, .. } = self.support();
        match self {
            _ if k < low || k > high || !is_integer(k) => 0.0,
            _ if low == high => 1.0,
            Self::Poisson { mean } => poisson_mass(k, mean),
            Self::Binomial { trials, p } => binomial_mass(k, trials, p).min(1.0),
            Self::Geometric { p, ln_failure } => p * exp((k - 1.0) * ln_failure),
            Self::NegativeBinomial { mean, size } => negative_binomial_mass(k, mean, size),
        }
    }

    /// P(X > x) if `upper`, else P(X ≤ x).
    fn tail(self, x: f64, upper: bool) -> f64 {
        let (k, Support { low, high, .. }) = (floor(x), self.support());
        match self {
            _ if k < low || k >= high => f64::from(upper == (k < low)),
            Self::Poisson { mean } => match ChiSquare::new(2.0 * (k + 1.0)) {
                Ok(chi2) if upper => chi2.cdf(2.0 * mean),
                Ok(chi2) => chi2.sf(2.0 * mean),
                // Only a k near the largest double overflows.
                Err(_) => f64::from(!upper),
            },
            Self::Binomial { trials, p } => binomial_tail(k, trials, p, upper),
            Self::Geometric { ln_failure, .. } if upper => exp(k * ln_failure),
            Self::Geometric { ln_failure, .. } => -expm1(k * ln_failure),
            Self::NegativeBinomial { mean, size } => negative_binomial_tail(k, mean, size, upper),
        }
    }

    /// For a `share` in (0, 1): widens a bracket around a guess, then halves it.
    fn quantile(self, share: f64) -> f64 {
        let Support { low, high, .. } = self.support();
        let guess = self.guess(share).max(low).min(high).min(f64::MAX);
        let reaches = |k: f64| super::reaches(share, |upper| self.tail(k, upper));
        let (down, mut near, mut step) = (reaches(guess), guess, (guess * f64::EPSILON).max(1.0));
        let far = loop {
            let next = if down { floor(near - step) } else { ceil(near + step) };
            if reaches(next) != down {
                break next;
            }
            (near, step) = (next, 2.0 * step);
        };
        let (mut short, mut enough) = if down { (far, near) } else { (near, far) };
        loop {
            let middle = floor(0.5 * short + 0.5 * enough);
            if middle <= short || middle >= enough {
                // Adding 0 turns a −0 from rounding into 0.
                return enough + 0.0;
            }
            *(if reaches(middle) { &mut enough } else { &mut short }) = middle;
        }
    }

    fn guess(self, share: f64) -> f64 {
        // The normal quantile, corrected for skewness (Cornish and Fisher) and continuity.
        let skewed = |mean: f64, variance: f64, skew: f64| {
            // The rough quantile is off by up to 5e-4 sd, which is under one value until the sd is 2000.
            let z =
                if variance < 4e6 { normal::rough_ppf(share) } else { standard_quantile(share) };
            mean + z * sqrt(variance) + skew * (z * z - 1.0) / 6.0 - 0.5
        };
        ceil(match self {
            Self::Poisson { mean } => skewed(mean, mean, 1.0),
            Self::Binomial { trials, p } => {
                skewed(trials * p, trials * p * (1.0 - p), 1.0 - 2.0 * p)
            }
            Self::Geometric { ln_failure, .. } => log1p(-share) / ln_failure,
            Self::NegativeBinomial { mean, size } => {
                skewed(mean, mean + mean * mean / size, 1.0 + 2.0 * mean / size)
            }
        })
    }
}

/// For integer k in [0, trials) and p in (0, 1).
fn binomial_tail(k: f64, trials: f64, p: f64, upper: bool) -> f64 {
    // With many trials, the two terms nearly cancel near the mean, so a fused multiply-add rounds
    // only once.
    let past_mean = fma(-(trials + 1.0), p, k + 1.0);
    let upper_is_small = past_mean > 0.0;
    let ratio = if upper_is_small {
        density_over_tail(k + 1.0, trials - k, p, 1.0 - p, past_mean)
    } else {
        density_over_tail(trials - k, k + 1.0, 1.0 - p, p, -past_mean)
    };
    let small = binomial_mass(k, trials, p) * (trials - k) * p / ratio;
    if upper == upper_is_small { small } else { 1.0 - small }
}

/// For integer k ≥ 0. The lower tail is Iₚ(size, k + 1), with p = size/(size + mean).
fn negative_binomial_tail(k: f64, mean: f64, size: f64, upper: bool) -> f64 {
    let (p, q) = (size / (size + mean), mean / (size + mean));
    let (past_mean, factor) =
        (p * (k + 1.0 - mean), negative_binomial_mass(k, mean, size) * (size + k) * q);
    // At a small size the upper fraction is slow until well past the mean.
    let upper_is_direct = past_mean > q - p;
    let direct = match (factor, upper_is_direct) {
        (0.0, _) => 0.0,
        (_, true) => factor / density_over_tail(k + 1.0, size, q, p, past_mean),
        (_, false) => factor / density_over_tail(size, k + 1.0, p, q, -past_mean),
    };
    if upper == upper_is_direct { direct.min(1.0) } else { (1.0 - direct).max(0.0) }
}
