"""Frequency tables, the caller's own edges, and two samples."""

import math
import pickle
from collections import Counter

import chigof
import numpy as np
import pandas as pd
import pytest
from chigof import (
    Discrete,
    DroppedWarning,
    GofError,
    LowCountWarning,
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


def test_equal_shares_of_listed_values():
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
def test_refusals(call, message):
    with pytest.raises(GofError, match=message):
        call()


@pytest.mark.parametrize("seed", range(10))
def test_two_samples_against_scipy(seed):
    rng = np.random.default_rng(seed)
    table = rng.integers(30, 300, (2, rng.integers(2, 9))) * [[1], [rng.integers(1, 9)]]
    peer, result = stats.chi2_contingency(table, correction=False), two_sample(*table)
    e, n = peer.expected_freq, table.sum()
    assert tuple(result) == close((peer.statistic, peer.dof, peer.pvalue), 1e-10)
    assert result.expected == close(e[0])
    assert result.contributions == close(((table - e) ** 2 / e).sum(axis=0), 1e-9)
    errors = np.sqrt(e[0] * (1 - table[0].sum() / n) * (1 - table.sum(axis=0) / n))
    assert result.adjusted_residuals == close((table[0] - e[0]) / errors, 1e-9)
    assert result.effect_size == close(stats.contingency.association(table, correction=False), 1e-11)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize("kind", [dict, Counter, pd.Series])
def test_a_label_missing_from_either_sample_counts_0(kind):
    result = two_sample(kind({"a": 20, "b": 30}), kind({"c": 25, "b": 15}))
    assert (result.labels, tuple(result)) == (["a", "b", "c"], tuple(two_sample([20, 30, 0], [0, 15, 25])))
    assert "total = 50 and 40" in result.summary()


def test_two_samples_warn_of_either_side():
    with pytest.warns(LowCountWarning, match="collect more data"):
        two_sample([500, 500], [3, 4])
    with pytest.warns(DroppedWarning):
        assert two_sample([20, 0, 30], [25, 0, 25]).df == 1


def test_two_samples_with_no_label_in_common():
    with pytest.warns(chigof.ReadingWarning, match="no label in common"):
        assert chigof.two_sample({"a": 40, "b": 50}, {"A": 41, "B": 52}).df == 3
