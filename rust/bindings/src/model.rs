//! Distributions as the core sees them: its own, and other people's Python objects.

use chigof_core::{Array, Error, Family, Function, Model, Points, Result, Support};
use pyo3::prelude::*;

use crate::Object;
use crate::errors::{Fallible, stop};
use crate::input::{self, Input, plain_number};
use crate::options::choice;
use crate::{gil, output};

pub fn family(name: &Object<'_>) -> Fallible<Family> {
    let families = [
        ("Normal", Family::Normal),
        ("Uniform", Family::Uniform),
        ("Exponential", Family::Exponential),
        ("Gamma", Family::Gamma),
        ("ChiSquare", Family::ChiSquare),
        ("Weibull", Family::Weibull),
        ("LogNormal", Family::LogNormal),
        ("Poisson", Family::Poisson),
        ("Binomial", Family::Binomial),
        ("Geometric", Family::Geometric),
    ];
    choice(name, "family", &families)
}

/// The arithmetic behind one of chigof's distributions.
#[pyclass(frozen, module = "chigof._core")]
pub struct Distribution(chigof_core::Distribution);

#[pymethods]
impl Distribution {
    #[new]
    fn new(name: &Object<'_>, parameters: Vec<f64>) -> Fallible<Self> {
        Ok(Self(chigof_core::Distribution::new(family(name)?, &parameters)?))
    }

    #[staticmethod]
    fn listed(values: &Object<'_>, weights: &Object<'_>) -> Fallible<Self> {
        let (values, weights) =
            (input::vector(values, "values")?, input::vector(weights, "weights")?);
        Ok(Self(chigof_core::Distribution::discrete(&values, &weights)?))
    }

    #[getter]
    fn is_discrete(&self) -> Fallible<bool> {
        Ok(self.0.support()?.points != Points::Continuous)
    }

    /// The function of that name at a number, or over an array.
    fn evaluate<'py>(&self, name: &Object<'py>, points: &Object<'py>) -> Fallible<Object<'py>> {
        let py = name.py();
        let functions = [Function::Cdf, Function::Sf, Function::Pmf, Function::Ppf]
            .map(|each| (each.name(), each));
        let function = choice(name, "function", &functions)?;
        if let Some(point) = plain_number(points) {
            return Ok(pyo3::types::PyFloat::new(py, self.0.value(function, point)?).into_any());
        }
        let points = Input::read(points, if function == Function::Ppf { "p" } else { "x" })?;
        let points: Array<'_> = points.array()?;
        let kernel =
            |points: &[f64], _: &[f64], out: &mut [f64]| self.0.evaluate(function, points, out);
        Ok(output::mapped(py, [&points, &points], kernel)?.finish(py))
    }
}

/// A `chigof._models.Foreign`.
struct Foreign<'a, 'py>(&'a Object<'py>);

impl Foreign<'_, '_> {
    fn guarded<T>(&self, call: impl FnOnce() -> Fallible<T>) -> Result<T> {
        call().map_err(|failure| stop(self.0.py(), failure))
    }
}

impl Model for Foreign<'_, '_> {
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        let values = self.guarded(|| {
            let points = output::list(self.0.py(), points)?;
            input::vector(
                &self.0.call_method1("evaluate", (function.name(), points))?,
                function.name(),
            )
        })?;
        if values.len() != out.len() {
            return Err(Error::Argument {
                name: function.name(),
                problem: "must return one number for each point",
            });
        }
        out.copy_from_slice(&values);
        Ok(())
    }

    fn support(&self) -> Result<Support> {
        let (low, high, discrete) =
            self.guarded(|| Ok(self.0.call_method0("support")?.extract()?))?;
        Ok(Support {
            low,
            high,
            points: if discrete { Points::Listed } else { Points::Continuous },
        })
    }

    fn has_sf(&self) -> bool {
        self.0.getattr("has_sf").and_then(|has| has.is_truthy()).unwrap_or(false)
    }
}

/// Runs `work` on `size` values with either kind of model. Only a foreign one needs the GIL.
pub fn with_model<T: Send>(
    model: &Object<'_>,
    size: usize,
    work: impl FnOnce(&dyn Model) -> Result<T> + Send,
) -> Result<T> {
    match model.cast::<Distribution>() {
        Ok(own) => {
            let own = &own.get().0;
            gil::run(model.py(), size, || work(own))
        }
        Err(_) => work(&Foreign(model)),
    }
}
