//! The counts of a `Tally`.

mod chunks;
mod histogram;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chigof_core::classes::{Closed, count, edges};
use chigof_core::{Missing, limits};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use self::histogram::{Histogram, LARGE_COUNT};
use crate::errors::{Failure, Fallible};
use crate::input::{self, with_sample};
use crate::labels::{is_plain_count, is_plain_label};
use crate::result::TestResult;
use crate::systems::tally::test_equal_shares;
use crate::{Object, output};

/// Whole labels are kept in a histogram as long as they span no more than this.
const WIDEST_HISTOGRAM: i128 = 1 << 17;

/// Counts by label. With edges, a label is the number of a class.
///
/// A label's count is what the dict holds for it, and what the histogram does.
#[pyclass(frozen, module = "chigof._core")]
pub struct Counter {
    edges: Option<Arc<Vec<f64>>>,
    by_label: Py<PyDict>,
    /// No Python code runs while this is locked.
    histogram: Mutex<Histogram>,
}

#[pymethods]
impl Counter {
    /// Refuses edges that are not finite and rising.
    #[new]
    fn new(py: Python<'_>, edges: Option<&Object<'_>>) -> Fallible<Self> {
        let edges = input::optional_vector(edges, "edges")?;
        edges::require_bounds("edges", edges.as_deref().unwrap_or(&[]))?;
        let problem = match edges.as_deref() {
            Some([]) => "edges is empty; give at least one edge, or None to count labels",
            Some([end, ..] | [.., end]) if !end.is_finite() => {
                "edges must be finite; the two end classes are open already"
            }
            _ => return Ok(Self::with_edges(py, edges.map(Arc::new))),
        };
        Err(Failure::wrong_value(problem.into()))
    }

    /// One with the same edges, and no counts.
    fn emptied(&self, py: Python<'_>) -> Self {
        Self::with_edges(py, self.edges.clone())
    }

    fn has_edges_of(&self, other: &Self) -> bool {
        // Comparing bytes is far quicker, and only 0 and −0 are equal without equal bytes.
        let [own, others] = [self.cuts(), other.cuts()].map(bytemuck::cast_slice::<f64, u8>);
        own == others || self.cuts() == other.cuts()
    }

    /// A new list each time.
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.edges.as_ref().map(|edges| output::list(py, edges)).transpose()
    }

    /// Adds the values if they are of a kind that needs no conversion, and tells whether it did.
    fn add_plain(&self, values: &Object<'_>) -> Fallible<bool> {
        match (&self.edges, values.cast_exact::<PyList>()) {
            (Some(edges), _) => self.add_to_classes(values, edges),
            (None, Ok(list)) => {
                Ok(self.add_items(list, input::plain_integer).is_some() || self.add_labels(list)?)
            }
            (None, Err(_)) => match values.cast_exact::<PyTuple>() {
                Ok(tuple) => self.add_plain(tuple.as_sequence().to_list()?.as_any()),
                Err(_) => self.add_array(values),
            },
        }
    }

    /// Adds values, or values with their frequencies, to the classes between the edges.
    fn add_between(&self, values: &Object<'_>, frequency: Option<&Object<'_>>) -> Fallible<()> {
        let cuts = self.cuts();
        let counts = with_sample((values, "values"), frequency, Missing::Refuse, &|sample| {
            Ok(count::between(sample, cuts, Closed::Left)?)
        })?;
        let range = [0, cuts.len() as i64];
        self.lock().add((0..).zip(counts.into_iter().map(|count| count as u64)), range, i128::MAX);
        Ok(())
    }

    /// Adds a dict of labels and their counts, which may be ints of any size.
    ///
    /// With `only_plain`, it adds nothing unless all are of Python's plain types, and tells which.
    fn add_labelled(&self, counts: &Bound<'_, PyDict>, only_plain: bool) -> PyResult<bool> {
        if only_plain
            && !counts.iter().all(|(label, count)| is_plain_label(&label) && is_plain_count(&count))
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

    /// Adds all the counts of a tally with the same edges.
    fn merge(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        let are_in_histograms = [self, other].iter().all(|each| each.by_label.bind(py).is_empty());
        let merged = || {
            let (first, counts) = other.lock().run();
            self.add_run(first, counts)
        };
        if are_in_histograms.then(merged).flatten().is_none() {
            self.add_labelled(&other.to_dict(py)?, false)?;
        }
        Ok(())
    }

    /// A new dict of all the counts.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (counts, rows) = (self.by_label.bind(py).copy()?, self.lock().rows());
        add_to_dict(&counts, rows).map(|()| counts)
    }

    /// A new list of the values that `to_dict` would have.
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let is_all_in_dict = self.lock().is_empty();
        let counts =
            if is_all_in_dict { self.by_label.bind(py).clone() } else { self.to_dict(py)? };
        counts.as_mapping().values()
    }

    /// A new list of the counts between the edges.
    fn to_list<'py>(&self, py: Python<'py>) -> Fallible<Object<'py>> {
        let classes = self.cuts().len() + 1;
        // They are copied first: making a list may start the garbage collector, and so Python code.
        let mut counts = limits::with_room(classes)?;
        counts.extend_from_slice(self.lock().starting_at_zero(classes));
        let list = output::list_of_counts(py, &counts)?;
        for (class, count) in self.by_label.bind(py) {
            list.set_item(&class, list.get_item(&class)?.add(count)?)?;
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
        let observed = limits::collect(rows.iter().map(|&(_, count)| count as f64));
        test_equal_shares(observed.map_err(Failure::from)?, &labels).map(Some)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.by_label)
    }
}

impl Counter {
    fn with_edges(py: Python<'_>, edges: Option<Arc<Vec<f64>>>) -> Self {
        Self { edges, by_label: PyDict::new(py).unbind(), histogram: Mutex::default() }
    }

    /// The edges. A tally of labels has none.
    fn cuts(&self) -> &[f64] {
        self.edges.as_deref().map_or(&[], Vec::as_slice)
    }

    fn lock(&self) -> MutexGuard<'_, Histogram> {
        self.histogram.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds whole labels with their counts, if the histogram can take them.
    fn add_rows(&self, rows: impl Iterator<Item = (i64, u64)> + Clone) -> Option<()> {
        let widened = |[low, high]: [i64; 2], (label, _)| [low.min(label), high.max(label)];
        let range = rows.clone().fold([i64::MAX, i64::MIN], widened);
        self.lock().add(rows, range, self.widest())
    }

    /// As [`Self::add_rows`], for the counts of the whole numbers from `first` on.
    fn add_run(&self, first: i64, counts: Vec<u64>) -> Option<()> {
        self.lock().add_run(first, counts, self.widest())
    }

    fn widest(&self) -> i128 {
        if self.edges.is_some() { i128::MAX } else { WIDEST_HISTOGRAM }
    }

    /// The edges, and the count in each class.
    pub fn classes(&self, py: Python<'_>) -> Fallible<(&[f64], Vec<f64>)> {
        let edges = self.cuts();
        if !self.by_label.bind(py).is_empty() {
            return Ok((edges, input::vector(&self.to_list(py)?, "observed")?));
        }
        let mut histogram = self.lock();
        let counts = histogram.starting_at_zero(edges.len() + 1).iter();
        Ok((edges, limits::collect(counts.map(|&count| count as f64))?))
    }

    /// Adds a dict if the histogram can take all of it.
    fn add_whole_labels(&self, counts: &Bound<'_, PyDict>) -> Option<()> {
        // The histogram would forget a label of count 0.
        let allowed = i64::from(self.edges.is_none())..LARGE_COUNT as i64;
        let row = |(label, count)| {
            let count = input::plain_integer(&count).filter(|count| allowed.contains(count))?;
            Some((input::plain_integer(&label)?, count as u64))
        };
        let rows: Vec<_> = counts.iter().map(row).collect::<Option<_>>()?;
        self.add_rows(rows.iter().copied())
    }

    /// The dict, after the histogram has been emptied into it.
    fn gathered<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyDict>> {
        let rows = std::mem::take(&mut *self.lock()).rows();
        add_to_dict(self.by_label.bind(py), rows).map(|()| self.by_label.bind(py))
    }
}

fn add_to_dict(counts: &Bound<'_, PyDict>, rows: Vec<(i64, u64)>) -> PyResult<()> {
    let py = counts.py();
    rows.into_iter()
        .try_for_each(|(label, count)| add_to(counts, &PyInt::new(py, label), int(py, count)))
}

fn int(py: Python<'_>, count: u64) -> Object<'_> {
    PyInt::new(py, count).into_any()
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
