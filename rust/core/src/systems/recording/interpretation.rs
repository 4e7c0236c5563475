//! Other interpretations of a sample, and the advice that selects each of them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Rounding;
use crate::systems::format::{short, significant};

/// An interpretation of the values under which a rejected hypothesis passes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)] // Each variant's comment names its fields.
pub enum Reading {
    /// The `least` value, the `greatest` value or both stand for all values beyond them.
    Capped { least: Option<f64>, greatest: Option<f64> },
    /// The values were rounded down or up to this `unit`.
    Shifted { rounding: Rounding, unit: f64 },
    /// Both of those at once.
    CappedAndShifted { least: Option<f64>, greatest: Option<f64>, rounding: Rounding, unit: f64 },
    /// The ties are uneven, so the smooth statistic is needed, with this `rounding`. If
    /// `needs_family` is set, the caller must pass a family instead of a fitted distribution.
    UnevenTies { rounding: Rounding, needs_family: bool },
    /// No test gives this, as [`Warning::FewClasses`](crate::systems::Warning::FewClasses) covers it.
    #[doc(hidden)]
    FitToClasses { edges: Vec<f64>, counts: Vec<f64> },
    /// The values are equally likely outcomes, and not measurements.
    Outcomes,
    /// A uniform distribution ends at its outermost rounded values, `low` and `high`.
    UniformEnds { low: f64, high: f64 },
}

impl Reading {
    /// For each interpretation: its assumption, its p-value, and the call that selects it. The call
    /// refers to the data as `sample`.
    pub(in crate::systems) fn describe_all(readings: &[(Self, f64)], sample: &str) -> String {
        let describe = |(reading, pvalue): &(Self, f64)| {
            let (condition, call) = (reading.condition(), reading.call(sample));
            format!("if you know that {condition}, then p = {}: {call}", significant(*pvalue, 3))
        };
        readings.iter().map(describe).collect::<Vec<_>>().join("; ")
    }

    /// What must be true of the values, as text.
    pub fn condition(&self) -> String {
        match *self {
            Self::Capped { least: Some(_), greatest: Some(_) } => {
                "the two extremes stand for all values beyond them".into()
            }
            Self::Capped { least: Some(least), .. } => {
                format!(
                    "{} stands for all values below it, as a detection limit does",
                    short(least)
                )
            }
            Self::Capped { greatest, .. } => {
                format!(
                    "{} stands for all values above it, as a cap does",
                    short(greatest.unwrap_or(0.0))
                )
            }
            Self::Shifted { rounding, unit } => {
                format!("they were rounded {} to steps of {}", rounding.name(), short(unit))
            }
            Self::CappedAndShifted { least, greatest, rounding, unit } => {
                let (shifted, capped) =
                    (Self::Shifted { rounding, unit }, Self::Capped { least, greatest });
                format!("{}, and {}", shifted.condition(), capped.condition())
            }
            Self::UnevenTies { rounding, .. } => format!(
                "their ties come from being rounded {}unevenly, as by significant \
                 figures, converted units or heaping",
                if rounding == Rounding::Nearest {
                    String::new()
                } else {
                    format!("{} and ", rounding.name())
                }
            ),
            Self::FitToClasses { .. } => "the parameters are those of the classes".into(),
            Self::Outcomes => "they are equally likely outcomes, such as a die's".into(),
            Self::UniformEnds { .. } => {
                "the outermost values are the ends of the distribution".into()
            }
        }
    }

    /// The classes to write in place of capped extremes, as text.
    pub fn classes(&self) -> Option<String> {
        let (Self::Capped { least, greatest } | Self::CappedAndShifted { least, greatest, .. }) =
            self
        else {
            return None;
        };
        let names = [least.map(|x| format!("\"<={x}\"")), greatest.map(|x| format!("\"{x}+\""))];
        Some(names.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }

    /// The direction of rounding that this interpretation assumes.
    pub fn rounding(&self) -> Rounding {
        match *self {
            Self::Shifted { rounding, .. }
            | Self::CappedAndShifted { rounding, .. }
            | Self::UnevenTies { rounding, .. } => rounding,
            _ => Rounding::Nearest,
        }
    }

    /// The Python call that selects this interpretation. It refers to the data as `sample`.
    #[doc(hidden)]
    pub fn call(&self, sample: &str) -> String {
        let rounding = format!("rounding=\"{}\"", self.rounding().name());
        let also = if self.rounding() == Rounding::Nearest {
            String::new()
        } else {
            format!(", {rounding}")
        };
        let classes = self.classes().unwrap_or_default();
        match *self {
            Self::Capped { .. } => {
                format!("write it as {classes} in the values that you pass to fit_test")
            }
            Self::CappedAndShifted { .. } => {
                format!(
                    "write it as {classes} in the values that you pass to fit_test, with {rounding}"
                )
            }
            Self::Shifted { .. } => format!("use fit_test({sample}, ..., {rounding})"),
            Self::UnevenTies { needs_family, .. } => format!(
                "use fit_test({sample}, ..., statistic=\"smooth\"{also}){}",
                if needs_family { " with a family, such as Normal" } else { "" }
            ),
            Self::FitToClasses { .. } => "give fit_test the counts by class".into(),
            Self::Outcomes => "use Discrete(values)".into(),
            Self::UniformEnds { low, high } => {
                format!(
                    "give the ends, as in Uniform({}, {})",
                    significant(low, 12),
                    significant(high, 12)
                )
            }
        }
    }
}
