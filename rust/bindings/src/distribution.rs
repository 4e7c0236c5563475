//! The base class of chigof's distributions. It is written in Rust so that no Python frame stands
//! between a caller and `cdf`.

use std::ffi::CStr;
use std::sync::Arc;

use chigof_core::systems::Hypothesis;
use chigof_core::{Array, Family, Form, Function, Model, limits};
use pyo3::exceptions::{PyAttributeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyTuple, PyType};
use pyo3::{ffi, intern};

use crate::errors::{Failure, Fallible};
use crate::input::{self, Input, plain_or_numpy_number};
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

/// The arithmetic of a distribution. A subclass's `__init__` says which one it is.
#[pyclass(subclass, module = "chigof._core")]
pub struct Distribution(Option<Arc<Member>>);

pub struct Member {
    model: chigof_core::Distribution,
    /// `None` for a list of values.
    form: Option<Form>,
    parameters: [f64; 2],
    parameter_count: usize,
}

impl Member {
    /// `is_fitted` tells whether its parameters were estimated.
    pub fn hypothesis(&self, is_fitted: bool) -> Hypothesis<'_> {
        match self.form.filter(|_| is_fitted) {
            Some(form) => Hypothesis::Fitted(form, &self.parameters[..self.parameter_count]),
            None => Hypothesis::Given(&self.model),
        }
    }
}

#[pymethods]
impl Distribution {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self(None)
    }

    /// Becomes a member of its class's `_family`. Each parameter also becomes an attribute, as a
    /// float under its name in `__match_args__`.
    #[pyo3(signature = (*parameters))]
    fn _become(slf: &Bound<'_, Self>, parameters: &Bound<'_, PyTuple>) -> Fallible<()> {
        let (py, class) = (slf.py(), slf.get_type());
        let names = class.getattr(intern!(py, "__match_args__"))?;
        let names = names.cast::<PyTuple>().map_err(PyErr::from)?;
        let (mut values, parameter_count) = ([0.0; 2], parameters.len().min(2));
        for ((name, parameter), value) in
            names.iter_borrowed().zip(parameters.iter_borrowed()).zip(&mut values)
        {
            *value = input::number(&parameter, name.extract()?)?;
        }
        let form = form(&class.getattr(intern!(py, "_family"))?)?;
        let model = form.with(&values[..parameter_count])?;
        let member = Member { model, form: Some(form), parameters: values, parameter_count };
        slf.try_borrow_mut().map_err(PyErr::from)?.0 = Some(Arc::new(member));
        let attributes = slf.getattr(intern!(py, "__dict__"))?;
        Ok(names
            .iter_borrowed()
            .zip(values)
            .try_for_each(|(name, value)| attributes.set_item(name, value))?)
    }

    /// Becomes a distribution on listed values, and returns them and their weights as floats.
    fn _become_listed<'py>(
        slf: &Bound<'py, Self>,
        values: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> Fallible<[Object<'py>; 2]> {
        let values = input::vector(values, "values")?;
        let weights = match input::optional_vector(weights, "weights")? {
            Some(weights) => weights,
            None => limits::filled(1.0, values.len())?,
        };
        let model = chigof_core::Distribution::discrete(&values, &weights)?;
        let member = Member { model, form: None, parameters: [0.0; 2], parameter_count: 0 };
        slf.try_borrow_mut().map_err(PyErr::from)?.0 = Some(Arc::new(member));
        Ok([output::list(slf.py(), &values)?, output::list(slf.py(), &weights)?])
    }

    /// A copy of one of the four functions below, as a method of this very class.
    ///
    /// Python calls such a method faster than an inherited one, and it tells its class when it is
    /// passed without an instance.
    #[classmethod]
    fn _own_method<'py>(class: &Bound<'py, PyType>, name: &str) -> PyResult<Object<'py>> {
        let base = class.py().get_type::<Self>();
        // SAFETY: the slot holds PyO3's array of methods, which is never freed, and ends in one
        // without a name. Each takes any instance of this class, of which `class` is a subclass.
        unsafe {
            let mut method: *mut ffi::PyMethodDef =
                ffi::PyType_GetSlot(base.as_type_ptr(), ffi::Py_tp_methods).cast();
            while !method.is_null() && !(*method).ml_name.is_null() {
                if CStr::from_ptr((*method).ml_name).to_bytes() == name.as_bytes() {
                    let copy = ffi::PyDescr_NewMethod(class.as_type_ptr(), method);
                    return Bound::from_owned_ptr_or_err(class.py(), copy);
                }
                method = method.add(1);
            }
        }
        Err(PyTypeError::new_err("no such method"))
    }

    /// P(X <= x), for a number or an array.
    ///
    /// >>> from chigof import Uniform
    /// >>> Uniform(0, 8).cdf(2)
    /// 0.25
    fn cdf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Cdf, x)
    }

    /// P(X > x), for a number or an array. It keeps its digits far out in the tail.
    ///
    /// >>> from chigof import Normal
    /// >>> f"{Normal(0, 1).sf(10):.4e}"
    /// '7.6199e-24'
    fn sf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Sf, x)
    }

    /// The least x with cdf(x) >= p, for a number or an array.
    ///
    /// >>> from chigof import Poisson
    /// >>> Poisson(3).ppf(0.5)
    /// 3.0
    fn ppf<'py>(&self, p: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Ppf, p)
    }

    /// P(X = x), for a number or an array.
    ///
    /// >>> from chigof import Geometric
    /// >>> Geometric(0.5).pmf(1)
    /// 0.5
    fn pmf<'py>(&self, x: &Object<'py>) -> Fallible<Object<'py>> {
        self.evaluate(Function::Pmf, x)
    }
}

impl Distribution {
    #[inline]
    pub fn member(&self) -> PyResult<&Arc<Member>> {
        self.0.as_ref().ok_or_else(|| PyAttributeError::new_err("its __init__ was never called"))
    }

    /// The function at a number, or over an array.
    #[inline]
    fn evaluate<'py>(&self, function: Function, points: &Object<'py>) -> Fallible<Object<'py>> {
        let model = &self.member()?.model;
        match plain_or_numpy_number(points) {
            Some(point) => Ok(PyFloat::new(points.py(), model.value(function, point)?).into_any()),
            None => over_array(model, function, points),
        }
    }
}

fn over_array<'py>(
    model: &chigof_core::Distribution,
    function: Function,
    points: &Object<'py>,
) -> Fallible<Object<'py>> {
    let py = points.py();
    if let Some(values) =
        output::mapped_short(points, &|points, out| model.evaluate(function, points, out))
    {
        return Ok(values);
    }
    let points = Input::read(points, if function == Function::Ppf { "p" } else { "x" })?;
    let points: Array<'_> = points.array()?;
    let kernel = |points: &[f64], _: &[f64], out: &mut [f64]| model.evaluate(function, points, out);
    Ok(output::mapped(py, [&points, &points], kernel)?.finish(py))
}
