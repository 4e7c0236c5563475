//! Adding a plain list or array to a `Counter`, with no Python call for each value.

use chigof_core::{Element, Missing, Sample, limits};
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{IntoPyObjectExt, intern};

use super::{Counter, WIDEST_HISTOGRAM, add_to, int};
use crate::errors::Fallible;
use crate::input::{self, Buffer};
use crate::labels::{FEW_LABELS, count_few, is_safe_label};
use crate::{Object, gil, output, python};

/// So few values are quicker to count one by one than to prepare for.
const FEW: usize = 16;
/// Up to this length, an array of integers needs no histogram of its own first.
const SHORT_ARRAY: usize = 1024;
/// Larger integers may have been rounded on their way to a double.
const EXACT_BELOW: f64 = 1e15;

impl Counter {
    /// As `add_plain`, for a tally with `edges`.
    pub(super) fn add_to_classes(&self, values: &Object<'_>, edges: &[f64]) -> Fallible<bool> {
        let class_of = |item: &Object<'_>| {
            let value = input::plain_number(item).filter(|value| value.is_finite())?;
            Some(edges.partition_point(|&edge| edge <= value) as i64)
        };
        let short_list = values.cast_exact::<PyList>().ok().filter(|list| list.len() <= FEW);
        if short_list.and_then(|list| self.add_items(list, class_of)).is_some() {
            return Ok(true);
        }
        let is_plain = input::is_list(values) || input::is_plain_array(values);
        if is_plain { self.add_between(values, None).map(|()| true) } else { Ok(false) }
    }

    /// As `add_plain`, for an array whose numbers are labels.
    pub(super) fn add_array(&self, values: &Object<'_>) -> Fallible<bool> {
        let add_packed = |element, items: &[[u8; 8]]| {
            let rows = items.iter().map(|&item| (i64::from_ne_bytes(item), 1));
            (element == Element::I64).then(|| self.add_rows(rows))?
        };
        if Buffer::with_packed(values, SHORT_ARRAY, add_packed).is_some() {
            return Ok(true);
        }
        let Some(buffer) = Buffer::of_column(values) else { return Ok(false) };
        let (py, array) = (values.py(), buffer.array("values")?);
        let (size, element) = (array.len(), array.element());
        let is_integer = element != Element::Bool && element.epsilon().is_none();
        if is_integer && size <= SHORT_ARRAY / 4 {
            let values = array.to_vec()?;
            let rows = values.iter().map(|&value| (value as i64, 1));
            if values.iter().all(|value| value.abs() < EXACT_BELOW) && self.add_rows(rows).is_some()
            {
                return Ok(true);
            }
        }
        let sample = Sample::new(array, None, Missing::Refuse)?;
        if element == Element::Bool {
            return self.add_booleans(py, &sample, size);
        }
        let histogram = || gil::run(py, size / 8, || sample.histogram(WIDEST_HISTOGRAM as usize));
        if let Some((first, counts)) = is_integer.then(histogram).flatten()
            && self.add_run(first, counts).is_some()
        {
            return Ok(true);
        }

        // That fails for NaN and infinity.
        let Ok(table) = gil::run(py, size, || sample.tabulated()) else { return Ok(false) };
        if is_integer && table.values.iter().any(|value| value.abs() >= EXACT_BELOW) {
            return Ok(false);
        }
        let by_label = self.gathered(py)?;
        for (value, count) in table.values.into_iter().zip(table.counts) {
            let label = if is_integer {
                output::integer(py, value)?
            } else {
                value.into_bound_py_any(py)?
            };
            add_to(by_label, &label, int(py, count as u64))?;
        }
        Ok(true)
    }

    /// Adds an array of booleans. Its mean is the share of true ones, so they need no counting.
    fn add_booleans(&self, py: Python<'_>, sample: &Sample<'_>, size: usize) -> Fallible<bool> {
        let Ok(summary) = gil::run(py, size / 8, || sample.summary()) else { return Ok(false) };
        let (by_label, trues) = (self.gathered(py)?, (summary.mean() * summary.total + 0.5) as u64);
        for (label, count) in [(false, size as u64 - trues), (true, trues)] {
            if count > 0 {
                add_to(by_label, &label.into_bound_py_any(py)?, int(py, count))?;
            }
        }
        Ok(true)
    }

    /// Adds a list whose items all have a whole number for their label.
    pub(super) fn add_items(
        &self,
        list: &Bound<'_, PyList>,
        label_of: impl Fn(&Object<'_>) -> Option<i64>,
    ) -> Option<()> {
        let mut labels = limits::with_room(list.len()).ok()?;
        for at in 0..list.len() {
            labels.push(input::with_item(list, at, &label_of)?);
        }
        self.add_rows(labels.iter().map(|&label| (label, 1)))
    }

    /// Adds a list if none of its items can fail to be a label, and tells whether it did.
    pub(super) fn add_labels(&self, list: &Bound<'_, PyList>) -> PyResult<bool> {
        let py = list.py();
        if self.by_label.bind(py).len() <= FEW_LABELS
            && let Some(rows) = count_few(list)?
        {
            let by_label = self.gathered(py)?;
            rows.into_iter()
                .try_for_each(|(label, count)| add_to(by_label, &label, int(py, count)))?;
            return Ok(true);
        }
        let is_safe = |at| input::with_item(list, at, |item| is_safe_label(item).then_some(()));
        if (0..list.len()).try_for_each(is_safe).is_none() {
            return Ok(false);
        }
        // Counter's own loop takes any dict, and uses calls that the stable ABI lacks.
        python::COUNTER.get(py)?.call_method1(intern!(py, "update"), (self.gathered(py)?, list))?;
        Ok(true)
    }
}
