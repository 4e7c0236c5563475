//! The dense counts of a `Tally`: those of its classes, or of integer labels that lie close
//! together.

use chigof_core::classes::{Closed, count};
use chigof_core::systems::calculator;
use chigof_core::{Element, Missing, Sample, Table, limits};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyRange};

use crate::errors::{Failure, Fallible};
use crate::input::{self, Buffer, RawSample};
use crate::result::TestResult;
use crate::{Object, gil};

/// Labels that span more than this are not counted densely.
const WIDEST: usize = 1 << 17;

/// The counts of consecutive integers from `first` on. It is immutable, so threads can share it.
#[pyclass(frozen, module = "chigof._core")]
pub struct Histogram {
    first: i64,
    counts: Vec<u64>,
}

#[pymethods]
impl Histogram {
    /// `None` unless the values are bytes, or an array of integers that lie close together.
    #[staticmethod]
    fn of_labels(values: &Object<'_>) -> Fallible<Option<Self>> {
        let Some(buffer) = Buffer::of_column(values) else { return Ok(None) };
        let array = buffer.array("values")?;
        if array.element() == Element::Bool || array.element().epsilon().is_some() {
            return Ok(None);
        }
        // Integers are counted some eight times as fast as other work is done.
        let (size, sample) = (array.len() / 8, Sample::new(array, None, Missing::Refuse)?);
        let histogram = gil::run(values.py(), size, || sample.histogram(WIDEST));
        Ok(histogram.map(|(first, counts)| Self { first, counts }))
    }

    /// The counts in the classes that `edges` make, which are numbered from 0.
    #[staticmethod]
    fn between(values: &Object<'_>, edges: &Object<'_>) -> Fallible<Self> {
        let cuts = input::vector(edges, "edges")?;
        let counts = RawSample::read(values, "values", None)?
            .run(Missing::Refuse, &|sample| Ok(count::between(sample, &cuts, Closed::Left)?))?;
        Ok(Self { first: 0, counts: limits::collect(counts.iter().map(|&count| count as u64))? })
    }

    /// The sum of the two. `None` if it would be too wide, or a count too large.
    fn plus(&self, other: &Self) -> Fallible<Option<Self>> {
        let first = self.first.min(other.first);
        let [own, others] = [self, other].map(|each| each.first - first + each.counts.len() as i64);
        let len = own.max(others);
        if len > WIDEST.max(self.counts.len()) as i64 {
            return Ok(None);
        }
        let mut counts = limits::filled(0u64, len as usize)?;
        for each in [self, other] {
            for (total, &count) in
                counts[(each.first - first) as usize..].iter_mut().zip(&each.counts)
            {
                let Some(sum) = total.checked_add(count) else { return Ok(None) };
                *total = sum;
            }
        }
        Ok(Some(Self { first, counts }))
    }

    /// A new dict of the numbers that occur, ascending, and their counts.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.rows().into_py_dict(py)
    }

    /// The result of `gof` for that dict, or `None` if its labels have gaps.
    fn test_equal_proportions(&self, py: Python<'_>) -> PyResult<Option<TestResult>> {
        let start = self.counts.iter().position(|&count| count > 0).unwrap_or(0);
        let end = self.counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        if self.counts[start..end].contains(&0) {
            return Ok(None);
        }
        let observed = self.counts[start..end].iter().map(|&count| count as f64).collect();
        let labels =
            py.get_type::<PyRange>().call1((self.first + start as i64, self.first + end as i64))?;
        let test = || Ok(calculator::gof(Table::new(observed, None)?, &Default::default())?);
        let report = test().map_err(|failure: Failure| failure.into_calculator_error(""))?;
        Ok(Some(TestResult {
            only_seen: true,
            ..TestResult::new(py, report, Some(&labels), None)?
        }))
    }
}

impl Histogram {
    fn rows(&self) -> impl Iterator<Item = (i64, u64)> {
        (self.first..).zip(self.counts.iter().copied()).filter(|&(_, count)| count > 0)
    }
}
