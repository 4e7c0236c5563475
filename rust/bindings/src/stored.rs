//! A `Result` as the dict that a pickle holds.

use chigof_core::classes::Closed;
use chigof_core::systems::{Method, Report};
use chigof_core::{Divergence, Test};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Failure, Fallible};
use crate::options::choice;
use crate::result::TestResult;
use crate::{Object, input, output};

/// What format 2 adds. A result that has neither is stored in format 1, which older releases open.
const NEW_IN_2: [&str; 2] = ["resolution", "second_total"];

/// How the test was made: the part of the state that no attribute shows, and that text needs.
pub fn how<'py>(py: Python<'py>, result: &TestResult) -> PyResult<Bound<'py, PyDict>> {
    let (how, report) = (PyDict::new(py), &result.report);
    how.set_item("lambda", report.test.divergence.lambda())?;
    how.set_item("method", report.method.name())?;
    how.set_item("dropped", &report.test.dropped)?;
    how.set_item("closed_left", report.closed == Closed::Left)?;
    if let Some(total) = report.second_total {
        how.set_item("second_total", total)?;
    }
    how.set_item("only_seen", result.only_seen)?;
    Ok(how)
}

pub fn state<'py>(py: Python<'py>, result: &TestResult) -> PyResult<Bound<'py, PyDict>> {
    let (state, test) = (how(py, result)?, &result.report.test);
    let newer = [result.report.resolution, result.report.second_total];
    state.set_item("version", if newer == [None; 2] { 1 } else { 2 })?;
    if newer != [None; 2] {
        NEW_IN_2
            .into_iter()
            .zip(newer)
            .try_for_each(|(name, value)| state.set_item(name, value))?;
    }
    state.set_item("numbers", (test.statistic, test.df, test.pvalue))?;
    state.set_item("observed", output::list(py, &test.observed)?)?;
    state.set_item("expected", output::list(py, &test.expected)?)?;
    state.set_item("labels", &result.labels)?;
    state.set_item("edges", result.edges(py)?)?;
    state.set_item("distribution", &result.distribution)?;
    Ok(state)
}

pub fn restore(state: &Object<'_>) -> Fallible<TestResult> {
    let field = |name| state.get_item(name);
    let optional = |name| field(name).map(|value| Some(value).filter(|value| !value.is_none()));
    let version = field("version")?;
    let is_2 = version.eq(2)? && state.contains(NEW_IN_2[0])?;
    if !(is_2 || version.eq(1)?) {
        let message =
            format!("this Result is stored in format {version}; upgrade chigof to open it");
        return Err(Failure::wrong_value(message));
    }
    let observed = input::vector(&field("observed")?, "observed")?;
    let expected = input::vector(&field("expected")?, "expected")?;
    if observed.len() != expected.len() {
        return Err(Failure::wrong_value(
            "this stored Result is damaged: its lists differ in length".into(),
        ));
    }
    let (statistic, df, pvalue) = field("numbers")?.extract()?;
    let divergence = Divergence::new("lambda", field("lambda")?.extract()?)?;
    let dropped = field("dropped")?.extract()?;
    let mut report = Report::from(Test {
        observed,
        expected,
        dropped,
        masked: 0,
        divergence,
        statistic,
        df,
        pvalue,
    });
    report.method = choice(&field("method")?, "method", Method::NAMED)?;
    report.edges =
        input::optional_vector(optional("edges")?.as_ref(), "edges")?.unwrap_or_default();
    report.closed = if field("closed_left")?.is_truthy()? { Closed::Left } else { Closed::Right };
    let (labels, distribution) = (optional("labels")?, optional("distribution")?);
    let mut result = TestResult::new(state.py(), report, labels.as_ref(), distribution.as_ref())?;
    if is_2 {
        result.report.resolution = field(NEW_IN_2[0])?.extract()?;
        result.report.second_total = field(NEW_IN_2[1])?.extract()?;
    }
    result.only_seen = state.contains("only_seen")? && field("only_seen")?.is_truthy()?;
    Ok(result)
}
