//! A `Result` as the dict that a pickle holds.

use chigof_core::classes::Closed;
use chigof_core::systems::{Method, Report, Rounding};
use chigof_core::{Divergence, Test};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use super::TestResult;
use crate::errors::{Failure, Fallible};
use crate::options::choice;
use crate::{Object, input, output};

/// Format 2 adds a resolution and a second sample; format 3, rounding down or up and the smooth
/// statistic. A result is stored in the oldest format that holds it, so that older releases open it.
const NEWEST_FORMAT: u8 = 3;

fn oldest_format_for(report: &Report) -> u8 {
    if report.rounding != Rounding::Nearest || report.smooth_contributions.is_some() {
        3
    } else if report.resolution.is_some() || report.second_total.is_some() {
        2
    } else {
        1
    }
}

/// The part of the state that describes how the test was made. No attribute shows it, but the text
/// output needs it.
pub fn how<'py>(py: Python<'py>, result: &TestResult) -> PyResult<Bound<'py, PyDict>> {
    let (how, report) = (PyDict::new(py), &result.report);
    how.set_item(intern!(py, "lambda"), report.test.divergence.lambda())?;
    how.set_item(intern!(py, "method"), report.method.name())?;
    how.set_item(
        intern!(py, "dropped"),
        output::indices(py, report.test.dropped.iter().copied())?,
    )?;
    how.set_item(intern!(py, "closed_left"), report.closed == Closed::Left)?;
    if let Some(total) = report.second_total {
        how.set_item("second_total", total)?;
    }
    if oldest_format_for(report) >= 3 {
        how.set_item("rounding", report.rounding.name())?;
        let smooth = report.smooth_contributions.as_ref();
        how.set_item("smooth_contributions", smooth.map(|all| output::list(py, all)).transpose()?)?;
    }
    how.set_item(intern!(py, "only_seen"), result.only_seen)?;
    Ok(how)
}

pub fn state<'py>(py: Python<'py>, result: &TestResult) -> PyResult<Bound<'py, PyDict>> {
    let (state, test) = (how(py, result)?, &result.report.test);
    let version = oldest_format_for(&result.report);
    state.set_item("version", version)?;
    if version >= 2 {
        state.set_item("resolution", result.report.resolution)?;
        state.set_item("second_total", result.report.second_total)?;
    }
    state.set_item("numbers", (test.statistic, test.df, test.pvalue))?;
    state.set_item("observed", output::list(py, &test.observed)?)?;
    state.set_item("expected", output::list(py, &test.expected)?)?;
    let as_tuple = |labels: &Py<PyAny>| py.get_type::<PyTuple>().call1((labels,));
    state.set_item("labels", result.labels.as_ref().map(as_tuple).transpose()?)?;
    let edges = &result.report.edges;
    state.set_item("edges", (!edges.is_empty()).then(|| output::list(py, edges)).transpose()?)?;
    state.set_item("distribution", &result.distribution)?;
    Ok(state)
}

pub fn restore(state: &Object<'_>) -> Fallible<TestResult> {
    let field = |name| state.get_item(name);
    let optional = |name| field(name).map(|value| Some(value).filter(|value| !value.is_none()));
    let version = field("version")?;
    let Some(version) = version.extract().ok().filter(|known| (1..=NEWEST_FORMAT).contains(known))
    else {
        let message =
            format!("this Result is stored in format {version}; upgrade chigof to open it");
        return Err(Failure::wrong_value(message));
    };
    let observed = input::vector(&field("observed")?, "observed")?;
    let expected = input::vector(&field("expected")?, "expected")?;
    if observed.len() != expected.len() {
        return Err(Failure::wrong_value(
            "this stored Result is damaged: its lists differ in length".into(),
        ));
    }
    let (statistic, df, pvalue) = field("numbers")?.extract()?;
    let divergence = Divergence::new("lambda", field("lambda")?.extract()?)?;
    let dropped = input::indices(&field("dropped")?, "dropped")?;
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
    if version >= 2 {
        result.report.resolution = field("resolution")?.extract()?;
        result.report.second_total = field("second_total")?.extract()?;
    }
    if version >= 3 {
        result.report.rounding = choice(&field("rounding")?, "rounding", Rounding::NAMED)?;
        let smooth = optional("smooth_contributions")?;
        result.report.smooth_contributions =
            input::optional_vector(smooth.as_ref(), "contributions")?;
    }
    result.only_seen = state.contains("only_seen")? && field("only_seen")?.is_truthy()?;
    Ok(result)
}
