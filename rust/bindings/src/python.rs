//! The Python functions and classes that the extension looks up by name, each imported when first
//! needed. Methods of a caller's objects are called where they are used, as in `model.rs`.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::Object;

pub struct Helper {
    module: &'static str,
    name: &'static str,
    found: PyOnceLock<Py<PyAny>>,
}

pub static GOF_ERROR: Helper = Helper::new("chigof._errors", "GofError");
pub static NAG_ERROR: Helper = Helper::new("chigof._nag", "NagError");
pub static UNWRAP: Helper = Helper::new("chigof._foreign.containers", "unwrap");
pub static AS_ROWS: Helper = Helper::new("chigof._foreign.containers", "as_rows");
pub static NUMPY: Helper = Helper::new("chigof._foreign.libraries", "numpy");
pub static ZEROS: Helper = Helper::new("numpy", "zeros");
pub static PAIR: Helper = Helper::new("chigof._foreign.pairing", "pair");
pub static MERGED_LABELS: Helper = Helper::new("chigof._foreign.merging", "merged_labels");
pub static RESOLVE: Helper = Helper::new("chigof._foreign.models", "resolve");
pub static WARN: Helper = Helper::new("chigof._errors", "warn_by_name");
pub static SUMMARY: Helper = Helper::new("chigof._text.summary", "summary");
pub static TABLE: Helper = Helper::new("chigof._text.summary", "table");
pub static HTML: Helper = Helper::new("chigof._text.summary", "html");
pub static TO_DICT: Helper = Helper::new("chigof._text.record", "to_dict");
pub static PLOT: Helper = Helper::new("chigof._text.plot", "plot");
pub static DIVERGENCE_RESULT: Helper = Helper::new("chigof._scipy", "DivergenceResult");
pub static NEW_TUPLE: Helper = Helper::new("chigof._scipy", "new_tuple");
pub static FLOAT64: Helper = Helper::new("numpy", "float64");
pub static COUNTER: Helper = Helper::new("collections", "Counter");
static GETENV: Helper = Helper::new("os", "getenv");
pub static RANDOM_BYTES: Helper = Helper::new("os", "urandom");

impl Helper {
    const fn new(module: &'static str, name: &'static str) -> Self {
        Self { module, name, found: PyOnceLock::new() }
    }

    pub fn get<'py>(&self, py: Python<'py>) -> PyResult<&Object<'py>> {
        self.found.import(py, self.module, self.name)
    }

    pub fn call<'py, A>(&self, py: Python<'py>, arguments: A) -> PyResult<Object<'py>>
    where
        A: IntoPyObject<'py, Target = PyTuple, Output = Bound<'py, PyTuple>, Error = PyErr>,
    {
        self.get(py)?.call1(arguments.into_pyobject(py)?)
    }
}

/// The value of an environment variable, if it is an integer that is not negative.
///
/// It comes from Python's copy of the environment. Without the GIL, the C library's `getenv` could
/// crash while another thread sets a variable.
pub fn environment_variable(py: Python<'_>, name: &str) -> Option<usize> {
    GETENV.call(py, (name, "")).ok()?.extract::<&str>().ok()?.trim().parse().ok()
}
