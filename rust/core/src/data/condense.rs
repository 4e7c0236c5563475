//! A long sample of whole numbers as a short table of frequencies, so that memory is read once.

use alloc::vec::Vec;
use core::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u64x8;

use super::{CHUNK, Element, Sample};
use crate::Error;
use crate::cpu::{LANES, load};
use crate::threads::Plan;

/// The values must lie among this many whole numbers around the first.
const WINDOW: usize = 1024;
const WORTH_IT: usize = 16 * WINDOW;
const GRAIN: usize = 32 * CHUNK;
/// Neighbours go to separate counters, so that equal ones do not wait for each other.
const COUNTERS: usize = 4;

type Counters = [[u32; COUNTERS]; WINDOW];

impl Sample<'_> {
    /// The distinct values and their frequencies, if the sample is long, unweighted, and has
    /// nothing but whole numbers close together.
    pub fn condensed(&self) -> Option<[Vec<f64>; 2]> {
        if self.is_weighted() || !(WORTH_IT..u32::MAX as usize).contains(&self.len()) {
            return None;
        }
        let lowest = libm::floor(self.values.read(0..1, &mut [0.0])[0]) - (WINDOW / 2) as f64;
        let count = |block: Range<usize>| {
            let mut counters = [[0; COUNTERS]; WINDOW];
            let first = lowest as i64;
            if let Some(integers) = self.values.in_place(Element::I64, block.clone()) {
                let misfits =
                    bump(&mut counters, integers, |value: i64| value.wrapping_sub(first) as u64);
                (misfits < WINDOW as u64).then_some(())?;
            } else if let Some(bytes) = self.values.in_place(Element::U8, block.clone()) {
                bump(&mut counters, bytes, |value: u8| (i64::from(value) - first) as u64);
            } else {
                let try_add =
                    |counters: &mut Counters, values: &[f64]| add(counters, lowest, values);
                self.visit(block, &mut counters, &try_add, &|_, _| Err(Error::Stopped)).ok()?;
            }
            Some(counters.iter().map(|each| each.iter().sum()).collect::<Vec<u32>>())
        };
        // Most samples that cannot serve show it at once.
        count(0..CHUNK).filter(|_| lowest.abs() < 1e15)?;
        let plan = Plan::new(self.len(), GRAIN).at_most(16);
        let blocks: Vec<_> = plan.run(plan.ranges(), &count).into_iter().collect::<Option<_>>()?;
        let frequency =
            |slot: usize| f64::from(blocks.iter().map(|block| block[slot]).sum::<u32>());
        let all = (0..WINDOW).map(|slot| (lowest + slot as f64, frequency(slot)));
        let (values, frequencies) = all.filter(|pair| pair.1 > 0.0).unzip();
        Some([values, frequencies])
    }
}

/// Counts `values` if all are whole numbers in the window, and tells whether they were.
fn add(counters: &mut Counters, lowest: f64, values: &[f64]) -> bool {
    // Adding this rounds to a whole number, which then stands in the low bits.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    let (mut slots, shift) = ([0u64; CHUNK], ROUNDER - lowest);
    let fit = vectorized!(simd => {
        let mut misfits = u64x8::splat(simd, 0);
        for (start, slots) in (0..values.len()).step_by(LANES).zip(slots.as_chunks_mut().0) {
            let x = load(simd, values, start, lowest);
            let (rounded, slot) = (x + shift, (x + shift).to_bits() ^ ROUNDER.to_bits());
            slot.store_array(slots);
            misfits |= (slot & !(WINDOW as u64 - 1)) | ((rounded - shift - x).to_bits() << 1);
        }
        misfits.simd_eq(0).all_true()
    });
    if fit {
        bump(counters, &slots[..values.len()], |slot| slot);
    }
    fit
}

/// Counts each item in its slot, modulo the window. Returns the union of the slots' bits.
#[inline(always)]
fn bump<T: Copy>(counters: &mut Counters, items: &[T], slot_of: impl Fn(T) -> u64) -> u64 {
    let ((groups, rest), mut all_bits) = (items.as_chunks::<COUNTERS>(), 0);
    let mut one = |(counter, &item): (usize, &T)| {
        let slot = slot_of(item);
        all_bits |= slot;
        counters[slot as usize % WINDOW][counter] += 1;
    };
    groups.iter().for_each(|group| group.iter().enumerate().for_each(&mut one));
    rest.iter().enumerate().for_each(one);
    all_bits
}
