"""The counts of a Tally. Every add is atomic, even with threads, Ctrl-C and fork."""

import os
from threading import RLock
from typing import Any

from .._core import Histogram

# Counts by label. With edges, a label is the number of a class.
Counts = Histogram | dict[Any, int]


_fork_depth = 0


def _count_fork() -> None:
    global _fork_depth
    _fork_depth += 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_fork)


def as_dict(counts: Counts) -> dict[Any, int]:
    return counts.to_dict() if isinstance(counts, Histogram) else counts


class Store:
    """It holds a histogram until a label or a count does not fit one, and from then on a dict."""

    def __init__(self) -> None:
        self._counts: Counts = {}
        # The new totals of an add that is under way, or that was cut short.
        self._unwritten: dict[Any, int] = {}
        # One lock for each fork depth. A child cannot use its parent's lock, which a thread that no longer
        # exists may hold.
        self._locks: dict[int, RLock] = {}

    @property
    def is_dict(self) -> bool:
        return isinstance(self._counts, dict) and bool(self._counts)

    def add(self, chunk: Counts) -> None:
        with self._lock():
            counts = self._completed()
            if isinstance(chunk, Histogram):
                merged = counts.plus(chunk) if isinstance(counts, Histogram) else None if counts else chunk
                if merged is not None:
                    self._counts = merged
                    return
            if not chunk:
                return
            self._counts = counts = as_dict(counts)
            # Comparing labels may run Python code, which Ctrl-C or a fork can interrupt. So record the new
            # totals in one step, and let the next caller finish writing them if necessary.
            self._unwritten = {label: counts.get(label, 0) + count for label, count in as_dict(chunk).items()}
            self._completed()

    def snapshot(self) -> Counts:
        """A copy of the counts so far, which later adds do not change."""
        with self._lock():
            counts = self._completed()
            return counts if isinstance(counts, Histogram) else counts.copy()

    def _lock(self) -> RLock:
        return self._locks.get(_fork_depth) or self._locks.setdefault(_fork_depth, RLock())

    def _completed(self) -> Counts:
        if self._unwritten:
            as_dict(self._counts).update(self._unwritten)
            self._unwritten = {}
        return self._counts
