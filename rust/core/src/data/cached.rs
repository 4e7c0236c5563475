//! A sample that a test passes over several times.

use core::cell::OnceCell;

use super::{FrequencyTable, Sample, Summary};
use crate::{Error, Result};

/// Keeps what the first pass learns, and makes that pass only if it is needed.
pub struct CachedSample<'a> {
    pub whole: &'a Sample<'a>,
    summary: OnceCell<Summary>,
    /// Distinct values and their frequencies, which later passes read in place of the sample.
    table: OnceCell<FrequencyTable>,
}

impl<'a> CachedSample<'a> {
    pub fn new(sample: &'a Sample<'a>) -> Self {
        Self { whole: sample, summary: OnceCell::new(), table: OnceCell::new() }
    }

    #[inline(never)]
    pub fn summary(&self) -> Result<&Summary> {
        if let Some(summary) = self.summary.get() {
            return Ok(summary);
        }
        if let Some(table) = self.whole.table_of_whole_numbers() {
            self.table.get_or_init(|| table);
        }
        let summary = self.read(|sample| sample.summary())?;
        Ok(self.summary.get_or_init(|| summary))
    }

    /// Runs `work` on the frequency table if there is one, and else on the sample.
    pub fn read<T>(&self, work: impl Fn(&Sample<'_>) -> Result<T>) -> Result<T> {
        match self.table.get().map(|table| work(&self.whole.like(table))) {
            // Only the whole sample knows where a bad value stands.
            None | Some(Err(Error::Value { .. })) => work(self.whole),
            Some(outcome) => outcome,
        }
    }
}
