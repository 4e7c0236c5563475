"""min_expected merges neighbours in the order of the hypothesis, and not in one that the data chose."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from chigof import (
    Discrete,
    FractionalCountWarning,
    GofError,
    LowCountWarning,
    Tally,
    fit_test,
    gof,
)
from scipy import stats
from support import close

PROBABILITIES = dict(enumerate([0.4, 0.3, 0.2, 0.05, 0.03, 0.02]))

COUNTS = {5: 6, 1: 28, 3: 4, 0: 38, 4: 5, 2: 19}

VALUES = list(Counter(COUNTS).elements())

MERGED = stats.chisquare([38, 28, 19, 4, 11], [40, 30, 20, 5, 5])

OBSERVED, EXPECTED = [3, 30, 42, 20, 4, 1], [2.5, 28, 44.5, 20.5, 3.5, 1]


@pytest.mark.parametrize(
    "observed", [COUNTS, Counter(VALUES), pd.Series(VALUES).value_counts(), Tally().add(VALUES).counts]
)
@pytest.mark.parametrize("expected", [PROBABILITIES, pd.Series(PROBABILITIES)])
def test_classes_merge_in_the_order_of_the_expected_side(observed, expected):
    result = gof(observed, expected, min_expected=5)
    assert (result.statistic, result.pvalue) == close(tuple(MERGED))
    assert result.labels[-1] == (4, 5)


def test_classes_merge_in_sorted_order_where_the_data_chose_both_orders():
    reference = Counter({4: 3, 0: 40, 5: 2, 2: 20, 1: 30, 3: 5})
    assert gof(Counter(COUNTS), reference, min_expected=5).statistic == close(MERGED.statistic)


def test_a_class_that_was_not_observed_merges_in_its_own_place():
    result = gof({0: 30, 2: 40, 3: 30}, {0: 0.3, 1: 0.02, 2: 0.38, 3: 0.3}, min_expected=5)
    assert {(0, 1), (1, 2)} & set(result.labels)


@pytest.mark.filterwarnings("ignore::chigof.LowCountWarning")
def test_the_order_stays_if_nothing_is_merged():
    assert list(gof(Counter(COUNTS), PROBABILITIES, min_expected=1).labels) == list(COUNTS)


def test_merging_does_not_hide_fractions_from_the_exact_test():
    with pytest.warns(FractionalCountWarning, match="2.5"):
        gof([50, 2.5, 2.5, 50], [10, 0.5, 0.5, 10], min_expected=6, method="exact")


def test_the_command_merges_in_the_same_order(run):
    weights = ",".join(f"{label}={weight}" for label, weight in PROBABILITIES.items())
    result, _ = run(
        "\n".join(map(str, VALUES)), "tally", "FILE", "--expected", weights, "--min-expected", "5"
    )
    assert result["statistic"] == close(MERGED.statistic)


def test_sparse_classes_merge_on_request(run):
    with pytest.warns(LowCountWarning, match="min_expected=5"):
        assert gof(OBSERVED, EXPECTED).df == 5
    result, peer = (
        gof(OBSERVED, EXPECTED, min_expected=5, ddof=1),
        stats.chisquare([33, 42, 25], [30.5, 44.5, 25], 1),
    )
    assert tuple(result) == close((peer.statistic, 1, peer.pvalue))
    assert result.labels == [(1, 2), 3, (4, 5, 6)]
    assert pickle.loads(pickle.dumps(result)) == result
    labelled = gof(dict(zip("abcdef", OBSERVED, strict=True)), np.divide(EXPECTED, 100), min_expected=5)
    assert labelled.labels == [("a", "b"), "c", ("d", "e", "f")]
    assert labelled.observed == fit_test(dict(enumerate(OBSERVED)), Discrete(range(6), EXPECTED)).observed
    text = "n,expected\n" + "".join(map("{},{}\n".format, OBSERVED, EXPECTED))
    assert run(text, "counts", "FILE", "--min-expected", "5")[0]["observed"] == [33, 42, 25]
    values = "".join(f"{at % 7}\n" for at in range(70))
    assert min(run(values, "fit", "poisson", "FILE", "--min-expected", "15")[0]["expected"]) >= 15


def test_merging_beside_masked_and_impossible_classes():
    counts = np.ma.array([20, 7, 1, 19, 2], mask=[0, 1, 0, 0, 0])
    result = gof(counts, [1, 1, 0, 1, 0], min_expected=5)
    assert (result.labels, result.observed, result.expected) == ([1, (3, 4, 5)], [20, 22], [21, 21])
    assert gof([20, 30], min_expected=5) == gof([20, 30])
    with pytest.raises(GofError, match="needs 2, but has 1; min_expected has merged"):
        gof([2, 1, 3], min_expected=5)
