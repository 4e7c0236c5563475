"""Other people's distributions, as they really behave."""

import gc
import math
import weakref
from types import SimpleNamespace

import numpy as np
import pytest
from chigof import (
    Binomial,
    Discrete,
    Exponential,
    GofError,
    LogNormal,
    Normal,
    Poisson,
    Tally,
    chi2gof,
    fit_test,
    gof,
)
from matplotlib.figure import Figure
from scipy import stats
from support import close, ideal

RNG = np.random.default_rng(0)

HITS, WAITS = RNG.binomial(10, 0.3, 2000), RNG.exponential(2, 300)

X = np.random.default_rng(1).normal(size=500)


def sloping(model):
    """A discrete model whose cdf is wrong between its values."""
    return SimpleNamespace(cdf=lambda x: model.cdf(x) if x == int(x) else 0.5, pmf=model.pmf, ppf=model.ppf)


@pytest.mark.parametrize("foreign", [stats.Binomial(n=10, p=0.3), sloping(Binomial(10, 0.3))])
def test_a_discrete_model_is_asked_only_at_its_values(foreign):
    edges = np.arange(0.5, 7)
    for test in (
        lambda model: Tally(edges).add(HITS).test(model).statistic,
        lambda model: fit_test(HITS, model, edges=edges).statistic,
        lambda model: chi2gof(HITS, ctrs=range(11), cdf=model)[1],
    ):
        assert test(foreign) == close(test(Binomial(10, 0.3)), 1e-11)


def test_values_between_the_whole_numbers_are_not_passed_over():
    own = Discrete([0, 1, 1.25, 2])
    foreign, tally = SimpleNamespace(cdf=own.cdf, pmf=own.pmf), Tally([0.5, 1.5]).add([0, 1, 1.25, 2] * 10)
    assert tally.test(foreign).expected == [10, 20, 10]


@pytest.mark.parametrize(
    ("variable", "twin"),
    [
        (lambda: stats.truncate(stats.Normal(), lb=0), stats.halfnorm()),
        (lambda: abs(stats.Normal()), stats.halfnorm()),
        (lambda: stats.exp(stats.Normal()), LogNormal(0, 1)),
    ],
)
def test_scipys_transformed_variables(variable, twin):
    result, peer = fit_test(WAITS, variable()), fit_test(WAITS, twin)
    assert (result.observed, result.edges) == (peer.observed, close(peer.edges, 1e-9))


@pytest.mark.parametrize(
    ("functions", "twin", "sample"),
    [
        ({"cdf": Normal(2, 9).cdf}, Normal(2, 9), WAITS),
        ({"cdf": lambda x: 1 - math.exp(-x / 2)}, Exponential(0.5), WAITS),
        ({"cdf": lambda x: Normal(0, 1).cdf(math.log(x))}, LogNormal(0, 1), WAITS + 1),
        ({"cdf": Normal(3, 1.5).cdf}, Normal(3, 1.5), HITS),
        ({"cdf": Poisson(3).cdf, "pmf": Poisson(3).pmf}, Poisson(3), HITS),
        ({"cdf": Poisson(3).cdf, "pmf": Poisson(3).pmf}, Poisson(3), HITS + 2),
    ],
)
def test_quantiles_are_found_from_a_cdf_alone(functions, twin, sample):
    result, own = fit_test(sample, SimpleNamespace(**functions)), fit_test(sample, twin)
    assert result.edges == pytest.approx(own.edges, abs=1e-12)
    assert result.statistic == close(own.statistic, 1e-9)


def test_a_cdf_that_never_gets_there():
    with pytest.raises(GofError, match="from 0 to 1"):
        fit_test(WAITS, SimpleNamespace(cdf=lambda x: 0.5))


def test_a_result_in_a_cycle_is_freed():
    class Model:
        cdf = Exponential(0.5).cdf

    model = Model()
    model.result = fit_test(WAITS, model)
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


def test_a_function_works_as_a_cdf():
    x = ideal(stats.beta(2, 1.2), 200)
    result = fit_test(x, lambda value: min(max(value, 0), 1) ** 2)
    assert tuple(result) == close(tuple(fit_test(x, stats.beta(2, 1))), 1e-9)
    assert result.plot(ax=Figure().subplots()).get_ylabel() == "density"


def test_a_scipy_family_that_needs_parameters():
    with pytest.raises(TypeError, match=r"without its parameters \(a\)"):
        fit_test(abs(X), stats.gamma)
    with pytest.raises(TypeError, match="use fit_test"):
        gof({0: 9, 1: 7}, Poisson(1))
