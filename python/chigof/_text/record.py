"""Labels, distributions and odd numbers as plain values for JSON."""

from math import isfinite

from .._distributions import Distribution
from .._foreign.labels import plain


def for_json(value: object) -> object:
    if value is None or isinstance(value, bool | str):
        return value
    if not isinstance(value, float | int) and (own := plain(value)) is not value:
        return for_json(own)
    if isinstance(value, float):
        # JSON has no infinity or NaN; float() reads these strings back.
        return float(value) if isfinite(value) else str(float(value))
    if isinstance(value, int):
        return int(value)
    if isinstance(value, list | tuple):
        return [for_json(item) for item in value]
    if isinstance(value, Distribution):
        parameters = {name: for_json(parameter) for name, parameter in value._parameters().items()}
        return {"family": value._family, **parameters, "nparams": value.nparams}
    return str(value)
