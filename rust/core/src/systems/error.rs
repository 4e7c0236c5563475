//! The error type of the complete tests.

use alloc::string::{String, ToString};
use core::fmt::{self, Display, Formatter};

use crate::Error;
use crate::error::MONTE_CARLO_HINT;

/// The result of a complete test.
pub type Outcome<T> = core::result::Result<T, Refusal>;

/// An error in the input. Its `Display` names the cause, and suggests a correction.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Refusal {
    /// One of the steps returned an error.
    Step(Error),
    /// The input breaks a rule of this particular test.
    Rule(String),
    /// An error that NAG has a code for.
    Nag {
        /// The code, from 1 to 9.
        ifail: u8,
        /// The message.
        reason: String,
    },
    /// After merging, the classes leave no degree of freedom.
    #[non_exhaustive]
    TooFewClasses {
        /// The number of classes that remain.
        classes: usize,
        /// The number of classes that the test needs.
        needed: f64,
        /// What to do about it.
        hint: &'static str,
    },
}

/// Returns a [`Refusal::Rule`] with this message.
macro_rules! bail {
    ($($message:tt)+) => {
        return Err($crate::systems::Refusal::Rule(alloc::format!($($message)+)))
    };
}

impl Refusal {
    /// Whether a sample's classes leave no degree of freedom, so that merging less might help.
    pub fn is_too_few_classes(&self) -> bool {
        matches!(self, Self::TooFewClasses { .. })
    }

    /// The part of the message that another interface should replace with its own advice.
    #[doc(hidden)]
    pub fn hint(&self) -> Option<&'static str> {
        match self {
            Self::TooFewClasses { hint, .. } => Some(hint),
            Self::Step(Error::ExactTooLarge) => Some(MONTE_CARLO_HINT),
            _ => None,
        }
    }

    /// Gives the error one of NAG's `ifail` codes. Running out of memory has no code.
    #[doc(hidden)]
    pub fn coded(self, ifail: u8) -> Self {
        match self {
            Self::Step(Error::OutOfMemory | Error::Stopped) => self,
            _ => Self::Nag { ifail, reason: self.to_string() },
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Step(error)
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step(error) => error.fmt(f),
            Self::Rule(message) => f.write_str(message),
            Self::Nag { ifail, reason } => write!(f, "ifail = {ifail}: {reason}"),
            Self::TooFewClasses { classes, needed, hint } => write!(
                f,
                "too few classes to leave a degree of freedom: the test needs {needed}, but has \
                 {classes}; {hint}"
            ),
        }
    }
}

impl core::error::Error for Refusal {}
