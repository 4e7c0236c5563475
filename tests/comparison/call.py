"""One call, and its outcome in a form that two builds can compare."""

import re
import warnings
from collections.abc import Callable
from typing import NamedTuple

import chigof
import numpy as np


class Call(NamedTuple):
    name: str
    run: Callable
    # What the input was, for the report and for the rules in corrections.py.
    facts: dict | None = None


class Outcome(NamedTuple):
    name: str
    facts: dict
    value: object
    # The exception in words, if the call raised one.
    error: str | None
    # The names of the warnings' classes.
    warnings: list


def pick(rng, choices):
    return list(choices)[rng.integers(len(choices))]


def make(call):
    value = error = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = as_plain_data(call.run())
        except Exception as raised:
            error = repr(raised)
    return Outcome(call.name, call.facts or {}, value, error, [each.category.__name__ for each in caught])


def as_plain_data(value):
    """Lists, dicts and scalars only. The wording of an error is left out, because it may change."""
    if isinstance(value, chigof.Result):
        return as_plain_data(value.to_dict())
    if isinstance(value, chigof.Tally):
        return {"edges": value.edges, "counts": as_plain_data(value.counts)}
    if isinstance(value, Exception):
        return {"class": type(value).__name__, "ifail": getattr(value, "ifail", None)}
    if isinstance(value, str):
        return re.sub("0x[0-9a-f]+", "an address", value)
    if isinstance(value, dict):
        return {key: as_plain_data(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "nparams"):
        return as_plain_data(value.__reduce__()[1:])
    return [as_plain_data(item) for item in value] if isinstance(value, list | tuple) else value
