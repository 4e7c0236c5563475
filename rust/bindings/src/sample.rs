//! A sample that is read once and passed over several times.

use std::sync::OnceLock;

use chigof_core::classes::count;
use chigof_core::{Array, Error, Missing, Result, Summary};
use pyo3::prelude::*;

use crate::Object;
use crate::classes::closed;
use crate::errors::Fallible;
use crate::input::{self, Input};
use crate::model::{family, with_model};
use crate::options::Name;
use crate::{gil, output};

#[pyclass(frozen, module = "chigof._core")]
pub struct Sample {
    name: &'static str,
    values: Input,
    frequency: Option<Input>,
    missing: Missing,
    len: usize,
    first_pass: OnceLock<FirstPass>,
}

struct FirstPass {
    summary: Summary,
    /// Distinct values and their frequencies, which later passes read in place of the sample.
    condensed: Option<[Vec<f64>; 2]>,
}

type View<'a> = chigof_core::Sample<'a>;

impl Sample {
    fn view(&self) -> Result<View<'_>> {
        let frequency = self.frequency.as_ref().map(Input::array).transpose()?;
        View::new(self.values.array()?, frequency, self.missing)
    }

    fn read<T>(
        &self,
        condensed: Option<&[Vec<f64>; 2]>,
        work: impl Fn(&View<'_>) -> Result<T>,
    ) -> Result<T> {
        if let Some([values, counts]) = condensed {
            let (values, counts) =
                (Array::from_slice(self.name, values), Array::from_slice("frequency", counts));
            // Only the whole sample knows where a bad value stands.
            match work(&View::new(values, Some(counts), self.missing)?) {
                Err(Error::Value { .. }) => {}
                outcome => return outcome,
            }
        }
        work(&self.view()?)
    }

    fn condensed(&self) -> Option<&[Vec<f64>; 2]> {
        self.first_pass.get()?.condensed.as_ref()
    }

    fn pass<T: Send>(
        &self,
        py: Python<'_>,
        work: impl Fn(&View<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        gil::run(py, self.len, move || self.read(self.condensed(), work))
    }

    fn summary(&self, py: Python<'_>) -> Result<&Summary> {
        if let Some(first_pass) = self.first_pass.get() {
            return Ok(&first_pass.summary);
        }
        let first_pass = gil::run(py, self.len, || {
            let condensed = self.view()?.condensed();
            let summary = self.read(condensed.as_ref(), |sample| sample.summary())?;
            Ok::<_, Error>(FirstPass { summary, condensed })
        })?;
        Ok(&self.first_pass.get_or_init(|| first_pass).summary)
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
        Ok(Self { name: name.0, values, frequency, missing, len, first_pass: OnceLock::new() })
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
        Ok(with_model(model, self.len, |model| {
            self.read(self.condensed(), |sample| model.require_support(sample, summary))
        })?)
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
