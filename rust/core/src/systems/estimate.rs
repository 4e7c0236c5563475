//! A fit without a test.

use alloc::vec::Vec;

use super::observations::Observations;
use super::recording::{Class, ClassTable, Options};
use super::{Outcome, Warning};
use crate::{Family, Form, Model, Result, Sample};

/// The fitted parameters of a family, and any warnings about the fit.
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
    let mut warnings = Vec::new();
    let sample = Observations::new(sample);
    let (parameters, total) = (sample.fit(form, trials)?, sample.summary()?.total);
    // Scaling the frequencies changes a fit only through the n − 1 of a variance. Frequencies that
    // may be proportions therefore need a warning only for the normal families, and only if n is
    // small.
    let uses_size = matches!(form, Form::Family(Family::Normal | Family::LogNormal));
    if uses_size && total < 10.0 && !crate::math::is_integer(total) {
        warnings.push(Warning::FractionalFrequencies { total });
    }
    Ok(Estimate { parameters, warnings })
}

/// As [`estimate`], by maximum likelihood from counts in classes. An end class is taken as
/// open if the fit expects less than 5 beyond it.
pub fn estimate_from_classes(classes: &[Class], form: Form, trials: f64) -> Outcome<Estimate> {
    let mut support = form.domain().0;
    if form == Family::Binomial.into() {
        support = form.with(&[trials, 0.5])?.support()?;
    }
    let table = ClassTable::new(classes, support, None, &Options::default())?;
    Ok(Estimate { parameters: table.fit(form, trials)?, warnings: Vec::new() })
}
