//! A `Result` as plain values for JSON.

use chigof_core::PerClass;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::TestResult;
use crate::errors::Fallible;
use crate::labels::are_plain;
use crate::{Object, output, python};

const FORMAT: u8 = 1;

pub fn to_dict<'py>(py: Python<'py>, result: &TestResult) -> Fallible<Bound<'py, PyDict>> {
    let (record, report, test) = (PyDict::new(py), &result.report, &result.report.test);
    let put = |name: &str, value: Object<'py>, is_plain: bool| {
        record.set_item(name, if is_plain { value } else { python::FOR_JSON.call(py, (value,))? })
    };
    let put_number =
        |name, value: f64| put(name, value.into_pyobject(py)?.into_any(), value.is_finite());
    let put_list = |name, values: &[f64]| {
        put(name, output::list(py, values)?, values.iter().all(|value| value.is_finite()))
    };
    let none = || py.None().into_bound(py);

    put_number("statistic", test.statistic)?;
    put("df", output::integer(py, test.df)?, true)?;
    put_number("pvalue", test.pvalue)?;
    put_number("log_pvalue", report.log_pvalue())?;
    put_number("effect_size", report.effect_size())?;
    put_list("observed", &test.observed)?;
    put_list("expected", &test.expected)?;
    put_list("contributions", &report.per_class(PerClass::Contribution)?)?;
    put_list("residuals", &report.per_class(PerClass::Residual)?)?;
    put_list("adjusted_residuals", &report.per_class(PerClass::AdjustedResidual)?)?;
    match result.labels(py)? {
        Some(labels) => put("labels", labels.clone().into_any(), are_plain(&labels)?)?,
        None => put("labels", none(), true)?,
    }
    match report.edges.as_slice() {
        [] => put("edges", none(), true)?,
        edges => put_list("edges", edges)?,
    }
    match &result.distribution {
        Some(distribution) => put("distribution", distribution.bind(py).clone(), false)?,
        None => put("distribution", none(), true)?,
    }
    record.set_item("resolution", report.resolution)?;
    record.set_item("rounding", report.resolution.map(|_| report.rounding.name()))?;
    record.set_item("method", report.method.name())?;
    // The smooth statistic is not of the Cressie-Read family.
    let lambda = report.smooth_contributions.is_none().then(|| test.divergence.lambda());
    record.set_item("lambda", lambda)?;
    record.set_item("version", FORMAT)?;
    Ok(record)
}
