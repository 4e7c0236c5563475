//! Items that newer ones have replaced. They are kept for backward compatibility.

use alloc::vec::Vec;

use super::{FrequencyTable, Sample};

impl Sample<'_> {
    /// The distinct values and their frequencies, if the sample is long, unweighted, and has
    /// nothing but integers close together. [`Self::tabulated`] takes any sample.
    #[doc(hidden)]
    pub fn condensed(&self) -> Option<[Vec<f64>; 2]> {
        let FrequencyTable { values, counts } = self.table_of_integers()?;
        (counts.iter().sum::<f64>() == self.len() as f64).then_some([values, counts])
    }
}
