//! A distribution on listed values.

use alloc::vec::Vec;

use super::{Function, Points, Support};
use crate::error::require_all;
use crate::math::sum::Sum;
use crate::{Error, Result, count_total, limits};

#[derive(Clone, Copy, Debug)]
struct Atom {
    value: f64,
    mass: f64,
    /// P(X ≤ value).
    up_to: f64,
    /// P(X > value).
    above: f64,
}

#[derive(Clone, Debug)]
pub struct Listed {
    /// The values of positive weight, ascending. Never empty.
    atoms: Vec<Atom>,
    sum_of_inverse_masses: f64,
}

impl Listed {
    pub fn new(values: &[f64], weights: &[f64]) -> Result<Self> {
        if values.len() != weights.len() {
            let lengths = [values.len(), weights.len()];
            return Err(Error::Lengths { names: ["values", "weights"], lengths, unit: "entries" });
        }
        require_all("values", values, f64::is_finite, "values must be finite")?;
        let total = count_total("weights", weights)?;
        let atom = |(&value, &mass)| Atom { value, mass, up_to: 0.0, above: 0.0 };
        let mut atoms = limits::collect(values.iter().zip(weights).map(atom))?;
        atoms.sort_unstable_by(|one, other| one.value.total_cmp(&other.value));
        if let Some(pair) = atoms.windows(2).find(|pair| pair[0].value == pair[1].value) {
            let at = values.iter().rposition(|&value| value == pair[0].value).unwrap_or(0);
            return Err(Error::item(
                "values",
                at,
                values[at],
                "it is listed twice; add up its weights",
            ));
        }
        atoms.retain(|atom| atom.mass > 0.0);

        let (mut rising, mut falling) = (Sum::default(), Sum::default());
        for atom in &mut atoms {
            rising.add(atom.mass);
            atom.up_to = (rising.value() / total).min(1.0);
        }
        for atom in atoms.iter_mut().rev() {
            atom.above = (falling.value() / total).min(1.0);
            falling.add(atom.mass);
            atom.mass /= total;
        }
        let sum_of_inverse_masses = atoms.iter().map(|atom| 1.0 / atom.mass).sum();
        Ok(Self { atoms, sum_of_inverse_masses })
    }

    pub fn outcomes(&self) -> (usize, f64) {
        (self.atoms.len(), self.sum_of_inverse_masses)
    }

    pub fn support(&self) -> Support {
        Support {
            low: self.atoms[0].value,
            high: self.atoms[self.atoms.len() - 1].value,
            points: Points::Listed,
        }
    }

    pub fn value(&self, function: Function, point: f64) -> f64 {
        match function {
            Function::Pmf => self.mass(point),
            Function::Ppf => self.quantile(point),
            Function::Cdf | Function::Sf => self.tail(point, function == Function::Sf),
        }
    }

    fn mass(&self, x: f64) -> f64 {
        let atom = self.atoms.get(self.atoms.partition_point(|atom| atom.value < x));
        atom.filter(|atom| atom.value == x).map_or(0.0, |atom| atom.mass)
    }

    /// P(X > x) if `upper`, else P(X ≤ x).
    fn tail(&self, x: f64, upper: bool) -> f64 {
        match self.atoms.partition_point(|atom| atom.value <= x) {
            0 => f64::from(upper),
            passed if passed == self.atoms.len() => f64::from(!upper),
            passed if upper => self.atoms[passed - 1].above,
            passed => self.atoms[passed - 1].up_to,
        }
    }

    fn quantile(&self, p: f64) -> f64 {
        let falls_short =
            |atom: &Atom| !super::reaches(p, |upper| if upper { atom.above } else { atom.up_to });
        self.atoms[self.atoms.partition_point(falls_short).min(self.atoms.len() - 1)].value
    }
}
