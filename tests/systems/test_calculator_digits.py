"""method="calculator": the TI-83/84's own last digits."""

import pickle
import random

import pytest
from chigof import GofError, gof, ti, two_sample
from mpmath import mp, mpf
from support import DIE, close

TI_BASIC = "github.com/tibasicdev/tibasicdev.github.io, docs/"
NPM_STAT = "github.com/SeaUrc/npmStat at b9258c3, __tests__/unit.js"


def area(lower, upper, df):
    return ti.chi2cdf(lower, upper, df, method="calculator")


def poissoncdf(mean, k):
    """The calculator computes it by the same incomplete gamma function."""
    return area(2 * mean, 1e99, 2 * (k + 1))


def chi2_test(*rows):
    return area(two_sample(*zip(*rows, strict=True)).statistic, 1e99, len(rows) - 1)


def gof_test(observed):
    return ti.gof_test(observed, [sum(observed) / 7] * 7, 6, method="calculator").pvalue


@pytest.mark.parametrize(
    ("command", "screen", "source"),
    [
        (lambda: gof(DIE, method="calculator").pvalue, ".4666162743", TI_BASIC + "goodness-of-fit.md"),
        (lambda: gof_test([17, 21, 18, 10, 24, 28, 24]), ".1116563376", TI_BASIC + "chisquaregof-test.md"),
        (lambda: area(5, 1e99, 15), ".9921264114", TI_BASIC + "chisquarecdf/CHISQUARECDF.GIF"),
        (lambda: area(0, 5, 15), ".0078735886", TI_BASIC + "chisquarecdf/CHISQUARECDF.GIF"),
        (lambda: area(0.2795031056, 1e99, 1), ".597027084", TI_BASIC + "chisquare-test/CHISQUARETEST.GIF"),
        (lambda: chi2_test([40, 10], [27, 6], [11, 6]), ".3416796916", TI_BASIC + "chisquare-test.md"),
        (lambda: area(0, 19.023, 9), ".9750019601", "the TI-84 Plus guidebook, at second hand"),
        (lambda: area(0, 3, 5), ".3000141639", NPM_STAT),
        (lambda: area(-1, 4, 3), ".7385358684", NPM_STAT),
        (lambda: poissoncdf(1, 0), ".3678794412", TI_BASIC + "poissoncdf/POISSONCDF.GIF"),
        (lambda: poissoncdf(1, 1), ".7357588824", TI_BASIC + "poissoncdf/POISSONCDF.GIF"),
        (lambda: poissoncdf(1, 3), ".9810118431", TI_BASIC + "poissoncdf/POISSONCDF.GIF"),
        (
            lambda: poissoncdf(8, 5),
            ".1912360621",
            "github.com/jwsnow/jwsnow.github.io, statistics/tistuff/ti-pcdfresult.PNG",
        ),
        (lambda: poissoncdf(3, 5), ".9160820581", NPM_STAT),
        (lambda: poissoncdf(72, 63), ".1580763908", NPM_STAT),
    ],
)
def test_a_published_screen(command, screen, source):
    assert ti.display(command()) == screen, source


def test_the_far_tails_in_openstax_introductory_statistics():
    assert (f"{area(29.65, 1e99, 4):.2e}", f"{area(0, 5.67, 24):.6f}") == ("5.77e-06", "0.000042")


def naive_upper_tail(statistic, df):
    """The rule as the manual states it, with each convergent worked out from its far end."""
    a, x = mpf(df) / 2, mpf(statistic) / 2
    factor = x**a * mp.exp(-x) / mp.gamma(a)
    if x < a:
        terms = [1 / a]
        while terms[-1] >= 1e-8 * sum(terms):
            terms.append(terms[-1] * x / (a + len(terms)))
        return 1 - factor * sum(terms)

    def convergent(depth):
        rest = 0
        for n in range(depth, 0, -1):
            rest = n * (n - a) / (x + 2 * n + 1 - a - rest)
        return 1 / (x + 1 - a - rest)

    depth = next(n for n in range(1, 999) if abs(convergent(n) / convergent(n - 1) - 1) < 1e-8)
    return factor * convergent(depth)


def test_against_a_naive_twin():
    rng = random.Random(1)
    for _ in range(300):
        df = rng.choice([1, 2, 3, 5, 15, 40, 999])
        x = df * rng.lognormvariate(0, 2 / df**0.5)
        with mp.workdps(30):
            assert ti.chi2cdf(x, 1e99, df, method="calculator") == close(
                float(naive_upper_tail(x, df)), 1e-12
            )


def test_the_routines_screen():
    result = gof(DIE, [10] * 6, method="calculator")
    assert (
        str(result)
        == str(ti.gof_test(DIE, [10] * 6, 5, method="calculator"))
        == "χ²=4.6\np=.4666162743\ndf=5"
    )
    assert pickle.loads(pickle.dumps(result)).to_dict()["method"] == "calculator"
    assert gof(DIE, ddof=1, method="calculator").pvalue == ti.chi2cdf(4.6, 1e99, 4, method="calculator")


def test_areas_and_far_tails():
    assert ti.chi2cdf(-1e99, 1e99, 3, method="calculator") == 1
    assert ti.chi2cdf(0, 1e-9, 20, method="calculator") == close(ti.chi2cdf(0, 1e-9, 20), 1e-8)
    assert gof([2000, 0], method="calculator").log_pvalue == close(-1004.02674196, 1e-11)


def test_errors():
    with pytest.raises(GofError, match="limit of 1000000"):
        ti.chi2cdf(0, 1e15, 10**15, method="calculator")
    with pytest.raises(GofError, match="asymptotic or calculator"):
        ti.gof_test(DIE, [10] * 6, 5, method="exact")
