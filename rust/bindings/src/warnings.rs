//! The core's warnings, as Python's.

use chigof_core::systems::Warning;
use pyo3::prelude::*;

use crate::{facts, python};

/// The report's `merging_hint` is appended to a warning about low counts.
#[inline]
pub fn issue(py: Python<'_>, warnings: &[Warning], merging_hint: Option<&str>) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| issue_one(py, warning, merging_hint))
}

#[cold]
fn issue_one(py: Python<'_>, warning: &Warning, merging_hint: Option<&str>) -> PyResult<()> {
    let (mut message, facts) = (warning.to_string(), facts::of_warning(py, warning)?);
    if let (Warning::LowCounts { .. }, Some(hint)) = (warning, merging_hint) {
        message = format!("{message}; {hint}");
        facts.set_item("merging_hint", hint)?;
    }
    python::WARN.call(py, (warning.category().class_name(), message, facts)).map(drop)
}
