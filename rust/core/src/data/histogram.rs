//! The histogram of a sample of integers. A test then reads the sample only once.

use alloc::vec::Vec;
use core::ops::ControlFlow::{Break, Continue};
use core::ops::Range;

use super::{CHUNK, Element, FrequencyTable, GridPoints, Sample};
use crate::cpu::LANES;
use crate::limits;
use crate::threads::Plan;

/// The values must lie among this many integers around the first.
const WINDOW: usize = 1024;
/// From this length on, a sample is quicker to count once than to read for each step of a test.
const WORTH_COUNTING: usize = 16 * WINDOW;
const GRAIN: usize = 32 * CHUNK;
/// Consecutive values go to separate counters. Otherwise a run of equal values would make each
/// increment wait for the one before.
const COUNTERS: usize = 4;

type Counters<const SLOTS: usize> = [[u32; COUNTERS]; SLOTS];
type CountBlock<'a> = dyn Fn(Range<usize>) -> Option<Vec<u64>> + Sync + 'a;

impl Sample<'_> {
    /// The distinct values and their frequencies, if the sample is long, unweighted, and has
    /// nothing but integers close together. Missing values are left out.
    pub(crate) fn table_of_integers(&self) -> Option<FrequencyTable> {
        let (first, counts) = (self.len() >= WORTH_COUNTING).then(|| self.narrow_histogram())??;
        let rows = counts.iter().zip(first..).filter(|&(&count, _)| count > 0);
        let (values, counts) = rows.map(|(&count, value)| (value as f64, count as f64)).unzip();
        Some(FrequencyTable { values, counts })
    }

    /// A first integer, and the count of each from there on. `None` unless the sample is unweighted
    /// and has nothing but integers, at most `widest` apart.
    #[doc(hidden)]
    pub fn histogram(&self, widest: usize) -> Option<(i64, Vec<u64>)> {
        if let Some(found) = self.narrow_histogram() {
            return Some(found);
        }
        if !self.has_integer_type() || self.is_weighted() {
            return None;
        }
        let [low, high] = self.summary().ok()?.range;
        if high - low >= widest as f64 || low.abs() >= 1e15 {
            return None;
        }
        let mut counts = limits::filled(0, (high - low) as usize + 1).ok()?;
        let visited = self.visit(0..self.len(), &mut |chunk| {
            for value in chunk.values {
                // Only a thread that writes to the array meanwhile could put a value out of range.
                let Some(count) = counts.get_mut((value - low) as usize) else {
                    return Ok(Break(()));
                };
                *count += 1;
            }
            Ok(Continue(()))
        });
        visited.ok()?.continue_value()?;
        Some((low as i64, counts))
    }

    /// The histogram of bytes, or of integers in a window around the first.
    fn narrow_histogram(&self) -> Option<(i64, Vec<u64>)> {
        if self.is_weighted() || !(1..u32::MAX as usize).contains(&self.len()) {
            return None;
        }
        let element = self.values.element();
        if matches!(element, Element::U8 | Element::I8)
            && let Some(bytes) = self.values.in_place::<u8>(element, 0..self.len())
        {
            let minimum = if element == Element::I8 { i8::MIN } else { 0 };
            let counts = self.in_blocks(&|block| Some(count_bytes(&bytes[block], minimum)))?;
            return Some((minimum.into(), counts));
        }
        let (start, scratch) = (0..self.len().min(LANES), &mut Vec::new());
        let present = self.values.read(start, scratch).iter().find(|value| !value.is_nan())?;
        let lowest = libm::floor(*present) - (WINDOW / 2) as f64;
        let count = |block| self.count_in_window(block, lowest);
        // The first chunk rules out most samples that are not small integers.
        if lowest.abs() >= 1e15 || (self.len() > 8 * CHUNK && count(0..CHUNK).is_none()) {
            return None;
        }
        Some((lowest as i64, self.in_blocks(&count)?))
    }

    /// The counts in a block of the integers from `lowest` on. `None` if it has other values.
    fn count_in_window(&self, block: Range<usize>, lowest: f64) -> Option<Vec<u64>> {
        let (mut counters, first) = ([[0; COUNTERS]; WINDOW], lowest as i64);
        let slot_of = |value: i64| value.wrapping_sub(first) as u64;
        let all_fit = if let Some(integers) = self.values.in_place(Element::I64, block.clone()) {
            bump(&mut counters, integers, slot_of) < WINDOW as u64
        } else if let Some(integers) = self.values.in_place(Element::I32, block.clone()) {
            bump(&mut counters, integers, |value: i32| slot_of(value.into())) < WINDOW as u64
        } else {
            let window = GridPoints { first: lowest, unit: 1.0, len: WINDOW, tolerance: 0.0 };
            let mut slots = [0; CHUNK];
            let visited = self.visit(block, &mut |chunk| {
                if !window.locate(chunk.values, &mut slots) {
                    return Ok(Break(()));
                }
                bump(&mut counters, &slots[..chunk.values.len()], |slot| slot);
                Ok(Continue(()))
            });
            visited == Ok(Continue(()))
        };
        all_fit.then(|| totals(&counters))
    }

    /// The sum of what `count` gives for each block of the sample.
    fn in_blocks(&self, count: &CountBlock<'_>) -> Option<Vec<u64>> {
        let plan = Plan::new(self.len(), GRAIN).at_most(16);
        let mut blocks = plan.run(plan.ranges(), count).into_iter();
        let mut counts = blocks.next()??;
        for block in blocks {
            counts.iter_mut().zip(block?).for_each(|(count, more)| *count += more);
        }
        Some(counts)
    }
}

/// The count of each byte, from the `minimum` that their type has.
fn count_bytes(bytes: &[u8], minimum: i8) -> Vec<u64> {
    let mut counters = [[0; COUNTERS]; 256];
    bump(&mut counters, bytes, |value| value.into());
    // Negative numbers were counted after the others.
    counters.rotate_left(minimum.unsigned_abs().into());
    totals(&counters)
}

fn totals(counters: &[[u32; COUNTERS]]) -> Vec<u64> {
    counters.iter().map(|&[a, b, c, d]| u64::from(a + b + c + d)).collect()
}

/// Counts each item in its slot, modulo the window. Returns the union of the slots' bits.
#[inline(always)]
fn bump<T: Copy, const SLOTS: usize>(
    counters: &mut Counters<SLOTS>,
    items: &[T],
    slot_of: impl Fn(T) -> u64,
) -> u64 {
    let ((groups, rest), mut all_bits) = (items.as_chunks::<COUNTERS>(), 0);
    let mut one = |(counter, &item): (usize, &T)| {
        let slot = slot_of(item);
        all_bits |= slot;
        counters[slot as usize % SLOTS][counter] += 1;
    };
    groups.iter().for_each(|group| group.iter().enumerate().for_each(&mut one));
    rest.iter().enumerate().for_each(one);
    all_bits
}
