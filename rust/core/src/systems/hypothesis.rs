//! What a sample is tested against.

use alloc::vec::Vec;

use super::Outcome;
use super::observations::Observations;
use crate::distribution::Inverted;
use crate::{Distribution, Family, Form, Model, Result, Support};

/// A distribution, or a family to fit first.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Hypothesis<'a> {
    /// Any model. No parameter counts as estimated unless the test's options say so.
    Given(&'a dyn Model),
    /// The member of this family that fits the sample best.
    Fit(Form),
    /// A member whose parameters were estimated before the test.
    Fitted(Form, &'a [f64]),
}

/// A hypothesis with all its parameters.
#[derive(Clone)]
pub(super) enum Resolved<'a> {
    Given(&'a dyn Model),
    /// With `is_fitted_here`, the parameters come from the sample under test, and may be refined.
    Estimated {
        form: Form,
        distribution: Distribution,
        parameters: Vec<f64>,
        is_fitted_here: bool,
    },
}

impl<'a> Hypothesis<'a> {
    /// Fits a family to the values as they are.
    pub(super) fn resolve(self, sample: &Observations<'_>) -> Result<Resolved<'a>> {
        match self {
            Self::Given(model) => Ok(Resolved::Given(model)),
            Self::Fit(form) => Resolved::fitted_here(form, sample.fit(form, 0.0)?),
            Self::Fitted(form, parameters) => Resolved::fitted_elsewhere(form, parameters),
        }
    }

    /// Determines the parameters with `fit`, which takes a family and a binomial's number of
    /// trials.
    ///
    /// If `fit` reproduces the given parameters, they count as fitted by this test, so that
    /// `Normal.fit(x)` is tested like `Normal`. Parameters from other data are part of the
    /// hypothesis, and are not changed.
    pub(super) fn resolve_by(
        self,
        fit: &dyn Fn(Form, f64) -> Result<Vec<f64>>,
    ) -> Result<Resolved<'a>> {
        match self {
            Self::Given(model) => Ok(Resolved::Given(model)),
            Self::Fit(form) => Resolved::fitted_here(form, fit(form, 0.0)?),
            Self::Fitted(form, given) => match fit(form, given.first().copied().unwrap_or(0.0)) {
                Ok(again) if are_same(&again, given) => Resolved::fitted_here(form, again),
                _ => Resolved::fitted_elsewhere(form, given),
            },
        }
    }

    /// The values that the distribution can take, or that the family can be fitted to.
    pub(super) fn support(self) -> Result<Support> {
        match self {
            Self::Given(model) => model.support(),
            Self::Fit(form) => Ok(form.domain().0),
            Self::Fitted(form, parameters) => form.with(parameters)?.support(),
        }
    }

    /// Runs `test` with a hypothesis that has quantiles. If the model has only a cdf, its quantiles
    /// are found by a search that starts from the `range` of the data.
    pub(super) fn with_quantiles<T>(
        self,
        range: impl FnOnce() -> Result<[f64; 2]>,
        test: impl FnOnce(Hypothesis<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        let inverted;
        test(match self {
            Self::Given(model) if !model.has_ppf() => {
                inverted = Inverted { model, range: range()? };
                Hypothesis::Given(&inverted)
            }
            _ => self,
        })
    }
}

/// Whether two lists of parameters differ by no more than the rounding of a fit.
fn are_same(one: &[f64], other: &[f64]) -> bool {
    // A mean near 0 is compared on the scale of the spread, which comes last.
    let scale = one.last().map_or(0.0, |spread| spread.abs());
    one.len() == other.len()
        && one.iter().zip(other).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs().max(scale))
}

impl Resolved<'_> {
    pub fn fitted_here(form: Form, parameters: Vec<f64>) -> Result<Self> {
        let distribution = form.with(&parameters)?;
        Ok(Self::Estimated { form, distribution, parameters, is_fitted_here: true })
    }

    fn fitted_elsewhere(form: Form, parameters: &[f64]) -> Result<Self> {
        let (distribution, parameters) = (form.with(parameters)?, parameters.to_vec());
        Ok(Self::Estimated { form, distribution, parameters, is_fitted_here: false })
    }

    pub fn model(&self) -> &dyn Model {
        match self {
            Self::Given(model) => *model,
            Self::Estimated { distribution, .. } => distribution,
        }
    }

    /// The family and its parameters, if this test fitted them.
    pub fn own_fit(&self) -> Option<(Form, &[f64])> {
        match self {
            Self::Estimated { form, parameters, is_fitted_here: true, .. } => {
                Some((*form, parameters))
            }
            _ => None,
        }
    }

    /// The parameters, if this test fitted them.
    pub fn fitted(&self) -> Option<Vec<f64>> {
        self.own_fit().map(|(_, parameters)| parameters.to_vec())
    }

    pub fn is_estimated(&self, family: Family) -> bool {
        matches!(self, Self::Estimated { form, .. } if *form == family.into())
    }

    /// Whether it is a uniform distribution that this test fitted.
    pub fn is_own_uniform(&self) -> bool {
        self.own_fit().is_some() && self.is_estimated(Family::Uniform)
    }

    /// The degrees of freedom that a fit to raw values costs. The ends of a uniform converge at the
    /// rate 1/n, which is too fast to cost any.
    pub fn cost_of_raw_fit(&self) -> f64 {
        if self.is_estimated(Family::Uniform) { 0.0 } else { self.nparams() }
    }

    /// How many parameters were estimated.
    pub fn nparams(&self) -> f64 {
        match self {
            Self::Given(_) => 0.0,
            Self::Estimated { form, parameters, .. } => form.estimated(parameters) as f64,
        }
    }
}
