"""What must hold for any input, on seeded random ones."""

import math

import chigof
import numpy as np
import pytest
from chigof import Tally, chi2, chi2gof, fit_test, gof
from support import close, ignore_warnings

pytestmark = ignore_warnings


@pytest.fixture(params=range(25))
def rng(request):
    return np.random.default_rng(request.param)


def any_df(rng):
    return rng.integers(1, 50) if rng.random() < 0.5 else 10 ** rng.uniform(-1, 9)


def test_pooling_keeps_both_totals(rng):
    x, expected = rng.normal(size=200), rng.exponential(6, rng.integers(2, 40))
    stats = chi2gof(x, expected=expected, emin=rng.uniform(0, 30))[2]
    assert (sum(stats.O), sum(stats.E)) == close((200, expected.sum()))
    assert (stats.edges[0], stats.edges[-1], len(stats.edges)) == (x.min(), x.max(), len(stats.O) + 1)


def test_scaling_l2_changes_nothing(rng):
    observed, weights = rng.integers(1, 99, 7), rng.uniform(0.1, 1, 7)
    assert tuple(gof(observed, weights * 10 ** rng.uniform(-250, 250))) == close(
        tuple(gof(observed, weights)), 1e-11
    )


def test_sf_falls_and_cdf_is_the_rest(rng):
    df = any_df(rng)
    x = np.sort([*df * np.exp(rng.normal(0, 3, 3000)), *np.abs(df + math.sqrt(df) * rng.normal(0, 9, 3000))])
    assert (np.diff(chi2.sf(x, df)) <= 0).all()
    assert np.abs(chi2.sf(x, df) + chi2.cdf(x, df) - 1).max() <= 1e-15


def test_isf_inverts_sf(rng):
    df, p = any_df(rng), 10 ** -rng.uniform(0.3, 300, 200)
    x = chi2.isf(p, df)
    assert (chi2.sf(x * (1 + 1e-14), df) <= p).all()
    assert (chi2.sf(x * (1 - 1e-14), df) >= p).all()


def test_lists_and_arrays_agree(rng):
    x = rng.gamma(4, size=rng.integers(100, 30_000)).round(rng.integers(3))
    for function in (chi2gof, chigof.chisquare, chigof.Normal.fit, gof):
        assert function(x) == function(x.tolist())


@pytest.mark.parametrize("edges", [None, [-1, 0, 0.5], np.linspace(-2, 2, 81)])
def test_merged_tallies_equal_one_tally(rng, edges):
    x = rng.normal(size=3000).round(1)
    parts = np.split(x, np.sort(rng.integers(0, 3000, 5)))
    assert sum(Tally(edges).add(part) for part in parts) == Tally(edges).add(x)


@pytest.mark.parametrize(
    "trial",
    [
        lambda rng: gof(rng.multinomial(500, [0.1, 0.2, 0.3, 0.4]), [1, 2, 3, 4]),
        lambda rng: fit_test(rng.normal(size=400), chigof.Normal(0, 1)),
        lambda rng: fit_test(rng.poisson(4, 400), chigof.Poisson),
        lambda rng: fit_test(rng.weibull(2, 400), chigof.Weibull),
    ],
)
def test_a_true_hypothesis_is_rejected_at_about_alpha(trial):
    rng, trials = np.random.default_rng(1), 3000
    rate = sum(trial(rng).rejects(0.05) for _ in range(trials)) / trials
    assert abs(rate - 0.05) <= 3.5 * math.sqrt(0.05 * 0.95 / trials)
