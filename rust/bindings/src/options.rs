//! Single arguments.

use chigof_core::{Divergence, Error};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::{Failure, Fallible};
use crate::{input, output};

/// Any one real number, as a float.
#[pyfunction]
pub fn number(value: &Bound<'_, PyAny>, name: &str) -> Fallible<f64> {
    input::number(value, name)
}

/// An integer of at least `minimum`.
pub fn integer_as_float(value: &Bound<'_, PyAny>, name: &str, minimum: f64) -> Fallible<f64> {
    let number = input::number(value, name)?;
    if number.is_finite() && number.trunc() == number && number >= minimum {
        return Ok(number);
    }
    let bound = if minimum.is_finite() { format!(", {minimum} or more") } else { String::new() };
    Err(Failure::wrong_value(format!("{name} is {value}; it must be a whole number{bound}")))
}

/// As [`integer_as_float`], for an argument that may be left out.
pub fn optional_integer(
    value: Option<&Bound<'_, PyAny>>,
    name: &str,
    minimum: f64,
) -> Fallible<Option<f64>> {
    value.map(|value| integer_as_float(value, name, minimum)).transpose()
}

/// An integer of at least `minimum`, as an int.
#[pyfunction]
#[pyo3(signature = (value, name, minimum = f64::NEG_INFINITY))]
pub fn whole<'py>(
    value: &Bound<'py, PyAny>,
    name: &str,
    minimum: f64,
) -> Fallible<Bound<'py, PyAny>> {
    Ok(output::integer(value.py(), integer_as_float(value, name, minimum)?)?)
}

/// A container as a list of floats.
#[pyfunction]
pub fn floats<'py>(values: &Bound<'py, PyAny>, name: &str) -> Fallible<Bound<'py, PyAny>> {
    let name = known(name, &["values", "cdf", "ppf", "pmf", "frequency", "edges"]);
    Ok(output::list(values.py(), &input::vector(values, name)?)?)
}

/// The one of `names` that equals `name`, or otherwise the first. The core's errors need a
/// `'static` name, and a string from Python is not static.
pub fn known(name: &str, names: &[&'static str]) -> &'static str {
    names.iter().find(|known| **known == name).unwrap_or(&names[0])
}

/// A lower bound on expected counts.
pub fn expected_count_bound(value: &Bound<'_, PyAny>, name: &str) -> Fallible<f64> {
    let number = input::number(value, name)?;
    if number >= 0.0 && number.is_finite() {
        return Ok(number);
    }
    Err(Failure::wrong_value(format!("{name} is {value}; it must be finite and not negative")))
}

/// A significance level. The default is 0.05.
pub fn significance(alpha: Option<&Bound<'_, PyAny>>) -> Fallible<f64> {
    let alpha = alpha.map_or(Ok(0.05), |alpha| input::number(alpha, "alpha"))?;
    if alpha > 0.0 && alpha < 1.0 {
        Ok(alpha)
    } else {
        Err(Error::scalar("alpha", alpha, "it must lie strictly between 0 and 1").into())
    }
}

/// A statistic by name or by its λ. The default is Pearson's.
#[inline]
pub fn divergence(value: Option<&Bound<'_, PyAny>>, name: &'static str) -> Fallible<Divergence> {
    let lambda = match value {
        None => return Ok(Divergence::PEARSON),
        Some(text) if text.is_instance_of::<PyString>() => choice(text, name, &Divergence::NAMED)?,
        Some(number) => input::number(number, name)?,
    };
    Ok(Divergence::new(name, lambda)?)
}

/// What `value` stands for among the named `choices`.
pub fn choice<T: Copy>(value: &Bound<'_, PyAny>, name: &str, choices: &[(&str, T)]) -> Fallible<T> {
    let text = value.extract::<&str>().ok();
    if let Some(&(_, chosen)) = choices.iter().find(|choice| Some(choice.0) == text) {
        return Ok(chosen);
    }
    let known: Vec<_> = choices.iter().map(|choice| choice.0).collect();
    let message = format!("{name} is {}; it must be one of {}", value.repr()?, known.join(", "));
    Err(if text.is_some() { Failure::wrong_value(message) } else { Failure::wrong_type(message) })
}

/// Keeps the kernels at or below a CPU level, and returns whether this CPU has it. For tests.
#[pyfunction]
pub fn use_at_most(level: u8) -> bool {
    chigof_core::cpu::use_at_most(level)
}
