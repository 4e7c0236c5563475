//! Doubles as Python lists and NumPy arrays. Running out of memory here is an exception.

use chigof_core::{Array, Result, broadcast_shape, map_pairs};
use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList};

use crate::errors::Fallible;
use crate::input::Buffer;
use crate::{Object, gil, python};

/// A list of `items`. PyO3's own conversions would panic when memory runs out.
fn collect<'py>(
    py: Python<'py>,
    items: impl Iterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Object<'py>> {
    let list = PyList::empty(py);
    for item in items {
        list.append(item?)?;
    }
    Ok(list.into_any())
}

pub fn objects<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item = Object<'py>>,
) -> PyResult<Object<'py>> {
    collect(py, items.into_iter().map(Ok))
}

pub fn list<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Object<'py>> {
    // SAFETY: that call gives a new float, or null with an exception set.
    let float =
        |&value| unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyFloat_FromDouble(value)) };
    collect(py, values.iter().map(float))
}

pub fn indices(py: Python<'_>, indices: impl Iterator<Item = usize>) -> PyResult<Object<'_>> {
    // SAFETY: that call gives a new int, or null with an exception set.
    let int = |index| unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromSize_t(index)) };
    collect(py, indices.map(int))
}

/// A whole double of any size as an int.
pub fn integer(py: Python<'_>, whole: f64) -> PyResult<Bound<'_, PyAny>> {
    if whole.abs() < 1e18 {
        return Ok((whole as i64).into_pyobject(py)?.into_any());
    }
    PyFloat::new(py, whole).call_method0("__int__")
}

/// A result to fill: a float if its shape is empty, else a new NumPy array.
pub enum Output<'py> {
    Scalar(f64),
    Array(Bound<'py, PyAny>, Buffer),
}

impl<'py> Output<'py> {
    pub fn new(py: Python<'py>, shape: &[usize]) -> PyResult<Self> {
        if shape.is_empty() {
            return Ok(Self::Scalar(0.0));
        }
        // Without NumPy, the helper raises an error that says what to do.
        let zeros = python::ZEROS
            .get(py)
            .or_else(|error| python::NUMPY.get(py)?.call0().and(Err(error)))?;
        let array = zeros.call1((shape,))?;
        let buffer = Buffer::of_ndarray(&array).ok_or_else(unusable)?;
        Ok(Self::Array(array, buffer))
    }

    pub fn values(&mut self) -> PyResult<&mut [f64]> {
        match self {
            Self::Scalar(value) => Ok(std::slice::from_mut(value)),
            // SAFETY: the array is new and full of zeros, and Python cannot see it before `finish`.
            Self::Array(_, buffer) => unsafe { buffer.doubles_mut() }.ok_or_else(unusable),
        }
    }

    pub fn finish(self, py: Python<'py>) -> Bound<'py, PyAny> {
        match self {
            Self::Scalar(value) => PyFloat::new(py, value).into_any(),
            Self::Array(array, _) => array,
        }
    }
}

fn unusable() -> PyErr {
    PyRuntimeError::new_err("numpy.zeros did not give a writable float64 array")
}

/// `kernel` of two arrays that broadcast.
pub fn mapped<'py>(
    py: Python<'py>,
    [first, second]: [&Array<'_>; 2],
    kernel: impl Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Sync,
) -> Fallible<Bound<'py, PyAny>> {
    let mut output = Output::new(py, &broadcast_shape(first, second)?)?;
    let out = output.values()?;
    gil::run(py, out.len(), || gil::polling(|| map_pairs(first, second, out, &kernel)))?;
    Ok(output.finish(py))
}
