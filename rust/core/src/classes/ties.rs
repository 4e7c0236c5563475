//! What a sample's ties mean for classes that were chosen for continuous data.

use libm::sqrt;

use super::grid::Grid;
use crate::Result;
use crate::Sample;
use crate::data::{Frequencies, Search};

const EVERYWHERE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub enum Ties {
    /// There are none, or they are too light or on too fine a grid to sway the test.
    Harmless,
    /// Two values are too close for a grid that matters, and the search ended there.
    Unknown,
    Rounded(Grid, Frequencies),
    /// They are heavy, and fit no grid.
    Heavy(Tie),
}

#[derive(Clone, Copy)]
pub struct Tie {
    pub value: f64,
    pub count: f64,
}

/// The finest unit of rounding that would raise a test's level of 5% by some 0.4%.
///
/// A cut lies anywhere between two grid points, so a class of width w gains or loses a share of
/// variance u²/6w². That adds ΣE·u²/6w² to a statistic whose standard deviation is √2k.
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
    scale * sqrt(6.0 * 0.04 * sqrt(2.0 * expected.len() as f64) / steepness)
}

/// The least count with which one value moves the statistic by its standard deviation.
fn heavy_count(total: f64, classes: usize) -> f64 {
    sqrt(total / classes as f64 * sqrt(2.0 * classes as f64)).max(5.0)
}

/// The distinct values of a sample that spans `range`, unless two are much closer than `finest`.
pub fn tabulate(
    sample: &Sample<'_>,
    finest: f64,
    [low, high]: [f64; 2],
) -> Result<Option<Frequencies>> {
    let noise = (finest / 64.0).min(1e-6 * high - 1e-6 * low);
    sample.distinct(Search { within: EVERYWHERE, cell: finest, noise, most: 1 << 21 })
}

impl Ties {
    /// Reads a table from [`tabulate`], for a test with so many `classes`.
    pub fn of(table: Option<Frequencies>, finest: f64, classes: usize) -> Self {
        let Some(table) = table else { return Self::Unknown };
        let ([values, counts], commonest) = (&table, commonest(&table));
        if commonest.count < 2.0 {
            return Self::Harmless;
        }
        let total: f64 = counts.iter().sum();
        match Grid::of(values) {
            Some(grid) if is_comb(&table, grid.unit, total) => Self::Heavy(commonest),
            Some(grid) if grid.unit >= finest => Self::Rounded(grid, table),
            Some(_) => Self::Harmless,
            None if repeats(counts) >= 2.0 || commonest.count >= heavy_count(total, classes) => {
                Self::Heavy(commonest)
            }
            None => Self::Harmless,
        }
    }
}

/// How often the typical value occurs. That is the factor by which ties inflate the statistic.
fn repeats(counts: &[f64]) -> f64 {
    counts.iter().map(|count| count * count).sum::<f64>() / counts.iter().sum::<f64>()
}

pub fn commonest([values, counts]: &Frequencies) -> Tie {
    let ties = values.iter().zip(counts).map(|(&value, &count)| Tie { value, count });
    ties.fold(
        Tie { value: 0.0, count: 0.0 },
        |most, tie| if tie.count > most.count { tie } else { most },
    )
}

/// Whether much of the sample stands on points whose neighbours are nearly empty, as whole
/// numbers with a few halves do. No smooth model, rounded to this unit, looks like that.
fn is_comb([values, counts]: &Frequencies, unit: f64, total: f64) -> bool {
    let (mut teeth, mut on_teeth) = (0, 0.0);
    for (at, &count) in counts.iter().enumerate().filter(|pair| *pair.1 >= 4.0) {
        let is_filled = |beside: usize| {
            values.get(beside).is_some_and(|value| {
                (value - values[at]).abs() < 1.5 * unit && 4.0 * counts[beside] >= count
            })
        };
        if !is_filled(at.wrapping_sub(1)) && !is_filled(at + 1) {
            (teeth, on_teeth) = (teeth + 1, on_teeth + count);
        }
    }
    teeth >= 3 && 3.0 * on_teeth >= total
}

/// Heavy ties among unrounded values, such as a detection limit or copied rows.
///
/// They make a class stand out from the neighbours, so only such a class is searched.
pub fn in_spike(
    sample: &Sample<'_>,
    edges: &[f64],
    observed: &[f64],
    expected: &[f64],
) -> Result<Option<Tie>> {
    let heavy = heavy_count(observed.iter().sum(), observed.len());
    let excess = |class: usize| observed.get(class).map(|count| count - expected[class]);
    let spike = |class: &usize| {
        let (below, above) = (excess(class.wrapping_sub(1)), excess(class + 1));
        let beside = 0.5 * (below.or(above).unwrap_or(0.0) + above.or(below).unwrap_or(0.0));
        observed[*class] - expected[*class] - beside
    };
    let tallest = (0..observed.len()).max_by(|a, b| spike(a).total_cmp(&spike(b)));
    let Some(class) = tallest.filter(|class| spike(class) >= 0.7 * heavy) else { return Ok(None) };
    let search =
        Search { within: [edges[class], edges[class + 1]], cell: 0.0, noise: 0.0, most: 1 << 15 };
    if !sample.may_repeat(search, observed[class], heavy)? {
        return Ok(None);
    }
    let Some(table) = sample.distinct(search)? else { return Ok(None) };
    let ([values, counts], tie) = (&table, commonest(&table));
    let is_heavy = if values.len() > 2 && Grid::of(values).is_some() {
        // On a fine grid all values repeat, so one must stand out from the others.
        tie.count >= heavy + 4.0 * (observed[class] - tie.count) / (values.len() - 1) as f64
    } else {
        tie.count >= heavy || (observed[class] >= 10.0 && repeats(counts) >= 2.0)
    };
    Ok(is_heavy.then_some(tie))
}
