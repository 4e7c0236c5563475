//! `chigof.gof`.

use chigof_core::{EmptyClasses, Freedom, Rules, Scaling, Test, multinomial};
use pyo3::prelude::*;

use super::lists::with_lists;
use crate::errors::{Failure, Fallible, warn};
use crate::options::{choice, divergence, whole_number};
use crate::result::{Method, TestResult};
use crate::{Object, gil, input};

/// The chi-square goodness-of-fit test of observed counts against expected ones.
///
/// observed   counts: a list, an array, a dict, a Counter or a Series.
/// expected   counts, probabilities or ratios; None means equal shares.
///            If both sides have labels, classes are paired by label.
/// ddof       parameters estimated from the data: df = classes - 1 - ddof.
/// rescale    whether expected is scaled to the observed total.
/// statistic  "pearson", "log-likelihood", "freeman-tukey", "mod-log-likelihood",
///            "neyman", "cressie-read", or the Cressie-Read power as a number.
/// method     "asymptotic"; or, for small counts, "exact" or "monte-carlo".
/// draws, seed   for Monte Carlo. The same seed gives the same p-value.
///
/// >>> from chigof import gof
/// >>> print(gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]))
/// χ²=4.6
/// p=.4666162741
/// df=5
#[pyfunction]
#[pyo3(
    signature = (observed, expected=None, *, ddof=None, rescale=None, statistic=None, method=None, draws=None, seed=None),
    text_signature = "(observed, expected=None, *, ddof=0, rescale=True, statistic='pearson', method='asymptotic', draws=9999, seed=None)"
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
) -> PyResult<TestResult> {
    let py = observed.py();
    with_lists(observed, expected, |lists| {
        let ddof = ddof.map_or(Ok(0.0), |ddof| whole_number(ddof, "ddof", f64::NEG_INFINITY))?;
        let rescale = rescale.map_or(Ok(1.0), |rescale| input::number(rescale, "rescale"))? != 0.0;
        let method = method
            .map_or(Ok(Method::Asymptotic), |method| choice(method, "method", &Method::NAMED))?;
        if method != Method::Asymptotic && (ddof != 0.0 || !rescale) {
            let option = if rescale { "ddof" } else { "rescale=False" };
            return Err(Failure::Refused(format!(
                "method=\"{}\" cannot take {option}: it needs fully known class probabilities",
                method.name()
            )));
        }
        let mut test = lists.test(Rules {
            scaling: if rescale { Scaling::ToObserved } else { Scaling::AsGiven },
            empty_classes: EmptyClasses::Drop,
            freedom: Freedom::Ddof(ddof),
            divergence: divergence(statistic, "statistic")?,
        })?;
        if test.dropped.len() > test.masked {
            warn_of_dropped(py, &test)?;
        }
        match method {
            Method::Asymptotic => warn_of_approximation(py, &test)?,
            Method::Exact => {
                test.pvalue = gil::released(py, || multinomial::exact(&test, &gil::poll_signals))?
            }
            Method::MonteCarlo => test.pvalue = simulate(py, &test, draws, seed)?,
        }
        Ok((test, method))
    })
}

fn simulate(
    py: Python<'_>,
    test: &Test,
    draws: Option<&Object<'_>>,
    seed: Option<&Object<'_>>,
) -> Fallible<f64> {
    let draws = draws.map_or(Ok(9999.0), |draws| whole_number(draws, "draws", 1.0))? as u64;
    let seed = match seed {
        None => u64::from_le_bytes(py.import("os")?.call_method1("urandom", (8,))?.extract()?),
        Some(seed) => seed.extract().map_err(|_| {
            let message = format!("seed is {seed:?}; it must be an int from 0 to 2**64 - 1");
            let is_int = seed.hasattr("__index__").unwrap_or(false);
            if is_int { Failure::Refused(message) } else { Failure::wrong_type(message) }
        })?,
    };
    Ok(gil::released(py, || multinomial::monte_carlo(test, draws, seed, &gil::poll_signals))?)
}

#[cold]
fn warn_of_dropped(py: Python<'_>, test: &Test) -> PyResult<()> {
    let (shown, more) = test.dropped.split_at(test.dropped.len().min(10));
    let message = format!(
        "dropped {} of the classes, at {shown:?}{}, for being 0 in both lists; df is lowered to {}",
        test.dropped.len(),
        if more.is_empty() { "" } else { " and on" },
        test.df
    );
    warn(py, "DroppedWarning", message)
}

#[inline]
fn warn_of_approximation(py: Python<'_>, test: &Test) -> PyResult<()> {
    if let Some((position, count)) = test.fractional_count() {
        let message = format!(
            "observed[{position}] is {count:?}, a fractional count; the test needs counts, not proportions or percentages"
        );
        warn(py, "FractionalCountWarning", message)?;
    }
    if test.has_low_counts() {
        let message = format!(
            "low expected counts ({} of {} classes below 5, {} below 1) make the asymptotic p-value \
             unreliable; use method=\"exact\" or method=\"monte-carlo\", or merge classes",
            test.expecting_below(5.0),
            test.expected.len(),
            test.expecting_below(1.0)
        );
        warn(py, "LowCountWarning", message)?;
    }
    Ok(())
}
