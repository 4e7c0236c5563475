//! From a sample and a model to observed and expected counts.
//!
//! k − 1 *cuts* divide the line into k classes, the outer two open. *Edges* are the cuts with a
//! bound added at each end.

pub mod count;
pub mod edges;
pub mod expected;
pub mod pool;

/// Which end of a class includes its edge.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Closed {
    /// A value on an edge belongs to the class above it.
    Left,
    /// A value on an edge belongs to the class below it.
    Right,
}
