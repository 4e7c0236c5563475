//! The caller's choices for `fit_test`.

use crate::error::Number;
use crate::systems::Outcome;

/// The options of [`fit_test`](super::fit_test).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// How many parameters were estimated; by default, those that the hypothesis says.
    pub nparams: Option<f64>,
    /// The least count that a class is to expect; 5 by default.
    pub min_expected: f64,
    /// For a continuous distribution, the number of equally likely classes. By default it is the
    /// smaller of ⌈2·n^0.4⌉ and ⌊n/`min_expected`⌋.
    pub classes: Option<usize>,
    /// The caller's own cuts between the classes. The end classes are open, and none is pooled.
    pub edges: Option<&'a [f64]>,
    /// The unit that the values were rounded to, or 0 for none. By default it is found.
    pub resolution: Option<f64>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { nparams: None, min_expected: 5.0, classes: None, edges: None, resolution: None }
    }
}

impl Options<'_> {
    pub(super) fn check(&self, is_continuous: bool) -> Outcome<()> {
        match (self.classes, self.resolution.unwrap_or(0.0)) {
            (Some(_), _) if self.edges.is_some() => {
                refuse!("classes and edges cannot be given together; choose one")
            }
            (Some(_), _) if !is_continuous => {
                refuse!(
                    "classes is for continuous distributions; for a discrete one, set min_expected"
                )
            }
            (_, 0.0) => Ok(()),
            (_, unit) if !(unit > 0.0 && unit.is_normal()) => {
                refuse!("resolution is {}; it must be a positive unit, or 0 for none", Number(unit))
            }
            _ if !is_continuous => refuse!(
                "resolution is for continuous distributions; leave it out for a discrete one"
            ),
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

pub(super) fn usual_classes(size: f64) -> f64 {
    libm::ceil(2.0 * libm::pow(size, 0.4))
}
