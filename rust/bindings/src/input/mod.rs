//! Any container of numbers as an array that the core can read.

mod buffer;
mod objects;

use chigof_core::systems::Outcome;
use chigof_core::{Array, Missing, Sample, limits};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

pub use buffer::{Buffer, SHORT, is_plain_array};
pub use objects::{number, plain_integer, plain_number, plain_or_numpy_number, with_item};

use crate::errors::{Failure, Fallible};
use crate::{gil, python};

pub struct Input {
    name: &'static str,
    source: Source,
    mask: Option<Buffer>,
}

enum Source {
    /// A flat list.
    Listed(Vec<f64>),
    Nested {
        values: Vec<f64>,
        shape: Vec<usize>,
    },
    InPlace(Buffer),
}

#[inline]
pub fn is_list(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()
}

impl Input {
    /// A number, or numbers in any dimensions.
    pub fn read(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        Self::convert(object, name).map_err(|failure| with_advice_to_count(failure, object, name))
    }

    fn convert(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        let copied = |object| {
            if let Some(values) = objects::plain_list(object)? {
                return Ok(Source::Listed(values));
            }
            let (values, shape) = objects::nested(object, name)?;
            Ok::<_, Failure>(Source::Nested { values, shape })
        };
        if is_list(object) || plain_number(object).is_some() {
            return Ok(Self { name, source: copied(object)?, mask: None });
        }
        if let Some(buffer) = Buffer::of_plain_array(object) {
            return Ok(Self { name, source: Source::InPlace(buffer), mask: None });
        }
        let unwrapped = python::UNWRAP.call(object.py(), (object, name))?;
        let (data, mask) = (unwrapped.get_item(0)?, unwrapped.get_item(1)?);
        let buffer_of = |array| Buffer::of_plain_array(array).or_else(|| Buffer::of(array));
        let source = match buffer_of(&data) {
            Some(buffer) => Source::InPlace(buffer),
            None => copied(&data)?,
        };
        Ok(Self { name, source, mask: buffer_of(&mask) })
    }

    /// Raw values. Unlike counts, they may be bytes.
    pub fn sample(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        match Buffer::of_bytes(object) {
            Some(buffer) => Ok(Self { name, source: Source::InPlace(buffer), mask: None }),
            None => Self::vector(object, name),
        }
    }

    /// Numbers in one dimension. A single row or column serves too.
    pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        let input = Self::read(object, name)?;
        let shape = match &input.source {
            Source::InPlace(buffer) if buffer.dimensions() == 1 => return Ok(input),
            Source::Listed(_) => return Ok(input),
            _ => input.array()?.shape(),
        };
        if shape.is_empty() {
            Err(Failure::wrong_type(format!(
                "{name} must be a list or array of numbers, not a single number"
            )))
        } else if shape.iter().filter(|&&len| len != 1).count() > 1 {
            Err(Failure::wrong_value(format!(
                "{name} has shape {shape:?}; it must have one dimension, so flatten it or pick a column"
            )))
        } else {
            Ok(input)
        }
    }

    pub fn array(&self) -> chigof_core::Result<Array<'_>> {
        let array = match &self.source {
            Source::InPlace(buffer) => buffer.array(self.name)?,
            Source::Listed(values) => Array::from_slice(self.name, values),
            Source::Nested { values, shape } => Array::from_doubles(self.name, values, shape)?,
        };
        match &self.mask {
            Some(mask) => array.with_mask(mask.array(self.name)?),
            None => Ok(array),
        }
    }
}

/// Where observed counts are no numbers, they are most often the raw categories.
#[cold]
fn with_advice_to_count(failure: Failure, object: &Bound<'_, PyAny>, name: &str) -> Failure {
    let is_counts = ["observed", "first", "second", "f_obs", "ifreq"].contains(&name);
    match failure {
        Failure::Python(error)
            if is_counts
                && error.is_instance_of::<PyTypeError>(object.py())
                && object.try_iter().is_ok() =>
        {
            let message = error.value(object.py());
            Failure::wrong_type(format!("{message}; count raw values first, with Counter or Tally"))
        }
        _ => failure,
    }
}

/// A copy of a one-dimensional container.
#[inline]
pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Vec<f64>> {
    plain_vector(object)?.map_or_else(|| any_vector(object, name), Ok)
}

/// A copy of a flat list of plain numbers, or of a short plain array.
#[inline]
pub fn plain_vector(object: &Bound<'_, PyAny>) -> Fallible<Option<Vec<f64>>> {
    Ok(objects::plain_list(object)?.or_else(|| Buffer::copy_of_short_array(object)))
}

fn any_vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Vec<f64>> {
    let input = Input::vector(object, name)?;
    let array = input.array()?;
    limits::check("classes", array.len() as f64, limits::MAX_CLASSES)?;
    Ok(array.to_vec()?)
}

/// As [`vector`], for an argument that may be left out.
pub fn optional_vector(
    object: Option<&Bound<'_, PyAny>>,
    name: &'static str,
) -> Fallible<Option<Vec<f64>>> {
    object.map(|object| vector(object, name)).transpose()
}

/// Runs `work` on a sample that is read in place.
pub fn with_sample<T: Send>(
    (values, name): (&Bound<'_, PyAny>, &'static str),
    frequency: Option<&Bound<'_, PyAny>>,
    missing: Missing,
    work: &(dyn Fn(&Sample<'_>) -> Outcome<T> + Sync),
) -> Fallible<T> {
    let (py, values) = (values.py(), Input::sample(values, name)?);
    let frequency = frequency.map(|frequency| Input::vector(frequency, "frequency")).transpose()?;
    let values = values.array()?;
    let size = values.len();
    let sample = Sample::new(values, frequency.as_ref().map(Input::array).transpose()?, missing)?;
    gil::run_supervised(py, size, &mut || work(&sample))
}
