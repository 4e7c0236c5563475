//! One table of counts, and the rules by which the five systems test it.

use alloc::vec::Vec;
use core::mem::replace;

use super::{Divergence, Test};
use crate::classes::pool;
use crate::data::CountTotals;
use crate::math::is_integer;
use crate::math::sum::total;
use crate::{Error, Result, chi2, count_total, is_masked, limits};

/// What the expected counts stand for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scaling {
    /// Ratios: they are scaled to the observed total.
    ToObserved,
    /// Counts: they are taken as they are.
    AsGiven,
}

/// How a class with an expected count of 0 is handled.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EmptyClasses {
    /// It is dropped, as is a masked class. A count in it is an error.
    Drop,
    /// It stays and adds 0. A count in it is an error.
    Keep,
    /// It stays and adds 0. A count in it makes the statistic infinite.
    Infinite,
}

/// Where the degrees of freedom come from.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Freedom {
    /// classes − 1 − this value. It is an error if no degree of freedom remains.
    Ddof(f64),
    /// This value, given by the caller. With 0, the p-value is NaN.
    Given(f64),
}

/// The choices that make up a test. The default is the calculator's routine.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)] // Each type says what it chooses.
pub struct Rules {
    pub scaling: Scaling,
    pub empty_classes: EmptyClasses,
    pub freedom: Freedom,
    pub divergence: Divergence,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            scaling: Scaling::ToObserved,
            empty_classes: EmptyClasses::Drop,
            freedom: Freedom::Ddof(0.0),
            divergence: Divergence::PEARSON,
        }
    }
}

/// Observed counts, and expected counts or none for equal proportions.
#[derive(Clone, Debug)]
pub struct Table {
    observed: Vec<f64>,
    expected: Option<Vec<f64>>,
}

impl Table {
    /// Returns an error for lists that are empty or differ in length.
    #[inline]
    pub fn new(observed: Vec<f64>, expected: Option<Vec<f64>>) -> Result<Self> {
        let names = ["observed", "expected"];
        match [observed.len(), expected.as_ref().unwrap_or(&observed).len()] {
            [0, _] => Err(Error::Empty { name: names[0] }),
            [_, 0] => Err(Error::Empty { name: names[1] }),
            lengths if lengths[0] != lengths[1] => {
                Err(Error::Lengths { names, lengths, unit: "counts" })
            }
            _ => Ok(Self { observed, expected }),
        }
    }

    /// The number of classes.
    pub fn classes(&self) -> usize {
        self.observed.len()
    }

    /// The table with its classes merged until each expects `minimum`. Neighbours are those in `order`,
    /// which lists every position once. If nothing needs merging, the classes stay where they are.
    pub(crate) fn merged(
        self,
        minimum: f64,
        scaling: Scaling,
        order: Option<&[usize]>,
    ) -> Result<Merged> {
        let mut observed = self.observed;
        let mut shares = self.expected.map_or_else(|| limits::filled(1.0, observed.len()), Ok)?;
        let masked = empty_masked(&mut observed, &mut shares)?;
        let totals = [count_total("observed", &observed)?, count_total("expected", &shares)?];
        if scaling == Scaling::ToObserved {
            rescale(&mut shares, 0.0, totals)?;
        }
        let fractional_count =
            observed.iter().copied().enumerate().find(|&(_, count)| !is_integer(count));

        let is_shown = |position: &usize| masked.binary_search(position).is_err();
        let is_too_low = |position: usize| pool::falls_short(shares[position], minimum);
        let order = order.filter(|_| (0..shares.len()).filter(is_shown).any(is_too_low));
        if let Some(order) = order {
            require_permutation(order, shares.len())?;
            observed = limits::collect(order.iter().map(|&position| observed[position]))?;
            shares = limits::collect(order.iter().map(|&position| shares[position]))?;
        }
        let groups = pool::groups(&shares, minimum)?;
        let table =
            Self::new(pool::sums(&observed, &groups)?, Some(pool::sums(&shares, &groups)?))?;
        let mut members = limits::with_room(groups.len())?;
        for group in groups {
            let positions = group.map(|at| order.map_or(at, |order| order[at]));
            members.push(limits::collect(positions.filter(is_shown))?);
        }
        Ok(Merged { table, members, fractional_count })
    }

    /// The sum of the expected counts, if there are any. It is NaN if one is masked.
    pub(crate) fn expected_total(&self) -> Option<f64> {
        self.expected.as_deref().map(total)
    }

    /// The test, with its asymptotic p-value.
    #[inline]
    pub fn test(self, rules: Rules) -> Result<Test> {
        self.test_with_findings(rules).map(|(test, _)| test)
    }

    #[inline]
    pub(crate) fn test_with_findings(self, rules: Rules) -> Result<(Test, Findings)> {
        let Self { mut observed, mut expected } = self;
        let drops = rules.empty_classes == EmptyClasses::Drop;
        let scales = expected.is_none() || rules.scaling == Scaling::ToObserved;
        let (mut seen, mut given, mut masked) =
            (CountTotals::of(&observed), expected.as_deref().map(CountTotals::of), Vec::new());
        if drops && (seen.total.is_nan() || given.is_some_and(|given| given.total.is_nan())) {
            let mut shares = expected.map_or_else(|| limits::filled(1.0, observed.len()), Ok)?;
            masked = empty_masked(&mut observed, &mut shares)?;
            (seen, given, expected) =
                (CountTotals::of(&observed), Some(CountTotals::of(&shares)), Some(shares));
        }
        let total = seen.checked_total("observed", &observed)?;
        let given_total = given.map_or(total, |given| given.total);
        let (mut expected, minimum) = match expected.zip(given) {
            Some((mut expected, given)) => {
                let totals = [total, given.checked_total("expected", &expected)?];
                let minimum = if scales {
                    rescale(&mut expected, given.minimum, totals)?
                } else {
                    given.minimum
                };
                (expected, minimum)
            }
            None => {
                let share = rescale(&mut [1.0], 1.0, [total, observed.len() as f64])?;
                (limits::filled(share, observed.len())?, share)
            }
        };

        let mut dropped = Vec::new();
        if rules.empty_classes != EmptyClasses::Infinite && minimum == 0.0 {
            let empty = empty_classes(&observed, &expected)?;
            if drops {
                let mut keeps = expected.iter().map(|&count| count > 0.0);
                observed.retain(|_| keeps.next() == Some(true));
                expected.retain(|&count| count > 0.0);
                dropped = empty;
            }
        }

        let classes = observed.len();
        let df = match rules.freedom {
            Freedom::Ddof(ddof) if classes > 1 && classes as f64 - 1.0 > ddof => {
                classes as f64 - 1.0 - ddof
            }
            Freedom::Given(df) if classes > 1 || df == 0.0 => df,
            Freedom::Ddof(ddof) => return Err(Error::NoFreedom { classes, ddof }),
            Freedom::Given(_) => return Err(Error::NoFreedom { classes, ddof: 0.0 }),
        };
        let divergence = rules.divergence;
        let statistic = divergence.total(&observed, &expected);
        let pvalue = chi2::pvalue(statistic, df);
        let test = Test {
            observed,
            expected,
            dropped,
            masked: masked.len(),
            divergence,
            statistic,
            df,
            pvalue,
        };
        Ok((
            test,
            Findings {
                has_fractions: !seen.are_integers,
                smallest_expected: minimum,
                totals: [total, given_total],
                masked,
            },
        ))
    }
}

/// A table whose classes were merged.
pub(crate) struct Merged {
    pub table: Table,
    /// For each new class, the positions of the classes in it. Masked classes are in none.
    pub members: Vec<Vec<usize>>,
    /// The first count that was not an integer, and its position. Merging may have hidden it.
    pub fractional_count: Option<(usize, f64)>,
}

fn require_permutation(order: &[usize], len: usize) -> Result<()> {
    let mut is_listed = limits::filled(false, len)?;
    let is_new =
        |&position: &usize| is_listed.get_mut(position).is_some_and(|seen| !replace(seen, true));
    if order.len() == len && order.iter().all(is_new) {
        return Ok(());
    }
    Err(Error::Argument {
        name: "merge_order",
        problem: "must list the position of each class once",
    })
}

/// Facts that a test computes anyway. With them, most lists need no second pass to check for
/// warnings.
pub(crate) struct Findings {
    pub has_fractions: bool,
    /// The smallest expected count, dropped classes included.
    pub smallest_expected: f64,
    /// The observed total, and the expected total before any scaling.
    pub totals: [f64; 2],
    /// The positions of the classes that were masked.
    pub masked: Vec<usize>,
}

/// Zeroes each class that is masked in either list, and gives their positions.
#[cold]
pub(crate) fn empty_masked(observed: &mut [f64], expected: &mut [f64]) -> Result<Vec<usize>> {
    let mut masked = Vec::new();
    for (position, (o, e)) in observed.iter_mut().zip(expected).enumerate() {
        if is_masked(*o) || is_masked(*e) {
            (*o, *e) = (0.0, 0.0);
            limits::push(&mut masked, position)?;
        }
    }
    Ok(masked)
}

/// Scales the counts from one total to another, and returns the scaled value of `minimum`.
#[inline]
fn rescale(expected: &mut [f64], minimum: f64, [wanted, present]: [f64; 2]) -> Result<f64> {
    if wanted == present {
        return Ok(minimum);
    }
    let mut minimum = f64::INFINITY;
    for (index, count) in expected.iter_mut().enumerate() {
        // The product comes first where it can: integer ratios then scale exactly.
        let product = *count * wanted;
        let scaled =
            if product.is_normal() { product / present } else { *count / present * wanted };
        if !scaled.is_normal() && *count > 0.0 {
            return Err(Error::item(
                "expected",
                index,
                *count,
                "scaled to the observed total, it underflows",
            ));
        }
        (*count, minimum) = (scaled, minimum.min(scaled));
    }
    Ok(minimum)
}

/// The classes that expect nothing. Returns an error for one in which something was observed.
#[cold]
fn empty_classes(observed: &[f64], expected: &[f64]) -> Result<Vec<usize>> {
    let mut empty = Vec::new();
    for index in (0..expected.len()).filter(|&index| expected[index] == 0.0) {
        if observed[index] > 0.0 {
            return Err(Error::Impossible { index, count: observed[index] });
        }
        limits::push(&mut empty, index)?;
    }
    Ok(empty)
}
