//! Each vector kernel against a naive twin, at every CPU level and at lengths around its widths.

mod support;

use chigof_core::chi2::{ChiSquare, Curve};
use chigof_core::classes::{Closed, count};
use chigof_core::{Array, Batch, Divergence, Element, Layout, Missing, Rules, Sample, Table};
use support::{Random, assert_close, at_every_level};

const LENGTHS: [usize; 17] =
    [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33, 65, 1023, 1024, 1025, 1_400_001];

fn sample<'a>(values: &'a [f64], weights: Option<&'a [f64]>) -> Sample<'a> {
    let weights = weights.map(|weights| Array::from_slice("weights", weights));
    Sample::new(Array::from_slice("values", values), weights, Missing::Drop).unwrap()
}

#[test]
fn counting_places_values_on_and_beside_edges() {
    at_every_level(|random| {
        for cut_count in [0, 1, 4, 5, 9, 10, 12, 13, 24, 25, 48, 49, 700] {
            // Crowded at the low end, so that the grid's cells hold several cuts.
            let cuts: Vec<f64> =
                (0..cut_count).map(|at| f64::from(at).powi(4) / 7.0 - 3.0).collect();
            for (len, closed) in
                LENGTHS.into_iter().zip([Closed::Left, Closed::Right].into_iter().cycle())
            {
                let values = random.many(len, |random| {
                    let edge = *cuts.get(random.below(cuts.len() + 1)).unwrap_or(&-9.0);
                    let spoilt = if random.below(3000) == 0 { f64::NAN } else { edge };
                    [spoilt, edge.next_up(), edge.next_down(), edge + random.uniform()]
                        [random.below(4)]
                });
                let weights = random.many(len, |random| random.below(4) as f64);
                for weights in [None, Some(&weights[..])] {
                    let mut naive = vec![0.0; cuts.len() + 1];
                    for (at, &x) in values.iter().enumerate().filter(|pair| !pair.1.is_nan()) {
                        let class = cuts.partition_point(|&cut| {
                            cut < x || (cut == x && closed == Closed::Left)
                        });
                        naive[class] += weights.map_or(1.0, |weights| weights[at]);
                    }
                    assert_eq!(
                        count::between(&sample(&values, weights), &cuts, closed).unwrap(),
                        naive
                    );
                }
            }
        }
    });
}

#[test]
fn even_cuts_place_ordinary_values_and_rare_hard_ones() {
    at_every_level(|random| {
        let grids =
            [(-3.3, 0.7), (0.0, 1.0), (1e9, 0.1), (1e15, 0.25), (-1e-300, 1e-301), (-1e308, 1e305)];
        for ((low, width), cut_count) in
            grids.into_iter().flat_map(|grid| [2, 9, 25, 48, 49, 1300].map(|count| (grid, count)))
        {
            let cuts: Vec<f64> = (0..cut_count).map(|at| low + f64::from(at) * width).collect();
            let values = random.many(40_000, |random| {
                let cut = cuts[random.below(cuts.len())];
                let hard = [cut, cut.next_up(), cut.next_down(), f64::NAN, f64::MAX, f64::MIN, 0.0];
                let reach = [4.0, 4.0, 600.0][random.below(3)] * width;
                *hard.get(random.below(10_000)).unwrap_or(&(cut + reach * (random.uniform() - 0.5)))
            });
            let mut naive = vec![0.0; cuts.len() + 1];
            for x in values.iter().filter(|x| !x.is_nan()) {
                naive[cuts.partition_point(|cut| cut <= x)] += 1.0;
            }
            assert_eq!(count::between(&sample(&values, None), &cuts, Closed::Left).unwrap(), naive);
            for bad in [f64::INFINITY, f64::NEG_INFINITY] {
                let mut spoilt = values.clone();
                spoilt[random.below(4096)] = bad;
                assert!(count::between(&sample(&spoilt, None), &cuts, Closed::Left).is_err());
            }
        }
    });
}

#[test]
fn range_and_moments_survive_an_offset_and_a_first_value_far_out() {
    at_every_level(|random| {
        for len in LENGTHS.into_iter().skip(1) {
            let mut gaps = random.many(len, |random| random.below(1000) as f64);
            gaps[0] = 1e5;
            let values: Vec<f64> = gaps.iter().map(|gap| 1e12 + gap).collect();
            let weights = random.many(len, |random| 1.0 + random.below(3) as f64);
            for weights in [None, Some(&weights[..])] {
                let power_sum = |power| -> i128 {
                    let weight = |at: usize| weights.map_or(1, |weights| weights[at] as i128);
                    gaps.iter()
                        .enumerate()
                        .map(|(at, &gap)| weight(at) * (gap as i128).pow(power))
                        .sum()
                };
                let [total, first, second] = [0, 1, 2].map(power_sum);
                let variance =
                    (total * second - first * first) as f64 / (total * (total - 1)) as f64;

                let sample = sample(&values, weights);
                let summary = sample.summary().unwrap();
                let lowest = values.iter().copied().fold(f64::MAX, f64::min);
                assert_eq!((summary.total, summary.range), (total as f64, [lowest, values[0]]));
                let fitted = chigof_core::Family::Normal.fit(&sample, &summary, 0.0).unwrap();
                assert_close(fitted[0], 1e12 + first as f64 / total as f64, 3e-16);
                assert_close(fitted[1], variance.sqrt(), 1e-14);
            }
        }
    });
}

#[test]
fn condensing_counts_whole_numbers_and_nothing_else() {
    at_every_level(|random| {
        for len in [16_384, 16_387, 1_400_001] {
            let mut values = random.many(len, |random| random.below(9) as f64 - 4.0);
            let distinct: Vec<f64> = (-4..5).map(f64::from).collect();
            let naive = distinct
                .iter()
                .map(|one| values.iter().filter(|&other| other == one).count() as f64)
                .collect();
            assert_eq!(sample(&values, None).condensed(), Some([distinct, naive]));
            for misfit in [0.5, 1e-300, 600.0, -600.0, 4_294_967_296.0, f64::NAN, f64::INFINITY] {
                values[len - 1] = misfit;
                assert_eq!(sample(&values, None).condensed(), None);
            }
        }
    });
}

#[test]
fn gaps_among_whole_numbers_are_left_out_of_the_table() {
    at_every_level(|random| {
        // The gaps start with none, one, or more values than the search for a first one reads.
        for leading_gaps in [0, 1, 20] {
            let mut values = random.many(40_000, |random| match random.below(10) {
                9 => f64::NAN,
                whole => whole as f64,
            });
            values[..leading_gaps].fill(f64::NAN);
            let count = |whole| values.iter().filter(|&&value| value == whole).count() as f64;
            let distinct: Vec<f64> = (0..9).map(f64::from).collect();
            let naive: Vec<f64> = distinct.iter().copied().map(count).collect();
            let table = sample(&values, None).tabulated().unwrap();
            assert_eq!((table.values, table.counts), (distinct, naive));
        }
    });
}

#[test]
fn every_layout_of_integers_is_read() {
    at_every_level(|random| {
        for len in LENGTHS.into_iter().take(16) {
            let whole = random.many(2 * len, |random| random.bits() as i64 >> random.below(60));
            for (swapped, step) in [(false, 1), (false, 2), (true, 1), (false, -1)] {
                let mut bytes = vec![0];
                bytes.extend(
                    whole
                        .iter()
                        .flat_map(|&n| if swapped { n.swap_bytes() } else { n }.to_ne_bytes()),
                );
                let first = if step < 0 { len - 1 } else { 0 };
                let layout = Layout {
                    element: Element::I64,
                    swapped,
                    origin: 1 + 8 * first,
                    axes: vec![(len, 8 * step)],
                };
                let naive: Vec<f64> = (0..len as isize)
                    .map(|at| whole[(first as isize + at * step) as usize] as f64)
                    .collect();
                assert_eq!(Array::new("x", &bytes, layout).unwrap().to_vec().unwrap(), naive);
            }
        }
    });
}

fn naive_statistic(lambda: f64, observed: &[f64], expected: &[f64]) -> f64 {
    let term = |(&o, &e): (&f64, &f64)| match lambda {
        1.0 => (o - e) * (o - e) / e,
        0.0 => 2.0 * o * (o / e).ln(),
        _ => 2.0 * o * ((o / e).powf(lambda) - 1.0) / (lambda * (lambda + 1.0)),
    };
    observed.iter().zip(expected).map(term).sum()
}

fn table(random: &mut Random, tests: usize, cells: usize) -> Vec<f64> {
    random.many(tests * cells, |random| 1.0 + 99.0 * random.uniform())
}

fn doubles<'a>(values: &'a [f64], shape: &[usize]) -> Array<'a> {
    Array::new("counts", bytemuck::cast_slice(values), Layout::contiguous(Element::F64, shape))
        .unwrap()
}

#[test]
fn batches_and_tables_give_the_naive_statistic() {
    at_every_level(|random| {
        let shapes = [
            (1, 7),
            (7, 8),
            (8, 9),
            (9, 33),
            (127, 5),
            (128, 32),
            (257, 10),
            (130, 65),
            (3, 1025),
            (1, 1_400_001),
        ];
        for ((tests, cells), lambda) in
            shapes.into_iter().flat_map(|shape| [1.0, 0.0, -2.0, 0.5].map(|lambda| (shape, lambda)))
        {
            let (observed, divergence) =
                (table(random, tests, cells), Divergence::new("lambda", lambda).unwrap());
            for (axis, has_expected) in [(0, false), (0, true), (1, false), (1, true)] {
                let shape = if axis == 1 { [tests, cells] } else { [cells, tests] };
                let expected = table(random, tests, cells);
                let given = has_expected.then(|| doubles(&expected, &shape));
                let mut batch =
                    Batch::new(doubles(&observed, &shape), given, Some(&[axis])).unwrap();
                (batch.divergence, batch.sum_check) = (divergence, false);
                let (mut statistics, mut dfs) = (vec![0.0; tests], vec![0.0; tests]);
                batch.run(None, &mut statistics, &mut dfs).unwrap();
                assert_eq!(dfs, vec![cells as f64 - 1.0; tests]);

                for (test, &statistic) in statistics.iter().enumerate() {
                    let place =
                        |cell| if axis == 1 { test * cells + cell } else { cell * tests + test };
                    let [own, mut wanted]: [Vec<f64>; 2] = [&observed, &expected]
                        .map(|all| (0..cells).map(|cell| all[place(cell)]).collect());
                    if !has_expected {
                        wanted.fill(own.iter().sum::<f64>() / cells as f64);
                        let alone = Table::new(own.clone(), None)
                            .unwrap()
                            .test(Rules { divergence, ..Rules::default() });
                        assert_close(alone.unwrap().statistic, statistic, 1e-12);
                    }
                    assert_close(statistic, naive_statistic(lambda, &own, &wanted), 1e-10);
                }
            }
        }
    });
}

fn statistics_of(batch: &Batch<'_>, tests: usize) -> chigof_core::Result<Vec<f64>> {
    let (mut statistics, mut dfs) = (vec![0.0; tests], vec![0.0; tests]);
    batch.run(None, &mut statistics, &mut dfs).map(|()| statistics)
}

fn integers<'a>(values: &'a [i64], shape: &[usize]) -> Array<'a> {
    Array::new("counts", bytemuck::cast_slice(values), Layout::contiguous(Element::I64, shape))
        .unwrap()
}

#[test]
fn integer_rows_against_a_shared_row_give_the_naive_statistic() {
    at_every_level(|random| {
        for (cells, lambda) in (2..=33).flat_map(|cells| [1.0, 0.0, 0.5].map(|l| (cells, l))) {
            let tests = [2, 7, 8, 9, 255, 265, 600][random.below(7)];
            let shares = table(random, 1, cells);
            // Some totals are too large to be converted in registers.
            let total: i64 = [3000, 3000, 1 << 40, 1 << 53, 1 << 61][random.below(5)];
            let scale = total as f64 / shares.iter().sum::<f64>();
            let expected: Vec<f64> = shares.iter().map(|share| share * scale).collect();
            let mut rows =
                random.many(tests * cells, |random| 1 + random.below(40) as i64 * (total / 3000));
            for row in rows.chunks_mut(cells) {
                row[0] += total - row.iter().sum::<i64>();
            }
            rows.copy_within(..cells, (tests - 1) * cells);

            let given = Some(doubles(&expected, &[cells]));
            let mut batch =
                Batch::new(integers(&rows, &[tests, cells]), given, Some(&[1])).unwrap();
            batch.divergence = Divergence::new("lambda", lambda).unwrap();
            let statistics = statistics_of(&batch, tests).unwrap();
            assert_eq!(statistics[0], statistics[tests - 1]);
            for (row, &statistic) in rows.chunks(cells).zip(&statistics) {
                let row: Vec<f64> = row.iter().map(|&count| count as f64).collect();
                assert_close(statistic, naive_statistic(lambda, &row, &expected), 1e-9);
            }
        }
    });
}

#[test]
fn any_high_bit_of_an_integer_is_noticed() {
    at_every_level(|random| {
        for (bit, cells) in (50..64).flat_map(|bit| [(bit, 4), (bit, 5)]) {
            let (mut rows, expected) = (vec![10i64; 20 * cells], vec![10.0; cells]);
            let place = random.below(rows.len());
            rows[place] |= 1 << bit;
            let batch =
                |given| Batch::new(integers(&rows, &[20, cells]), given, Some(&[1])).unwrap();
            assert!(statistics_of(&batch(Some(doubles(&expected, &[cells]))), 20).is_err());
            match statistics_of(&batch(None), 20) {
                Ok(statistics) => {
                    let large = rows[place] as f64;
                    assert_close(statistics[place / cells], large * (cells - 1) as f64, 1e-12);
                }
                Err(_) => assert_eq!(bit, 63),
            }
        }
    });
}

#[test]
fn tails_of_an_array_have_the_bits_of_single_points() {
    at_every_level(|random| {
        for df in [1.0, 2.0, 9.0, 39.5, 40.0, 40.5, 41.0, 255.0, 1e4, 1e12] {
            let chi2 = ChiSquare::new(df).unwrap();
            for len in &LENGTHS[..16] {
                let points = random.many(*len, |random| {
                    let rare =
                        [0.0, -1.0, f64::NAN, f64::INFINITY, 1e-310, df, 0.35 * df, 2.18 * df];
                    *rare.get(random.below(200)).unwrap_or(&(df * (0.3 + 2.0 * random.uniform())))
                });
                let mut tails = vec![0.0; *len];
                chi2.evaluate(Curve::Sf, &points, &mut tails).unwrap();
                for (&x, tail) in points.iter().zip(tails) {
                    assert!(tail == chi2.sf(x) || (x.is_nan() && tail.is_nan()), "sf({x}, {df})");
                }
            }
        }
    });
}
