//! The calculator's routine and commands. No Python frame stands between them and the caller.

pub mod commands;
mod lists;
pub mod routine;
