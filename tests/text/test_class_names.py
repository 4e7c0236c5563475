"""What summaries and plots call the classes, and how they show them."""

import re

import numpy as np
import pytest
from chigof import Normal, Poisson, fit_test, gof


@pytest.mark.parametrize(
    ("mean", "sd", "size", "decimals"), [(250, 3, 240, 1), (1e6, 9, 300, 0), (37, 0.4, 5000, 2)]
)
def test_counting_by_the_printed_limits_gives_the_printed_counts(mean, sd, size, decimals):
    x = np.random.default_rng(0).normal(mean, sd, size).round(decimals)
    table = fit_test(x, Normal).table()
    for label, count in zip(table["class"], table["observed"], strict=True):
        low, high = map(float, re.fullmatch(r"\((.*), (.*)[])]", label).groups())
        assert np.sum((low < x) & (x <= high)) == count


def test_a_merged_class_is_text_in_a_summary_and_a_tuple_in_the_labels():
    result = gof({"3": 30, "4": 20, "5": 3, "6+": 3}, [30, 20, 3, 3], min_expected=5)
    assert result.labels[-1] == ("5", "6+")
    for text in result.summary(), result._repr_html_():
        assert "6+" in text
        assert "(" not in text


def test_a_poisson_starts_at_zero_and_shows_six_digits():
    x = np.random.default_rng(0).poisson(2, 139)
    summary = fit_test(x, Poisson).summary()
    assert re.search(r"^0 ", summary, re.MULTILINE)
    assert f"={x.mean():.6g})" in summary
