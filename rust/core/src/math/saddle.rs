//! The saddle-point form xᵃe⁻ˣ/Γ(a + 1) = peak_mass(a) · exp(−deviance).
//!
//! A tail of 1e-300 has a deviance near 690, where one rounding would cost 1e-13. So the deviance
//! is held in two doubles.

use fearless_simd::prelude::*;

use super::double_double::{DoubleDouble, two_sum};
use super::gamma::{peak_mass, peak_masses};
use super::not_inlined::{ln_ratio, scaled_exp};
use crate::cpu::{Lanes, Narrow};

/// x − a − a ln(x/a), given ln(x/a). It is never negative, and +∞ on overflow.
#[cfg_attr(any(target_feature = "sse2", target_arch = "aarch64"), inline(always))]
pub fn deviance<V: Lanes>(x: V, a: V, ln_x_over_a: DoubleDouble<V>) -> DoubleDouble<V> {
    let DoubleDouble { high, low } =
        DoubleDouble::sum(x, -a) + DoubleDouble::exact(-a) * ln_x_over_a;
    let finite = high.abs().simd_le(x.constant(f64::MAX));
    DoubleDouble {
        high: finite.select(high.abs(), x.constant(f64::INFINITY)),
        low: finite.select(low, x.constant(0.0)),
    }
}

/// The Poisson probability of a `count` ≥ 0; for one that is not an integer, the same formula.
pub fn poisson_mass(count: f64, mean: f64) -> f64 {
    poisson_masses([count; 2], [mean; 2])[0]
}

/// Two [`poisson_mass`] in the time of one.
fn poisson_masses(counts: [f64; 2], means: [f64; 2]) -> [f64; 2] {
    let masses = if counts == [0.0; 2] {
        counts
    } else {
        vectorized!(simd => {
            let (x, a) = (Narrow::load_array(simd, means), Narrow::load_array(simd, counts));
            scaled_exp(peak_masses(a), -deviance(x, a, ln_ratio(x, a))).to_array()
        })
    };
    [0, 1].map(|at| match (counts[at], means[at]) {
        (0.0, mean) => libm::exp(-mean),
        (_, 0.0) => 0.0,
        _ => masses[at],
    })
}

/// The binomial probability of an integer `count` from 0 to `trials`.
pub fn binomial_mass(count: f64, trials: f64, p: f64) -> f64 {
    // Rounding a mean of 1e12 would cost 1e-10, so what it loses is put back to first order.
    let with_lost = |mass: f64, count: f64, mean: f64, lost: f64| {
        if lost == 0.0 || mass == 0.0 { mass } else { mass * (1.0 + lost / mean * (count - mean)) }
    };
    let successes = trials * p;
    let lost = libm::fma(trials, p, -successes);
    let (failures, also_lost) = two_sum(trials, -successes);
    let (failures, failures_lost) = two_sum(failures, also_lost - lost);
    let masses = poisson_masses([count, trials - count], [successes, failures]);
    with_lost(masses[0], count, successes, lost) / peak_mass(trials)
        * with_lost(masses[1], trials - count, failures, failures_lost)
}

/// The negative binomial probability of an integer `count` ≥ 0: that of `size` successes in `size`
/// + `count` trials, of which the last is one.
pub fn negative_binomial_mass(count: f64, mean: f64, size: f64) -> f64 {
    let trials = size + count;
    if trials > 1e100 {
        return 0.0;
    }
    let stretch = trials / (size + mean);
    let masses = poisson_masses([size, count], [size * stretch, mean * stretch]);
    let both = masses[0] / peak_mass(trials) * masses[1];
    (size / trials * both).min(1.0)
}
