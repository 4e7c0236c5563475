//! `chigof.gof` and `chigof.ti`. They are called directly, without a Python wrapper.

use chigof_core::Error;
use chigof_core::chi2::Curve;
use chigof_core::systems::{Method, calculator};
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible};
use crate::options::{
    choice, divergence, expected_count_bound, integer_as_float, optional_integer,
};
use crate::pairing::{Purpose, with_paired_counts};
use crate::result::TestResult;
use crate::{Object, curves, gil, input, python};

/// The chi-square goodness-of-fit test of observed counts against expected ones.
///
/// observed   counts: a list, an array, a dict, a Counter or a Series.
/// expected   counts, probabilities or ratios; None means equal proportions.
///            If both sides have labels, classes are paired by label.
/// ddof       parameters estimated from the data: df = classes - 1 - ddof.
/// rescale    whether expected is scaled to the observed total.
/// statistic  "pearson", "log-likelihood", "freeman-tukey", "mod-log-likelihood",
///            "neyman", "cressie-read", or the Cressie-Read power as a number.
/// method     "asymptotic"; for small counts, "exact" or "monte-carlo"; or "calculator",
///            for the TI-83/84's own last digits.
/// draws, seed   for Monte Carlo. The same seed gives the same p-value.
/// min_expected  neighbouring classes are merged up to this expected count; 5 is usual.
///            Labelled classes are merged in the order of expected.
///            A merged class's label is the tuple of its labels.
///
/// >>> from chigof import gof
/// >>> print(gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]))
/// χ²=4.6
/// p=.4666162741
/// df=5
#[pyfunction]
#[pyo3(
    signature = (observed, expected=None, *, ddof=None, rescale=None, statistic=None, method=None, draws=None, seed=None, min_expected=None),
    text_signature = "(observed, expected=None, *, ddof=0, rescale=True, statistic='pearson', method='asymptotic', draws=9999, seed=None, min_expected=0)"
)]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn gof<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    ddof: Option<&Object<'py>>,
    rescale: Option<&Object<'py>>,
    statistic: Option<&Object<'py>>,
    method: Option<&Object<'py>>,
    draws: Option<&Object<'py>>,
    seed: Option<&Object<'py>>,
    min_expected: Option<&Object<'py>>,
) -> PyResult<TestResult> {
    let purpose = if min_expected.is_some() { Purpose::Merging } else { Purpose::Fit };
    with_paired_counts(observed, expected, purpose, |counts| {
        let (merge_order, mut options) =
            (counts.merge_order.take(), calculator::Options::default());
        options.merge_order = merge_order.as_deref();
        options.ddof = optional_integer(ddof, "ddof", f64::NEG_INFINITY)?.unwrap_or(0.0);
        options.rescale =
            rescale.map_or(Ok(1.0), |rescale| input::number(rescale, "rescale"))? != 0.0;
        options.min_expected =
            min_expected.map_or(Ok(0.0), |least| expected_count_bound(least, "min_expected"))?;
        options.method = method_of(method)?;
        options.divergence = divergence(statistic, "statistic")?;
        options.poll = &gil::poll_signals;
        if options.method == Method::MonteCarlo {
            options.draws =
                optional_integer(draws, "draws", 1.0)?.map_or(options.draws, |draws| draws as u64);
            options.seed = seed_of(observed.py(), seed)?;
        }
        counts
            .test(!options.method.is_asymptotic(), |table| calculator::gof(table, &options))
            .map_err(Failure::with_advice_to_omit_expected)
    })
}

#[inline]
fn method_of(name: Option<&Object<'_>>) -> Fallible<Method> {
    name.map_or(Ok(Method::Asymptotic), |name| choice(name, "method", Method::NAMED))
}

fn seed_of(py: Python<'_>, seed: Option<&Object<'_>>) -> Fallible<u64> {
    let Some(seed) = seed else {
        return Ok(u64::from_le_bytes(python::RANDOM_BYTES.call(py, (8,))?.extract()?));
    };
    seed.extract().map_err(|_| {
        let message = format!("seed is {seed:?}; it must be an int from 0 to 2**64 - 1");
        let is_int = seed.hasattr("__index__").unwrap_or(false);
        if is_int { Failure::wrong_value(message) } else { Failure::wrong_type(message) }
    })
}

/// The TI-84's χ²GOF-Test(: you give df, and expected is taken as it is.
///
/// The calculator's CNTRB list is the result's `contributions`.
/// method="calculator" gives its own last digits in place of the true ones.
///
/// >>> from chigof import ti
/// >>> print(ti.gof_test([20, 57, 23], [25, 50, 25], 2))
/// χ²=2.14
/// p=.3430085174
/// df=2
#[pyfunction]
#[pyo3(signature = (observed, expected, df, *, method=None), text_signature = "(observed, expected, df, *, method='asymptotic')")]
pub fn gof_test<'py>(
    observed: &Object<'py>,
    expected: &Object<'py>,
    df: &Object<'py>,
    method: Option<&Object<'py>>,
) -> PyResult<TestResult> {
    with_paired_counts(observed, Some(expected), Purpose::Fit, |counts| {
        let (df, method) = (integer_as_float(df, "df", 1.0)?, method_of(method)?);
        counts.test(false, |table| calculator::gof_test(table, df, method))
    })
}

/// The calculator's χ²cdf(: the area between two bounds, accurate in both tails.
///
/// >>> from chigof import ti
/// >>> ti.display(ti.chi2cdf(4.6, 1e99, 5))
/// '.4666162741'
/// >>> ti.display(ti.chi2cdf(4.6, 1e99, 5, method="calculator"))
/// '.4666162743'
#[pyfunction]
#[pyo3(signature = (lower, upper, df, *, method=None), text_signature = "(lower, upper, df, *, method='asymptotic')")]
pub fn chi2cdf(
    lower: &Object<'_>,
    upper: &Object<'_>,
    df: &Object<'_>,
    method: Option<&Object<'_>>,
) -> PyResult<f64> {
    let area = || {
        let (lower, upper) = (input::number(lower, "lower")?, input::number(upper, "upper")?);
        Ok(calculator::chi2cdf(lower, upper, integer_as_float(df, "df", 1.0)?, method_of(method)?)?)
    };
    area().map_err(|failure: Failure| failure.into_calculator_error(""))
}

/// The calculator's χ²pdf(: the density at x.
///
/// >>> from chigof import ti
/// >>> ti.display(ti.chi2pdf(2, 2))
/// '.1839397206'
#[pyfunction]
pub fn chi2pdf<'py>(x: &Object<'py>, df: &Object<'py>) -> PyResult<Object<'py>> {
    let density = || {
        integer_as_float(df, "df", 1.0)?;
        if input::float_or_int(x).is_some_and(f64::is_nan) {
            return Err(Error::scalar("x", f64::NAN, "it must be a number").into());
        }
        curves::evaluate(Curve::Pdf.into(), x, df)
    };
    density().map_err(|failure| failure.into_calculator_error(""))
}

/// A number as the calculator shows it.
///
/// At most 10 significant digits and 10 decimal places; E notation below .001 and from 1E10;
/// 0 below 1E-99.
///
/// >>> from chigof import ti
/// >>> ti.display(0.17**4), ti.display(2 / 3), ti.display(1e6)
/// ('8.3521E-4', '.6666666667', '1000000')
#[pyfunction]
pub fn display(value: &Object<'_>) -> Fallible<String> {
    Ok(calculator::display(input::number(value, "value")?))
}
