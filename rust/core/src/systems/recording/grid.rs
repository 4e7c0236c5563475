//! The grid that rounded values lie on, and cuts that respect it.

use alloc::vec::Vec;

use libm::{floor, round};

use crate::classes::edges;
use crate::classes::pool::falls_short;
use crate::data::GridPoints;
use crate::{Function, Model, Result, limits};

/// How far from its grid point a value may lie, in units. Inches converted to centimetres with one
/// decimal are off by up to 0.02 units. So is the value that anchors the grid, which makes 0.04,
/// plus a margin.
const TOLERANCE: f64 = 0.045;
/// In sparse data the smallest gap may span several units, and each candidate unit is tried. A
/// value that is on no grid passes one trial with probability 2·`TOLERANCE`, so more trials make a
/// false grid likelier.
const MAX_UNITS_IN_SMALLEST_GAP: u8 = 6;
/// This many neighbouring values are nearly always enough to show that there is no grid.
const FIRST_LOOK: usize = 16;

/// The points `origin` + i·`unit`. Each stands for the values within half a unit of it.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub unit: f64,
    origin: f64,
}

impl Grid {
    /// The grid with a point at `value`. It passes through 0 if it misses 0 only by noise.
    pub fn through(value: f64, unit: f64) -> Self {
        let through_zero = Self { unit, origin: 0.0 };
        if through_zero.distance(value) <= 0.5 * TOLERANCE {
            through_zero
        } else {
            Self { unit, origin: value }
        }
    }

    /// The coarsest grid that holds the ascending `values`.
    pub fn of(values: &[f64]) -> Option<Self> {
        let gap = |at: &usize| values[at + 1] - values[*at];
        let closest = (0..values.len().checked_sub(1)?).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        (1..=MAX_UNITS_IN_SMALLEST_GAP)
            .find_map(|parts| Self::grown(values, closest, gap(&closest) / f64::from(parts)))
    }

    /// Works outwards from `values[start]`, so that each longer span gives a more precise unit.
    fn grown(values: &[f64], start: usize, mut unit: f64) -> Option<Self> {
        let (mut first, mut last, mut steps) = (start, start, 0.0);
        while last - first + 1 < values.len() {
            let gap_after = |at: usize| {
                values.get(at.wrapping_add(1)).map_or(f64::INFINITY, |next| next - values[at])
            };
            let (below, above) =
                (first.checked_sub(1).map_or(f64::INFINITY, gap_after), gap_after(last));
            (first, last) = if first > 0 && below < above || last + 1 == values.len() {
                (first - 1, last)
            } else {
                (first, last + 1)
            };
            steps += round(below.min(above) / unit);
            unit = (values[last] - values[first]) / steps;
            // The unit is still imprecise, so the noise at both ends adds to that of each value.
            let rough = Self { unit, origin: values[start] };
            if last - first == FIRST_LOOK && rough.noise(&values[first..=last]) > 4.0 * TOLERANCE {
                return None;
            }
        }
        let found = Self { unit, origin: values[start] };
        let noise = found.noise(values);
        if !(unit.is_normal() && noise <= TOLERANCE) {
            return None;
        }
        // The unit that a person would name: 0.1, not the 0.0999985 that float32 gives.
        let decade = floor(libm::log10(unit));
        let named = (0..15).map(|digits| to_decimals(unit, f64::from(digits) - decade));
        let mut close =
            named.filter(|named| (named / unit - 1.0).abs() * steps <= 2.0 * noise + 1e-13 * steps);
        let named = close.next().map(|unit| Self::through(found.origin, unit));
        Some(named.filter(|grid| grid.noise(values) <= 1.5 * TOLERANCE).unwrap_or(found))
    }

    /// How far the `values` lie from their nearest points at most, in units.
    fn noise(self, values: &[f64]) -> f64 {
        values.iter().map(|&value| self.distance(value)).fold(0.0, f64::max)
    }

    /// The grid with all its points moved by `distance`.
    pub fn moved(self, distance: f64) -> Self {
        Self { origin: self.origin + distance, ..self }
    }

    /// The points from the one nearest to `low` to the one nearest to `high`.
    pub fn points(self, [low, high]: [f64; 2], tolerance: f64) -> GridPoints {
        let [first, last] = [low, high].map(|end| round(self.position(end)));
        let len = (last - first + 1.0) as usize;
        GridPoints {
            first: self.origin + first * self.unit,
            unit: self.unit,
            len: len.max(1),
            tolerance,
        }
    }

    /// How many units `x` lies above the origin.
    pub fn position(self, x: f64) -> f64 {
        (x - self.origin) / self.unit
    }

    /// How far `x` is from the nearest point, in units, beyond what a double can resolve there.
    pub fn distance(self, x: f64) -> f64 {
        let position = self.position(x);
        ((position - round(position)).abs() - 4.0 * f64::EPSILON * position.abs()).max(0.0)
    }

    pub fn holds(self, x: f64) -> bool {
        self.distance(x) <= TOLERANCE
    }

    /// The midpoint after the last grid point that is not above `x`.
    pub fn cut_after(self, x: f64) -> f64 {
        self.midpoint(floor(self.position(x) + TOLERANCE))
    }

    /// The midpoint before the first grid point that is not below `x`.
    pub fn cut_before(self, x: f64) -> f64 {
        self.midpoint(-floor(TOLERANCE - self.position(x)) - 1.0)
    }

    /// The midpoints on both sides of the grid point nearest to `x`.
    pub fn interval_around(self, x: f64) -> [f64; 2] {
        let nearest = round(self.position(x));
        [self.midpoint(nearest - 1.0), self.midpoint(nearest)]
    }

    fn midpoint(self, after: f64) -> f64 {
        // Dividing by 10 gives 0.15 where multiplying by 0.1 would give 0.15000000000000002.
        let per_whole = 1.0 / self.unit;
        let is_fraction =
            per_whole > 1.0 && (per_whole - round(per_whole)).abs() < 1e-14 * per_whole;
        self.origin
            + if is_fraction { (after + 0.5) / round(per_whole) } else { (after + 0.5) * self.unit }
    }

    /// The midpoints nearest to the cuts between the given number of equally likely `classes`.
    fn nearest_to_equiprobable(self, model: &dyn Model, classes: usize) -> Result<Vec<f64>> {
        let k = classes.max(2) as f64;
        let outer = model.checked(Function::Ppf, &[1.0 / k, 1.0 - 1.0 / k])?;
        let [first, last] = [0, 1].map(|end| floor(self.position(outer[end]) + TOLERANCE));
        // With 16 classes or more to a point, each point is a class. Listing the points then costs
        // less than finding the quantiles.
        if classes > 256 && (0.0..k / 16.0).contains(&(last - first)) {
            limits::check("classes", last - first, limits::MAX_BINS)?;
            return limits::collect(
                (0..(last - first) as usize + 1).map(|at| self.midpoint(first + at as f64)),
            );
        }
        let mut cuts = edges::equiprobable(model, classes)?;
        cuts.iter_mut().for_each(|cut| *cut = self.cut_after(*cut));
        cuts.dedup();
        Ok(cuts)
    }

    /// Midpoints that make at most `classes` classes of about equal probability. Each cut moves up
    /// until its class has probability `share`, and the remainder joins the last class.
    pub fn classes(self, model: &dyn Model, classes: usize, share: f64) -> Result<Vec<f64>> {
        let moved = self.nearest_to_equiprobable(model, classes)?;
        let cdf = model.checked(Function::Cdf, &moved)?;
        let (mut kept, mut below, share) = (Vec::new(), 0.0, share.max(1e-15));
        for (mut cut, mut reached) in moved.into_iter().zip(cdf) {
            if reached <= below || below + share >= 1.0 {
                continue;
            }
            if falls_short(reached - below, share) {
                let needed = model.checked(Function::Ppf, &[below + share])?[0];
                cut = self.midpoint(libm::ceil(self.position(needed) - 0.5 - 1e-9));
                reached = model.checked(Function::Cdf, &[cut])?[0];
            }
            if falls_short(1.0 - reached, share) {
                break;
            }
            limits::push(&mut kept, cut)?;
            below = reached;
        }
        Ok(kept)
    }
}

/// `value` rounded to the given number of decimal places, which may be negative.
fn to_decimals(value: f64, places: f64) -> f64 {
    let scale = libm::pow(10.0, places.abs());
    if places < 0.0 { round(value / scale) * scale } else { round(value * scale) / scale }
}
