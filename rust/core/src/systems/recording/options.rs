//! The caller's choices for `fit_test`.

use crate::error::Number;
use crate::systems::Outcome;
use crate::{Points, Support};

/// Which way values were rounded to their unit.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest multiple.
    #[default]
    Nearest,
    /// Down, as ages and a converter's counts are.
    Down,
    /// Up, as billed minutes are.
    Up,
}

impl Rounding {
    /// Each by its name.
    pub const NAMED: &[(&str, Self)] =
        &[("nearest", Self::Nearest), ("down", Self::Down), ("up", Self::Up)];

    /// Its name in [`Self::NAMED`].
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// From a recorded value to the middle of the interval that it stands for, in units.
    pub(super) fn shift(self) -> f64 {
        match self {
            Self::Nearest => 0.0,
            Self::Down => 0.5,
            Self::Up => -0.5,
        }
    }
}

/// The statistic for a sample.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Statistic {
    /// Pearson's chi-square, which sees a departure of any shape.
    #[default]
    Pearson,
    /// Neyman's smooth statistic. It is stronger against skew and heavy tails, and uneven ties do
    /// not affect it, but it misses narrow spikes.
    Smooth,
}

/// The options of [`fit_test`](crate::systems::openturns::fit_test).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// How many parameters were estimated; by default, those that the hypothesis says.
    pub nparams: Option<f64>,
    /// The minimum expected count of a class, 5 by default.
    pub min_expected: f64,
    /// For a continuous distribution, the number of equally likely classes. By default it is the
    /// smaller of ⌈2·n^0.4⌉ and ⌊n/`min_expected`⌋.
    pub classes: Option<usize>,
    /// The caller's own cuts between the classes. The end classes are open, and none is pooled.
    pub edges: Option<&'a [f64]>,
    /// The unit that the values were rounded to, or 0 for none. By default it is detected.
    pub resolution: Option<f64>,
    /// The direction of rounding. By default it is to the nearest multiple of the unit.
    pub rounding: Rounding,
    /// Pearson's by default.
    pub statistic: Statistic,
    /// Whether the classes come from a histogram, which cannot leave any out by mistake. It is
    /// false by default.
    pub is_histogram: bool,
    /// What a warning's advice calls the sample; by default, its name in errors.
    pub sample_in_advice: Option<&'static str>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            nparams: None,
            min_expected: 5.0,
            classes: None,
            edges: None,
            resolution: None,
            rounding: Rounding::Nearest,
            statistic: Statistic::Pearson,
            is_histogram: false,
            sample_in_advice: None,
        }
    }
}

impl Options<'_> {
    pub(in crate::systems) fn check(&self, support: Support) -> Outcome<()> {
        let is_continuous = support.points == Points::Continuous;
        if self.rounding != Rounding::Nearest && !is_continuous {
            bail!("rounding is for continuous distributions; leave it out for a discrete one");
        }
        if self.rounding != Rounding::Nearest && self.resolution == Some(0.0) {
            bail!("rounding needs a unit, but resolution is 0; leave one of the two out");
        }
        match (self.classes, self.resolution.unwrap_or(0.0)) {
            (Some(_), _) if self.edges.is_some() => {
                bail!("classes and edges cannot be given together; choose one")
            }
            (Some(_), _) if !is_continuous => {
                bail!(
                    "classes is for continuous distributions; for a discrete one, set min_expected"
                )
            }
            (_, 0.0) => Ok(()),
            (_, unit) if !(unit > 0.0 && unit.is_normal()) => {
                bail!("resolution is {}; it must be a positive unit, or 0 for none", Number(unit))
            }
            _ if !is_continuous => {
                bail!("resolution is for continuous distributions; leave it out for a discrete one")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn classes_for(&self, size: f64) -> usize {
        let by_size = usual_classes(size);
        let most =
            if by_size * self.min_expected <= size { by_size } else { size / self.min_expected };
        self.classes.unwrap_or(most as usize)
    }
}

/// Moore's rule for the number of equally likely classes.
pub(super) fn usual_classes(size: f64) -> f64 {
    libm::ceil(2.0 * libm::pow(size, 0.4))
}
