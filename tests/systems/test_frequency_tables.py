"""fit_test on frequency tables, and with the caller's own edges."""

import math
from collections import Counter

import numpy as np
import pytest
from chigof import (
    Discrete,
    GofError,
    Normal,
    Poisson,
    Uniform,
    fit_test,
    two_sample,
)
from scipy import stats
from support import close

KICKS = {0: 109, 1: 65, 2: 22, 3: 3, 4: 1}


def test_each_form_of_a_table_equals_its_sample():
    sample = fit_test(list(Counter(KICKS).elements()), Poisson)
    tables = [KICKS, Counter(KICKS), dict(reversed(KICKS.items())) | {9: 0}]
    results = [fit_test(table, Poisson) for table in tables]
    for result in (*results, fit_test(range(5), Poisson, frequency=KICKS.values())):
        assert (result.observed, tuple(result)) == ([109, 65, 26], close(tuple(sample), 1e-12))
    assert Poisson.fit(KICKS).mean == close(0.61)


def test_huge_frequencies_need_no_more_classes_than_the_table_has():
    values = np.arange(-12, 13)
    counts = np.round(1e19 * -np.diff(stats.norm.sf(np.arange(-12.5, 13), 0, 2)))
    fitted = fit_test(values, Normal, frequency=counts).distribution
    assert (fitted.mean, fitted.sd) == pytest.approx((0, 2), abs=1e-6)


def test_own_edges():
    x = np.arange(101.0)
    for edges in ([10, 50], [0, 10, 50, 100], [-math.inf, 10, 50, math.inf]):
        result = fit_test(x, Uniform(0, 100), edges=edges)
        assert (result.observed, result.expected) == ([11, 40, 50], close([10.1, 40.4, 50.5]))
    result = fit_test(KICKS, Poisson(0.6), edges=[-1, 0, 0.5, 1.5])
    assert (result.edges, result.df) == ([-math.inf, 0, 1.5, math.inf], 2)
    assert result.expected == close(
        [200 * p for p in (*stats.poisson(0.6).pmf([0, 1]), stats.poisson(0.6).sf(1))]
    )


def test_equal_proportions_of_listed_values():
    assert Discrete([1, 2, 5]) == Discrete([1, 2, 5], [1, 1, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_test(KICKS, Poisson, frequency=[1] * 5), "leave frequency out"),
        (lambda: fit_test({1: 5, 2: -1}, Poisson), r"frequency\[1\] is -1"),
        (lambda: fit_test(KICKS, Poisson, edges=[2, 1]), r"edges\[1\]"),
        (lambda: fit_test(range(99), Normal, edges=[9], classes=4), "together"),
        (lambda: fit_test(range(4), Normal, frequency=[0.17, 0.33, 0.34, 0.17]), "not proportions"),
        (lambda: two_sample([1, 2], [1, 2, 3]), "^first has 2 counts, second has 3"),
        (lambda: two_sample([1, 2], [0, 0]), "total of second"),
        (lambda: two_sample({"a": 1}, {"a": 1, "b": -1}), r"second\[1\] is -1.*'b'"),
    ],
)
def test_errors(call, message):
    with pytest.raises(GofError, match=message):
        call()
