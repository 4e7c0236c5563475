//! The complete tests, from data to result. They differ only in the rules that they choose for each
//! step.
//!
//! Create options with `Default`, and then set their fields. Each test returns its warnings in its
//! [`Report`].

#[macro_use]
mod error;

pub mod calculator;
mod estimate;
mod format;
mod hypothesis;
pub mod matlab;
pub mod nag;
mod observations;
pub mod openturns;
mod recording;
mod report;
pub mod scipy;
mod screen;
pub mod tally;
mod two_sample;
mod warning;

pub use error::{Outcome, Refusal};
pub use estimate::{Estimate, estimate, estimate_from_classes};
pub use hypothesis::Hypothesis;
pub use recording::{Class, Reading, Rounding, Statistic};
pub use report::{Method, Report};
pub use two_sample::two_sample;
pub use warning::{Category, Warning};
