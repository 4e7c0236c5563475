//! The arithmetic of a `Tally`.

use chigof_core::Table;
use chigof_core::systems::calculator;
use chigof_core::systems::tally::{self, Shares};
use pyo3::prelude::*;

use crate::Object;
use crate::counter::Counter;
use crate::errors::Failure;
use crate::input;
use crate::model::Hypothesis;
use crate::result::TestResult;

/// Tests the counts between a tally's edges: against the hypothesis if there is one, else the
/// weights, else equal shares. `None` if there are no counts.
#[pyfunction]
pub fn tally_test(
    counter: &Bound<'_, Counter>,
    hypothesis: Option<Hypothesis<'_>>,
    weights: Option<&Object<'_>>,
) -> PyResult<Option<TestResult>> {
    let (py, (cuts, counts)) = (counter.py(), counter.get().classes(counter.py())?);
    if counts.iter().all(|&count| count == 0.0) {
        return Ok(None);
    }
    let weights = input::optional_vector(weights, "weights")?;
    let shares =
        match hypothesis.as_ref().and_then(|given| Some((given.model.given()?, given.estimated))) {
            Some((model, estimated)) => Shares::Model(model, estimated.unwrap_or(0.0)),
            None => weights.as_deref().map_or(Shares::Equal, Shares::Weights),
        };
    let report =
        tally::test(&counts, cuts, shares).map_err(|refusal| match Failure::from(refusal) {
            // With weights, the test is gof's.
            failure if hypothesis.is_none() && failure.step().is_some() => {
                failure.into_calculator_error("")
            }
            failure => failure.into(),
        })?;
    TestResult::new(py, report, None, hypothesis.as_ref().map(|given| &given.distribution))
        .map(Some)
}

/// Tests counts against equal shares over just their `labels`, which must never change.
#[pyfunction]
pub fn test_equal_shares(
    #[pyo3(from_py_with = read_counts)] counts: Vec<f64>,
    labels: &Object<'_>,
) -> PyResult<TestResult> {
    let test = || Ok(calculator::gof(Table::new(counts, None)?, &Default::default())?);
    let report = test().map_err(|failure: Failure| failure.into_calculator_error(""))?;
    Ok(TestResult { only_seen: true, ..TestResult::new(labels.py(), report, Some(labels), None)? })
}

fn read_counts(counts: &Object<'_>) -> PyResult<Vec<f64>> {
    input::vector(counts, "observed").map_err(|failure| failure.into_calculator_error(""))
}
