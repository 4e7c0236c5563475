import math
import pickle
import warnings
from fractions import Fraction

import chigof
import numpy as np
import pytest
from chigof import GofError, GofWarning, gof
from scipy import stats
from support import DIE, close, ignore_warnings


def test_the_die():
    result = gof(DIE, [10] * 6)
    assert str(result) == "χ²=4.6\np=.4666162741\ndf=5"
    assert tuple(result) == close((4.6, 5, 0.4666162741153306))
    assert result.statistic == 4.6
    assert type(result.df) is int
    assert result.contributions == close([0.9, 0, 1.6, 0.1, 0.4, 1.6])
    assert result.residuals == close([(count - 10) / math.sqrt(10) for count in DIE])


@pytest.mark.filterwarnings("ignore:the expected values look like probabilities, but sum to 6e-300")
@pytest.mark.parametrize(
    "expected", [None, [1] * 6, [1 / 6] * 6, [Fraction(1, 6)] * 6, [1e-300] * 6, [1e300] * 6]
)
def test_counts_probabilities_and_ratios_all_work(expected):
    assert gof(DIE, expected).statistic == close(4.6)


def test_values_that_others_got_wrong():
    assert tuple(gof([10, 20], [30, 60])) == (0, 1, 1)
    assert gof([150, 50, 150, 50]).pvalue == close(1.55416e-21, 4e-6)
    fitted = gof([296, 74, 26, 18], [256, 122, 30, 6], ddof=1)
    assert (fitted.pvalue, fitted.critical_value()) == close((1.6391e-11, 5.99146), 3e-5)
    residuals = gof([1000, 1010, 990, 850]).adjusted_residuals
    assert residuals == pytest.approx([1.396, 1.768, 1.024, -4.187], abs=5e-4)
    large = gof([9480000, 520000], [95, 5])
    assert large.pvalue == close(3.78363e-185, 2e-6)
    assert large.effect_size == pytest.approx(0.00918, abs=5e-6)
    g_test = gof([152, 68, 124], [1, 0.5, 1], statistic="log-likelihood")
    assert (g_test.statistic, g_test.pvalue) == close((2.85713, 0.239652), 3e-6)


def test_log_pvalue_outlives_the_pvalue():
    result = gof([2000, 0])
    assert (result.pvalue, result.log_pvalue) == close((0, -1004.02674196), 1e-11)


def test_without_rescaling():
    with pytest.warns(chigof.TotalsWarning, match="ddof=-1"):
        assert gof([12, 25, 9], [10, 20, 10], rescale=False).statistic == close(1.75)


@ignore_warnings
@pytest.mark.parametrize(
    "statistic", ["freeman-tukey", "mod-log-likelihood", "neyman", "cressie-read", 0, 3.5, -0.2]
)
def test_other_statistics(statistic):
    result = gof(DIE, statistic=statistic)
    assert (result.statistic, result.pvalue) == close(stats.power_divergence(DIE, lambda_=statistic), 1e-12)
    assert sum(result.contributions) == close(result.statistic)


def test_a_class_that_is_zero_in_both_lists_is_dropped():
    with pytest.warns(GofWarning, match="dropped 1"):
        result = gof([12, 8, 0], [10, 10, 0])
    assert tuple(result) == close((0.8, 1, 0.371093), 2e-6)
    assert result.observed == [12, 8]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, 2, 3], [1, 2]), {}, "ERR:DIM MISMATCH: observed has 3 counts, expected has 2"),
        (([],), {}, "ERR:INVALID DIM: observed"),
        (([1, 2], []), {}, "ERR:INVALID DIM: expected"),
        (([50],), {}, "ERR:DOMAIN: a single class"),
        (([10, 20, 30],), {"ddof": 2}, "ERR:DOMAIN: .*no degrees of freedom"),
        (([10, 20, 30],), {"ddof": 0.5}, "ERR:DOMAIN: ddof"),
        (([-5, 25],), {}, r"ERR:DOMAIN: observed\[0\] is -5"),
        (([5, math.nan],), {}, r"ERR:DOMAIN: observed\[1\] is NaN"),
        (([5, 5], [1, math.inf]), {}, r"ERR:DOMAIN: expected\[1\] is inf"),
        (([0, 0],), {}, "ERR:DIVIDE BY 0: the total of observed"),
        (([1, 1], [0, 0]), {}, "ERR:DIVIDE BY 0: the total of expected"),
        (([5, 5], [1, 0]), {}, r"ERR:DIVIDE BY 0: observed\[1\] is 5"),
        ((DIE,), {"statistic": "g"}, "statistic is 'g'.*log-likelihood"),
        ((DIE,), {"statistic": 1e308}, "statistic is 1e308"),
        ((DIE,), {"method": "best"}, "method is 'best'.*monte-carlo"),
    ],
)
def test_errors(arguments, options, message):
    with pytest.raises(GofError, match=message) as caught:
        gof(*arguments, **options)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy)) == (GofError, str(caught.value))


@pytest.mark.parametrize(
    ("expected", "warns"),
    [
        ([5, 5, 5, 5, 5], False),
        ([1, 6, 6, 6, 6], False),
        ([0.9, 6.1, 6, 6, 6], True),
        ([4, 4, 6, 6, 5], True),
    ],
)
def test_low_counts_follow_cochrans_rule(expected, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gof([5] * 5, expected)
    assert ['method="exact"' in str(warning.message) for warning in caught] == [True] * warns


def test_fractional_counts_warn():
    with pytest.warns(GofWarning, match=r"observed\[1\] is 20.5"):
        gof([10, 20.5])


@pytest.mark.parametrize(
    "call",
    [
        lambda: gof([1, 2]),
        lambda: chigof.chi2gof(range(1, 21)),
        lambda: chigof.Tally().add(["a", "b"]).test(),
        lambda: chigof.nag.g08cgf([1, 0], None, "A", prob=[0.5, 0.5]),
    ],
)
def test_warnings_point_at_the_caller(call):
    with pytest.warns(GofWarning) as caught:
        call()
    assert {(each.filename, each.lineno) for each in caught} == {(__file__, call.__code__.co_firstlineno)}


def test_the_callers_lists_and_the_result_are_apart():
    observed, expected = list(DIE), [1] * 6
    result = gof(observed, expected)
    assert (observed, expected) == (DIE, [1] * 6)
    observed[0] = expected[0] = 99
    result.observed.clear()
    assert (result.observed, result.expected) == (DIE, [10] * 6)


def test_more_classes_than_the_calculator_takes():
    counts = [10 + at % 7 for at in range(100_000)]
    assert gof(counts).statistic == close(stats.chisquare(counts).statistic, 1e-12)


@ignore_warnings
def test_extreme_counts():
    assert gof([1e300, 3e300]).statistic == close(1e300)
    assert gof([1e-300, 3e-300]).statistic == close(1e-300)
    assert gof([1, 1], [1e-300, 1]).statistic == close(0.5e300)
    assert gof([1e300, 3e300]).effect_size == close(0.5)
    with pytest.raises(GofError, match="too large"):
        gof([1.5e308, 1.5e308])
    with pytest.raises(GofError, match="underflows"):
        gof([1, 1], [1e-300, 1e300])


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("place", [5, 1500, 2999])
def test_a_long_list_is_checked_as_a_short_one_is(place):
    observed, shares = [50.0 + at % 7 for at in range(3000)], [1 + at % 3 / 7 for at in range(3000)]

    def changed(values, value):
        return [*values[:place], value, *values[place + 1 :]]

    scale = Fraction(sum(observed)) / sum(map(Fraction, shares))
    terms = (
        float((Fraction(o) - e * scale) ** 2 / (e * scale))
        for o, e in zip(observed, map(Fraction, shares), strict=True)
    )
    assert gof(observed, shares).statistic == pytest.approx(math.fsum(terms), rel=2e-15, abs=0)
    for bad in [-1.0, math.nan, math.inf]:
        with pytest.raises(GofError, match=rf"observed\[{place}\]"):
            gof(changed(observed, bad))
    with pytest.warns(GofWarning, match="50.5"):
        gof(changed(observed, 50.5))
    with pytest.warns(GofWarning, match="less than|below"):
        gof(observed, changed(shares, 1e-300))
    with pytest.warns(GofWarning, match="df"):
        assert gof(changed(observed, 0), changed(shares, 0)).df == 2998


def test_a_masked_class_is_not_called_empty():
    with pytest.warns(chigof.DroppedWarning, match=r"dropped 1 of the classes, at \[2\]"):
        assert gof(np.ma.array([15, 16, 0, 18], mask=[0, 1, 0, 0]), [1, 1, 0, 1]).df == 1
