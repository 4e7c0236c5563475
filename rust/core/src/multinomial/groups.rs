//! The outcomes of a group of classes, listed by subtotal and sorted by their part of the statistic.
//!
//! An outcome's weight is its probability if each class were an independent Poisson count. Those
//! that are sure to reach the threshold are not listed: only their total weight is kept.

use alloc::vec::Vec;
use core::ops::Range;

use super::lists::{List, Outcome};
use crate::math::saddle::poisson_mass;
use crate::{Divergence, Error, Result, limits};

/// What may be spent before the size of the final join is known, in outcomes listed and sorted.
/// It bounds both the memory and the time to a refusal.
const BUDGET: usize = 5_000_000;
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
    first: u64,
    lists: Vec<List>,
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
        let (mut weights, mut first, mut weight) = (Vec::new(), mode, peak);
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
        let nothing = Outcome { statistic: 0.0, weight: 1.0, tail: 1.0 };
        Self { first: 0, lists: alloc::vec![List::new(alloc::vec![nothing], 0.0)] }
    }
}

/// A group and one more class. Its outcomes are made when asked for, a subtotal at a time.
pub struct Extension {
    pub group: Group,
    pub class: Counts,
}

impl Extension {
    /// The positions among the class's counts that leave the group a plausible subtotal.
    fn choices(&self, subtotal: u64) -> Range<usize> {
        let Some(spare) = subtotal.checked_sub(self.group.first + self.class.first) else {
            return 0..0;
        };
        let clip = |at: u64| at.min(self.class.terms.len() as u64) as usize;
        clip((spare + 1).saturating_sub(self.group.lists.len() as u64))..clip(spare + 1)
    }

    #[inline]
    fn parts(&self, subtotal: u64) -> impl Iterator<Item = (f64, f64, &List)> {
        self.choices(subtotal).map(move |at| {
            let rest = subtotal - self.group.first - self.class.first - at as u64;
            (self.class.terms[at], self.class.weights[at], &self.group.lists[rest as usize])
        })
    }

    /// The counts that a walk over this subtotal looks at.
    pub fn steps(&self, subtotal: u64) -> usize {
        self.choices(subtotal).len()
    }

    /// No fewer than [`Self::size`], and quicker to find.
    pub fn rough_size(&self, subtotal: u64, cutoff: f64) -> usize {
        self.parts(subtotal)
            .map(|(term, _, list)| if term < cutoff { list.outcomes.len() } else { 0 })
            .sum()
    }

    /// The outcomes that a walk over this subtotal visits.
    pub fn size(&self, subtotal: u64, cutoff: f64) -> usize {
        self.parts(subtotal).map(|(term, _, list)| list.below(cutoff, term)).sum()
    }

    /// Visits the statistic and weight of each outcome below `cutoff`; returns the others' weight.
    #[inline]
    pub fn walk(&self, subtotal: u64, cutoff: f64, mut visit: impl FnMut(f64, f64)) -> f64 {
        let mut unlisted = 0.0;
        for (term, weight, list) in self.parts(subtotal) {
            let below = list.below(cutoff, term);
            for outcome in &list.outcomes[..below] {
                visit(outcome.statistic + term, outcome.weight * weight);
            }
            unlisted += weight * list.tail(below);
        }
        unlisted
    }

    /// `size` is at least [`Self::size`].
    pub fn list(&self, subtotal: u64, cutoff: f64, size: usize) -> Result<List> {
        let mut outcomes = Vec::new();
        outcomes.try_reserve_exact(size)?;
        let unlisted = self.walk(subtotal, cutoff, |statistic, weight| {
            outcomes.push(Outcome { statistic, weight, tail: 0.0 });
        });
        Ok(List::new(outcomes, unlisted))
    }

    /// All its lists, for a group that expects `own` beside classes that expect `others`.
    pub fn into_group(self, problem: &mut Problem, own: f64, others: f64) -> Result<Group> {
        let merged = problem.counts(own)?;
        let mut lists = Vec::new();
        lists.try_reserve_exact(merged.weights.len())?;
        for (at, cutoff) in problem.cutoffs(&merged, others)?.into_iter().enumerate() {
            let subtotal = merged.first + at as u64;
            lists.push(match cutoff {
                None => List { outcomes: Vec::new(), unlisted: merged.weights[at] },
                Some(cutoff) => {
                    let size = self.size(subtotal, cutoff);
                    problem.spend(size + 2 + self.steps(subtotal) / STEPS_PER_OUTCOME)?;
                    self.list(subtotal, cutoff, size)?
                }
            });
        }
        Ok(Group { first: merged.first, lists })
    }
}
