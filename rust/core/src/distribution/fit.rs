//! Maximum-likelihood fits. The two normal families use n − 1.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::PI;

use fearless_simd::prelude::*;
use libm::{exp, log, pow, sqrt};

use super::{Family, Form, Points, Support};
use crate::cpu::{Lanes, load_like, store};
use crate::data::{CHUNK, Chunk};
use crate::math::elementary::rounded_ln_ratio;
use crate::math::gamma::digamma_gap;
use crate::math::not_inlined::{self, ln_ratio};
use crate::math::saddle::deviance;
use crate::{Error, Result, Sample, Summary, threads};

const GRAIN: usize = 16 * CHUNK;
const MAX_STEPS: usize = 200;
const NO_CONVERGENCE: &str = "has too little or too much spread for this fit to converge";

/// A function of the sample's values, whose moments a fit needs.
#[derive(Clone, Copy)]
enum Transform {
    /// x/unit.
    Scaled { unit: f64 },
    /// x − mean − mean ln(x/mean).
    Deviance { mean: f64 },
    /// ln(x/unit).
    Logarithm { unit: f64 },
    /// exp(factor·x).
    Exponential { factor: f64 },
}

struct Data<'a> {
    sample: &'a Sample<'a>,
    summary: &'a Summary,
}

impl Form {
    /// The parameters that fit `sample` best. Only the binomial family uses `trials`.
    pub fn fit(self, sample: &Sample<'_>, summary: &Summary, trials: f64) -> Result<Vec<f64>> {
        match self {
            Self::Family(family) => family.fit(sample, summary, trials),
            Self::NegativeBinomial => negative_binomial(sample, summary),
        }
    }
}

impl Family {
    /// The parameters that fit `sample` best. Only the binomial family uses `trials`.
    #[doc(hidden)]
    pub fn fit(self, sample: &Sample<'_>, summary: &Summary, trials: f64) -> Result<Vec<f64>> {
        let (Support { low, points, .. }, rule) = Form::from(self).domain();
        let high = if self == Self::Binomial { super::trials(trials)? } else { f64::MAX };
        Support { low, high, points }.require(sample, summary, rule)?;

        let data = Data { sample, summary };
        let mean = if points == Points::Whole { mean_of_counts(summary) } else { summary.mean() };
        let has_spread = matches!(
            self,
            Self::Normal | Self::Uniform | Self::Gamma | Self::Weibull | Self::LogNormal
        );
        if summary.counted[0] == summary.counted[1]
            && (has_spread || (self == Self::Exponential && mean == 0.0))
        {
            return Err(data.error("is constant, so this distribution cannot be fitted to it"));
        }
        let parameters = match self {
            Self::Normal => data.normal()?,
            Self::Uniform => summary.counted.to_vec(),
            Self::Exponential => vec![1.0 / mean],
            Self::Gamma => data.gamma()?,
            Self::ChiSquare => data.chi_square()?,
            Self::Weibull => data.weibull()?,
            Self::LogNormal => {
                let unit = summary.counted[1];
                let logs = data.moments(Transform::Logarithm { unit })?;
                vec![log(unit) + logs.mean(), data.sd(&logs)?]
            }
            Self::Poisson => vec![mean],
            Self::Binomial => vec![trials, (mean / trials).min(1.0)],
            Self::Geometric => vec![(1.0 / mean).min(1.0)],
        };
        if parameters.iter().all(|parameter| parameter.is_finite()) {
            Ok(parameters)
        } else {
            Err(data.error("has values too large or too small to fit; rescale them"))
        }
    }
}

/// Integers have an integer sum, so their mean can be found without the rounding error of a
/// summary. It is then the same for the values and for their frequency table.
fn mean_of_counts(summary: &Summary) -> f64 {
    let sum = summary.mean() * summary.total;
    let whole = libm::round(sum);
    // Fractional frequencies give no whole sum.
    let is_integer = sum < 1e12 && (sum - whole).abs() <= 1e-14 * sum;
    if is_integer { whole / summary.total } else { summary.mean() }
}

/// The mean and the size of the negative binomial distribution.
fn negative_binomial(sample: &Sample<'_>, summary: &Summary) -> Result<Vec<f64>> {
    let (domain, rule) = Form::NegativeBinomial.domain();
    domain.require(sample, summary, rule)?;
    let (data, mean) = (Data { sample, summary }, summary.mean());
    let excess = summary.squares / summary.total - mean;
    if excess <= 1e-9 * mean {
        return Err(data.error(
            "is not over-dispersed: its variance is not above its mean, so NegativeBinomial \
             cannot be fitted to it; use Poisson",
        ));
    }
    // Each Newton step sums over the sample, so repeated values are merged first.
    let table = sample.tabulated()?;
    // The score in size is the mean of ψ(x + size) − ψ(size) − ln(1 + mean/size), here in terms that
    // do not cancel. Times −size², it rises through its root; both results leave out one factor.
    let size = data.solve(mean * mean / excess, &mut |size| {
        let (own_gap, own_slope) = digamma_gap(size);
        let (mut score, mut slope) = (0.0, 0.0);
        for (x, frequency) in table.rows() {
            let (shift, (gap, gap_slope)) = ((x - mean) / (mean + size), digamma_gap(x + size));
            let ln_ratio =
                if shift > -0.5 { libm::log1p(shift) } else { log((x + size) / (mean + size)) };
            score += frequency * ((ln_ratio - shift) + (own_gap - gap));
            slope += frequency * (shift * shift / (x + size) + (own_slope - gap_slope));
        }
        Ok((-score * size, -(slope * size + 2.0 * score)))
    })?;
    Ok(vec![mean, size])
}

impl Data<'_> {
    fn error(&self, problem: &'static str) -> Error {
        Error::Argument { name: self.sample.name(), problem }
    }

    fn sd(&self, of: &Summary) -> Result<f64> {
        if of.total <= 1.0 {
            return Err(
                self.error("has frequencies that sum to 1 or less; give counts, not proportions")
            );
        }
        Ok(sqrt(of.squares / (of.total - 1.0)))
    }

    fn normal(&self) -> Result<Vec<f64>> {
        if (1e-280..f64::MAX).contains(&self.summary.squares) {
            return Ok(vec![self.summary.mean(), self.sd(self.summary)?]);
        }
        // The squares left the range of a double. A power of two scales without rounding.
        let [low, high] = self.summary.counted;
        let unit = libm::scalbn(1.0, libm::ilogb(high.max(-low)));
        let scaled = self.moments(Transform::Scaled { unit })?;
        Ok(vec![scaled.mean() * unit, self.sd(&scaled)? * unit])
    }

    fn gamma(&self) -> Result<Vec<f64>> {
        let mean = self.summary.mean();
        // ln(mean) − mean(ln x). Where that cancels, it is taken again as a mean of positive terms.
        let mut gap = -self.moments(Transform::Logarithm { unit: mean })?.mean();
        if gap < 0.01 {
            gap = self.moments(Transform::Deviance { mean })?.mean() / mean;
        }
        let shape = self.solve(0.5 / gap, &mut |shape| {
            let (value, slope) = digamma_gap(shape);
            Ok((gap - value, -slope))
        })?;
        Ok(vec![shape, mean / shape])
    }

    fn chi_square(&self) -> Result<Vec<f64>> {
        let target = self.moments(Transform::Logarithm { unit: 2.0 })?.mean();
        let shape = self.solve(exp(target) + 0.5, &mut |shape| {
            let (gap, slope) = digamma_gap(shape);
            Ok((log(shape) - gap - target, 1.0 / shape - slope))
        })?;
        Ok(vec![2.0 * shape])
    }

    fn weibull(&self) -> Result<Vec<f64>> {
        // Divided by the largest value, no power of a value can overflow.
        let unit = self.summary.counted[1];
        let logs = self.moments(Transform::Logarithm { unit })?;
        // The likelihood equation needs the moments of ln x, with each value weighted by its power.
        let tilted = |shape: f64| {
            self.sample.summary_by(GRAIN, &|Chunk { values, weights }| {
                let [mut logs, mut powers] = [[0.0; CHUNK]; 2];
                let (logs, powers) = (&mut logs[..values.len()], &mut powers[..values.len()]);
                Transform::Logarithm { unit }.apply(values, logs);
                Transform::Exponential { factor: shape }.apply(logs, powers);
                for (power, &weight) in powers.iter_mut().zip(weights.unwrap_or(&[])) {
                    // A value of frequency 0 may be so large that its power overflows.
                    *power = if weight > 0.0 { *power * weight } else { 0.0 };
                }
                Summary::of(Chunk { values: logs, weights: Some(powers) })
            })
        };
        let shape = self.solve(PI / sqrt(6.0 * logs.squares / logs.total), &mut |shape| {
            let tilted = tilted(shape)?;
            let variance = tilted.squares / tilted.total;
            Ok((tilted.mean() - logs.mean() - 1.0 / shape, variance + 1.0 / (shape * shape)))
        })?;
        Ok(vec![shape, unit * pow(tilted(shape)?.total / logs.total, 1.0 / shape)])
    }

    /// The positive root of a increasing function, given with its slope: Newton, kept in a bracket.
    fn solve(
        &self,
        mut x: f64,
        function: &mut dyn FnMut(f64) -> Result<(f64, f64)>,
    ) -> Result<f64> {
        let (mut low, mut high) = (0.0, f64::INFINITY);
        for _ in 0..MAX_STEPS {
            threads::report_work(self.sample.len())?;
            let (value, slope) = function(x)?;
            *(if value < 0.0 { &mut low } else { &mut high }) = x;
            let next = x - value / slope;
            if (next - x).abs() <= 1e-9 * x {
                return Ok(next);
            }
            // Rounding in the function can keep the steps from shrinking.
            if high - low <= 1e-12 * x {
                return Ok(x);
            }
            if !next.is_finite() {
                break;
            }
            x = if low < next && next < high { next } else { (0.5 * (low + high)).min(4.0 * x) };
        }
        Err(self.error(NO_CONVERGENCE))
    }

    fn moments(&self, transform: Transform) -> Result<Summary> {
        self.sample.summary_by(GRAIN, &|Chunk { values, weights }| {
            let mapped = &mut [0.0; CHUNK][..values.len()];
            transform.apply(values, mapped);
            Summary::of(Chunk { values: mapped, weights })
        })
    }
}

impl Transform {
    fn apply(self, values: &[f64], out: &mut [f64]) {
        vectorized!(simd, Vector => {
            let one = Vector::splat(simd, 1.0);
            for start in (0..values.len()).step_by(one.as_slice().len()) {
                let x = load_like(one, values, start);
                let mapped = match self {
                    Self::Scaled { unit } => x / unit,
                    Self::Deviance { mean } => deviance(x, one * mean, ln_ratio(x, one * mean)).high,
                    Self::Logarithm { unit } => rounded_ln_ratio(x, x.constant(unit)),
                    Self::Exponential { factor } => not_inlined::exp(x * factor),
                };
                store(mapped, out, start);
            }
        });
    }
}
