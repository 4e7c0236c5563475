//! The functions of `chigof.chi2`. They are called directly, without a Python wrapper.

use chigof_core::chi2::{AnyCurve, ChiSquare, Curve, curve_of_pairs};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::Object;
use crate::errors::{Failure, Fallible};
use crate::input::{Input, float_or_int};
use crate::output::mapped;

#[inline]
pub fn evaluate<'py>(
    curve: AnyCurve,
    point: &Object<'py>,
    df: &Object<'py>,
) -> Fallible<Object<'py>> {
    if let (Some(x), Some(df)) = (float_or_int(point), float_or_int(df)) {
        return Ok(PyFloat::new(point.py(), ChiSquare::new(df)?.curve(curve, x)?).into_any());
    }
    over_arrays(df.py(), curve, &[Input::read(point, curve.argument())?, Input::read(df, "df")?])
}

fn over_arrays<'py>(
    py: Python<'py>,
    curve: AnyCurve,
    [points, df]: &[Input; 2],
) -> Fallible<Object<'py>> {
    let kernel =
        |points: &[f64], dfs: &[f64], out: &mut [f64]| curve_of_pairs(curve, points, dfs, out);
    mapped(py, [&points.array()?, &df.array()?], kernel)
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
    evaluate(Curve::Sf.into(), x, df)
}

/// The lower tail P(X <= x), for numbers or arrays that broadcast.
///
/// >>> from chigof import chi2
/// >>> round(chi2.cdf(5, 15), 10)
/// 0.0078735887
#[pyfunction]
pub fn cdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Cdf.into(), x, df)
}

/// The density at x, for numbers or arrays that broadcast.
///
/// >>> from chigof import chi2
/// >>> chi2.pdf(0, 2)
/// 0.5
#[pyfunction]
pub fn pdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::Pdf.into(), x, df)
}

/// The natural logarithm of sf, also where sf itself underflows to 0.
///
/// >>> from chigof import chi2
/// >>> round(chi2.logsf(2000, 1), 8)
/// -1004.02674196
#[pyfunction]
pub fn logsf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(Curve::LogSf.into(), x, df)
}

/// The x whose upper tail is p: the critical value at level p. SciPy's name q is accepted for p.
///
/// >>> from chigof import chi2
/// >>> round(chi2.isf(0.05, 2), 5)
/// 5.99146
#[pyfunction]
#[pyo3(signature = (p=None, df=None, *, q=None))]
pub fn isf<'py>(
    p: Option<&Object<'py>>,
    df: Option<&Object<'py>>,
    q: Option<&Object<'py>>,
) -> Fallible<Object<'py>> {
    quantile(Curve::Isf, p, df, q)
}

/// The x whose lower tail is p. SciPy's name q is accepted for p.
///
/// >>> from chigof import chi2
/// >>> round(chi2.ppf(0.95, 1), 5)
/// 3.84146
#[pyfunction]
#[pyo3(signature = (p=None, df=None, *, q=None))]
pub fn ppf<'py>(
    p: Option<&Object<'py>>,
    df: Option<&Object<'py>>,
    q: Option<&Object<'py>>,
) -> Fallible<Object<'py>> {
    quantile(Curve::Ppf, p, df, q)
}

fn quantile<'py>(
    curve: Curve,
    p: Option<&Object<'py>>,
    df: Option<&Object<'py>>,
    q: Option<&Object<'py>>,
) -> Fallible<Object<'py>> {
    match (p.xor(q), df) {
        (Some(p), Some(df)) => evaluate(curve.into(), p, df),
        _ => Err(Failure::wrong_type("a quantile needs df, and one probability: p or q".into())),
    }
}

/// The natural logarithm of cdf, also where cdf itself underflows to 0.
///
/// >>> from chigof import chi2
/// >>> round(chi2.logcdf(1, 1000), 8)
/// -2958.40305024
#[pyfunction]
pub fn logcdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(AnyCurve::LogCdf, x, df)
}

/// The natural logarithm of pdf, also where pdf itself underflows to 0.
///
/// >>> from chigof import chi2
/// >>> round(chi2.logpdf(2000, 2), 8)
/// -1000.69314718
#[pyfunction]
pub fn logpdf<'py>(x: &Object<'py>, df: &Object<'py>) -> Fallible<Object<'py>> {
    evaluate(AnyCurve::LogPdf, x, df)
}

/// The two ends of the interval that has this probability, and equal tails outside it.
///
/// >>> from chigof import chi2
/// >>> [round(end, 5) for end in chi2.interval(0.95, 4)]
/// [0.48442, 11.14329]
#[pyfunction]
pub fn interval<'py>(
    confidence: &Object<'py>,
    df: &Object<'py>,
) -> Fallible<(Object<'py>, Object<'py>)> {
    // An iterator can be read only once.
    let (py, inputs) = (df.py(), [Input::read(confidence, "confidence")?, Input::read(df, "df")?]);
    Ok((
        over_arrays(py, AnyCurve::IntervalStart, &inputs)?,
        over_arrays(py, AnyCurve::IntervalEnd, &inputs)?,
    ))
}
