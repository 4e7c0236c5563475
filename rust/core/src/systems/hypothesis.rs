//! What a sample is tested against.

use alloc::vec::Vec;

use super::Warning;
use crate::data::Survey;
use crate::{Distribution, Form, Model, Result, Sample};

/// A distribution, or a family to fit first.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Hypothesis<'a> {
    /// Any model. No parameter counts as estimated unless the test's options say so.
    Given(&'a dyn Model),
    /// The member of this family that fits the sample best.
    Fit(Form),
}

/// A hypothesis with all its parameters.
pub(super) enum Settled<'a> {
    Given(&'a dyn Model),
    Fitted(Distribution, Vec<f64>),
}

impl<'a> Hypothesis<'a> {
    pub(super) fn settle(self, survey: &Survey<'_>) -> Result<Settled<'a>> {
        Ok(match self {
            Self::Given(model) => Settled::Given(model),
            Self::Fit(form) => {
                let parameters = fit(survey, form, 0.0)?;
                Settled::Fitted(form.with(&parameters)?, parameters)
            }
        })
    }
}

impl Settled<'_> {
    pub fn model(&self) -> &dyn Model {
        match self {
            Self::Given(model) => *model,
            Self::Fitted(distribution, _) => distribution,
        }
    }

    pub fn parameters(&self) -> Option<Vec<f64>> {
        match self {
            Self::Given(_) => None,
            Self::Fitted(_, parameters) => Some(parameters.clone()),
        }
    }

    pub fn estimated(&self) -> f64 {
        match self {
            Self::Given(_) => 0.0,
            Self::Fitted(_, parameters) => parameters.len() as f64,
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
    Ok(Estimate { parameters: fit(&Survey::new(sample), form, trials)?, warnings: Vec::new() })
}

fn fit(survey: &Survey<'_>, form: Form, trials: f64) -> Result<Vec<f64>> {
    let summary = survey.summary()?;
    survey.read(|sample| form.fit(sample, summary, trials))
}
