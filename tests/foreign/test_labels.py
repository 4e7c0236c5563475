import math
import pickle
from collections import Counter
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest
from chigof import GofError, ReadingWarning, gof, ti, two_sample
from support import close, ignore_warnings

KINDS = [dict, Counter, pd.Series, MappingProxyType]


@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("second", KINDS)
def test_both_sides_pair_by_label(first, second):
    observed, expected = first({"a": 12, "b": 6}), second({"b": 6, "a": 12})
    result = gof(observed, expected)
    assert (result.pvalue, result.labels) == (1, ["a", "b"])
    assert ti.gof_test(observed, expected, 1).pvalue == 1


def test_a_label_that_is_only_expected_was_observed_0_times():
    observed = Counter(b=20, a=10)
    result = gof(observed, {"a": 1, "c": 1, "b": 1})
    assert (result.labels, result.observed, result.statistic) == (["b", "a", "c"], [20, 10, 0], 20)
    assert list(observed) == ["b", "a"]


def test_a_label_that_is_only_observed_is_named():
    with pytest.raises(GofError, match="'typo'"):
        gof({"a": 5, "typo": 5}, {"a": 1, "b": 1})


def test_labels_on_one_side_pair_by_position():
    assert gof({"x": 30, "y": 10}, [3, 1]).labels == gof([30, 10], {"x": 3, "y": 1}).labels == ["x", "y"]
    assert gof({"x": 30, "y": 10}).statistic == 10
    assert gof([30, 10]).labels is None


@ignore_warnings
def test_a_dropped_class_takes_its_label_along():
    assert gof({"a": 9, "b": 0, "c": 9}, {"a": 1, "b": 0, "c": 1}).labels == ["a", "c"]


def test_missing_labels_pair_with_each_other():
    observed = pd.Series([1.0] * 30 + [math.nan] * 10).value_counts(dropna=False)
    assert gof(observed, {float("nan"): 1, 1: 3}).pvalue == close(1)


def test_errors_name_the_label():
    with pytest.raises(GofError, match=r"is -1.*'b'"):
        gof({"a": 5, "b": -1})
    with pytest.raises(GofError, match="'a' more than once"):
        gof(pd.Series([1, 2], ["a", "a"]), {"a": 1})
    with pytest.raises(TypeError, match="pick one of its columns"):
        gof(pd.DataFrame({"n": [5, 6]}))


def test_two_columns_of_one_frame_pair_by_row():
    table = pd.DataFrame({"o": [10, 20, 30, 40], "e": [15, 15, 35, 35]}, index=[0, 1, 0, 1])
    assert gof(table.o, table.e).statistic == close(100 / 21)


def test_an_unused_category_is_no_class():
    counts = pd.Series(pd.Categorical(list("ab") * 20, categories=list("abc"))).value_counts()
    assert gof(counts, {"a": 1, "b": 1}).labels == two_sample(counts, counts).labels == ["a", "b"]


def test_labels_that_differ_only_in_type():
    with pytest.raises(GofError, match="'1' is of type str and 1 of type int"):
        gof({"1": 30, "2": 20}, {1: 3, 2: 2})
    with pytest.warns(ReadingWarning, match="type float"):
        two_sample({"1": 30, "2": 20}, {1.0: 30, 2.0: 20})


def test_numpys_labels_in_json():
    assert gof({np.True_: 30, np.False_: 20}).to_dict()["labels"] == [True, False]
    assert gof({np.timedelta64(1, "D"): 30, np.timedelta64(2, "ns"): 20}).to_dict()["labels"] == [
        "1 days",
        "2 nanoseconds",
    ]


def test_a_result_from_series_of_strings_is_stored_without_pandas():
    observed, expected = pd.Series({"a": 30, "b": 10}), pd.Series({"b": 1, "a": 3})
    result = gof(observed, expected)
    assert (result.labels, result.statistic) == (["a", "b"], 0)
    assert pickle.loads(pickle.dumps(result)) == gof({"a": 30, "b": 10}, {"a": 3, "b": 1})
    assert b"pandas" not in pickle.dumps(result)


@pytest.mark.parametrize("size", [3, 500])
@pytest.mark.parametrize("label_of", [str, int, float])
@pytest.mark.parametrize("step", [1, -1])
def test_series_of_any_length_are_paired_by_label(size, label_of, step):
    counts = {label_of(at): 50 + at % 7 for at in range(size)}
    expected = {label_of(at): 50 + at % 5 for at in range(size)[::step]}
    observed = pd.Series(counts)
    result = gof(observed, pd.Series(expected))
    # The result keeps its own labels, and also stores them.
    observed.index = observed.index[::-1]
    assert result.labels == pickle.loads(pickle.dumps(result)).labels == list(counts)
    assert result.observed == list(counts.values())
    assert b"pandas" not in pickle.dumps(result)
    scale = sum(counts.values()) / sum(expected.values())
    assert result.expected == pytest.approx([scale * expected[label] for label in counts], rel=1e-14)
    with pytest.raises(GofError, match="labels that expected lacks"):
        gof(observed, pd.Series(expected).rename({label_of(1): label_of(-1)}))
