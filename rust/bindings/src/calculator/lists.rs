//! L1 and L2, paired by label if they have labels.

use chigof_core::{Error, Rules, Table, Test};
use pyo3::intern;
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible};
use crate::result::{Method, TestResult};
use crate::{Object, gil, input};

/// The two arguments, in the same order of classes.
pub struct Lists<'a, 'py> {
    observed: &'a Object<'py>,
    expected: Option<&'a Object<'py>>,
}

impl Lists<'_, '_> {
    #[inline]
    pub fn test(&self, rules: Rules) -> Fallible<Test> {
        let observed = input::vector(self.observed, "observed")?;
        let expected =
            self.expected.map(|expected| input::vector(expected, "expected")).transpose()?;
        let classes = observed.len();
        let table = Table::new(observed, expected)?;
        Ok(gil::run(self.observed.py(), classes, || table.test(rules))?)
    }
}

/// Pairs labelled arguments, runs `test`, and words its errors as the calculator does.
#[inline]
pub fn with_lists<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    test: impl FnOnce(Lists<'_, 'py>) -> Fallible<(Test, Method)>,
) -> PyResult<TestResult> {
    let py = observed.py();
    let has_labels = |side: &Object<'_>| {
        !input::is_list(side) && side.hasattr(intern!(py, "keys")).unwrap_or(false)
    };
    let paired: Option<(Object<'py>, Object<'py>, Option<Object<'py>>)> = if has_labels(observed)
        || expected.is_some_and(has_labels)
    {
        Some(py.import("chigof._labels")?.call_method1("pair", (observed, expected))?.extract()?)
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
        Ok((test, method)) => Ok(TestResult::new(test, method, labels)),
        Err(failure) => {
            let note =
                labels.and_then(|labels| label_at_fault(&failure, labels)).unwrap_or_default();
            Err(failure.into_calculator_error(&note))
        }
    }
}

fn label_at_fault(failure: &Failure, labels: &Object<'_>) -> Option<String> {
    let index = match failure {
        Failure::Core(Error::Value { index, .. }) => index.first()?,
        Failure::Core(Error::Impossible { index, .. }) => index,
        _ => return None,
    };
    Some(format!(" (the class labelled {})", labels.get_item(index).ok()?.repr().ok()?))
}
