//! Any container of numbers as an array that the core can read.

mod buffer;
mod objects;

use chigof_core::{Array, Element, Layout, limits};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

pub use buffer::Buffer;
pub use objects::{number, plain_number};

use crate::errors::{Failure, Fallible};

pub struct Input {
    name: &'static str,
    source: Source,
    mask: Option<Buffer>,
}

enum Source {
    Copied { values: Vec<f64>, shape: Vec<usize> },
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
            let (values, shape) = objects::nested(object, name)?;
            Ok::<_, Failure>(Source::Copied { values, shape })
        };
        if is_list(object) || plain_number(object).is_some() {
            return Ok(Self { name, source: copied(object)?, mask: None });
        }
        let unwrapped =
            object.py().import("chigof._containers")?.call_method1("unwrap", (object, name))?;
        let (data, mask) = (unwrapped.get_item(0)?, unwrapped.get_item(1)?);
        let source = match Buffer::of(&data) {
            Some(buffer) => Source::InPlace(buffer),
            None => copied(&data)?,
        };
        Ok(Self { name, source, mask: Buffer::of(&mask) })
    }

    /// Numbers in one dimension. A single row or column serves too.
    pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Self> {
        let input = Self::read(object, name)?;
        let shape = input.array()?.shape();
        if shape.is_empty() {
            Err(Failure::wrong_type(format!(
                "{name} must be a list or array of numbers, not a single number"
            )))
        } else if shape.iter().filter(|&&len| len != 1).count() > 1 {
            Err(Failure::Refused(format!(
                "{name} has shape {shape:?}; it must have one dimension, so flatten it or pick a column"
            )))
        } else {
            Ok(input)
        }
    }

    pub fn array(&self) -> chigof_core::Result<Array<'_>> {
        let array = match &self.source {
            Source::InPlace(buffer) => buffer.array(self.name)?,
            Source::Copied { values, shape } => doubles(self.name, values, shape)?,
        };
        match &self.mask {
            Some(mask) => array.with_mask(mask.array(self.name)?),
            None => Ok(array),
        }
    }
}

/// Doubles in C order, as an array of that `shape`.
pub fn doubles<'a>(
    name: &'static str,
    values: &'a [f64],
    shape: &[usize],
) -> chigof_core::Result<Array<'a>> {
    Array::new(name, bytemuck::cast_slice(values), Layout::contiguous(Element::F64, shape))
}

/// A copy of a one-dimensional container.
#[inline]
pub fn vector(object: &Bound<'_, PyAny>, name: &'static str) -> Fallible<Vec<f64>> {
    if let Some(values) = objects::plain_list(object)? {
        return Ok(values);
    }
    let input = Input::vector(object, name)?;
    let array = input.array()?;
    limits::check("classes", array.len() as f64, limits::MAX_CLASSES)?;
    Ok(array.to_vec()?)
}
