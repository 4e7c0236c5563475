"""Every container gives the same results and errors as a list."""

import array
import collections
import ctypes
import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import chigof
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from chigof import GofError, Normal, Tally, chi2, nag, ti
from support import close, ignore_warnings

pytestmark = ignore_warnings

VALUES = list(range(3, 123, 3))


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values, "f8").tobytes(), "f8", offset=1)


def c_array(kind):
    return lambda values: (kind * len(values))(*values)


CONTAINERS = {
    "tuple": tuple,
    "range": lambda values: range(3, 123, 3),
    "generator": lambda values: (value for value in values),
    "deque": collections.deque,
    "array-d": lambda values: array.array("d", values),
    "array-H": lambda values: array.array("H", values),
    "memoryview": lambda values: memoryview(array.array("i", values[::-1]))[::-1],
    "unaligned and read-only": unaligned,
    "strided": lambda values: np.repeat(values, 3)[::3],
    "reversed": lambda values: np.array(values[::-1], float)[::-1],
    "record field": lambda values: np.array([(0, value) for value in values], "i1,f8")["f1"],
    "unmasked": np.ma.array,
    "c_double": c_array(ctypes.c_double),
    "big c_double": c_array(ctypes.c_double.__ctype_be__),
    "c_long": c_array(ctypes.c_long),
    "c_longdouble": c_array(ctypes.c_longdouble),
    "Decimal": lambda values: list(map(Decimal, values)),
    "Fraction": lambda values: list(map(Fraction, values)),
    "NumPy scalars": lambda values: list(np.array(values, "i2")),
    "Arrow": pa.array,
    "Arrow dictionary": lambda values: pa.chunked_array([values[:9], values[9:]]).dictionary_encode(),
    "Dask": lambda values: da.from_array(np.array(values), chunks=7),
    "pandas Index": pd.Index,
    "Polars chunks": lambda values: pl.Series(values[:9]).append(pl.Series(values[9:])),
}
for code in [
    "f8",
    ">f8",
    "f4",
    ">f4",
    "f2",
    ">f2",
    "g",
    "i1",
    "u1",
    ">i2",
    "u2",
    "i4",
    ">u4",
    "i8",
    ">i8",
    "u8",
    "O",
]:
    CONTAINERS[code] = lambda values, code=code: np.array(values, code)
for code in ["int64", "Int64", "UInt8", "Float32", "object", "category", "Sparse[int]"]:
    CONTAINERS[f"pandas {code}"] = lambda values, code=code: pd.Series(values, dtype=code)
for code in [pl.Int64, pl.Float32, pl.UInt8, pl.Int128, pl.Decimal(9, 2)]:
    CONTAINERS[f"Polars {code}"] = lambda values, code=code: pl.Series(values).cast(code)

# By the name that errors use for the argument.
CALLS = [
    ("observed", lambda data: tuple(chigof.gof(data))),
    ("expected", lambda data: tuple(chigof.gof([9] * 40, data))),
    ("observed", lambda data: tuple(ti.gof_test(data, [60] * 40, 5))),
    ("x", lambda data: chigof.chi2gof(data, emin=0)),
    ("frequency", lambda data: chigof.chi2gof(VALUES, frequency=data)),
    ("edges", lambda data: chigof.chi2gof(VALUES, edges=data, emin=0)),
    ("ctrs", lambda data: chigof.chi2gof(VALUES, ctrs=data, emin=0)),
    ("expected", lambda data: chigof.chi2gof(VALUES, expected=data)),
    ("f_obs", chigof.chisquare),
    ("f_exp", lambda data: chigof.power_divergence(VALUES[::-1], data, lambda_=0)),
    ("ddof", lambda data: chigof.chisquare(range(200), ddof=data).pvalue.tolist()),
    ("sample", lambda data: chigof.fit_test(data, Normal)),
    ("x", lambda data: chi2.sf(data, 9).tolist()),
    ("df", lambda data: chi2.isf(0.1, data).tolist()),
    ("ifreq", lambda data: nag.g08cgf(data, None, "A", prob=[1 / 40] * 40)),
    ("x", lambda data: nag.frequencies(data, [50])),
    ("cb", lambda data: nag.frequencies(VALUES, data)),
    ("values", lambda data: Tally([50]).add(data)),
    ("edges", Tally),
    ("x", chigof.Weibull.fit),
    ("x", lambda data: Normal(50, 9).cdf(data).tolist()),
    ("weights", lambda data: chigof.Discrete(VALUES, data)),
]


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_gives_the_same_answer(container):
    for name, call in CALLS:
        assert call(CONTAINERS[container](VALUES)) == call(VALUES), name
    assert Tally().add(CONTAINERS[container](VALUES)) == Tally().add(VALUES)


@pytest.mark.parametrize(("name", "call"), CALLS)
def test_the_callers_array_is_not_changed(name, call):
    data = np.array(VALUES, float)
    call(data)
    assert data.tolist() == VALUES


@pytest.mark.parametrize(("name", "call"), CALLS)
@pytest.mark.parametrize(
    ("item", "kind"),
    [
        ("7", TypeError),
        (b"7", TypeError),
        (None, TypeError),
        (7j, TypeError),
        (np.complex128(7), TypeError),
        (np.timedelta64(7), TypeError),
        ({7}, TypeError),
        ([7, 7], GofError),
        (10**400, GofError),
        (Fraction(10**400), GofError),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_item_is_named_with_its_position(name, call, item, kind):
    with pytest.raises(kind, match=rf"{name}\[2\]"):
        call([*VALUES[:2], item, *VALUES[3:]])


@pytest.mark.parametrize(("name", "call"), CALLS)
@pytest.mark.parametrize(
    "whole",
    [
        "123",
        set(VALUES),
        frozenset(VALUES),
        object(),
        *(np.array(VALUES, code) for code in ["c16", "U3", "m8[s]"]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_wrong_container_is_named(name, call, whole):
    with pytest.raises(TypeError, match=name):
        call(whole)


@pytest.mark.parametrize(
    "call", [chigof.chi2gof, Normal.fit, Tally([0]).add, lambda data: chigof.fit_test(data, Normal(0, 1))]
)
@pytest.mark.parametrize("position", [2, 1023, 70_001])
def test_an_infinite_sample_value_is_named(call, position):
    data = np.arange(70_002) % 9.0
    data[position] = -math.inf
    with pytest.raises(GofError, match=rf"\[{position}\] is -inf"):
        call(data)


@pytest.mark.parametrize("hidden", [-1, math.inf, math.nan, "text"])
def test_a_masked_value_is_never_read(hidden):
    data = np.ma.array([*VALUES, hidden], object if hidden == "text" else float, mask=[0] * 40 + [1])
    for call in (chigof.gof, chigof.chisquare, lambda data: chigof.fit_test(data, Normal)):
        assert tuple(call(data)) == close(tuple(call(VALUES)))
    assert chigof.chi2gof(data, emin=0) == chigof.chi2gof(VALUES, emin=2)
    assert math.isnan(chi2.sf(data, 3)[-1])
    with pytest.raises(GofError, match=r"edges\[40\] is masked"):
        Tally(data)


@pytest.mark.parametrize(
    "series",
    [
        *(pd.Series([*VALUES, None], dtype=code) for code in ("Int64", "object", "category")),
        pl.Series([*VALUES, None]),
        pa.array([*VALUES, None]),
        pa.chunked_array([[*VALUES, None]]).dictionary_encode(),
    ],
)
def test_a_null_is_nan(series):
    assert Normal.fit(series) == Normal.fit(VALUES)
    with pytest.raises(GofError, match=r"observed\[40\] is NaN"):
        chigof.gof(series)
    with pytest.raises(GofError, match=r"values\[40\] is NaN"):
        Tally([0]).add(series)


def test_a_dask_array_keeps_its_mask():
    masked = da.ma.masked_equal(da.from_array(np.array([1.0, 2, 3, -999]), chunks=2), -999)
    assert Normal.fit(masked).mean == 2
    assert (Tally([0]).add(masked).counts, Tally().add(masked).counts) == ([0, 3], {1: 1, 2: 1, 3: 1})


@pytest.mark.parametrize("edges", [[0.5], None])
@pytest.mark.slow
def test_a_tally_reads_a_dask_array_a_block_at_a_time(edges):
    array = da.map_blocks(lambda block: block + 1, da.zeros(8_000_000, chunks=100_000))
    tracemalloc.start()
    tally = Tally(edges).add(array)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert tally.counts in ([0, 8_000_000], {1: 8_000_000})
    assert peak < 20e6


@pytest.mark.parametrize("kind", [pd.DataFrame, lambda rows: pl.DataFrame(rows, orient="row"), np.ma.array])
def test_tables_inside_a_list(kind):
    tables = [[[10, 20], [30, 40]], [[15, 25], [35, 45]]]
    got = chigof.chisquare([kind(table) for table in tables], axis=[0, 1]).statistic
    assert got.tolist() == close([425 / 22.5, 425 / 32.5])


def test_a_batch_of_one_keeps_its_axis():
    assert [part.shape for part in chigof.chisquare(np.array([[60, 40]]), axis=1)] == [(1,), (1,)]


def test_shapes():
    assert tuple(chigof.gof(np.array(VALUES)[:, None])) == tuple(chigof.gof(VALUES))
    assert chigof.chisquare(pd.DataFrame({"a": VALUES})).statistic.tolist() == [
        chigof.chisquare(VALUES).statistic
    ]
    assert chi2.sf(np.array(4.6), np.int8(5)) == chi2.sf(Decimal("4.6"), Fraction(5)) == chi2.sf(4.6, 5)
    with pytest.raises(GofError, match="one dimension"):
        chigof.gof([[1, 2], [3, 4]])
    with pytest.raises(TypeError, match="observed"):
        chigof.gof(None)
    with pytest.raises(TypeError, match="single number"):
        chigof.gof(5)


def test_a_list_that_holds_itself():
    endless = []
    endless.append(endless)
    with pytest.raises(GofError, match="dimensions"):
        chigof.chisquare(endless)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("code", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"])
@pytest.mark.parametrize("zeros", [0, 1, 2])
def test_any_bits_of_any_type_read_as_numpy_reads_them(code, zeros):
    size = np.dtype(code).itemsize
    raw = np.random.default_rng(zeros).integers(0, 256, (2051, size), dtype=np.uint8)
    if size == 8 and zeros:
        # Small numbers of both signs, and numbers about the limit of the fast conversion.
        raw = (raw.view("i8") >> [11, 30][zeros - 1]).view(np.uint8)
    values = raw.ravel().view(code)
    with np.errstate(invalid="ignore"):
        wanted = (raw.ravel() != 0 if code == "?" else values).astype(float)
    np.testing.assert_array_equal(chigof._core.floats(values, "values"), wanted)
