"""Distributions as ordinary Python objects: copied and subclassed."""

import copy
import weakref
from unittest import mock

import numpy as np
import pytest
from chigof import Discrete, Normal, Poisson, fit_test
from support import close, ignore_warnings

pytestmark = ignore_warnings

X = Normal(10, 2).ppf((np.arange(500) + 0.5) / 500)


@pytest.mark.parametrize(("family", "parameters"), [(Normal, (2, 1)), (Discrete, ([2, 3],))])
def test_distributions_are_ordinary_objects(family, parameters):
    class Named:
        __slots__ = ("name",)

    class Mixed(family, Named):
        pass

    model, twin = Mixed(*parameters), object.__new__(Mixed)
    vars(twin).update(copy.deepcopy(vars(model)))
    assert twin == model
    assert twin.cdf(2) == weakref.WeakMethod(model.cdf)()(2) == 0.5
    assert fit_test([2, 3] * 20, weakref.proxy(model)).statistic == fit_test([2, 3] * 20, model).statistic
    with mock.patch.object(family, "cdf", autospec=True) as cdf:
        model.cdf(1)
    cdf.assert_called_once_with(model, 1)


class Wide(Normal):
    def __init__(self, mean, sd):
        super().__init__(mean, max(sd, 3))


class Shifted(Normal):
    def cdf(self, x):
        return super().cdf(x - 1)


@pytest.mark.parametrize(("subclass", "true"), [(Wide, (10, 3)), (Shifted, (11, X.std(ddof=1)))])
def test_the_distribution_that_is_reported_is_the_one_tested(subclass, true):
    result = fit_test(iter(X), subclass)
    assert type(result.distribution) is subclass
    assert tuple(result) == close(tuple(fit_test(X, Normal(*true), nparams=2)), 1e-9)


def test_a_subclass_that_only_watches_its_cdf_is_tested_as_its_family_is():
    class Watched(Poisson):
        def cdf(self, x):
            return super().cdf(x)

    assert tuple(fit_test(X.round(), Watched)) == tuple(fit_test(X.round(), Poisson))


@pytest.mark.parametrize("error", [TimeoutError, RuntimeError, KeyError, OverflowError])
def test_a_retest_forgets_only_a_models_ordinary_errors(error):
    class Model:
        def __init__(self, fails_at):
            self.calls, self.fails_at, self.ppf = 0, fails_at, Normal(11, 2).ppf

        def cdf(self, x):
            self.calls += 1
            if self.calls == self.fails_at:
                raise error
            return Normal(11, 2).cdf(x)

    result = fit_test(X.round(), probe := Model(0))
    if error in (KeyError, OverflowError):
        assert tuple(fit_test(X.round(), Model(probe.calls))) == tuple(result)
    else:
        with pytest.raises(error):
            fit_test(X.round(), Model(probe.calls))
