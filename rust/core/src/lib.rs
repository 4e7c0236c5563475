//! The chi-square goodness-of-fit test, down to its own incomplete gamma function.
//!
//! ```
//! use chigof_core::{Rules, Table};
//!
//! // Sixty throws of a die, against equal proportions.
//! let table = Table::new(vec![13.0, 10.0, 6.0, 9.0, 8.0, 14.0], None)?;
//! let test = table.test(Rules::default())?;
//! assert_eq!(test.df, 5.0);
//! assert!((test.statistic - 4.6).abs() < 1e-14);
//! assert!((test.pvalue - 0.466_616_274_115_330_6).abs() < 1e-15);
//! # Ok::<(), chigof_core::Error>(())
//! ```
//!
//! [`systems`] has each complete test as one function. MATLAB's, of a sample against a fitted
//! normal:
//!
//! ```
//! use chigof_core::systems::matlab::{Binning, Options, chi2gof};
//! use chigof_core::{Array, Missing, Sample};
//!
//! let x: Vec<f64> = (0..1000).map(f64::from).collect();
//! let sample = Sample::new(Array::from_slice("x", &x), None, Missing::Drop)?;
//! let mut options = Options::default();
//! options.binning = Binning::Number(8);
//! let report = chi2gof(&sample, &options)?;
//! assert_eq!((report.test.observed, report.test.df), (vec![125.0; 8], 5.0));
//! assert!(report.test.pvalue < 0.05 && report.warnings.is_empty());
//! # Ok::<(), chigof_core::systems::Refusal>(())
//! ```
//!
//! OpenTURNS's, which chooses the classes itself:
//!
//! ```
//! use chigof_core::systems::Hypothesis;
//! use chigof_core::systems::openturns::{Options, fit_test};
//! use chigof_core::{Array, Family, Missing, Sample};
//!
//! // Deaths by horse kick in 200 corps-years.
//! let deaths = Array::from_slice("deaths", &[0.0, 1.0, 2.0, 3.0, 4.0]);
//! let corps = Array::from_slice("corps", &[109.0, 65.0, 22.0, 3.0, 1.0]);
//! let sample = Sample::new(deaths, Some(corps), Missing::Refuse)?;
//! let report = fit_test(&sample, Hypothesis::Fit(Family::Poisson.into()), &Options::default())?;
//! assert!((report.fitted.unwrap()[0] - 0.61).abs() < 1e-15);
//! assert!((report.test.pvalue - 0.802_148_883_3).abs() < 1e-9);
//! # Ok::<(), chigof_core::systems::Refusal>(())
//! ```
//!
//! They are made of these steps, which can also be called alone:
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
//! The crate is `no_std` with `alloc`. The default feature `std` adds [`threads`], and uses AVX2 or
//! AVX-512 where the CPU has it. Bad input gives an [`Error`], never a panic.

#![no_std]
#![deny(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[macro_use]
#[doc(hidden)]
pub mod cpu;

mod batch;
pub mod chi2;
pub mod classes;
mod data;
mod distribution;
mod error;
pub mod limits;
mod math;
pub mod multinomial;
mod statistic;
pub mod systems;
pub mod threads;

pub use batch::{Batch, NanPolicy};
pub use data::{
    Array, Element, Layout, Missing, Sample, Summary, broadcast_shape, count_total, map_pairs,
};
pub use distribution::{Distribution, Family, Form, Function, Model, Points, Support};
pub use error::{Error, Result};
pub use math::{MASKED, is_masked};
pub use statistic::{Divergence, EmptyClasses, Freedom, PerClass, Rules, Scaling, Table, Test};
