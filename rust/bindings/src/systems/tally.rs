//! The arithmetic of a `Tally`.

use chigof_core::Missing;
use chigof_core::systems::tally::{self, Shares};
use pyo3::prelude::*;

use crate::Object;
use crate::errors::{Failure, Fallible};
use crate::input::{self, with_sample};
use crate::model::Hypothesis;
use crate::result::TestResult;

/// Tests counts between cuts: against the hypothesis if there is one, else the weights, else equal
/// shares.
#[pyfunction]
pub fn tally_test(
    counts: &Object<'_>,
    cuts: &Object<'_>,
    hypothesis: Option<Hypothesis<'_>>,
    weights: Option<&Object<'_>>,
) -> PyResult<TestResult> {
    let (py, weights) = (counts.py(), input::optional_vector(weights, "weights")?);
    let (counts, cuts) = (input::vector(counts, "observed")?, input::vector(cuts, "edges")?);
    let shares =
        match hypothesis.as_ref().and_then(|given| Some((given.model.given()?, given.estimated))) {
            Some((model, estimated)) => Shares::Model(model, estimated.unwrap_or(0.0)),
            None => weights.as_deref().map_or(Shares::Equal, Shares::Weights),
        };
    let report =
        tally::test(&counts, &cuts, shares).map_err(|refusal| match Failure::from(refusal) {
            // With weights, the test is gof's.
            failure if hypothesis.is_none() && failure.step().is_some() => {
                failure.into_calculator_error("")
            }
            failure => failure.into(),
        })?;
    TestResult::new(py, report, None, hypothesis.as_ref().map(|given| &given.distribution))
}

/// The distinct values and their counts. Refuses values that are not finite.
#[pyfunction]
pub fn tabulate(values: &Object<'_>) -> Fallible<[Vec<f64>; 2]> {
    let table =
        with_sample((values, "values"), None, Missing::Refuse, &|sample| Ok(sample.tabulated()?))?;
    Ok([table.values, table.counts])
}
