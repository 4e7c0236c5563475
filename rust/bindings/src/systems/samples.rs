//! What is done with a raw sample: `chi2gof`, `fit_test` and `fit`.

use std::ops::Bound::{Excluded, Included};

use chigof_core::Missing;
use chigof_core::systems::matlab::{self, Binning, Expectation};
use chigof_core::systems::{
    Class, Rounding, Statistic, estimate, estimate_from_classes, openturns,
};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::distribution::form;
use crate::errors::Fallible;
use crate::input::{self, optional_vector, with_sample};
use crate::model::Hypothesis;
use crate::options::{choice, known, least_count, optional_whole, significance};
use crate::output::list;
use crate::result::TestResult;
use crate::{Object, gil, warnings};

/// h, p, and the fields of `Stats`.
#[pyfunction]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn chi2gof<'py>(
    x: &Object<'py>,
    nbins: Option<&Object<'py>>,
    ctrs: Option<&Object<'py>>,
    edges: Option<&Object<'py>>,
    cdf: Option<Hypothesis<'py>>,
    expected: Option<&Object<'py>>,
    nparams: Option<&Object<'py>>,
    emin: &Object<'py>,
    frequency: Option<&Object<'py>>,
    alpha: Option<&Object<'py>>,
) -> Fallible<(u8, f64, Object<'py>)> {
    let (alpha, emin) = (significance(alpha)?, least_count(emin, "emin")?);
    let nparams =
        optional_whole(nparams, "nparams", 0.0)?.or(cdf.as_ref().and_then(|cdf| cdf.estimated));
    let (ctrs, edges) = (optional_vector(ctrs, "ctrs")?, optional_vector(edges, "edges")?);
    let binning = match (optional_whole(nbins, "nbins", 1.0)?, &ctrs, &edges) {
        (Some(bins), ..) => Binning::Number(bins as usize),
        (_, Some(centres), _) => Binning::Centres(centres),
        (.., Some(edges)) => Binning::Edges(edges),
        _ => Binning::Usual,
    };
    let expected = optional_vector(expected, "expected")?;
    let model = cdf.as_ref().map(|cdf| (&cdf.model, cdf.is_fitted()));
    let report = with_sample((x, "x"), frequency, Missing::Drop, &|sample| {
        let mut options = matlab::Options::default();
        (options.binning, options.nparams, options.emin) = (binning, nparams, emin);
        options.alpha = alpha;
        let cdf = model.map(|(model, is_fitted)| Expectation::Cdf(model.hypothesis(is_fitted)));
        options.expectation =
            expected.as_deref().map(Expectation::Counts).or(cdf).unwrap_or(options.expectation);
        matlab::chi2gof(sample, &options)
    })?;
    let (py, test) = (x.py(), &report.test);
    gil::forget_callback_error(py)?;
    warnings::issue(py, &report.warnings)?;
    let (observed, expected) = (list(py, &test.observed)?, list(py, &test.expected)?);
    let stats = (test.statistic, test.df as u64, list(py, &report.edges)?, observed, expected);
    Ok(((test.pvalue <= alpha).into(), test.pvalue, stats.into_pyobject(py)?.into_any()))
}

/// A list of (low, high, includes_low, includes_high, count, name).
fn read_classes(rows: &Object<'_>) -> PyResult<Vec<Class>> {
    let bound = |limit, is_included| if is_included { Included(limit) } else { Excluded(limit) };
    let class = |row: PyResult<Object<'_>>| {
        let (low, high, includes_low, includes_high, count, name) = row?.extract()?;
        Ok(Class::new(bound(low, includes_low), bound(high, includes_high), count, name))
    };
    rows.try_iter()?.map(class).collect()
}

/// `name` stands for the sample in errors. With `in_classes`, it is what [`read_classes`] takes.
#[pyfunction]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn fit_test(
    sample: &Object<'_>,
    frequency: Option<&Object<'_>>,
    in_classes: bool,
    name: &str,
    hypothesis: Hypothesis<'_>,
    nparams: Option<&Object<'_>>,
    min_expected: &Object<'_>,
    classes: Option<&Object<'_>>,
    edges: Option<&Object<'_>>,
    resolution: Option<&Object<'_>>,
    rounding: &Object<'_>,
    statistic: &Object<'_>,
) -> Fallible<TestResult> {
    let mut options = openturns::Options::default();
    options.min_expected = least_count(min_expected, "min_expected")?;
    options.nparams = optional_whole(nparams, "nparams", 0.0)?;
    let edges = optional_vector(edges, "edges")?;
    options.edges = edges.as_deref();
    options.resolution = resolution.map(|unit| input::number(unit, "resolution")).transpose()?;
    options.rounding = choice(rounding, "rounding", Rounding::NAMED)?;
    let statistics = [("pearson", Statistic::Pearson), ("smooth", Statistic::Smooth)];
    options.statistic = choice(statistic, "statistic", &statistics)?;
    let is_fitted = hypothesis.is_fitted();
    options.classes = optional_whole(classes, "classes", 2.0)?.map(|classes| classes as usize);
    let (py, model, name) = (sample.py(), &hypothesis.model, known(name, &["sample", "labels"]));
    let report = if in_classes {
        let classes = read_classes(sample)?;
        gil::run_supervised(py, classes.len(), &mut || {
            openturns::fit_test_of_classes(&classes, model.hypothesis(is_fitted), &options)
        })?
    } else {
        with_sample((sample, name), frequency, Missing::Refuse, &|sample| {
            openturns::fit_test(sample, model.hypothesis(is_fitted), &options)
        })?
    };
    gil::forget_callback_error(py)?;
    let distribution = match &report.fitted {
        Some(parameters) => hypothesis
            .distribution
            .call_method1(intern!(py, "_fitted"), PyTuple::new(py, parameters)?)?,
        None => hypothesis.distribution,
    };
    Ok(TestResult::new(py, report, None, Some(&distribution))?)
}

/// The member of `family`, one of chigof's classes, that fits best.
#[pyfunction]
pub fn fit<'py>(
    x: &Object<'py>,
    frequency: Option<&Object<'py>>,
    in_classes: bool,
    family: &Object<'py>,
    trials: &Object<'py>,
) -> Fallible<Object<'py>> {
    let py = x.py();
    let (form, trials) =
        (form(&family.getattr(intern!(py, "_family"))?)?, input::number(trials, "trials")?);
    let fitted = if in_classes {
        estimate_from_classes(&read_classes(x)?, form, trials)?
    } else {
        with_sample((x, "x"), frequency, Missing::Drop, &|sample| {
            Ok(estimate(sample, form, trials)?)
        })?
    };
    warnings::issue(py, &fitted.warnings)?;
    Ok(family.call_method1(intern!(py, "_fitted"), PyTuple::new(py, fitted.parameters)?)?)
}
