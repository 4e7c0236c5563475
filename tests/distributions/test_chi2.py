import csv
import math
import random
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from chigof import GofError, chi2
from generators import chi2_table, coefficients
from mpmath import mp, mpf
from support import DATA, close

with (DATA / "chi2_table.csv").open() as file:
    TABLE = [(float(row["x"]), float(row["df"]), row) for row in csv.DictReader(file)]


def worst(errors):
    return max(errors, key=lambda each: math.inf if math.isnan(each[0]) else each[0])


@pytest.mark.parametrize("name", ["sf", "cdf", "logsf", "pdf"])
@pytest.mark.usefixtures("cpu_level")
def test_against_the_table(name):
    function = getattr(chi2, name)
    error, *where = worst(
        (float(abs(Decimal(function(x, df)) / Decimal(row[name]) - 1)), x, df)
        for x, df, row in TABLE
        if abs(float(row[name])) >= 1e-300
    )
    assert error <= 1e-14, where


@pytest.mark.usefixtures("cpu_level")
def test_logcdf_and_logpdf_against_the_table():
    errors = []
    with mp.workdps(40):
        for x, df, row in TABLE:
            upper, lower, density = (mpf(row[name]) for name in ("sf", "cdf", "pdf"))
            if upper >= 1e-300:
                truth = mp.log1p(-upper) if upper < 0.5 else mp.log(lower)
                errors.append((float(abs(chi2.logcdf(x, df) / truth - 1)), "logcdf", x, df))
            # Where the density is near 1, its logarithm can only be as right as the density is.
            truth = mp.log(density)
            errors.append((float(abs(chi2.logpdf(x, df) - truth) / max(abs(truth), 0.1)), "logpdf", x, df))
    error, *where = worst(errors)
    assert error <= 1e-14, where


def test_scipys_names_and_interval():
    assert (chi2.ppf(q=0.95, df=4), chi2.isf(q=0.05, df=4)) == (chi2.ppf(p=0.95, df=4), chi2.isf(0.05, 4))
    # With df 2 the tail is exp(-x/2).
    for confidence in (0.5, 0.95, 1 - 2**-50):
        tail = (1 - confidence) / 2
        assert chi2.interval(confidence, 2) == close((-2 * math.log1p(-tail), -2 * math.log(tail)))
    assert [end.tolist() for end in chi2.interval(iter([1]), [3, 4])] == [[0, 0], [math.inf] * 2]
    with pytest.raises(GofError, match=r"confidence is -0\.5"):
        chi2.interval(-0.5, 4)
    for arguments in ({"df": 4}, {"p": 0.5, "q": 0.5, "df": 4}, {"q": 0.5}):
        with pytest.raises(TypeError, match="p or q"):
            chi2.ppf(**arguments)


@pytest.mark.parametrize(("name", "column"), [("isf", "sf"), ("ppf", "cdf")])
@pytest.mark.usefixtures("cpu_level")
def test_quantiles_against_the_table(name, column):
    function = getattr(chi2, name)
    error, *where = worst(
        (abs(function(p, df) / x - 1), x, df)
        for x, df, row in TABLE
        # Where rounding p moves x by no more than 100 ulp.
        if 1e-300 <= (p := float(row[column])) <= 100 * x * float(row["pdf"])
    )
    assert error <= 1e-13, where


def test_between_the_rows_of_the_table():
    rng = random.Random(2)
    for _ in range(400):
        df = rng.choice([rng.randint(1, 60), 10 ** rng.uniform(-1, 4)])
        x = chi2_table.at_depth(df, 10 ** rng.uniform(-2, 2.8), rng.random() < 0.5)
        expected = [float(value) for value in chi2_table.tails(x, df)]
        assert [chi2.sf(x, df), chi2.cdf(x, df), chi2.logsf(x, df)] == close(expected, 1e-14), (x, df)


def test_the_generator_agrees_with_gammainc():
    for x, df in [(0.3, 0.1), (4.6, 5), (240, 300), (900, 41.5)]:
        with mp.workdps(40):
            expected = mp.gammainc(mpf(df) / 2, mpf(x) / 2, regularized=True)
            assert abs(chi2_table.tails(x, df)[0] / expected - 1) < 1e-30


def test_the_coefficients_are_the_generators():
    def numbers(text):
        return "".join(text.split()).replace(",]", "]")

    assert numbers(Path(coefficients.TARGET).read_text("utf-8")) == numbers(coefficients.source())


@pytest.mark.parametrize("df", [1e11, 1e15])
@pytest.mark.parametrize("z", [0.3, 5, 30])
def test_huge_df_against_quadrature(df, z):
    sd = math.sqrt(2 * df)
    x = df + z * sd
    with mp.workdps(40):
        peak = chi2_table.density(x, df)
        area = (
            peak * sd * mp.quad(lambda t: chi2_table.density(x + t * sd, df) / peak, [0, 0.1, 0.5, 2, 6, 15])
        )
    assert chi2.sf(x, df) == close(float(area), 1e-14)
    assert chi2.isf(float(area), df) == close(x, 1e-15)


def test_values_that_others_got_wrong():
    assert chi2.logsf(2000, 1) == close(-1004.02674196, 1e-11)
    assert chi2.sf(2e6, 2000002) == close(0.500265961486, 1e-12)
    assert chi2.sf(240, 300) == close(0.995436558696, 1e-12)


@pytest.mark.parametrize("df", [0.5, 1, 2, 3, 100])
def test_the_ends(df):
    points = [-math.inf, -1, 0, math.inf, math.nan]
    np.testing.assert_array_equal(chi2.sf(points, df), [1, 1, 1, 0, math.nan])
    np.testing.assert_array_equal(chi2.cdf(points, df), [0, 0, 0, 1, math.nan])
    np.testing.assert_array_equal(chi2.logsf(points, df), [0, 0, 0, -math.inf, math.nan])
    at_zero = math.inf if df < 2 else 0.5 if df == 2 else 0
    np.testing.assert_array_equal(chi2.pdf(points, df), [0, 0, at_zero, 0, math.nan])
    with np.errstate(divide="ignore"):
        np.testing.assert_array_equal(chi2.logpdf(points, df), np.log([0, 0, at_zero, 0, math.nan]))
        np.testing.assert_array_equal(chi2.logcdf(points, df), np.log([0, 0, 0, 1, math.nan]))
    np.testing.assert_array_equal(chi2.isf([0, 1, math.nan], df), [math.inf, 0, math.nan])
    np.testing.assert_array_equal(chi2.ppf([0, 1], df), [0, math.inf])


@pytest.mark.parametrize("name", sorted({*chi2.__all__} - {"interval"}))
@pytest.mark.usefixtures("cpu_level")
def test_arrays_give_the_bits_of_scalars(name):
    function, rng = getattr(chi2, name), np.random.default_rng(1)
    for df in [1, 2, 9, 40, 7.3, 255]:
        for size in [1, 7, 8, 9, 200]:
            points = rng.random(size) if name in ("isf", "ppf") else df * np.exp(rng.normal(0, 2, size))
            assert function(points, df).tolist() == [function(point, df) for point in points.tolist()]
    dfs = rng.permutation([*10 ** rng.uniform(-2, 3, 300), *rng.integers(1, 50, 50), *[7.5, 1, 1, 4, 4] * 20])
    points = rng.random(450) if name in ("isf", "ppf") else dfs * np.exp(rng.normal(0, 1, 450))
    assert function(points, dfs).tolist() == list(map(function, points.tolist(), dfs.tolist()))


def test_broadcasting():
    values = chi2.sf([[1], [2]], [3, 4, 5.5])
    assert values.tolist() == [[chi2.sf(x, df) for df in (3, 4, 5.5)] for x in (1, 2)]
    assert chi2.sf([], 3).shape == (0,)
    with pytest.raises(GofError, match="broadcast"):
        chi2.sf([1, 2], [1, 2, 3])


@pytest.mark.parametrize("df", [0, -1, math.nan, math.inf])
def test_bad_df(df):
    with pytest.raises(GofError, match=r"df is .*positive"):
        chi2.sf(1, df)
    with pytest.raises(GofError, match=r"df\[1\]"):
        chi2.sf(1, [2, df])


def test_bad_probability():
    with pytest.raises(GofError, match=r"p\[1\] is 1.5"):
        chi2.isf([0.5, 1.5], 3)


@pytest.mark.usefixtures("cpu_level")
def test_logsf_at_one_df():
    points = np.concatenate([np.geomspace(5e-324, 1e12, 300), np.linspace(0.5, 2, 301)])
    with mp.workdps(200):
        wanted = [float(mp.log(mp.erfc(mp.sqrt(mp.mpf(x) / 2)))) for x in points]
    np.testing.assert_allclose(chi2.logsf(points, 1), wanted, rtol=2e-15)
