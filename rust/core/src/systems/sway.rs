//! Whether rounded or discrete values sway a test that does not allow for them.

use libm::sqrt;

use super::{Report, Warning};
use crate::classes::ties::{self, Ties};
use crate::classes::{Closed, expected};
use crate::data::Survey;
use crate::math::is_whole;
use crate::math::sum::total;
use crate::{Divergence, Model, Points, Result, Summary, limits};

/// So many values show a grid, and the numbers do not depend on it.
const ENOUGH_TO_SEE_A_GRID: usize = 1 << 13;

/// Whether adding `shift` to the statistic raises the level from 5% to 7.5% or so.
fn matters(shift: f64, df: f64) -> bool {
    shift > 0.2 * sqrt(2.0 * df)
}

/// Whether a fit to rounded values is too wide. Rounding adds unit²/12 to the variance.
pub fn biases_fit(unit: f64, summary: &Summary, df: f64) -> bool {
    let widening = unit * unit / 12.0 * summary.total / summary.squares;
    matters(0.5 * summary.total * widening * widening, df)
}

/// For bins whose expected counts are the model's cdf at the edges as they are.
pub fn of_bins(
    survey: &Survey<'_>,
    model: &dyn Model,
    report: &Report,
    estimated: f64,
) -> Result<Option<Warning>> {
    let Report { test, edges, closed, .. } = report;
    let (last, size) = (edges.len() - 1, total(&test.observed));
    let cuts = &edges[1..last];
    let sways = |cuts: &[f64], closed| -> Result<bool> {
        let truly_expected = expected::counts(model, cuts, closed, size)?;
        Ok(matters(Divergence::PEARSON.total(&truly_expected, &test.expected), test.df))
    };

    if model.support()?.points != Points::Continuous {
        // The cdf at an edge includes the value on it, which is counted in the bin above.
        if *closed == Closed::Right || !sways(cuts, Closed::Left)? {
            return Ok(None);
        }
        let half = edges.windows(2).map(|pair| 0.5 * (pair[1] - pair[0])).fold(0.5, f64::min);
        let half = if cuts.iter().all(|&cut| is_whole(cut)) { half } else { 0.1 * half };
        let moved = edges
            .iter()
            .enumerate()
            .map(|(at, edge)| if at == last { edge + half } else { edge - half });
        return Ok(Some(Warning::EdgesOnValues { edges: limits::collect(moved)? }));
    }

    let range = if edges[0].is_finite() && edges[last].is_finite() {
        [edges[0], edges[last]]
    } else {
        survey.summary()?.counted
    };
    let finest = ties::finest_that_matters(cuts, &test.expected, range);
    let table = survey.read(|sample| match sample.len() {
        ..=ENOUGH_TO_SEE_A_GRID => ties::tabulate(sample, finest, range),
        _ => ties::tabulate(&sample.thinned(ENOUGH_TO_SEE_A_GRID)?, finest, range),
    })?;
    let Ties::Rounded(grid, [values, _]) = Ties::of(table, finest, last) else { return Ok(None) };
    // Each edge as the midpoint that parts the same values. On a grid point, float noise decides.
    let mut moved = limits::collect(edges.iter().enumerate().map(|(at, &edge)| {
        let nearest = values.get(values.partition_point(|&value| value < edge - 0.5 * grid.unit));
        let value = nearest.filter(|&&value| value < edge + 0.5 * grid.unit).unwrap_or(&edge);
        let goes_up = *value > edge || (*value == edge && *closed == Closed::Left);
        if at == 0 || (at < last && goes_up) { grid.cut_before(edge) } else { grid.cut_after(edge) }
    }))?;
    Ok(if sways(&moved[1..last], Closed::Right)? {
        moved.dedup();
        Some(Warning::EdgesIgnoreGrid { unit: grid.unit, edges: moved })
    } else {
        let is_biased = estimated > 0.0 && biases_fit(grid.unit, survey.summary()?, test.df);
        is_biased.then_some(Warning::BiasedFit { unit: grid.unit })
    })
}
