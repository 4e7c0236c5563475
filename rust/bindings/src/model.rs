//! What a test is run against: one of chigof's distributions, or a user's Python object.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use chigof_core::systems::Hypothesis;
use chigof_core::{Error, Form, Function, Model, Points, Result, Support};
use pyo3::exceptions::{PyArithmeticError, PyLookupError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::distribution::{Engine, form};
use crate::errors::Fallible;
use crate::{Object, gil, input, output};

/// A `Foreign` of `chigof._foreign.models`.
pub struct Foreign {
    object: Py<PyAny>,
    has_sf: bool,
    has_ppf: bool,
    is_discrete: bool,
    /// A test needs it often, and SciPy takes as long for it as for a cdf.
    support: OnceLock<Support>,
    has_raised: AtomicBool,
}

impl Foreign {
    fn of(object: &Object<'_>) -> PyResult<Self> {
        let flag = |name| object.getattr(name)?.is_truthy();
        Ok(Self {
            object: object.clone().unbind(),
            has_sf: flag("has_sf")?,
            has_ppf: flag("has_ppf")?,
            is_discrete: flag("is_discrete")?,
            support: OnceLock::new(),
            has_raised: AtomicBool::new(false),
        })
    }

    fn ask<T>(&self, call: impl FnOnce(&Object<'_>) -> Fallible<T>) -> Result<T> {
        gil::attached(|py| {
            call(self.object.bind(py))
                .inspect_err(|_| self.has_raised.store(true, Ordering::Relaxed))
        })
    }
}

impl Model for Foreign {
    fn evaluate(&self, function: Function, points: &[f64], out: &mut [f64]) -> Result<()> {
        let name = function.name();
        let values = self.ask(|model| {
            let points = output::list(model.py(), points)?;
            input::vector(&model.call_method1("evaluate", (name, points))?, name)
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
        let (low, high) = self.ask(|model| Ok(model.call_method0("support")?.extract()?))?;
        let points = if self.is_discrete { Points::Listed } else { Points::Continuous };
        Ok(*self.support.get_or_init(|| Support { low, high, points }))
    }

    fn has_sf(&self) -> bool {
        self.has_sf
    }

    fn has_ppf(&self) -> bool {
        self.has_ppf
    }

    fn is_flat_between_values(&self) -> bool {
        !self.is_discrete
    }
}

/// A `Tested` of `chigof._foreign.models`.
#[derive(FromPyObject)]
pub struct Tested<'py> {
    /// The caller's object.
    pub distribution: Object<'py>,
    #[pyo3(from_py_with = AnyModel::of)]
    pub model: AnyModel,
    pub estimated: Option<f64>,
}

impl Tested<'_> {
    /// Whether it is a distribution whose parameters were estimated.
    pub fn is_fitted(&self) -> bool {
        self.estimated.is_some_and(|estimated| estimated > 0.0)
    }

    /// How many parameters were estimated, unless the core knows that, as it does for its own families.
    pub fn estimated_outside_core(&self) -> Option<f64> {
        self.estimated.filter(|_| matches!(self.model, AnyModel::Foreign(_)))
    }
}

/// Any of these may be used without the GIL.
pub enum AnyModel {
    Unfitted(Form),
    Own(Py<Engine>),
    Foreign(Foreign),
}

impl AnyModel {
    fn of(model: &Object<'_>) -> PyResult<Self> {
        Ok(match model.cast::<Engine>() {
            Ok(own) => Self::Own(own.clone().unbind()),
            Err(_) if model.is_instance_of::<PyString>() => Self::Unfitted(form(model)?),
            Err(_) => Self::Foreign(Foreign::of(model)?),
        })
    }

    /// `is_fitted` returns whether its parameters were estimated.
    pub fn hypothesis(&self, is_fitted: bool) -> Hypothesis<'_> {
        match self {
            Self::Unfitted(form) => Hypothesis::Fit(*form),
            Self::Own(engine) => match engine.get() {
                Engine { form: Some(form), parameters, .. } if is_fitted => {
                    Hypothesis::Fitted(*form, parameters)
                }
                engine => Hypothesis::Given(&engine.model),
            },
            Self::Foreign(foreign) => Hypothesis::Given(foreign),
        }
    }

    pub fn given(&self) -> Option<&dyn Model> {
        if let Hypothesis::Given(model) = self.hypothesis(false) { Some(model) } else { None }
    }
}

/// Raises the exception that ended a retest, if there was one.
///
/// A retest may evaluate the `model` at points that it was not written for. Ordinary errors from
/// those calls are ignored, so that the caller still gets the first result.
pub fn raise_pending(py: Python<'_>, model: Option<&AnyModel>) -> PyResult<()> {
    let Some(error) = PyErr::take(py) else { return Ok(()) };
    let is_from_model = matches!(model, Some(AnyModel::Foreign(foreign)) if foreign.has_raised.load(Ordering::Relaxed));
    let is_ordinary_error = error.is_instance_of::<PyValueError>(py)
        || error.is_instance_of::<PyArithmeticError>(py)
        || error.is_instance_of::<PyLookupError>(py);
    if is_from_model && is_ordinary_error { Ok(()) } else { Err(error) }
}
