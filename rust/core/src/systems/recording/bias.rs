//! How much rounded or discrete values bias a test that does not allow for them.

use libm::sqrt;

use super::ties;
use crate::classes::{Closed, expected};
use crate::math::is_integer;
use crate::math::sum::total;
use crate::systems::observations::Observations;
use crate::systems::{Report, Warning};
use crate::{Divergence, Model, Points, Result, Sample, Summary, limits};

/// About this many values are enough to find a grid. The test's result does not use them.
const ENOUGH_TO_SEE_A_GRID: usize = 1 << 13;

/// Whether adding `shift` to the statistic raises the level from 5% to 7.5% or more. The normal
/// quantiles of those two differ by 0.2, and the statistic's standard deviation is √(2·df).
fn matters(shift: f64, df: f64) -> bool {
    shift > 0.2 * sqrt(2.0 * df)
}

/// Whether a fit to rounded values is too wide. Rounding adds unit²/12 to the variance, and a
/// variance that is too large by a fraction w adds n·w²/2 to the statistic.
pub fn biases_fit(unit: f64, summary: &Summary, df: f64) -> bool {
    let widening = unit * unit / 12.0 * summary.total / summary.squares;
    matters(0.5 * summary.total * widening * widening, df)
}

/// Warns if MATLAB's bins bias the test. Their expected counts come from the cdf at the edges,
/// which ignores that rounded values cannot lie on both sides of an edge.
pub fn bias_of_bins(
    sample: &Observations<'_>,
    model: &dyn Model,
    report: &Report,
    estimated: f64,
) -> Result<Option<Warning>> {
    let Report { test, edges, closed, .. } = report;
    let (last, size) = (edges.len() - 1, total(&test.observed));
    let cuts = &edges[1..last];
    let is_biased_by = |cuts: &[f64], closed| -> Result<bool> {
        let truly_expected = expected::counts(model, cuts, closed, size)?;
        Ok(matters(Divergence::PEARSON.total(&truly_expected, &test.expected), test.df))
    };

    if model.support()?.points != Points::Continuous {
        // The cdf at an edge includes the value on it, which is counted in the bin above.
        if *closed == Closed::Right || !is_biased_by(cuts, Closed::Left)? {
            return Ok(None);
        }
        let half = edges.windows(2).map(|pair| 0.5 * (pair[1] - pair[0])).fold(0.5, f64::min);
        let half = if cuts.iter().all(|&cut| is_integer(cut)) { half } else { 0.1 * half };
        let moved = edges
            .iter()
            .enumerate()
            .map(|(at, edge)| if at == last { edge + half } else { edge - half });
        return Ok(Some(Warning::EdgesOnValues { edges: limits::collect(moved)? }));
    }

    let range = if edges[0].is_finite() && edges[last].is_finite() {
        [edges[0], edges[last]]
    } else {
        sample.summary()?.counted
    };
    let finest = ties::finest_that_matters(cuts, &test.expected, range);
    let excerpt = |values: &Sample<'_>| {
        let table_of = |most| values.with_excerpt(most, |some| ties::tabulate(some, finest, range));
        // A small excerpt is faster to take, and is usually enough to show that the values are not
        // rounded.
        if values.len() > ENOUGH_TO_SEE_A_GRID && table_of(2 * values.len().isqrt())?.is_none() {
            return Ok(None);
        }
        table_of(ENOUGH_TO_SEE_A_GRID)
    };
    let Some(table) = sample.read(excerpt)? else { return Ok(None) };
    let Some(grid) = ties::grid_of(&table, finest) else { return Ok(None) };
    let values = table.values;
    // Move each edge to the midpoint that separates the same values. For an edge on a grid point,
    // floating-point noise decides the side.
    let mut moved = limits::collect(edges.iter().enumerate().map(|(at, &edge)| {
        let nearest = values.get(values.partition_point(|&value| value < edge - 0.5 * grid.unit));
        let value = nearest.filter(|&&value| value < edge + 0.5 * grid.unit).unwrap_or(&edge);
        let goes_up = *value > edge || (*value == edge && *closed == Closed::Left);
        if at == 0 || (at < last && goes_up) { grid.cut_before(edge) } else { grid.cut_after(edge) }
    }))?;
    Ok(if is_biased_by(&moved[1..last], Closed::Right)? {
        moved.dedup();
        Some(Warning::EdgesIgnoreGrid { unit: grid.unit, edges: moved })
    } else {
        let is_biased = estimated > 0.0 && biases_fit(grid.unit, sample.summary()?, test.df);
        is_biased.then_some(Warning::BiasedFit { unit: grid.unit })
    })
}
