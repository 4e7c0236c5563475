"""SciPy's chisquare and power_divergence."""

from typing import Any, NamedTuple, SupportsIndex

from . import _containers, _core
from ._errors import GofError
from ._types import Nested

_Axis = SupportsIndex | tuple[SupportsIndex, ...] | None


class DivergenceResult(NamedTuple):
    """Floats for one test, arrays for several."""

    statistic: Any
    pvalue: Any


def chisquare(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    *,
    sum_check: bool = True,
    nan_policy: str = "propagate",
    keepdims: bool = False,
) -> DivergenceResult:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal shares.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether totals that differ are refused. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """
    return _test(f_obs, f_exp, ddof, axis, None, nan_policy, bool(sum_check), keepdims)


def power_divergence(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    lambda_: float | str | None = None,
    *,
    nan_policy: str = "propagate",
    keepdims: bool = False,
) -> DivergenceResult:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """
    return _test(f_obs, f_exp, ddof, axis, lambda_, nan_policy, True, keepdims)


def _test(
    f_obs: Nested,
    f_exp: Nested | None,
    ddof: Nested,
    axis: _Axis,
    lambda_: float | str | None,
    nan_policy: str,
    sum_check: bool,
    keepdims: bool,
) -> DivergenceResult:
    axes = None if axis is None else [_axis(each) for each in (axis if isinstance(axis, tuple) else [axis])]
    statistic, pvalue, dimensions = _core.batch(f_obs, f_exp, ddof, axes, lambda_, nan_policy, sum_check)
    results = [statistic, pvalue]
    if keepdims:
        np = _containers.numpy()
        # Counted from the end, since an array of ddof may add axes in front.
        tested = [each % dimensions - dimensions for each in (range(dimensions) if axes is None else axes)]
        results = [np.expand_dims(result, tested) for result in results]
    elif _containers.is_array(f_obs) or _containers.is_array(f_exp):
        results = [_containers.numpy().float64(result) for result in results]
    return DivergenceResult(*results)


def _axis(axis: SupportsIndex) -> int:
    index = _core.whole(axis, "axis")
    if abs(index) > 64:
        raise GofError(f"axis is {axis}; that is out of bounds for any array")
    return index
