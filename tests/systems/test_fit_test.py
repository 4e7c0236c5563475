import math
from statistics import NormalDist

import chigof
import numpy as np
import openturns as ot
import pytest
from chigof import Binomial, Discrete, Exponential, GofError, GofWarning, Normal, Poisson, fit_test
from scipy import stats
from support import close


def twins(rng):
    a, b, p, trials = rng.uniform(1, 9), rng.uniform(0.5, 3), rng.uniform(0.2, 0.6), int(rng.integers(8, 60))
    weights = rng.dirichlet([3] * 7)
    return [
        (Poisson(a), ot.Poisson(a)),
        (Binomial(trials, p), ot.Binomial(trials, p)),
        (chigof.Geometric(p), ot.Geometric(p)),
        (
            Discrete(np.arange(7) * 1.5, weights),
            ot.FiniteDiscreteDistribution([[at * 1.5] for at in range(7)], weights),
        ),
        (Normal(a, b), ot.Normal(a, b)),
        (chigof.Uniform(b, a + 3), ot.Uniform(b, a + 3)),
        (Exponential(b), ot.Exponential(b)),
        (chigof.Gamma(a, b), ot.Gamma(a, 1 / b)),
        (chigof.ChiSquare(a), ot.ChiSquare(a)),
        (chigof.Weibull(b, a), ot.WeibullMin(a, b)),
        (chigof.LogNormal(b, p), ot.LogNormal(b, p)),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_against_openturns(seed):
    rng = np.random.default_rng(seed)
    ot.RandomGenerator.SetSeed(seed)
    for ours, theirs in twins(rng):
        size, nparams = int(rng.integers(100, 600)), int(rng.integers(2))
        sample = theirs.getSample(size)
        peer = ot.FittingTest.ChiSquared(sample, theirs, 0.05, nparams)
        classes = None if theirs.isDiscrete() else size // 5
        result = fit_test(np.array(sample), ours, nparams=nparams, classes=classes)
        assert (result.statistic, result.pvalue) == close((peer.getStatistic(), peer.getPValue()), 1e-7), ours
        assert stats.chi2.sf(peer.getStatistic(), result.df) == close(peer.getPValue(), 1e-7)


@pytest.mark.parametrize("size", [200, 50_000])
def test_a_fitted_class_against_openturns(size):
    sample = np.random.default_rng(1).poisson(4, size)
    fitted, peer = ot.FittingTest.ChiSquared(ot.Sample(sample[:, None] * 1.0), ot.PoissonFactory())
    result = fit_test(sample, Poisson)
    assert (result.pvalue, result.distribution.mean) == close((peer.getPValue(), fitted.getMean()[0]), 1e-7)
    assert (result.distribution.nparams, result.df) == (1, len(result.observed) - 2)


@pytest.mark.parametrize("outlier", [-509, -508, 515, 516, 2**32, -(2**63), 2**63 - 1])
def test_long_integer_samples_count_outliers_where_they_lie(outlier):
    sample = np.append(np.arange(4, 40_004) % 9, outlier)
    result = fit_test(sample, Normal(4, 3), classes=5)
    assert result.observed == np.bincount(np.searchsorted(result.edges[1:-1], sample)).tolist()
    fitted = chigof.Uniform.fit(sample)
    assert (fitted.low, fitted.high) == (float(sample.min()), float(sample.max()))


def test_a_value_that_others_got_wrong():
    assert tuple(fit_test(range(100, 3700, 100), Exponential, classes=6)) == close(
        (12.6667, 4, 0.0130248), 4e-6
    )


def test_an_outlier_counts_in_the_end_class():
    result = fit_test([0] * 25 + [1, 2, 3] * 10 + [4] * 5 + [30], Poisson)
    assert (sum(result.observed), sum(result.expected)) == close((61, 61))
    assert 0 < result.pvalue < 0.05


@pytest.mark.parametrize(
    ("ours", "peer"), [(Binomial(10000, 0.5), stats.binom(10000, 0.5)), (Poisson(1e9), stats.poisson(1e9))]
)
def test_wide_supports(ours, peer):
    sample = peer.rvs(1000, random_state=1)
    result = fit_test(sample, ours)
    assert result.expected == close(1000 * np.diff(peer.cdf(result.edges[1:-1]), prepend=0, append=1), 1e-8)
    assert result.observed == np.bincount(np.searchsorted(result.edges[1:-1], sample)).tolist()
    assert min(result.expected) >= 5
    assert result.pvalue > 0.01


def test_a_class_that_reaches_its_share_exactly_closes():
    assert fit_test(list(range(10)) * 5, Discrete(range(10), [0.1] * 10)).observed == [5] * 10


@pytest.mark.parametrize(("size", "classes"), [(30, 6), (100, 13), (1000, 32)])
def test_default_classes(size, classes):
    result = fit_test(np.random.default_rng(1).normal(size=size), Normal(0, 1))
    assert result.edges == pytest.approx(stats.norm.ppf(np.linspace(0, 1, classes + 1)), abs=1e-14)


def test_continuous_classes_are_closed_on_the_right():
    assert fit_test([0, 1, 2, 3, 4] * 5, chigof.Uniform(0, 4), classes=4, resolution=0).observed == [
        10,
        5,
        5,
        5,
    ]


@pytest.mark.parametrize(
    ("foreign", "own"),
    [
        (NormalDist(3, 2), Normal(3, 2)),
        (stats.norm(3, 2), Normal(3, 2)),
        (stats.Normal(mu=3, sigma=2), Normal(3, 2)),
        (stats.poisson(3), Poisson(3)),
        (stats.Binomial(n=20, p=0.15), Binomial(20, 0.15)),
    ],
)
def test_other_peoples_distributions(foreign, own):
    sample = np.random.default_rng(1).poisson(3, 400)
    result = fit_test(sample, foreign)
    assert tuple(result) == close(tuple(fit_test(sample, own)), 1e-10)
    assert result.distribution is foreign


def test_too_many_classes_warn():
    with pytest.warns(GofWarning, match="low expected"):
        fit_test(range(30), Normal, classes=15)


@pytest.mark.parametrize("size", [100, 40_000])
@pytest.mark.parametrize(
    ("distribution", "bad"),
    [
        (Poisson(2), -1),
        (Poisson, 2.5),
        (Binomial(4, 0.5), 5),
        (Discrete([0, 1, 2, 4], [1] * 4), 3),
        (Exponential(1), -1),
        (stats.poisson(2), 2.5),
        (stats.expon(), -1),
    ],
)
def test_a_value_outside_the_support_is_named(distribution, bad, size):
    sample = np.arange(size) % 3.0
    sample[77] = bad
    with pytest.raises(GofError, match=rf"sample\[77\] is {bad}"):
        fit_test(sample, distribution)


@pytest.mark.parametrize(
    ("sample", "distribution", "options", "message"),
    [
        ([1, 2, 3], Normal(0, 1), {}, "too few classes"),
        ([1, 2, 3], Poisson(2), {}, "too few classes"),
        (range(15), Normal, {}, "too few classes"),
        ([1, math.nan], Normal(0, 1), {}, r"sample\[1\] is NaN"),
        ([], Normal(0, 1), {}, "empty"),
        (range(99), Poisson, {"classes": 5}, "classes is for continuous"),
        (range(99), Binomial, {}, "trials"),
        (range(99), Discrete, {}, "no fit"),
        (range(99), Normal, {"min_expected": -1}, "min_expected"),
    ],
)
def test_errors(sample, distribution, options, message):
    with pytest.raises(GofError, match=message):
        fit_test(sample, distribution, **options)


@pytest.mark.parametrize("distribution", ["normal", None, NormalDist, 3.5])
def test_what_is_no_distribution(distribution):
    with pytest.raises(TypeError, match="distribution is"):
        fit_test(range(99), distribution)
