//! Neyman's smooth statistic, made of the first components of Pearson's (Rayner and Best, 1989).
//!
//! Pearson's statistic is the squared length of the vector of residuals. This one is the squared
//! length of that vector's projection on a few smooth shapes: polynomials in the classes' normal
//! scores, which stand for a change of location, spread, skew and tails. Noise in all other
//! directions, such as that from uneven ties, is left out.

use alloc::vec::Vec;

use libm::sqrt;

use crate::math::sum::total;
use crate::{Distribution, Family, Function, Model, Result, limits};

const HIGHEST_DEGREE: usize = 4;

pub struct Smooth {
    /// Each class's part of the statistic: the square of its projected residual.
    pub contributions: Vec<f64>,
    pub df: usize,
}

/// Each class must expect something. `slopes` has the derivatives of the expected counts by each
/// parameter that was fitted to these classes.
pub fn statistic(observed: &[f64], expected: &[f64], slopes: &[Vec<f64>]) -> Result<Smooth> {
    let roots = limits::collect(expected.iter().map(|&count| sqrt(count)))?;
    let over_roots = |each: &dyn Fn(usize) -> f64| {
        limits::collect((0..roots.len()).map(|class| each(class) / roots[class]))
    };

    let (mut polynomials, scores) = (Basis::default(), normal_scores(expected)?);
    let mut power = limits::copied(&roots)?;
    for _ in 0..=HIGHEST_DEGREE.min(roots.len() - 1) {
        polynomials.extend(limits::copied(&power)?);
        power.iter_mut().zip(&scores).for_each(|(value, score)| *value *= score);
    }

    // The residuals are 0 along the total, and along whatever the fit can change.
    let mut directions = Basis::default();
    directions.extend(limits::copied(&roots)?);
    for slope in slopes {
        directions.extend(over_roots(&|class| slope[class])?);
    }
    let absorbed = directions.0.len();
    polynomials.0.into_iter().skip(1 + slopes.len()).for_each(|shape| directions.extend(shape));

    let residuals = over_roots(&|class| observed[class] - expected[class])?;
    let mut projection = limits::filled(0.0, roots.len())?;
    for direction in &directions.0[absorbed..] {
        add_multiple(&mut projection, dot(&residuals, direction), direction);
    }
    projection.iter_mut().for_each(|value| *value *= *value);
    Ok(Smooth { contributions: projection, df: directions.0.len() - absorbed })
}

/// The normal quantile of each class's middle probability.
fn normal_scores(expected: &[f64]) -> Result<Vec<f64>> {
    let (all, mut below) = (total(expected), 0.0);
    let middle = |&count: &f64| {
        below += count;
        ((below - 0.5 * count) / all).clamp(f64::EPSILON, 1.0 - f64::EPSILON)
    };
    let normal: &dyn Model = &Distribution::new(Family::Normal, &[0.0, 1.0])?;
    normal.checked(Function::Ppf, &limits::collect(expected.iter().map(middle))?)
}

/// Orthonormal vectors.
#[derive(Default)]
struct Basis(Vec<Vec<f64>>);

impl Basis {
    /// Gram-Schmidt: adds what is new in `vector`, unless that is no more than rounding.
    fn extend(&mut self, mut vector: Vec<f64>) {
        let whole_length = sqrt(dot(&vector, &vector));
        for unit in &self.0 {
            let overlap = dot(&vector, unit);
            add_multiple(&mut vector, -overlap, unit);
        }
        let length = sqrt(dot(&vector, &vector));
        // The slopes are differences, good to about 1e-8.
        if length > 1e-6 * whole_length {
            vector.iter_mut().for_each(|value| *value /= length);
            self.0.push(vector);
        }
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, vector: &[f64]) {
    sum.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}
