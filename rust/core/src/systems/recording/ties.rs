//! The ties in a sample, and whether they can affect a test whose classes were made for exact
//! values.

use alloc::vec::Vec;
use core::ops::ControlFlow::Continue;

use libm::{round, sqrt};

use super::grid::Grid;
use crate::classes::{Closed, count};
use crate::data::{CHUNK, Chunk, FrequencyTable, Search};
use crate::systems::observations::Observations;
use crate::{Result, Sample, Summary, chi2, limits};

/// Moving the statistic by this many of its standard deviations raises a level of 5% by 0.4%.
const NEGLIGIBLE_SHIFT: f64 = 0.04;
/// An extreme that occurs this often could fill a class of its own, and so may be a cap.
pub const MIN_COUNT_OF_CAP: f64 = 5.0;
/// For a sample of this length or more, it is faster to guess the grid before counting.
const LONG: usize = 1 << 12;

/// The finest unit of rounding whose effect is not negligible.
///
/// A cut can lie anywhere between two grid points, so a class of width w gains or loses a fraction
/// of its count with variance u²/6w². That adds ΣE·u²/6w² to a statistic whose standard deviation
/// is √2k.
pub fn finest_that_matters(cuts: &[f64], expected: &[f64], [low, high]: [f64; 2]) -> f64 {
    // In units of a typical width, so that no square overflows.
    let scale = match cuts {
        [first, .., last] => (0.5 * last - 0.5 * first) / cuts.len() as f64,
        _ => 0.25 * high - 0.25 * low,
    };
    let inner = cuts
        .windows(2)
        .zip(&expected[1..])
        .map(|(pair, count)| (scale / (pair[1] - pair[0]), count));
    let mut steepness: f64 = inner.map(|(ratio, count)| count * ratio * ratio).sum();
    if cuts.len() < 2 {
        steepness = expected.iter().sum();
    }
    scale * sqrt(6.0 * NEGLIGIBLE_SHIFT * sqrt(2.0 * expected.len() as f64) / steepness)
}

/// The distinct values of a sample that spans `range`, unless two are much closer than `finest`.
pub fn tabulate(
    sample: &Sample<'_>,
    finest: f64,
    [low, high]: [f64; 2],
) -> Result<Option<FrequencyTable>> {
    // Treat two values as equal if they are far closer than the grid's unit, and within the
    // rounding error of float32.
    let noise = (finest / 64.0).min(1e-6 * high - 1e-6 * low);
    let search = Search { bucket: finest, noise, most: 1 << 21 };
    if sample.len() >= LONG && !sample.is_weighted() {
        // If there is a grid, an excerpt shows it, and values on a known grid are fast to count.
        let most = 2 * sample.len().isqrt();
        let Some(some) = sample.with_excerpt(most, |some| some.distinct(search))? else {
            return Ok(None);
        };
        let points = Grid::of(&some.values).map(|grid| grid.points([low, high], 0.5 * noise));
        let most_points = search.most.min(sample.len() / 2);
        let table = points
            .filter(|points| points.unit > finest + noise && points.len <= most_points)
            .and_then(|points| sample.tabulated_on(points));
        if table.is_some() {
            return Ok(table);
        }
    }
    sample.distinct(search)
}

/// The grid that the values lie on, if some are tied and its unit is at least `finest`.
pub fn grid_of(table: &FrequencyTable, finest: f64) -> Option<Grid> {
    let has_ties = table.counts.iter().any(|&count| count >= 2.0);
    has_ties.then(|| Grid::of(&table.values))?.filter(|grid| grid.unit >= finest)
}

/// Whether the counts on a `grid` are rougher than a smooth curve would leave them, at the level 0.2.
///
/// Of the values on any three neighbouring points, about a third should lie on the middle one.
pub fn are_rough(table: &FrequencyTable, grid: Grid) -> Result<bool> {
    /// Overlapping triples are correlated, by −2/3 and by 1/6. That widens their sum's variance.
    const OVERLAP: f64 = 1.0 + 2.0 * (4.0 / 9.0 + 1.0 / 36.0);
    let points = limits::collect(table.values.iter().map(|&value| round(grid.position(value))))?;
    let count_at = |point: f64| {
        let (from, to) =
            (points.partition_point(|&p| p < point), points.partition_point(|&p| p <= point));
        table.counts[from..to].iter().sum::<f64>()
    };
    let (mut statistic, mut terms, mut passed) = (0.0, 0.0, points[0]);
    for middle in points.iter().flat_map(|&point| [point - 1.0, point, point + 1.0]) {
        if middle <= passed || middle >= points[points.len() - 1] {
            continue;
        }
        passed = middle;
        let [below, own, above] = [middle - 1.0, middle, middle + 1.0].map(count_at);
        let (sum, excess) = (below + own + above, (2.0 * own - below - above) / 3.0);
        if sum >= 2.0 {
            (statistic, terms) = (statistic + excess * excess / (2.0 * sum / 9.0), terms + 1.0);
        }
    }
    Ok(chi2::pvalue(statistic / OVERLAP, terms / OVERLAP) <= 0.2)
}

/// What an excerpt shows about the ties of a sample.
pub struct Ties {
    /// Whether ties are heavy enough to affect Pearson's statistic.
    pub are_heavy: bool,
    /// Whether the smallest value occurs often enough to be a detection limit.
    pub min_is_tied: bool,
    /// Whether the largest value occurs often enough to be a cap.
    pub max_is_tied: bool,
}

impl Ties {
    /// Examines the ties for a test with the given number of `classes`.
    pub fn of(sample: &Observations<'_>, classes: usize) -> Result<Self> {
        let summary = sample.summary()?;
        let (cubes, at_extremes) = sample.read(|values| count_ties(values, summary))?;
        // If a value occurs c times, a cut falls within its probability mass with probability ck/n,
        // and then adds c²k/6n to the statistic.
        let (n, k) = (summary.total, classes as f64);
        let shift = cubes * (k / n) * (k / n) / 6.0;
        let [min_is_tied, max_is_tied] = at_extremes.map(|count| count >= MIN_COUNT_OF_CAP);
        Ok(Self { are_heavy: shift > NEGLIGIBLE_SHIFT * sqrt(2.0 * k), min_is_tied, max_is_tied })
    }
}

/// Returns an estimate of Σc³ over the counts c of the distinct values, and the counts of the
/// minimum and the maximum. Those two are 0 if neither seems to be tied.
///
/// It reads about 8√n values, so a sample without ties costs almost nothing. Any ties or caps that
/// matter appear several times among that many values.
fn count_ties(values: &Sample<'_>, summary: &Summary) -> Result<(f64, [f64; 2])> {
    let (n, extremes) = (summary.total, summary.counted);
    let most = (8 * values.len().isqrt()).max(512);
    let at_extremes = |values: &Sample<'_>| {
        let cuts = [extremes[0], extremes[1].next_down().max(extremes[0])];
        count::between(values, &cuts, Closed::Right).map(|counts| [counts[0], counts[2]])
    };
    let (cubes, may_have_cap) = values.with_excerpt(most, |some| {
        let may_have_cap =
            some.is_weighted() || at_extremes(some)?.iter().any(|&count| count >= 2.0);
        Ok((estimated_cubes(some, n)?, may_have_cap))
    })?;
    let is_worth_counting = may_have_cap && extremes[0] < extremes[1];
    let at_extremes = if is_worth_counting { at_extremes(values)? } else { [0.0; 2] };
    Ok((cubes, at_extremes))
}

/// The sum of the cubed counts of the distinct values in a sample of this `size`. It is estimated
/// from the triples of equal values among `some` of them.
fn estimated_cubes(some: &Sample<'_>, size: f64) -> Result<f64> {
    // If most values are distinct, sorting them is faster than a hash table.
    let mut rows: Vec<(u64, f64)> = limits::with_room(some.len())?;
    _ = some.visit(0..some.len(), &mut |Chunk { values, weights }| {
        let keys = values.iter().map(|value| (value + 0.0).to_bits());
        rows.extend(keys.zip(weights.unwrap_or(&[1.0; CHUNK]).iter().copied()));
        Ok(Continue(()))
    })?;
    rows.sort_unstable_by_key(|&(key, _)| key);
    let (mut seen, mut triples) = (0.0, 0.0);
    for equal in rows.chunk_by(|one, other| one.0 == other.0) {
        let count: f64 = equal.iter().map(|&(_, weight)| weight).sum();
        seen += count;
        triples += count * (count - 1.0) * (count - 2.0).max(0.0);
    }
    Ok(triples * (size / seen) * (size / seen) * (size / seen))
}
