//! A few cuts of any spacing: each vector of values is compared with them all.

use fearless_simd::prelude::*;
use fearless_simd::{f64x4, i64x4};

/// Up to this many cuts, comparing with all of them is faster than looking each value up.
pub const MOST_CUTS: usize = 2 * GROUP;
/// Cuts compared in one sweep: their counters stay in registers.
const GROUP: usize = 12;

/// Counts `values` if all are finite, and tells whether they were.
pub fn compare(starts: &[f64], values: &[f64], counts: &mut [f64]) -> bool {
    for (group, first) in starts.chunks(GROUP).zip((0..).step_by(GROUP)) {
        let swept = match group.len() {
            ..=4 => sweep::<4>(group, values),
            5..=9 => sweep::<9>(group, values),
            _ => sweep::<GROUP>(group, values),
        };
        let Some(below) = swept else { return false };
        for (class, &below) in (first..).zip(&below[..group.len()]) {
            counts[class] += below as f64;
            counts[class + 1] -= below as f64;
        }
    }
    counts[starts.len()] += values.len() as f64;
    true
}

/// How many `values` lie below each of at most `SIZE` bounds; `None` if one is not finite.
fn sweep<const SIZE: usize>(group: &[f64], values: &[f64]) -> Option<[i64; GROUP]> {
    let bounds: [f64; SIZE] = core::array::from_fn(|at| *group.get(at).unwrap_or(&0.0));
    let (vectors, rest) = values.as_chunks::<4>();
    vectorized!(simd => {
        let (mut below, mut zero) = ([i64x4::splat(simd, 0); SIZE], f64x4::splat(simd, 0.0));
        for vector in vectors {
            let x = f64x4::load_array_ref(simd, vector);
            // 0·x is NaN unless x is finite, so this checks every value without a branch.
            zero = x.mul_add(zero, zero);
            for (below, bound) in below.iter_mut().zip(bounds) {
                // A lane that compares true holds -1, so subtracting it counts the value.
                *below -= x.simd_lt(bound).to_vector();
            }
        }
        let mut sums = [0; GROUP];
        for ((sum, lanes), bound) in sums.iter_mut().zip(below).zip(bounds) {
            *sum = lanes.reduce_sum() + rest.iter().filter(|&&x| x < bound).count() as i64;
        }
        (zero.reduce_sum() == 0.0 && rest.iter().all(|x| x.is_finite())).then_some(sums)
    })
}
