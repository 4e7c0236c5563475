//! A `Tally` that has edges.

use chigof_core::classes::edges::require_bounds;
use chigof_core::systems::tally::{self, Shares};
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible};
use crate::model::Tested;
use crate::result::TestResult;
use crate::{Object, input, output};

/// The edges as a list. Returns an error for any that are not finite and ascending.
#[pyfunction]
pub fn tally_edges<'py>(edges: &Object<'py>) -> Fallible<Object<'py>> {
    let cuts = input::vector(edges, "edges")?;
    require_bounds("edges", &cuts)?;
    let problem = match cuts[..] {
        [] => "edges is empty; give at least one edge, or None to count labels",
        [end, ..] | [.., end] if !end.is_finite() => {
            "edges must be finite; the two end classes are open already"
        }
        _ => return Ok(output::list(edges.py(), &cuts)?),
    };
    Err(Failure::wrong_value(problem.into()))
}

/// Tests the counts between the edges against the hypothesis, or the weights, or otherwise equal
/// proportions.
#[pyfunction]
#[pyo3(signature = (counts, edges, *, hypothesis=None, weights=None))]
pub fn tally_test(
    counts: &Object<'_>,
    edges: &Object<'_>,
    hypothesis: Option<Tested<'_>>,
    weights: Option<&Object<'_>>,
) -> PyResult<TestResult> {
    let (observed, cuts) = (input::vector(counts, "observed")?, input::vector(edges, "edges")?);
    let weights = input::optional_vector(weights, "weights")?;
    let shares =
        match hypothesis.as_ref().and_then(|given| Some((given.model.given()?, given.estimated))) {
            Some((model, estimated)) => Shares::Model(model, estimated.unwrap_or(0.0)),
            None => weights.as_deref().map_or(Shares::Equal, Shares::Weights),
        };
    let report =
        tally::test(&observed, &cuts, shares).map_err(|refusal| match Failure::from(refusal) {
            // With weights, the test is gof's.
            failure if hypothesis.is_none() && failure.step().is_some() => {
                failure.into_calculator_error("")
            }
            failure => failure.into(),
        })?;
    TestResult::new(counts.py(), report, None, hypothesis.as_ref().map(|given| &given.distribution))
}
