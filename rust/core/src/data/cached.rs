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
    /// The retests of a rejection all ask for these.
    pub tie_counts: OnceCell<TieCounts>,
}

/// How tied a sample is.
#[derive(Clone, Copy)]
pub struct TieCounts {
    /// An estimate of the sum of c³, over the distinct values and their counts c.
    pub cubes: f64,
    /// How often the least and the greatest value occur, or 0 if neither seems to be tied.
    pub at_extremes: [f64; 2],
}

impl<'a> CachedSample<'a> {
    pub fn new(sample: &'a Sample<'a>) -> Self {
        Self {
            whole: sample,
            summary: OnceCell::new(),
            table: OnceCell::new(),
            tie_counts: OnceCell::new(),
        }
    }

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
