//! The five ways to compute the regularised incomplete gamma functions P(a, x) and Q(a, x).
//!
//! No loop has a cap: each ends because its terms fall. A lane's terms are zeroed once they are
//! negligible, so that its result does not depend on the other lanes.

use fearless_simd::prelude::*;

use crate::cpu::Lanes;
use crate::math::coefficients::{INVERSE_FACTORIAL, INVERSE_HALF_FACTORIAL, TEMME};
use crate::math::elementary::{erfcx, exp_excess, polynomial};
use crate::math::gamma::ln_factorial;

/// Beside a sum of about 1.
const NEGLIGIBLE: f64 = 1e-17;

/// Zeroes the negligible lanes of `term`, and tells whether any is left.
#[inline(always)]
fn still_counts<V: Lanes>(term: &mut V) -> bool {
    let counts = term.abs().simd_gt(term.constant(NEGLIGIBLE));
    *term = counts.select(*term, term.constant(0.0));
    counts.any_true()
}

/// eˣ Q(df/2, x) for whole df ≤ 40, as a sum of positive terms (DLMF 8.4.6, 8.4.10, 8.8.2).
#[inline(always)]
pub fn finite_sum<V: Lanes>(df: usize, x: V) -> V {
    if df.is_multiple_of(2) {
        return polynomial(x, &INVERSE_FACTORIAL[..df / 2]);
    }
    let root = x.sqrt();
    root.mul_add(polynomial(x, &INVERSE_HALF_FACTORIAL[..df / 2]), erfcx(root))
}

/// P(a, x) over xᵃe⁻ˣ/Γ(a + 1), for x < a (DLMF 8.11.4).
#[inline(always)]
pub fn lower_series<V: Lanes>(a: f64, x: V) -> V {
    let (mut term, mut sum, mut n) = (x.constant(1.0), x.constant(0.0), 0.0);
    while still_counts(&mut term) {
        n += 1.0;
        term *= x * (1.0 / (a + n));
        sum += term;
    }
    sum + 1.0
}

/// Q(a, x) for x < 1 and xᵃ ≥ 1/2, where P is too near 1 to subtract (DLMF 8.7.3).
#[inline(always)]
pub fn small_upper_series<V: Lanes>(a: f64, x: V, ln_x: V) -> V {
    let (mut power, mut sum, mut n) = (x.constant(1.0), x.constant(0.0), 0.0);
    while still_counts(&mut power) {
        n += 1.0;
        power *= x * (-1.0 / n);
        sum += power * (a / (a + n));
    }
    let ln_leading = ln_x * a - ln_factorial(a);
    let leading_less_one = ln_leading.mul_add(exp_excess(ln_leading), ln_leading);
    -(leading_less_one + 1.0).mul_add(sum, leading_less_one)
}

/// Q(a, x) over xᵃe⁻ˣ/Γ(a), for x ≥ max(a, 1) in the `wanted` lanes (DLMF 8.9.2).
///
/// The continued fraction is summed as the differences of its convergents. These shrink, so their
/// rounding errors do too, where those of Lentz's product would pile up.
#[inline(always)]
pub fn upper_fraction<V: Lanes>(a: f64, x: V, wanted: V::Mask) -> V {
    let zero = x.constant(0.0);
    let gap = wanted.select(x - a, zero);
    let mut term = wanted.select(x.constant(1.0), zero);
    let (mut ratio, mut sum, mut k) = (zero, zero, 0.0);
    while still_counts(&mut term) {
        k += 1.0;
        let numerator = (ratio + 1.0) * (k * (k - a));
        ratio = numerator / ((gap + (2.0 * k - 1.0)) * (gap + (2.0 * k + 1.0)) - numerator);
        term = term.simd_eq(zero).select(zero, term * ratio);
        sum += term;
    }
    (sum + 1.0) / (gap + 1.0)
}

/// Temme's uniform expansion (DLMF 8.12), folded for one a ≥ 20 into one polynomial in η.
pub struct TemmeSeries {
    coefficients: [f64; TEMME.len()],
    eta_scale: f64,
    peak: f64,
}

impl TemmeSeries {
    pub fn new(a: f64, peak: f64) -> Self {
        // Each integration by parts moves a term down two powers of η and up one of 1/a.
        let mut coefficients = TEMME;
        let inverse = 1.0 / a;
        for m in (0..TEMME.len() - 2).rev() {
            coefficients[m] += (m + 2) as f64 * inverse * coefficients[m + 2];
        }
        Self { coefficients, eta_scale: libm::sqrt(2.0 * inverse), peak }
    }

    /// The smaller tail over exp(−`deviance`), for |η| ≤ 0.9.
    #[inline(always)]
    pub fn tail<V: Lanes>(&self, deviance: V, is_upper: V::Mask) -> V {
        let root = deviance.sqrt();
        let sign = is_upper.select(root.constant(1.0), root.constant(-1.0));
        let series = polynomial(root * sign * self.eta_scale, &self.coefficients);
        series.mul_add(sign * self.peak, erfcx(root) * 0.5)
    }
}
