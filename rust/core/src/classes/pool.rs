//! Merging classes that expect too little.

use alloc::vec::Vec;

use crate::{Error, Result, limits};

/// Whether `count` is below `bound` by more than rounding.
#[inline]
#[doc(hidden)]
pub fn falls_short(count: f64, bound: f64) -> bool {
    count < bound * (1.0 - 1e-12)
}

/// Counts between edges.
#[derive(Clone, Debug, PartialEq)]
pub struct Bins {
    /// One more than there are classes.
    pub edges: Vec<f64>,
    /// The count in each class.
    pub observed: Vec<f64>,
    /// What each class expects.
    pub expected: Vec<f64>,
}

/// MATLAB's pooling. While more than two classes remain and one of the outer two at either end
/// expects less than `minimum`, the end class that expects less (on a tie, the right one) joins
/// its neighbour. The outer edges stay.
pub fn ends(bins: Bins, minimum: f64) -> Result<Bins> {
    let Bins { mut edges, mut observed, mut expected } = bins;
    if observed.is_empty() || expected.len() != observed.len() || edges.len() != observed.len() + 1
    {
        return Err(Error::Argument {
            name: "expected",
            problem: "must have one count for each bin",
        });
    }
    let (mut first, mut last) = (0, observed.len() - 1);
    while last - first >= 2
        && [first, first + 1, last - 1, last].iter().any(|&at| falls_short(expected[at], minimum))
    {
        let (from, into);
        if falls_short(expected[first], expected[last]) {
            (from, into, first) = (first, first + 1, first + 1);
        } else {
            (from, into, last) = (last, last - 1, last - 1);
        }
        observed[into] += observed[from];
        expected[into] += expected[from];
    }
    edges.drain(last + 1..observed.len());
    edges.drain(1..first + 1);
    for counts in [&mut observed, &mut expected] {
        counts.truncate(last + 1);
        counts.drain(..first);
    }
    Ok(Bins { edges, observed, expected })
}

/// The edges of the classes that `cuts` make: −∞, the cuts, and ∞.
pub(crate) fn open_ended(cuts: &[f64]) -> Result<Vec<f64>> {
    let mut edges = limits::with_room(cuts.len() + 2)?;
    for part in [&[f64::NEG_INFINITY], cuts, &[f64::INFINITY]] {
        edges.extend_from_slice(part);
    }
    Ok(edges)
}

/// The classes that `cuts` make, from −∞ to ∞. One that is 0 in both lists joins its neighbour.
pub(crate) fn without_empty(
    cuts: &[f64],
    mut observed: Vec<f64>,
    mut expected: Vec<f64>,
) -> Result<Bins> {
    let (mut edges, mut kept) = (limits::filled(f64::NEG_INFINITY, cuts.len() + 2)?, 0);
    for (class, &upper) in cuts.iter().chain([&f64::INFINITY]).enumerate() {
        if observed[class] != 0.0 || expected[class] != 0.0 {
            (observed[kept], expected[kept], edges[kept + 1]) =
                (observed[class], expected[class], upper);
            kept += 1;
        }
    }
    edges[kept] = f64::INFINITY;
    edges.truncate(kept + 1);
    observed.truncate(kept);
    expected.truncate(kept);
    Ok(Bins { edges, observed, expected })
}
