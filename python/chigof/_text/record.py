"""A result as plain values for JSON."""

from math import isfinite
from typing import Any

from .. import _core
from .._distributions import Distribution
from .._foreign.labels import are_plain, plain
from .._types import How

_FORMAT = 1
_SINGLE = ("statistic", "df", "pvalue", "log_pvalue", "effect_size")
_PER_CLASS = ("observed", "expected", "contributions", "residuals", "adjusted_residuals")


def to_dict(result: _core.Result, how: How) -> dict[str, Any]:
    record = {name: _plain(getattr(result, name)) for name in _SINGLE}
    for name in _PER_CLASS:
        values = getattr(result, name)
        # The sum is finite only if each value is.
        record[name] = values if isfinite(sum(values)) else _plain(values)
    labels = result.labels
    record["labels"] = labels if labels is None or are_plain(labels) else _plain(labels)
    record |= {name: _plain(getattr(result, name)) for name in ("edges", "distribution", "resolution")}
    rounding = None if result.resolution is None else how.get("rounding", "nearest")
    # The smooth statistic is not of the Cressie-Read family.
    power = None if how.get("smooth_contributions") else how["lambda"]
    return {**record, "rounding": rounding, "method": how["method"], "lambda": power, "version": _FORMAT}


def _plain(value: object) -> object:
    if value is None or isinstance(value, bool | str):
        return value
    if not isinstance(value, float | int) and (own := plain(value)) is not value:
        return _plain(own)
    if isinstance(value, float):
        # JSON has no infinity or NaN; float() reads these strings back.
        return float(value) if isfinite(value) else str(float(value))
    if isinstance(value, int):
        return int(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Distribution):
        parameters = {name: _plain(parameter) for name, parameter in value._parameters().items()}
        return {"family": value._family, **parameters, "nparams": value.nparams}
    return str(value)
