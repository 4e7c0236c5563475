//! A sample that a test reads several times.

use alloc::vec::Vec;
use core::cell::OnceCell;

use crate::classes::{Closed, count};
use crate::data::{FrequencyTable, Search};
use crate::{Error, Form, Result, Sample, Summary};

/// With more distinct values than this, no single value is frequent enough to affect where a cut
/// should fall.
const MAX_DISTINCT: usize = 1 << 14;

/// A sample, with cached results of the passes over it. Each pass is made at most once, and only if
/// it is needed.
pub struct Observations<'a> {
    pub raw: &'a Sample<'a>,
    summary: OnceCell<Summary>,
    /// The frequency table. Once it is known, later passes read it instead of the sample.
    table: OnceCell<FrequencyTable>,
}

impl<'a> Observations<'a> {
    pub fn new(sample: &'a Sample<'a>) -> Self {
        Self { raw: sample, summary: OnceCell::new(), table: OnceCell::new() }
    }

    pub fn summary(&self) -> Result<&Summary> {
        if let Some(summary) = self.summary.get() {
            return Ok(summary);
        }
        self.keep(self.raw.table_of_integers());
        let summary = self.read(|values| values.summary())?;
        Ok(self.summary.get_or_init(|| summary))
    }

    /// Caches a frequency `table` of the values, unless there is one already.
    pub fn keep(&self, table: Option<FrequencyTable>) {
        if let Some(table) = table {
            self.table.get_or_init(|| table);
        }
    }

    /// The distinct values and their frequencies, if a pass has found them.
    pub fn table(&self) -> Option<&FrequencyTable> {
        self.table.get()
    }

    /// The distinct values and their frequencies, unless they are very many.
    pub fn distinct(&self) -> Result<Option<&FrequencyTable>> {
        if self.table().is_none() {
            self.keep(self.raw.distinct(Search::up_to(MAX_DISTINCT))?);
        }
        Ok(self.table())
    }

    /// The count in each of the classes that `cuts` make, closed on the right.
    pub fn count(&self, cuts: &[f64]) -> Result<Vec<f64>> {
        self.read(|values| count::between(values, cuts, Closed::Right))
    }

    /// The fit to the values as they are. Only the binomial family uses `trials`.
    pub fn fit(&self, form: Form, trials: f64) -> Result<Vec<f64>> {
        let summary = self.summary()?;
        self.read(|values| form.fit(values, summary, trials))
    }

    /// Runs `work` on the table if there is one, and otherwise on the sample.
    pub fn read<T>(&self, work: impl Fn(&Sample<'_>) -> Result<T>) -> Result<T> {
        match self.table().map(|table| work(&table.as_sample(self.raw.name()))) {
            // Rerun on the sample, because only it can report the position of a bad value.
            None | Some(Err(Error::Value { .. })) => work(self.raw),
            Some(outcome) => outcome,
        }
    }
}
