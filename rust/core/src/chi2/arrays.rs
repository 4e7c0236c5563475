//! The distribution's functions over slices, bit for bit as for single points.

use alloc::vec::Vec;
use core::ops::Range;

use fearless_simd::prelude::*;

use super::curves::densities;
use super::regions::{DfCache, KINDS_OF_WORK, kind_of_work, summed_df, summed_sf};
use super::{AnyCurve, ChiSquare, Curve};
use crate::cpu::{LANES, Lanes, load_like, store};
use crate::math::sort_pairs;
use crate::{Error, Result};

/// Points of one kind that wait to fill some vectors.
const GATHERED: usize = 4 * LANES;

impl ChiSquare {
    /// `curve` at each point, bit for bit as for that point alone. It stops at the end of the
    /// shorter slice.
    pub fn evaluate(&self, curve: Curve, points: &[f64], out: &mut [f64]) -> Result<()> {
        let len = points.len().min(out.len());
        let (curve, points, out) = (AnyCurve::from(curve), &points[..len], &mut out[..len]);
        curve.check_points(points)?;
        fill(curve, points, &[self.df], out);
        curve.check_values(points, out)
    }
}

/// `curve` at each pair of a point and a df.
#[doc(hidden)]
pub fn evaluate_pairs(curve: Curve, points: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    curve_of_pairs(curve.into(), points, dfs, out)
}

/// `curve` at each pair of a point and a df. There is one pair for each of `dfs`, and it is an
/// error if `points` or `out` is shorter. Runs of equal df share their work.
pub fn curve_of_pairs(curve: AnyCurve, points: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    let (points, out) = one_for_each_df(dfs, ("points", points), out)?;
    curve.check_points(points)?;
    let mut waiting = [const { Gathered::EMPTY }; KINDS_OF_WORK];
    let mut summed = Vec::new();
    for run in runs(dfs) {
        let df = ChiSquare::new(dfs[run.start])?.df;
        let is_short = run.len() < LANES;
        // One `sf` by the finite sum is too cheap to be worth gathering.
        let is_worth_gathering = is_short && curve != Curve::Sf.into();
        if is_short && summed_df(df).is_none() {
            for place in run {
                let point = points[place];
                waiting[kind_of_work(point, df)].push(place, [point, df], curve, out);
            }
        } else if is_worth_gathering && summed.try_reserve(run.len()).is_ok() {
            summed.extend(run.map(|place| [df, place as f64]));
        } else {
            // This needs no heap, so it also serves when a small one is full.
            fill(curve, &points[run.clone()], &[df], &mut out[run]);
        }
    }
    waiting.iter_mut().for_each(|gathered| gathered.flush(curve, out));
    // Points with a summed df can share a vector only if it is the same df.
    sort_pairs(&mut summed);
    for alike in summed.chunk_by(|one, other| one[0] == other[0]) {
        for &[df, place] in alike {
            waiting[0].push(place as usize, [points[place as usize], df], curve, out);
        }
        waiting[0].flush(curve, out);
    }
    curve.check_values(points, out)
}

/// [`pvalue`](super::pvalue) for each of `dfs` and its statistic. It is an error if `statistics` or
/// `out` is shorter.
pub fn pvalues(statistics: &[f64], dfs: &[f64], out: &mut [f64]) -> Result<()> {
    let (statistics, out) = one_for_each_df(dfs, ("statistics", statistics), out)?;
    for run in runs(dfs) {
        pvalues_at(&statistics[run.clone()], dfs[run.start], &mut out[run]);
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

pub(crate) fn pvalues_at(statistics: &[f64], df: f64, out: &mut [f64]) {
    match ChiSquare::new(df) {
        Ok(_) => fill(Curve::Sf.into(), statistics, &[df], out),
        Err(_) => out.fill(f64::NAN),
    }
}

/// Each df less its ddof.
#[doc(hidden)]
pub fn lower_dfs(dfs: &[f64], ddofs: &[f64], out: &mut [f64]) -> Result<()> {
    for (lowered, (df, ddof)) in out.iter_mut().zip(dfs.iter().zip(ddofs)) {
        *lowered = df - ddof;
    }
    Ok(())
}

struct Gathered {
    places: [usize; GATHERED],
    points: [f64; GATHERED],
    dfs: [f64; GATHERED],
    len: usize,
}

impl Gathered {
    const EMPTY: Self =
        Self { places: [0; GATHERED], points: [0.0; GATHERED], dfs: [0.0; GATHERED], len: 0 };

    /// Its value goes to `out[place]`, at the latest with the next flush.
    #[inline]
    fn push(&mut self, place: usize, [point, df]: [f64; 2], curve: AnyCurve, out: &mut [f64]) {
        let at = self.len % GATHERED;
        (self.places[at], self.points[at], self.dfs[at]) = (place, point, df);
        self.len = at + 1;
        if self.len == GATHERED {
            self.flush(curve, out);
        }
    }

    fn flush(&mut self, curve: AnyCurve, out: &mut [f64]) {
        let (len, mut values) = (core::mem::take(&mut self.len), [0.0; GATHERED]);
        fill(curve, &self.points[..len], &self.dfs[..len], &mut values[..len]);
        self.places[..len].iter().zip(values).for_each(|(&place, value)| out[place] = value);
    }
}

/// `dfs` has one df for all points, or one for each. If any is a [`summed_df`], all must be equal.
fn fill(curve: AnyCurve, points: &[f64], dfs: &[f64], out: &mut [f64]) {
    let (&[first, ..], &[df, ..]) = (points, dfs) else { return };
    if let [only] = out {
        *only = ChiSquare { df }.at(curve, first);
        return;
    }
    let summed = summed_df(df).filter(|_| curve == Curve::Sf.into());
    if summed.is_some_and(|df| summed_sf(df, points, out)) {
        return;
    }
    let is_density = curve == AnyCurve::LogPdf || curve == Curve::Pdf.into();
    let done = match dfs {
        [_] if is_density => densities(df, points, curve == AnyCurve::LogPdf, out),
        _ => 0,
    };
    let (points, out) = (&points[done..], &mut out[done..]);
    on_best_vector!(Vector, simd => {
        let (padding, mut cache) = (Vector::splat(simd, first), DfCache::new(Vector::splat(simd, df)));
        for start in (0..points.len()).step_by(padding.as_slice().len()) {
            if dfs.len() > 1 {
                cache = DfCache::new(load_like(padding.constant(df), dfs, start));
            }
            if summed.is_none() || load_like(padding.constant(0.0), out, start).is_nan().any_true() {
                store(cache.curve(curve, load_like(padding, points, start)), out, start);
            }
        }
    });
}

fn runs(values: &[f64]) -> impl Iterator<Item = Range<usize>> {
    // One run is the rule. Equal bits show it at the speed of a comparison of memory.
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let all_equal = bytes.get(8..).is_some_and(|later| bytes.starts_with(later));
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
