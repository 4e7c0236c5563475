"""Rounded and tied values under a continuous hypothesis."""

import pickle
import re

import numpy as np
import pytest
from chigof import (
    ChiSquare,
    Discrete,
    Exponential,
    Gamma,
    GofError,
    LogNormal,
    Normal,
    Poisson,
    RoundingWarning,
    Uniform,
    Weibull,
    chi2gof,
    fit_test,
)
from scipy import optimize, stats
from support import close, ignore_warnings, native_only

EXACT = np.random.default_rng(0).normal(170, 7, 1000)
HEIGHTS = EXACT.round()
MANY = np.random.default_rng(1).normal(170, 7, 200_000)


def expected_counts(peer, result):
    return sum(result.observed) * np.diff(peer.cdf(result.edges[1:-1]), prepend=0, append=1)


@pytest.mark.parametrize(
    ("convert", "unit"),
    [
        (lambda x: x, 1),
        (lambda x: x.astype("u1"), 1),
        (lambda x: (x / 10).astype("f4"), 0.1),
        (lambda x: (x * 2.54).round(1), 2.54),
        (lambda x: (x - 32) * 5 / 9, 5 / 9),
        (lambda x: x * 5 + 2.5, 5),
        (lambda x: x + 1e9, 1),
        (lambda x: x * 1e-200, 1e-200),
        (lambda x: (x / 10 + EXACT) - EXACT, 0.1),
    ],
)
def test_the_grid_is_found_through_units_offsets_and_noise(convert, unit):
    result, plain = fit_test(convert(HEIGHTS), Normal), fit_test(HEIGHTS, Normal)
    assert result.resolution == close(unit, 1e-12)
    assert (result.observed, result.statistic) == (plain.observed, close(plain.statistic, 1e-5))


def test_edges_lie_midway_and_classes_expect_the_rounded_model():
    result = fit_test(HEIGHTS, Normal(170, 7))
    assert {edge % 1 for edge in result.edges[1:-1]} == {0.5}
    assert result.observed == np.histogram(HEIGHTS, result.edges)[0].tolist()
    assert result.expected == close(expected_counts(stats.norm(170, 7), result), 1e-11)
    assert fit_test(HEIGHTS, stats.norm(170, 7)).statistic == close(result.statistic, 1e-11)


def test_the_result_says_what_was_used():
    result = pickle.loads(pickle.dumps(fit_test(HEIGHTS, Normal)))
    assert (result.resolution, result.to_dict()["resolution"]) == (1, 1)
    assert "resolution of 1." in result.summary()
    assert result == fit_test(HEIGHTS, Normal, resolution=1)
    assert fit_test(HEIGHTS, Normal, resolution=0).resolution is None


@pytest.mark.parametrize("x", [EXACT, EXACT.round(3), MANY.astype("f4"), np.linspace(100, 200, 51)])
def test_no_ties_or_a_fine_grid_change_nothing(x):
    assert fit_test(x, Normal) == fit_test(x, Normal, resolution=0)


def test_order_and_tabulating_change_nothing():
    x = MANY.round(1)
    values, counts = np.unique(x, return_counts=True)
    result = fit_test(x, Normal)
    distinct_first = np.concatenate([values, np.repeat(values, counts - 1)])
    for other in (np.sort(x), x[::-1], distinct_first, dict(zip(values, counts, strict=True))):
        assert fit_test(other, Normal) == result


def test_the_fit_is_that_of_the_rounded_model():
    x = np.random.default_rng(2).gamma(1.5, 2, 5000).round()
    values, counts = np.unique(x, return_counts=True)

    def misfit(parameters):
        cdf = stats.gamma(parameters[0], scale=parameters[1]).cdf
        return -counts @ np.log(cdf(values + 0.5) - cdf(values - 0.5))

    best = optimize.minimize(misfit, [1.5, 2], method="Nelder-Mead", tol=1e-8).x
    fitted = fit_test(x, Gamma).distribution
    assert (fitted.shape, fitted.scale, fitted.nparams) == close((*best, 2), 3e-3)


def test_an_earlier_fit_is_mended_only_if_it_is_of_this_sample():
    assert fit_test(HEIGHTS, Normal.fit(HEIGHTS)) == fit_test(HEIGHTS, Normal)
    other = Normal.fit(HEIGHTS + 2)
    result = fit_test(HEIGHTS, other)
    assert (result.distribution, result.rejects(1e-6)) == (other, True)
    coarse = (MANY / 4).round() * 4
    with pytest.warns(RoundingWarning, match="biases"):
        fit_test(coarse, stats.norm(*stats.norm.fit(coarse)), nparams=2)


@ignore_warnings
@pytest.mark.parametrize(
    ("family", "draw"),
    [
        (Normal, lambda rng: rng.normal(0, 2, 20_000)),
        (Exponential, lambda rng: rng.exponential(2, 20_000)),
        (Gamma, lambda rng: rng.gamma(0.7, 4, 5000)),
        (ChiSquare, lambda rng: rng.chisquare(3, 5000)),
        (Weibull, lambda rng: 4 * rng.weibull(1.5, 5000)),
        (LogNormal, lambda rng: rng.lognormal(1, 0.7, 5000)),
        (Uniform, lambda rng: rng.uniform(0.5, 20.5, 500)),
    ],
)
@native_only
def test_a_true_hypothesis_is_rejected_at_about_alpha(family, draw):
    rng = np.random.default_rng(1)
    assert 0.03 <= np.mean([fit_test(draw(rng).round(), family).rejects() for _ in range(1500)]) <= 0.07


@pytest.mark.parametrize(
    ("x", "advice"),
    [
        (np.log(HEIGHTS), "smooth"),
        (np.append(HEIGHTS, 170.5), "smooth"),
        (np.append(HEIGHTS, 170.23), "smooth"),
        (np.maximum(EXACT, 160), '"<=160"'),
        (np.minimum(MANY, 185), r'"185\+"'),
    ],
)
def test_ties_off_an_even_grid_warn_in_any_order(x, advice):
    for each in (x, np.sort(x), np.sort(x)[::-1]):
        with pytest.warns(RoundingWarning, match=advice):
            assert fit_test(each, Normal).rejects()
    assert fit_test(x, Normal, resolution=0).rejects()


def test_a_false_hypothesis_alone_does_not_warn():
    assert fit_test(np.append(HEIGHTS, 9999), Normal).rejects()
    assert fit_test(np.exp(MANY / 7), Normal).rejects()


def test_a_stated_unit():
    assert not fit_test(np.append(HEIGHTS, 170.23), Normal, resolution=1).rejects()
    with pytest.warns(RoundingWarning, match="not on a grid"):
        fit_test(HEIGHTS, Normal, resolution=5)
    for distribution, unit in [(Normal, -1), (Normal, np.nan), (Poisson, 1)]:
        with pytest.raises(GofError, match="resolution is"):
            fit_test(HEIGHTS, distribution, resolution=unit)


def test_a_grid_too_coarse_for_a_test():
    with pytest.warns(RoundingWarning, match="too few classes"):
        assert fit_test([0, 1] * 100, Normal).rejects()


def test_rounding_may_pass_the_end_of_the_support_by_half_a_unit():
    x = np.random.default_rng(3).uniform(0.3, 9.7, 2000).round()
    assert fit_test(x, Uniform(0.3, 9.7)).expected[0] == close(2000 * 0.2 / 9.4, 1e-12)
    with pytest.raises(GofError, match=r"sample\[2000\] is 11"):
        fit_test(np.append(x, 11), Uniform(0.3, 9.7))


def test_the_ends_of_a_uniform():
    rolls = np.repeat(range(1, 7), 100)
    fitted = fit_test(rolls, Uniform)
    assert (fitted.distribution.low, fitted.distribution.high, fitted.df) == (0.5, 6.5, 5)
    assert fit_test(rolls, Discrete(range(1, 7))).expected == close(fitted.expected)
    assert fit_test(EXACT, Uniform).df == fit_test(EXACT, Uniform.fit(EXACT)).df == 31
    with pytest.warns(RoundingWarning, match="Discrete"):
        fit_test(rolls, Uniform(1, 6))
    tenths = np.random.default_rng(4).random(5000).round(1)
    with pytest.warns(RoundingWarning, match=r"Uniform\(0, 1\)"):
        fit_test(tenths, Uniform)
    assert not fit_test(tenths, Uniform(0, 1)).rejects()


def test_own_edges_on_grid_points():
    result = fit_test((HEIGHTS / 10).astype("f4"), Normal(17, 0.7), edges=[16.1, 17.1, 17.7])
    assert result.edges[1:-1] == [16.1, 17.1, 17.7]
    assert result.observed == np.histogram(HEIGHTS, [0, 161.5, 171.5, 177.5, 999])[0].tolist()
    shares = np.diff(stats.norm(170, 7).cdf([161.5, 171.5, 177.5]), prepend=0, append=1)
    assert result.expected == close(1000 * shares, 1e-11)


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (HEIGHTS, {}),
        (np.sort(MANY.round()), {"cdf": Normal(170, 7)}),
        (HEIGHTS, {"edges": range(140, 205, 5), "cdf": stats.norm(170, 7).cdf}),
        (np.random.default_rng(3).poisson(5, 500), {"edges": range(17), "cdf": Poisson(5)}),
    ],
)
def test_chi2gof_names_edges_that_serve(x, options):
    with pytest.warns(RoundingWarning) as caught:
        chi2gof(x, **options)
    edges = [float(edge) for edge in re.search(r"edges=\[(.*)\]", str(caught[0].message))[1].split(",")]
    h, _, better = chi2gof(x, **options | {"edges": edges})
    assert (h, sum(better.O)) == (0, len(x))


def test_chi2gof_is_quiet_where_the_grid_does_not_bias_it():
    assert chi2gof(EXACT.round(1))[0] == chi2gof(MANY)[0] == 0
    assert chi2gof(range(6), ctrs=range(6), frequency=[6, 16, 10, 12, 4, 2], cdf=Poisson(2))[0] == 0
    with pytest.warns(RoundingWarning, match="fit_test"):
        chi2gof((MANY / 3).round(), edges=np.arange(40.5, 75))
