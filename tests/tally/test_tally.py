import copy
import datetime
import json
import math
import pickle
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from chigof import GofError, Normal, Poisson, ReadingWarning, Tally, Uniform, fit_test, gof
from scipy import stats
from support import DATA, close, is_interrupted, native_only, needs_timer_signals

STORED = [([0, 1.5], [1, 3, 3]), (None, {"a": 2, "é": 1, 3: 1, None: 1, (1, "b"): 1})]


def test_end_classes_are_open_and_edges_go_up():
    assert Tally([0, 1]).add([-1e300, 0, 0.5, 1, 1e300]).add([]).counts == [1, 2, 2]


def test_against_a_distribution():
    x, edges = np.random.default_rng(1).normal(size=500), [-1, 0, 0.5, 1]
    observed = np.histogram(x, [-np.inf, *edges, np.inf])[0]
    expected = 500 * np.diff(stats.norm.cdf(edges), prepend=0, append=1)
    result = Tally(edges).add(x).test(Normal(0, 1))
    assert (result.statistic, result.pvalue) == close(stats.chisquare(observed, expected), 1e-11)
    assert (result.edges, result.distribution) == ([-math.inf, *edges, math.inf], Normal(0, 1))
    assert Tally(edges).add(x).test(Normal.fit(x)).df == 2


@pytest.mark.parametrize("distribution", [Poisson(2), stats.poisson(2)])
def test_a_discrete_value_on_an_edge_is_expected_where_it_is_counted(distribution):
    result = Tally([0, 1, 2, 4]).add([0, 1, 2, 4] * 25).test(distribution)
    mass = stats.poisson(2).pmf
    assert result.expected == close(
        [100 * p for p in (mass(0), mass(1), mass(2) + mass(3), stats.poisson.sf(3, 2))]
    )


def test_classes_outside_the_support_cost_no_df():
    result = Tally([0, 50, 100]).add(range(100)).test(Uniform(0, 100))
    assert (result.df, result.observed, result.edges) == (1, [50, 50], [-math.inf, 50, math.inf])


def test_against_weights():
    tally = Tally([10]).add(range(40))
    assert (tally.test([1, 3]).pvalue, tally.test().statistic) == (1, 10)
    with pytest.raises(GofError, match="open ends"):
        tally.test([1])


@pytest.mark.parametrize(
    "kind",
    [
        list,
        iter,
        np.array,
        pd.Series,
        pl.Series,
        pa.array,
        pd.Categorical,
        lambda labels: list(pa.array(labels)),
    ],
)
def test_labels(kind):
    tally = Tally().add(kind(["b"] * 30 + ["a"] * 10))
    assert list(tally.counts.items()) == [("a", 10), ("b", 30)]
    assert tally.test({"b": 3, "a": 1}) == tally.test([1, 3]) == gof({"a": 10, "b": 30}, [1, 3])


@pytest.mark.parametrize("code", ["?", "u1", "i1", "i2", "u4", "i8", "u8", "f4", "f8"])
@pytest.mark.parametrize(("size", "spread"), [(50, 100), (70_001, 2), (70_001, 256), (70_001, 10**6)])
def test_arrays_are_counted_as_their_items(code, size, spread):
    values = np.random.default_rng(1).integers(-spread // 2, spread, size).astype(code)
    counts, naive = Tally().add(values).counts, Counter(values.tolist())
    assert (counts, set(map(type, counts))) == (naive, set(map(type, naive)))


def test_integers_too_large_for_a_float_stay_apart():
    assert Tally().add(np.array([2**60, 2**60 + 1] * 10_000)).counts == {2**60: 10_000, 2**60 + 1: 10_000}


def test_labels_of_other_libraries_in_json():
    assert Tally().add([np.True_, np.False_]).to_json().endswith('"labels": [false, true], "counts": [1, 1]}')
    with pytest.raises(TypeError, match="use pickle"):
        Tally().add(np.array([1, 2], "m8[ns]")).to_json()


def test_value_counts_are_no_values():
    counts = pd.Series(list("aab")).value_counts()
    with pytest.warns(ReadingWarning, match="to_dict"):
        Tally().add(counts)
    assert Tally().add(counts.to_dict()).counts == {"a": 2, "b": 1}


def test_numbers_as_labels_against_a_distribution():
    x = np.random.default_rng(1).poisson(3, 500)
    assert tuple(Tally().add(x).test(Poisson)) == close(tuple(fit_test(x, Poisson)), 1e-12)


def test_masked_values_are_left_out():
    values = np.ma.array([1, 2, 9], mask=[0, 0, 1])
    assert (Tally([5]).add(values).counts, Tally().add(values).counts) == ([2, 0], {1: 1, 2: 1})


def test_merging_changes_neither_part():
    one, other = Tally([0]).add([1]), Tally([0]).add([-1, 1])
    assert (one + other).counts == sum([one, other]).counts == [1, 2]
    copy.copy(one).add([5])
    one.counts.clear()
    assert (one.counts, other.counts, (one + one).counts) == ([0, 1], [1, 1], [0, 2])


@pytest.mark.parametrize("edges", [[1], [0, 1], None])
def test_unlike_tallies_do_not_merge(edges):
    with pytest.raises(GofError, match="same edges"):
        Tally([0]) + Tally(edges)


@pytest.mark.parametrize("edges", [[0], None])
@pytest.mark.parametrize("kind", [np.array, iter])
def test_a_bad_chunk_adds_nothing(edges, kind):
    tally = Tally(edges)
    with pytest.raises(GofError, match="NaN"):
        tally.add(kind([1.0] * 100_000 + [math.nan]))
    assert tally == Tally(edges)


@native_only
def test_an_iterator_is_not_held_in_memory():
    tracemalloc.start()
    counts = Tally([1e6]).add(float(x) for x in range(1_500_000)).counts
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert counts == [1_000_000, 500_000]
    assert peak < 6e6


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: Tally([]), GofError, "empty"),
        (lambda: Tally([1, 1]), GofError, r"edges\[1\]"),
        (lambda: Tally([0, math.inf]), GofError, "finite"),
        (lambda: Tally([0]).test(), GofError, "empty"),
        (lambda: Tally([0]).add([1]).test(Normal), TypeError, "cannot be fitted"),
        (lambda: Tally().add("abc"), TypeError, "list or array"),
        (lambda: Tally().add(["a", ["b"]]), TypeError, r"values\[1\] cannot be a label"),
        (lambda: Tally().add({"a": -1}), GofError, r"values\['a'\]"),
        (lambda: Tally().add(["a", 1]).test([1, 1]), GofError, "no order"),
        (lambda: Tally().add([datetime.date.max]).to_json(), TypeError, "use pickle"),
    ],
)
def test_errors(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_version_1_opens():
    from_json = map(Tally.from_json, (DATA / "tallies-1.jsonl").read_text("utf-8").splitlines())
    for tallies in (from_json, pickle.loads((DATA / "tallies-1.pickle").read_bytes())):
        assert [(tally.edges, tally.counts) for tally in tallies] == STORED


@pytest.mark.parametrize(
    "tally", [Tally([0.1]).add([1]), Tally().add({"a": 2**60 + 1, 1.5: 1, (1, ("b",)): 2}), Tally()]
)
def test_round_trips(tally):
    assert Tally.from_json(tally.to_json()) == pickle.loads(pickle.dumps(tally)) == tally


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "upgrade"),
        ({"format": "other"}, "not a saved Tally"),
        ({"counts": [1]}, "damaged"),
        ({"counts": [1, -1]}, "damaged"),
        ({"counts": [1, "2"]}, "damaged"),
        ({"counts": [1, 10**400]}, "damaged"),
        ({"edges": ["0"]}, "damaged"),
        ({"edges": None}, "damaged"),
        ({"edges": None, "labels": ["a", "a"]}, "damaged"),
        ({"edges": None, "labels": ["a", [math.inf]]}, "a label is inf"),
        ({"edges": None, "labels": ["a", {}]}, "damaged"),
    ],
)
def test_damaged_json(changes, message):
    with pytest.raises(GofError, match=message):
        Tally.from_json(json.dumps(json.loads(Tally([0]).to_json()) | changes))


@pytest.mark.parametrize("text", ["", "[]", "[" * 100_000, b"\xff"], ids=range(4))
def test_text_that_is_no_tally(text):
    with pytest.raises(GofError, match="Tally"):
        Tally.from_json(text)


@needs_timer_signals
def test_ctrl_c_ends_an_endless_iterator_of_labels():
    assert is_interrupted("Tally().add(itertools.islice(itertools.cycle('ab'), 10**8))")


def test_a_long_iterator_says_where_it_went_wrong():
    tally = Tally()
    with pytest.raises(TypeError, match=r"after the first 65536 values, values\[4464\] cannot be a label"):
        tally.add(iter(["a", 1] * 35_000 + [[]]))
    assert tally == Tally()


@pytest.mark.parametrize("trues", [0, 1, 333_333, 1_000_000])
def test_booleans_stay_booleans(trues):
    counts = Tally().add(np.arange(1_000_000) < trues).counts
    assert counts == +Counter({False: 1_000_000 - trues, True: trues})
    assert set(map(type, counts)) == {bool}


def test_a_subclass_is_merged_through_its_own_init():
    class Named(Tally):
        def __init__(self, edges):
            super().__init__(edges)
            self.name = f"from {edges[0]}"

    merged = Named([1, 2]).add([0, 5]) + Tally([1, 2]).add([5])
    assert (type(merged), merged.name, merged.counts) == (Named, "from 1.0", [1, 0, 2])


def test_both_zeros_are_one_edge():
    assert (Tally([0.0]).add([1]) + Tally([-0.0]).add([-1])).counts == [1, 1]


@pytest.mark.parametrize("size", [1, 2, 7])
def test_labels_that_do_not_sort_keep_their_order_whatever_the_chunks(size):
    def order(values, tally):
        for start in range(0, len(values), size):
            tally.add(values[start : start + size])
        return list(tally.counts)

    assert order([3, 1, 3, "a", 2, None, 0], Tally()) == [3, 1, "a", 2, None, 0]
    assert order(np.array([3, 1, 3, 2]), Tally().add(["a"])) == ["a", 3, 1, 2]
    assert order(np.array([2.5, 0.5]), Tally().add(["a"])) == ["a", 2.5, 0.5]


def test_types_as_labels_are_stored():
    counts = {np.dtype("f8"): 3, np.dtype("i4"): 1}
    assert pickle.loads(pickle.dumps(Tally().add(counts))).counts == counts


def test_large_counts_between_edges_are_exact():
    tally = Tally([1]).add({0.5: 2**53 + 1, 1: 2**65}).add([3])
    assert tally.counts == Tally.from_json(tally.to_json()).counts == [2**53 + 1, 2**65 + 1]


def test_a_masked_weight_takes_its_edge_with_it():
    tally = Tally([1, 2, 3]).add({0.5: 20, 1.5: 21, 2.5: 9, 3.5: 22})
    result = tally.test(np.ma.array([1, 1, 1, 1], mask=[0, 0, 1, 0]))
    assert (result.observed, result.edges) == ([20, 21, 22], [-np.inf, 1, 2, np.inf])
