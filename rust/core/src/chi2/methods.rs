//! The ways to compute the regularised incomplete gamma functions P(a, x) and Q(a, x).
//!
//! No loop has a cap: each ends because its terms fall. A lane's terms are zeroed once they are
//! negligible, so that its result does not depend on the other lanes.

use fearless_simd::prelude::*;

use crate::cpu::Lanes;
use crate::math::coefficients::{INVERSE_FACTORIAL, INVERSE_HALF_FACTORIAL, TEMME};
use crate::math::elementary::{erfcx, exp_excess, polynomial};
use crate::math::gamma::inverse_factorial_excess;

/// Beside a sum of about 1.
const NEGLIGIBLE: f64 = 1e-17;

/// Zeroes the negligible lanes of `term`, and returns whether any is left.
#[inline(always)]
fn still_counts<V: Lanes>(term: &mut V) -> bool {
    let counts = term.abs().simd_gt(term.constant(NEGLIGIBLE));
    *term = counts.select(*term, term.constant(0.0));
    counts.any_true()
}

/// eˣ Q(df/2, x) for integer df ≤ 40, as a sum of positive terms (DLMF 8.4.6, 8.4.10, 8.8.2).
#[inline(always)]
pub fn finite_sum<V: Lanes>(df: usize, x: V) -> V {
    if df.is_multiple_of(2) {
        return polynomial(x, &INVERSE_FACTORIAL[..df / 2]);
    }
    let root = x.sqrt();
    root.mul_add(polynomial(x, &INVERSE_HALF_FACTORIAL[..df / 2]), erfcx(root))
}

/// eˣ P(df/2, x) for integer df ≤ 10 and x < df/2: the terms that [`finite_sum`] leaves out.
#[inline(always)]
pub fn remaining_sum<V: Lanes>(df: usize, x: V) -> V {
    let (mut power, inverses) = if df.is_multiple_of(2) {
        (x.constant(1.0), &INVERSE_FACTORIAL)
    } else {
        (x.sqrt(), &INVERSE_HALF_FACTORIAL)
    };
    for _ in 0..df / 2 {
        power *= x;
    }
    // This many terms reach 1e-17 at the largest x.
    power * polynomial(x, &inverses[df / 2..][..17 + 3 * df / 2])
}

/// P(a, x) over xᵃe⁻ˣ/Γ(a + 1), for x < a (DLMF 8.11.4).
#[inline(always)]
pub fn lower_series<V: Lanes>(a: V, x: V) -> V {
    let (mut term, mut sum, mut n) = (x.constant(1.0), x.constant(0.0), 0.0);
    while still_counts(&mut term) {
        // Two terms share a division.
        n += 2.0;
        let shared = term * (x / ((a + (n - 1.0)) * (a + n)));
        term = shared * x;
        sum += shared.mul_add(a + n, term);
    }
    sum + 1.0
}

/// Q(a, x) for x < 1 and xᵃ ≥ 1/2, where P is too near 1 to subtract (DLMF 8.7.3).
#[inline(always)]
pub fn small_upper_series<V: Lanes>(a: V, x: V, ln_x: V) -> V {
    let (mut power, mut sum, mut n) = (x.constant(1.0), x.constant(0.0), 0.0);
    while still_counts(&mut power) {
        n += 1.0;
        power *= x * (-1.0 / n);
        sum += power * (a / (a + n));
    }
    // The leading factor is xᵃ/Γ(1 + a).
    let (ln_power, excess) = (ln_x * a, inverse_factorial_excess(a));
    let leading_less_one =
        ln_power.mul_add(exp_excess(ln_power), ln_power).mul_add(excess + 1.0, excess);
    -(leading_less_one + 1.0).mul_add(sum, leading_less_one)
}

/// Q(a, x) over xᵃe⁻ˣ/Γ(a), for x ≥ max(a, 1) in the `wanted` lanes (DLMF 8.9.2).
///
/// The continued fraction is summed as the differences of its convergents. These shrink, so their
/// rounding errors do too, where those of Lentz's product would pile up.
#[inline(always)]
pub fn upper_fraction<V: Lanes>(a: V, x: V, wanted: V::Mask) -> V {
    let zero = x.constant(0.0);
    let gap = wanted.select(x - a, zero);
    let mut term = wanted.select(x.constant(1.0), zero);
    let (mut ratio, mut sum, mut k) = (zero, zero, 0.0);
    while still_counts(&mut term) {
        let (is_done, mut added) = (term.simd_eq(zero), zero);
        for _ in 0..2 {
            k += 1.0;
            let numerator = (ratio + 1.0) * ((x.constant(k) - a) * k);
            ratio = numerator / ((gap + (2.0 * k - 1.0)) * (gap + (2.0 * k + 1.0)) - numerator);
            term *= ratio;
            added += term;
        }
        let counts = !is_done & added.simd_eq(added);
        (term, sum) = (counts.select(term, zero), sum + counts.select(added, zero));
    }
    (sum + 1.0) / (gap + 1.0)
}

/// Temme's uniform expansion (DLMF 8.12), folded for an a ≥ 20 into one polynomial in η.
pub struct TemmeSeries<V> {
    coefficients: [V; TEMME.len()],
    eta_scale: V,
}

impl<V: Lanes> TemmeSeries<V> {
    #[inline(always)]
    pub fn new(a: V) -> Self {
        // Each integration by parts moves a term down two powers of η and up one of 1/a.
        let (zero, inverse) = (a.constant(0.0), a.constant(1.0) / a);
        let (mut coefficients, mut next, mut later) = ([zero; TEMME.len()], zero, zero);
        for m in (0..TEMME.len()).rev() {
            (next, later) = ((inverse * (m + 2) as f64).mul_add(later, a.constant(TEMME[m])), next);
            coefficients[m] = next;
        }
        Self { coefficients, eta_scale: (inverse * 2.0).sqrt() }
    }

    /// The smaller tail over exp(−`deviance`), for |η| ≤ 0.9.
    #[inline(always)]
    pub fn tail(&self, deviance: V, is_upper: V::Mask, peak: V) -> V {
        let root = deviance.sqrt();
        let sign = is_upper.select(root.constant(1.0), root.constant(-1.0));
        let series = polynomial(root * sign * self.eta_scale, &self.coefficients);
        series.mul_add(sign * peak, erfcx(root) * 0.5)
    }
}
