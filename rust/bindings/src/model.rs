//! What a test is run against: one of chigof's distributions, or someone else's Python object.

use std::sync::{Arc, OnceLock};

use chigof_core::{Error, Form, Function, Model, Points, Result, Support, systems};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::distribution::{Distribution, Member, form};
use crate::{Object, gil, input, output};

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
    Own(Arc<Member>),
    Foreign(Foreign),
}

impl AnyModel {
    fn of(model: &Object<'_>) -> PyResult<Self> {
        Ok(match model.cast::<Distribution>() {
            Ok(own) => Self::Own(own.try_borrow()?.member()?.clone()),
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
            Self::Own(member) => member.hypothesis(is_fitted),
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
