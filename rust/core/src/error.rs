//! The errors of the individual steps, and their messages.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};

pub(crate) const MONTE_CARLO_HINT: &str = "use Monte Carlo (method=\"monte-carlo\")";
pub(crate) const NUMBER_RULE: &str = "it must be a number";
pub(crate) const WRONG_SIZE: &str = "has the wrong size";

/// The result of anything that checks its input.
pub type Result<T> = core::result::Result<T, Error>;

/// An error in the input, with the argument and the position that caused it.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs)] // The message shows what each field means.
pub enum Error {
    /// One value breaks a rule. `index` is empty for a scalar.
    Value { name: &'static str, index: Vec<usize>, value: f64, rule: &'static str },
    /// An argument as a whole is invalid.
    Argument { name: &'static str, problem: &'static str },
    /// An argument has no values.
    Empty { name: &'static str },
    /// Two arguments that go in pairs differ in length.
    Lengths { names: [&'static str; 2], lengths: [usize; 2], unit: &'static str },
    /// Two arrays do not broadcast.
    Shapes { names: [&'static str; 2], shapes: [Vec<usize>; 2] },
    /// Counts add up to 0.
    ZeroTotal { name: &'static str },
    /// Something was observed in a class where nothing is expected.
    Impossible { index: usize, count: f64 },
    /// The classes leave no degree of freedom.
    NoFreedom { classes: usize, ddof: f64 },
    /// Observed and expected totals disagree, in the test at `index` of a batch.
    Totals { index: Vec<usize>, observed: f64, expected: f64, tolerance: f64 },
    /// A [`Model`](crate::Model) gave a value that no distribution could.
    Model { function: &'static str, point: f64, value: f64, rule: &'static str },
    /// One of the [`limits`](crate::limits) is passed.
    Limit { what: &'static str, asked: f64, limit: f64 },
    /// An exact p-value would take too much time or memory.
    ExactTooLarge,
    /// An allocation failed.
    OutOfMemory,
    /// A callback asked for the work to end. Its owner knows why.
    Stopped,
}

impl Error {
    /// A scalar argument breaks `rule`.
    #[doc(hidden)]
    pub fn scalar(name: &'static str, value: f64, rule: &'static str) -> Self {
        Self::Value { name, index: Vec::new(), value, rule }
    }

    /// The value at `index` of a list breaks `rule`.
    #[doc(hidden)]
    pub fn item(name: &'static str, index: usize, value: f64, rule: &'static str) -> Self {
        Self::Value { name, index: alloc::vec![index], value, rule }
    }
}

/// Returns an error for the first of `values` that is not `allowed`.
#[inline]
pub(crate) fn require_all(
    name: &'static str,
    values: &[f64],
    allowed: impl Fn(f64) -> bool,
    rule: &'static str,
) -> Result<()> {
    match values.iter().position(|&value| !allowed(value)) {
        Some(index) => Err(Error::item(name, index, values[index], rule)),
        None => Ok(()),
    }
}

pub(crate) const PROBABILITY_RULE: &str = "a probability must lie between 0 and 1";

/// Returns an error for a `p` outside [0, 1].
pub(crate) fn require_probability(p: f64) -> Result<()> {
    if (0.0..=1.0).contains(&p) {
        return Ok(());
    }
    Err(Error::scalar("p", p, PROBABILITY_RULE))
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// A number as a person would type it: 3, 0.25, 1e300.
pub(crate) struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if crate::is_masked(value) => f.write_str("masked"),
            value if value == 0.0 || (1e-5..1e15).contains(&value.abs()) => write!(f, "{value}"),
            value => write!(f, "{value:e}"),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value { name, index, value, rule } if index.is_empty() => {
                write!(f, "{name} is {}; {rule}", Number(*value))
            }
            Self::Value { name, index, value, rule } => {
                write!(f, "{name}{index:?} is {}; {rule}", Number(*value))
            }
            Self::Argument { name, problem } => write!(f, "{name} {problem}"),
            Self::Empty { name } => write!(f, "{name} is empty; there is no data to use"),
            Self::Lengths { names: [first, second], lengths: [one, other], unit } => {
                write!(f, "{first} has {one} {unit}, {second} has {other}")
            }
            Self::Shapes { names: [first, second], shapes: [one, other] } => write!(
                f,
                "{first} has shape {one:?} and {second} has shape {other:?}; they do not broadcast"
            ),
            Self::ZeroTotal { name } => {
                write!(f, "the total of {name} is 0; at least one count must be positive")
            }
            Self::Impossible { index, count } => write!(
                f,
                "observed[{index}] is {} but expected[{index}] is 0; give that class a positive \
                 expected count or merge it with another",
                Number(*count)
            ),
            Self::NoFreedom { classes: 1, .. } => f.write_str(
                "a single class leaves no degrees of freedom; a test needs at least 2 classes",
            ),
            Self::NoFreedom { classes, ddof } => write!(
                f,
                "{classes} classes with ddof={} leave no degrees of freedom; lower ddof or use \
                 more classes",
                Number(*ddof)
            ),
            Self::Totals { index, observed, expected, tolerance } => {
                if !index.is_empty() {
                    write!(f, "in test {index:?}, ")?;
                }
                write!(
                    f,
                    "f_obs sums to {} and f_exp to {}, but the totals must agree to a relative \
                     tolerance of {tolerance:.2e}; ",
                    Number(*observed),
                    Number(*expected)
                )?;
                f.write_str(if index.is_empty() {
                    "if f_exp holds ratios or probabilities, use gof, which scales them; only if \
                     the totals are meant to differ, use chisquare with sum_check=False"
                } else {
                    "to scale ratios to the total of each row, pass f_exp / np.sum(f_exp, -1, \
                     keepdims=True) * np.sum(f_obs, -1, keepdims=True); if each column is a test, \
                     write 0 in place of -1"
                })
            }
            Self::Model { function, point, value, rule } => {
                write!(f, "{function}({}) returned {}; {rule}", Number(*point), Number(*value))
            }
            Self::Limit { what, asked, limit } => {
                write!(
                    f,
                    "too many {what}: {} exceeds the limit of {}",
                    Number(*asked),
                    Number(*limit)
                )
            }
            Self::ExactTooLarge => write!(
                f,
                "observed has too many possible outcomes for an exact p-value; {MONTE_CARLO_HINT}"
            ),
            Self::OutOfMemory => f.write_str("not enough memory for an input of this size"),
            Self::Stopped => f.write_str("stopped by a callback"),
        }
    }
}

impl core::error::Error for Error {}
