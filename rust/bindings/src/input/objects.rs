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

/// As in NumPy. It also ends the walk through a list that holds itself.
const MAX_DIMENSIONS: usize = 64;
const WHAT_IS_LIMITED: &str = "values in a list or iterator (an array or a Tally has no limit)";

/// A float, or an int of up to 64 bits: the hot path.
#[inline(always)]
pub fn plain_number(object: &Bound<'_, PyAny>) -> Option<f64> {
    if object.is_exact_instance_of::<PyInt>() {
        plain_integer(object).map(|whole| whole as f64)
    } else {
        object.cast::<PyFloat>().ok().map(|float| float.value())
    }
}

/// An int of up to 64 bits. Unlike `extract`, it makes no exception for a larger one.
#[inline(always)]
pub fn plain_integer(object: &Bound<'_, PyAny>) -> Option<i64> {
    let (int, mut overflow) = (object.cast_exact::<PyInt>().ok()?, 0);
    // SAFETY: it is an int, for which this call cannot fail, and `overflow` is there to be written.
    let whole = unsafe { pyo3::ffi::PyLong_AsLongLongAndOverflow(int.as_ptr(), &raw mut overflow) };
    (overflow == 0).then_some(whole)
}

/// `read` of a list's item, which is borrowed: counting a reference to it would double the time.
///
/// `read` must run no Python code.
#[inline(always)]
pub fn with_item<'py, T>(
    list: &Bound<'py, PyList>,
    at: usize,
    read: impl FnOnce(&Bound<'py, PyAny>) -> Option<T>,
) -> Option<T> {
    // SAFETY: the call checks the index. The list keeps its item alive, and cannot change before
    // `read` returns, since this thread holds the GIL and runs no Python code.
    let item = unsafe {
        Borrowed::from_ptr_or_err(list.py(), pyo3::ffi::PyList_GetItem(list.as_ptr(), at as isize))
    };
    read(&*item.ok()?)
}

/// A plain number, or one of NumPy's real scalars.
#[inline(always)]
pub fn plain_or_numpy_number(object: &Bound<'_, PyAny>) -> Option<f64> {
    plain_number(object).or_else(|| numpy_number(object))
}

fn numpy_number(object: &Bound<'_, PyAny>) -> Option<f64> {
    if super::is_plain_array(object) || super::is_list(object) {
        return None;
    }
    let name = object.get_type().fully_qualified_name().ok()?;
    let kind = name.to_str().ok()?.strip_prefix("numpy.")?;
    let is_real = ["int", "uint", "float"].iter().any(|start| kind.starts_with(start));
    is_real.then(|| object.extract().ok())?
}

/// A list or tuple of nothing but plain numbers.
#[inline]
pub fn plain_list(object: &Bound<'_, PyAny>) -> Fallible<Option<Vec<f64>>> {
    #[inline(always)]
    fn copy(len: usize, item: impl Fn(usize) -> Option<f64>) -> Fallible<Option<Vec<f64>>> {
        limits::check(WHAT_IS_LIMITED, len as f64, limits::MAX_CLASSES)?;
        let mut values = limits::with_room(len)?;
        for (at, place) in values.spare_capacity_mut()[..len].iter_mut().enumerate() {
            let Some(value) = item(at) else { return Ok(None) };
            place.write(value);
        }
        // SAFETY: so many values were just written. To push each would take a fifth longer.
        unsafe { values.set_len(len) };
        Ok(Some(values))
    }
    if let Ok(list) = object.cast_exact::<PyList>() {
        copy(list.len(), |at| with_item(list, at, plain_number))
    } else if let Ok(tuple) = object.cast_exact::<PyTuple>() {
        copy(tuple.len(), |at| plain_number(&*tuple.get_borrowed_item(at).ok()?))
    } else {
        Ok(None)
    }
}

/// Any one real number.
#[inline]
pub fn number(object: &Bound<'_, PyAny>, name: &str) -> Fallible<f64> {
    match plain_number(object) {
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
    /// The last type found to be a real scalar: vetting each NumPy scalar would be slow.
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
            "{} differs in length or depth from the entries before it; a ragged list is no array",
            self.place()
        ))
    }

    fn visit(&mut self, object: &Bound<'py, PyAny>) -> Fallible<()> {
        let depth = self.position.len();
        if let Some(value) =
            plain_number(object).map_or_else(|| self.scalar(object), |value| Ok(Some(value)))?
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
        let is_plain = depth == 0 || super::is_list(object) || super::is_plain_array(object);
        let rows = if is_plain {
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

/// These iterate or convert, but as text, in no order, or by their keys.
fn is_never_a_number(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyString>()
        || object.is_instance_of::<PyBytes>()
        || object.is_instance_of::<PyByteArray>()
        || object.is_instance_of::<PySet>()
        || object.is_instance_of::<PyFrozenSet>()
        || object.is_instance_of::<PyDict>()
        || object.is_instance_of::<PyComplex>()
}
