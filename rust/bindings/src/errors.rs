//! Faults as Python exceptions, and warnings.

use chigof_core::Error;
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;

pub enum Failure {
    Core(Error),
    /// A wrong value that only the bindings can see.
    Refused(String),
    Python(PyErr),
}

pub type Fallible<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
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
    pub fn wrong_type(message: String) -> Self {
        Self::Python(PyTypeError::new_err(message))
    }

    /// Starts the message with the calculator's words, and ends it with `note`.
    pub fn into_calculator_error(self, note: &str) -> PyErr {
        let words = match self {
            Self::Core(Error::Lengths { .. }) => "ERR:DIM MISMATCH: ",
            Self::Core(Error::Empty { .. }) => "ERR:INVALID DIM: ",
            Self::Core(Error::ZeroTotal { .. } | Error::Impossible { .. }) => "ERR:DIVIDE BY 0: ",
            _ => "ERR:DOMAIN: ",
        };
        self.framed(words, note)
    }

    fn framed(self, before: &str, after: &str) -> PyErr {
        Python::attach(|py| {
            let message = match self {
                Self::Python(error) => return error,
                Self::Core(Error::Stopped) => return PyErr::fetch(py),
                Self::Core(error @ Error::OutOfMemory) => {
                    return PyMemoryError::new_err(error.to_string());
                }
                Self::Core(error) => format!("{before}{error}{after}"),
                Self::Refused(message) => format!("{before}{message}{after}"),
            };
            let error = py
                .import("chigof._errors")
                .and_then(|module| module.call_method1("GofError", (message,)));
            error.map_or_else(|error| error, PyErr::from_value)
        })
    }
}

/// Carries a Python exception through the core: it stays pending until [`Failure`] fetches it.
pub fn stop(py: Python<'_>, failure: impl Into<PyErr>) -> Error {
    failure.into().restore(py);
    Error::Stopped
}

/// `category` names a class in `chigof._errors`.
#[cold]
pub fn warn(py: Python<'_>, category: &str, message: String) -> PyResult<()> {
    let module = py.import("chigof._errors")?;
    module.call_method1("warn", (module.getattr(category)?, message)).map(drop)
}
