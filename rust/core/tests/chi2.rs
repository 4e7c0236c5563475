//! The distribution against the table from mpmath, for targets on which Python is not run.

mod support;

use chigof_core::chi2::{ChiSquare, Curve};
use support::{assert_close, at_every_level};

const TABLE: &str = include_str!("../../../tests/data/chi2_table.csv");

#[test]
fn tails_and_density_match_the_table() {
    at_every_level(|_| {
        for line in TABLE.lines().skip(1) {
            let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let (chi2, x) = (ChiSquare::new(row[0]).unwrap(), row[1]);
            for (curve, &expected) in
                [Curve::Sf, Curve::Cdf, Curve::LogSf, Curve::Pdf].into_iter().zip(&row[2..])
            {
                if expected.abs() >= 1e-300 {
                    assert_close(chi2.value(curve, x).unwrap(), expected, 1e-14);
                }
            }
            if (1e-300..0.5).contains(&row[2]) {
                assert_close(chi2.isf(row[2]).unwrap(), x, 1e-13);
            }
        }
    });
}

#[test]
fn arrays_give_the_bits_of_single_points() {
    at_every_level(|random| {
        for df in [0.3, 1.0, 2.0, 9.0, 40.0, 41.0, 255.0] {
            let chi2 = ChiSquare::new(df).unwrap();
            for len in (1..20).chain([1000]) {
                let points = random.many(len, |random| df * (9.0 * (random.uniform() - 0.5)).exp());
                for curve in [Curve::Sf, Curve::Cdf, Curve::Pdf] {
                    let mut values = vec![0.0; len];
                    chi2.evaluate(curve, &points, &mut values).unwrap();
                    let singly: Vec<f64> =
                        points.iter().map(|&x| chi2.value(curve, x).unwrap()).collect();
                    assert_eq!(values, singly);
                }
            }
        }
    });
}
