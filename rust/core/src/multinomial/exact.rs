//! The exact p-value, by meeting in the middle.
//!
//! The statistic is a sum over classes. So the classes are split in two, and for each way to share
//! the total, one half's outcomes are sorted and the other's are looked up among them. Only
//! weights of the tail are ever added, so that small p-values keep their digits.

use alloc::vec::Vec;

use super::groups::{Extension, Group, Problem, STEPS_PER_OUTCOME};
use super::sorted::Index;
use crate::math::saddle::poisson_mass;
use crate::math::sum::{Sum, total};
use crate::{Error, Result, Test, limits};

/// Outcomes that the join may visit: some seconds' work. It is counted before it is done.
const MAX_OUTCOMES: usize = 300_000_000;
/// The most class counts that the join may look at, whether or not they lead to an outcome.
const MAX_STEPS: usize = 400_000_000;
/// Outcomes of one half for one subtotal, which are held and sorted at once.
const MAX_SORTED: usize = 2_000_000;
/// Up to this many outcomes, a rough count of them will do.
const SURELY_QUICK: usize = 10_000_000;
const OUTCOMES_PER_POLL: usize = 200_000;
/// More classes than this pass the other limits in any case.
const MAX_CLASSES: usize = 100_000;

/// One half's part in a way to share the total.
#[derive(Clone, Copy)]
struct Part {
    subtotal: u64,
    /// Outcomes with a statistic from here on reach the threshold, whatever the other half adds.
    cutoff: f64,
    /// The number of outcomes below the cutoff.
    size: usize,
}

/// One way to share the total between the two halves.
type Share = [Part; 2];

/// The probability of a statistic at least as large as the observed one.
pub fn exact(test: &Test, poll: &dyn Fn() -> Result<()>) -> Result<f64> {
    let (trials, threshold) = super::trials_and_threshold(test)?;
    if threshold <= 0.0 {
        return Ok(1.0);
    }
    if test.expected.len() > MAX_CLASSES {
        return Err(Error::ExactTooLarge);
    }
    // The p-value is at least the observed outcome's probability.
    let own_weight: f64 =
        test.observed.iter().zip(&test.expected).map(|(&o, &e)| poisson_mass(o, e)).product();
    let negligible = (own_weight * 1e-14 / test.expected.len() as f64).max(1e-320);
    let mut problem = Problem {
        trials: trials as u64,
        threshold,
        divergence: test.divergence,
        negligible,
        spent: 0,
    };

    let classes = split(&test.expected)?;
    let expects = [total(&classes[0]), total(&classes[1])];
    let halves = [
        half(&mut problem, &classes[0], expects[1])?,
        half(&mut problem, &classes[1], expects[0])?,
    ];
    let (shares, mut weight) = plan_shares(&mut problem, &halves, expects)?;

    let mut since_poll = 0;
    for share in shares {
        weight.add(join(&halves, share, threshold)?);
        since_poll += share[0].size + share[1].size + halves[0].steps() / STEPS_PER_OUTCOME;
        if since_poll > OUTCOMES_PER_POLL {
            since_poll = 0;
            poll()?;
        }
    }
    Ok((weight.value() / poisson_mass(trials, expects[0] + expects[1])).min(1.0))
}

/// Two halves with about as many outcomes each, their expected counts ascending.
fn split(expected: &[f64]) -> Result<[Vec<f64>; 2]> {
    let mut rising = limits::copied(expected)?;
    rising.sort_unstable_by(f64::total_cmp);
    let (mut halves, mut breadth) = ([Vec::new(), Vec::new()], [0.0; 2]);
    for count in rising.into_iter().rev() {
        let side = usize::from(breadth[1] < breadth[0]);
        limits::push(&mut halves[side], count)?;
        breadth[side] += libm::log(2.0 + 4.0 * libm::sqrt(count));
    }
    halves.iter_mut().for_each(|half| half.reverse());
    Ok(halves)
}

/// Stores the outcomes of all classes but the last, which has the most.
fn half(problem: &mut Problem, classes: &[f64], other_half: f64) -> Result<Extension> {
    let mut half = Extension { group: Group::empty(), class: problem.counts(classes[0])? };
    let rests = super::sums_from_each(classes)?;
    let mut own = Sum::default();
    for next in 1..classes.len() {
        own.add(classes[next - 1]);
        let group = half.into_group(problem, own.value(), rests[next] + other_half)?;
        half = Extension { group, class: problem.counts(classes[next])? };
    }
    Ok(half)
}

/// The shares that need a join, and the weight of those that reach the threshold in any case.
fn plan_shares(
    problem: &mut Problem,
    halves: &[Extension; 2],
    expects: [f64; 2],
) -> Result<(Vec<Share>, Sum)> {
    let merged = [problem.counts(expects[0])?, problem.counts(expects[1])?];
    let cutoffs =
        [problem.cutoffs(&merged[0], expects[1])?, problem.cutoffs(&merged[1], expects[0])?];
    let (mut shares, mut sure) = (Vec::new(), Sum::default());
    let mut steps = 0;
    for (at, weight) in merged[0].weights.iter().enumerate() {
        let left = merged[0].first + at as u64;
        let right = problem.trials - left;
        let Some(other) =
            right.checked_sub(merged[1].first).filter(|&at| at < cutoffs[1].len() as u64)
        else {
            continue;
        };
        match (cutoffs[0][at], cutoffs[1][other as usize]) {
            (Some(first), Some(second)) => {
                steps += halves[0].steps() + halves[1].steps();
                if steps > MAX_STEPS {
                    return Err(Error::ExactTooLarge);
                }
                let part = |subtotal, cutoff| Part { subtotal, cutoff, size: 0 };
                limits::push(&mut shares, [part(left, first), part(right, second)])?;
            }
            _ => sure.add(weight * merged[1].weights[other as usize]),
        }
    }
    if fits_limits(&mut shares, halves, Extension::rough_size, SURELY_QUICK)
        || fits_limits(&mut shares, halves, Extension::size, MAX_OUTCOMES)
    {
        Ok((shares, sure))
    } else {
        Err(Error::ExactTooLarge)
    }
}

/// Fills in the sizes of the shares by `measure`, until they pass a limit.
fn fits_limits(
    shares: &mut [Share],
    halves: &[Extension; 2],
    measure: fn(&Extension, u64, f64) -> usize,
    limit: usize,
) -> bool {
    let mut outcomes = 0usize;
    shares.iter_mut().all(|share| {
        for (half, Part { subtotal, cutoff, size }) in halves.iter().zip(&mut *share) {
            *size = measure(half, *subtotal, *cutoff);
            outcomes = outcomes.saturating_add(*size);
        }
        outcomes <= limit && share[0].size.min(share[1].size) <= MAX_SORTED
    })
}

/// The weight of the outcomes of one share that reach the threshold.
fn join(halves: &[Extension; 2], share: Share, threshold: f64) -> Result<f64> {
    let fewer = usize::from(share[1].size < share[0].size);
    let Part { subtotal, cutoff, size } = share[fewer];
    let sorted = halves[fewer].list(subtotal, cutoff, size)?;
    let Part { subtotal, cutoff, .. } = share[1 - fewer];
    let (index, mut reaching) = (Index::new(&sorted, threshold)?, 0.0);
    let unlisted = halves[1 - fewer].walk(subtotal, cutoff, |statistic, weight| {
        reaching += weight * sorted.tail(index.below(threshold - statistic));
    });
    Ok(reaching + unlisted * sorted.tail(0))
}
