import math

import numpy as np
import pytest
from chigof import GofError, chisquare, power_divergence
from mpmath import mp, mpf
from numpy.testing import assert_allclose
from scipy import stats
from support import DIE, close

LAMBDAS = [None, "log-likelihood", "freeman-tukey", "mod-log-likelihood", "neyman", "cressie-read", 2.5, -3]


def assert_same(ours, theirs):
    for mine, peer in zip(ours, theirs, strict=True):
        assert np.shape(mine) == np.shape(peer)
        assert_allclose(mine, peer, rtol=1e-10, atol=1e-300)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("seed", range(150))
def test_random_batches_against_scipy(seed):
    rng = np.random.default_rng(seed)
    shape = list(rng.choice([1, 2, 3, 8, 9, 17], rng.integers(1, 4)))
    shape[rng.integers(len(shape))] = rng.choice([5, 32, 33, 65, 128, 300, 1100])
    axis = rng.choice([None, *(at for at in range(-len(shape), len(shape)) if shape[at] > 2)])
    dtype, order = rng.choice(["i8", "i4", "u1", "f8", ">f8", "f4"]), rng.choice(["C", "F"])
    f_obs = rng.integers(35, 65, shape).astype(dtype, order=order)
    f_exp = None
    if rng.random() < 0.5:
        weights = rng.uniform(1, 1.2, shape)
        f_exp = weights / weights.sum(axis, keepdims=True) * f_obs.sum(axis, float, keepdims=True)
    options = {"ddof": int(rng.integers(-1, 2)), "axis": axis, "keepdims": rng.random() < 0.3}
    options["lambda_"] = LAMBDAS[rng.integers(len(LAMBDAS))] if rng.random() < 0.5 else None
    assert_same(
        power_divergence(f_obs, f_exp, **options),
        stats.power_divergence(f_obs.astype(float), f_exp, **options),
    )


@pytest.mark.parametrize("axis", [0, 1, None])
@pytest.mark.parametrize("shape", [(6, 9), (300, 7), (70, 130)])
@pytest.mark.parametrize("policy", ["omit", "propagate", "mask"])
def test_missing_cells_against_scipy(axis, shape, policy):
    rng = np.random.default_rng(1)
    f_obs = np.where(rng.random(shape) < 0.01, np.nan, rng.uniform(35, 65, shape))
    f_obs[1, 2] = np.nan
    if policy == "mask":
        ours = chisquare(np.ma.array(np.nan_to_num(f_obs, nan=-1), mask=np.isnan(f_obs)), axis=axis)
    else:
        ours = chisquare(f_obs, axis=axis, nan_policy=policy)
    assert_same(ours, stats.chisquare(f_obs, axis=axis, nan_policy="omit" if policy == "mask" else policy))


def test_nan_policy_raise():
    with pytest.raises(GofError, match=r"f_exp\[1\] is NaN"):
        chisquare([1, 2], [1, math.nan], nan_policy="raise")
    with pytest.raises(GofError, match="nan_policy is 'drop'"):
        chisquare([1, 2], nan_policy="drop")


@pytest.mark.parametrize(
    ("f_obs", "f_exp", "options"),
    [
        (DIE, None, {"ddof": [0, 1, 2]}),
        ([DIE, DIE[::-1]], None, {"ddof": [[0], [1], [2]], "axis": 1}),
        ([12, 12, 24, 12], [[15] * 4, [10, 10, 30, 10], [12, 12, 24, 12]], {"axis": -1}),
        ([DIE] * 200, [10] * 6, {"axis": 1}),
        ([[DIE] * 3] * 2, None, {"axis": (0, 2)}),
        ([12, 25, 9], [10, 20, 10], {"ddof": -1, "sum_check": False}),
    ],
)
def test_broadcasting_against_scipy(f_obs, f_exp, options):
    ours, theirs = chisquare(f_obs, f_exp, **options), stats.chisquare(f_obs, f_exp, **options)
    assert_allclose(ours.statistic, theirs.statistic, rtol=1e-12)
    assert_same([ours.pvalue], [theirs.pvalue])


def test_result_types():
    assert {type(value) for value in chisquare(DIE)} == {float}
    assert {type(value) for value in chisquare(np.array(DIE, "f4"))} == {np.float64}
    assert {type(value) for value in chisquare(np.array([DIE, DIE]))} == {np.ndarray}


def test_empty_arrays():
    assert chisquare([]) == close((0, math.nan))
    assert_same(chisquare(np.empty((0, 3))), (np.zeros(3), np.full(3, np.nan)))
    assert chisquare(np.empty((3, 0))).pvalue.shape == (0,)


def test_totals_must_agree():
    with pytest.raises(GofError, match=r"30 .* 90.*gof.*sum_check=False"):
        chisquare([10, 20], [30, 60])
    with pytest.raises(GofError, match=r"in test \[1\]"):
        chisquare([[5, 5], [5, 5.000001]], [5, 5], axis=1)
    assert chisquare([5, 5.00000001], [5, 5]).pvalue == close(1, 1e-8)


def test_deliberate_differences():
    assert math.isnan(chisquare([10, 20], ddof=1).pvalue)
    assert chisquare(np.float32([450, 150, 450, 150])).pvalue == close(9.94876e-65, 1e-6)
    assert chisquare([98, 205, 290, 407], np.float32([0.1, 0.2, 0.3, 0.4]) * 1000).pvalue == close(
        0.89165, 6e-6
    )
    assert power_divergence([0, 10, 20], lambda_="freeman-tukey").statistic == close(46.8629, 2e-6)
    assert power_divergence([0, 10, 20], lambda_="neyman") == (math.inf, 0)


@pytest.mark.parametrize("shape", [(6,), (5000,), (256, 6), (256, 100)])
@pytest.mark.parametrize("bad", [-1, math.inf])
def test_a_bad_count_is_named_on_every_path(shape, bad):
    counts = np.full(shape, 9.0)
    counts[(5,) * len(shape)] = bad
    for axis in (0, -1):
        with pytest.raises(GofError, match=r"f_obs\[5(, 5)?\]"):
            chisquare(counts, axis=axis)
        with pytest.raises(GofError, match=r"f_exp\[5(, 5)?\]"):
            chisquare(np.full(shape, 9), counts, axis=axis)


@pytest.mark.parametrize("shape", [(1, 6), (1, 3000), (128, 6)])
def test_extreme_and_nearly_equal_counts(shape):
    gaps = np.random.default_rng(1).integers(0, 1000, shape)
    for offset, scale in [(10**15, 1), (0, 1e295), (0, 1e-295)]:
        statistic = chisquare((gaps + offset) * float(scale), axis=1).statistic
        expected = gaps.var(axis=1) * shape[1] / (gaps.mean(axis=1) + offset) * scale
        assert_allclose(statistic, expected, rtol=1e-6 if offset and shape == (1, 6) else 1e-12)


@pytest.mark.parametrize("cells", [2, 16])
@pytest.mark.parametrize(("count", "zero"), [(5, -0.0), (1e-300, 0.0)])
def test_a_count_where_none_is_expected(cells, count, zero):
    assert chisquare([count] + [5] * (cells - 1), [zero] + [5] * (cells - 1), sum_check=False) == (
        math.inf,
        0,
    )


def test_the_g_statistic_does_not_cancel():
    observed = [10**12 + 5, 10**12 - 5]
    with mp.workdps(50):
        expected = 2 * sum(count * mp.log(count / mpf(10**12)) for count in observed)
    assert power_divergence(observed, lambda_=0).statistic == close(float(expected))


@pytest.mark.parametrize("axis", [2, -3, (0, 0), 10**30])
def test_bad_axis(axis):
    with pytest.raises(GofError, match="axis"):
        chisquare([DIE, DIE], axis=axis)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("shape", [(6,), (1, 1, 6), (3, 1, 6), (1, 300, 6)])
def test_many_tests_against_shared_expected_counts(order, shape):
    rng = np.random.default_rng(5)
    f_exp = 600 * rng.dirichlet(np.full(6, 9), shape[:-1])
    f_obs = np.array(rng.multinomial(600, np.full(6, 1 / 6), (3, 300)), order=order)
    assert_same(chisquare(f_obs, f_exp, axis=-1), stats.chisquare(f_obs, f_exp, axis=-1))
    f_obs[1, 17, 2] += 1
    with pytest.raises(GofError, match="601"):
        chisquare(f_obs, f_exp, axis=-1)
    assert_same(*(test(f_obs, f_exp, axis=-1, sum_check=False) for test in (chisquare, stats.chisquare)))
    f_obs[1, 17, 2] = -1
    with pytest.raises(GofError, match=r"f_obs\[1, 17, 2\]"):
        chisquare(f_obs, f_exp, axis=-1, sum_check=False)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("cells", [3, 10, 32, 33, 256])
@pytest.mark.parametrize("power", [1, 0, -2])
def test_the_digits_of_a_row_depend_on_that_row_alone(cells, power):
    rows = 1 + 50 * np.random.default_rng(cells).random((130, cells))
    rows[7, 0] = np.nan
    for shares in (None, np.ones(cells) * np.nansum(rows, 1, keepdims=True) / cells):
        alone = [
            power_divergence(row, None if shares is None else shares[at], lambda_=power)
            for at, row in enumerate(rows)
        ]
        for layout in "CF":
            together = power_divergence(np.array(rows, order=layout), shares, axis=1, lambda_=power)
            np.testing.assert_array_equal(np.transpose(together), alone)
