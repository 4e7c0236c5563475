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

    fn add_many(&mut self, terms: &[f64]) {
        let (rounded, lost) = vectorized!(simd => {
            let (mut rounded, mut lost) = (Wide::splat(simd, 0.0), Wide::splat(simd, 0.0));
            for_vectors::<false, _>(simd, terms, 0.0, #[inline(always)] |term| {
                let (sum, error) = two_sum(rounded, term);
                (rounded, lost) = (sum, lost + error);
            });
            (rounded.to_array(), lost.reduce_sum())
        });
        rounded.into_iter().for_each(|lane| self.add(lane));
        self.lost += lost;
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        // An infinite term makes the correction NaN.
        if self.rounded.is_finite() { self.rounded + self.lost } else { self.rounded }
    }
}

#[inline]
pub fn total(terms: &[f64]) -> f64 {
    let mut sum = Sum::default();
    if terms.len() < 4 * LANES {
        terms.iter().for_each(|&term| sum.add(term));
    } else {
        sum.add_many(terms);
    }
    sum.value()
}
