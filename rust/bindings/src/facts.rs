//! The data behind an error or a warning, as a dict. The command uses it to replace positions with
//! line numbers, and advice about arguments with advice about flags.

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
pub fn of_error<'py>(py: Python<'py>, error: &Refusal) -> Facts<'py> {
    let hint = error.hint();
    Ok(match error {
        Refusal::Step(Error::Value { name, index, .. }) => {
            facts!(py, arguments = [name], position = index.first())
        }
        Refusal::Step(Error::Impossible { index, .. }) => {
            facts!(py, arguments = ["observed", "expected"], position = index)
        }
        Refusal::Step(Error::ExactTooLarge) => facts!(py, kind = "too many outcomes", hint = hint),
        Refusal::TooFewClasses { .. } => facts!(py, kind = "too few classes", hint = hint),
        _ => PyDict::new(py),
    })
}

/// The dict is empty if the command can show the message unchanged.
pub fn of_warning<'py>(py: Python<'py>, warning: &Warning) -> Facts<'py> {
    let kind = match warning {
        Warning::FractionalCount { position, .. } => {
            return Ok(facts!(py, arguments = ["observed"], position = position));
        }
        Warning::OtherReadings { readings, sample } => {
            let calls = readings.iter().map(|(reading, _)| of_interpretation(py, reading, sample));
            return Ok(facts!(py, interpretations = calls.collect::<PyResult<Vec<_>>>()?));
        }
        Warning::LowCounts { exact_serves: true, .. } => "low counts",
        Warning::LowForStatistic { exact_serves: true, .. } => "low for statistic, or exact",
        Warning::LowForStatistic { .. } => "low for statistic",
        Warning::FewDraws { .. } => "few draws",
        Warning::OffGrid { .. } => "off grid",
        Warning::NoGrid { .. } => "no grid",
        Warning::BiasedFit { .. } => "biased fit",
        Warning::MergingHidRejection { .. } => "merging hid a rejection",
        _ => return Ok(PyDict::new(py)),
    };
    Ok(facts!(py, kind = kind, hint = warning.hint()))
}

fn of_interpretation<'py>(py: Python<'py>, reading: &Reading, sample: &str) -> Facts<'py> {
    let facts = facts!(py, call = reading.call(sample));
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
