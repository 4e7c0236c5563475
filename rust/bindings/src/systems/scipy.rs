//! `chigof.chisquare` and `power_divergence`. They are called directly, without a Python wrapper.

use std::convert::Infallible;

use chigof_core::NanPolicy;
use chigof_core::systems::scipy::{Ddof, Options, PowerDivergence, of_short_list};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::errors::{Failure, Fallible};
use crate::input::{self, Input};
use crate::options::{choice, divergence, integer_as_float};
use crate::output::Output;
use crate::{Object, gil, python};

const NAN_POLICIES: [(&str, NanPolicy); 3] =
    [("propagate", NanPolicy::Propagate), ("omit", NanPolicy::Omit), ("raise", NanPolicy::Raise)];

/// An argument that may be left out. Unlike an `Option`, it distinguishes that from an explicit
/// `None`.
pub struct Given<'a, 'py>(Option<Borrowed<'a, 'py, PyAny>>);

impl<'a, 'py> FromPyObject<'a, 'py> for Given<'a, 'py> {
    type Error = Infallible;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> Result<Self, Infallible> {
        Ok(Self(Some(object)))
    }
}

impl<'py> Given<'_, 'py> {
    fn get(&self) -> Option<&Object<'py>> {
        self.0.as_deref()
    }

    fn is_true_or(&self, default: bool) -> PyResult<bool> {
        self.get().map_or(Ok(default), |flag| flag.is_truthy())
    }
}

/// Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).
///
/// f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
/// ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
/// axis        where each test's cells lie; None makes one test of all cells.
/// sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
/// nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
/// keepdims    whether the tested axes stay in the results, with length 1.
///
/// >>> from chigof import chisquare
/// >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
/// >>> statistic, round(pvalue, 6)
/// (3.5, 0.623388)
#[pyfunction]
#[pyo3(
    signature = (f_obs, f_exp=None, ddof=Given(None), axis=Given(None), *, sum_check=Given(None), nan_policy=Given(None), keepdims=Given(None)),
    text_signature = "(f_obs, f_exp=None, ddof=0, axis=0, *, sum_check=True, nan_policy='propagate', keepdims=False)"
)]
pub fn chisquare<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: Given<'_, 'py>,
    axis: Given<'_, 'py>,
    sum_check: Given<'_, 'py>,
    nan_policy: Given<'_, 'py>,
    keepdims: Given<'_, 'py>,
) -> Fallible<Object<'py>> {
    let mut options = options_of(nan_policy, keepdims)?;
    options.sum_check = sum_check.is_true_or(true)?;
    run(f_obs, f_exp, ddof, axis, options)
}

/// The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.
///
/// lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
///          "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).
///
/// >>> from chigof import power_divergence
/// >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
/// 2.006573
#[pyfunction]
#[pyo3(
    signature = (f_obs, f_exp=None, ddof=Given(None), axis=Given(None), lambda_=None, *, nan_policy=Given(None), keepdims=Given(None)),
    text_signature = "(f_obs, f_exp=None, ddof=0, axis=0, lambda_=None, *, nan_policy='propagate', keepdims=False)"
)]
pub fn power_divergence<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: Given<'_, 'py>,
    axis: Given<'_, 'py>,
    lambda_: Option<&Object<'py>>,
    nan_policy: Given<'_, 'py>,
    keepdims: Given<'_, 'py>,
) -> Fallible<Object<'py>> {
    let mut options = options_of(nan_policy, keepdims)?;
    options.divergence = divergence(lambda_, "lambda_")?;
    run(f_obs, f_exp, ddof, axis, options)
}

fn options_of(nan_policy: Given<'_, '_>, keepdims: Given<'_, '_>) -> Fallible<Options<'static>> {
    let mut options = Options::default();
    if let Some(name) = nan_policy.get() {
        options.nan_policy = choice(name, "nan_policy", &NAN_POLICIES)?;
    }
    options.keepdims = keepdims.is_true_or(false)?;
    Ok(options)
}

/// The named tuple of the statistics and the p-values.
fn run<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: Given<'_, 'py>,
    axis: Given<'_, 'py>,
    options: Options<'_>,
) -> Fallible<Object<'py>> {
    let chosen_axes = axis.get().filter(|axis| !axis.is_none()).map(axes).transpose()?;
    let (py, mut options) = (f_obs.py(), options);
    if axis.get().is_some() {
        options.axes = chosen_axes.as_deref();
    }
    let results = statistics_and_pvalues(f_obs, f_exp, ddof.get(), &options)?;
    // A named tuple's own constructor is written in Python, and would take a tenth of a small call.
    Ok(python::NEW_TUPLE.call(py, (python::DIVERGENCE_RESULT.get(py)?, results))?)
}

fn statistics_and_pvalues<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: Option<&Object<'py>>,
    options: &Options<'_>,
) -> Fallible<(Object<'py>, Object<'py>)> {
    let (py, single_ddof) = (f_obs.py(), ddof.map_or(Some(0.0), input::float_or_int));
    let from_arrays = is_array(f_obs) || f_exp.is_some_and(is_array);
    let finish = |output: Output<'py>| match output {
        Output::Scalar(value) if from_arrays => python::FLOAT64.call(py, (value,)),
        _ => Ok(output.finish(py)),
    };
    if let Some(ddof) = single_ddof
        && let Some([statistic, pvalue]) = one_short_test(f_obs, f_exp, ddof, options)
    {
        return Ok((finish(Output::Scalar(statistic))?, finish(Output::Scalar(pvalue))?));
    }

    let observed =
        Input::read(f_obs, "f_obs").map_err(|failure| failure.with_advice_to_count(f_obs))?;
    let expected = f_exp.map(|f_exp| Input::read(f_exp, "f_exp")).transpose()?;
    let ddofs =
        ddof.filter(|_| single_ddof.is_none()).map(|ddof| Input::read(ddof, "ddof")).transpose()?;
    let ddof = match &ddofs {
        Some(ddofs) => Ddof::Array(ddofs.array()?),
        None => Ddof::Each(single_ddof.unwrap_or(0.0)),
    };
    let expected = expected.as_ref().map(Input::array).transpose()?;
    let tests = PowerDivergence::new(observed.array()?, expected, ddof, options)?;

    let [mut statistics, mut pvalues] =
        [Output::new(py, &tests.shapes()[0])?, Output::new(py, &tests.shapes()[1])?];
    let (first, second) = (statistics.values()?, pvalues.values()?);
    gil::run(py, tests.size(), || tests.run(first, second))?;
    Ok((finish(statistics)?, finish(pvalues)?))
}

/// The results for the usual small call, on one short list or array, or two.
fn one_short_test(
    f_obs: &Object<'_>,
    f_exp: Option<&Object<'_>>,
    ddof: f64,
    options: &Options<'_>,
) -> Option<[f64; 2]> {
    if options.keepdims || !matches!(options.axes, None | Some([0 | -1])) {
        return None;
    }
    let observed = input::quick_vector(f_obs).ok()??;
    let expected = match f_exp {
        Some(f_exp) => Some(input::quick_vector(f_exp).ok()??),
        None => None,
    };
    of_short_list(&observed, expected.as_deref(), ddof, options.divergence)
}

fn is_array(object: &Object<'_>) -> bool {
    input::is_ndarray(object)
        || (!input::is_list(object)
            && !object.is_instance_of::<PyType>()
            && object.hasattr(intern!(object.py(), "__array__")).unwrap_or(false))
}

fn axes(axis: &Object<'_>) -> Fallible<Vec<isize>> {
    let one = |axis: &Object<'_>| match integer_as_float(axis, "axis", f64::NEG_INFINITY)? {
        index @ -64.0..=64.0 => Ok(index as isize),
        _ => Err(Failure::wrong_value(format!(
            "axis is {axis}; that is out of bounds for any array"
        ))),
    };
    if input::is_list(axis) {
        axis.try_iter()?.map(|axis| one(&axis?)).collect()
    } else {
        Ok(vec![one(axis)?])
    }
}
