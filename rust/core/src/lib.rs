//! The chi-square goodness-of-fit test, down to its own incomplete gamma function.
//!
//! ```
//! use chigof_core::{Rules, Table};
//!
//! // Sixty throws of a die, against equal shares.
//! let table = Table::new(vec![13.0, 10.0, 6.0, 9.0, 8.0, 14.0], None)?;
//! let test = table.test(Rules::default())?;
//! assert_eq!(test.df, 5.0);
//! assert!((test.statistic - 4.6).abs() < 1e-14);
//! assert!((test.pvalue - 0.466_616_274_115_330_6).abs() < 1e-15);
//! # Ok::<(), chigof_core::Error>(())
//! ```
//!
//! Data flows one way, and each step exists once:
//!
//! | step | where |
//! |---|---|
//! | values | [`Array`], [`Sample`] |
//! | class counts | [`classes::edges`], [`classes::count`] |
//! | expected counts | [`classes::expected`], from a [`Distribution`] or any other [`Model`] |
//! | pooling | [`classes::pool`] |
//! | statistic and df | [`Table::test`] for one test, [`Batch`] for many |
//! | p-value | [`chi2`], [`multinomial`] |
//!
//! The crate is `no_std` with `alloc`. The default feature `std` adds [`threads`] and picks the
//! [`cpu`] level at run time. Bad input gives an [`Error`], never a panic.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[macro_use]
pub mod cpu;

pub mod chi2;
pub mod classes;
mod data;
mod distribution;
mod error;
pub mod limits;
mod math;
pub mod multinomial;
mod statistic;
pub mod threads;

pub use data::{
    Array, Element, Layout, MASKED, Missing, Sample, Summary, broadcast_shape, is_masked, map_pairs,
};
pub use distribution::{Distribution, Family, Function, Model, Points, Support};
pub use error::{Error, Result};
pub use statistic::{
    Batch, Divergence, EmptyClasses, Freedom, NanPolicy, PerClass, Rules, Scaling, Table, Test,
    count_total,
};
