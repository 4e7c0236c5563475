//! Labels and counts of Python's own types, which can be read and compared without running Python
//! code.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::{Object, input};

/// The most distinct labels that [`count_few`] takes.
pub const FEW_LABELS: usize = 64;

/// Whether it is one of Python's own values, and equal to itself.
#[inline]
pub fn is_plain_label(label: &Object<'_>) -> bool {
    label.is_exact_instance_of::<PyString>()
        || label.is_exact_instance_of::<PyInt>()
        || label.is_exact_instance_of::<PyBool>()
        || label.is_exact_instance_of::<PyTuple>()
        || label.is_exact_instance_of::<PyBytes>()
        || label.is_none()
        || label.cast_exact::<PyFloat>().is_ok_and(|float| !float.value().is_nan())
}

/// Whether all labels are strings or ints, as they mostly are. Then none needs a look of its own.
#[pyfunction]
pub fn are_plain(labels: &Object<'_>) -> PyResult<bool> {
    let is_plain = |label: &Object<'_>| {
        Some(label.is_exact_instance_of::<PyString>() || label.is_exact_instance_of::<PyInt>())
    };
    let list = match labels.cast_exact::<PyList>() {
        Ok(list) => list.clone(),
        Err(_) => labels.py().get_type::<PyList>().call1((labels,))?.cast_into()?,
    };
    Ok((0..list.len()).all(|at| input::with_item(&list, at, is_plain) == Some(true)))
}

/// Whether it is an int from 0 to below 2⁶³.
pub fn is_plain_count(count: &Object<'_>) -> bool {
    input::plain_integer(count).is_some_and(|count| count >= 0)
}

#[pyfunction]
pub fn are_plain_counts(counts: &Bound<'_, PyList>) -> bool {
    counts.iter().all(|count| is_plain_count(&count))
}

/// Whether it is a plain label that surely has a hash. A tuple may hold something that has none.
#[inline]
pub fn is_safe_label(label: &Object<'_>) -> bool {
    let is_single =
        |label: &Object<'_>| is_plain_label(label) && !label.is_exact_instance_of::<PyTuple>();
    let is_flat = |parts: &Bound<'_, PyTuple>| parts.iter_borrowed().all(|part| is_single(&part));
    label.is_exact_instance_of::<PyString>()
        || is_single(label)
        || label.cast_exact().is_ok_and(is_flat)
}

/// The distinct labels of a list with their counts, in order of appearance. It gives `None` unless
/// all are safe, and as soon as they seem too many for this to be quicker than a dict.
pub fn count_few<'py>(list: &Bound<'py, PyList>) -> PyResult<Option<Vec<(Object<'py>, u64)>>> {
    const SLOTS: usize = 4 * FEW_LABELS;
    // A hash table that stays mostly empty. A slot has the number of a row, counted from 1.
    let mut slots = [0u8; SLOTS];
    let (mut rows, mut hashes) = (Vec::<(Object<'py>, u64)>::with_capacity(8), [0; FEW_LABELS]);
    'labels: for label in list {
        if !is_safe_label(&label) {
            return Ok(None);
        }
        let hash = label.hash()? as u64;
        let mut slot = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % SLOTS;
        while let Some(row) = usize::from(slots[slot]).checked_sub(1) {
            let (known, count) = &mut rows[row];
            if hashes[row] == hash && (label.is(&*known) || label.eq(&*known)?) {
                *count += 1;
                continue 'labels;
            }
            slot = (slot + 1) % SLOTS;
        }
        if rows.len() == FEW_LABELS.min(5 + list.len() / 32) {
            return Ok(None);
        }
        hashes[rows.len()] = hash;
        rows.push((label, 1));
        slots[slot] = rows.len() as u8;
    }
    Ok(Some(rows))
}
