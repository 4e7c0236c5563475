//! The functions that take a raw sample: `chi2gof`, `fit_test` and `fit`.

use std::ops::Bound::{Excluded, Included};

use chigof_core::systems::matlab::{self, Binning, Expectation};
use chigof_core::systems::{
    Class, Report, Rounding, Statistic, estimate, estimate_from_classes, openturns,
};
use chigof_core::{Error, Missing, limits};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::distribution::form;
use crate::errors::Fallible;
use crate::input::{self, RawSample, optional_vector};
use crate::model::{AnyModel, Tested, raise_pending};
use crate::options::{choice, expected_count_bound, known, optional_integer, significance};
use crate::output::list;
use crate::result::TestResult;
use crate::{Object, gil, python, warnings};

/// h, p, and the fields of `Stats`.
#[pyfunction]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn chi2gof<'py>(
    x: &Object<'py>,
    nbins: Option<&Object<'py>>,
    ctrs: Option<&Object<'py>>,
    edges: Option<&Object<'py>>,
    cdf: Option<Tested<'py>>,
    expected: Option<&Object<'py>>,
    nparams: Option<&Object<'py>>,
    emin: &Object<'py>,
    frequency: Option<&Object<'py>>,
    alpha: Option<&Object<'py>>,
) -> Fallible<(u8, f64, Object<'py>)> {
    let (alpha, emin) = (significance(alpha)?, expected_count_bound(emin, "emin")?);
    let nparams = optional_integer(nparams, "nparams", 0.0)?;
    let nparams = nparams.or(cdf.as_ref().and_then(Tested::estimated_outside_core));
    let (ctrs, edges) = (optional_vector(ctrs, "ctrs")?, optional_vector(edges, "edges")?);
    let binning = match (optional_integer(nbins, "nbins", 1.0)?, &ctrs, &edges) {
        (Some(bins), ..) => {
            limits::check("bins", bins, limits::MAX_BINS)?;
            Binning::Number(bins as usize)
        }
        (_, Some(centres), _) => Binning::Centres(centres),
        (.., Some(edges)) => Binning::Edges(edges),
        _ => Binning::Usual,
    };
    let expected = optional_vector(expected, "expected")?;
    let model = cdf.as_ref().map(|cdf| (&cdf.model, cdf.is_fitted()));
    let report = RawSample::read(x, "x", frequency)?.run(Missing::Drop, &|sample| {
        let mut options = matlab::Options::default();
        (options.binning, options.nparams, options.emin) = (binning, nparams, emin);
        options.alpha = alpha;
        let cdf = model.map(|(model, is_fitted)| Expectation::Cdf(model.hypothesis(is_fitted)));
        options.expectation =
            expected.as_deref().map(Expectation::Counts).or(cdf).unwrap_or(options.expectation);
        matlab::chi2gof(sample, &options)
    })?;
    let (py, test) = (x.py(), &report.test);
    raise_pending(py, model.map(|(model, _)| model))?;
    warnings::issue(py, &report.warnings, None)?;
    let (observed, expected) = (list(py, &test.observed)?, list(py, &test.expected)?);
    let stats = (test.statistic, test.df as u64, list(py, &report.edges)?, observed, expected);
    Ok(((test.pvalue <= alpha).into(), test.pvalue, stats.into_pyobject(py)?.into_any()))
}

/// A `ReadSample` of `chigof._foreign.tables`.
#[derive(FromPyObject)]
pub struct ReadSample<'py> {
    name: Object<'py>,
    values: Object<'py>,
    frequency: Option<Object<'py>>,
    /// Whether each value is a row (low, high, includes_low, includes_high, count, name).
    in_classes: bool,
    is_histogram: bool,
}

enum Data<'py> {
    Values(Box<RawSample<'py>>),
    Classes(Vec<Class>),
}

impl<'py> ReadSample<'py> {
    fn data(&self) -> Fallible<Data<'py>> {
        if !self.in_classes {
            let name = known(self.name.extract()?, &["sample", "labels", "x"]);
            return Ok(Data::Values(
                RawSample::read(&self.values, name, self.frequency.as_ref())?.into(),
            ));
        }
        let bound =
            |limit, is_included| if is_included { Included(limit) } else { Excluded(limit) };
        let mut classes = limits::with_room(self.values.len()?)?;
        for row in self.values.try_iter()? {
            let (low, high, includes_low, includes_high, count, name) = row?.extract()?;
            let [low, high] = [bound(low, includes_low), bound(high, includes_high)];
            limits::push(&mut classes, Class::new(low, high, count, name))?;
        }
        Ok(Data::Classes(classes))
    }
}

impl Data<'_> {
    fn test(&self, tested: &Tested<'_>, mut options: openturns::Options<'_>) -> Fallible<Report> {
        let (py, model, is_fitted) = (tested.distribution.py(), &tested.model, tested.is_fitted());
        options.nparams = options.nparams.or(tested.estimated_outside_core());
        let report = match self {
            Self::Values(values) => values.run(Missing::Refuse, &|sample| {
                openturns::fit_test(sample, model.hypothesis(is_fitted), &options)
            })?,
            Self::Classes(classes) => gil::released(py, || {
                gil::polling(|| {
                    openturns::fit_test_of_classes(classes, model.hypothesis(is_fitted), &options)
                })
            })?,
        };
        raise_pending(py, Some(model))?;
        Ok(report)
    }
}

#[pyfunction]
#[pyo3(signature = (sample, tested, *, nparams=None, min_expected=None, classes=None, edges=None, resolution=None, rounding=None, statistic=None, is_tally=false))]
#[allow(clippy::too_many_arguments)] // This is the Python signature.
pub fn fit_test(
    sample: ReadSample<'_>,
    tested: Tested<'_>,
    nparams: Option<&Object<'_>>,
    min_expected: Option<&Object<'_>>,
    classes: Option<&Object<'_>>,
    edges: Option<&Object<'_>>,
    resolution: Option<&Object<'_>>,
    rounding: Option<&Object<'_>>,
    statistic: Option<&Object<'_>>,
    is_tally: bool,
) -> Fallible<TestResult> {
    let mut options = openturns::Options::default();
    if let Some(minimum) = min_expected {
        options.min_expected = expected_count_bound(minimum, "min_expected")?;
    }
    options.nparams = optional_integer(nparams, "nparams", 0.0)?;
    let edges = optional_vector(edges, "edges")?;
    options.edges = edges.as_deref();
    options.resolution = resolution.map(|unit| input::number(unit, "resolution")).transpose()?;
    if let Some(name) = rounding {
        options.rounding = choice(name, "rounding", Rounding::NAMED)?;
    }
    if let Some(name) = statistic {
        let statistics = [("pearson", Statistic::Pearson), ("smooth", Statistic::Smooth)];
        options.statistic = choice(name, "statistic", &statistics)?;
    }
    let classes = optional_integer(classes, "classes", 2.0)?;
    options.classes = classes.map(|classes| classes as usize);
    options.is_histogram = sample.is_histogram;
    options.sample_in_advice = is_tally.then_some("tally.counts");

    let (py, data) = (sample.values.py(), sample.data()?);
    let mut report =
        data.test(&tested, options).map_err(|failure| match (failure.step(), classes) {
            // A number too large for `usize` was clamped before it reached the core, so report the
            // original.
            (Some(&Error::Limit { what: "classes", limit, .. }), Some(asked)) if asked > limit => {
                Error::Limit { what: "classes", asked, limit }.into()
            }
            _ => failure,
        })?;
    let Some(parameters) = &report.fitted else {
        return Ok(TestResult::new(py, report, None, Some(&tested.distribution))?);
    };
    let member = fitted_member(&tested.distribution, parameters)?;
    // A subclass may construct a different distribution from these parameters. If so, test that
    // distribution.
    let made: Tested<'_> = python::RESOLVE.call(py, (&member, "distribution"))?.extract()?;
    if !matches!(&made.model, AnyModel::Own(engine) if engine.get().parameters == *parameters) {
        // The smooth statistic can allow only for parameters that it has fitted itself.
        options.nparams =
            if options.statistic == Statistic::Smooth { Some(0.0) } else { options.nparams };
        report = data.test(&made, options)?;
    }
    Ok(TestResult::new(py, report, None, Some(&member))?)
}

/// The member of `family`, one of chigof's classes, that fits best.
#[pyfunction]
pub fn fit<'py>(
    sample: ReadSample<'py>,
    family: &Object<'py>,
    trials: &Object<'py>,
) -> Fallible<Object<'py>> {
    let py = family.py();
    let (form, trials) =
        (form(&family.getattr(intern!(py, "_family"))?)?, input::number(trials, "trials")?);
    let fitted = match sample.data()? {
        Data::Classes(classes) => estimate_from_classes(&classes, form, trials)?,
        Data::Values(values) => {
            values.run(Missing::Drop, &|sample| Ok(estimate(sample, form, trials)?))?
        }
    };
    warnings::issue(py, &fitted.warnings, None)?;
    Ok(fitted_member(family, &fitted.parameters)?)
}

fn fitted_member<'py>(family: &Object<'py>, parameters: &[f64]) -> PyResult<Object<'py>> {
    family.call_method1(intern!(family.py(), "_fitted"), PyTuple::new(family.py(), parameters)?)
}
