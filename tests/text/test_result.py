import copy
import datetime
import io
import json
import math
import pickle
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest
from chigof import Discrete, Exponential, GofError, Normal, Poisson, Tally, Uniform, fit_test, gof
from matplotlib import pyplot
from scipy import stats
from support import DATA, DIE, close, ignore_warnings, run_python

pytestmark = ignore_warnings


def examples():
    """The same as in the stored files."""
    return [
        gof({"a": 2, "b": 2, "none": 0, "c": 2, "d": 4}, [4, 3, 0, 2, 1], method="exact", statistic=0),
        fit_test(range(100, 3700, 100), Exponential, classes=6),
        Tally([1]).add([0] * 10 + [1] * 30).test(Discrete([0, 1], [1, 1])),
    ]


def assert_holds(value, stored):
    if isinstance(stored, dict):
        for name in stored:
            assert_holds(value[name], stored[name])
    elif isinstance(stored, list):
        for pair in zip(value, stored, strict=True):
            assert_holds(*pair)
    else:
        assert value == (close(stored, 1e-12) if isinstance(stored, float) else stored)


def test_format_1_opens_whole():
    results = pickle.loads((DATA / "results-1.pickle").read_bytes())
    records = map(json.loads, (DATA / "results-1.jsonl").read_text("utf-8").splitlines())
    for result, record, fresh in zip(results, records, examples(), strict=True):
        assert (result.summary(), result.distribution) == (fresh.summary(), fresh.distribution)
        assert_holds(result.to_dict(), record)
        assert_holds(fresh.to_dict(), record)


def test_format_2_opens_whole():
    rounded, both = pickle.loads((DATA / "results-2.pickle").read_bytes())
    assert (rounded.resolution, rounded.distribution.high, rounded.observed) == (1, 6.5, [100] * 6)
    assert (both.labels, both.contributions) == (["a", "b"], close([2 * 55**2 / 185, 2 * 55**2 / 315]))


def test_format_3_opens_whole():
    cut_down, smooth = pickle.loads((DATA / "results-3.pickle").read_bytes())
    assert "rounded down to a resolution of 1." in cut_down.summary()
    assert (cut_down.edges[1:-1], cut_down.observed, cut_down.statistic) == ([1, 2, 3], [25] * 4, 0)
    assert (smooth.df, smooth.to_dict()["lambda"], len(smooth.contributions)) == (4, None, 13)
    assert sum(smooth.contributions) == close(smooth.statistic)
    for result in (cut_down, smooth):
        assert pickle.loads(pickle.dumps(result)) == result


def test_a_result_is_stored_in_the_oldest_format_that_holds_it():
    results = [
        gof(DIE),
        fit_test([0, 1, 2, 3] * 25, Uniform),
        fit_test(range(99), Normal, statistic="smooth"),
    ]
    assert [result.__reduce__()[1][0]["version"] for result in results] == [1, 2, 3]


def test_a_summary_shows_no_rounding_noise():
    assert "e-" not in fit_test(stats.norm.ppf((np.arange(300) + 0.5) / 300), Normal(0, 1)).summary()
    assert "chi-square = 0, df = 2" in gof([10, 20, 70], [0.1, 0.2, 0.7]).summary()


def test_pickles_and_copies_are_equal():
    for result in examples():
        for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert (twin, hash(twin), twin.to_dict()) == (result, hash(result), result.to_dict())
        assert result != gof(DIE)


def test_a_later_format_is_refused():
    restore, (state,) = gof(DIE).__reduce__()
    with pytest.raises(GofError, match="upgrade"):
        restore(state | {"version": 4})


def test_it_is_immutable():
    with pytest.raises(AttributeError):
        gof(DIE).pvalue = 0


def test_repr():
    assert repr(gof([10, 10])) == "Result(statistic=0.0, df=1, pvalue=1.0)"


def test_the_decision():
    result = gof([60, 40])
    assert [result.rejects(alpha) for alpha in (0.05, result.pvalue, 0.045)] == [True, True, False]
    assert result.critical_value(0.01) == close(stats.chi2.isf(0.01, 1))
    for method in (result.rejects, result.critical_value, result.summary):
        with pytest.raises(GofError, match="alpha is 5"):
            method(5)


def test_to_dict_is_valid_json():
    labels = [datetime.date(2020, 1, 2), np.int64(3), (1, "a"), math.nan]
    infinite = gof(dict(zip(labels, [0, 5, 6, 7], strict=True)), statistic="neyman")
    record = json.loads(json.dumps(infinite.to_dict(), allow_nan=False))
    assert (record["labels"], record["statistic"]) == (["2020-01-02", 3, [1, "a"], "nan"], "inf")
    foreign = fit_test(range(100), stats.uniform(0, 100))
    assert json.loads(json.dumps(foreign.to_dict(), allow_nan=False))["edges"][0] == "-inf"


def test_summary():
    assert gof({"heads": 60, "tails": 40}).summary().splitlines() == [
        "class  observed  expected  contribution  residual",
        "heads        60        50             2     1.414",
        "tails        40        50             2    -1.414",
        "",
        "Only the labels seen were counted: one that never occurred has no class.",
        "total = 100, effect size w = 0.2",
        "critical value = 3.84146 at alpha = 0.05",
        "chi-square = 4, df = 1, p = 0.0455",
        "Reject the hypothesis at alpha = 0.05: the counts differ from those expected.",
    ]
    assert "Do not reject" in gof([60, 40]).summary(0.01)


@pytest.mark.parametrize(
    ("result", "names"),
    [
        (lambda: gof([5, 0, 5], [1, 0, 1]), ["1", "3"]),
        (lambda: gof({"a\nb": 5, 7: 5}), ["'a\\nb'", "7"]),
        (lambda: fit_test([2] * 20, Poisson(2)), ["<= 1", "2", ">= 3"]),
        (lambda: fit_test(range(10), Uniform(0, 9), classes=2), ["(-inf, 4.5]", "(4.5, inf)"]),
        (
            lambda: Tally([1e6, 1e6 + 1]).add([0]).test(),
            ["(-inf, 1000000)", "[1000000, 1000001)", "[1000001, inf)"],
        ),
    ],
)
def test_class_names(result, names):
    rows = result().summary().splitlines()[1 : len(names) + 1]
    assert [row.split("  ")[0] for row in rows] == names


def drawn(result):
    figure = result.plot()
    figure.savefig(io.BytesIO())
    pyplot.close(figure)
    return figure.axes


def test_the_plot_shows_the_counts_and_shades_the_tail():
    counts, density = drawn(gof(DIE))
    assert [bar.get_height() for bar in counts.patches] == DIE
    x, y = density.collections[0].get_paths()[0].vertices.T
    assert x.min() == close(4.6)
    assert abs(np.trapezoid(y, x)) == pytest.approx(0.4666, abs=0.002)


@pytest.mark.parametrize(
    "model", [Normal(170, 7), NormalDist(170, 7), SimpleNamespace(cdf=NormalDist(170, 7).cdf)]
)
def test_a_sample_is_drawn_as_a_histogram_under_its_curve(model):
    x = np.random.default_rng(1).normal(170, 7, 500)
    result = fit_test(x, model)
    histogram, cuts = drawn(result)[0], result.edges[1:-1]
    inner = histogram.patches[1:-1]
    assert [bar.get_x() for bar in inner] == close(cuts[:-1])
    assert [bar.get_height() for bar in inner] == close(np.histogram(x, cuts)[0] / 500 / np.diff(cuts), 1e-9)
    values, heights = histogram.lines[0].get_data()
    assert heights == close([NormalDist(170, 7).pdf(value) for value in values], 1e-3)


def test_a_cdf_that_fails_beyond_the_data_gets_bars_for_its_classes():
    arcsine = SimpleNamespace(cdf=lambda x: 2 / math.pi * math.asin(math.sqrt(x)))
    result = fit_test(np.random.default_rng(1).beta(0.5, 0.5, 300), arcsine, edges=[0.2, 0.5, 0.9])
    assert [bar.get_height() for bar in drawn(result)[0].patches] == result.observed


def test_labels_in_the_plot_stay_text():
    labels = ["$5 to $10", r"$\nosuch{$"]
    ticks = drawn(gof(dict.fromkeys(labels, 9)))[0].get_xticklabels()
    assert [(tick.get_text(), tick.get_parse_math()) for tick in ticks] == [
        (label, False) for label in labels
    ]


@pytest.mark.parametrize(
    "result",
    [
        lambda: fit_test(np.random.default_rng(1).normal(size=5000), Normal, classes=200),
        lambda: fit_test(np.random.default_rng(1).normal(size=500), Normal(0, 1), edges=[0]),
        lambda: fit_test({"0-9": 10, "10-19": 30, "20-29": 28, "30+": 12}, Normal),
        lambda: gof([9000, 1]),
        lambda: gof([0, 5], statistic="neyman"),
    ],
)
def test_awkward_plots(result):
    counts, density = drawn(result())
    assert len(counts.get_xticks()) <= 20
    assert math.isfinite(density.get_xlim()[1])


@pytest.mark.filterwarnings("error")
def test_many_plots_stay_ready_for_show_and_do_not_warn():
    pyplot.close("all")
    own = pyplot.figure()
    with pyplot.rc_context({"figure.max_open_warning": 4}):
        figures = [gof(DIE).plot() for _ in range(6)]
    assert [pyplot.figure(number) for number in pyplot.get_fignums()].count(own) == 1
    assert pyplot.gcf() in figures
    assert pyplot.fignum_exists(figures[-1].number)
    figures[0].savefig(io.BytesIO())
    pyplot.close("all")


@pytest.mark.parametrize("cell", ["result.plot()", "figure = result.plot()", "result.plot(); plt.show()"])
def test_a_notebook_shows_the_plot_once(cell):
    pytest.importorskip("IPython")
    code = f"""
        from IPython.core.interactiveshell import InteractiveShell
        shell, drawn = InteractiveShell.instance(), []
        shell.enable_gui = lambda gui: None
        shell.run_cell("import chigof, matplotlib.pyplot as plt; result = chigof.gof([60, 40])")
        shell.run_cell("%matplotlib inline")
        png = shell.display_formatter.formatters["image/png"]
        png.enabled = True
        shell.run_cell("plt.close(plt.figure())")
        png.for_type(shell.user_ns["plt"].Figure, drawn.append)
        shell.run_cell({cell!r}).raise_error()
        print("drawn", len(drawn))
    """
    assert run_python(code).endswith("drawn 1")
