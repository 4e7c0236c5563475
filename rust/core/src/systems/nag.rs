//! NAG's `g08cgf`, with its ifail codes.

use alloc::vec::Vec;

use super::format::short;
use super::{Outcome, Report, Warning};
use crate::classes::{Closed, count, edges, expected};
use crate::error::Number;
use crate::{Distribution, Family, Sample, count_total, limits};

/// Room for probabilities that were rounded to float32.
const SUM_TOLERANCE: f64 = 1e-7;

/// The arguments of [`g08cgf`] after the frequencies, by NAG's names.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The boundaries between the classes. With `dist` A there may be none.
    pub cb: &'a [f64],
    /// N, U, E, C, G or A, in either case.
    pub dist: &'a str,
    /// N: mean, variance. U: a, b. E: rate. C: df. G: shape, scale.
    pub par: &'a [f64],
    /// How many parameters were estimated.
    pub npest: f64,
    /// With `dist` A, each class's probability.
    pub prob: &'a [f64],
}

/// The counts of a sample in the classes that `cb` makes. A value on a boundary goes up.
pub fn frequencies(sample: &Sample<'_>, cb: &[f64]) -> Outcome<Vec<f64>> {
    coded(5, || Ok(edges::require_bounds("cb", cb)?))?;
    Ok(count::between(sample, cb, Closed::Left)?)
}

/// Tests class frequencies. Codes 1 to 9 are a [`Refusal::Nag`](super::Refusal::Nag), and 10 is the only warning.
pub fn g08cgf(ifreq: Vec<f64>, options: &Options<'_>) -> Outcome<Report> {
    let (Options { cb, dist, par, npest, prob }, classes) = (*options, ifreq.len());
    coded(1, || match classes {
        ..2 => bail!("ifreq has {classes} classes; a test needs at least 2"),
        _ => Ok(()),
    })?;
    let letter = coded(2, || match dist.as_bytes() {
        [letter] if b"NUECGAnuecga".contains(letter) => Ok(char::from(letter.to_ascii_uppercase())),
        _ => bail!("dist is '{dist}'; it must be N, U, E, C, G or A"),
    })?;
    let df = coded(3, || freedom(classes, npest))?;
    let total = coded(4, || Ok(count_total("ifreq", &ifreq)?))?;
    coded(5, || {
        edges::require_bounds("cb", cb)?;
        if cb.len() != classes - 1 && !(cb.is_empty() && letter == 'A') {
            bail!("cb has {} boundaries, but {classes} classes need {}", cb.len(), classes - 1);
        }
        Ok(())
    })?;
    coded(6, || match letter {
        'E' | 'C' | 'G' if cb[0] < 0.0 => {
            bail!("cb[0] is {}; with dist '{letter}' it must not be negative", short(cb[0]))
        }
        _ => Ok(()),
    })?;
    let expected = if letter == 'A' {
        coded(8, || from_probabilities(prob, classes, total))?
    } else {
        expected::counts(&coded(7, || distribution(letter, par, cb))?, cb, Closed::Right, total)?
    };
    coded(9, || match (0..classes).find(|&at| ifreq[at] > 0.0 && expected[at] == 0.0) {
        Some(at) => bail!(
            "ifreq[{at}] is {}, but that class has an expected frequency of 0; merge it with another",
            short(ifreq[at])
        ),
        None => Ok(()),
    })?;

    let mut report = Report::of_counts(ifreq, expected, df)?;
    if let low @ 1.. = report.test.expecting_below(1.0) {
        report.warnings.push(Warning::LowFrequencies { classes, low });
    }
    Ok(report)
}

fn coded<T>(ifail: u8, check: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    check().map_err(|refusal| refusal.coded(ifail))
}

fn freedom(classes: usize, npest: f64) -> Outcome<f64> {
    let (most, shown) = (classes - 1, Number(npest));
    if !(npest >= 0.0 && crate::math::is_integer(npest)) {
        bail!("npest is {shown}; it must be a whole number, 0 or more");
    }
    if npest >= most as f64 {
        bail!("npest is {shown}; with {classes} classes it must be below {most}");
    }
    Ok(most as f64 - npest)
}

fn distribution(letter: char, par: &[f64], cb: &[f64]) -> Outcome<Distribution> {
    let (family, needed) = match letter {
        'N' => (Family::Normal, 2),
        'U' => (Family::Uniform, 2),
        'E' => (Family::Exponential, 1),
        'C' => (Family::ChiSquare, 1),
        _ => (Family::Gamma, 2),
    };
    // NAG's par always has two places; a family with one parameter ignores the second.
    match (letter, par) {
        _ if !(needed..=2).contains(&par.len()) => {
            bail!("par has {} values, but dist '{letter}' takes {needed}", par.len())
        }
        ('N', &[mean, variance]) if variance > 0.0 => {
            Ok(Distribution::new(family, &[mean, libm::sqrt(variance)])?)
        }
        ('N', _) => bail!("par[1] is {}; the variance must be positive", short(par[1])),
        ('U', &[a, b]) if !(a <= cb[0] && cb[cb.len() - 1] <= b) => {
            bail!("par is {par:?}; the uniform's bounds must enclose all of cb")
        }
        _ => Distribution::new(family, &par[..needed]).or_else(|error| bail!("in par, {error}")),
    }
}

fn from_probabilities(prob: &[f64], classes: usize, total: f64) -> Outcome<Vec<f64>> {
    if prob.len() != classes {
        bail!(
            "prob has {} values, but dist 'A' needs one for each of {classes} classes",
            prob.len()
        );
    }
    let whole = count_total("prob", prob)?;
    if (whole - 1.0).abs() > SUM_TOLERANCE {
        bail!("prob sums to {whole:?}; it must sum to 1");
    }
    if let Some(at) = prob.iter().position(|&share| share == 0.0) {
        bail!("prob[{at}] is 0; each probability must be positive");
    }
    Ok(limits::collect(prob.iter().map(|share| share * total))?)
}
