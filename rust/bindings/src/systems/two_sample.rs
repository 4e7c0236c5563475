//! `chigof.two_sample`.

use chigof_core::systems;
use pyo3::prelude::*;

use crate::errors::Failure;
use crate::pairing::{PairedCounts, Purpose};
use crate::result::TestResult;
use crate::{Object, gil};

/// Whether two sets of counts come from one population: Pearson's test of homogeneity.
///
/// Both are counts, not raw values. If both have labels, classes are paired by label, and a label
/// that one side lacks counts 0 there. There is no continuity correction. The result shows the
/// first sample against the pooled proportions.
///
/// >>> from chigof import two_sample
/// >>> result = two_sample([240, 260], [130, 370])
/// >>> round(result.statistic, 4), result.df, result.expected
/// (51.9091, 1, [185.0, 315.0])
#[pyfunction]
pub fn two_sample<'py>(first: &Object<'py>, second: &Object<'py>) -> PyResult<TestResult> {
    let mut counts = PairedCounts::new(first, Some(second), Purpose::TwoSamples)?;
    let outcome = counts.samples().and_then(|[one, other]| {
        Ok(gil::run(first.py(), one.len(), || systems::two_sample(one, other))?)
    });
    counts.finish(outcome, Failure::into_error)
}
