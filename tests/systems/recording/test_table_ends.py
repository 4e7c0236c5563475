"""A table is taken at its word: beyond its limits, and in its gaps, lie empty classes."""

import re

import numpy as np
import pandas as pd
import pytest
from chigof import LowCountWarning, Normal, Poisson, ReadingWarning, Uniform, fit_test
from scipy import stats
from support import close, grouped, ideal, ignore_warnings, native_only

FLAT, MARKS = [40, 41, 39, 42, 38], [8, 13, 25, 38, 31, 15, 7]


def histogram(counts):
    return counts, range(0, 10 * len(counts) + 1, 10)


def typed(counts):
    return {f"{10 * at}-{10 * at + 10}": count for at, count in enumerate(counts)}


@pytest.mark.parametrize("counts", [FLAT, [60, 20, 20, 20, 60]])
def test_an_empty_class_stands_beyond_each_limit(counts):
    result = fit_test(histogram(counts), Normal)
    assert tuple(result)[:2] == grouped([0, *counts, 0], range(0, 51, 10), stats.norm, [25, 15])
    assert result.pvalue < 1e-8
    assert re.search(r"\(50, inf\) +0 ", result.summary())
    assert Normal.fit(histogram(counts)).sd == close(result.distribution.sd, 1e-5)


@pytest.mark.parametrize("options", [{}, {"min_expected": 0}])
def test_a_textbook_keeps_its_open_ends(options):
    result = fit_test(typed(MARKS), Normal, **options)
    assert tuple(result)[:2] == grouped(MARKS, range(10, 70, 10), stats.norm, [35, 15])
    assert Normal.fit(typed(MARKS)).sd == close(result.distribution.sd, 1e-5)


def test_histograms_of_the_wrong_shape_are_rejected_without_a_warning():
    waits = ideal(stats.expon(), 100)
    assert fit_test(np.histogram(waits), Normal).pvalue < 0.001
    assert fit_test(pd.cut(pd.Series(waits), 10).value_counts(), Normal).pvalue < 0.001


@pytest.mark.parametrize(
    ("counts", "ends", "expected", "df"),
    [
        ([60, 20, 20, 20, 60], (0, 50), [36] * 5, 4),
        ([10, 20, 20, 20, 15], (5, 47.5), [10, 20, 20, 20, 15], 2),
        ([11, 20, 20, 20, 28], (5, 50), [11, 22, 22, 22, 22], 3),
        ([0, 30, 20, 25, 25, 0], (10, 50), [25] * 4, 3),
        ([2, 20, 20, 20, 20], (9, 50), [22, 20, 20, 20], 3),
    ],
)
def test_a_fitted_uniform_stays_within_the_limits(counts, ends, expected, df):
    result, fitted = fit_test(histogram(counts), Uniform), Uniform.fit(histogram(counts))
    assert (result.distribution.low, result.distribution.high) == (fitted.low, fitted.high) == close(ends)
    assert (result.expected, result.df) == (close(expected), df)


@native_only
@ignore_warnings
@pytest.mark.parametrize("ends", [(0, 50), (3, 47), (9.5, 50), (0.2, 41)])
def test_the_level_of_a_fitted_uniform_wherever_its_ends_lie(ends):
    rng = np.random.default_rng(1)
    tables = (np.histogram(rng.uniform(*ends, 300), range(0, 51, 10)) for _ in range(2000))
    assert 0.035 <= np.mean([fit_test(table, Uniform).rejects() for table in tables]) <= 0.065


def test_less_is_merged_where_no_degree_of_freedom_would_be_left():
    with pytest.warns(LowCountWarning):
        assert fit_test(histogram([2, 7, 6, 2]), Normal).df == 1
    with pytest.warns(LowCountWarning):
        assert fit_test(histogram([180, 12, 4, 2, 1, 1]), Normal).rejects()


@pytest.mark.parametrize(
    ("table", "model", "empty"),
    [
        (typed(FLAT), Normal, "below '0-10', above '40-50'"),
        (typed([60, 20, 20, 20, 60]), Uniform, "below '0-10', above '40-50'"),
        ({0: 16, 1: 41, 2: 51, 3: 43, 4: 27, ">5": 22}, Poisson, "between 4 and '>5'"),
        ({"<=1": 57, 2: 51, 3: 43, 4: 27, 5: 22}, Poisson, "above 5"),
        (
            {"800-859": 50, "900-959": 52, "1000-1059": 48},
            Uniform(800, 1060),
            "between '800-859' and '900-959'",
        ),
    ],
)
def test_the_advice_on_unlisted_classes_ends_at_its_pvalue(table, model, empty):
    with pytest.warns(ReadingWarning, match=f"taken as empty classes: {empty}") as caught:
        assert fit_test(table, model).rejects()
    message = str(caught[0].message)
    names = dict(re.findall(r"('[^']+'|\d+) as \"([^\"]+)\"", message))
    rewritten = {names.get(repr(label), label): count for label, count in table.items()}
    assert f"p = {fit_test(rewritten, model).pvalue:.3g};" in message


def test_a_rejection_that_does_not_rest_on_them_gets_no_warning():
    assert fit_test(typed([20, 80, 10, 80, 20]), Normal).rejects()
