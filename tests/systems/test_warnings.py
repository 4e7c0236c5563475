"""A call that may mislead gets one warning, and the correct call beside it gets none."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from chigof import (
    FractionalCountWarning,
    LowCountWarning,
    Normal,
    Poisson,
    ReadingWarning,
    Tally,
    TotalsWarning,
    Uniform,
    chi2gof,
    fit_test,
    gof,
    two_sample,
)
from scipy import stats

ARMS = pd.Series(["control"] * 450 + ["treatment"] * 550)

SIZES = pd.Series(pd.Categorical(["small"] * 50 + ["large"] * 30, ["small", "large"]))

CALLS = pd.Series(np.random.default_rng(2).poisson(14, 1000))

DAYS = pd.DataFrame({"count": CALLS, "open": CALLS.index % 7 < 5})

X = np.random.default_rng(1).normal(size=500)

QUARTERS = [0, 0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    ("call", "category", "hint"),
    [
        (lambda: gof(ARMS.value_counts(), [0.45, 0.55]), ReadingWarning, "by label"),
        (lambda: gof(Counter("b" * 55 + "a" * 45), iter([45, 55])), ReadingWarning, "by label"),
        (lambda: gof([45, 55], ARMS.value_counts(normalize=True)), ReadingWarning, "by label"),
        (lambda: two_sample(ARMS.value_counts(), np.array([45, 55])), ReadingWarning, "by label"),
        (lambda: fit_test(CALLS.value_counts(), Poisson), ReadingWarning, "frequency="),
        (lambda: Poisson.fit(CALLS.value_counts().sort_index()), ReadingWarning, "frequency="),
        (lambda: fit_test(X, stats.norm), ReadingWarning, r"norm\(0, 1\)"),
        (lambda: chi2gof(X, cdf=stats.logistic), ReadingWarning, "not fitted"),
        (lambda: gof([10] * 6, statistic="neyman"), LowCountWarning, "Pearson"),
        (lambda: gof([98, 1, 1], [97, 2.9, 0.1], ddof=1), LowCountWarning, "unreliable; collect more data$"),
        (lambda: gof([100, 0], method="monte-carlo", draws=18), LowCountWarning, "999 draws"),
        (lambda: gof([60, 60], [50, 50], rescale=False), TotalsWarning, "ddof=-1"),
        (lambda: Normal.fit(range(4), [0.17, 0.33, 0.34, 0.17]), FractionalCountWarning, "give counts"),
        (
            lambda: fit_test(range(4), Poisson, frequency=[17.5, 32.5, 33, 17]),
            FractionalCountWarning,
            "give counts",
        ),
        (lambda: two_sample([45.5, 54.5], [40, 60]), FractionalCountWarning, "give counts"),
        (lambda: Tally(QUARTERS).add(np.arange(100) / 100).test(), ReadingWarning, "leave them out"),
        (
            lambda: Tally(QUARTERS).add(np.linspace(0, 1, 101)).test(Uniform(0, 1)),
            ReadingWarning,
            "leave that edge",
        ),
    ],
)
def test_a_misleading_call_warns_once(call, category, hint):
    with pytest.warns(category, match=hint) as caught:
        call()
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    "call",
    [
        lambda: gof(ARMS.value_counts().sort_index(), [0.45, 0.55]),
        lambda: gof(ARMS.value_counts(), {"control": 45, "treatment": 55}),
        lambda: gof(ARMS.value_counts(), [1, 1]),
        lambda: gof(SIZES.value_counts().sort_index(), [5, 3]),
        lambda: gof(pd.Series({"yellow": 60, "green": 20}), [3, 1]),
        lambda: fit_test(CALLS.value_counts().to_dict(), Poisson),
        lambda: fit_test(DAYS["count"], Poisson),
        lambda: fit_test(DAYS[DAYS.open]["count"], Poisson),
        lambda: fit_test(X, stats.norm(0, 1)),
        lambda: fit_test(X, stats.rv_histogram(np.histogram(X))),
        lambda: gof([152, 68, 124], [2, 1, 2], statistic="log-likelihood"),
        lambda: gof([100, 0], method="monte-carlo", draws=19),
        lambda: gof([60, 60], [50, 50], rescale=False, ddof=-1),
        lambda: Tally(QUARTERS[1:-1]).add(np.linspace(0, 1, 101)).test(Uniform(0, 1)),
    ],
)
def test_a_right_call_is_quiet(call, recwarn):
    assert call().df > 0
    assert not recwarn
