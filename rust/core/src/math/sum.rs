//! Compensated summation: the error stays near one rounding, however many terms there are.

#[derive(Clone, Copy, Default)]
pub struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let (rounded, lost) = super::twofold::two_sum(self.rounded, term);
        self.rounded = rounded;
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
    terms.iter().for_each(|&term| sum.add(term));
    sum.value()
}
