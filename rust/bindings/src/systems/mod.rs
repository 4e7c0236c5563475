//! One entry point for each of the core's complete tests.

pub mod calculator;
pub mod nag;
pub mod samples;
pub mod scipy;
pub mod tally;
pub mod two_sample;
