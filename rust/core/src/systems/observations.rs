//! A sample that a test passes over several times.

use alloc::vec::Vec;
use core::cell::OnceCell;

use crate::classes::{Closed, count};
use crate::data::{FrequencyTable, Search};
use crate::{Error, Form, Result, Sample, Summary};

/// With more distinct values than this, each holds too little to matter where a cut falls.
const MOST_DISTINCT: usize = 1 << 14;

/// A sample, with what passes over it have learnt. Each is made only if it is needed, and once.
pub struct Observations<'a> {
    pub raw: &'a Sample<'a>,
    summary: OnceCell<Summary>,
    /// Once it is known, later passes read this in place of the sample.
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
        self.keep(self.raw.table_of_whole_numbers());
        let summary = self.read(|values| values.summary())?;
        Ok(self.summary.get_or_init(|| summary))
    }

    /// Lets a `table` of the values stand for them, unless one does already.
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
            self.keep(self.raw.distinct(Search::up_to(MOST_DISTINCT))?);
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

    /// Runs `work` on the table if there is one, and else on the sample.
    pub fn read<T>(&self, work: impl Fn(&Sample<'_>) -> Result<T>) -> Result<T> {
        match self.table().map(|table| work(&table.as_sample(self.raw.name()))) {
            // Only the sample knows where a bad value stands.
            None | Some(Err(Error::Value { .. })) => work(self.raw),
            Some(outcome) => outcome,
        }
    }
}
