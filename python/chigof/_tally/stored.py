"""What is stored of a Tally, in a pickle or as JSON. Every version ever written must stay readable."""

import json
from collections.abc import Hashable
from math import isfinite
from numbers import Integral, Real
from typing import Any

from .. import _core
from .._errors import GofError
from .._foreign.libraries import builtin, is_missing

_NAME = "chigof.Tally"
_VERSION = 1


def checked_count(count: Any, name: str) -> int:
    whole = _core.whole(count, name, 0)
    # An int keeps the digits that a float would round.
    return int(count) if isinstance(count, Integral) else whole


def state(edges: list[float] | None, counts: Any) -> dict[str, Any]:
    rest = {"counts": counts} if edges else {"labels": list(counts), "counts": list(counts.values())}
    return {"format": _NAME, "version": _VERSION, "edges": edges, **rest}


def read_state(stored: object) -> tuple[list[float] | None, dict[Hashable, int]]:
    """The edges, and the counts by label or by the number of their class."""
    if not isinstance(stored, dict) or stored.get("format") != _NAME:
        raise GofError(f'not a saved Tally: the data has no "format": "{_NAME}"')
    if stored.get("version") != _VERSION:
        raise GofError(
            f"this Tally is stored in version {stored.get('version')!r:.20}; upgrade chigof to open it"
        )
    try:
        return _read_version_1(stored)
    except (GofError, TypeError) as error:
        raise GofError(f"this stored Tally is damaged: {error}") from None


def _read_version_1(stored: dict[str, Any]) -> tuple[list[float] | None, dict[Hashable, int]]:
    counts = [checked_count(count, f"counts[{at}]") for at, count in enumerate(_list(stored, "counts"))]
    if stored.get("edges") is not None:
        edges = _core.tally_edges(_list(stored, "edges"))
        if len(counts) != len(edges) + 1:
            raise GofError(f"{len(edges)} edges need {len(edges) + 1} counts, not {len(counts)}")
        return edges, dict(enumerate(counts))
    labels = _list(stored, "labels")
    if not len(set(labels)) == len(labels) == len(counts) or any(map(is_missing, labels)):
        raise GofError("it needs one distinct label for each count")
    # The first release stored Arrow's own scalars, which equal no Python value.
    merged: dict[Hashable, int] = {}
    for label, count in zip(labels, counts, strict=True):
        key = label if is_missing(builtin(label)) else builtin(label)
        merged[key] = merged.get(key, 0) + count
    return None, merged


def _list(stored: dict[str, Any], field: str) -> list[Any]:
    if not isinstance(items := stored.get(field), list):
        raise GofError(f"it has no list of {field}")
    return items


def to_json(stored: dict[str, Any]) -> str:
    if "labels" in stored:
        stored = {**stored, "labels": [_written(label) for label in stored["labels"]]}
    return json.dumps(stored)


def from_json(text: str | bytes) -> object:
    try:
        stored = json.loads(text)
        labels = stored.get("labels") if isinstance(stored, dict) else None
        if isinstance(labels, list):
            stored["labels"] = [_read(label) for label in labels]
    except (ValueError, RecursionError) as error:
        raise GofError(f"text is not the JSON of a Tally: {error}") from None
    return stored


def _written(label: object) -> object:
    """Converts a label for JSON, which supports only labels that are equal after a round trip."""
    label = builtin(label)
    if label is None or isinstance(label, bool | str):
        return label
    if isinstance(label, tuple):
        return [_written(part) for part in label]
    if isinstance(label, int):
        return int(label)
    # NumPy calls its timedelta64 a number.
    if isinstance(label, Real) and not hasattr(label, "dtype") and isfinite(label) and label == float(label):
        return float(label)
    raise TypeError(f"JSON cannot hold the label {label!r:.60}; use pickle, or turn the labels into strings")


def _read(label: object) -> object:
    if isinstance(label, float) and not isfinite(label):
        raise ValueError(f"a label is {label}")
    return tuple(map(_read, label)) if isinstance(label, list) else label
