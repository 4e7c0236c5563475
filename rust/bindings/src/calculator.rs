//! `gof` and the commands of `chigof.ti`. No Python frame stands between them and the caller.

use chigof_core::chi2::{ChiSquare, Curve};
use chigof_core::{
    EmptyClasses, Error, Freedom, Rules, Scaling, Table, Test, count_total, multinomial,
};
use pyo3::intern;
use pyo3::prelude::*;

use crate::errors::{Failure, Fallible, warn};
use crate::options::{choice, divergence, whole_number};
use crate::result::{Method, TestResult};
use crate::{curves, gil, input};

type Object<'py> = Bound<'py, PyAny>;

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
    signature = (observed, expected=None, *, ddof=None, rescale=true, statistic=None, method=None, draws=None, seed=None),
    text_signature = "(observed, expected=None, *, ddof=0, rescale=True, statistic='pearson', method='asymptotic', draws=9999, seed=None)"
)]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn gof<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    ddof: Option<&Object<'py>>,
    rescale: bool,
    statistic: Option<&Object<'py>>,
    method: Option<&Object<'py>>,
    draws: Option<&Object<'py>>,
    seed: Option<&Object<'py>>,
) -> PyResult<TestResult> {
    let py = observed.py();
    with_lists(observed, expected, |lists| {
        let ddof = ddof.map_or(Ok(0.0), |ddof| whole_number(ddof, "ddof", f64::NEG_INFINITY))?;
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
        if !input::is_list(x) {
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

/// The two arguments, in the same order of classes.
struct Lists<'a, 'py> {
    observed: &'a Object<'py>,
    expected: Option<&'a Object<'py>>,
}

impl Lists<'_, '_> {
    #[inline]
    fn test(&self, rules: Rules) -> Fallible<Test> {
        let observed = input::vector(self.observed, "observed")?;
        let expected =
            self.expected.map(|expected| input::vector(expected, "expected")).transpose()?;
        let classes = observed.len();
        let table = Table::new(observed, expected)?;
        Ok(gil::run(self.observed.py(), classes, || table.test(rules))?)
    }
}

/// Pairs labelled arguments, runs `test`, and words its errors as the calculator does.
#[inline]
fn with_lists<'py>(
    observed: &Object<'py>,
    expected: Option<&Object<'py>>,
    test: impl FnOnce(Lists<'_, 'py>) -> Fallible<(Test, Method)>,
) -> PyResult<TestResult> {
    let py = observed.py();
    let has_labels = |side: &Object<'_>| {
        !input::is_list(side) && side.hasattr(intern!(py, "keys")).unwrap_or(false)
    };
    let paired: Option<(Object<'py>, Object<'py>, Option<Object<'py>>)> = if has_labels(observed)
        || expected.is_some_and(has_labels)
    {
        Some(py.import("chigof._labels")?.call_method1("pair", (observed, expected))?.extract()?)
    } else {
        None
    };
    let (labels, lists) = match &paired {
        Some((labels, observed, expected)) => {
            (Some(labels), Lists { observed, expected: expected.as_ref() })
        }
        None => (None, Lists { observed, expected }),
    };
    match test(lists) {
        Ok((test, method)) => Ok(TestResult::new(test, method, labels)),
        Err(failure) => {
            let note =
                labels.and_then(|labels| label_at_fault(&failure, labels)).unwrap_or_default();
            Err(failure.into_calculator_error(&note))
        }
    }
}

fn label_at_fault(failure: &Failure, labels: &Object<'_>) -> Option<String> {
    let index = match failure {
        Failure::Core(Error::Value { index, .. }) => index.first()?,
        Failure::Core(Error::Impossible { index, .. }) => index,
        _ => return None,
    };
    Some(format!(" (the class labelled {})", labels.get_item(index).ok()?.repr().ok()?))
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
