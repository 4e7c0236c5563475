//! Quantiles, by Newton's method on the logarithm of the smaller tail against ln x.
//!
//! That curve is concave, so after one step the iterates approach the root from one side. Near the
//! root, Halley's correction saves a step or two.

use fearless_simd::prelude::*;

use super::regions::DfCache;
use crate::cpu::Lanes;
use crate::math::elementary::exp_excess;
use crate::math::gamma::inverse_factorial_excess;
use crate::math::normal::rough_isf;
use crate::math::not_inlined::{exp, ln, ln_1p, ln_ratio, scaled_exp};

/// Past this df the first guess is right to the last bit.
const GUESS_SUFFICES: f64 = 1e26;
const MAX_STEPS: usize = 100;
/// Marks a quantile that did not converge. No true quantile is negative.
pub const UNRESOLVED: f64 = -1.0;

impl<V: Lanes> DfCache<V> {
    /// A lane stops once it has converged, so that its result does not depend on the others.
    #[inline(never)]
    pub(super) fn quantile(&mut self, p: V, upper: bool) -> V {
        at_level_of!(p => {
            let (zero, is_flipped) = (p.constant(0.0), p.simd_gt(p.constant(0.5)));
            let (target, upper) = (is_flipped.select(-p + 1.0, p), if upper { !is_flipped } else { is_flipped });
            let is_inner = target.simd_gt(zero);
            let target = is_inner.select(target, p.constant(0.5));
            let mut x = self.first_guess(target, upper);
            let mut open = is_inner & x.simd_ge(p.constant(f64::MIN_POSITIVE)) & self.df.simd_le(p.constant(GUESS_SUFFICES));
            for _ in 0..MAX_STEPS {
                if !open.any_true() {
                    break;
                }
                let (step, is_last) = self.step(open.select(x, self.df), target, upper);
                // In halves, which keeps the argument within the range of `exp_excess`.
                let half = (step * 0.5).mul_add(exp_excess(step * 0.5), step * 0.5);
                x = open.select((half * (half + 2.0)).mul_add(x, x), x);
                open &= !is_last;
            }
            let at_end = p.simd_eq(p).select(upper.select(p.constant(f64::INFINITY), zero), p);
            is_inner.select(open.select(p.constant(UNRESOLVED), x), at_end)
        })
    }

    /// How far ln x should move, and whether that leaves nothing to correct.
    #[inline(always)]
    fn step(&mut self, x: V, target: V, upper: V::Mask) -> (V, V::Mask) {
        let mut tail = self.direct_tail(x, false);
        let is_other = tail.is_upper ^ upper;
        if is_other.any_true() {
            tail.set(is_other, -scaled_exp(tail.factor, -tail.exponent) + 1.0, x.constant(0.0));
        }
        // ln(tail/target), and the size of its derivative. Neither underflows with the tail.
        let excess = (ln_ratio(tail.factor, target) + -tail.exponent).high;
        let [_, deviance] = self.saddle(x);
        let slope =
            scaled_exp(self.df * 0.5 * self.peak() / tail.factor, tail.exponent + -deviance);
        // Far from the root the tangent can be nearly flat.
        let newton =
            (upper.select(excess, -excess) / slope).max(x.constant(-2.0)).min(x.constant(2.0));
        let bend = newton * 0.5 * ((self.df - x) * 0.5 + upper.select(slope, -slope));
        let is_near = bend.abs().simd_lt(x.constant(0.2)) & newton.abs().simd_lt(x.constant(1.6));
        let step = is_near.select(newton / (bend + 1.0), newton);
        let close = is_near.select(x.constant(3e-6), x.constant(1e-8));
        (
            step,
            step.abs().simd_lt(x.constant(4e-16))
                | (excess.abs().simd_lt(close) & step.abs().simd_lt(close)),
        )
    }

    #[inline(always)]
    fn first_guess(&mut self, target: V, upper: V::Mask) -> V {
        let (df, a, one) = (self.df, self.df * 0.5, target.constant(1.0));
        let ln_target = ln(target);
        let z = rough_isf((ln_target * -2.0).sqrt());
        let z = upper.select(z, -z);
        // P(a, x) ≤ xᵃ/Γ(a + 1) gives a lower bound, which is tight as x goes to 0.
        let (ln_lower, is_small) = (upper.select(ln_1p(-target), ln_target), a.simd_lt(one));
        let ln_divisor =
            is_small.select(ln_1p(inverse_factorial_excess(a.min(one))), ln(self.peak()));
        let scale = is_small.select(one * 2.0, df * (1.0 / core::f64::consts::E));
        let bound = scale * exp((ln_lower - ln_divisor) / a);
        // Wilson and Hilferty: the cube root of x is nearly normal.
        let variance = one / (a * 9.0);
        let root = one - variance + z * variance.sqrt();
        let cubed = df * root * root * root;
        let bound_is_usable =
            (a.simd_lt(one * 0.25) & bound.simd_lt(one * 0.5)) | !cubed.simd_gt(bound);
        df.simd_gt(one * GUESS_SUFFICES)
            .select(df + z * 2.0 * a.sqrt(), bound_is_usable.select(bound, cubed))
    }
}
