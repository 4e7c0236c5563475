"""Steps that textbooks and notebooks take: merging, one's own cdf, tables and pictures."""

import pickle
from unittest import mock

import numpy as np
import pandas as pd
import polars as pl
import pytest
from chigof import (
    Discrete,
    GofError,
    LowCountWarning,
    Normal,
    ReadingWarning,
    Result,
    fit_test,
    gof,
    two_sample,
)
from matplotlib.figure import Figure
from scipy import stats
from support import DATA, close, ideal

OBSERVED, EXPECTED = [3, 30, 42, 20, 4, 1], [2.5, 28, 44.5, 20.5, 3.5, 1]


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


def test_a_function_serves_as_a_cdf():
    x = ideal(stats.beta(2, 1.2), 200)
    result = fit_test(x, lambda value: min(max(value, 0), 1) ** 2)
    assert tuple(result) == close(tuple(fit_test(x, stats.beta(2, 1))), 1e-9)
    assert result.plot(ax=Figure().subplots()).get_ylabel() == "density"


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


def stored_results():
    for version in (1, 2, 3):
        stored = pickle.loads((DATA / f"results-{version}.pickle").read_bytes())
        yield from (
            each
            for each in (stored.values() if isinstance(stored, dict) else stored)
            if isinstance(each, Result)
        )


def test_results_of_every_format_go_into_a_frame_and_a_notebook():
    results = [gof({"a": 30, 2: 10}), *stored_results()]
    assert len(results) > 6
    for result in results:
        table = result.table()
        for frame in (pd.DataFrame(table), pl.DataFrame(table)):
            assert (list(frame["observed"]), list(frame["adjusted_residual"])) == (
                result.observed,
                result.adjusted_residuals,
            )
        lines = result.summary().splitlines()[1:]
        assert all(line.startswith(name) for name, line in zip(table["class"], lines, strict=False))
        assert result._repr_html_().count("<tr>") == len(result.observed) + 1


@pytest.mark.filterwarnings("ignore::chigof.GofWarning")
@pytest.mark.parametrize("second", [[20, 25, 0], [10**12, 7, 1], [0.25, 30.5, 7]])
def test_the_table_of_two_samples_has_both(second):
    assert two_sample([30, 9, 11], second).table()["second"] == close(second)


def test_a_notebook_gets_text_and_not_too_much():
    assert "&lt;script&gt;" in gof({"<script>": 30, "b": 10})._repr_html_()
    assert gof([9] * 5000)._repr_html_().count("<tr>") == 22


def test_a_plot_goes_on_the_callers_axes_with_all_labels_that_fit():
    axes, letters = Figure().subplots(), "abcdefghijklmnopqrstuvwxyz"
    assert gof(dict.fromkeys(letters, 20)).plot(ax=axes) is axes
    assert (len(axes.figure.axes), "".join(label.get_text() for label in axes.get_xticklabels())) == (
        1,
        letters,
    )


def test_long_labels_go_beside_horizontal_bars():
    names = [f"a rather long name for the answer with the number {at}" for at in range(25)]
    axes = gof(dict.fromkeys(names, 20)).plot().axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == names
    assert {bar.get_width() for bar in axes.patches} == {20}


def test_two_samples_are_both_drawn():
    axes = two_sample([30, 9], [20, 25]).plot(ax=Figure().subplots())
    assert [bar.get_height() for bar in axes.patches] == [30, 9, 20, 25]


def test_bars_do_not_hide_a_fault_of_chigofs_own():
    result = fit_test(ideal(stats.norm(), 300), Normal)
    with mock.patch.object(Normal, "cdf", side_effect=RuntimeError), pytest.raises(RuntimeError):
        result.plot(ax=Figure().subplots())
