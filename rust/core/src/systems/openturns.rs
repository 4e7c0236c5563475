//! OpenTURNS's test of a raw sample, with the classes chosen for the caller.

use super::{Hypothesis, Outcome, Report};
use crate::classes::{Closed, count, edges, expected};
use crate::data::Survey;
use crate::{Points, Sample};

/// The options of [`fit_test`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How many parameters were estimated; by default, those that the test fits.
    pub nparams: Option<f64>,
    /// The least count that a class is to expect; 5 by default.
    pub min_expected: f64,
    /// For a continuous distribution, the number of equally likely classes. By default it is the
    /// smaller of ⌈2·n^0.4⌉ and ⌊n/`min_expected`⌋.
    pub classes: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { nparams: None, min_expected: 5.0, classes: None }
    }
}

/// Tests a sample against a distribution. Classes are closed on the right.
pub fn fit_test(
    sample: &Sample<'_>,
    hypothesis: Hypothesis<'_>,
    options: &Options,
) -> Outcome<Report> {
    let survey = Survey::new(sample);
    let (settled, summary) = (hypothesis.settle(&survey)?, survey.summary()?);
    let (model, size) = (settled.model(), summary.total);
    survey.read(|sample| model.require_support(sample, summary))?;
    let cuts = match (model.support()?.points, options.classes) {
        (Points::Continuous, _) => edges::equiprobable(model, options.classes_for(size))?,
        (_, None) => edges::accumulated(model, options.min_expected / size)?,
        _ => {
            refuse!("classes is for continuous distributions; for a discrete one, set min_expected")
        }
    };
    let observed = survey.read(|sample| count::between(sample, &cuts, Closed::Right))?;
    let expected = expected::counts(model, &cuts, Closed::Right, size)?;
    let report =
        Report::of_classes(observed, expected, options.nparams.unwrap_or(settled.estimated()))?;
    Ok(Report { fitted: settled.parameters(), ..report.between(&cuts, Closed::Right)? })
}

impl Options {
    fn classes_for(&self, size: f64) -> usize {
        let by_size = libm::ceil(2.0 * libm::pow(size, 0.4));
        let usual =
            if by_size * self.min_expected <= size { by_size } else { size / self.min_expected };
        self.classes.unwrap_or(usual as usize)
    }
}
