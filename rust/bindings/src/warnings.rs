//! The core's warnings, as a name and numbers for Python to put into words.

use chigof_core::systems::Warning;
use pyo3::prelude::*;

use crate::python;

#[inline]
pub fn issue(py: Python<'_>, warnings: &[Warning]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| python::WARN.call(py, parts(warning)).map(drop))
}

#[cold]
fn parts(warning: &Warning) -> (&'static str, Vec<f64>) {
    use Warning::*;
    macro_rules! fields {
        ($($kind:ident { $($field:ident),* })+) => {
            match *warning {
                EmptyClasses { ref positions, df } => {
                    let first = positions.iter().take(10).map(|&at| at as f64);
                    ("EmptyClasses", [df, positions.len() as f64].into_iter().chain(first).collect())
                }
                $($kind { $($field),* } => (stringify!($kind), vec![$($field as f64),*]),)+
                _ => unreachable!("each of the core's warnings is listed here"),
            }
        };
    }
    fields! {
        FractionalCount { position, count }
        LowCounts { classes, below_five, below_one }
        LowClassCounts { classes, below_five }
        LowAfterPooling { bins, low, least }
        LowFrequencies { classes, low }
        Totals { observed, expected }
        BinTotals { observed, expected }
        OutsideEdges { count, low, high }
        NoFreedom { bins, estimated }
    }
}
