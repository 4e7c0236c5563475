"""A result as values that JSON can hold."""

from math import isfinite
from typing import Any

from .. import _core
from .._distributions import Distribution
from .._foreign.libraries import builtin
from .._types import How

_VERSION = 1
_ATTRIBUTES = (
    *("statistic", "df", "pvalue", "log_pvalue", "effect_size"),
    *("observed", "expected", "contributions", "residuals", "adjusted_residuals"),
    *("labels", "edges", "distribution", "resolution"),
)


def to_dict(result: _core.Result, how: How) -> dict[str, Any]:
    return {
        **{name: _for_json(getattr(result, name)) for name in _ATTRIBUTES},
        "rounding": None if result.resolution is None else how.get("rounding", "nearest"),
        "method": how["method"],
        # The smooth statistic is not of the Cressie-Read family.
        "lambda": None if how.get("smooth_contributions") else how["lambda"],
        "version": _VERSION,
    }


def _for_json(value: object) -> object:
    value = builtin(value)
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, float):
        # JSON has no infinity or NaN; float() reads these strings back.
        return float(value) if isfinite(value) else str(float(value))
    if isinstance(value, int):
        return int(value)
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, Distribution):
        parameters = {name: _for_json(parameter) for name, parameter in value._parameters().items()}
        return {"family": value._family, **parameters, "nparams": value.nparams}
    return str(value)
