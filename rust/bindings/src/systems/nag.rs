//! `chigof.nag`.

use chigof_core::systems::nag;
use chigof_core::{Missing, PerClass};
use pyo3::prelude::*;

use crate::errors::Fallible;
use crate::input::{self, RawSample};
use crate::output::list;
use crate::{Object, warnings};

fn numbers(object: Option<&Object<'_>>, name: &'static str, ifail: u8) -> Fallible<Vec<f64>> {
    Ok(input::optional_vector(object, name)
        .map_err(|failure| failure.coded(ifail))?
        .unwrap_or_default())
}

#[pyfunction]
pub fn frequencies<'py>(x: &Object<'py>, cb: &Object<'py>) -> Fallible<Object<'py>> {
    let cb = numbers(Some(cb), "cb", 5)?;
    let counts = RawSample::read(x, "x", None)?
        .run(Missing::Refuse, &|sample| nag::frequencies(sample, &cb))?;
    Ok(list(x.py(), &counts)?)
}

/// The fields of a `NagResult`.
#[pyfunction]
pub fn g08cgf<'py>(
    ifreq: &Object<'py>,
    cb: Option<&Object<'py>>,
    dist: &str,
    par: Option<&Object<'py>>,
    npest: &Object<'py>,
    prob: Option<&Object<'py>>,
) -> Fallible<(f64, f64, u64, Object<'py>, Object<'py>, u8)> {
    let py = ifreq.py();
    let ifreq =
        input::vector(ifreq, "ifreq").map_err(|failure| failure.with_advice_to_count(ifreq))?;
    let (cb, par, prob) =
        (numbers(cb, "cb", 5)?, numbers(par, "par", 7)?, numbers(prob, "prob", 8)?);
    let mut options = nag::Options::default();
    (options.cb, options.dist, options.par, options.prob) = (&cb, dist, &par, &prob);
    options.npest = input::number(npest, "npest").map_err(|failure| failure.coded(3))?;
    let report = nag::g08cgf(ifreq, &options)?;
    warnings::issue(py, &report.warnings, None)?;
    let (test, ifail) = (&report.test, if report.warnings.is_empty() { 0 } else { 10 });
    let contributions = list(py, &test.per_class(PerClass::Contribution)?)?;
    Ok((
        test.statistic,
        test.pvalue,
        test.df as u64,
        list(py, &test.expected)?,
        contributions,
        ifail,
    ))
}
