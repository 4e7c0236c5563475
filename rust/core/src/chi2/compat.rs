//! Items that newer ones have replaced. They are kept for backward compatibility.

use super::{ChiSquare, Curve, curve_of_pairs};
use crate::Result;

/// Use [`curve_of_pairs`].
#[doc(hidden)]
pub fn evaluate_pairs(curve: Curve, points: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    curve_of_pairs(curve.into(), points, dfs, out)
}

impl ChiSquare {
    /// Use [`Self::curve`].
    #[doc(hidden)]
    pub fn value(&self, curve: Curve, point: f64) -> Result<f64> {
        self.curve(curve.into(), point)
    }
}
