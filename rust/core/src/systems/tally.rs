//! Counts that were gathered between fixed cuts. A value on a cut belongs to the class above it.

use alloc::vec::Vec;

use super::{Outcome, Report, calculator};
use crate::classes::{Closed, expected};
use crate::{Model, Result, Table, count_total, limits};

/// What the classes expect.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Shares<'a> {
    /// The same in each.
    Equal,
    /// Counts, probabilities or ratios, one for each class.
    Weights(&'a [f64]),
    /// Their shares of a distribution, of which so many parameters were estimated.
    Model(&'a dyn Model, f64),
}

/// Tests the `counts` of the classes that `cuts` make. Nothing is pooled, but a class that can
/// hold nothing, and does not, joins its neighbour.
pub fn test(counts: &[f64], cuts: &[f64], shares: Shares<'_>) -> Outcome<Report> {
    let total = count_total("observed", counts)?;
    let expected = match shares {
        Shares::Equal => limits::filled(1.0, cuts.len() + 1)?,
        Shares::Weights(weights) => limits::collect(weights.iter().copied())?,
        Shares::Model(model, _) => expected::counts(model, cuts, Closed::Left, total)?,
    };
    if [expected.len(), counts.len()] != [cuts.len() + 1; 2] {
        refuse!(
            "weights has {} values, but {} edges make {} classes, with the two open ends",
            expected.len(),
            cuts.len(),
            counts.len()
        );
    }
    let kept = |values: &[f64]| -> Result<Vec<f64>> {
        let mut kept = limits::collect(values.iter().copied())?;
        let mut keeps = counts.iter().zip(&expected).map(|(&o, &e)| o != 0.0 || e != 0.0);
        kept.retain(|_| keeps.next() == Some(true));
        Ok(kept)
    };
    let (observed, mut cuts) = (kept(counts)?, kept(cuts)?);
    cuts.truncate(observed.len() - 1);
    let report = match shares {
        Shares::Model(_, estimated) => Report::of_classes(observed, kept(&expected)?, estimated)?,
        _ => {
            let table = Table::new(limits::collect(counts.iter().copied())?, Some(expected))?;
            calculator::gof(table, &calculator::Options::default())?
        }
    };
    Ok(report.between(&cuts, Closed::Left)?)
}
