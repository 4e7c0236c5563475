//! Raw values with optional frequencies, checked and handed on a chunk at a time.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};
use core::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::prelude::*;

use super::{Array, CHUNK};
use crate::cpu::{Wide, for_vectors};
use crate::math::hash;
use crate::threads::{Plan, blocks};
use crate::{Error, Result, is_masked};

/// How a NaN in a sample is handled. A masked value is always left out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Missing {
    /// It is left out, with its frequency.
    Drop,
    /// It is an error.
    Refuse,
}

/// A sample. Its values are checked as they are read, so that checking costs no pass of its own.
pub struct Sample<'a> {
    pub(super) values: Array<'a>,
    pub(super) frequencies: Option<Array<'a>>,
    pub(super) missing: Missing,
    /// Set once a pass has found every value finite, so that later ones need not look.
    pub(super) is_all_finite: AtomicBool,
}

/// Finite values, and their frequencies if there are any. Never empty, and at most [`CHUNK`] long.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub values: &'a [f64],
    pub weights: Option<&'a [f64]>,
}

impl<'a> Sample<'a> {
    /// Each value counts as often as its frequency says; frequencies need not be integers.
    pub fn new(
        values: Array<'a>,
        frequencies: Option<Array<'a>>,
        missing: Missing,
    ) -> Result<Self> {
        match &frequencies {
            Some(other) if other.len() != values.len() => Err(Error::Lengths {
                names: [values.name(), other.name()],
                lengths: [values.len(), other.len()],
                unit: "values",
            }),
            _ => Ok(Self { values, frequencies, missing, is_all_finite: AtomicBool::new(false) }),
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.values.name()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// Runs `work` on about `most` values from all over the sample, or on all if they are no more.
    ///
    /// The values come three neighbours at a time, so that a sorted sample still shows its ties
    /// and the smallest step between its values.
    pub(crate) fn with_excerpt<T>(
        &self,
        most: usize,
        work: impl FnOnce(&Sample<'_>) -> Result<T>,
    ) -> Result<T> {
        const RUN: usize = 3;
        let runs = most / RUN;
        let stretch = self.len() / runs;
        if stretch <= RUN {
            return work(self);
        }
        let pick = |all: &Array<'_>| {
            let (mut picked, mut scratch) = (alloc::vec![0.0; runs * RUN], Vec::new());
            for (run, out) in picked.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
                // Each run starts elsewhere in its stretch, or periodic data would show one phase.
                let offset = (hash(run as u64) >> 32) as usize % (stretch - RUN + 1);
                let start = run * stretch
                    + (run as u64 * (self.len() % runs) as u64 / runs as u64) as usize
                    + offset;
                out.copy_from_slice(all.read(start..start + RUN, &mut scratch));
            }
            picked
        };
        let (values, frequencies) = (pick(&self.values), self.frequencies.as_ref().map(pick));
        let frequencies = frequencies.as_deref().map(|some| Array::from_slice("frequency", some));
        work(&Sample::new(Array::from_slice(self.name(), &values), frequencies, self.missing)?)
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.frequencies.is_some()
    }

    pub(crate) fn has_integer_type(&self) -> bool {
        self.values.element().epsilon().is_none()
    }

    /// One accumulator for each block of `plan`, in order, each given its block's chunks.
    pub(crate) fn accumulate<T: Send>(
        &self,
        plan: Plan,
        start: &(dyn Fn() -> Result<T> + Sync),
        add: &(dyn Fn(&mut T, Chunk<'_>) + Sync),
    ) -> Result<Vec<T>> {
        let of_block = |block| {
            let mut partial = start()?;
            let visited = self.visit(block, &mut |chunk| {
                add(&mut partial, chunk);
                Ok(ControlFlow::Continue(()))
            });
            visited.map(|_| partial)
        };
        plan.run(plan.ranges(), &of_block).into_iter().collect()
    }

    /// Gives the chunks of a `block` to `each`, until that breaks off. Every pass goes through here.
    pub(crate) fn visit(
        &self,
        block: Range<usize>,
        each: &mut dyn FnMut(Chunk<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let [mut read_values, mut read_weights, mut kept_values, mut kept_weights] =
            [const { Vec::new() }; 4];
        for range in blocks(block, CHUNK) {
            let mut values = self.values.read(range.clone(), &mut read_values);
            let mut weights =
                self.frequencies.as_ref().map(|all| all.read(range.clone(), &mut read_weights));
            let are_finite =
                self.is_all_finite.load(Ordering::Relaxed) || all_at_least(values, f64::MIN);
            if !(are_finite && weights.is_none_or(|weights| all_at_least(weights, 0.0))) {
                kept_values.clear();
                kept_weights.clear();
                for (at, &value) in values.iter().enumerate() {
                    let weight = weights.map_or(1.0, |weights| weights[at]);
                    if self.keeps(range.start + at, value, weight)? {
                        kept_values.push(value);
                        kept_weights.push(weight);
                    }
                }
                (values, weights) = (&kept_values, weights.and(Some(&kept_weights[..])));
            }
            if !values.is_empty() && each(Chunk { values, weights })?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    #[inline]
    fn keeps(&self, index: usize, value: f64, weight: f64) -> Result<bool> {
        if value.is_nan() && self.missing == Missing::Refuse && !is_masked(value) {
            return Err(self.values.error_at(index, value, "remove or mask missing values first"));
        }
        if value.is_nan() || weight.is_nan() {
            return Ok(false);
        }
        match &self.frequencies {
            _ if value.is_infinite() => {
                Err(self.values.error_at(index, value, "sample values must be finite"))
            }
            Some(all) if weight < 0.0 || weight.is_infinite() => {
                Err(all.error_at(index, weight, "frequencies must be finite and not negative"))
            }
            _ => Ok(true),
        }
    }

    /// Returns an error for the first value that is not `allowed`, ignoring those of frequency 0.
    pub(crate) fn require(&self, allowed: &dyn Fn(f64) -> bool, rule: &'static str) -> Result<()> {
        let (mut read_values, mut read_weights) = (Vec::new(), Vec::new());
        for range in blocks(0..self.len(), CHUNK) {
            let values = self.values.read(range.clone(), &mut read_values);
            let weights =
                self.frequencies.as_ref().map(|all| all.read(range.clone(), &mut read_weights));
            for (at, &value) in values.iter().enumerate() {
                if !value.is_nan()
                    && weights.is_none_or(|weights| weights[at] > 0.0)
                    && !allowed(value)
                {
                    return Err(self.values.error_at(range.start + at, value, rule));
                }
            }
        }
        Ok(())
    }
}

/// Whether all `values` are finite, and none is below `minimum`.
pub(crate) fn all_at_least(values: &[f64], minimum: f64) -> bool {
    vectorized!(widest simd => {
        let mut are_all = Wide::splat(simd, 0.0).simd_eq(0.0);
        for_vectors::<false, _>(simd, values, minimum, #[inline(always)] |x| {
            are_all &= x.simd_ge(minimum) & x.simd_le(f64::MAX);
        });
        are_all.all_true()
    })
}
