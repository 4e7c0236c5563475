//! Any container of numbers as an array that the core can read.

mod buffer;
mod objects;

use chigof_core::systems::Outcome;
use chigof_core::{Array, Missing, Sample, limits};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

pub use buffer::{Buffer, is_ndarray};
pub use objects::{float_or_int, number};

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
        let copied = |object| {
            if let Some(values) = objects::flat_list(object)? {
                return Ok(Source::Listed(values));
            }
            let (values, shape) = objects::nested(object, name)?;
            Ok::<_, Failure>(Source::Nested { values, shape })
        };
        if is_list(object) || float_or_int(object).is_some() {
            return Ok(Self { name, source: copied(object)?, mask: None });
        }
        if let Some(buffer) = Buffer::of_ndarray(object) {
            return Ok(Self { name, source: Source::InPlace(buffer), mask: None });
        }
        let unwrapped = python::UNWRAP.call(object.py(), (object, name))?;
        let (data, mask) = (unwrapped.get_item(0)?, unwrapped.get_item(1)?);
        let buffer_of = |array| Buffer::of_ndarray(array).or_else(|| Buffer::of(array));
        let source = match buffer_of(&data) {
            Some(buffer) => Source::InPlace(buffer),
            None => copied(&data)?,
        };
        Ok(Self { name, source, mask: buffer_of(&mask) })
    }

    /// Numbers in one dimension. A single row or column is also accepted.
    pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        let input = Self::read(object, name)?;
        let shape = match &input.source {
            Source::InPlace(buffer) if buffer.dimensions() == 1 => return Ok(input),
            Source::Listed(_) => return Ok(input),
            _ => input.array()?.shape(),
        };
        if shape.is_empty() {
            Err(Failure::SingleNumber(name))
        } else if shape.iter().filter(|&&len| len != 1).count() > 1 {
            Err(Failure::TooManyDimensions(Box::new((name, shape))))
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

/// A copy of a one-dimensional container.
#[inline]
pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Vec<f64>> {
    quick_vector(object)?.map_or_else(|| any_vector(object, name), Ok)
}

/// A copy of a flat list of floats and ints, or of a short packed array.
#[inline]
pub fn quick_vector(object: &Bound<'_, PyAny>) -> Fallible<Option<Vec<f64>>> {
    Ok(objects::flat_list(object)?.or_else(|| Buffer::copy_of_short_array(object)))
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

/// A copy of a list of positions.
pub fn indices(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Vec<usize>> {
    Ok(limits::collect(vector(object, name)?.into_iter().map(|position| position as usize))?)
}

/// A sample and its frequencies, which are read in place.
pub struct RawSample<'py> {
    py: Python<'py>,
    values: Input,
    frequency: Option<Input>,
}

impl<'py> RawSample<'py> {
    /// Unlike counts, the values may be bytes.
    pub fn read(
        values: &Bound<'py, PyAny>,
        name: &'static str,
        frequency: Option<&Bound<'py, PyAny>>,
    ) -> Fallible<Self> {
        Ok(Self {
            py: values.py(),
            values: match Buffer::of_bytes(values) {
                Some(buffer) => Input { name, source: Source::InPlace(buffer), mask: None },
                None => Input::vector(values, name)?,
            },
            frequency: frequency
                .map(|frequency| Input::vector(frequency, "frequency"))
                .transpose()?,
        })
    }

    /// Runs `work` without the GIL. Even a short sample may take long, if its frequencies are large.
    pub fn run<T: Send>(
        &self,
        missing: Missing,
        work: &(dyn Fn(&Sample<'_>) -> Outcome<T> + Sync),
    ) -> Fallible<T> {
        let frequency = self.frequency.as_ref().map(Input::array).transpose()?;
        let sample = Sample::new(self.values.array()?, frequency, missing)?;
        Ok(gil::released(self.py, || gil::polling(|| work(&sample)))?)
    }
}
