//! Maximum likelihood from class counts, by Fisher scoring.

use alloc::vec::Vec;

use libm::{exp, log, sqrt};

use super::{Family, Form};
use crate::{Distribution, Result};

/// Under a true hypothesis, two or three steps are enough. A hypothesis that is far off may never
/// converge, but its test then rejects at whatever parameters the steps reach.
const MAX_STEPS: usize = 40;
/// The step of the derivatives, in the units of [`Form::moved`].
const NUDGE: f64 = 1e-4;

/// What each class expects of a distribution.
type Expected<'a> = dyn Fn(&Distribution) -> Result<Vec<f64>> + 'a;

impl Form {
    /// Starting from `parameters`, finds those that maximise the likelihood of the `observed`
    /// counts. A uniform distribution has no usable derivatives, and is not fitted here.
    pub(crate) fn fit_to_classes(
        self,
        mut parameters: Vec<f64>,
        observed: &[f64],
        expected: &Expected<'_>,
    ) -> Result<Vec<f64>> {
        let at = |parameters: &[f64]| expected(&self.with(parameters)?);
        let likelihood = |counts: &[f64]| -> f64 {
            observed
                .iter()
                .zip(counts)
                .filter(|pair| *pair.0 > 0.0)
                .map(|(o, e)| o * log(e / o))
                .sum()
        };
        let mut counts = at(&parameters)?;
        for _ in 0..MAX_STEPS {
            // At the limit of a family's parameters there is no slope, and the climb ends.
            let Ok(slopes) = self.slopes(&parameters, expected) else { break };
            let (step, gain) = scoring_step(observed, &counts, &slopes);
            // The gain is how far the step should lower the chi-square statistic, so this bound is
            // absolute.
            if gain.is_nan() || gain <= 1e-8 {
                break;
            }
            let (longest, so_far) =
                (1.0 / step[0].abs().max(step[1].abs()).max(1.0), likelihood(&counts));
            let better = (0..12).find_map(|halvings| {
                let trial = self.moved(&parameters, step, longest / f64::from(1 << halvings));
                at(&trial)
                    .ok()
                    .filter(|counts| likelihood(counts) > so_far)
                    .map(|counts| (trial, counts))
            });
            let Some(better) = better else { break };
            (parameters, counts) = better;
        }
        Ok(parameters)
    }

    /// For each estimated parameter, the derivative of what each class expects.
    pub(crate) fn slopes(
        self,
        parameters: &[f64],
        expected: &Expected<'_>,
    ) -> Result<Vec<Vec<f64>>> {
        let along = |axis| {
            let at = |times| expected(&self.with(&self.moved(parameters, axis, times))?);
            let (mut slopes, behind) = (at(1.0)?, at(-1.0)?);
            for (ahead, behind) in slopes.iter_mut().zip(behind) {
                *ahead = (*ahead - behind) / (2.0 * NUDGE);
            }
            Ok(slopes)
        };
        [[NUDGE, 0.0], [0.0, NUDGE]]
            .into_iter()
            .take(self.estimated(parameters))
            .map(along)
            .collect()
    }

    /// The parameters after `times` a `step`, along axes on which 1 changes the curve by about its
    /// own width, and which leave every parameter valid.
    fn moved(self, parameters: &[f64], step: [f64; 2], times: f64) -> Vec<f64> {
        let [along, across] = step.map(|each| each * times);
        match (self, parameters) {
            (Self::Family(Family::Normal | Family::LogNormal), &[centre, spread]) => {
                [centre + spread * along, spread * exp(across)].to_vec()
            }
            // A change of shape keeps the mean.
            (Self::Family(Family::Gamma), &[shape, scale]) => {
                [shape * exp(along), scale * exp(across / sqrt(1.0 + shape) - along)].to_vec()
            }
            (Self::Family(Family::Binomial), &[trials, p]) => {
                [trials, with_odds_times(p, exp(along / sqrt(1.0 + trials * p * (1.0 - p))))]
                    .to_vec()
            }
            (Self::Family(Family::Geometric), &[p]) => [with_odds_times(p, exp(along))].to_vec(),
            (Self::NegativeBinomial, &[mean, size]) => {
                let width = sqrt(1.0 / mean + 1.0 / size).min(1.0);
                [mean * exp(along * width), size * exp(across)].to_vec()
            }
            (_, &[shape, scale]) => [shape * exp(along), scale * exp(across / shape)].to_vec(),
            (Self::Family(Family::ChiSquare | Family::Poisson), &[mean]) => {
                [mean * exp(along / sqrt(1.0 + mean))].to_vec()
            }
            _ => parameters.iter().map(|rate| rate * exp(along)).collect(),
        }
    }
}

/// The probability whose odds are `factor` times those of `p`.
fn with_odds_times(p: f64, factor: f64) -> f64 {
    p * factor / (p * factor + (1.0 - p))
}

/// The score over the information, and how much of the statistic that step should remove.
fn scoring_step(observed: &[f64], expected: &[f64], slopes: &[Vec<f64>]) -> ([f64; 2], f64) {
    let (mut score, mut diagonal, mut cross) = ([0.0; 2], [0.0; 2], 0.0);
    for (class, (&o, &e)) in
        observed.iter().zip(expected).enumerate().filter(|&(_, (_, &e))| e > 0.0)
    {
        let slope = [0, 1].map(|axis| slopes.get(axis).map_or(0.0, |slopes| slopes[class]));
        for axis in 0..2 {
            score[axis] += (o - e) * (slope[axis] / e);
            diagonal[axis] += slope[axis] * (slope[axis] / e);
        }
        cross += slope[0] * (slope[1] / e);
    }
    if slopes.len() == 1 {
        diagonal[1] = 1.0;
    }
    let determinant = diagonal[0] * diagonal[1] - cross * cross;
    let step = [0, 1]
        .map(|axis| (diagonal[1 - axis] * score[axis] - cross * score[1 - axis]) / determinant);
    (step, step[0] * score[0] + step[1] * score[1])
}
