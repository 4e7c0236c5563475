//! The one call behind `chisquare` and `power_divergence`.

use chigof_core::NanPolicy;
use chigof_core::systems::scipy::{Ddof, Options, PowerDivergence, of_short_list};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::errors::{Failure, Fallible};
use crate::input::{self, Input};
use crate::options::{choice, divergence, whole_number};
use crate::output::Output;
use crate::{Object, gil, python};

const NAN_POLICIES: [(&str, NanPolicy); 3] =
    [("propagate", NanPolicy::Propagate), ("omit", NanPolicy::Omit), ("raise", NanPolicy::Raise)];

/// The statistics and the p-values.
#[pyfunction]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn power_divergence<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: &Object<'py>,
    axis: Option<&Object<'py>>,
    lambda_: Option<&Object<'py>>,
    nan_policy: &Object<'py>,
    sum_check: &Object<'py>,
    keepdims: &Object<'py>,
) -> Fallible<(Object<'py>, Object<'py>)> {
    let (py, axes) = (f_obs.py(), axis.map(axes).transpose()?);
    let mut options = Options::default();
    options.axes = axes.as_deref();
    options.divergence = divergence(lambda_, "lambda_")?;
    options.nan_policy = choice(nan_policy, "nan_policy", &NAN_POLICIES)?;
    (options.sum_check, options.keepdims) = (sum_check.is_truthy()?, keepdims.is_truthy()?);

    let from_arrays = is_array(f_obs) || f_exp.is_some_and(is_array);
    let finish = |output: Output<'py>| match output {
        Output::Scalar(value) if from_arrays => python::FLOAT64.call(py, (value,)),
        _ => Ok(output.finish(py)),
    };
    if let Some([statistic, pvalue]) = one_short_test(f_obs, f_exp, ddof, &options) {
        return Ok((finish(Output::Scalar(statistic))?, finish(Output::Scalar(pvalue))?));
    }

    let observed =
        Input::read(f_obs, "f_obs").map_err(|failure| failure.with_advice_to_count(f_obs))?;
    let expected = f_exp.map(|f_exp| Input::read(f_exp, "f_exp")).transpose()?;
    let ddofs;
    let ddof = match input::float_or_int(ddof) {
        Some(ddof) => Ddof::Each(ddof),
        None => {
            ddofs = Input::read(ddof, "ddof")?;
            Ddof::Array(ddofs.array()?)
        }
    };
    let expected = expected.as_ref().map(Input::array).transpose()?;
    let tests = PowerDivergence::new(observed.array()?, expected, ddof, &options)?;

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
    ddof: &Object<'_>,
    options: &Options<'_>,
) -> Option<[f64; 2]> {
    if options.keepdims || !matches!(options.axes, None | Some([0 | -1])) {
        return None;
    }
    let (ddof, observed) = (input::float_or_int(ddof)?, input::quick_vector(f_obs).ok()??);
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
    let one = |axis: &Object<'_>| match whole_number(axis, "axis", f64::NEG_INFINITY)? {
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
