import math
import pickle

import numpy as np
import pytest
from chigof import GofError, GofWarning, nag
from scipy import stats
from support import close

COUNTS, BOUNDS = [12, 31, 23, 11, 23], [0.2, 0.4, 0.6, 0.8]


def test_nags_example():
    chisq, p, ndf, expected, contributions, ifail = nag.g08cgf(COUNTS, BOUNDS, "U", [0, 1])
    assert (chisq, p, ndf, ifail) == pytest.approx((14.2, 0.0067, 4, 0), abs=5e-5)
    assert expected + contributions == close([20] * 5 + [3.2, 6.05, 0.45, 4.05, 0.45])


@pytest.mark.parametrize(
    ("dist", "par", "peer"),
    [
        ("N", [0.5, 0.09], stats.norm(0.5, 0.3)),
        ("u", [-1, 2], stats.uniform(-1, 3)),
        ("E", [2], stats.expon(scale=0.5)),
        ("e", [2, 0], stats.expon(scale=0.5)),
        ("C", [1.5], stats.chi2(1.5)),
        ("G", [2, 0.3], stats.gamma(2, scale=0.3)),
    ],
)
def test_distributions(dist, par, peer):
    expected = 100 * np.diff(peer.cdf(BOUNDS), prepend=0, append=1)
    result = nag.g08cgf(COUNTS, BOUNDS, dist, par, npest=1)
    assert result.eval == close(expected, 1e-12)
    assert (result.chisq, result.p) == close(stats.chisquare(COUNTS, expected, ddof=1), 1e-11)


def test_supplied_probabilities():
    assert nag.g08cgf([10] * 7, range(6), "A", prob=[1 / 7] * 7).p == close(1)
    assert nag.g08cgf([30, 10], None, "a", prob=[0.5, 0.5]).chisq == 10


@pytest.mark.parametrize(
    ("ifail", "changes"),
    [
        (1, {"ifreq": [5], "cb": []}),
        (2, {"dist": "X"}),
        (2, {"dist": ""}),
        (3, {"npest": -1}),
        (3, {"npest": 4}),
        (4, {"ifreq": [1, 2, -3, 4, 5]}),
        (5, {"cb": [0.2, 0.2, 0.6, 0.8]}),
        (5, {"cb": [0.2, 0.4]}),
        (6, {"dist": "E", "par": [1], "cb": [-1, 1, 2, 3]}),
        (7, {"par": [1, 0]}),
        (7, {"par": [0.3, 1]}),
        (7, {"par": [0, 0.7]}),
        (7, {"par": None}),
        (7, {"dist": "N", "par": [0, 0]}),
        (7, {"dist": "G", "par": [1, -1]}),
        (8, {"dist": "A", "prob": [0.2, 0.2, 0.2, 0.2, 0.21]}),
        (8, {"dist": "A", "prob": [0.4, 0.2, 0.2, 0.2, 0]}),
        (8, {"dist": "A"}),
        (9, {"par": [0.2, 1]}),
    ],
)
def test_ifail(ifail, changes):
    with pytest.raises(GofError, match=f"ifail = {ifail}:") as caught:
        nag.g08cgf(**{"ifreq": COUNTS, "cb": BOUNDS, "dist": "U", "par": [0, 1]} | changes)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (caught.value.ifail, copy.ifail, str(copy)) == (ifail, ifail, str(caught.value))


def test_ifail_10_and_an_empty_class_that_keeps_its_df():
    with pytest.warns(GofWarning, match="ifail = 10"):
        result = nag.g08cgf([0, 30, 10], [0, 0.5], "U", [0, 1])
    assert (result.ifail, result.ndf, result.chisqi) == (10, 2, [0, 5, 5])


def test_frequencies():
    counts = nag.frequencies([-9, 0.2, 0.39, 0.4, 0.8, 9], BOUNDS)
    assert counts == [1, 2, 1, 0, 2]
    assert {type(count) for count in counts} == {int}
    assert nag.frequencies([], [1]) == [0, 0]
    with pytest.raises(GofError, match=r"x\[1\] is NaN"):
        nag.frequencies([1, math.nan], BOUNDS)
