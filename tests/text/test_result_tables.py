"""A result as a table for a data frame, and as HTML for a notebook."""

import pickle

import pandas as pd
import polars as pl
import pytest
from chigof import (
    Result,
    gof,
    two_sample,
)
from support import DATA, close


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
