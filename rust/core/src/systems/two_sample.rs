//! Pearson's test of homogeneity for two lists of counts, without Yates's correction.

use alloc::vec::Vec;

use super::calculator::empty_classes;
use super::{Outcome, Report, Warning};
use crate::data::CountTotals;
use crate::statistic::{LowCounts, empty_masked};
use crate::{Error, Rules, Table, chi2, count_total, limits};

/// Tests whether two samples come from one population. The report shows the first sample against
/// the pooled proportions. A class is left out if it is masked in either sample, or 0 in both.
pub fn two_sample(mut first: Vec<f64>, mut second: Vec<f64>) -> Outcome<Report> {
    if first.len() != second.len() {
        let lengths = [first.len(), second.len()];
        return Err(Error::Lengths { names: ["first", "second"], lengths, unit: "counts" }.into());
    }
    let masked = empty_masked(&mut first, &mut second)?;
    let [one, other] = [&first, &second].map(|counts| CountTotals::of(counts));
    let totals = [one.checked_total("first", &first)?, other.checked_total("second", &second)?];
    let pooled = limits::collect(first.iter().zip(&second).map(|(one, other)| one + other))?;
    let all = count_total("first + second", &pooled)?;

    if (all / totals[1]).is_infinite() {
        bail!("second is too small beside first for a float; give counts");
    }

    let mut test = Table::new(first, Some(pooled))?.test(Rules::default())?;
    // The second sample's gaps mirror the first's, so its terms are a fixed multiple of them.
    test.statistic *= all / totals[1];
    (test.pvalue, test.masked) = (chi2::pvalue(test.statistic, test.df), masked.len());

    let mut warnings = Vec::from_iter(empty_classes(&test, &masked)?);
    if let Some(side) = [one, other].iter().position(|counts| !counts.are_integers) {
        warnings.push(Warning::FractionalFrequencies { total: totals[side] });
    }
    let ratio = totals[1] / totals[0];
    let of_both = test.expected.iter().flat_map(|&count| [count, count * ratio]);
    if let Some(LowCounts { classes, below_five, below_one }) = LowCounts::among(of_both) {
        warnings.push(Warning::LowCounts { classes, below_five, below_one, exact_serves: false });
    }
    let merging_hint =
        (test.df > 1.0).then_some("you can also add up related classes in both samples");
    Ok(Report { second_total: Some(totals[1]), warnings, merging_hint, ..test.into() })
}
