import math
from statistics import NormalDist

import numpy as np
import pytest
from chigof import GofError, GofWarning, Normal, Uniform, Weibull, chi2gof
from scipy import stats
from support import close, ignore_warnings

X = np.random.default_rng(1).normal(size=300)


def naive(x, bins, emin):
    """MATLAB's default test, step by step."""
    width = (x.max() - x.min()) / bins
    edges = [x.min() + width * at for at in range(bins)] + [x.max()]
    observed = np.bincount(np.searchsorted(edges[1:-1], x, side="left"), minlength=bins).tolist()
    expected = (
        len(x) * np.diff(stats.norm.cdf(edges[1:-1], x.mean(), x.std(ddof=1)), prepend=0, append=1)
    ).tolist()
    while len(expected) > 2 and min(expected[:2] + expected[-2:]) < emin:
        end = 0 if expected[0] < expected[-1] else -1
        for counts in (observed, expected):
            moved = counts.pop(end)
            counts[end] += moved
        edges.pop(1 if end == 0 else -2)
    return edges, observed, expected


@ignore_warnings
@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("seed", range(30))
def test_against_a_naive_twin(seed):
    rng = np.random.default_rng(seed)
    x = rng.gamma(rng.uniform(2, 30), size=rng.choice([60, 1025, 40_000])).round(rng.integers(0, 3))
    bins, emin = int(rng.choice([5, 10, 13, 14, 49, 50, 200])), rng.choice([1, 5, 20])
    edges, observed, expected = naive(x, bins, emin)
    h, p, got = chi2gof(x, nbins=bins, emin=emin)
    assert (got.edges, got.O, got.df) == (edges, observed, max(len(observed) - 3, 0))
    assert got.E == close(expected, 1e-9)  # noqa: SIM300
    statistic = stats.chisquare(observed, expected).statistic
    assert (got.chi2stat, p) == close((statistic, stats.chi2.sf(statistic, got.df)), 1e-7)
    assert h == (p <= 0.05)


def test_matlabs_poisson_example():
    values, counts = range(6), [6, 16, 10, 12, 4, 2]
    expected = 50 * stats.poisson.pmf(values, 1.96)
    h, p, got = chi2gof(values, "Ctrs", values, "Frequency", counts, "Expected", expected, "NParams", 1)
    assert (h, p, got.chi2stat, got.df) == pytest.approx((0, 0.4654, 2.5550, 3), abs=5e-5)
    assert (got.edges, got.O) == ([-0.5, 0.5, 1.5, 2.5, 3.5, 5.5], [6, 16, 10, 12, 6])


@pytest.mark.filterwarnings("ignore::chigof.LowCountWarning")
def test_spellings():
    plain = chi2gof(X, nbins=7, alpha=0.9, emin=8)
    assert plain == chi2gof(X, NBins=7, ALPHA=0.9, EMin=8) == chi2gof(X, "nBINS", 7, "Alpha", 0.9, emin=8)


@pytest.mark.filterwarnings("ignore::chigof.RoundingWarning")
def test_which_side_of_an_edge():
    x, flat = [0, 1, 2, 3, 4] * 10, Uniform(0, 4)
    assert chi2gof(x, nbins=4, cdf=flat)[2].O == [20, 10, 10, 10]
    assert chi2gof(x, ctrs=[0.5, 1.5, 2.5, 3.5], cdf=flat)[2].O == [20, 10, 10, 10]
    assert chi2gof(x, edges=range(5), cdf=flat)[2].O == [10, 10, 10, 20]


def test_outer_edges_of_centres_stretch_to_the_data():
    assert chi2gof([-9, 1, 2] * 10, ctrs=[0, 1, 3], expected=[10] * 3)[2].edges == [-9, 0.5, 2, 4]


def test_constant_data_gets_unit_bins():
    got = chi2gof([7] * 40, expected=[10] * 4)[2]
    assert (got.edges, got.O) == ([4.5, 5.5, 6.5, 7.5, 8.5], [0, 0, 40, 0])


def test_values_outside_the_edges_are_dropped_with_a_warning():
    with pytest.warns(GofWarning, match="39 values"):
        got = chi2gof(range(1, 101), edges=[20, 40, 60, 80], cdf=Uniform(0, 100))[2]
    assert got.O == [20, 20, 21]
    assert got.E == close([61 * 0.4, 61 * 0.2, 61 * 0.4])  # noqa: SIM300
    assert sum(chi2gof(X, edges=[-math.inf, -1, 0, 1, math.inf], alpha=0.01)[2].O) == len(X)


def test_no_df_left():
    with pytest.warns(GofWarning, match="no degrees of freedom"):
        h, p, got = chi2gof(range(1, 21))
    assert (h, p, got.df) == close((0, math.nan, 0))


def test_pooling_looks_two_bins_in_and_ties_go_right():
    x = np.repeat(range(6), 10)
    assert chi2gof(x, expected=[9, 4, 12, 12, 13, 10])[2].E == [13, 12, 12, 13, 10]
    assert chi2gof(x, expected=[9, 4, 12, 13, 13, 9])[2].E == [13, 12, 13, 22]
    with pytest.warns(GofWarning, match="still have expected counts below"):
        assert chi2gof(x, expected=[14, 14, 2, 10, 10, 10])[2].df == 5


def test_expected_is_not_rescaled():
    with pytest.warns(GofWarning, match="does not rescale"):
        assert chi2gof(range(100), expected=[20] * 4)[2].chi2stat == 5


def test_frequencies_are_weights():
    counts = np.random.default_rng(2).integers(1, 5, len(X))
    weighted, repeated = chi2gof(X, frequency=counts), chi2gof(np.repeat(X, counts.tolist()))
    assert weighted[2].O == repeated[2].O
    assert weighted[1] == close(repeated[1], 1e-10)
    assert chi2gof([*X, 9], frequency=[*counts, 0])[2].edges[-1] == 9


def test_pairs_with_nan_are_dropped():
    assert chi2gof([*X, math.nan, 50], frequency=[1] * 301 + [math.nan])[1] == close(chi2gof(X)[1])


def test_a_large_offset_loses_nothing():
    x = np.random.default_rng(3).integers(-(2**20), 2**20, 300_000) / 2**20
    assert Normal.fit(1e9 + x).sd == close(x.std(ddof=1), 1e-14)


def array_only(x):
    return stats.norm.cdf(x.reshape(-1))


@ignore_warnings
@pytest.mark.parametrize("bins", [8, 40])
@pytest.mark.parametrize(
    ("cdf", "nparams"),
    [
        (stats.norm(), 0),
        (stats.Normal(), 0),
        (NormalDist(), 0),
        (NormalDist().cdf, 0),
        (lambda x: 0.5 * math.erfc(-x / math.sqrt(2)) if x > -40 else 0, 0),
        (array_only, 0),
        ((stats.norm.cdf, 0, 1), 2),
        ([lambda x, mean: NormalDist(mean).cdf(x), 0], 1),
    ],
)
def test_forms_of_cdf(cdf, nparams, bins):
    own, got = chi2gof(X, cdf=Normal(0, 1), nbins=bins)[2], chi2gof(X, cdf=cdf, nbins=bins)[2]
    assert (got.chi2stat, got.df) == close((own.chi2stat, own.df - nparams), 1e-11)


def test_nparams_of_a_fit():
    x = np.exp(X / 4)
    fitted = Weibull.fit(x)
    by_hand = chi2gof(x, cdf=Weibull(fitted.shape, fitted.scale))[2].df
    assert [chi2gof(x, cdf=fitted)[2].df, chi2gof(x, cdf=fitted, nparams=1)[2].df] == [
        by_hand - 2,
        by_hand - 1,
    ]


@pytest.mark.parametrize("kind", [KeyError, ValueError, TypeError, ZeroDivisionError, KeyboardInterrupt])
@pytest.mark.parametrize("bins", [8, 40])
@pytest.mark.parametrize("takes", [lambda x: x, float, lambda x: x > 0 or 1, lambda x: x.shape])
def test_an_exception_in_a_cdf_comes_through(kind, bins, takes):
    error = kind("mine")

    def cdf(x):
        takes(x)
        raise error

    with pytest.raises(kind) as caught:
        chi2gof(X, cdf=cdf, nbins=bins)
    assert caught.value is error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nbins": 5, "edges": [0, 1]}, "nbins and edges"),
        ({"ctrs": [0, 1], "Edges": [0, 1]}, "ctrs and edges"),
        ({"cdf": Normal(0, 1), "expected": [1, 2]}, "cdf and expected"),
        ({"nbins": 3, "expected": [1, 2]}, "expected has 2 counts, but there are 3 bins"),
        ({"frequency": [1, 2]}, "x has 300 values, frequency has 2"),
        ({"frequency": [-1] * 300}, r"frequency\[0\] is -1"),
        ({"edges": [0, 2, 1]}, r"edges\[2\] is 1"),
        ({"edges": [0]}, "a bin needs 2"),
        ({"edges": [50, 60]}, "all 300 values"),
        ({"ctrs": [1, 1]}, r"ctrs\[1\] is 1"),
        ({"alpha": 1}, "alpha"),
        ({"nbins": 0}, "nbins"),
        ({"nbins": 2.5}, "nbins"),
        ({"nbins": 4, "NBins": 4}, "twice"),
        ({"nparams": -1}, "nparams"),
        ({"emin": -1}, "emin"),
        ({"bins": 4}, "unknown option 'bins'"),
        ({"expected": [1, -1]}, r"expected\[1\]"),
        ({"cdf": lambda x: 2}, "between 0 and 1"),
        ({"cdf": lambda x: math.nan}, "cdf.*returned NaN"),
        ({"cdf": stats.norm.sf}, "never decrease"),
    ],
)
def test_invalid_options(options, message):
    with pytest.raises(GofError, match=message):
        chi2gof(X, **options)


@pytest.mark.parametrize(
    ("x", "message"),
    [([], "empty"), ([math.nan], "no data"), ([3, 3, 3], "constant"), ([1, math.inf], r"x\[1\] is inf")],
)
def test_refused_data(x, message):
    with pytest.raises(GofError, match=message):
        chi2gof(x)


def test_misused_pairs_and_cdf():
    with pytest.raises(GofError, match="pairs"):
        chi2gof(X, "Alpha")
    with pytest.raises(TypeError, match="name must be a string"):
        chi2gof(X, 8, "NBins")
    with pytest.raises(TypeError, match="cdf is 'norm'"):
        chi2gof(X, cdf="norm")
