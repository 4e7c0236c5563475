//! The simulated p-value. A draw is one binomial variate for each class, whatever the total.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::binomial::{Binomial, SIDE_BY_SIDE};
use crate::threads::Plan;
use crate::{Error, Result, Test, limits};

/// Variates that take some 50 µs, and those between two polls.
const GRAIN: usize = 4096;
const VARIATES_PER_POLL: usize = 1 << 20;

/// (1 + hits)/(1 + `draws`), where a hit is a draw whose statistic is at least the observed one.
///
/// The result depends on `seed`, and not on the number of threads.
pub fn monte_carlo(
    test: &Test,
    draws: u64,
    seed: u64,
    poll: &dyn Fn() -> Result<()>,
) -> Result<f64> {
    if draws == 0 {
        return Err(Error::scalar("draws", 0.0, "it must be 1 or more"));
    }
    limits::check("draws", draws as f64, limits::MAX_DRAWS)?;
    let (trials, threshold) = super::trials_and_threshold(test)?;
    let (classes, rests) = (test.expected.len(), super::sums_from_each(&test.expected)?);
    let simulation = Simulation { test, rests: &rests, trials, threshold };

    // A stream's draws share one generator and go through the classes side by side. With very many
    // classes, streams get shorter, so that polls stay frequent.
    let stream_draws = (VARIATES_PER_POLL / 8 / classes).clamp(1, SIDE_BY_SIDE);
    let round_streams = (VARIATES_PER_POLL / classes / stream_draws).max(8);
    let streams = draws.div_ceil(stream_draws as u64);
    // Scrambled, so that neighbouring seeds share no stream.
    let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
    let mut hits = 0;
    for first in (0..streams).step_by(round_streams) {
        let count = (streams - first).min(round_streams as u64) as usize;
        let plan = Plan::new(count, GRAIN / classes / stream_draws);
        let block_hits = plan.run(plan.ranges(), &|block| -> u64 {
            let stream_hits = |stream: u64| {
                let size = (draws - stream * stream_draws as u64).min(stream_draws as u64);
                simulation
                    .hits(size as usize, &mut Xoshiro256PlusPlus::seed_from_u64(base ^ stream))
            };
            block.map(|at| stream_hits(first + at as u64)).sum()
        });
        hits += block_hits.iter().sum::<u64>();
        poll()?;
    }
    Ok((1 + hits) as f64 / (1 + draws) as f64)
}

struct Simulation<'a> {
    test: &'a Test,
    rests: &'a [f64],
    trials: f64,
    threshold: f64,
}

impl Simulation<'_> {
    fn hits(&self, draws: usize, rng: &mut Xoshiro256PlusPlus) -> u64 {
        let [mut left, mut counts, mut expects, mut terms, mut statistics] =
            [[0.0; SIDE_BY_SIDE]; 5];
        let (expects, terms, statistics) =
            (&mut expects[..draws], &mut terms[..draws], &mut statistics[..draws]);
        left.fill(self.trials);
        for (&expected, &later) in self.test.expected.iter().zip(&self.rests[1..]) {
            Binomial::new(expected, later).draw(&left, draws, &mut counts, rng);
            left.iter_mut().zip(&counts).for_each(|(left, count)| *left -= count);
            expects.fill(expected);
            self.test.divergence.contributions(&counts[..draws], expects, terms);
            statistics.iter_mut().zip(&*terms).for_each(|(statistic, term)| *statistic += term);
        }
        statistics.iter().filter(|&&statistic| statistic >= self.threshold).count() as u64
    }
}
