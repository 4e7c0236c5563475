"""Frequency tables in classes. Expected figures are SciPy's, on the cuts that the classes imply."""

import re
from itertools import pairwise
from math import inf

import chigof
import numpy as np
import pandas as pd
import pytest
from chigof import (
    Binomial,
    Discrete,
    Exponential,
    Gamma,
    Geometric,
    GofError,
    LogNormal,
    NegativeBinomial,
    Normal,
    Poisson,
    ReadingWarning,
    RoundingWarning,
    Tally,
    Uniform,
    Weibull,
    fit_test,
)
from chigof._foreign.classes import read_text
from scipy import stats
from support import close, grouped, ideal

CALLS = [16, 41, 51, 43, 27, 22]
MARKS = [16, 26, 50, 76, 62, 30, 14]
TENS = range(10, 80, 10)


def table(names, counts):
    return dict(zip(names, counts, strict=True))


def outcome(*arguments, **options):
    return tuple(fit_test(*arguments, **options))[:2]


@pytest.mark.parametrize(
    ("texts", "limits"),
    [
        ("10-19|10 – 19|10 to 19|10..19|[10,19]|$10-$19|10-19 years|between 10 and 19", (10, 19, True, True)),
        ("[10, 20)|[10;20[|10-<20|10 to under 20|10 ≤ x < 20|10 and under 20", (10, 20, True, False)),
        ("(10, 20]|]10, 20]|10 < height <= 20|over 10 to 20|>10-20 cm", (10, 20, False, True)),
        (
            "5+|5 +|>=5|≥ 5|5 or more|5 and over|At least 5|x >= 5|5+ kg|5 years or more",
            (5, inf, True, False),
        ),
        (">5|over 5|More than 5|above 5|(5, inf)", (5, inf, False, False)),
        ("<5|Under 5|less than 5|fewer than 5|below 5|(-∞, 5)", (-inf, 5, False, False)),
        ("<=5|≤5|5 or less|5 and under|at most 5|up to 5", (-inf, 5, False, True)),
        ("-10--5|-10 to -5|−10 – −5|[-10, -5]", (-10, -5, True, True)),
        ("<-5|under -5|less than -5|below -5", (-inf, -5, False, False)),
        ("1,000-1,999|1 000 to 1 999|[1000,1999]|[1,000, 1,999]|1e3-1999", (1000, 1999, True, True)),
        ("1.5-2.5|1,5-2,5|[1,5; 2,5]", (1.5, 2.5, True, True)),
        ("[100,200)", (100, 200, True, False)),
        ("7| 7.0 |7 calls", (7, 7, True, True)),
    ],
)
def test_classes_as_people_write_them(texts, limits):
    assert {text: read_text(text)[0] for text in texts.split("|")} == dict.fromkeys(texts.split("|"), limits)


@pytest.mark.parametrize("text", ["lots", "", "10-", "1-2-3", "10k-20k", "5 or so", "about 5", "2020-01-05"])
def test_text_that_is_no_class(text):
    assert read_text(text) is None


@pytest.mark.parametrize("last", ["5+", "> 4", "5-9", (5, inf), (5, None)])
@pytest.mark.parametrize(
    ("family", "peer", "start"),
    [(Poisson, stats.poisson, [2.5]), (Poisson(2.5), lambda: stats.poisson(2.5), [])],
)
def test_an_open_last_count(last, family, peer, start):
    assert outcome(table([*range(5), last], CALLS), family) == grouped(CALLS, range(5), peer, start)


def test_the_other_discrete_families():
    counts = [70, 45, 31, 30, 24]
    names, cuts = ["0", "1", "2", "3-4", "5+"], [0, 1, 2, 4]
    spread = grouped(counts, cuts, lambda mean, size: stats.nbinom(size, size / (size + mean)), [2, 1])
    assert outcome(table(names, counts), NegativeBinomial) == spread
    waits = table([1, 2, 3, "4-5", "6+"], counts)
    assert outcome(waits, Geometric) == grouped(counts, [1, 2, 3, 5], stats.geom, [0.3])
    calls = table(["0-1", 2, 3, 4, 5, "6-10"], CALLS)
    trials = grouped(CALLS, range(1, 6), lambda p: stats.binom(10, p), [0.3])
    assert outcome(calls, Binomial.fit(calls, trials=10)) == trials
    assert outcome(calls, stats.poisson(3.5)) == grouped(CALLS, range(1, 6), lambda: stats.poisson(3.5))
    assert fit_test({"1-2": 20, 3: 10, "4+": 30}, Discrete(range(1, 7))).expected == close([20, 10, 30])


@pytest.mark.parametrize(
    ("family", "peer", "start"),
    [
        (Normal, stats.norm, [45, 15]),
        (Gamma, lambda shape, scale: stats.gamma(shape, 0, scale), [8, 5]),
        (Weibull, lambda shape, scale: stats.weibull_min(shape, 0, scale), [3, 50]),
        (stats.norm(45, 15), lambda: stats.norm(45, 15), []),
    ],
)
@pytest.mark.parametrize(
    ("names", "options", "first_cut"),
    [
        ([f"{low}-{low + 10}" for low in TENS], {}, 20),
        ([f"{low}-{low + 9}" for low in TENS], {}, 19.5),
        ([f"{low}-{low + 9}.9" for low in TENS], {}, 19.95),
        ([f"{low + 1}-{low + 10}" for low in TENS], {}, 20.5),
        ([f"{low}-{low + 9}" for low in TENS], {"rounding": "down"}, 20),
        ([f"{low}-{low + 9}" for low in TENS], {"rounding": "up"}, 19),
        ([f"({low}, {low + 10}]" for low in TENS], {"resolution": 1}, 20.5),
        (["<20", *(f"{low}-{low + 9}" for low in TENS[1:-1]), ">69"], {}, 19.5),
        (["<20", *(f"{low}-{low + 10}" for low in TENS[1:-1]), ">70"], {}, 20),
        (["15 or less", 25, 35, 45, 55, 65, "75+"], {}, 20),
    ],
)
@pytest.mark.filterwarnings("ignore::chigof.ReadingWarning")
def test_where_classes_meet(family, peer, start, names, options, first_cut):
    # A gamma's tail is heavy enough for an empty class to stand beyond a closed end.
    counts = [*MARKS, 0] if family is Gamma and not re.search("[+>]", names[-1]) else MARKS
    right = grouped(counts, first_cut + 10 * np.arange(len(counts) - 1), peer, start)
    assert outcome(table(names, MARKS), family, **options) == right
    assert outcome(names[::-1], family, frequency=MARKS[::-1], **options) == right


@pytest.mark.parametrize(("width", "first_cut"), [(10, 20), (9, 19.5)])
def test_a_missing_class_is_empty(width, first_cut):
    counts = [18, 13, 0, 38, 31, 15, 17]
    filled = {f"{low}-{low + width}": count for low, count in zip(TENS, counts, strict=True) if count}
    assert outcome(filled, Normal) == grouped(counts, first_cut + 10 * np.arange(6), stats.norm, [45, 15])


def test_a_single_value_at_an_end_stands_for_itself():
    with pytest.warns(chigof.ReadingWarning, match="<=2"):
        assert fit_test({2: 90, 3: 50, 4: 35, "5+": 25}, Poisson(3)).observed == [0, 90, 50, 35, 25]


def test_classes_that_expect_too_little_are_merged_and_fitted_again():
    result = fit_test(table([f"{low}-{low + 10}" for low in range(0, 90, 10)], [1, *MARKS, 1]), Normal)
    assert tuple(result)[:2] == grouped([17, *MARKS[1:-1], 15], TENS[1:], stats.norm, [45, 15])


def test_every_container_of_classes():
    x, edges = pd.Series(np.repeat(range(15, 80, 10), MARKS)), range(10, 81, 10)
    right, cut = grouped(MARKS, edges[1:-1], stats.norm, [45, 15]), pd.cut(x, edges)
    texts = cut.astype(str)
    by_text = texts.groupby(texts).size()
    for sample in [
        np.histogram(x, edges),
        cut.value_counts(),
        cut,
        texts.tolist(),
        texts.value_counts(),
        by_text,
    ]:
        assert outcome(sample, Normal) == right
    assert outcome(pairwise(edges), Normal, frequency=MARKS) == right
    assert outcome(np.c_[edges[:-1], edges[1:]], Normal, frequency=MARKS) == right
    assert tuple(Tally().add(texts).test(Normal))[:2] == right
    assert outcome(cut, Normal.fit(cut)) == right
    with pytest.warns(ReadingWarning, match="histogram"), pytest.warns(match="low expected"):
        fit_test(MARKS, Normal, edges=edges)


def test_seasons_are_no_classes():
    goals = pd.Series({f"{year}-{year + 1}": year % 5 for year in range(2000, 2020)})
    assert Poisson.fit(goals).mean == 2


def test_a_histogram_of_counts_holds_its_lower_edges():
    counts = np.histogram(np.repeat(range(6), CALLS), range(7))
    assert outcome(counts, Poisson) == grouped(CALLS, range(5), stats.poisson, [2.5])


def test_numbers_as_text_are_values():
    assert fit_test({"0": 109, "1": 65, "2": 26}, Poisson(0.6)) == fit_test(
        {0: 109, 1: 65, 2: 26}, Poisson(0.6)
    )


def test_exact_lifetimes_beside_those_that_outlasted_the_test():
    lives = ideal(stats.weibull_min(1.5, 0, 100), 400)
    result = fit_test([life if life < 120 else "120+" for life in lives], Weibull)
    assert (result.distribution.shape, result.distribution.scale) == close((1.5, 100), 0.01)
    assert result.edges[-2] <= 120
    assert result.pvalue > 0.99


def test_classes_that_were_cut_down_get_a_retest():
    counts = np.round(5000 * np.diff(stats.expon(0, 4).cdf([0, 2, 4, 6, 10, inf])))
    waits = table(["0-1", "2-3", "4-5", "6-9", "10+"], counts)
    with pytest.warns(RoundingWarning, match='rounding="down"'):
        fit_test(waits, Exponential)
    assert fit_test(waits, Exponential, rounding="down").distribution.rate == close(0.25, 1e-3)


@pytest.mark.parametrize(
    ("classes", "distribution", "options", "message"),
    [
        (["0-20", "10-30", "30-40"], Normal, {}, "'0-20' and '10-30' overlap"),
        (["0-20", 7, "30-40"], Normal, {}, "'0-20' and 7 overlap"),
        (["0-2", "2-4", "4+"], Poisson, {}, "both hold 2"),
        (["0-10", "lots", "10-20"], Normal, {}, "'lots'"),
        (["0-10", "20-10", "30+"], Normal, {}, "'20-10' holds no values"),
        (["0-30 min", "31-60 min", "1-2 h"], Normal, {}, "one unit"),
        (["-10 to 0", "0-10", "10+"], LogNormal, {}, "'-10 to 0' lies outside the support"),
        (["0-1", "1.2-1.8", "2+"], Poisson(1), {}, "'1.2-1.8' lies outside the support"),
        (["0-1", "2-3", "4+"], Discrete([0, 1, 4]), {}, "'2-3' lies outside the support"),
        (["0-1", "1-2", "3-4"], Uniform(0, 2), {}, "'3-4' lies outside the support"),
        (["0-1", "1-2", "2+"], Normal, {}, "too few classes"),
        (["0-1", "1-2", "2+"], Normal(1, 1), {"edges": [1]}, "edges cannot"),
    ],
)
def test_classes_that_cannot_serve_are_named(classes, distribution, options, message):
    with pytest.raises(GofError, match=message):
        fit_test(dict.fromkeys(classes, 30), distribution, **options)
