//! Raw values with optional frequencies, checked and handed on a chunk at a time.

use alloc::vec::Vec;
use core::ops::Range;

use fearless_simd::prelude::*;

use super::{Array, CHUNK, Element, FrequencyTable};
use crate::cpu::{Wide, for_weighted_vectors};
use crate::threads::{Plan, blocks};
use crate::{Error, Result, is_masked};

/// What becomes of a NaN in a sample. A masked value is always left out.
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
}

/// Finite values, and their frequencies if there are any. Never empty, and at most [`CHUNK`] long.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub values: &'a [f64],
    pub weights: Option<&'a [f64]>,
}

impl<'a> Sample<'a> {
    /// Each value counts as often as its frequency says; frequencies need not be whole.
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
            _ => Ok(Self { values, frequencies, missing }),
        }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.values.name()
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The `table` as a sample with this one's name.
    pub(crate) fn like<'b>(&self, table: &'b FrequencyTable) -> Sample<'b> {
        table.as_sample(self.name())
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
            let mut picked = alloc::vec![0.0; runs * RUN];
            let doubles = all.in_place::<f64>(Element::F64, 0..all.len());
            for (run, out) in picked.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
                // Each run starts elsewhere in its stretch, or periodic data would show one phase.
                let offset =
                    (super::distinct::hash(run as u64) >> 32) as usize % (stretch - RUN + 1);
                let start = run * stretch
                    + (run as u64 * (self.len() % runs) as u64 / runs as u64) as usize;
                match doubles {
                    Some(doubles) => out.copy_from_slice(&doubles[start + offset..][..RUN]),
                    None => all.fill(start + offset, out),
                }
            }
            picked
        };
        let (values, frequencies) = (pick(&self.values), self.frequencies.as_ref().map(pick));
        work(&Sample {
            values: Array::from_slice(self.name(), &values),
            frequencies: frequencies.as_deref().map(|some| Array::from_slice("frequency", some)),
            missing: self.missing,
        })
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.frequencies.is_some()
    }

    pub(crate) fn has_integer_type(&self) -> bool {
        self.values.element().epsilon().is_none()
    }

    /// One accumulator for each block of `plan`, in order, each given its block's chunks.
    ///
    /// `try_add` is offered unweighted values before they are checked, so that memory is read in
    /// one loop. It must take them only if all are finite, and tell whether it did.
    pub(crate) fn accumulate<T: Send>(
        &self,
        plan: Plan,
        start: &(dyn Fn() -> Result<T> + Sync),
        try_add: &(dyn Fn(&mut T, &[f64]) -> bool + Sync),
        add: &(dyn Fn(&mut T, Chunk<'_>) + Sync),
    ) -> Result<Vec<T>> {
        let of_block = |block| {
            let mut partial = start()?;
            self.visit(block, &mut partial, try_add, &|partial, chunk| {
                add(partial, chunk);
                Ok(())
            })?;
            Ok(partial)
        };
        if (1..=plan.block).contains(&self.len()) {
            return Ok(alloc::vec![of_block(0..self.len())?]);
        }
        plan.run(plan.ranges(), &of_block).into_iter().collect()
    }

    pub(crate) fn visit<T>(
        &self,
        block: Range<usize>,
        state: &mut T,
        try_add: &dyn Fn(&mut T, &[f64]) -> bool,
        add: &dyn Fn(&mut T, Chunk<'_>) -> Result<()>,
    ) -> Result<()> {
        let [mut read_values, mut read_weights, mut kept_values, mut kept_weights] =
            [const { Vec::new() }; 4];
        let take = |state: &mut T, values: &[f64], weights: Option<&[f64]>| {
            if weights.is_none() && try_add(state, values) {
                return Ok(true);
            }
            let are_valid = all_valid(values, weights);
            if are_valid { add(state, Chunk { values, weights }).map(|()| true) } else { Ok(false) }
        };
        let mut had_gaps = false;
        for range in blocks(block, CHUNK) {
            let values = self.values.read_with(range.clone(), &mut read_values);
            let weights = self
                .frequencies
                .as_ref()
                .map(|all| all.read_with(range.clone(), &mut read_weights));
            // Gaps seldom come alone, so after one the chunk is not first tried as it is.
            if !had_gaps && take(state, values, weights)? {
                continue;
            }
            kept_values.resize(values.len(), 0.0);
            if weights.is_none() {
                let present = self.without_missing(values, &mut kept_values);
                had_gaps = present.len() < values.len();
                if present.is_empty() || take(state, present, None)? {
                    continue;
                }
            }
            kept_weights.resize(values.len(), 0.0);
            let mut kept = 0;
            for (at, &value) in values.iter().enumerate() {
                let weight = weights.map_or(1.0, |weights| weights[at]);
                (kept_values[kept], kept_weights[kept]) = (value, weight);
                kept += usize::from(self.keeps(range.start + at, value, weight)?);
            }
            if kept > 0 {
                add(
                    state,
                    Chunk {
                        values: &kept_values[..kept],
                        weights: weights.map(|_| &kept_weights[..kept]),
                    },
                )?;
            }
        }
        Ok(())
    }

    /// The `values` that are not left out, in `room`. It has no branch, as gaps come at random.
    fn without_missing<'r>(&self, values: &[f64], room: &'r mut [f64]) -> &'r [f64] {
        let (drops_nan, mut kept) = (self.missing == Missing::Drop, 0);
        for &value in values {
            room[kept] = value;
            kept += usize::from(!(is_masked(value) | (drops_nan & value.is_nan())));
        }
        &room[..kept]
    }

    #[inline]
    fn keeps(&self, index: usize, value: f64, weight: f64) -> Result<bool> {
        if value.is_nan() && self.missing == Missing::Refuse && !is_masked(value) {
            return Err(self.values.fault(index, value, "remove or mask missing values first"));
        }
        if value.is_nan() || weight.is_nan() {
            return Ok(false);
        }
        match &self.frequencies {
            _ if value.is_infinite() => {
                Err(self.values.fault(index, value, "sample values must be finite"))
            }
            Some(all) if weight < 0.0 || weight.is_infinite() => {
                Err(all.fault(index, weight, "frequencies must be finite and not negative"))
            }
            _ => Ok(true),
        }
    }

    /// Refuses the first value that is not `allowed`, leaving out those that count for nothing.
    pub(crate) fn require(&self, allowed: &dyn Fn(f64) -> bool, rule: &'static str) -> Result<()> {
        let (mut read_values, mut read_weights) = ([0.0; CHUNK], [0.0; CHUNK]);
        for range in blocks(0..self.len(), CHUNK) {
            let values = self.values.read(range.clone(), &mut read_values);
            let weights =
                self.frequencies.as_ref().map(|all| all.read(range.clone(), &mut read_weights));
            for (at, &value) in values.iter().enumerate() {
                if !value.is_nan()
                    && weights.is_none_or(|weights| weights[at] > 0.0)
                    && !allowed(value)
                {
                    return Err(self.values.fault(range.start + at, value, rule));
                }
            }
        }
        Ok(())
    }
}

/// Whether all values are finite, and all weights finite and not negative.
fn all_valid(values: &[f64], weights: Option<&[f64]>) -> bool {
    let weights = weights.unwrap_or(&[0.0; CHUNK][..values.len()]);
    vectorized!(simd => {
        let (mut zero, mut least) = (Wide::splat(simd, 0.0), Wide::splat(simd, 0.0));
        for_weighted_vectors(simd, [values, weights], 0.0, #[inline(always)] |x, weight| {
            // 0·x is NaN unless x is finite, so this sum checks every value and weight without a
            // branch.
            zero = (x * 0.0).mul_add(weight, zero);
            least = least.min(weight);
        });
        (zero.simd_eq(0.0) & least.simd_ge(0.0)).all_true()
    })
}
