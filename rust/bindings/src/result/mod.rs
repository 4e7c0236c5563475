//! `chigof.Result`. It is written in Rust so that making one costs no Python call.

mod methods;
mod stored;

use chigof_core::systems::Report;
use pyo3::prelude::*;

use crate::{Object, warnings};

/// The outcome of a test. It is immutable and pickles.
///
/// It unpacks as (statistic, df, pvalue), and prints as the calculator's screen.
/// Each per-class attribute gives a new list.
///
/// >>> from chigof import gof
/// >>> result = gof([1000, 1010, 990, 850])
/// >>> result.rejects(0.05), result.df
/// (True, 3)
/// >>> [round(z, 3) for z in result.adjusted_residuals]
/// [1.396, 1.768, 1.024, -4.187]
#[pyclass(frozen, name = "Result", module = "chigof")]
pub struct TestResult {
    pub report: Report,
    /// One for each class of the input, dropped ones too.
    pub labels: Option<Py<PyAny>>,
    pub distribution: Option<Py<PyAny>>,
    /// Whether the equal proportions cover only the labels that occurred in the data.
    pub only_seen: bool,
}

impl TestResult {
    /// Issues the report's warnings.
    #[inline]
    pub fn new(
        py: Python<'_>,
        report: Report,
        labels: Option<&Object<'_>>,
        distribution: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        warnings::issue(py, &report.warnings, report.merging_hint)?;
        let [labels, distribution] =
            [labels, distribution].map(|each| Some(each?.clone().unbind()));
        Ok(Self { report, labels, distribution, only_seen: false })
    }
}
