//! What is done with a raw sample: `chi2gof`, `fit_test` and `fit`.

use chigof_core::Missing;
use chigof_core::systems::matlab::{self, Binning, Expectation};
use chigof_core::systems::{estimate, openturns};
use pyo3::prelude::*;

use crate::errors::Fallible;
use crate::input::{self, optional_vector, with_sample};
use crate::model::{Hypothesis, form};
use crate::options::{known, least_count, optional_whole, significance};
use crate::output::list;
use crate::result::TestResult;
use crate::{Object, warnings};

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
    let (model, expected) =
        (cdf.as_ref().map(|cdf| &cdf.model), optional_vector(expected, "expected")?);
    let report = with_sample((x, "x"), frequency, Missing::Drop, |sample| {
        let mut options = matlab::Options::default();
        (options.binning, options.nparams, options.emin) = (binning, nparams, emin);
        let cdf = model.map(|model| Expectation::Cdf(model.hypothesis(false)));
        options.expectation =
            expected.as_deref().map(Expectation::Counts).or(cdf).unwrap_or(options.expectation);
        matlab::chi2gof(sample, &options)
    })?;
    let (py, test) = (x.py(), &report.test);
    warnings::issue(py, &report.warnings)?;
    let (observed, expected) = (list(py, &test.observed)?, list(py, &test.expected)?);
    let stats = (test.statistic, test.df as u64, list(py, &report.edges)?, observed, expected);
    Ok(((test.pvalue <= alpha).into(), test.pvalue, stats.into_pyobject(py)?.into_any()))
}

/// `name` stands for the sample in errors.
#[pyfunction]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn fit_test(
    sample: &Object<'_>,
    name: &str,
    frequency: Option<&Object<'_>>,
    hypothesis: Hypothesis<'_>,
    nparams: Option<&Object<'_>>,
    min_expected: &Object<'_>,
    classes: Option<&Object<'_>>,
    edges: Option<&Object<'_>>,
    resolution: Option<&Object<'_>>,
) -> Fallible<TestResult> {
    let mut options = openturns::Options::default();
    options.min_expected = least_count(min_expected, "min_expected")?;
    options.nparams = optional_whole(nparams, "nparams", 0.0)?;
    let edges = optional_vector(edges, "edges")?;
    options.edges = edges.as_deref();
    options.resolution = resolution.map(|unit| input::number(unit, "resolution")).transpose()?;
    let is_fitted = hypothesis.estimated.is_some_and(|estimated| estimated > 0.0);
    options.classes = optional_whole(classes, "classes", 2.0)?.map(|classes| classes as usize);
    let (py, model, name) = (sample.py(), &hypothesis.model, known(name, &["sample", "labels"]));
    let report = with_sample((sample, name), frequency, Missing::Refuse, |sample| {
        openturns::fit_test(sample, model.hypothesis(is_fitted), &options)
    })?;
    let distribution = match &report.fitted {
        Some(parameters) => {
            hypothesis.distribution.call_method1("_fitted", (list(py, parameters)?,))?
        }
        None => hypothesis.distribution,
    };
    Ok(TestResult::new(py, report, None, Some(&distribution))?)
}

/// The parameters of the family of that name.
#[pyfunction]
pub fn fit<'py>(
    x: &Object<'py>,
    frequency: Option<&Object<'py>>,
    family: &Object<'py>,
    trials: &Object<'py>,
) -> Fallible<Object<'py>> {
    let (form, trials) = (form(family)?, input::number(trials, "trials")?);
    let fitted = with_sample((x, "x"), frequency, Missing::Drop, |sample| {
        Ok(estimate(sample, form, trials)?)
    })?;
    warnings::issue(x.py(), &fitted.warnings)?;
    Ok(list(x.py(), &fitted.parameters)?)
}
