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
                EdgesIgnoreGrid { unit, ref edges } => ("EdgesIgnoreGrid", [&[unit], &edges[..]].concat()),
                EdgesOnValues { ref edges } => ("EdgesOnValues", edges.clone()),
                $($kind { $($field),* } => (stringify!($kind), vec![$(Field::from($field).0),*]),)+
                _ => unreachable!("each of the core's warnings is listed here"),
            }
        };
    }
    fields! {
        FractionalCount { position, count }
        FractionalFrequencies { total }
        LowCounts { classes, below_five, below_one, exact_serves }
        LowForStatistic { least, exact_serves }
        FewDraws { draws }
        LowClassCounts { classes, below_five }
        LowAfterPooling { bins, low, least }
        LowFrequencies { classes, low }
        Totals { observed, expected }
        BinTotals { observed, expected }
        OutsideEdges { count, low, high }
        FreeTotals { observed, expected }
        NoFreedom { bins, estimated }
        HeavyTies { value, count }
        CoarseGrid { unit }
        OffGrid { unit, share }
        BiasedFit { unit }
        FullEnds { low, high, unit }
        ShortEnds { low, high }
        EmptyEnds { empty }
        OutsideSupport { count, low, high }
    }
}

struct Field(f64);

impl From<f64> for Field {
    fn from(number: f64) -> Self {
        Self(number)
    }
}

impl From<usize> for Field {
    fn from(count: usize) -> Self {
        Self(count as f64)
    }
}

impl From<bool> for Field {
    fn from(flag: bool) -> Self {
        Self(flag.into())
    }
}
