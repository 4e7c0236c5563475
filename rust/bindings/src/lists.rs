//! Two lists of counts, paired by label if they have labels.

use chigof_core::systems::{Outcome, Report};
use chigof_core::{Error, Table};
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible};
use crate::result::TestResult;
use crate::{Object, gil, input, python};

/// The two arguments, in the same order of classes.
pub struct Lists<'py> {
    pub first: Object<'py>,
    pub second: Option<Object<'py>>,
    labels: Option<Object<'py>>,
}

impl<'py> Lists<'py> {
    /// With `are_samples`, either side may lack labels of the other.
    #[inline]
    pub fn pair(
        first: &Object<'py>,
        second: Option<&Object<'py>>,
        are_samples: bool,
    ) -> PyResult<Self> {
        if !may_have_labels(first) && !second.is_some_and(may_have_labels) {
            return Ok(Self { first: first.clone(), second: second.cloned(), labels: None });
        }
        let (labels, first, second) =
            python::PAIR.call(first.py(), (first, second, are_samples))?.extract()?;
        Ok(Self { first, second, labels })
    }

    /// `is_slow` releases the GIL however short the lists are.
    #[inline]
    pub fn test(
        &self,
        is_slow: bool,
        test: impl FnOnce(Table) -> Outcome<Report> + Send,
    ) -> Fallible<Report> {
        let observed = input::vector(&self.first, "observed")?;
        let table =
            Table::new(observed, input::optional_vector(self.second.as_ref(), "expected")?)?;
        let size = if is_slow { usize::MAX } else { table.classes() };
        Ok(gil::run(self.first.py(), size, || test(table))?)
    }

    /// The result with its labels. An error names the label at fault, and `words` frames it.
    #[inline]
    pub fn finish(
        self,
        outcome: Fallible<Report>,
        words: fn(Failure, &str) -> PyErr,
    ) -> PyResult<TestResult> {
        let labels = self.labels.as_ref();
        let report = outcome.map_err(|failure| {
            let note = labels.and_then(|labels| label_at_fault(&failure, labels));
            words(failure, &note.unwrap_or_default())
        })?;
        let mut result = TestResult::new(self.first.py(), report, labels, None)?;
        result.only_seen = labels.is_some() && self.second.is_none();
        Ok(result)
    }
}

/// Pairs L1 and L2, runs `test`, and words its errors as the calculator does.
#[inline]
pub fn with_lists<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    test: impl FnOnce(&Lists<'py>) -> Fallible<Report>,
) -> PyResult<TestResult> {
    let lists = Lists::pair(observed, expected, false)?;
    let outcome = test(&lists);
    lists.finish(outcome, Failure::into_calculator_error)
}

#[inline]
fn may_have_labels(side: &Object<'_>) -> bool {
    !input::is_list(side) && !input::is_plain_array(side)
}

fn label_at_fault(failure: &Failure, labels: &Object<'_>) -> Option<String> {
    let index = match failure.step()? {
        Error::Value { index, .. } => index.first()?,
        Error::Impossible { index, .. } => index,
        _ => return None,
    };
    Some(format!(" (the class labelled {})", labels.get_item(index).ok()?.repr().ok()?))
}
