//! Doubles as Python lists and NumPy arrays. Running out of memory here is an exception.

use chigof_core::{Array, Result, broadcast_shape, map_pairs};
use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::errors::Fallible;
use crate::input::Buffer;
use crate::{gil, python};

pub fn list<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: that call gives a new float, or null with an exception.
    unsafe {
        list_by(py, bytemuck::cast_slice(values), |bits| {
            ffi::PyFloat_FromDouble(f64::from_bits(bits))
        })
    }
}

pub fn list_of_counts<'py>(py: Python<'py>, counts: &[u64]) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: that call gives a new int, or null with an exception.
    unsafe { list_by(py, counts, |count| ffi::PyLong_FromUnsignedLongLong(count)) }
}

/// Equal neighbours share one object. PyO3's own conversion would panic when memory runs out.
///
/// # Safety
/// `convert` must give a new reference, or null with an exception set, and run no Python code.
unsafe fn list_by<'py>(
    py: Python<'py>,
    values: &[u64],
    convert: impl Fn(u64) -> *mut ffi::PyObject,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: each of the new list's places takes over one reference, and no Python code sees the
    // list before all are filled. One that is left unfinished can still be freed.
    unsafe {
        let list = Bound::from_owned_ptr_or_err(py, ffi::PyList_New(values.len() as isize))?;
        let mut item = std::ptr::null_mut();
        for (at, &value) in values.iter().enumerate() {
            if at > 0 && value == values[at - 1] {
                ffi::Py_IncRef(item);
            } else {
                item = convert(value);
            }
            if item.is_null() {
                return Err(PyErr::fetch(py));
            }
            ffi::PyList_SetItem(list.as_ptr(), at as isize, item);
        }
        Ok(list)
    }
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
        let array = match shape {
            [len] => zeros.call1((len,))?,
            _ => zeros.call1((shape,))?,
        };
        let buffer = Buffer::of_plain_array(&array).ok_or_else(unusable)?;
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

/// Fills an output from an input of the same length.
type Elementwise<'a> = dyn Fn(&[f64], &mut [f64]) -> Result<()> + 'a;

/// `kernel` of the values, if they are a short plain array.
pub fn mapped_short<'py>(
    values: &Bound<'py, PyAny>,
    kernel: &Elementwise<'_>,
) -> Option<Bound<'py, PyAny>> {
    let (py, values) = (values.py(), Buffer::copy_of_short_array(values)?);
    let mut output = Output::new(py, &[values.len()]).ok()?;
    // The general way finds any fault again, and also its position.
    kernel(&values, output.values().ok()?).ok()?;
    Some(output.finish(py))
}

/// `kernel` of two arrays that broadcast.
pub fn mapped<'py>(
    py: Python<'py>,
    [first, second]: [&Array<'_>; 2],
    kernel: impl Fn(&[f64], &[f64], &mut [f64]) -> Result<()> + Sync,
) -> Fallible<Output<'py>> {
    let mut output = Output::new(py, &broadcast_shape(first, second)?)?;
    let out = output.values()?;
    gil::run_supervised(py, out.len(), &mut || Ok(map_pairs(first, second, out, &kernel)?))?;
    Ok(output)
}
