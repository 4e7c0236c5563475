//! The one call behind `chisquare` and `power_divergence`.

use chigof_core::{Batch, NanPolicy, chi2};
use pyo3::prelude::*;

use crate::Object;
use crate::errors::Fallible;
use crate::gil;
use crate::input::{Input, doubles};
use crate::options::{choice, divergence};
use crate::output::{Output, mapped};

const NAN_POLICIES: [(&str, NanPolicy); 3] =
    [("propagate", NanPolicy::Propagate), ("omit", NanPolicy::Omit), ("raise", NanPolicy::Raise)];

/// The statistics, the p-values, and the number of dimensions of the input.
#[pyfunction]
pub fn batch<'py>(
    f_obs: &Object<'py>,
    f_exp: Option<&Object<'py>>,
    ddof: &Object<'py>,
    axes: Option<Vec<isize>>,
    lambda_: Option<&Object<'py>>,
    nan_policy: &Object<'py>,
    sum_check: bool,
) -> Fallible<(Object<'py>, Object<'py>, usize)> {
    let py = f_obs.py();
    let (observed, ddof) = (Input::read(f_obs, "f_obs")?, Input::read(ddof, "ddof")?);
    let expected = f_exp.map(|f_exp| Input::read(f_exp, "f_exp")).transpose()?;
    let (observed, expected, ddof) =
        (observed.array()?, expected.as_ref().map(Input::array).transpose()?, ddof.array()?);
    let dimensions =
        expected.iter().chain([&observed]).map(|array| array.shape().len()).fold(1, usize::max);

    let mut batch = Batch::new(observed, expected, axes.as_deref())?;
    batch.divergence = divergence(lambda_, "lambda_")?;
    batch.nan_policy = choice(nan_policy, "nan_policy", &NAN_POLICIES)?;
    batch.sum_check = sum_check;

    let one_ddof = if ddof.shape().is_empty() { ddof.to_vec()?.pop() } else { None };
    let (mut statistics, mut pvalues) =
        (Output::new(py, batch.shape())?, Output::new(py, batch.shape())?);
    let (first, second) = (statistics.values()?, pvalues.values()?);
    gil::run(py, batch.size(), || batch.run(one_ddof, first, second))?;

    if one_ddof.is_none() {
        // An array of ddof can give more p-values than there are tests; so far `second` holds df.
        let full_dfs = doubles("the statistic", second, batch.shape())?;
        let shape = chigof_core::broadcast_shape(&full_dfs, &ddof)?;
        let mut dfs = mapped(py, [&full_dfs, &ddof], chi2::lower_dfs)?;
        let pair =
            [&doubles("statistic", first, batch.shape())?, &doubles("df", dfs.values()?, &shape)?];
        pvalues = mapped(py, pair, chi2::pvalues)?;
    }
    Ok((statistics.finish(py), pvalues.finish(py), dimensions))
}
