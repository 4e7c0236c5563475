//! Another way to read a sample, and the call that takes it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Rounding;
use crate::systems::wording::{short, significant};

/// A reading of the values under which a rejected hypothesis passes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)] // Each variant's comment names its fields.
pub enum Reading {
    /// The `least` value, the `greatest`, or both stand for all beyond them.
    Capped { least: Option<f64>, greatest: Option<f64> },
    /// The values were rounded down or up to this `unit`.
    Shifted { rounding: Rounding, unit: f64 },
    /// The ties are uneven, so the smooth statistic is needed, with this `rounding`. With
    /// `needs_family`, it cannot take the caller's own fit.
    UnevenTies { rounding: Rounding, needs_family: bool },
    /// The parameters are fitted to these `counts` between `edges`, and not to the raw values.
    FitToClasses { edges: Vec<f64>, counts: Vec<f64> },
    /// The values are equally likely outcomes, and no measurements.
    Outcomes,
    /// A uniform distribution ends at `low` and `high`, within its outermost rounded values.
    UniformEnds { low: f64, high: f64 },
}

impl Reading {
    /// For each reading: what it supposes, its p-value, and the call. That names the `sample`.
    pub(in crate::systems) fn all_in_words(readings: &[(Self, f64)], sample: &str) -> String {
        let in_words = |(reading, pvalue): &(Self, f64)| {
            let (supposition, advice) = (reading.supposition(), reading.advice(sample));
            format!("if {supposition}, p = {}, so {advice}", significant(*pvalue, 3))
        };
        readings.iter().map(in_words).collect::<Vec<_>>().join("; ")
    }

    fn supposition(&self) -> String {
        match self {
            Self::Capped { least: Some(_), greatest: Some(_) } => {
                "the two extremes stand for all beyond them".into()
            }
            Self::Capped { least: Some(least), .. } => {
                format!("{} stands for all below it, as a detection limit does", short(*least))
            }
            Self::Capped { greatest, .. } => {
                format!("{} stands for all above it, as a cap does", short(greatest.unwrap_or(0.0)))
            }
            Self::Shifted { rounding, unit } => {
                format!("they were rounded {} to steps of {}", rounding.name(), short(*unit))
            }
            Self::UnevenTies { rounding, .. } => format!(
                "their ties are uneven{}, as from significant figures or converted units",
                if *rounding == Rounding::Nearest { "" } else { " and not rounded to the nearest" }
            ),
            Self::FitToClasses { .. } => {
                "the parameters are fitted to the classes, which so few classes need".into()
            }
            Self::Outcomes => "they are equally likely outcomes, such as a die's".into(),
            Self::UniformEnds { .. } => "the outermost values hold only part of a unit".into(),
        }
    }

    fn advice(&self, sample: &str) -> String {
        let call = |options: &str| format!("use fit_test({sample}, ..., {options})");
        match self {
            Self::Capped { least, greatest } => {
                let names =
                    [least.map(|x| format!("\"<={x}\"")), greatest.map(|x| format!("\"{x}+\""))];
                let names: Vec<_> = names.into_iter().flatten().collect();
                format!(
                    "write it as {} among the values that fit_test is given",
                    names.join(" and ")
                )
            }
            Self::Shifted { rounding, .. } => call(&format!("rounding=\"{}\"", rounding.name())),
            Self::UnevenTies { rounding, needs_family } => {
                let mut options = String::from("statistic=\"smooth\"");
                if *rounding != Rounding::Nearest {
                    options += &format!(", rounding=\"{}\"", rounding.name());
                }
                call(&options) + if *needs_family { " with a family, such as Normal" } else { "" }
            }
            Self::FitToClasses { edges, counts } => format!(
                "use more classes, or give fit_test the family and the counts by class: {}",
                as_dict(edges, counts)
            ),
            Self::Outcomes => "use Discrete(values)".into(),
            Self::UniformEnds { low, high } => format!(
                "give the ends, as in Uniform({}, {})",
                significant(*low, 12),
                significant(*high, 12)
            ),
        }
    }
}

/// The counts as a Python dict, whose keys are the classes.
fn as_dict(edges: &[f64], counts: &[f64]) -> String {
    // Enough digits to place each cut within a thousandth of the narrowest class.
    let narrowest = edges.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let largest = edges[1].abs().max(edges[edges.len() - 2].abs());
    let digits = ((4.0 + libm::log10(largest / narrowest)) as usize).clamp(6, 17);
    let entry = |(pair, &count): (&[f64], &f64)| {
        let [low, high] = [pair[0], pair[1]].map(|edge| significant(edge, digits));
        let closing = if pair[1].is_finite() { ']' } else { ')' };
        format!("\"({low}, {high}{closing}\": {}", significant(count, 15))
    };
    format!("{{{}}}", edges.windows(2).zip(counts).map(entry).collect::<Vec<_>>().join(", "))
}
