//! The functions of `chigof.chi2`. No Python frame stands between them and the caller.

use chigof_core::chi2::{ChiSquare, Curve, evaluate_pairs};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::Object;
use crate::errors::Fallible;
use crate::input::{Input, plain_number};
use crate::output::mapped;

#[inline]
pub fn evaluate<'py>(curve: Curve, point: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    match (plain_number(point), plain_number(df)) {
        (Some(x), Some(df)) => {
            Ok(PyFloat::new(point.py(), ChiSquare::new(df)?.value(curve, x)?).into_any())
        }
        _ => evaluate_arrays(curve, point, df),
    }
}

#[inline(never)]
fn evaluate_arrays<'py>(
    curve: Curve,
    points: &Object<'py>,
    df: &Object<'py>,
) -> Fallible<Object<'py>> {
    let (py, name) = (df.py(), if matches!(curve, Curve::Isf | Curve::Ppf) { "p" } else { "x" });
    let (points, df) = (Input::read(points, name)?, Input::read(df, "df")?);
    let kernel =
        |points: &[f64], dfs: &[f64], out: &mut [f64]| evaluate_pairs(curve, points, dfs, out);
    Ok(mapped(py, [&points.array()?, &df.array()?], kernel)?.finish(py))
}

/// The upper tail P(X > x): the p-value of a statistic x.
///
/// x and df are numbers, or arrays that broadcast; df is any real number above 0.
///
/// >>> from chigof import chi2
/// >>> round(chi2.sf(4.6, 5), 12)
/// 0.466616274115
#[pyfunction]
pub fn sf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Sf, x, df)
}

/// The lower tail P(X <= x), for numbers or arrays that broadcast.
///
/// >>> from chigof import chi2
/// >>> round(chi2.cdf(5, 15), 10)
/// 0.0078735887
#[pyfunction]
pub fn cdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Cdf, x, df)
}

/// The density at x, for numbers or arrays that broadcast.
///
/// >>> from chigof import chi2
/// >>> chi2.pdf(0, 2)
/// 0.5
#[pyfunction]
pub fn pdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Pdf, x, df)
}

/// The natural logarithm of sf, also where sf itself underflows to 0.
///
/// >>> from chigof import chi2
/// >>> round(chi2.logsf(2000, 1), 8)
/// -1004.02674196
#[pyfunction]
pub fn logsf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::LogSf, x, df)
}

/// The x whose upper tail is p: the critical value at level p.
///
/// >>> from chigof import chi2
/// >>> round(chi2.isf(0.05, 2), 5)
/// 5.99146
#[pyfunction]
pub fn isf<'py>(p: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Isf, p, df)
}

/// The x whose lower tail is p.
///
/// >>> from chigof import chi2
/// >>> round(chi2.ppf(0.95, 1), 5)
/// 3.84146
#[pyfunction]
pub fn ppf<'py>(p: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Ppf, p, df)
}
