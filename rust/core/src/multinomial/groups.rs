//! The outcomes of a group of classes, listed by subtotal and sorted by their part of the statistic.
//!
//! An outcome's weight is its probability if each class were an independent Poisson count. Those
//! that are sure to reach the threshold are not listed: only their total weight is kept.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::sorted::{SortedOutcomes, WeightedStatistic};
use crate::math::saddle::poisson_mass;
use crate::{Divergence, Error, Result, limits};

/// The work allowed before the size of the final join is known, in outcomes listed and sorted. It
/// bounds both the memory and the time until an error is returned.
const BUDGET: usize = 2_500_000;
/// Looking at a count without listing anything is this much cheaper than listing an outcome.
pub const STEPS_PER_OUTCOME: usize = 16;

/// What all groups of one test share.
pub struct Problem {
    pub trials: u64,
    pub threshold: f64,
    pub divergence: Divergence,
    /// Counts of less weight are ignored: together they cannot reach the p-value's last digits.
    pub negligible: f64,
    pub spent: usize,
}

/// The plausible counts of one class, or of several classes taken as one.
pub struct Counts {
    pub first: u64,
    pub weights: Vec<f64>,
    pub terms: Vec<f64>,
}

pub struct Group {
    /// The highest plausible subtotal. The vectors go down from it, as another class's count goes up.
    last: u64,
    /// The weight of each subtotal.
    weights: Vec<f64>,
    /// The outcomes of the subtotals from place `skipped` on. Those further out list none.
    by_subtotal: Vec<SortedOutcomes>,
    skipped: usize,
}

impl Problem {
    fn spend(&mut self, outcomes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(outcomes);
        if self.spent > BUDGET { Err(Error::ExactTooLarge) } else { Ok(()) }
    }

    fn terms(&self, counts: impl ExactSizeIterator<Item = u64>, expected: f64) -> Result<Vec<f64>> {
        let observed = limits::collect(counts.map(|count| count as f64))?;
        let mut terms = limits::filled(0.0, observed.len())?;
        self.divergence.contributions(
            &observed,
            &limits::filled(expected, terms.len())?,
            &mut terms,
        );
        if self.threshold.is_infinite() {
            // Only infinite terms matter, and equal ones merge.
            terms.iter_mut().filter(|term| term.is_finite()).for_each(|term| *term = 0.0);
        }
        Ok(terms)
    }

    pub fn counts(&mut self, expected: f64) -> Result<Counts> {
        let mode = (expected as u64).min(self.trials);
        let peak = poisson_mass(mode as f64, expected);
        let (mut weights, mut first, mut weight) = (Vec::with_capacity(128), mode, peak);
        while first > 0 && weight > self.negligible {
            weight *= first as f64 / expected;
            first -= 1;
            self.spend(1)?;
            limits::push(&mut weights, weight)?;
        }
        weights.reverse();
        weight = peak;
        for count in mode..=self.trials {
            self.spend(1)?;
            limits::push(&mut weights, weight)?;
            weight *= expected / (count + 1) as f64;
            if weight <= self.negligible {
                break;
            }
        }
        let terms = self.terms((0..weights.len()).map(|at| first + at as u64), expected)?;
        Ok(Counts { first, weights, terms })
    }

    /// For each subtotal of `group`: how large its part of the statistic may be before the whole
    /// is sure to reach the threshold, or `None` if it always is.
    ///
    /// Merging classes never raises the statistic, so a merged term is a lower bound.
    pub fn cutoffs(&self, group: &Counts, others_expect: f64) -> Result<Vec<Option<f64>>> {
        const SAFE: f64 = 1.0 - 1e-7;
        let left = (0..group.terms.len()).map(|at| self.trials - group.first - at as u64);
        let others = self.terms(left, others_expect)?;
        limits::collect(group.terms.iter().zip(others).map(|(own, others)| {
            ((own + others) * SAFE < self.threshold).then_some(self.threshold - others * SAFE)
        }))
    }
}

impl Group {
    /// No classes: one outcome, of subtotal 0.
    pub fn empty() -> Self {
        let nothing = WeightedStatistic { statistic: 0.0, weight: 1.0, tail: 1.0 };
        Self {
            last: 0,
            weights: vec![1.0],
            by_subtotal: vec![SortedOutcomes::new(vec![nothing], 0.0)],
            skipped: 0,
        }
    }
}

/// A group and one more class. Its outcomes are made when asked for, a subtotal at a time.
pub struct Extension {
    pub group: Group,
    pub class: Counts,
}

/// The ways to share one subtotal between a class and a group, side by side.
struct Ways<'a> {
    weights: [&'a [f64]; 2],
    /// Only the ways in this range can have outcomes below the cutoff. The next two fields cover
    /// just this range.
    near: Range<usize>,
    terms: &'a [f64],
    by_subtotal: &'a [SortedOutcomes],
}

impl Extension {
    #[inline]
    fn ways(&self, subtotal: u64, cutoff: f64) -> Ways<'_> {
        let (class, group) = (&self.class, &self.group);
        // The class's first count leaves the group this far below its last subtotal.
        let lead = (group.last + class.first) as i64 - subtotal as i64;
        let from = |shift: i64, len: usize| shift.clamp(0, len as i64) as usize;
        let (class_from, group_from) =
            (from(-lead, class.weights.len()), from(lead, group.weights.len()));
        let len = (class.weights.len() - class_from).min(group.weights.len() - group_from);

        let terms = &class.terms[class_from..];
        let place = |in_group: usize| in_group.saturating_sub(group_from).min(len);
        let listed = place(group.skipped)..place(group.skipped + group.by_subtotal.len());
        let start = listed.clone().find(|&at| terms[at] < cutoff).unwrap_or(0);
        let near = start..listed.rev().find(|&at| terms[at] < cutoff).map_or(0, |last| last + 1);
        Ways {
            weights: [&class.weights[class_from..][..len], &group.weights[group_from..][..len]],
            terms: &terms[near.clone()],
            by_subtotal: &group.by_subtotal
                [(group_from + start).saturating_sub(group.skipped).min(group.by_subtotal.len())..]
                [..near.len()],
            near,
        }
    }

    /// The most counts that a walk over one subtotal looks at.
    pub fn steps(&self) -> usize {
        self.class.weights.len().min(self.group.weights.len())
    }

    /// An upper bound on [`Self::size`] that is quicker to find.
    pub fn rough_size(&self, subtotal: u64, cutoff: f64) -> usize {
        self.ways(subtotal, cutoff).by_subtotal.iter().map(|list| list.outcomes.len()).sum()
    }

    /// The outcomes that a walk over this subtotal visits.
    pub fn size(&self, subtotal: u64, cutoff: f64) -> usize {
        let Ways { terms, by_subtotal, .. } = self.ways(subtotal, cutoff);
        terms.iter().zip(by_subtotal).map(|(&term, list)| list.below(cutoff, term)).sum()
    }

    /// Visits the statistic and weight of each outcome below `cutoff`; returns the others' weight.
    #[inline]
    pub fn walk(&self, subtotal: u64, cutoff: f64, mut visit: impl FnMut(f64, f64)) -> f64 {
        let Ways { weights: [own, others], near, terms, by_subtotal } = self.ways(subtotal, cutoff);
        let mut unlisted =
            dot(&own[..near.start], others) + dot(&own[near.end..], &others[near.end..]);
        for ((&term, list), weight) in terms.iter().zip(by_subtotal).zip(&own[near]) {
            let below = list.below(cutoff, term);
            for outcome in &list.outcomes[..below] {
                visit(outcome.statistic + term, outcome.weight * weight);
            }
            unlisted += weight * list.tail(below);
        }
        unlisted
    }

    /// The outcomes below `cutoff`, sorted. `size` is an upper bound on their number.
    pub fn list(&self, subtotal: u64, cutoff: f64, size: usize) -> Result<SortedOutcomes> {
        let mut outcomes = Vec::new();
        outcomes.try_reserve_exact(size)?;
        let unlisted = self.walk(subtotal, cutoff, |statistic, weight| {
            outcomes.push(WeightedStatistic { statistic, weight, tail: 0.0 });
        });
        Ok(SortedOutcomes::new(outcomes, unlisted))
    }

    /// Lists the outcomes of every subtotal, for a group that expects `own` beside classes that
    /// expect `others`.
    pub fn into_group(self, problem: &mut Problem, own: f64, others: f64) -> Result<Group> {
        let merged = problem.counts(own)?;
        let (cutoffs, mut weights) = (problem.cutoffs(&merged, others)?, merged.weights);
        let last = merged.first + weights.len() as u64 - 1;
        weights.reverse();
        let skipped = cutoffs.iter().rev().take_while(|cutoff| cutoff.is_none()).count();
        let end = weights.len() - cutoffs.iter().take_while(|cutoff| cutoff.is_none()).count();
        let mut by_subtotal = Vec::new();
        by_subtotal.try_reserve_exact(end.saturating_sub(skipped))?;
        for (at, cutoff) in cutoffs.into_iter().rev().enumerate().take(end).skip(skipped) {
            let (subtotal, cutoff) = (last - at as u64, cutoff.unwrap_or(0.0));
            let size = self.size(subtotal, cutoff);
            problem.spend(size + 2 + self.steps() / STEPS_PER_OUTCOME)?;
            by_subtotal.push(self.list(subtotal, cutoff, size)?);
        }
        Ok(Group { last, weights, by_subtotal, skipped })
    }
}

/// The dot product over the length of `first`. Four partial sums let it be vectorised.
#[inline]
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let ((ones, one_rest), (others, other_rest)) =
        (first.as_chunks::<4>(), second[..first.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (one, other) in ones.iter().zip(others) {
        sums = core::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
    }
    one_rest.iter().zip(other_rest).map(|(one, other)| one * other).chain(sums).sum()
}
