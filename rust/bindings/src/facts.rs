//! The data behind an error or a warning, as a dict. The command uses it to name flags and lines in
//! its own message.

use chigof_core::Error;
use chigof_core::systems::{Reading, Refusal, Rounding, Warning};
use pyo3::prelude::*;
use pyo3::types::PyDict;

type Facts<'py> = PyResult<Bound<'py, PyDict>>;

/// A dict of these names and values.
macro_rules! facts {
    ($py:ident, $($name:ident = $value:expr),*) => {{
        let facts = PyDict::new($py);
        $(facts.set_item(stringify!($name), $value)?;)*
        facts
    }};
}

/// The dict is empty if the command can show the message unchanged.
pub fn of_error<'py>(py: Python<'py>, refusal: &Refusal) -> Facts<'py> {
    Ok(match refusal {
        Refusal::Step(Error::Value { name, index, value, rule }) => {
            facts!(
                py,
                kind = "bad value",
                argument = name,
                position = index.first(),
                value = value,
                rule = rule
            )
        }
        Refusal::Step(Error::Impossible { index, count }) => {
            facts!(
                py,
                kind = "impossible count",
                argument = "observed",
                position = index,
                value = count
            )
        }
        Refusal::Step(Error::ExactTooLarge) => facts!(py, kind = "too many outcomes"),
        _ if refusal.is_too_few_classes() => facts!(py, kind = "too few classes"),
        _ => PyDict::new(py),
    })
}

/// The dict is empty if the command can show the message unchanged.
pub fn of_warning<'py>(py: Python<'py>, warning: &Warning) -> Facts<'py> {
    Ok(match warning {
        Warning::FractionalCount { position, count } => {
            facts!(
                py,
                kind = "fractional count",
                argument = "observed",
                position = position,
                value = count
            )
        }
        Warning::LowCounts { classes, below_five, below_one, exact_serves } => facts!(
            py,
            kind = "low counts",
            classes = classes,
            below_five = below_five,
            below_one = below_one,
            exact_serves = exact_serves
        ),
        Warning::LowForStatistic { least, exact_serves } => {
            facts!(py, kind = "low for statistic", least = least, exact_serves = exact_serves)
        }
        Warning::FewDraws { draws } => facts!(py, kind = "few draws", draws = draws),
        Warning::OffGrid { unit, share } => {
            facts!(py, kind = "off grid", unit = unit, share = share)
        }
        Warning::NoGrid { .. } => facts!(py, kind = "no grid"),
        Warning::BiasedFit { unit } => facts!(py, kind = "biased fit", unit = unit),
        Warning::MergingHidRejection { outcomes, classes } => {
            facts!(py, kind = "merging hid a rejection", outcomes = outcomes, classes = classes)
        }
        Warning::OtherReadings { readings, .. } => {
            let each = readings.iter().map(|(reading, pvalue)| of_reading(py, reading, *pvalue));
            facts!(py, kind = "other readings", readings = each.collect::<PyResult<Vec<_>>>()?)
        }
        _ => PyDict::new(py),
    })
}

fn of_reading<'py>(py: Python<'py>, reading: &Reading, pvalue: f64) -> Facts<'py> {
    let facts = facts!(py, condition = reading.condition(), pvalue = pvalue);
    if let Some(classes) = reading.classes() {
        facts.set_item("classes", classes)?;
    }
    if reading.rounding() != Rounding::Nearest {
        facts.set_item("rounding", reading.rounding().name())?;
    }
    match *reading {
        Reading::UnevenTies { .. } => facts.set_item("statistic", "smooth")?,
        Reading::UniformEnds { low, high } => facts.set_item("ends", (low, high))?,
        _ => {}
    }
    Ok(facts)
}
