//! Python numbers, one object at a time: scalars, lists, nested lists and iterators.

use chigof_core::{MASKED, limits};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyByteArray, PyBytes, PyComplex, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PySet, PyString,
    PyTuple, PyType,
};

use crate::errors::{Failure, Fallible};
use crate::python;

/// NumPy has the same limit. It also stops the recursion into a list that contains itself.
const MAX_DIMENSIONS: usize = 64;
const WHAT_IS_LIMITED: &str = "values in a list or iterator (an array or a Tally has no limit)";

/// A float, or an int of up to 64 bits: the hot path.
#[inline(always)]
pub fn float_or_int(object: &Bound<'_, PyAny>) -> Option<f64> {
    match object.cast_exact::<PyInt>() {
        Ok(int) => int.extract::<i64>().ok().map(|whole| whole as f64),
        Err(_) => object.cast::<PyFloat>().ok().map(|float| float.value()),
    }
}

/// A list or tuple of nothing but floats and ints.
#[inline]
pub fn flat_list(object: &Bound<'_, PyAny>) -> Fallible<Option<Vec<f64>>> {
    fn copy<'py>(
        items: impl ExactSizeIterator<Item = Bound<'py, PyAny>>,
    ) -> Fallible<Option<Vec<f64>>> {
        limits::check(WHAT_IS_LIMITED, items.len() as f64, limits::MAX_CLASSES)?;
        let mut values = limits::with_room(items.len())?;
        for item in items {
            let Some(value) = float_or_int(&item) else { return Ok(None) };
            values.push(value);
        }
        Ok(Some(values))
    }
    if let Ok(list) = object.cast_exact::<PyList>() {
        copy(list.iter())
    } else if let Ok(tuple) = object.cast_exact::<PyTuple>() {
        copy(tuple.iter())
    } else {
        Ok(None)
    }
}

/// Any one real number.
#[inline]
pub fn number(object: &Bound<'_, PyAny>, name: &str) -> Fallible<f64> {
    match float_or_int(object) {
        Some(value) => Ok(value),
        None => Walk { is_single: true, ..Walk::new(name) }.scalar(object)?.ok_or_else(|| {
            Failure::wrong_type(format!(
                "{name} must be a single number, not a {}",
                type_name(object)
            ))
        }),
    }
}

/// The numbers in C order, and their shape.
pub fn nested(object: &Bound<'_, PyAny>, name: &str) -> Fallible<(Vec<f64>, Vec<usize>)> {
    let mut walk = Walk::new(name);
    walk.visit(object)?;
    Ok((walk.values, walk.lengths.into_iter().flatten().collect()))
}

fn type_name(object: &Bound<'_, PyAny>) -> String {
    object.get_type().name().map_or_else(|_| "object".into(), |name| name.to_string())
}

struct Walk<'a, 'py> {
    name: &'a str,
    /// Whether the argument must be one number.
    is_single: bool,
    values: Vec<f64>,
    position: Vec<usize>,
    /// The length of each axis, once a list along it has ended.
    lengths: Vec<Option<usize>>,
    /// The last type that was found to be a real scalar. Checking each NumPy scalar would be slow.
    vetted: Option<Bound<'py, PyType>>,
}

impl<'a, 'py> Walk<'a, 'py> {
    fn new(name: &'a str) -> Self {
        Self {
            name,
            is_single: false,
            values: Vec::new(),
            position: Vec::new(),
            lengths: Vec::new(),
            vetted: None,
        }
    }

    fn place(&self) -> String {
        if self.position.is_empty() {
            self.name.into()
        } else {
            format!("{}{:?}", self.name, self.position)
        }
    }

    fn ragged(&self) -> Failure {
        Failure::wrong_value(format!(
            "{} differs in length or depth from the entries before it; all rows must have the same length",
            self.place()
        ))
    }

    fn visit(&mut self, object: &Bound<'py, PyAny>) -> Fallible<()> {
        let depth = self.position.len();
        if let Some(value) =
            float_or_int(object).map_or_else(|| self.scalar(object), |value| Ok(Some(value)))?
        {
            if depth != self.lengths.len() {
                return Err(self.ragged());
            }
            limits::check(WHAT_IS_LIMITED, self.values.len() as f64 + 1.0, limits::MAX_CLASSES)?;
            return Ok(limits::push(&mut self.values, value)?);
        }
        if depth == self.lengths.len() {
            if !self.values.is_empty() {
                return Err(self.ragged());
            }
            limits::check("dimensions", depth as f64 + 1.0, MAX_DIMENSIONS as f64)?;
            self.lengths.push(None);
        }
        match object.len() {
            Ok(len) => limits::check(WHAT_IS_LIMITED, len as f64, limits::MAX_CLASSES)?,
            Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => {
                limits::check(WHAT_IS_LIMITED, f64::INFINITY, limits::MAX_CLASSES)?;
            }
            Err(_) => {}
        }

        // Other libraries' containers may iterate over their columns or their names.
        let iterates_by_row = depth == 0 || super::is_list(object) || super::is_ndarray(object);
        let rows = if iterates_by_row {
            object.clone()
        } else {
            python::AS_ROWS.call(object.py(), (object, self.place()))?
        };
        self.position.push(0);
        for item in rows.try_iter()? {
            self.visit(&item?)?;
            self.position[depth] += 1;
            if self.position[depth].is_multiple_of(1 << 16) {
                object.py().check_signals()?;
            }
        }
        let len = self.position.remove(depth);
        if *self.lengths[depth].get_or_insert(len) != len {
            return Err(self.ragged());
        }
        Ok(())
    }

    /// The value of a real scalar; `None` for something to iterate over.
    fn scalar(&mut self, object: &Bound<'py, PyAny>) -> Fallible<Option<f64>> {
        let (py, kind) = (object.py(), object.get_type());
        if self.vetted.as_ref().is_none_or(|vetted| !vetted.is(&kind)) {
            if super::is_list(object) {
                return Ok(None);
            }
            match type_name(object).as_str() {
                "MaskedConstant" => return Ok(Some(MASKED)),
                "NAType" => return Ok(Some(f64::NAN)),
                _ if is_never_a_number(object) => return Err(self.not_a_number(object)),
                _ => {}
            }
            if object.try_iter().is_ok() {
                return Ok(None);
            }
            // A NumPy date, complex number or 0-dimensional array would pass for a float.
            if let Some(dtype) = object.getattr_opt(intern!(py, "dtype"))?
                && let Some(letter) = dtype.getattr_opt(intern!(py, "kind"))?
                && !"biuf".contains(&*letter.str()?.to_cow()?)
            {
                return Err(self.not_a_number(object));
            }
            if !object.hasattr(intern!(py, "__len__"))? {
                self.vetted = Some(kind);
            }
        }
        object.extract().map(Some).map_err(|error: PyErr| {
            if error.is_instance_of::<PyOverflowError>(py) {
                Failure::wrong_value(format!("{} is too large for a float", self.place()))
            } else if error.is_instance_of::<PyTypeError>(py)
                || error.is_instance_of::<PyValueError>(py)
            {
                self.not_a_number(object)
            } else {
                error.into()
            }
        })
    }

    fn not_a_number(&self, object: &Bound<'_, PyAny>) -> Failure {
        let shown: String = object
            .repr()
            .map_or_else(|_| "?".into(), |text| text.to_string().chars().take(40).collect());
        let wanted = if self.position.is_empty() && !self.is_single {
            "real numbers are needed, in order, as in a list or array"
        } else {
            "a real number is needed"
        };
        Failure::wrong_type(format!(
            "{} is {shown} of type {}; {wanted}",
            self.place(),
            type_name(object)
        ))
    }
}

/// These can be iterated or converted, but they hold text, have no order, or would yield their
/// keys.
fn is_never_a_number(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<PyByteArray>()
        || object.is_instance_of::<PySet>()
        || object.is_instance_of::<PyFrozenSet>()
        || object.is_instance_of::<PyDict>()
        || object.is_instance_of::<PyComplex>()
}
