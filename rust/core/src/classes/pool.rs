//! Merging classes that expect too little.

use alloc::vec::Vec;
use core::ops::Range;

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

/// Going up, closes a group of classes once it expects `minimum`. What remains joins the last group.
pub(crate) fn groups(expected: &[f64], minimum: f64) -> Result<Vec<Range<usize>>> {
    let (mut groups, mut start, mut expectation) = (Vec::new(), 0, 0.0);
    for (class, expects) in expected.iter().enumerate() {
        expectation += expects;
        if expectation > 0.0 && !falls_short(expectation, minimum) {
            limits::push(&mut groups, start..class + 1)?;
            (start, expectation) = (class + 1, 0.0);
        }
    }
    let last = groups.pop().map_or(0, |last| last.start);
    limits::push(&mut groups, last..expected.len())?;
    Ok(groups)
}

/// The sum of the `counts` in each of the `groups`.
pub(crate) fn sums(counts: &[f64], groups: &[Range<usize>]) -> Result<Vec<f64>> {
    limits::collect(groups.iter().map(|group| counts[group.clone()].iter().sum()))
}

/// The edges, from −∞ to ∞, of the classes that `cuts` make. Each class at one of the ascending
/// `dropped` positions joins its neighbour.
pub(crate) fn edges_without(cuts: &[f64], dropped: &[usize]) -> Result<Vec<f64>> {
    let mut edges = limits::with_room(cuts.len() + 2)?;
    edges.push(f64::NEG_INFINITY);
    let kept = (0..=cuts.len()).filter(|class| dropped.binary_search(class).is_err());
    edges.extend(kept.map(|class| *cuts.get(class).unwrap_or(&f64::INFINITY)));
    edges.pop();
    edges.push(f64::INFINITY);
    Ok(edges)
}

/// The classes that `cuts` make, from −∞ to ∞. One that is 0 in both lists joins its neighbour.
pub(crate) fn without_empty(cuts: &[f64], observed: &[f64], expected: &[f64]) -> Result<Bins> {
    let is_empty = |class: &usize| observed[*class] == 0.0 && expected[*class] == 0.0;
    let kept = limits::collect((0..observed.len()).filter(|class| !is_empty(class)))?;
    let dropped = limits::collect((0..observed.len()).filter(is_empty))?;
    let pick = |counts: &[f64]| limits::collect(kept.iter().map(|&class| counts[class]));
    Ok(Bins {
        edges: edges_without(cuts, &dropped)?,
        observed: pick(observed)?,
        expected: pick(expected)?,
    })
}
