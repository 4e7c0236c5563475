//! Hostile numbers at every entry point: the outcome is a value or an error, never a panic or a hang.
//!
//! It runs a fixed set of cases. `FUZZ_SECONDS=600 cargo test --test fuzz` goes on for that long.

mod support;

use std::ops::Bound;
use std::time::{Duration, Instant};

use chigof_core::chi2::{self, AnyCurve, ChiSquare, Curve};
use chigof_core::classes::{Closed, count, edges, expected, pool};
use chigof_core::systems::{
    Class, Hypothesis, Method, Outcome, Report, Rounding, Statistic, calculator, estimate,
    estimate_from_classes, matlab, nag, openturns, scipy, tally, two_sample,
};
use chigof_core::{
    Array, Batch, Distribution, Divergence, Element, EmptyClasses, Family, Form, Freedom, Function,
    Layout, MASKED, Missing, Model, NanPolicy, PerClass, Result, Rules, Sample, Scaling, Table,
    map_pairs, multinomial,
};
use support::Random;

const ODD: [f64; 14] = [
    0.0,
    -0.0,
    -1.0,
    0.5,
    1.0,
    5e-324,
    1e-308,
    1e-300,
    1e15,
    1e300,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
    MASKED,
];
const FAMILIES: [Family; 10] = {
    use Family::*;
    [
        Normal,
        Uniform,
        Exponential,
        Gamma,
        ChiSquare,
        Weibull,
        LogNormal,
        Poisson,
        Binomial,
        Geometric,
    ]
};

impl Random {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn number(&mut self) -> f64 {
        match self.below(6) {
            0 => self.pick(&ODD),
            1 => f64::from_bits(self.bits()),
            2 => 10f64.powf(40.0 * self.uniform() - 20.0),
            3 => self.uniform(),
            _ => self.below(30) as f64,
        }
    }

    /// Mostly one of a run, or few tables would be free of overlaps.
    fn class(&mut self) -> Class {
        let (low, is_wild) = (3.0 * self.below(9) as f64, self.below(12) == 0);
        let high = if is_wild { self.number() } else { low + self.pick(&[0.0, 2.0, 2.0, 2.0]) };
        let high =
            self.pick(&[Bound::Included(high), Bound::Included(high), Bound::Excluded(high + 1.0)]);
        let low = if low == 0.0 {
            self.pick(&[Bound::Unbounded, Bound::Included(low)])
        } else {
            Bound::Included(low)
        };
        Class::new(low, high, self.number(), String::new())
    }

    /// Up to `most` numbers, which mostly rise, as edges must.
    fn edges(&mut self, most: usize) -> Vec<f64> {
        let mut edges = self.up_to(most);
        if self.below(8) > 0 {
            edges.sort_by(f64::total_cmp);
            edges.dedup();
        }
        edges
    }

    fn up_to(&mut self, most: usize) -> Vec<f64> {
        let len = self.below(most + 1);
        self.numbers(len)
    }

    /// Mostly tame, or few cases would get past the first check.
    fn numbers(&mut self, len: usize) -> Vec<f64> {
        let (wildness, scale) =
            (self.pick(&[1, 8, 1000]), if self.below(4) == 0 { self.number() } else { 1.0 });
        self.many(len, |random| {
            if random.below(wildness) == 0 {
                random.number()
            } else {
                scale * random.below(12) as f64
            }
        })
    }
}

fn is_probability(p: f64) -> bool {
    (0.0..=1.0).contains(&p)
}

/// Asks a report all that it can tell.
fn read_all(outcome: Outcome<Report>, random: &mut Random) {
    let report = match outcome {
        Ok(report) => report,
        Err(refusal) => return assert!(!refusal.to_string().is_empty()),
    };
    let has_freedom = ChiSquare::new(report.test.df).is_ok();
    assert_eq!(is_probability(report.test.pvalue), has_freedom, "{report:?}");
    assert!(report.warnings.iter().all(|warning| !warning.to_string().is_empty()));
    assert_eq!(report.screen().lines().count(), 3);
    _ = (report.log_pvalue(), report.effect_size(), report.critical_value(random.number()));
    _ = report.per_class(random.pick(&[
        PerClass::Contribution,
        PerClass::Residual,
        PerClass::AdjustedResidual,
    ]));
}

/// The three slices have lengths of their own.
fn slices(random: &mut Random) -> Result<()> {
    let (points, dfs, mut out) = (random.up_to(20), random.up_to(20), random.up_to(20));
    let curve =
        random.pick(&[Curve::Sf, Curve::Cdf, Curve::Pdf, Curve::LogSf, Curve::Isf, Curve::Ppf]);
    let any_curve = random.pick(&[
        AnyCurve::LogCdf,
        AnyCurve::LogPdf,
        AnyCurve::IntervalStart,
        AnyCurve::IntervalEnd,
    ]);
    let has_room = dfs.len() <= points.len().min(out.len());
    assert_eq!(chi2::pvalues(&points, &dfs, &mut out).is_ok(), has_room);
    assert!(chi2::evaluate_pairs(curve, &points, &dfs, &mut out).is_err() || has_room);
    assert!(chi2::curve_of_pairs(any_curve, &points, &dfs, &mut out).is_err() || has_room);
    let [first, second] = [&points, &dfs].map(|values| Array::from_slice("values", values));
    _ = map_pairs(&first, &second, &mut out, &chi2::lower_dfs);
    ChiSquare::new(random.number())?.evaluate(curve, &points, &mut out)
}

fn tests_of_counts(random: &mut Random) -> Result<()> {
    let (counts, cuts) = (random.up_to(5), random.edges(4));
    let (weights, method) = (random.numbers(counts.len()), random.pick(Method::NAMED).1);
    let (par, dist) = (random.up_to(2), random.pick(&["N", "U", "E", "C", "G", "A", "é"]));
    assert!(!calculator::display(random.number()).is_empty());
    _ = calculator::chi2cdf(random.number(), random.number(), random.number(), method);

    let mut options = nag::Options::default();
    (options.cb, options.dist, options.par, options.prob) = (&cuts, dist, &par, &weights);
    options.npest = if random.below(4) == 0 { random.number() } else { 0.0 };
    read_all(nag::g08cgf(counts.clone(), &options), random);

    let model = Form::from(random.pick(&FAMILIES)).with(&par);
    let shares = match &model {
        Ok(model) => tally::Shares::Model(model, options.npest),
        Err(_) if random.below(2) == 0 => tally::Shares::Weights(&weights),
        Err(_) => tally::Shares::Equal,
    };
    read_all(tally::test(&counts, &cuts, shares), random);

    let ddofs = random.up_to(3);
    let (observed, ddof) = (Array::from_slice("f_obs", &counts), Array::from_slice("ddof", &ddofs));
    let mut scipy_options = scipy::Options::default();
    scipy_options.keepdims = random.below(2) == 0;
    if let Ok(tests) =
        scipy::PowerDivergence::new(observed, None, scipy::Ddof::Array(ddof), &scipy_options)
    {
        _ = tests.run(&mut random.up_to(2), &mut random.up_to(3));
    }
    scipy::of_short_list(&counts, Some(&par), random.number(), Divergence::PEARSON);

    let table = Table::new(counts.clone(), Some(weights.clone()))?;
    read_all(calculator::gof_test(table.clone(), random.number(), method), random);
    let mut gof_options = calculator::Options::default();
    (gof_options.ddof, gof_options.rescale) = (options.npest, random.below(4) > 0);
    gof_options.draws = random.below(30) as u64;
    // A large exact test would only take longer.
    if counts.iter().sum::<f64>() < 500.0 {
        gof_options.method = method;
    }
    read_all(calculator::gof(table, &gof_options), random);
    Ok(())
}

fn curves(random: &mut Random) -> Result<()> {
    let (df, x, p) = (random.number(), random.number(), random.number());
    let chi2 = ChiSquare::new(df)?;
    let (sf, cdf) = (chi2.sf(x), chi2.cdf(x));
    let is_sane = is_probability(sf)
        && (sf + cdf - 1.0).abs() < 1e-15
        && chi2.logsf(x) <= 0.0
        && chi2.pdf(x) >= 0.0;
    assert!(x.is_nan() || is_sane, "df {df:e}, x {x:e}");
    if is_probability(p) {
        let quantiles = [chi2.isf(p), chi2.ppf(p)];
        assert!(
            quantiles.iter().all(|x| x.as_ref().is_ok_and(|&x| x >= 0.0)),
            "df {df:e}, p {p:e}: {quantiles:?}"
        );
    }
    assert!(x.is_nan() || chi2.curve(AnyCurve::LogCdf, x)? <= 0.0, "df {df:e}, x {x:e}");
    assert!(x.is_nan() || !chi2.curve(AnyCurve::LogPdf, x)?.is_nan(), "df {df:e}, x {x:e}");
    chi2.between(x, p);
    _ = chi2.between_by_calculator(x, p);
    chi2.evaluate(
        random.pick(&[Curve::Sf, Curve::Cdf, Curve::Pdf]),
        &random.numbers(11),
        &mut [0.0; 11],
    )
}

fn tables(random: &mut Random) -> Result<()> {
    let len = random.below(5);
    let table =
        Table::new(random.numbers(len), (random.below(2) == 0).then(|| random.numbers(len)))?;
    let lambda =
        if random.below(4) == 0 { random.number() } else { random.pick(&Divergence::NAMED).1 };
    let test = table.test(Rules {
        scaling: random.pick(&[Scaling::ToObserved, Scaling::AsGiven]),
        empty_classes: random.pick(&[
            EmptyClasses::Drop,
            EmptyClasses::Keep,
            EmptyClasses::Infinite,
        ]),
        freedom: Freedom::Ddof(0.0),
        divergence: Divergence::new("lambda", lambda)?,
    })?;
    assert!(test.statistic >= 0.0 && is_probability(test.pvalue), "{test:?}");
    test.per_class(random.pick(&[PerClass::Contribution, PerClass::AdjustedResidual]))?;
    assert!(is_probability(multinomial::monte_carlo(&test, 20, 1, &|| Ok(()))?), "{test:?}");
    if test.observed.iter().sum::<f64>() < 500.0 {
        assert!(is_probability(multinomial::exact(&test, &|| Ok(()))?), "{test:?}");
    }
    Ok(())
}

fn samples(random: &mut Random) -> Result<()> {
    let len = random.below(40);
    let (values, weights) = (random.numbers(len), random.numbers(len));
    let weights = (random.below(2) == 0).then(|| Array::from_slice("weights", &weights));
    let sample = Sample::new(Array::from_slice("values", &values), weights, Missing::Drop)?;
    let summary = sample.summary()?;
    let cuts = random.below(60);
    count::within(&sample, &random.numbers(cuts))?;
    let bounds = edges::equal_width(summary.range, 1 + random.below(60))?;
    let cuts = &bounds[1..bounds.len() - 1];
    let observed = count::between(&sample, cuts, Closed::Right)?;
    assert!((observed.iter().sum::<f64>() / summary.total - 1.0).abs() < 1e-12, "{values:?}");
    let family = random.pick(&FAMILIES);
    let model: &dyn Model = &Distribution::new(family, &family.fit(&sample, &summary, 20.0)?)?;
    model.require_support(&sample, &summary)?;
    let expected = expected::counts(model, cuts, Closed::Left, summary.total)?;
    pool::ends(pool::Bins { edges: bounds.clone(), observed, expected }, random.number())?;
    edges::around(&values, summary.range).map(drop)
}

fn distributions(random: &mut Random) -> Result<()> {
    let len = 1 + random.below(2);
    let parameters = random.many(len, Random::number);
    let model = match FAMILIES.get(random.below(11)) {
        Some(&family) => Distribution::new(family, &parameters)?,
        None if len == 2 && random.below(2) == 0 => Form::NegativeBinomial.with(&parameters)?,
        None => Distribution::discrete(&parameters, &random.numbers(len))?,
    };
    let x = random.number();
    for function in [Function::Cdf, Function::Sf, Function::Pmf] {
        assert!(
            x.is_nan() || is_probability(model.value(function, x)?),
            "{model:?}: {function:?} at {x:e}"
        );
    }
    assert!(x.is_nan() || !model.value(Function::Ppf, x)?.is_nan(), "{model:?}: ppf at {x:e}");
    edges::accumulated(&model, 0.1 + random.uniform())?;
    edges::equiprobable(&model, random.below(9)).map(drop)
}

fn whole_tests(random: &mut Random) -> Result<()> {
    let (len, edges) = (random.below(200), [random.number(), random.number()]);
    let (values, weights) = (random.numbers(len), random.numbers(len));
    let frequencies = (random.below(4) == 0).then(|| Array::from_slice("frequency", &weights));
    let sample = Sample::new(Array::from_slice("values", &values), frequencies, Missing::Drop)?;
    let form =
        FAMILIES.get(random.below(11)).map_or(Form::NegativeBinomial, |&family| family.into());
    let mut options = openturns::Options::default();
    options.resolution = (random.below(4) == 0).then(|| random.number());
    options.edges = (random.below(4) == 0).then_some(&edges);
    options.rounding = random.pick(Rounding::NAMED).1;
    options.statistic = random.pick(&[Statistic::Pearson, Statistic::Smooth]);
    let classes = random.below(8);
    let classes = random.many(classes, Random::class);
    _ = estimate_from_classes(&classes, form, 20.0);
    // More classes would only take longer.
    let is_small = sample.summary()?.total < 1e6;
    let (bounds, expected) = (random.edges(9), random.up_to(9));
    _ = (estimate(&sample, form, random.number()), nag::frequencies(&sample, &bounds));
    _ = (sample.tabulated(), sample.histogram(random.below(100)));
    let mut binned = matlab::Options::default();
    binned.binning = random.pick(&[
        matlab::Binning::Usual,
        matlab::Binning::Number(expected.len()),
        matlab::Binning::Centres(&bounds),
        matlab::Binning::Edges(&bounds),
    ]);
    binned.expectation = random.pick(&[
        binned.expectation,
        matlab::Expectation::Cdf(Hypothesis::Fitted(form, &edges)),
        matlab::Expectation::Counts(&expected),
    ]);
    let reports = [
        is_small.then(|| openturns::fit_test(&sample, Hypothesis::Fit(form), &options)),
        Some(openturns::fit_test_of_classes(&classes, Hypothesis::Fit(form), &options)),
        Some(matlab::chi2gof(&sample, &binned)),
        Some(two_sample(values.clone(), weights.clone())),
    ];
    reports.into_iter().flatten().for_each(|outcome| read_all(outcome, random));
    Ok(())
}

fn batches(random: &mut Random) -> Result<()> {
    let memory = random.numbers(600);
    let array = |random: &mut Random| {
        let element =
            random.pick(&[Element::F64, Element::F64, Element::I64, Element::F16, Element::U8]);
        let dimensions = random.below(3);
        let axes = random.many(dimensions, |random| {
            (
                random.pick(&[0, 1, 9, 9, 40, 130]),
                random.pick(&[-8, 0, 3, 8, 8, 16, isize::MAX, isize::MIN]),
            )
        });
        let layout = Layout {
            element,
            swapped: random.below(8) == 0,
            origin: random.pick(&[0, 0, 1, 2000]),
            axes,
        };
        Array::new("counts", bytemuck::cast_slice(&memory), layout)
    };
    let (observed, expected) = (array(random)?, array(random).ok());
    let axis = [random.below(5) as isize - 2];
    let mut batch = Batch::new(observed, expected, (random.below(4) > 0).then_some(&axis))?;
    batch.divergence = Divergence::new("lambda", random.pick(&[1.0, 1.0, 0.0, -2.0]))?;
    batch.nan_policy = random.pick(&[NanPolicy::Propagate, NanPolicy::Omit, NanPolicy::Raise]);
    batch.sum_check = random.below(4) == 0;
    let tests = batch.shape().iter().product();
    let mut pvalues = vec![0.0; tests];
    batch.run(Some(random.number()), &mut vec![0.0; tests], &mut pvalues)?;
    assert!(pvalues.iter().all(|&p| p.is_nan() || is_probability(p)));
    Ok(())
}

#[test]
fn no_input_panics() {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    for seed in (0..).take_while(|&seed| seed < 30_000 || Instant::now() < end) {
        chigof_core::cpu::use_baseline(seed % 4 == 0);
        for entry in
            [curves, slices, tests_of_counts, tables, samples, distributions, whole_tests, batches]
        {
            if let Err(error) = entry(&mut Random::new(seed)) {
                assert!(!error.to_string().is_empty());
            }
        }
    }
}
