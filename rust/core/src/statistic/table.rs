//! One table of counts, and the rules by which the five systems test it.

use alloc::vec::Vec;

use super::{Divergence, Test};
use crate::cpu::position;
use crate::{Error, Result, chi2, count_total, is_masked, limits};

/// What the expected counts stand for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scaling {
    /// Ratios: they are scaled to the observed total.
    ToObserved,
    /// Counts: they are taken as they are.
    AsGiven,
}

/// What becomes of a class that expects nothing.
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
    /// The classes, less 1, less this. None left is an error.
    Ddof(f64),
    /// The caller. With 0, the p-value is NaN.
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

/// Observed counts, and expected counts or none for equal shares.
#[derive(Clone, Debug)]
pub struct Table {
    observed: Vec<f64>,
    expected: Option<Vec<f64>>,
}

impl Table {
    /// Refuses lists that are empty or differ in length.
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

    /// The test, with its asymptotic p-value.
    #[inline]
    pub fn test(self, rules: Rules) -> Result<Test> {
        let Self { mut observed, expected } = self;
        let drops = rules.empty_classes == EmptyClasses::Drop;
        let has_masked = |counts: &Vec<f64>| position(counts, is_masked).is_some();
        let is_masked_anywhere =
            drops && (has_masked(&observed) || expected.as_ref().is_some_and(has_masked));
        let (mut expected, masked) = match expected {
            None if !is_masked_anywhere => (equal_shares(&observed)?, 0),
            given => {
                let scales = given.is_none() || rules.scaling == Scaling::ToObserved;
                let mut expected = given.map_or_else(|| limits::filled(1.0, observed.len()), Ok)?;
                let masked =
                    if is_masked_anywhere { empty_masked(&mut observed, &mut expected) } else { 0 };
                let totals =
                    [count_total("observed", &observed)?, count_total("expected", &expected)?];
                if scales {
                    rescale(&mut expected, totals)?;
                }
                (expected, masked)
            }
        };

        let mut dropped = Vec::new();
        if rules.empty_classes != EmptyClasses::Infinite && expected.contains(&0.0) {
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
        Ok(Test {
            observed,
            expected,
            dropped,
            masked,
            divergence,
            statistic,
            df,
            pvalue: chi2::pvalue(statistic, df),
        })
    }
}

#[inline]
fn equal_shares(observed: &[f64]) -> Result<Vec<f64>> {
    let mut share = [1.0];
    rescale(&mut share, [count_total("observed", observed)?, observed.len() as f64])?;
    limits::filled(share[0], observed.len())
}

/// Zeroes each class that is masked in either list, and counts them.
#[cold]
fn empty_masked(observed: &mut [f64], expected: &mut [f64]) -> usize {
    let mut masked = 0;
    for (o, e) in
        observed.iter_mut().zip(expected).filter(|(o, e)| is_masked(**o) || is_masked(**e))
    {
        (*o, *e, masked) = (0.0, 0.0, masked + 1);
    }
    masked
}

#[inline]
fn rescale(expected: &mut [f64], [wanted, present]: [f64; 2]) -> Result<()> {
    if wanted == present {
        return Ok(());
    }
    for (index, count) in expected.iter_mut().enumerate() {
        // The product comes first where it can: whole ratios then scale exactly.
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
        *count = scaled;
    }
    Ok(())
}

/// The classes that expect nothing. Refuses one in which something was observed.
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
