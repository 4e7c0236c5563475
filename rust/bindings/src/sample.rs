//! A sample that is read once and passed over several times.

use std::sync::OnceLock;

use chigof_core::classes::count;
use chigof_core::{Missing, Result, Summary};
use pyo3::prelude::*;

use crate::classes::closed;
use crate::errors::Fallible;
use crate::input::{self, Input};
use crate::model::{family, with_model};
use crate::options::Name;
use crate::{gil, output};

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, module = "chigof._core")]
pub struct Sample {
    values: Input,
    frequency: Option<Input>,
    missing: Missing,
    len: usize,
    summary: OnceLock<Summary>,
}

impl Sample {
    fn view(&self) -> Result<chigof_core::Sample<'_>> {
        let frequency = self.frequency.as_ref().map(Input::array).transpose()?;
        chigof_core::Sample::new(self.values.array()?, frequency, self.missing)
    }

    fn pass<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&chigof_core::Sample<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        gil::run(py, self.len, || work(&self.view()?))
    }

    fn summary(&self, py: Python<'_>) -> Result<&Summary> {
        if let Some(summary) = self.summary.get() {
            return Ok(summary);
        }
        let summary = self.pass(py, |sample| sample.summary())?;
        Ok(self.summary.get_or_init(|| summary))
    }
}

#[pymethods]
impl Sample {
    #[new]
    #[pyo3(signature = (values, name, frequency=None, *, drop_nan=false))]
    fn new(
        values: &Object<'_>,
        name: Name,
        frequency: Option<&Object<'_>>,
        drop_nan: bool,
    ) -> Fallible<Self> {
        let values = Input::vector(values, name.0)?;
        let frequency =
            frequency.map(|frequency| Input::vector(frequency, "frequency")).transpose()?;
        let missing = if drop_nan { Missing::Drop } else { Missing::Refuse };
        let len = values.array()?.len();
        Ok(Self { values, frequency, missing, len, summary: OnceLock::new() })
    }

    #[getter]
    fn total(&self, py: Python<'_>) -> Fallible<f64> {
        Ok(self.summary(py)?.total)
    }

    #[getter]
    fn range(&self, py: Python<'_>) -> Fallible<[f64; 2]> {
        Ok(self.summary(py)?.range)
    }

    #[pyo3(signature = (name, trials=0.0))]
    fn fit(&self, name: &Object<'_>, trials: f64) -> Fallible<Vec<f64>> {
        let (family, summary) = (family(name)?, self.summary(name.py())?);
        Ok(self.pass(name.py(), |sample| family.fit(sample, summary, trials))?)
    }

    fn require_support(&self, model: &Object<'_>) -> Fallible<()> {
        let summary = self.summary(model.py())?;
        Ok(with_model(model, self.len, |model| model.require_support(&self.view()?, summary))?)
    }

    fn count_between<'py>(&self, cuts: &Object<'py>, closed_left: bool) -> Fallible<Object<'py>> {
        let (py, cuts) = (cuts.py(), input::vector(cuts, "edges")?);
        let counts = self.pass(py, |sample| count::between(sample, &cuts, closed(closed_left)))?;
        Ok(output::list(py, &counts)?)
    }

    fn count_within<'py>(&self, edges: &Object<'py>) -> Fallible<(Object<'py>, f64)> {
        let (py, edges) = (edges.py(), input::vector(edges, "edges")?);
        let (counts, outside) = self.pass(py, |sample| count::within(sample, &edges))?;
        Ok((output::list(py, &counts)?, outside))
    }
}
