//! The commands of `chigof.ti`.

use chigof_core::chi2::{ChiSquare, Curve};
use chigof_core::{EmptyClasses, Error, Freedom, Rules, Scaling, count_total};
use pyo3::prelude::*;

use super::lists::with_lists;
use crate::errors::{Failure, Fallible, warn};
use crate::options::whole_number;
use crate::result::{Method, TestResult};
use crate::{Object, curves, input};

/// The TI-84's χ²GOF-Test(: you give df, and expected is taken as it is.
///
/// The calculator's CNTRB list is the result's `contributions`.
///
/// >>> from chigof import ti
/// >>> print(ti.gof_test([20, 57, 23], [25, 50, 25], 2))
/// χ²=2.14
/// p=.3430085174
/// df=2
#[pyfunction]
pub fn gof_test<'py>(
    observed: &Object<'py>,
    expected: &Object<'py>,
    df: &Object<'py>,
) -> PyResult<TestResult> {
    with_lists(observed, Some(expected), |lists| {
        let freedom = Freedom::Given(whole_number(df, "df", 1.0)?);
        let (scaling, empty_classes) = (Scaling::AsGiven, EmptyClasses::Keep);
        let test = lists.test(Rules { scaling, empty_classes, freedom, ..Rules::default() })?;
        let (seen, wanted) =
            (count_total("observed", &test.observed)?, count_total("expected", &test.expected)?);
        if (seen - wanted).abs() > 1e-3 * seen {
            let message = format!(
                "the totals differ: observed sums to {seen:?} and expected to {wanted:?}; gof_test scales nothing, but gof does"
            );
            warn(df.py(), "TotalsWarning", message)?;
        }
        Ok((test, Method::Asymptotic))
    })
}

/// The calculator's χ²cdf(: the area between two bounds, accurate in both tails.
///
/// >>> from chigof import ti
/// >>> ti.display(ti.chi2cdf(4.6, 1e99, 5))
/// '.4666162741'
#[pyfunction]
pub fn chi2cdf(lower: &Object<'_>, upper: &Object<'_>, df: &Object<'_>) -> PyResult<f64> {
    let area = || {
        let (lower, upper) = (not_nan(lower, "lower")?, not_nan(upper, "upper")?);
        if lower > upper {
            return Err(Error::scalar("lower", lower, "it must not be above upper").into());
        }
        Ok(ChiSquare::new(whole_number(df, "df", 1.0)?)?.between(lower, upper))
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
        whole_number(df, "df", 1.0)?;
        if input::plain_number(x).is_some() {
            not_nan(x, "x")?;
        }
        curves::evaluate(Curve::Pdf, x, df)
    };
    density().map_err(|failure| failure.into_calculator_error(""))
}

fn not_nan(value: &Object<'_>, name: &'static str) -> Fallible<f64> {
    let number = input::number(value, name)?;
    if number.is_nan() {
        Err(Error::scalar(name, number, "it must be a number").into())
    } else {
        Ok(number)
    }
}
