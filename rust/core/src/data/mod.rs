//! Callers' values, read in place and a chunk at a time, whatever their type and layout.

mod array;
mod compat;
mod counts;
mod distinct;
mod element;
mod grid_points;
mod histogram;
mod map;
mod sample;
mod summary;
mod widen;

pub(crate) use array::unravel;
pub use array::{Array, Layout, broadcast_shape};
pub use counts::count_total;
pub(crate) use counts::{COUNT_RULE, CountTotals, TOTAL_OVERFLOWS};
pub(crate) use distinct::{FrequencyTable, Search};
pub use element::Element;
pub(crate) use grid_points::GridPoints;
pub use map::map_pairs;
pub(crate) use sample::{Chunk, all_at_least};
pub use sample::{Missing, Sample};
pub use summary::Summary;

/// Values handled at a time: a few such chunks fit in the first-level cache.
pub(crate) const CHUNK: usize = 1024;
