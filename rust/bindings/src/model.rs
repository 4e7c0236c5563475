//! Distributions as the core sees them: its own, and other people's Python objects.

use std::sync::OnceLock;

use chigof_core::{Array, Error, Family, Form, Function, Model, Points, Result, Support, systems};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::errors::Fallible;
use crate::input::{self, Input, plain_or_numpy_number};
use crate::options::choice;
use crate::{Object, gil, output};

pub fn form(name: &Object<'_>) -> Fallible<Form> {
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
    if name.extract().is_ok_and(|name: &str| name == "NegativeBinomial") {
        Ok(Form::NegativeBinomial)
    } else {
        Ok(choice(name, "family", &families)?.into())
    }
}

/// The arithmetic behind one of chigof's distributions, and its family and parameters if it has any.
#[pyclass(frozen, module = "chigof._core")]
pub struct Distribution(chigof_core::Distribution, Option<(Form, Vec<f64>)>);

#[pymethods]
impl Distribution {
    /// Also puts each parameter into `attributes`, as a float under its name.
    #[new]
    fn new(
        family: &Object<'_>,
        names: &Bound<'_, PyTuple>,
        parameters: &Bound<'_, PyTuple>,
        attributes: &Bound<'_, PyDict>,
    ) -> Fallible<Self> {
        let mut values = Vec::with_capacity(2);
        for (name, parameter) in names.iter().zip(parameters) {
            let value = input::number(&parameter, name.extract()?)?;
            attributes.set_item(name, value)?;
            values.push(value);
        }
        let form = form(family)?;
        Ok(Self(form.with(&values)?, Some((form, values))))
    }

    #[staticmethod]
    fn listed(values: &Object<'_>, weights: &Object<'_>) -> Fallible<Self> {
        let (values, weights) =
            (input::vector(values, "values")?, input::vector(weights, "weights")?);
        Ok(Self(chigof_core::Distribution::discrete(&values, &weights)?, None))
    }

    fn cdf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Cdf, x)
    }

    fn sf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Sf, x)
    }

    fn pmf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Pmf, x)
    }

    fn ppf<'py>(&self, p: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Ppf, p)
    }
}

impl Distribution {
    /// The function at a number, or over an array.
    fn evaluate<'py>(&self, function: Function, points: &Object<'py>) -> Fallible<Object<'py>> {
        let py = points.py();
        if let Some(point) = plain_or_numpy_number(points) {
            return Ok(pyo3::types::PyFloat::new(py, self.0.value(function, point)?).into_any());
        }
        if let Some(values) =
            output::mapped_short(points, &|points, out| self.0.evaluate(function, points, out))
        {
            return Ok(values);
        }
        let points = Input::read(points, if function == Function::Ppf { "p" } else { "x" })?;
        let points: Array<'_> = points.array()?;
        let kernel =
            |points: &[f64], _: &[f64], out: &mut [f64]| self.0.evaluate(function, points, out);
        Ok(output::mapped(py, [&points, &points], kernel)?.finish(py))
    }
}

/// A `Foreign` of `chigof._foreign.models`.
pub struct Foreign {
    object: Py<PyAny>,
    /// A test needs it often, and SciPy takes as long for it as for a cdf.
    support: OnceLock<Support>,
}

impl Model for Foreign {
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        let name = function.name();
        let values = gil::attached(|py| {
            input::vector(
                &self
                    .object
                    .bind(py)
                    .call_method1("evaluate", (name, output::list(py, points)?))?,
                name,
            )
        })?;
        if values.len() != out.len() {
            return Err(Error::Argument { name, problem: "must return one number for each point" });
        }
        out.copy_from_slice(&values);
        Ok(())
    }

    fn support(&self) -> Result<Support> {
        if let Some(&support) = self.support.get() {
            return Ok(support);
        }
        let (low, high, discrete) =
            gil::attached(|py| Ok(self.object.bind(py).call_method0("support")?.extract()?))?;
        let points = if discrete { Points::Listed } else { Points::Continuous };
        Ok(*self.support.get_or_init(|| Support { low, high, points }))
    }

    fn has_sf(&self) -> bool {
        self.is("has_sf")
    }

    fn has_ppf(&self) -> bool {
        self.is("has_ppf")
    }

    fn is_flat_between_values(&self) -> bool {
        !self.is("is_discrete")
    }
}

impl Foreign {
    /// Reads a boolean attribute of the Python object.
    fn is(&self, flag: &str) -> bool {
        Python::try_attach(|py| {
            self.object.bind(py).getattr(flag).and_then(|flag| flag.is_truthy()).unwrap_or(false)
        }) == Some(true)
    }
}

/// What `resolve` of `chigof._foreign.models` returns.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Hypothesis<'py> {
    /// The caller's object.
    pub distribution: Object<'py>,
    #[pyo3(from_py_with = AnyModel::of)]
    pub model: AnyModel,
    pub estimated: Option<f64>,
}

impl Hypothesis<'_> {
    /// Whether it is a distribution whose parameters were estimated.
    pub fn is_fitted(&self) -> bool {
        self.estimated.is_some_and(|estimated| estimated > 0.0)
    }
}

/// Any of these may be used without the GIL.
pub enum AnyModel {
    Unfitted(Form),
    Own(Py<Distribution>),
    Foreign(Foreign),
}

impl AnyModel {
    fn of(model: &Object<'_>) -> PyResult<Self> {
        Ok(match model.cast::<Distribution>() {
            Ok(own) => Self::Own(own.clone().unbind()),
            Err(_) if model.is_instance_of::<PyString>() => Self::Unfitted(form(model)?),
            Err(_) => {
                Self::Foreign(Foreign { object: model.clone().unbind(), support: OnceLock::new() })
            }
        })
    }

    /// `is_fitted` tells whether its parameters were estimated.
    pub fn hypothesis(&self, is_fitted: bool) -> systems::Hypothesis<'_> {
        match self {
            Self::Unfitted(form) => systems::Hypothesis::Fit(*form),
            Self::Own(own) => match own.get() {
                Distribution(_, Some((form, parameters))) if is_fitted => {
                    systems::Hypothesis::Fitted(*form, parameters)
                }
                Distribution(model, _) => systems::Hypothesis::Given(model),
            },
            Self::Foreign(foreign) => systems::Hypothesis::Given(foreign),
        }
    }

    pub fn given(&self) -> Option<&dyn Model> {
        if let systems::Hypothesis::Given(model) = self.hypothesis(false) {
            Some(model)
        } else {
            None
        }
    }
}
