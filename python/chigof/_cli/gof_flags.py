"""Runs gof with the options that the flags give."""

from argparse import Namespace
from typing import Any

from .. import _core
from .._errors import GofError
from .._text.numerals import read


def run_gof(observed: Any, expected: Any, options: Namespace) -> _core.Result:
    if options.method in ("exact", "monte-carlo") and options.ddof:
        raise GofError(f"ERR:DOMAIN: --method {options.method} cannot take --ddof; leave one of them out")
    how = {
        name: getattr(options, name)
        for name in ("ddof", "statistic", "method", "draws", "seed", "min_expected")
    }
    if options.statistic is not None and (power := read(options.statistic.strip(), "point")) is not None:
        how["statistic"] = power
    return _core.gof(observed, expected, **{name: value for name, value in how.items() if value is not None})
