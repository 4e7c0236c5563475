//! Two sets of counts, paired by label if they have labels.

use chigof_core::systems::{Outcome, Report};
use chigof_core::{Error, Table, limits};
use pyo3::prelude::*;
use pyo3::sync::critical_section::with_critical_section;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyString, PyTuple};

use crate::errors::{Failure, Fallible};
use crate::result::TestResult;
use crate::{Object, gil, input, output, python};

/// The two arguments, in the same order of classes.
pub struct PairedCounts<'py> {
    py: Python<'py>,
    first: Side<'py>,
    second: Option<Side<'py>>,
    labels: Option<Object<'py>>,
    /// For [`Purpose::Merging`], the positions of the classes in their natural order.
    pub merge_order: Option<Vec<usize>>,
}

/// What the counts are paired for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Observed counts against expected ones.
    Fit,
    /// The same, after merging neighbouring classes.
    Merging,
    /// Two samples, of which either may lack labels of the other.
    TwoSamples,
}

enum Side<'py> {
    Unread(Object<'py>),
    Read(Vec<f64>),
}

impl Side<'_> {
    #[inline]
    fn read(&mut self, name: &'static str, is_observed: bool) -> Fallible<Vec<f64>> {
        match self {
            Self::Unread(counts) if is_observed => {
                input::vector(counts, name).map_err(|failure| failure.with_advice_to_count(counts))
            }
            Self::Unread(counts) => input::vector(counts, name),
            Self::Read(counts) => Ok(std::mem::take(counts)),
        }
    }
}

impl<'py> PairedCounts<'py> {
    #[inline]
    pub fn new(
        first: &Object<'py>,
        second: Option<&Object<'py>>,
        purpose: Purpose,
    ) -> PyResult<Self> {
        if may_have_labels(first) || second.is_some_and(may_have_labels) {
            return Self::by_label(first, second, purpose);
        }
        let (py, second) = (first.py(), second.cloned().map(Side::Unread));
        Ok(Self { py, first: Side::Unread(first.clone()), second, labels: None, merge_order: None })
    }

    fn by_label(
        first: &Object<'py>,
        second: Option<&Object<'py>>,
        purpose: Purpose,
    ) -> PyResult<Self> {
        let (are_samples, will_merge) =
            (purpose == Purpose::TwoSamples, purpose == Purpose::Merging);
        if !will_merge && let Some(paired) = Self::of_exact_dicts(first, second, are_samples) {
            return Ok(paired);
        }
        let py = first.py();
        let (labels, first, second, order): (_, _, Option<_>, Option<Object<'_>>) =
            python::PAIR.call(py, (first, second, are_samples, will_merge))?.extract()?;
        let merge_order = order.map(|order| input::indices(&order, "order")).transpose()?;
        let (first, second) = (Side::Unread(first), second.map(Side::Unread));
        Ok(Self { py, first, second, labels, merge_order })
    }

    /// The fast path for plain dicts. It returns `None` if anything may need conversion, a warning
    /// or an error. `chigof._foreign.pairing` handles those cases, and gives the same result for
    /// all others.
    fn of_exact_dicts(
        first: &Object<'py>,
        second: Option<&Object<'py>>,
        are_samples: bool,
    ) -> Option<Self> {
        let (py, observed) = (first.py(), exact_dict(first)?);
        let (mut labels, mut counts) = labels_and_numbers(observed)?;
        let second = match second {
            // Counted integers may have gaps, which need a warning.
            None if !first.is_exact_instance_of::<PyDict>()
                && !labels.first()?.is_exact_instance_of::<PyString>() =>
            {
                return None;
            }
            None => None,
            // A Counter's order comes from the data, so pairing it by position may need a warning.
            Some(listed) if !may_have_labels(listed) => {
                Some(first.is_exact_instance_of::<PyDict>().then(|| Side::Unread(listed.clone()))?)
            }
            Some(expected) => {
                let expected = exact_dict(expected)?;
                let mut weights = weights_of(&labels, expected)?;
                if expected.len() > labels.len() {
                    let (all_labels, all_weights) = labels_and_numbers(expected)?;
                    for (label, weight) in all_labels.into_iter().zip(all_weights) {
                        if !observed.contains(&label).ok()? {
                            limits::push(&mut labels, label).ok()?;
                            limits::push(&mut counts, 0.0).ok()?;
                            limits::push(&mut weights, weight).ok()?;
                        }
                    }
                }
                let is_unused = |(count, weight): (&f64, &f64)| *count == 0.0 && *weight == 0.0;
                if are_samples && counts.iter().zip(&weights).any(is_unused) {
                    return None;
                }
                Some(Side::Read(weights))
            }
        };
        let labels = Some(output::objects(py, labels).ok()?);
        Some(Self { py, first: Side::Read(counts), second, labels, merge_order: None })
    }

    /// The counts of two samples. It can be called once.
    pub fn samples(&mut self) -> Fallible<[Vec<f64>; 2]> {
        let first = self.first.read("first", true)?;
        let second = self.second.get_or_insert(Side::Unread(self.py.None().into_bound(self.py)));
        Ok([first, second.read("second", true)?])
    }

    /// Runs the test. With `is_slow`, the GIL is released however short the lists are.
    #[inline]
    pub fn test(
        &mut self,
        is_slow: bool,
        test: impl FnOnce(Table) -> Outcome<Report> + Send,
    ) -> Fallible<Report> {
        let observed = self.first.read("observed", true)?;
        let expected = self.second.as_mut().map(|side| side.read("expected", false)).transpose()?;
        let table = Table::new(observed, expected)?;
        let size = if is_slow { usize::MAX } else { table.classes() };
        Ok(gil::run(self.py, size, || test(table))?)
    }

    /// The result with its labels. An error names the label that caused it, and is then passed
    /// through `into_error`.
    #[inline]
    pub fn finish(
        self,
        outcome: Fallible<Report>,
        into_error: fn(Failure, &str) -> PyErr,
    ) -> PyResult<TestResult> {
        let labels = self.labels.as_ref();
        let report = outcome.map_err(|failure| {
            let note = labels.and_then(|labels| label_of_error(&failure, labels));
            into_error(failure, &note.unwrap_or_default())
        })?;
        let merged = merged_labels(self.py, labels, &report.merged)?;
        let mut result = TestResult::new(self.py, report, merged.as_ref().or(labels), None)?;
        result.only_seen = labels.is_some() && self.second.is_none();
        Ok(result)
    }
}

/// Pairs L1 and L2, runs `test`, and gives its errors the calculator's prefixes.
#[inline]
pub fn with_paired_counts<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    purpose: Purpose,
    test: impl FnOnce(&mut PairedCounts<'py>) -> Fallible<Report>,
) -> PyResult<TestResult> {
    let mut counts = PairedCounts::new(observed, expected, purpose)?;
    let outcome = test(&mut counts);
    counts.finish(outcome, Failure::into_calculator_error)
}

#[inline]
fn may_have_labels(side: &Object<'_>) -> bool {
    side.is_exact_instance_of::<PyDict>() || !(input::is_list(side) || input::is_ndarray(side))
}

/// Whether it is one of Python's own values, and equal to itself.
#[inline]
fn is_builtin_label(label: &Object<'_>) -> bool {
    label.is_exact_instance_of::<PyString>()
        || label.is_exact_instance_of::<PyInt>()
        || label.is_exact_instance_of::<PyBool>()
        || label.is_exact_instance_of::<PyTuple>()
        || label.is_exact_instance_of::<PyBytes>()
        || label.is_none()
        || label.cast_exact::<PyFloat>().is_ok_and(|float| !float.value().is_nan())
}

/// A dict or a Counter. Other subclasses may keep an order of their own, or compute their values.
fn exact_dict<'a, 'py>(mapping: &'a Object<'py>) -> Option<&'a Bound<'py, PyDict>> {
    let dict = mapping.cast::<PyDict>().ok()?;
    let is_counter =
        || python::COUNTER.get(mapping.py()).is_ok_and(|class| mapping.get_type().is(class));
    (mapping.is_exact_instance_of::<PyDict>() || is_counter()).then_some(dict)
}

/// The keys and the values of a dict. `None` unless they are built-in labels and plain numbers.
///
/// PyO3's iterator panics if the dict changes size. So each loop over a dict holds its lock, and
/// does nothing that could run Python code.
fn labels_and_numbers<'py>(dict: &Bound<'py, PyDict>) -> Option<(Vec<Object<'py>>, Vec<f64>)> {
    with_critical_section(dict, || {
        let mut labels = limits::with_room(dict.len()).ok()?;
        let mut numbers = limits::with_room(dict.len()).ok()?;
        for (label, number) in dict {
            numbers.push(input::float_or_int(&number)?);
            labels.push(is_builtin_label(&label).then_some(label)?);
        }
        Some((labels, numbers))
    })
}

/// Each label's value in `expected`. While both dicts have the same order, no lookup is needed.
fn weights_of(labels: &[Object<'_>], expected: &Bound<'_, PyDict>) -> Option<Vec<f64>> {
    let mut weights = limits::with_room(labels.len()).ok()?;
    with_critical_section(expected, || {
        let in_order = labels.iter().zip(expected).take_while(|(label, (key, _))| label.is(key));
        weights.extend(in_order.map_while(|(_, (_, weight))| input::float_or_int(&weight)));
    });
    for label in &labels[weights.len()..] {
        weights.push(input::float_or_int(&expected.get_item(label).ok()??)?);
    }
    Some(weights)
}

/// The labels of the classes that these `groups` of positions make. `None` if nothing needs a new one.
fn merged_labels<'py>(
    py: Python<'py>,
    labels: Option<&Object<'py>>,
    groups: &[Vec<usize>],
) -> PyResult<Option<Object<'py>>> {
    let is_as_given = || groups.iter().enumerate().all(|(class, group)| *group == [class]);
    if groups.is_empty() || (labels.is_none() && is_as_given()) {
        return Ok(None);
    }
    let positions = output::indices(py, groups.iter().flatten().copied())?;
    let sizes = output::indices(py, groups.iter().map(Vec::len))?;
    python::MERGED_LABELS.call(py, (labels, positions, sizes)).map(Some)
}

fn label_of_error(failure: &Failure, labels: &Object<'_>) -> Option<String> {
    let index = match failure.step()? {
        Error::Value { index, .. } => index.first()?,
        Error::Impossible { index, .. } => index,
        _ => return None,
    };
    Some(format!(" (the class labelled {})", labels.get_item(index).ok()?.repr().ok()?))
}
