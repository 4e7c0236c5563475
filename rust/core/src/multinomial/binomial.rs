//! Binomial variates, many side by side, at a cost that does not grow with the number of trials.
//!
//! A multinomial draw changes the number of trials at each class, so only methods with almost no
//! set-up are worthwhile.

use fearless_simd::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::Rng;

use crate::cpu::{LANES, Lanes, Wide, load_like, store};
use crate::math::elementary::{moderate_exp, rounded_ln_ratio};

/// The most variates that one call draws.
pub const SIDE_BY_SIDE: usize = 256;
/// Rejection is valid from this mean on; below it, inversion takes few steps.
const REJECTION_FROM: f64 = 10.0;

type Row = [f64; SIDE_BY_SIDE];

/// In (0, 1).
#[inline]
fn uniform(rng: &mut Xoshiro256PlusPlus) -> f64 {
    f64::from_bits(rng.next_u64() >> 12 | 1f64.to_bits()) - (1.0 - 0.5 * f64::EPSILON)
}

#[inline(always)]
fn vector<S: Simd>(simd: S, row: &Row, start: usize) -> Wide<S> {
    Wide::from_slice(simd, &row[start..start + LANES])
}

/// A list of indices into a row. Whether an index is added is random, so `push` avoids a branch
/// that the CPU could not predict.
struct Places {
    places: [u8; SIDE_BY_SIDE],
    len: usize,
}

impl Places {
    #[inline(always)]
    fn of(candidates: impl Iterator<Item = (u8, bool)>) -> Self {
        let mut all = Self { places: [0; SIDE_BY_SIDE], len: 0 };
        for (place, is_wanted) in candidates {
            all.places[all.len % SIDE_BY_SIDE] = place;
            all.len += usize::from(is_wanted);
        }
        all
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = u8> {
        self.places[..self.len].iter().copied()
    }

    #[inline(always)]
    fn gather(&self, from: &Row, into: &mut Row) {
        self.iter().zip(into).for_each(|(place, value)| *value = from[usize::from(place)]);
    }

    #[inline(always)]
    fn scatter(&self, from: &Row, into: &mut Row) {
        self.iter().zip(from).for_each(|(place, &value)| into[usize::from(place)] = value);
    }
}

/// Draws for one probability and any numbers of trials.
pub struct Binomial {
    /// The lesser of the two probabilities.
    p: f64,
    counts_failures: bool,
    odds: f64,
}

impl Binomial {
    /// For success and failure in the ratio of two weights.
    pub fn new(success: f64, failure: f64) -> Self {
        let p = success.min(failure) / (success + failure);
        Self { p, counts_failures: failure < success, odds: p / (1.0 - p) }
    }

    /// One variate for each of the first `len` numbers of `trials`.
    pub fn draw(&self, trials: &Row, len: usize, counts: &mut Row, rng: &mut Xoshiro256PlusPlus) {
        let with_mean = |high: bool| {
            let candidates = (0..=u8::MAX).zip(&trials[..len]);
            Places::of(
                candidates
                    .map(|(place, trials)| (place, (trials * self.p >= REJECTION_FROM) == high)),
            )
        };
        if self.p == 0.0 {
            counts.fill(0.0);
        } else {
            self.invert(trials, &with_mean(false), counts, rng);
            self.reject(trials, with_mean(true), counts, rng);
        }
        if self.counts_failures {
            counts.iter_mut().zip(trials).for_each(|(count, trials)| *count = trials - *count);
        }
    }

    fn invert(
        &self,
        all_trials: &Row,
        places: &Places,
        counts: &mut Row,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        if places.len == 0 {
            return;
        }
        let ([mut trials, mut drawn], ln_q) = ([[0.0; SIDE_BY_SIDE]; 2], libm::log1p(-self.p));
        places.gather(all_trials, &mut trials);
        drawn[..places.len].fill_with(|| uniform(rng));
        vectorized!(simd => for start in (0..places.len).step_by(LANES) {
            let (trials, mut left) = (vector(simd, &trials, start), vector(simd, &drawn, start));
            let (zero, one) = (trials.constant(0.0), trials.constant(1.0));
            let (mut mass, mut count, mut k) = (moderate_exp(one, trials * ln_q), zero, 0.0);
            // Rounding may leave some probability over. The masses then underflow to 0, which ends
            // the loop.
            while (left.simd_gt(mass) & mass.simd_gt(zero)).any_true() {
                count += left.simd_gt(mass).select(one, zero);
                left -= mass;
                mass *= (trials - k) * (self.odds / (k + 1.0));
                k += 1.0;
            }
            count.min(trials).store_slice(&mut drawn[start..start + LANES]);
        });
        places.scatter(&drawn, counts);
    }

    /// Hörmann's transformed rejection with squeeze (BTRS, 1993), in rounds until all are accepted.
    fn reject(
        &self,
        all_trials: &Row,
        mut pending: Places,
        counts: &mut Row,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        if pending.len == 0 {
            return;
        }
        let [mut trials, mut drawn, mut heights, mut all_heights] = [[1.0; SIDE_BY_SIDE]; 4];
        while pending.len > 0 {
            pending.gather(all_trials, &mut trials);
            drawn[..pending.len].fill_with(|| uniform(rng));
            heights[..pending.len].fill_with(|| uniform(rng));
            vectorized!(simd => for start in (0..pending.len).step_by(LANES) {
                let (u, v) = (vector(simd, &drawn, start), vector(simd, &heights, start));
                let (count, height) = self.propose(vector(simd, &trials, start), u - 0.5, v);
                count.store_slice(&mut drawn[start..start + LANES]);
                height.store_slice(&mut heights[start..start + LANES]);
            });
            pending.scatter(&drawn, counts);
            pending.scatter(&heights, &mut all_heights);

            let doubtful = Places::of(
                pending.iter().zip(&heights).map(|(place, &height)| (place, height != 0.0)),
            );
            doubtful.gather(all_trials, &mut trials);
            doubtful.gather(counts, &mut drawn);
            doubtful.gather(&all_heights, &mut heights);
            vectorized!(simd, Vector => {
                let one = Vector::splat(simd, 1.0);
                for start in (0..doubtful.len).step_by(one.as_slice().len()) {
                    let (trials, count) = (load_like(one, &trials, start), load_like(one, &drawn, start));
                    store(self.ln_room(trials, count, load_like(one, &heights, start)), &mut heights, start);
                }
            });
            pending =
                Places::of(doubtful.iter().zip(&heights).map(|(place, &room)| (place, room < 0.0)));
        }
    }

    /// A count, and the height to compare with its mass: 0 if it passes for sure.
    /// The constants are the paper's.
    #[inline(always)]
    fn propose<V: Lanes>(&self, trials: V, u: V, v: V) -> (V, V) {
        let sd = (trials * (self.p * (1.0 - self.p))).sqrt();
        let b = sd * 2.53 + 1.15;
        let a = b * 0.0248 + (0.01 * self.p - 0.0873);
        let margin = -u.abs() + 0.5;
        let count = (((a + a) / margin + b) * u + trials * self.p + 0.5).floor();
        let passes = margin.simd_ge(u.constant(0.07)) & (v * b).simd_le(b * 0.92 - 4.2);
        let square = margin * margin;
        let height = v * (b * 2.83 + 5.1) * sd * square / ((a + b * square) * b);
        (count, passes.select(u.constant(0.0), height))
    }

    /// ln(mass at `count` / mass at the mode / `height`), by Stirling's series; −1 off the support.
    ///
    /// Each logarithm is of a ratio near 1, so it holds for 1e15 trials.
    #[inline(always)]
    fn ln_room<V: Lanes>(&self, trials: V, count: V, height: V) -> V {
        let mode = ((trials + 1.0) * self.p).floor();
        let (hits, misses) = (count + 1.0, trials - count + 1.0);
        let (mode_hits, mode_misses) = (mode + 1.0, trials - mode + 1.0);
        let room = (hits - 0.5) * rounded_ln_ratio(mode_hits, hits)
            + (misses - 0.5) * rounded_ln_ratio(mode_misses, misses)
            + (count - mode) * rounded_ln_ratio(mode_misses * self.odds, mode_hits)
            + (stirling_rest(mode_hits) + stirling_rest(mode_misses))
            - (stirling_rest(hits) + stirling_rest(misses))
            - rounded_ln_ratio(height, height.constant(1.0));
        (count.simd_ge(count.constant(0.0)) & count.simd_le(trials))
            .select(room, count.constant(-1.0))
    }
}

/// ln Γ(z) less its leading terms. The error, 3e-4 at z = 1, moves no probability by over 2e-8.
#[inline(always)]
fn stirling_rest<V: Lanes>(z: V) -> V {
    let inverse = z.constant(1.0) / z;
    let square = inverse * inverse;
    ((square * (1.0 / 1260.0) - 1.0 / 360.0) * square + 1.0 / 12.0) * inverse
}
