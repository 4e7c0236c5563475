//! Faults as Python exceptions.

use chigof_core::Error;
use chigof_core::systems::Refusal;
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;

use crate::{facts, python};

pub enum Failure {
    /// Boxed, because a large error would make every `Result` that can hold it large too.
    Core(Box<Refusal>),
    Python(PyErr),
    /// An argument that must have one dimension has several.
    TooManyDimensions(Box<(&'static str, Vec<usize>)>),
    /// The argument of this name must have one dimension, and has none.
    SingleNumber(&'static str),
}

pub type Fallible<T> = Result<T, Failure>;

impl From<Refusal> for Failure {
    #[cold]
    fn from(refusal: Refusal) -> Self {
        Self::Core(Box::new(refusal))
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Refusal::Step(error).into()
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.framed("", "")
    }
}

impl Failure {
    pub fn wrong_value(message: String) -> Self {
        Refusal::Rule(message).into()
    }

    pub fn wrong_type(message: String) -> Self {
        Self::Python(PyTypeError::new_err(message))
    }

    /// The error of one of the core's steps, if this is such an error.
    pub fn step(&self) -> Option<&Error> {
        let Self::Core(refusal) = self else { return None };
        if let Refusal::Step(error) = &**refusal { Some(error) } else { None }
    }

    /// Adds advice for observed `counts` of the wrong kind. Items that are not numbers are usually
    /// raw categories, and rows are usually separate tests.
    #[cold]
    pub fn with_advice_to_count(self, counts: &Bound<'_, PyAny>) -> Self {
        match self {
            Self::Python(error)
                if error.is_instance_of::<PyTypeError>(counts.py())
                    && counts.try_iter().is_ok() =>
            {
                let message = error.value(counts.py());
                Self::wrong_type(format!(
                    "{message}; count raw values first, with Counter or Tally"
                ))
            }
            Self::TooManyDimensions(argument) => Self::wrong_value(format!(
                "{} has shape {:?}, but the counts of one test have one dimension; to test each row, \
                 use chisquare(..., axis=1); to compare two rows, use two_sample; flatten the table \
                 only if no row or column total was fixed, or used for the expected counts",
                argument.0, argument.1
            )),
            _ => self,
        }
    }

    /// A single expected count most often stands for equal counts in all classes.
    #[cold]
    pub fn with_advice_to_omit_expected(self) -> Self {
        const ADVICE: &str = "for equal counts in all classes, leave expected out";
        match &self {
            Self::SingleNumber("expected") => {
                Self::wrong_type(format!("{}; {ADVICE}", single_number("expected")))
            }
            _ => match self.step() {
                Some(error @ Error::Lengths { lengths: [_, 1], .. }) => Self::Python(
                    Self::from(error.clone()).into_calculator_error(&format!("; {ADVICE}")),
                ),
                _ => self,
            },
        }
    }

    /// Gives a wrong value one of NAG's codes.
    pub fn coded(self, ifail: u8) -> Self {
        match self {
            Self::Core(refusal) => refusal.coded(ifail).into(),
            Self::TooManyDimensions(argument) => too_many_dimensions(&argument).coded(ifail).into(),
            Self::Python(_) | Self::SingleNumber(_) => self,
        }
    }

    /// Ends the message with `note`.
    pub fn into_error(self, note: &str) -> PyErr {
        self.framed("", note)
    }

    /// Starts the message with the calculator's `ERR:` prefix, and ends it with `note`.
    pub fn into_calculator_error(self, note: &str) -> PyErr {
        let prefix = match self.step() {
            Some(Error::Lengths { .. }) => "ERR:DIM MISMATCH: ",
            Some(Error::Empty { .. }) => "ERR:INVALID DIM: ",
            Some(Error::ZeroTotal { .. } | Error::Impossible { .. }) => "ERR:DIVIDE BY 0: ",
            _ => "ERR:DOMAIN: ",
        };
        self.framed(prefix, note)
    }

    /// Only code that Python called gets here, so the thread is attached already.
    #[cold]
    fn framed(self, before: &str, after: &str) -> PyErr {
        let refusal = match self {
            Self::Python(error) => return error,
            Self::Core(refusal) => *refusal,
            Self::TooManyDimensions(argument) => too_many_dimensions(&argument),
            Self::SingleNumber(name) => return PyTypeError::new_err(single_number(name)),
        };
        Python::attach(|py| {
            // An exception that stopped the work is the cause of whatever followed.
            if let Some(pending) = PyErr::take(py) {
                return pending;
            }
            let error = match refusal {
                Refusal::Step(Error::OutOfMemory) => {
                    return PyMemoryError::new_err(refusal.to_string());
                }
                Refusal::Nag { ifail, reason } => python::NAG_ERROR.call(py, (ifail, reason)),
                _ => gof_error(py, &refusal, before, after),
            };
            error.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

fn single_number(name: &str) -> String {
    format!("{name} must be a list or array of numbers, not a single number")
}

fn too_many_dimensions((name, shape): &(&str, Vec<usize>)) -> Refusal {
    Refusal::Rule(format!(
        "{name} has shape {shape:?}; it must have one dimension, so flatten it or pick a column"
    ))
}

fn gof_error<'py>(
    py: Python<'py>,
    refusal: &Refusal,
    before: &str,
    after: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let error = python::GOF_ERROR.call(py, (format!("{before}{refusal}{after}"),))?;
    let facts = facts::of_error(py, refusal)?;
    if !facts.is_empty() {
        error.setattr("_facts", facts)?;
    }
    Ok(error)
}
