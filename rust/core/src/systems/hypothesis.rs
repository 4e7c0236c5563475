//! What a sample is tested against.

use alloc::vec::Vec;

use super::Warning;
use crate::data::Survey;
use crate::{Distribution, Family, Form, Model, Result, Sample, Support};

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
pub(super) enum Settled<'a> {
    Given(&'a dyn Model),
    Estimated { form: Form, distribution: Distribution, parameters: Vec<f64>, is_new: bool },
}

impl<'a> Hypothesis<'a> {
    pub(super) fn settle(self, survey: &Survey<'_>) -> Result<Settled<'a>> {
        match self {
            Self::Given(model) => Ok(Settled::Given(model)),
            Self::Fit(form) => Settled::estimated(form, fit(survey, form, 0.0)?, true),
            Self::Fitted(form, parameters) => Settled::estimated(form, parameters.to_vec(), false),
        }
    }

    /// The values that it can take, or be fitted to.
    pub(super) fn support(self) -> Result<Support> {
        match self {
            Self::Given(model) => model.support(),
            Self::Fit(form) => Ok(form.domain().0),
            Self::Fitted(form, parameters) => form.with(parameters)?.support(),
        }
    }
}

impl Settled<'_> {
    pub fn estimated(form: Form, parameters: Vec<f64>, is_new: bool) -> Result<Self> {
        Ok(Self::Estimated { form, distribution: form.with(&parameters)?, parameters, is_new })
    }

    pub fn model(&self) -> &dyn Model {
        match self {
            Self::Given(model) => *model,
            Self::Estimated { distribution, .. } => distribution,
        }
    }

    /// The parameters, if this test fitted them.
    pub fn fitted(&self) -> Option<Vec<f64>> {
        match self {
            Self::Estimated { parameters, is_new: true, .. } => Some(parameters.clone()),
            _ => None,
        }
    }

    pub fn is_estimated(&self, family: Family) -> bool {
        matches!(self, Self::Estimated { form, .. } if *form == family.into())
    }

    /// How many parameters were estimated. A binomial's trials never are.
    pub fn nparams(&self) -> f64 {
        match self {
            Self::Given(_) => 0.0,
            Self::Estimated { parameters, .. } => {
                parameters.len() as f64 - f64::from(self.is_estimated(Family::Binomial))
            }
        }
    }
}

/// A fit without a test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// In the family's order.
    pub parameters: Vec<f64>,
    /// Why they may mislead.
    pub warnings: Vec<Warning>,
}

/// The member of `form` that fits `sample` best. Only the binomial family uses `trials`.
pub fn estimate(sample: &Sample<'_>, form: Form, trials: f64) -> Result<Estimate> {
    let (survey, mut warnings) = (Survey::new(sample), Vec::new());
    let (parameters, total) = (fit(&survey, form, trials)?, survey.summary()?.total);
    // Only n − 1 tells shares from counts, and only where n is small.
    let uses_size = matches!(form, Form::Family(Family::Normal | Family::LogNormal));
    if uses_size && total < 10.0 && !crate::math::is_whole(total) {
        warnings.push(Warning::FractionalFrequencies { total });
    }
    Ok(Estimate { parameters, warnings })
}

fn fit(survey: &Survey<'_>, form: Form, trials: f64) -> Result<Vec<f64>> {
    let summary = survey.summary()?;
    survey.read(|sample| form.fit(sample, summary, trials))
}
