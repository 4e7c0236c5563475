"""The plot of a result."""

from unittest import mock

import pytest
from chigof import (
    Normal,
    fit_test,
    gof,
    two_sample,
)
from matplotlib.figure import Figure
from scipy import stats
from support import DIE, ideal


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


def test_bars_do_not_hide_a_bug_of_chigofs_own():
    result = fit_test(ideal(stats.norm(), 300), Normal)
    with mock.patch.object(Normal, "cdf", side_effect=RuntimeError), pytest.raises(RuntimeError):
        result.plot(ax=Figure().subplots())


def test_a_plot_takes_its_colours_from_the_style():
    from matplotlib import colors, lines, pyplot

    with pyplot.style.context("dark_background"):
        gof(DIE).plot()
        drawn = [colors.to_rgb(line.get_color()) for line in pyplot.gcf().findobj(lines.Line2D)]
    pyplot.close("all")
    assert drawn
    assert (0, 0, 0) not in drawn
