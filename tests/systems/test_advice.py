"""Each message that gives advice leads to the correct result when the advice is followed.

A case has a mistaken call, the advice that its message must give, the call that follows that advice,
and the correct p-value from SciPy or mpmath. The advice of a retest is followed in test_retest.py, and
that of the command in the tests of the command.
"""

import itertools
import math
import re
import warnings
from collections import Counter
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pytest
from chigof import (
    Binomial,
    Discrete,
    GofError,
    NegativeBinomial,
    Normal,
    Poisson,
    ReadingWarning,
    Tally,
    Uniform,
    chi2gof,
    chisquare,
    fit_test,
    gof,
    nag,
    ti,
    two_sample,
)
from scipy import stats
from support import close, ideal

X = np.random.default_rng(1).normal(size=500)

CUTS = [-1.0, -0.3, 0.3, 1.0]

OPEN_EDGES = [-math.inf, *CUTS, math.inf]

BINNED = np.histogram(X, OPEN_EDGES)[0]

NORMAL_PROBABILITIES = np.diff([NormalDist().cdf(edge) for edge in OPEN_EDGES])

ROLLS = np.repeat(np.arange(1, 7), [13, 10, 6, 9, 8, 14])

DIE = np.bincount(ROLLS)[1:]

SUCCESSES = np.repeat([0, 1, 2, 3], [20, 70, 75, 35])

ARMS = pd.Series(["control"] * 450 + ["treatment"] * 550)

MENDEL = np.array([9, 3, 3, 1])

CROSSES = np.array([[90, 30, 30, 10], [315, 108, 101, 32]])

UNIT = np.random.default_rng(2).uniform(size=200)

UNIT_COUNTS = np.histogram(UNIT, [0, 0.25, 0.5, 0.75, 1])[0]


def message_of(call):
    """The text of the error that the call raises, or of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except (GofError, TypeError) as error:
            return str(error)
    return "\n".join(str(each.message) for each in caught)


def pearson(observed, weights=None, ddof=0):
    weights = np.ones(len(observed)) if weights is None else np.asarray(weights, float)
    return stats.chisquare(observed, weights / weights.sum() * np.sum(observed), ddof).pvalue


def exact(observed, weights):
    """The exact p-value, by a sum over all tables."""
    total, probabilities = sum(observed), np.divide(weights, sum(weights))
    heads = itertools.product(range(total + 1), repeat=len(observed) - 1)
    tables = np.array([(*head, total - sum(head)) for head in heads if sum(head) <= total])
    statistics = stats.chisquare(tables, total * probabilities, axis=1).statistic
    is_extreme = statistics >= stats.chisquare(observed, total * probabilities).statistic - 1e-9
    return stats.multinomial.pmf(tables[is_extreme], total, probabilities).sum()


def successes_against_binomial():
    probabilities = stats.binom.pmf(range(4), 3, SUCCESSES.mean() / 3)
    return pearson(np.bincount(SUCCESSES), probabilities, ddof=1)


def successes_against_poisson():
    model = stats.poisson(SUCCESSES.mean())
    return pearson([*np.bincount(SUCCESSES), 0], [*model.pmf(range(4)), model.sf(3)], ddof=1)


def normal_with_fitted(mean, sd):
    return pearson(BINNED, np.diff(stats.norm.cdf(OPEN_EDGES, mean, sd)), ddof=2)


class Case(NamedTuple):
    mistake: object
    advice: str
    correction: object
    pvalue: object


CASES = {
    "low counts": Case(
        lambda: gof([36, 11, 3, 10], MENDEL),
        'use gof(..., method="exact")',
        lambda: gof([36, 11, 3, 10], MENDEL, method="exact"),
        lambda: exact([36, 11, 3, 10], MENDEL),
    ),
    "low counts in ordered classes": Case(
        lambda: gof([50, 30, 14, 4, 2], [48, 32, 14, 4, 2]),
        "natural order, you can instead merge neighbours with gof(..., min_expected=5)",
        lambda: gof([50, 30, 14, 4, 2], [48, 32, 14, 4, 2], min_expected=5),
        lambda: pearson([50, 30, 14, 6], [48, 32, 14, 6]),
    ),
    "low counts for another statistic": Case(
        lambda: gof(DIE, statistic="neyman"),
        "use Pearson's statistic",
        lambda: gof(DIE, statistic="pearson"),
        lambda: pearson(DIE),
    ),
    "low counts in two samples": Case(
        lambda: two_sample([3, 1, 9, 12], [2, 4, 8, 11]),
        "add up related classes in both samples",
        lambda: two_sample([3 + 1 + 9, 12], [2 + 4 + 8, 11]),
        lambda: stats.chi2_contingency([[13, 12], [14, 11]], correction=False).pvalue,
    ),
    "too many classes for a sample": Case(
        lambda: fit_test(UNIT, Uniform(0, 1), classes=100),
        "fewer classes",
        lambda: fit_test(UNIT, Uniform(0, 1), classes=4),
        lambda: pearson(UNIT_COUNTS),
    ),
    "few draws": Case(
        lambda: gof([100, 0], method="monte-carlo", draws=18),
        "use 999 draws or more",
        lambda: gof([100, 0], method="monte-carlo", draws=999),
        lambda: 1 / 1000,
    ),
    "percentages": Case(
        lambda: gof([60.5, 39.5]), "needs counts", lambda: gof([121, 79]), lambda: pearson([121, 79])
    ),
    "proportions as frequencies": Case(
        lambda: fit_test(range(4), Binomial(3, 0.5), frequency=[0.1, 0.35, 0.375, 0.175]),
        "give counts",
        lambda: fit_test(range(4), Binomial(3, 0.5), frequency=[20, 70, 75, 35]),
        lambda: pearson([20, 70, 75, 35], [1, 3, 3, 1]),
    ),
    "a total that was free to vary": Case(
        lambda: gof([60, 64], [50, 50], rescale=False),
        "pass ddof=-1",
        lambda: gof([60, 64], [50, 50], rescale=False, ddof=-1),
        lambda: stats.chi2.sf(10**2 / 50 + 14**2 / 50, 2),
    ),
    "ratios on the calculator": Case(
        lambda: ti.gof_test([60, 64], [10, 10], 1),
        "gof does",
        lambda: gof([60, 64], [10, 10]),
        lambda: pearson([60, 64]),
    ),
    "a missing class": Case(
        lambda: gof([30, 10], [0.2, 0.1]),
        "add it to both lists",
        lambda: gof([30, 10, 60], [0.2, 0.1, 0.7]),
        lambda: pearson([30, 10, 60], [2, 1, 7]),
    ),
    "a conditional test": Case(
        lambda: gof([30, 10], [0.2, 0.1]),
        "divide the probabilities by their sum",
        lambda: gof([30, 10], [0.2 / 0.3, 0.1 / 0.3]),
        lambda: pearson([30, 10], [2, 1]),
    ),
    "a ratio in chisquare": Case(
        lambda: chisquare(CROSSES[1], MENDEL),
        "use gof, which scales them",
        lambda: gof(CROSSES[1], MENDEL),
        lambda: pearson(CROSSES[1], MENDEL),
    ),
    "one expected count": Case(
        lambda: gof(DIE, 10), "leave expected out", lambda: gof(DIE), lambda: pearson(DIE)
    ),
    "a list of one expected count": Case(
        lambda: gof(DIE, [10]), "leave expected out", lambda: gof(DIE), lambda: pearson(DIE)
    ),
    "a table of several tests": Case(
        lambda: gof(CROSSES),
        "use chisquare(..., axis=1)",
        lambda: chisquare(CROSSES, axis=1),
        lambda: stats.chisquare(CROSSES, axis=1).pvalue,
    ),
    "a table of two samples": Case(
        lambda: gof(CROSSES),
        "use two_sample; flatten the table only if no row or column total was fixed",
        lambda: two_sample(*CROSSES),
        lambda: stats.chi2_contingency(CROSSES).pvalue,
    ),
    "raw labels": Case(
        lambda: gof(list(ARMS)),
        "count raw values first, with Counter",
        lambda: gof(Counter(ARMS)),
        lambda: pearson([450, 550]),
    ),
    "a class that cannot occur": Case(
        lambda: gof([30, 20, 2], [3, 2, 0]),
        "merge it with another",
        lambda: gof([30, 22], [3, 2]),
        lambda: pearson([30, 22], [3, 2]),
    ),
    "ddof too high": Case(
        lambda: gof([30, 20, 25], ddof=2),
        "lower ddof",
        lambda: gof([30, 20, 25], ddof=1),
        lambda: pearson([30, 20, 25], ddof=1),
    ),
    "min_expected too high": Case(
        lambda: gof(DIE, min_expected=40),
        "lower it",
        lambda: gof(DIE, min_expected=20),
        lambda: pearson([23, 15, 22]),
    ),
    "counts in the order of their size": Case(
        lambda: gof(ARMS.value_counts(), [0.4, 0.6]),
        "as a dict by label",
        lambda: gof(ARMS.value_counts(), {"control": 0.4, "treatment": 0.6}),
        lambda: pearson([450, 550], [4, 6]),
    ),
    "a label without an expected count": Case(
        lambda: gof({"a": 30, "b": 20, "c": 25}, {"a": 1, "b": 1}),
        "give them expected counts",
        lambda: gof({"a": 30, "b": 20, "c": 25}, {"a": 1, "b": 1, "c": 1}),
        lambda: pearson([30, 20, 25]),
    ),
    "labels of two types": Case(
        lambda: gof({1: 30, 2: 20}, {"1": 1, "2": 1}),
        "convert one side's labels",
        lambda: gof({1: 30, 2: 20}, {1: 1, 2: 1}),
        lambda: pearson([30, 20]),
    ),
    "a distribution in gof": Case(
        lambda: gof(Counter(SUCCESSES), Binomial(3, 0.5)),
        "use fit_test",
        lambda: fit_test(Counter(SUCCESSES), Binomial(3, 0.5)),
        lambda: pearson([20, 70, 75, 35], [1, 3, 3, 1]),
    ),
    "value_counts as a sample": Case(
        lambda: fit_test(pd.Series(ROLLS).value_counts(), Discrete(range(1, 15)), min_expected=0),
        "pass its .to_dict()",
        lambda: fit_test(pd.Series(ROLLS).value_counts().to_dict(), Discrete(range(1, 7))),
        lambda: pearson(DIE),
    ),
    "frequencies given twice": Case(
        lambda: fit_test(Counter(ROLLS), Discrete(range(1, 7)), frequency=DIE),
        "leave frequency out",
        lambda: fit_test(Counter(ROLLS), Discrete(range(1, 7))),
        lambda: pearson(DIE),
    ),
    "a histogram as a sample": Case(
        lambda: fit_test(BINNED, Normal(0, 1), edges=CUTS),
        "pass (counts, edges) as the sample, with the two outer edges too",
        lambda: fit_test((BINNED, OPEN_EDGES), Normal(0, 1)),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "edges for a histogram": Case(
        lambda: fit_test((BINNED, OPEN_EDGES), Normal(0, 1), edges=CUTS),
        "leave it out",
        lambda: fit_test((BINNED, OPEN_EDGES), Normal(0, 1)),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "classes and edges": Case(
        lambda: fit_test(X, Normal(0, 1), classes=5, edges=CUTS),
        "choose one",
        lambda: fit_test(X, Normal(0, 1), edges=CUTS),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "a missing value": Case(
        lambda: fit_test([*X, math.nan], Normal(0, 1), edges=CUTS),
        "remove or mask missing values first",
        lambda: fit_test(np.ma.masked_invalid([*X, math.nan]), Normal(0, 1), edges=CUTS),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "a SciPy family": Case(
        lambda: fit_test(X, stats.norm, edges=CUTS),
        "norm(*norm.fit(x)) with nparams=2",
        lambda: fit_test(X, stats.norm(*stats.norm.fit(X)), nparams=2, edges=CUTS),
        lambda: normal_with_fitted(*stats.norm.fit(X)),
    ),
    "the name of a family": Case(
        lambda: fit_test(SUCCESSES, "Poisson"),
        "Poisson, without quotes",
        lambda: fit_test(SUCCESSES, Poisson, edges=[0.5, 1.5, 2.5, 3.5]),
        successes_against_poisson,
    ),
    "too little spread for a negative binomial": Case(
        lambda: fit_test(SUCCESSES, NegativeBinomial),
        "use Poisson",
        lambda: fit_test(SUCCESSES, Poisson, edges=[0.5, 1.5, 2.5, 3.5]),
        successes_against_poisson,
    ),
    "a binomial without its trials": Case(
        lambda: fit_test(SUCCESSES, Binomial),
        "pass Binomial.fit(x, trials=...)",
        lambda: fit_test(SUCCESSES, Binomial.fit(SUCCESSES, trials=3)),
        successes_against_binomial,
    ),
    "Discrete without its values": Case(
        lambda: fit_test(ROLLS, Discrete),
        "pass Discrete(values, weights)",
        lambda: fit_test(ROLLS, Discrete(range(1, 7), [1] * 6)),
        lambda: pearson(DIE),
    ),
    "a resolution for a discrete distribution": Case(
        lambda: fit_test(ROLLS, Discrete(range(1, 7)), resolution=1),
        "leave it out",
        lambda: fit_test(ROLLS, Discrete(range(1, 7))),
        lambda: pearson(DIE),
    ),
    "a resolution that the values lack": Case(
        lambda: fit_test(X, Normal(0, 1), resolution=0.1),
        "leave resolution out",
        lambda: fit_test(X, Normal(0, 1), edges=CUTS),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "counts in chi2gof": Case(
        lambda: chi2gof([18, 22, 20, 25, 15], expected=[20] * 5),
        "use gof(x, expected)",
        lambda: gof([18, 22, 20, 25, 15], [20] * 5),
        lambda: pearson([18, 22, 20, 25, 15]),
    ),
    "counts alone in chi2gof": Case(
        lambda: chi2gof(DIE), "use gof(x)", lambda: gof(DIE), lambda: pearson(DIE)
    ),
    "probabilities in chi2gof": Case(
        lambda: chi2gof(ROLLS, ctrs=range(1, 7), expected=[1 / 6] * 6, emin=0),
        "give counts",
        lambda: chi2gof(ROLLS, ctrs=range(1, 7), expected=[10] * 6, emin=0),
        lambda: pearson(DIE),
    ),
    "values outside the edges": Case(
        lambda: chi2gof(X, edges=[-2, *CUTS, 2], cdf=Normal(0, 1)),
        "start the edges at -inf and end them at inf",
        lambda: chi2gof(X, edges=OPEN_EDGES, cdf=Normal(0, 1)),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "a method as the cdf": Case(
        lambda: chi2gof(X, edges=OPEN_EDGES, cdf=Normal.cdf),
        "pass cdf=Normal(",
        lambda: chi2gof(X, edges=OPEN_EDGES, cdf=Normal(0, 1)),
        lambda: pearson(BINNED, NORMAL_PROBABILITIES),
    ),
    "low frequencies in NAG": Case(
        lambda: nag.g08cgf([50, 49, 1], [1, 2], "A", [0, 0], 0, [0.5, 0.495, 0.005]),
        "merge classes",
        lambda: nag.g08cgf([50, 50], [1], "A", [0, 0], 0, [0.5, 0.5]),
        lambda: pearson([50, 50]),
    ),
    "outer edges in a Tally": Case(
        lambda: Tally([0, 0.25, 0.5, 0.75, 1]).add(UNIT).test(),
        "leave them out of the Tally",
        lambda: Tally([0.25, 0.5, 0.75]).add(UNIT).test(),
        lambda: pearson(UNIT_COUNTS),
    ),
    "an edge at the end of the support": Case(
        lambda: Tally([0.25, 0.5, 0.75, 1]).add([*UNIT, 1]).test(Uniform(0, 1)),
        "leave that edge out",
        lambda: Tally([0.25, 0.5, 0.75]).add([*UNIT, 1]).test(Uniform(0, 1)),
        lambda: pearson(np.add(UNIT_COUNTS, [0, 0, 0, 1])),
    ),
    "a list of weights for labels without an order": Case(
        lambda: Tally().add([1, "a"] * 30 + [1] * 20).test([2, 1]),
        "give the weights as a dict by label",
        lambda: Tally().add([1, "a"] * 30 + [1] * 20).test({1: 2, "a": 1}),
        lambda: pearson([50, 30], [2, 1]),
    ),
}


def pvalue_of(result):
    """chi2gof and NAG's function return tuples, with the p-value in second place."""
    return result.pvalue if hasattr(result, "pvalue") else result[1]


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_advice_leads_to_the_correct_result_without_a_warning(case):
    assert case.advice in message_of(case.mistake)
    assert pvalue_of(case.correction()) == close(case.pvalue(), 1e-9)


def code_in(message, pattern):
    found = re.search(pattern, message)
    assert found, message
    return found[1]


@pytest.mark.parametrize("axis", [0, 1])
def test_the_printed_code_scales_a_ratio_to_each_test(axis):
    names = {"np": np, "f_obs": CROSSES if axis else CROSSES.T, "f_exp": MENDEL if axis else MENDEL[:, None]}
    message = message_of(lambda: chisquare(names["f_obs"], names["f_exp"], axis=axis))
    code = code_in(message, r"pass (.*); if each column is a test, write 0 in place of -1")
    scaled = eval(code if axis else code.replace("-1", "0"), names)
    pvalues = [pearson(cross, MENDEL) for cross in CROSSES]
    assert chisquare(names["f_obs"], scaled, axis=axis).pvalue == close(pvalues)


def test_the_printed_code_includes_values_that_never_occurred():
    values = [1, 2, 4, 5, 6] * 20
    code = code_in(message_of(lambda: gof(Counter(values))), r"use (gof\(.*)")
    assert eval(code, {"gof": gof, "counts": Counter(values)}).pvalue == close(pearson([20] * 5 + [0]))
    tally = Tally().add(values)
    code = code_in(message_of(tally.test), r"use (.*)")
    assert eval(code, {"tally": tally}).pvalue == close(pearson([20] * 5 + [0]))


@pytest.mark.parametrize(
    ("x", "options", "model"),
    [
        (ideal(stats.norm(50, 2), 5000).round(), {"cdf": Normal(50, 2)}, stats.norm(50, 2)),
        (ideal(stats.poisson(6), 500), {"cdf": Poisson(6), "edges": range(17)}, stats.poisson(6)),
    ],
)
def test_the_printed_edges_keep_a_true_model(x, options, model):
    edges = eval(code_in(message_of(lambda: chi2gof(x, **options)), r"edges=(\[.*\])"), {"inf": math.inf})
    _, pvalue, table = chi2gof(x, cdf=options["cdf"], edges=edges)
    probabilities = np.diff([0, *model.cdf(table.edges[1:-1]), 1])
    assert pvalue == close(pearson(table.O, probabilities), 1e-9)
    assert pvalue > 0.9


def test_options_that_would_fail_are_not_suggested():
    assert "min_expected" not in message_of(lambda: gof([990, 9, 1], [0.989, 0.01097, 0.00003], ddof=1))
    assert "exact" not in message_of(lambda: gof([990, 9, 1], [0.989, 0.01097, 0.00003], ddof=1))
    assert not re.search("min_expected|method", message_of(lambda: two_sample([3, 1, 9], [2, 4, 8])))


def test_advice_on_families_and_on_rows():
    x = ideal(stats.gumbel_r(5, 2), 300)
    with pytest.warns(ReadingWarning, match=r"gumbel_r\(\*gumbel_r.fit\(x\)\) with nparams=2"):
        fit_test(x, stats.gumbel_r)
    with pytest.raises(TypeError, match="chigof's Poisson, without quotes"):
        fit_test(x, "poisson")
    rows = {"left": [28, 43, 40], "right": [56, 71, 45], "up": [9, 8, 7]}
    for table in (
        pd.DataFrame(rows),
        pl.DataFrame(rows),
        list(rows.values()),
        pd.DataFrame(rows).iloc[:, :2],
    ):
        with pytest.raises((TypeError, GofError), match=r"chisquare\(\.\.\., axis=1\)"):
            gof(table)
