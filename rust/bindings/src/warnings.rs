//! The core's warnings, as Python's.

use chigof_core::systems::Warning;
use pyo3::prelude::*;

use crate::{facts, python};

#[inline]
pub fn issue(py: Python<'_>, warnings: &[Warning]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| issue_one(py, warning))
}

#[cold]
fn issue_one(py: Python<'_>, warning: &Warning) -> PyResult<()> {
    python::WARN
        .call(
            py,
            (warning.category().class_name(), warning.to_string(), facts::of_warning(py, warning)?),
        )
        .map(drop)
}
