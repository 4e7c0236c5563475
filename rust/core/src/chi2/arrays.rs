//! The distribution's functions over slices, bit for bit as for single points.

use core::ops::Range;

use fearless_simd::prelude::*;

use super::regions::{DfCache, bulk_sf};
use super::{AnyCurve, ChiSquare, Curve};
use crate::cpu::{Lanes, load_like, store};
use crate::{Error, Result};

impl ChiSquare {
    /// `curve` at each point, bit for bit as for that point alone. It stops at the end of the
    /// shorter slice.
    pub fn evaluate(&self, curve: Curve, points: &[f64], out: &mut [f64]) -> Result<()> {
        let len = points.len().min(out.len());
        let (curve, points, out) = (AnyCurve::from(curve), &points[..len], &mut out[..len]);
        curve.check_points(points)?;
        self.fill(curve, points, out);
        curve.check_values(points, out)
    }

    fn fill(&self, curve: AnyCurve, points: &[f64], out: &mut [f64]) {
        if let ([point], [only]) = (points, &mut *out) {
            *only = self.at(curve, *point);
            return;
        }
        let bulk = (curve == Curve::Sf.into()).then(|| bulk_sf(self.df, points, out)).flatten();
        if points.is_empty() || bulk == Some(true) {
            return;
        }
        vectorized!(simd, Vector => {
            let padding = Vector::splat(simd, points[0]);
            let mut cache = DfCache::new(padding.constant(self.df));
            for start in (0..points.len()).step_by(padding.as_slice().len()) {
                // The bulk method has left NaN where it does not apply.
                if bulk.is_none() || load_like(padding.constant(0.0), out, start).is_nan().any_true() {
                    store(cache.curve(curve, load_like(padding, points, start)), out, start);
                }
            }
        });
    }
}

/// `curve` at each pair of a point and a df. There is one pair for each of `dfs`, and it is an
/// error if `points` or `out` is shorter. Runs of equal df share their work.
pub fn curve_of_pairs(curve: AnyCurve, points: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    let (points, out) = one_for_each_df(dfs, ("points", points), out)?;
    curve.check_points(points)?;
    for run in runs(dfs) {
        ChiSquare::new(dfs[run.start])?.fill(curve, &points[run.clone()], &mut out[run]);
    }
    curve.check_values(points, out)
}

/// [`pvalue`](super::pvalue) for each of `dfs` and its statistic. It is an error if `statistics` or
/// `out` is shorter.
pub fn pvalues(statistics: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    let (statistics, out) = one_for_each_df(dfs, ("statistics", statistics), out)?;
    for run in runs(dfs) {
        match ChiSquare::new(dfs[run.start]) {
            Ok(chi2) => chi2.fill(Curve::Sf.into(), &statistics[run.clone()], &mut out[run]),
            Err(_) => out[run].fill(f64::NAN),
        }
    }
    Ok(())
}

/// The named input and the output, cut to the length of `dfs`.
fn one_for_each_df<'a>(
    dfs: &[f64],
    (name, input): (&'static str, &'a [f64]),
    out: &'a mut [f64],
) -> Result<(&'a [f64], &'a mut [f64])> {
    for (name, len) in [(name, input.len()), ("out", out.len())] {
        if len < dfs.len() {
            return Err(Error::Lengths {
                names: [name, "dfs"],
                lengths: [len, dfs.len()],
                unit: "values",
            });
        }
    }
    Ok((&input[..dfs.len()], &mut out[..dfs.len()]))
}

/// Each df less its ddof.
#[doc(hidden)]
pub fn lower_dfs(dfs: &[f64], ddofs: &[f64], out: &mut [f64]) -> Result<()> {
    for (lowered, (df, ddof)) in out.iter_mut().zip(dfs.iter().zip(ddofs)) {
        *lowered = df - ddof;
    }
    Ok(())
}

fn runs(values: &[f64]) -> impl Iterator<Item = Range<usize>> {
    // Usually there is only one run.
    let all_equal = crate::math::all_equal(values);
    let mut start = 0;
    core::iter::from_fn(move || {
        let (first, rest) = values[start..].split_first()?;
        let more =
            if all_equal { rest.len() } else { rest.iter().take_while(|v| *v == first).count() };
        let run = start..start + 1 + more;
        start = run.end;
        Some(run)
    })
}
