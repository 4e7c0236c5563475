//! Callers' values, read in place and a chunk at a time, whatever their type and layout.

mod array;
mod condense;
mod element;
mod map;
mod sample;
mod summary;

pub(crate) use array::unravel;
pub use array::{Array, Layout, broadcast_shape};
pub use element::Element;
pub use map::map_pairs;
pub(crate) use sample::Chunk;
pub use sample::{Missing, Sample};
pub use summary::Summary;

/// Values handled at a time: a few such chunks fit in the first-level cache.
pub(crate) const CHUNK: usize = 1024;

/// What a masked value reads as: a NaN that arithmetic does not produce.
pub const MASKED: f64 = f64::from_bits(0x7ff8_6d61_736b_6564);

/// Whether `value` is [`MASKED`].
#[inline]
pub fn is_masked(value: f64) -> bool {
    value.to_bits() == MASKED.to_bits()
}
