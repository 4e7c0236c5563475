//! L1 and L2, paired by label if they have labels.

use chigof_core::systems::{Outcome, Report};
use chigof_core::{Error, Table};
use pyo3::intern;
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible};
use crate::result::TestResult;
use crate::{Object, gil, input, python};

/// The two arguments, in the same order of classes.
pub struct Lists<'a, 'py> {
    observed: &'a Object<'py>,
    expected: Option<&'a Object<'py>>,
}

impl Lists<'_, '_> {
    /// `is_slow` releases the GIL however short the lists are.
    #[inline]
    pub fn test(
        &self,
        is_slow: bool,
        test: impl FnOnce(Table) -> Outcome<Report> + Send,
    ) -> Fallible<Report> {
        let observed = input::vector(self.observed, "observed")?;
        let table = Table::new(observed, input::optional_vector(self.expected, "expected")?)?;
        let size = if is_slow { usize::MAX } else { table.classes() };
        Ok(gil::run(self.observed.py(), size, || test(table))?)
    }
}

/// Pairs labelled arguments, runs `test`, and words its errors as the calculator does.
#[inline]
pub fn with_lists<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    test: impl FnOnce(Lists<'_, 'py>) -> Fallible<Report>,
) -> PyResult<TestResult> {
    let py = observed.py();
    let paired: Option<(Object<'py>, Object<'py>, Option<Object<'py>>)> =
        if has_labels(observed) || expected.is_some_and(has_labels) {
            Some(python::PAIR.call(py, (observed, expected))?.extract()?)
        } else {
            None
        };
    let (labels, lists) = match &paired {
        Some((labels, observed, expected)) => {
            (Some(labels), Lists { observed, expected: expected.as_ref() })
        }
        None => (None, Lists { observed, expected }),
    };
    match test(lists) {
        Ok(report) => TestResult::new(py, report, labels, None),
        Err(failure) => {
            let note =
                labels.and_then(|labels| label_at_fault(&failure, labels)).unwrap_or_default();
            Err(failure.into_calculator_error(&note))
        }
    }
}

#[inline]
fn has_labels(side: &Object<'_>) -> bool {
    !input::is_list(side)
        && !input::is_plain_array(side)
        && side.hasattr(intern!(side.py(), "keys")).unwrap_or(false)
}

fn label_at_fault(failure: &Failure, labels: &Object<'_>) -> Option<String> {
    let index = match failure.step()? {
        Error::Value { index, .. } => index.first()?,
        Error::Impossible { index, .. } => index,
        _ => return None,
    };
    Some(format!(" (the class labelled {})", labels.get_item(index).ok()?.repr().ok()?))
}
