//! Counts that were gathered between fixed cuts. A value on a cut belongs to the class above it.

use super::{Outcome, Report, Warning, calculator};
use crate::classes::{Closed, expected, pool};
use crate::{Model, Table, count_total, limits};

/// What the classes expect.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Shares<'a> {
    /// Every class expects an equal count.
    Equal,
    /// Counts, probabilities or ratios, one for each class.
    Weights(&'a [f64]),
    /// The classes' probabilities under a distribution, with the number of its estimated
    /// parameters.
    Model(&'a dyn Model, f64),
}

/// Tests the `counts` of the classes that `cuts` make. Nothing is pooled, but a class whose
/// observed and expected counts are both 0 is merged with its neighbour.
pub fn test(counts: &[f64], cuts: &[f64], shares: Shares<'_>) -> Outcome<Report> {
    let total = count_total("observed", counts)?;
    let weights =
        if let Shares::Weights(weights) = shares { weights.len() } else { cuts.len() + 1 };
    if [weights, counts.len()] != [cuts.len() + 1; 2] {
        bail!(
            "weights has {weights} values, but {} edges make {} classes, with the two open ends",
            cuts.len(),
            counts.len()
        );
    }
    let observed = limits::copied(counts)?;
    let expected = match shares {
        Shares::Equal => None,
        Shares::Weights(weights) => Some(limits::copied(weights)?),
        Shares::Model(model, estimated) => {
            let expected = expected::counts(model, cuts, Closed::Left, total)?;
            return Report::of_classes(observed, expected, cuts, Closed::Left, estimated);
        }
    };
    let mut report = calculator::gof(Table::new(observed, expected)?, &Default::default())?;
    let empty = [counts[0], counts[cuts.len()]].iter().filter(|&&count| count == 0.0).count();
    if matches!(shares, Shares::Equal) && empty > 0 {
        report.warnings.push(Warning::EmptyEnds { empty });
    }
    let edges = pool::edges_without(cuts, &report.test.dropped)?;
    Ok(Report { edges, closed: Closed::Left, ..report })
}
