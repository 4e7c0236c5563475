"""Labelled counts and samples from other libraries."""

import pickle
import tracemalloc

import chigof
import dask
import dask.bag
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from chigof import (
    Discrete,
    Gamma,
    GofError,
    Normal,
    Poisson,
    ReadingWarning,
    Tally,
    chi2gof,
    chisquare,
    fit_test,
    gof,
    nag,
    two_sample,
)
from scipy import stats
from support import DATA, close

COUNTS = {2: 50, 0: 30, 1: 20}
WORDS = {"red": 50, "blue": 30, "green": 20}
FRAMES = {
    "polars": lambda x: pl.Series("x", x).value_counts(),
    "polars groups": lambda x: pl.DataFrame({"x": x}).group_by("x").len(),
    "polars lazy": lambda x: pl.LazyFrame({"x": x}).group_by("x").len(),
    "polars records": lambda x: pl.DataFrame({"x": x}).select(pl.col("x").value_counts())["x"],
    "arrow": lambda x: pa.array(x).value_counts(),
    "arrow groups": lambda x: pa.table({"x": x}).group_by("x").aggregate([("x", "count")]),
    "pandas": lambda x: pd.Series(x).value_counts().reset_index(),
    "pandas groups": lambda x: pd.DataFrame({"x": x}).groupby("x").size().reset_index(),
    "pandas sizes": lambda x: pd.DataFrame({"x": x}).groupby("x", as_index=False).size(),
}
SERIES = {
    "dask": lambda x: dd.from_pandas(pd.Series(x), npartitions=3).value_counts(),
    "dask groups": lambda x: dd.from_dict({"x": x}, npartitions=3).groupby("x").size(),
    "pandas groups": lambda x: pd.DataFrame({"x": x}).groupby("x").size(),
    "pandas frame": lambda x: pd.DataFrame({"x": x}).value_counts(),
}


def raw(counts):
    return [label for label, count in counts.items() for _ in range(count)]


@pytest.mark.parametrize("counts", [COUNTS, WORDS])
@pytest.mark.parametrize("count", [*FRAMES.values(), *SERIES.values()], ids=[*FRAMES, *SERIES])
def test_counts_keep_their_labels(count, counts):
    table, reordered = count(raw(counts)), dict(sorted(counts.items()))
    for result in (gof(table, reordered), gof(reordered, table), two_sample(table, reordered)):
        assert dict(zip(result.labels, result.observed, strict=True)) == counts
        assert result.statistic == 0
    assert Tally().add(raw(counts)).test(table).statistic == 0


@pytest.mark.parametrize("count", FRAMES.values(), ids=FRAMES)
def test_a_frame_is_a_frequency_table(count):
    table = count(raw(COUNTS))
    assert tuple(fit_test(table, Poisson(1))) == close(tuple(fit_test(COUNTS, Poisson(1))))
    assert Poisson.fit(table).mean == close(1.2)
    assert (Tally().add(table).counts, Tally([0.5]).add(table).counts) == (COUNTS, [30, 70])


@pytest.mark.parametrize("count", SERIES.values(), ids=SERIES)
def test_a_series_of_counts_in_place_of_a_sample(count):
    table = count(raw(COUNTS))
    for call in (Poisson.fit, Tally().add, Tally([1]).add):
        with pytest.warns(ReadingWarning, match="to_dict"):
            call(table)
    table = table.compute() if hasattr(table, "compute") else table
    assert Poisson.fit(table.to_dict()).mean == close(1.2)


def test_columns_that_only_look_like_counts_are_quiet():
    frame = pd.DataFrame({"id": range(100, 200), "count": raw(COUNTS), "x": raw(COUNTS)})
    for column in (frame.set_index("id").x, dd.from_pandas(frame, npartitions=2)["count"]):
        assert Poisson.fit(column).mean == close(1.2)
    assert gof(dd.from_pandas(pd.Series([30, 10]), npartitions=1), {"a": 3, "b": 1}).statistic == 0


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("names", [("observed", "expected"), ("expected", "n"), "ab"])
def test_two_columns_of_counts_are_refused(kind, names):
    with pytest.raises(TypeError, match="pick one of its columns"):
        gof(kind(dict(zip(names, ([20, 30, 50], [25, 35, 40]), strict=True))))


@pytest.mark.parametrize(
    "column",
    [
        lambda x: FRAMES["polars"](x)["count"],
        lambda x: FRAMES["polars groups"](x)["len"],
        lambda x: FRAMES["arrow groups"](x)["x_count"],
        lambda x: FRAMES["pandas"](x)["count"],
        lambda x: FRAMES["polars"](x).sort("count"),
        lambda x: SERIES["dask"](x).nlargest(3),
    ],
)
def test_an_order_from_the_data_beside_unequal_shares(column):
    with pytest.warns(ReadingWarning, match="came from the data"):
        gof(column(raw(WORDS)), [0.2, 0.5, 0.3])
    assert gof(column(raw(WORDS)), [1, 1, 1]).statistic == close(14)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_a_users_own_count_column_is_quiet(kind):
    peas = kind({"count": [315, 108, 101, 32], "share": [9, 3, 3, 1]})
    assert gof(peas["count"], peas["share"]).pvalue == gof(peas["count"], [9, 3, 3, 1]).pvalue


def test_a_default_index_beside_real_labels():
    faces = pd.Series(np.repeat(range(1, 7), 50)).value_counts()
    with pytest.warns(ReadingWarning, match="second has a default index"):
        two_sample(faces, pd.Series([50] * 6))
    with pytest.warns(ReadingWarning, match="expected has a default index"):
        gof(faces.drop(6), pd.Series([1] * 6))
    with pytest.raises(GofError, match="expected has a default index"):
        gof(faces, pd.Series([1] * 6))
    assert gof(faces, pd.Series([1] * 6, index=range(1, 7))).statistic == 0
    assert gof(pd.Series(np.repeat(range(6), 50)).value_counts(), pd.Series([1] * 6)).statistic == 0


def test_default_indexes_of_unequal_length():
    with pytest.warns(ReadingWarning, match="default index of length 3"):
        assert tuple(gof(pd.Series([50, 30, 20]), pd.Series([0.4, 0.3, 0.2, 0.1])))[:2] == (close(12.5), 3)


def test_an_array_whose_items_are_arrays():
    class Tensor:
        """Like PyTorch's: its items hash by identity."""

        def __init__(self, values):
            self.values = np.asarray(values)

        def __array__(self, dtype=None, copy=None):
            return self.values

        def __iter__(self):
            return map(Tensor, self.values)

    assert Tally().add(Tensor([0] * 90 + [1] * 10)).counts == {0: 90, 1: 10}


@pytest.mark.parametrize("kind", [bytes, bytearray])
def test_bytes_are_a_sample(kind):
    data = kind(range(256)) * 8
    assert tuple(fit_test(data, Discrete(range(256)))) == (0, 255, 1)
    assert Tally().add(data).counts == dict.fromkeys(range(256), 8)
    assert Tally([64]).add(data).counts == nag.frequencies(data, [64]) == [512, 1536]
    assert chi2gof(data)[2] == chi2gof(list(data))[2]


@pytest.mark.parametrize("call", [gof, chisquare, lambda values: two_sample(values, values)])
@pytest.mark.parametrize(
    "kind", [list, np.array, pd.Series, pl.Series, lambda words: "".join(words).encode()]
)
def test_raw_categories_where_counts_belong(call, kind):
    with pytest.raises(TypeError, match="Counter or Tally"):
        call(kind(raw(WORDS)))


@pytest.mark.parametrize("module", ["dask_expr._collection", "dask.dataframe.core"])
@pytest.mark.slow
def test_a_dask_column_is_read_by_blocks(module):
    class Block:
        def compute(self):
            return np.ones(100_000)

    column = type("Series", (), {"__module__": module, "partitions": [Block()] * 50, "__len__": None})()
    tracemalloc.start()
    counts = Tally([0]).add(column).counts, Tally().add(column).counts
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert counts == ([0, 5_000_000], {1: 5_000_000})
    assert peak < 5e6


def test_a_dask_bag():
    with dask.config.set(scheduler="synchronous"):
        assert Tally().add(dask.bag.from_sequence("aab", npartitions=2)).counts == {"a": 2, "b": 1}
        assert Tally([2]).add(dask.bag.range(5, npartitions=2)).counts == [2, 3]


@pytest.mark.parametrize("kind", [lambda items: pd.Series(items, dtype=object), pl.Series, pa.array])
@pytest.mark.parametrize("label", ["a", 7])
def test_none_in_a_column_is_a_label(kind, label):
    with pytest.warns(ReadingWarning, match="1 nulls"):
        assert Tally().add(kind([label, None, label])).counts == {label: 2, None: 1}


def test_a_stored_tally_of_arrow_scalars_takes_more():
    more = pa.array(["a", "b"] * 10)
    tally = pickle.loads((DATA / "tallies-1-arrow.pickle").read_bytes())
    assert tally.add(more).counts == {"a": 40, "b": 40}


def test_a_cdf_that_is_a_method():
    x, edges = np.random.default_rng(1).binomial(10, 0.3, 5000), np.arange(-0.5, 11)
    bound, whole = (
        chi2gof(x, edges=edges, cdf=cdf) for cdf in (stats.Binomial(n=10, p=0.3).cdf, stats.binom(10, 0.3))
    )
    assert bound[1] == close(whole[1], 1e-9)
    assert (
        chi2gof(x, edges=edges, cdf=Poisson.fit(x).cdf)[2].df == chi2gof(x, edges=edges, cdf=Poisson(3))[2].df
    )
    with pytest.raises(TypeError, match=r"cdf=Gamma\(6, 0.5\)"):
        chi2gof(x, "cdf", (Gamma.cdf, 6, 0.5))
    with pytest.raises(TypeError, match=r"cdf=Normal\(mean, sd\)"):
        chi2gof(x, cdf=Normal.cdf)


@pytest.mark.parametrize("kind", ["int8", "uint16", "int64", "uint64", "float32", "float64"])
@pytest.mark.parametrize(
    "column",
    [pl.Series, pa.array, lambda x: pa.chunked_array([x[:2], x[2:]]), lambda x: pa.array(x.repeat(2))[::2]],
)
def test_a_tally_of_a_column_of_numbers(column, kind):
    values = np.array([7, 0, 7, 100, 7, 0], kind)
    counts = Tally().add(column(values)).counts
    assert counts == {0: 2, 7: 3, 100: 1}
    assert set(map(type, counts)) == {float if "float" in kind else int}


@pytest.mark.parametrize("column", [pl.Series, pa.array])
def test_a_column_of_integers_keeps_its_digits_and_its_nulls(column):
    assert Tally().add(column([2**60 + 1, 2**60, 2**60 + 1])).counts == {2**60: 1, 2**60 + 1: 2}
    with pytest.warns(ReadingWarning, match="1 nulls"):
        assert Tally().add(column([3, None, 3])).counts == {3: 2, None: 1}


KINDS_OF_FRAME = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}


@pytest.mark.parametrize("frame", KINDS_OF_FRAME.values(), ids=KINDS_OF_FRAME)
@pytest.mark.parametrize("labels", [["b", "a", "c"], ["b", None, "c"], [7, 5, 6], [0.5, 1.5, 2.5]])
def test_a_frames_labels_are_pythons_own_values(frame, labels):
    result = gof(frame({"label": labels, "count": [30, 20, 10]}))
    assert result.statistic == close(stats.chisquare([30, 20, 10]).statistic)
    assert [(type(label), label) for label in result.labels[::2]] == [(type(x), x) for x in labels[::2]]
    assert b"chigof._foreign" not in pickle.dumps(result)
    with pytest.raises(GofError, match=f"the class labelled {labels[2]!r}"):
        gof(frame({"label": labels, "count": [30, 20, -1]}))


@pytest.mark.parametrize("frame", KINDS_OF_FRAME.values(), ids=KINDS_OF_FRAME)
def test_a_result_keeps_its_labels_when_their_array_changes(frame):
    labels = np.arange(3)
    columns = {"label": labels, "count": np.array([30, 20, 10])}
    result = gof(pd.DataFrame(columns, copy=False) if frame is pd.DataFrame else frame(columns))
    labels[:] = 9
    assert result.labels == [0, 1, 2]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_result_keeps_its_labels_when_their_frame_changes(frame):
    table = frame({"label": ["a", "b"], "count": [30, 20]})
    result = gof(table)
    (table.loc if frame is pd.DataFrame else table)[0, "label"] = "z"
    assert (table["label"][0], result.labels) == ("z", ["a", "b"])


@pytest.mark.parametrize("column", [pl.Series, pa.array, lambda words: pa.chunked_array([words])])
@pytest.mark.parametrize("times", [1, 400])
def test_a_tally_of_a_column_of_text(column, times):
    assert Tally().add(column(["b", "a", "b"] * times)).counts == {"a": times, "b": 2 * times}


def test_counts_per_interval_are_raw_values_under_a_discrete_model():
    times = pd.Series(np.random.default_rng(0).uniform(0, 100, 300))
    per_second = times.groupby(pd.cut(times, range(101)), observed=False).size()
    with pytest.warns(chigof.ReadingWarning, match=r"its \.to_dict\(\).*its \.to_numpy\(\)"):
        assert Poisson.fit(per_second).mean == 3
    with pytest.warns(chigof.ReadingWarning):
        assert (
            fit_test(per_second, stats.poisson(3)).observed
            == fit_test(per_second.to_numpy(), Poisson(3)).observed
        )
    assert sum(fit_test(per_second, chigof.Uniform(0, 100)).observed) == 300


@pytest.mark.parametrize(
    "index",
    [
        lambda: pd.interval_range(pd.Timestamp("2020-01-01"), periods=3, freq="h"),
        lambda: ["0-30 min", "30-60 min", "1-2 h"],
        lambda: ["0-2", "1-3", "2-4"],
    ],
)
@pytest.mark.filterwarnings("ignore:.*taken as raw values, since")
def test_a_series_whose_index_is_no_classes_is_raw(index):
    series = pd.Series([3, 1, 5], index())
    assert Poisson.fit(series).mean == chigof.Normal.fit(series).mean == 3


@pytest.mark.filterwarnings("ignore:.*nulls")
@pytest.mark.parametrize("size", [1, 2, 6])
@pytest.mark.parametrize("column", [lambda values: pl.Series(values), lambda values: pa.array(values)])
def test_a_column_with_nulls_keeps_its_order_whatever_the_chunks(column, size):
    values, tally = column([3, 1, None, 3, 2, 0]), Tally()
    for start in range(0, 6, size):
        tally.add(values[start : start + size])
    assert list(tally.counts) == [3, 1, None, 2, 0]


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("name", ["count", "Len", "SIZE"])
def test_a_column_named_count_holds_the_counts(kind, name):
    for other in ("experience", "problem", "visit_count"):
        assert gof(kind({other: [1, 2], name: [30, 10]})).statistic == 10
    assert gof(kind({name: [30, 10], "experience": [1, 2]})).statistic == 10
    with pytest.warns(chigof.ReadingWarning, match="'expected' is taken as the labels"):
        assert gof(kind({name: [30, 10], "expected": [25, 15]})).labels == [25, 15]


@pytest.mark.parametrize("open_class", ["5+", "5 or more", ">= 5"])
@pytest.mark.parametrize("model", [Poisson, Poisson(2.5)])
def test_an_open_class_shows_that_a_series_is_a_table(open_class, model):
    table = {"0": 16, "1": 41, "2": 51, "3": 43, "4": 27, open_class: 22}
    assert fit_test(pd.Series(table), model) == fit_test(table, model)
    assert Poisson.fit(pd.Series(table)) == Poisson.fit(table)


def test_a_series_of_classes_is_a_table_if_raw_values_leave_no_test():
    table = {"0-1": 57, "2-3": 94, "4-5": 40, "6-7": 8, "8-9": 1}
    with pytest.warns(ReadingWarning, match="taken as a frequency table"):
        assert fit_test(pd.Series(table), Poisson) == fit_test(table, Poisson)
    with pytest.warns(ReadingWarning, match="taken as a frequency table"):
        assert chigof.Binomial.fit(pd.Series(table), trials=9) == chigof.Binomial.fit(table, trials=9)


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    "columns",
    [
        {"Count": [0, 1, 2, 3], "Frequency": [30, 40, 20, 10]},
        {"count": [1, 0, 2, 3], "n": [30, 40, 20, 10]},
        {"len": [5, 6, 7, 8], "observed": [30, 40, 20, 10]},
        {"count": [30, 40, 20, 10], "freq": [0.3, 0.4, 0.2, 0.1]},
    ],
)
def test_two_columns_that_are_both_named_like_counts(kind, columns):
    assert gof(kind(columns)).observed == [30, 40, 20, 10]


def test_two_columns_that_could_both_be_the_counts():
    with pytest.warns(ReadingWarning, match="'Count' is taken as the labels"):
        assert gof(pd.DataFrame({"Count": [0, 50, 100], "Frequency": [9, 12, 10]})).observed == [9, 12, 10]
    with pytest.warns(ReadingWarning, match="'n' is taken as the labels"):
        assert gof(pd.DataFrame({"count": [30, 10], "n": [1, 2]})).observed == [30, 10]


@pytest.mark.parametrize(
    "column",
    [
        lambda words: pa.array(words, pa.string_view()),
        lambda words: pa.chunked_array([words[:2], words[2:]], pa.string_view()),
        lambda words: pa.table(pl.DataFrame({"word": words}))["word"],
        lambda words: pa.table(pl.DataFrame({"word": words}).cast(pl.Categorical))["word"],
    ],
)
def test_nulls_in_a_column_of_views(column):
    with pytest.warns(ReadingWarning, match="1 nulls"):
        assert Tally().add(column(["a", None, "b", ""])).counts == {"a": 1, None: 1, "b": 1, "": 1}
    with pytest.warns(ReadingWarning, match="1 nulls"):
        assert Tally().add(pa.array([b"", None], pa.binary_view())).counts == {b"": 1, None: 1}


@pytest.mark.parametrize("library", [pd, pl])
def test_subclasses_of_frames_and_columns(library):
    class Frame(library.DataFrame):
        pass

    class Column(library.Series):
        pass

    frame = Frame({"colour": ["red", "blue"], "count": [60, 40]})
    assert (gof(frame).statistic, Tally().add(frame).counts) == (4, {"blue": 40, "red": 60})
    assert chigof.Normal.fit(Column([1, None, 3])).mean == 2


@pytest.mark.parametrize("dtype", [">i4", ">u2", ">f8"])
def test_big_endian_series(dtype):
    values = np.array([1, 2, 2], dtype)
    assert Tally().add(pd.Series(values)).counts == {1: 1, 2: 2}
    by_label = pd.Series(np.array([60, 40], dtype), index=values[:2])
    assert gof(by_label, by_label).statistic == gof(by_label, {2: 2, 1: 3}).statistic == 0
    assert Poisson.fit(by_label.rename("goals")).mean == 50
    assert gof(by_label.rename("count"), [3, 2]).statistic == 0
    with pytest.warns(ReadingWarning, match="value_counts"):
        assert Poisson.fit(by_label.rename("count")).mean == 50
