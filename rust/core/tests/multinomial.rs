//! Exact and simulated p-values against binomial sums.

mod support;

use chigof_core::multinomial::{exact, monte_carlo};
use chigof_core::{Error, Rules, Table, Test};
use support::{assert_close, at_every_level};

fn two_classes(hits: u32, trials: u32, p: f64) -> Test {
    let observed = vec![hits.into(), (trials - hits).into()];
    Table::new(observed, Some(vec![p, 1.0 - p])).unwrap().test(Rules::default()).unwrap()
}

/// The probability of a count at least as far from the mean.
fn naive(hits: u32, trials: u32, p: f64) -> f64 {
    let distance = |count: u32| (f64::from(count) - f64::from(trials) * p).abs();
    let (mut mass, mut tail) = ((1.0 - p).powi(trials as i32), 0.0);
    for count in 0..=trials {
        tail += if distance(count) >= distance(hits) { mass } else { 0.0 };
        mass *= f64::from(trials - count) / f64::from(count + 1) * p / (1.0 - p);
    }
    tail
}

#[test]
fn both_methods_follow_the_binomial_distribution() {
    at_every_level(|random| {
        // Means on both sides of 10, where the sampler changes.
        for (trials, p) in [(12, 0.25), (39, 0.25), (41, 0.25), (900, 0.0123), (300, 0.75)] {
            let (mean, sd) = (f64::from(trials) * p, (f64::from(trials) * p * (1.0 - p)).sqrt());
            for z in [0.7, 1.4, 2.1, 3.0] {
                let hits = (mean + z * sd) as u32;
                let (test, truth) = (two_classes(hits, trials, p), naive(hits, trials, p));
                assert_close(exact(&test, &|| Ok(())).unwrap(), truth, 1e-11);
                let simulated = monte_carlo(&test, 300_000, random.bits(), &|| Ok(())).unwrap();
                assert_close(simulated, truth, 4.5 * ((1.0 - truth) / truth / 3e5).sqrt());
            }
        }
    });
}

#[test]
fn a_poll_can_stop_the_work() {
    let stopped = monte_carlo(&two_classes(3, 10, 0.5), 10_000_000_000, 1, &|| Err(Error::Stopped));
    assert_eq!(stopped, Err(Error::Stopped));
}
