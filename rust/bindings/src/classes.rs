//! The steps from edges to a result, which each system's Python module combines in its own way.

use chigof_core::classes::{Closed, edges, expected, pool};
use chigof_core::{EmptyClasses, Freedom, Rules, Scaling, Table, count_total, limits};
use pyo3::prelude::*;

use crate::Object;
use crate::errors::Fallible;
use crate::input::vector;
use crate::model::with_model;
use crate::options::Name;
use crate::output::list;
use crate::result::{Method, TestResult};

pub fn closed(left: bool) -> Closed {
    if left { Closed::Left } else { Closed::Right }
}

/// The points as a list of floats, if they rise strictly.
#[pyfunction]
pub fn rising<'py>(points: &Object<'py>, name: Name) -> Fallible<Object<'py>> {
    let values = vector(points, name.0)?;
    limits::check("bins", values.len() as f64 - 1.0, limits::MAX_BINS)?;
    edges::require_rising(name.0, &values)?;
    Ok(list(points.py(), &values)?)
}

/// The total of valid counts.
#[pyfunction]
pub fn total(counts: &Object<'_>, name: Name) -> Fallible<f64> {
    Ok(count_total(name.0, &vector(counts, name.0)?)?)
}

/// Each share of `total`.
#[pyfunction]
pub fn scaled<'py>(shares: &Object<'py>, total: f64) -> Fallible<Object<'py>> {
    let mut counts = vector(shares, "prob")?;
    counts.iter_mut().for_each(|share| *share *= total);
    Ok(list(shares.py(), &counts)?)
}

#[pyfunction]
pub fn equal_edges(py: Python<'_>, range: [f64; 2], bins: f64) -> Fallible<Object<'_>> {
    Ok(list(py, &edges::equal_width(range, bins as usize)?)?)
}

#[pyfunction]
pub fn centred_edges<'py>(centres: &Object<'py>, range: [f64; 2]) -> Fallible<Object<'py>> {
    Ok(list(centres.py(), &edges::around(&vector(centres, "ctrs")?, range)?)?)
}

#[pyfunction]
pub fn equiprobable_cuts<'py>(model: &Object<'py>, classes: f64) -> Fallible<Object<'py>> {
    let classes = classes as usize;
    Ok(list(model.py(), &with_model(model, classes, |model| edges::equiprobable(model, classes))?)?)
}

#[pyfunction]
pub fn accumulated_cuts<'py>(model: &Object<'py>, share: f64) -> Fallible<Object<'py>> {
    let at_most = share.recip() as usize;
    Ok(list(model.py(), &with_model(model, at_most, |model| edges::accumulated(model, share))?)?)
}

#[pyfunction]
pub fn expected_counts<'py>(
    model: &Object<'py>,
    cuts: &Object<'py>,
    closed_left: bool,
    total: f64,
) -> Fallible<Object<'py>> {
    let cuts = vector(cuts, "edges")?;
    let counts = with_model(model, cuts.len(), |model| {
        expected::counts(model, &cuts, closed(closed_left), total)
    })?;
    Ok(list(model.py(), &counts)?)
}

#[pyfunction]
pub fn pool_ends<'py>(
    edges: &Object<'py>,
    observed: &Object<'py>,
    expected: &Object<'py>,
    minimum: f64,
) -> Fallible<[Object<'py>; 3]> {
    let py = edges.py();
    let (observed, expected) = (vector(observed, "observed")?, vector(expected, "expected")?);
    let pooled =
        pool::ends(pool::Bins { edges: vector(edges, "edges")?, observed, expected }, minimum)?;
    Ok([list(py, &pooled.edges)?, list(py, &pooled.observed)?, list(py, &pooled.expected)?])
}

/// Pearson's test of finished counts: nothing is scaled, dropped or warned of.
#[pyfunction]
pub fn compare(observed: &Object<'_>, expected: &Object<'_>, df: f64) -> Fallible<TestResult> {
    let expected = Some(vector(expected, "expected")?);
    let (scaling, empty_classes, freedom) =
        (Scaling::AsGiven, EmptyClasses::Infinite, Freedom::Given(df));
    let rules = Rules { scaling, empty_classes, freedom, ..Rules::default() };
    let test = Table::new(vector(observed, "observed")?, expected)?.test(rules)?;
    Ok(TestResult::new(test, Method::Asymptotic, None))
}
