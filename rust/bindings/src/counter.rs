//! The counts of a `Tally`. Plain chunks are added here, with no Python call for each value.

use std::sync::{Mutex, MutexGuard, PoisonError};

use chigof_core::classes::{Closed, count, edges};
use chigof_core::systems::calculator;
use chigof_core::{Missing, Sample, Table, limits};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::errors::{Failure, Fallible};
use crate::input::{self, with_sample};
use crate::pairing::is_plain_label;
use crate::result::TestResult;
use crate::{Object, gil, output, python};

/// Whole labels are kept in a histogram as long as they span no more than this.
const WIDEST_HISTOGRAM: i128 = 1 << 17;
/// So few values are quicker to count one by one than to prepare for.
const FEW: usize = 16;

/// Counts by label. With edges, a label is the number of a class.
///
/// A label's count is what the dict holds for it, and what the histogram does.
#[pyclass(frozen, module = "chigof._core")]
pub struct Counter {
    edges: Option<Vec<f64>>,
    by_label: Py<PyDict>,
    /// No Python code runs while this is locked.
    histogram: Mutex<Histogram>,
}

/// The counts of the whole numbers from `first` on.
#[derive(Default)]
struct Histogram {
    first: i64,
    counts: Vec<u64>,
}

impl Histogram {
    /// The counts from `low` on, up to `high` at least. `None` if they would be too many.
    fn covering(&mut self, low: i64, high: i64, widest: i128) -> Option<&mut [u64]> {
        if self.counts.is_empty() {
            self.first = low;
        }
        let first = self.first.min(low);
        let end = (i128::from(self.first) + self.counts.len() as i128).max(i128::from(high) + 1);
        let len = Some(end - i128::from(first)).filter(|&len| len <= widest)? as usize;
        if len > self.counts.len() {
            let added_below = self.first.abs_diff(first) as usize;
            self.counts.resize(len, 0);
            self.counts.rotate_right(added_below);
            self.first = first;
        }
        Some(&mut self.counts[low.abs_diff(first) as usize..])
    }

    fn rows(&self) -> Vec<(i64, u64)> {
        let rows = self.counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        rows.map(|(at, &count)| (self.first + at as i64, count)).collect()
    }
}

#[pymethods]
impl Counter {
    /// Refuses edges that do not rise.
    #[new]
    fn new(py: Python<'_>, edges: Option<&Object<'_>>) -> Fallible<Self> {
        let edges = input::optional_vector(edges, "edges")?;
        edges::require_bounds("edges", edges.as_deref().unwrap_or(&[]))?;
        Ok(Self { edges, by_label: PyDict::new(py).unbind(), histogram: Mutex::default() })
    }

    #[getter]
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.edges.as_ref().map(|edges| output::list(py, edges)).transpose()
    }

    /// Adds the values if they are of a kind that needs no conversion, and tells whether it did.
    fn add_plain(&self, values: &Object<'_>) -> Fallible<bool> {
        let list = values.cast_exact::<PyList>().ok();
        if let Some(edges) = &self.edges {
            let class_of = |item: &Object<'_>| {
                let value = input::plain_number(item).filter(|value| value.is_finite())?;
                Some(edges.partition_point(|&edge| edge <= value) as i64)
            };
            if list
                .filter(|list| list.len() <= FEW)
                .and_then(|list| self.add_items(list, class_of))
                .is_some()
            {
                return Ok(true);
            }
            let is_plain = input::is_list(values) || input::is_plain_array(values);
            return if is_plain {
                self.add_between(values, None).map(|()| true)
            } else {
                Ok(false)
            };
        }
        if let Some(list) = list {
            return Ok(
                self.add_items(list, input::plain_integer).is_some() || self.add_labels(list)?
            );
        }

        let Some(buffer) = input::Buffer::of_integers(values) else { return Ok(false) };
        let array = buffer.array("values")?;
        if array.len() <= 16 * FEW {
            // Larger integers may have been rounded on their way to a double.
            let as_label = |&value: &f64| (value.abs() < 1e15).then_some(value as i64);
            let labels: Option<Vec<_>> = array.to_vec()?.iter().map(as_label).collect();
            return Ok(labels.and_then(|labels| self.add_each(&labels)).is_some());
        }
        let (size, sample) = (array.len() / 8, Sample::new(array, None, Missing::Refuse)?);
        let found = gil::run(values.py(), size, || sample.histogram(WIDEST_HISTOGRAM as usize));
        Ok(found.and_then(|(first, counts)| self.add_counts(first, counts.into_iter())).is_some())
    }

    /// Adds values, or values with their frequencies, to the classes between the edges.
    fn add_between(&self, values: &Object<'_>, frequency: Option<&Object<'_>>) -> Fallible<()> {
        let cuts = self.edges.as_deref().unwrap_or(&[]);
        let counts = with_sample((values, "values"), frequency, Missing::Refuse, &|sample| {
            Ok(count::between(sample, cuts, Closed::Left)?)
        })?;
        self.add_counts(0, counts.into_iter().map(|count| count as u64));
        Ok(())
    }

    /// Adds a dict of labels and their counts, which may be ints of any size.
    ///
    /// With `only_plain`, it adds nothing unless all are of Python's plain types, and tells which.
    fn add_labelled(&self, counts: &Bound<'_, PyDict>, only_plain: bool) -> PyResult<bool> {
        let is_count = |count: &Object<'_>| {
            count.is_exact_instance_of::<PyInt>() && count.extract::<u64>().is_ok()
        };
        if only_plain
            && !counts.iter().all(|(label, count)| is_plain_label(&label) && is_count(&count))
        {
            return Ok(false);
        }
        if self.by_label.bind(counts.py()).is_empty() && self.add_whole_labels(counts).is_some() {
            return Ok(true);
        }
        // Of two equal labels, such as 1 and 1.0, the earlier names the class.
        let by_label = self.gathered(counts.py())?;
        if by_label.is_empty() {
            by_label.update(counts.as_mapping())?;
        } else {
            counts.iter().try_for_each(|(label, count)| add_to(by_label, &label, count))?;
        }
        Ok(true)
    }

    /// A new dict of all the counts.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (counts, rows) = (self.by_label.bind(py).copy()?, self.lock().rows());
        add_rows(&counts, rows).map(|()| counts)
    }

    /// A new list of the counts between the edges.
    fn to_list<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyList>> {
        let mut counts = limits::filled(0, self.edges.as_ref().map_or(0, Vec::len) + 1)?;
        self.lock().rows().into_iter().for_each(|(class, count)| counts[class as usize] = count);
        let list = PyList::new(py, &counts)?;
        for (class, count) in self.by_label.bind(py) {
            let class: usize = class.extract()?;
            list.set_item(class, list.get_item(class)?.add(count)?)?;
        }
        Ok(list)
    }

    /// The test against equal shares, if all labels are in the histogram.
    fn test_equal_shares(&self, py: Python<'_>) -> PyResult<Option<TestResult>> {
        let rows = self.lock().rows();
        if self.edges.is_some() || rows.is_empty() || !self.by_label.bind(py).is_empty() {
            return Ok(None);
        }
        let labels = PyTuple::new(py, rows.iter().map(|&(label, _)| label))?;
        let test = || {
            let observed = limits::collect(rows.iter().map(|&(_, count)| count as f64))?;
            Ok(calculator::gof(Table::new(observed, None)?, &Default::default())?)
        };
        let report = test().map_err(|failure: Failure| failure.into_calculator_error(""))?;
        Ok(Some(TestResult {
            only_seen: true,
            ..TestResult::new(py, report, Some(&labels), None)?
        }))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.by_label)
    }
}

impl Counter {
    fn lock(&self) -> MutexGuard<'_, Histogram> {
        self.histogram.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn widest(&self) -> i128 {
        if self.edges.is_some() { i128::MAX } else { WIDEST_HISTOGRAM }
    }

    /// Adds the counts of the whole numbers from `first` on, if the histogram can take them.
    fn add_counts(&self, first: i64, counts: impl ExactSizeIterator<Item = u64>) -> Option<()> {
        let mut histogram = self.lock();
        let totals = histogram.covering(first, first + counts.len() as i64 - 1, self.widest())?;
        totals
            .iter_mut()
            .zip(counts)
            .for_each(|(total, count)| *total = total.saturating_add(count));
        Some(())
    }

    /// Adds a list whose items all have a whole number for their label.
    fn add_items(
        &self,
        list: &Bound<'_, PyList>,
        label_of: impl Fn(&Object<'_>) -> Option<i64>,
    ) -> Option<()> {
        let mut labels = limits::with_room(list.len()).ok()?;
        for at in 0..list.len() {
            labels.push(input::with_item(list, at, &label_of)?);
        }
        self.add_each(&labels)
    }

    /// Adds a dict if the histogram can take all of it.
    fn add_whole_labels(&self, counts: &Bound<'_, PyDict>) -> Option<()> {
        // The histogram would forget a label of count 0, and larger counts could overflow it.
        let allowed = i64::from(self.edges.is_none())..1 << 32;
        let row = |(label, count)| {
            let count = input::plain_integer(&count).filter(|count| allowed.contains(count))?;
            Some((input::plain_integer(&label)?, count as u64))
        };
        let rows: Vec<_> = counts.iter().map(row).collect::<Option<_>>()?;
        let labels = || rows.iter().map(|&(label, _)| label);
        let (low, mut histogram) = (labels().min()?, self.lock());
        let totals = histogram.covering(low, labels().max()?, self.widest())?;
        for (label, count) in rows {
            let total = &mut totals[label.abs_diff(low) as usize];
            *total = total.saturating_add(count);
        }
        Some(())
    }

    fn add_each(&self, labels: &[i64]) -> Option<()> {
        let (low, high) = (*labels.iter().min()?, *labels.iter().max()?);
        let mut histogram = self.lock();
        let counts = histogram.covering(low, high, self.widest())?;
        labels.iter().for_each(|label| counts[label.abs_diff(low) as usize] += 1);
        Some(())
    }

    /// Adds a list if none of its items can fail to be a label, and tells whether it did.
    fn add_labels(&self, list: &Bound<'_, PyList>) -> PyResult<bool> {
        // A tuple may hold something that has no hash.
        let is_safe = |item: &Object<'_>| {
            Some(is_plain_label(item) && !item.is_exact_instance_of::<PyTuple>())
        };
        if !(0..list.len()).all(|at| input::with_item(list, at, is_safe) == Some(true)) {
            return Ok(false);
        }
        let (py, by_label) = (list.py(), self.gathered(list.py())?);
        if list.len() > FEW / 2 {
            // Counter's own loop takes any dict, and uses calls that the stable ABI lacks.
            python::COUNTER.get(py)?.call_method1(intern!(py, "update"), (by_label, list))?;
        } else {
            list.iter()
                .try_for_each(|label| add_to(by_label, &label, PyInt::new(py, 1).into_any()))?;
        }
        Ok(true)
    }

    /// The dict, after the histogram has been emptied into it.
    fn gathered<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyDict>> {
        let rows = std::mem::take(&mut *self.lock()).rows();
        add_rows(self.by_label.bind(py), rows).map(|()| self.by_label.bind(py))
    }
}

fn add_rows(counts: &Bound<'_, PyDict>, rows: Vec<(i64, u64)>) -> PyResult<()> {
    let py = counts.py();
    rows.into_iter().try_for_each(|(label, count)| {
        add_to(counts, label.into_pyobject(py)?.as_any(), count.into_pyobject(py)?.into_any())
    })
}

fn add_to<'py>(
    counts: &Bound<'py, PyDict>,
    label: &Object<'py>,
    count: Object<'py>,
) -> PyResult<()> {
    match counts.get_item(label)? {
        Some(earlier) => counts.set_item(label, earlier.add(count)?),
        None => counts.set_item(label, count),
    }
}
