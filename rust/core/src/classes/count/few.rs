//! A few cuts of any spacing: each vector of values is compared with them all.

use fearless_simd::prelude::*;

use crate::cpu::{AHEAD, prefetch};

/// Up to this many cuts, comparing with all of them is faster than looking each value up.
pub const MAX_CUTS: usize = 2 * GROUP;
/// Cuts compared in one sweep: their counters stay in registers. Ten bins are MATLAB's default.
const GROUP: usize = 9;

/// Adds `values` to the `counts` of the classes. `starts` has the smallest value of each but the
/// first.
pub fn compare(starts: &[f64], values: &[f64], counts: &mut [f64]) {
    for (group, first) in starts.chunks(GROUP).zip((0..).step_by(GROUP)) {
        let bounds = core::array::from_fn(|at| *group.get(at).unwrap_or(&0.0));
        let below = vectorized!(widest simd => count_below(simd, bounds, values));
        for (class, &below) in (first..).zip(&below[..group.len()]) {
            counts[class] += below as f64;
            counts[class + 1] -= below as f64;
        }
    }
    counts[starts.len()] += values.len() as f64;
}

/// How many `values` lie below each of the `bounds`.
#[inline(always)]
fn count_below<S: Simd>(simd: S, bounds: [f64; GROUP], values: &[f64]) -> [i64; GROUP] {
    let (vectors, mut below) =
        (values.chunks_exact(S::f64s::LEN), [S::i64s::splat(simd, 0); GROUP]);
    let rest = vectors.remainder();
    for vector in vectors {
        prefetch(vector, AHEAD);
        let x = S::f64s::from_slice(simd, vector);
        for (below, bound) in below.iter_mut().zip(bounds) {
            // A lane that compares true holds -1, so subtracting it counts the value.
            *below -= x.simd_lt(bound).to_vector();
        }
    }
    let mut sums = [0; GROUP];
    for ((sum, lanes), bound) in sums.iter_mut().zip(below).zip(bounds) {
        *sum = lanes.reduce_sum() + rest.iter().filter(|&&x| x < bound).count() as i64;
    }
    sums
}
