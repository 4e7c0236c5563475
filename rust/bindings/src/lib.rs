//! The `chigof._core` extension: it converts Python values for the core, and its results back.

mod csv;
mod curves;
mod distribution;
mod errors;
mod facts;
mod gil;
mod histogram;
mod input;
#[cfg(target_os = "linux")]
mod memory;
mod model;
mod options;
mod output;
mod pairing;
mod python;
mod result;
mod systems;
mod warnings;

use pyo3::prelude::*;

type Object<'py> = Bound<'py, PyAny>;

// Every class is frozen, every static is an atomic or is set once, and a caller's dict is locked
// while it is read. So free-threaded Python can leave the GIL off.
#[pymodule(gil_used = false)]
mod _core {
    #[pymodule_export]
    use crate::{
        csv::split_simple_csv,
        curves::{cdf, interval, isf, logcdf, logpdf, logsf, pdf, ppf, sf},
        distribution::Engine,
        histogram::Histogram,
        options::{floats, number, use_at_most, whole},
        result::TestResult,
        systems::calculator::{chi2cdf, chi2pdf, display, gof, gof_test},
        systems::nag::{frequencies, g08cgf},
        systems::samples::{chi2gof, fit, fit_test},
        systems::scipy::{chisquare, power_divergence},
        systems::tally::{tally_edges, tally_test},
        systems::two_sample::two_sample,
    };

    // PyO3 ignores a `cfg` on this function, so the `cfg` is on the statement.
    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        #[cfg(target_os = "linux")]
        crate::memory::read_switch(_module.py());
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const CPU_LEVELS: [&str; 3] = chigof_core::cpu::LEVELS;

    #[pymodule_export]
    const STATISTICS: [(&str, f64); 6] = chigof_core::Divergence::NAMED;
}
