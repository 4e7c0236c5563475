//! The arithmetic of one of chigof's distributions. Its Python class makes one from its parameters.

use chigof_core::{Family, Form, Function, Model, limits};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::errors::{Failure, Fallible};
use crate::input::{self, Input};
use crate::options::choice;
use crate::{Object, output};

pub fn form(name: &Object<'_>) -> Fallible<Form> {
    let family = match name.extract()? {
        "Normal" => Family::Normal,
        "Uniform" => Family::Uniform,
        "Exponential" => Family::Exponential,
        "Gamma" => Family::Gamma,
        "ChiSquare" => Family::ChiSquare,
        "Weibull" => Family::Weibull,
        "LogNormal" => Family::LogNormal,
        "Poisson" => Family::Poisson,
        "Binomial" => Family::Binomial,
        "Geometric" => Family::Geometric,
        "NegativeBinomial" => return Ok(Form::NegativeBinomial),
        other => return Err(Failure::wrong_value(format!("there is no family {other}"))),
    };
    Ok(family.into())
}

#[pyclass(frozen, module = "chigof._core")]
pub struct Engine {
    pub model: chigof_core::Distribution,
    /// `None` for a list of values.
    pub form: Option<Form>,
    pub parameters: Vec<f64>,
}

#[pymethods]
impl Engine {
    #[new]
    fn new(family: &Object<'_>, parameters: Vec<f64>) -> Fallible<Self> {
        let form = form(family)?;
        Ok(Self { model: form.with(&parameters)?, form: Some(form), parameters })
    }

    /// A distribution on listed values, with those values and their weights as lists of floats.
    #[staticmethod]
    fn listed<'py>(
        values: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> Fallible<(Self, Object<'py>, Object<'py>)> {
        let (py, values) = (values.py(), input::vector(values, "values")?);
        let weights = match input::optional_vector(weights, "weights")? {
            Some(weights) => weights,
            None => limits::filled(1.0, values.len())?,
        };
        let model = chigof_core::Distribution::discrete(&values, &weights)?;
        let engine = Self { model, form: None, parameters: Vec::new() };
        Ok((engine, output::list(py, &values)?, output::list(py, &weights)?))
    }

    /// The function of this `name` at a number, or over an array.
    fn evaluate<'py>(&self, name: &Object<'py>, points: &Object<'py>) -> Fallible<Object<'py>> {
        let functions = [Function::Cdf, Function::Sf, Function::Pmf, Function::Ppf];
        let function = choice(name, "function", &functions.map(|each| (each.name(), each)))?;
        if let Some(point) = input::float_or_int(points) {
            return Ok(PyFloat::new(name.py(), self.model.value(function, point)?).into_any());
        }
        let points = Input::read(points, if function == Function::Ppf { "p" } else { "x" })?;
        let points = points.array()?;
        output::mapped(name.py(), [&points, &points], |points, _, out| {
            self.model.evaluate(function, points, out)
        })
    }
}
