//! The `chigof._core` extension: Python values in, a core call, Python values out.

mod batch;
mod calculator;
mod classes;
mod curves;
mod errors;
mod gil;
mod input;
mod model;
mod options;
mod output;
mod result;
mod sample;

use pyo3::prelude::*;

type Object<'py> = Bound<'py, PyAny>;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        batch::batch,
        calculator::commands::{chi2cdf, chi2pdf, gof_test},
        calculator::routine::gof,
        classes::{
            accumulated_cuts, centred_edges, compare, equal_edges, equiprobable_cuts,
            expected_counts, pool_ends, rising, scaled, total,
        },
        curves::{cdf, isf, logsf, pdf, ppf, sf},
        model::Distribution,
        options::{floats, least_count, number, significance, use_baseline, whole},
        result::TestResult,
        sample::Sample,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
