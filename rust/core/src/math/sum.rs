//! Compensated summation: the error stays near one rounding, however many terms there are.

use fearless_simd::prelude::*;

use super::double_double::two_sum;
use crate::cpu::{LANES, Wide, for_vectors};

#[derive(Clone, Copy, Default)]
pub struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let (rounded, lost) = two_sum(self.rounded, term);
        self.rounded = rounded;
        self.lost += lost;
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        // An infinite term makes the correction NaN.
        if self.rounded.is_finite() { self.rounded + self.lost } else { self.rounded }
    }
}

/// The compensated sum of `$term` over the `$values`. `$term` of the `$padding` must be 0. It is a
/// macro because `$term` is computed for numbers in a short list, and for vectors in a long one.
macro_rules! sum_over {
    ($values:ident, $padding:expr, |$x:ident| $term:expr) => {{
        let mut sum = Sum::default();
        if $values.len() < 4 * LANES {
            $values.iter().for_each(|&$x| sum.add($term));
        } else {
            let (rounded, lost) = vectorized!(simd => {
                let (mut rounded, mut lost) = (Wide::splat(simd, 0.0), Wide::splat(simd, 0.0));
                for_vectors::<false, _>(simd, $values, $padding, #[inline(always)] |$x| {
                    let (sum, error) = two_sum(rounded, $term);
                    (rounded, lost) = (sum, lost + error);
                });
                (rounded.to_array(), lost.reduce_sum())
            });
            rounded.into_iter().for_each(|lane| sum.add(lane));
            sum.lost += lost;
        }
        sum.value()
    }};
}

pub fn total(terms: &[f64]) -> f64 {
    sum_over!(terms, 0.0, |term| term)
}

pub fn sum_of_squares_about(centre: f64, values: &[f64]) -> f64 {
    sum_over!(values, centre, |x| (x - centre) * (x - centre))
}
