import math

import pytest
from chigof import GofError, GofWarning, ti
from generators.chi2_table import density, tails
from support import close


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (5, "5"),
        (-0.25, "-.25"),
        (1200, "1200"),
        (2 / 3, ".6666666667"),
        (200 / 3, "66.66666667"),
        (0.002 / 3 * 10, ".0066666667"),
        (0.001, ".001"),
        (0.00099999999999, ".001"),
        (0.002 / 3, "6.666666667E-4"),
        (0.99999999999, "1"),
        (1.0000000005, "1.000000001"),
        (9999999999, "9999999999"),
        (9999999999.5, "1E10"),
        (-1.5e20, "-1.5E20"),
        (1e-99, "1E-99"),
        (9e-100, "0"),
        (math.inf, "inf"),
        (math.nan, "nan"),
    ],
)
def test_display(value, text):
    assert ti.display(value) == text


def test_gof_test_takes_df_and_scales_nothing():
    with pytest.warns(GofWarning, match="totals differ"):
        result = ti.gof_test([12, 25, 9], [10, 20, 10], 3)
    assert tuple(result) == close((1.75, 3, 0.625875), 1e-6)
    assert result.contributions == close([0.4, 1.25, 0.1])
    assert ti.gof_test([500, 500], [500, 500.9], 1).expected == [500, 500.9]


@pytest.mark.parametrize(
    ("lower", "upper"), [(1e-9, 1e-8), (3, 8), (500, 600), (5, 5.000001), (300, 300.001)]
)
def test_chi2cdf_keeps_its_digits(lower, upper):
    side = int(upper < 5)
    expected = abs(tails(lower, 5)[side] - tails(upper, 5)[side])
    assert ti.chi2cdf(lower, upper, 5) == close(float(expected), 1e-12)


def test_chi2cdf_with_the_calculators_infinity():
    assert ti.chi2cdf(-1e99, 1e99, 4) == 1
    assert ti.chi2cdf(-5, -1, 4) == 0
    assert ti.chi2cdf(3, 3, 4) == 0
    assert ti.chi2cdf(200, 1e99, 2) == close(math.exp(-100))


def test_chi2pdf():
    assert ti.chi2pdf(3.5, 7) == close(float(density(3.5, 7)))


@pytest.mark.parametrize("df", [0, -1, 2.5, math.nan])
def test_df_must_be_a_positive_whole_number(df):
    for call in (
        lambda: ti.chi2cdf(0, 1, df),
        lambda: ti.chi2pdf(1, df),
        lambda: ti.gof_test([5, 5], [5, 5], df),
    ):
        with pytest.raises(GofError, match="ERR:DOMAIN: df"):
            call()


@pytest.mark.parametrize("bounds", [(2, 1), (math.nan, 1), (0, math.nan)])
def test_bad_bounds(bounds):
    with pytest.raises(GofError, match="ERR:DOMAIN"):
        ti.chi2cdf(*bounds, 3)
