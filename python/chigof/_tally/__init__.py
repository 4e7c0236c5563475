"""Counts that grow a chunk at a time."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from operator import itemgetter
from typing import Any, SupportsFloat

from .. import _core
from .._errors import GofError
from .._foreign import models
from .._foreign.labelled import read_labelled
from .._foreign.tables import with_sample
from .._types import HasCdf, Numbers, Self
from . import stored
from .chunks import add_chunk


class _Order:
    """Labels sorted, if they sort, and a function that puts their counts in the same order."""

    def __init__(self, labels: list[Any]) -> None:
        self.apply: Callable[[list[Any]], tuple[Any, ...]] = tuple
        if len(labels) > 1:
            with suppress(TypeError):
                self.apply = itemgetter(*sorted(range(len(labels)), key=labels.__getitem__))
        self.labels = self.apply(labels)


_NO_ORDER = _Order([])


class Tally:
    """Counts for data that never fits in memory: feed it chunks, merge with +, test at any time.

    With k rising edges there are k + 1 classes: the end ones are open, and a value on an edge
    belongs to the class above it. For rounded values, put the edges between them.
    Without edges, each distinct value is a label.

    >>> from chigof import Tally, Uniform
    >>> tally = Tally([25, 50, 75]).add(range(60)) + Tally([25, 50, 75]).add(range(60, 100))
    >>> tally.counts, tally.test(Uniform(0, 100)).pvalue
    ([25, 25, 25, 25], 1.0)
    """

    __module__ = "chigof"

    def __init__(self, edges: Numbers | None = None) -> None:
        self._counter = _core.Counter(edges)
        self._has_edges, self._order = edges is not None, _NO_ORDER
        # Listed on first use.
        self._edges: list[float] | None = None

    @property
    def edges(self) -> list[float] | None:
        """The edges, or None if it counts labels."""
        if self._edges is None:
            self._edges = self._counter.edges()
        return None if self._edges is None else self._edges.copy()

    @property
    def counts(self) -> Any:
        """A new list with each class's count; for labels, a new dict, sorted if the labels sort."""
        if self._has_edges:
            return self._counter.to_list()
        counts = self._counter.to_dict()
        try:
            labels = sorted(counts)
        except TypeError:
            return counts
        return counts if labels == list(counts) else dict(zip(labels, map(counts.get, labels), strict=True))

    def add(self, values: Numbers | Iterable[Hashable]) -> Self:
        """Counts a chunk of values, and returns the tally. A chunk with an error adds nothing.

        Masked values are left out, and NaN is an error. A mapping or a two-column frame gives values
        with their counts.

        >>> from chigof import Tally
        >>> Tally().add(["b", "a", "b"]).add({"a": 4}).counts
        {'a': 5, 'b': 2}
        """
        if not self._counter.add_plain(values):
            add_chunk(self._counter, values, self._has_edges)
        return self

    def test(
        self, hypothesis: HasCdf | type[HasCdf] | Numbers | Mapping[Any, SupportsFloat] | None = None, /
    ) -> _core.Result:
        """Tests the counts so far against a distribution, or against weights as gof does.

        None means equal shares. Labels that are numbers or classes can be tested against a
        distribution too, as by fit_test.

        >>> from chigof import Tally
        >>> Tally().add(["heads"] * 30 + ["tails"] * 10).test({"tails": 1, "heads": 3}).pvalue
        1.0
        """
        if not self._has_edges:
            result = (
                self._test_equal_shares() if hypothesis is None else _test_labels(self.counts, hypothesis)
            )
        elif models.is_distribution(hypothesis):
            result = _core.tally_test(
                self._counter, models.resolve(hypothesis, "the hypothesis", False), None
            )
        else:
            result = _core.tally_test(self._counter, None, hypothesis)
        if result is None:
            raise GofError("the tally is empty; add values before testing it")
        return result

    def _test_equal_shares(self) -> _core.Result | None:
        """None if the tally is empty."""
        if result := self._counter.test_equal_shares():
            return result
        labels, counts = self._in_order()
        return _core.test_equal_shares(counts, labels) if any(counts) else None

    def _in_order(self) -> tuple[tuple[Hashable, ...], tuple[int, ...]]:
        """The labels, sorted if they sort, and their counts."""
        counts, order = self._counter.values(), self._order
        # A tally never loses a label or moves one, so a stream needs a new sort only when it gains one.
        if len(order.labels) != len(counts):
            by_label = self._counter.to_dict()
            counts, order = list(by_label.values()), _Order(list(by_label))
            self._order = order
        return order.labels, order.apply(counts)

    def to_json(self) -> str:
        """The tally as versioned JSON, which every later release reads.

        >>> from chigof import Tally
        >>> Tally([0]).add([-1, 2, 3]).to_json()
        '{"format": "chigof.Tally", "version": 1, "edges": [0.0], "counts": [1, 2]}'
        """
        return stored.to_json(self.__getstate__())

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The tally that to_json stored.

        >>> from chigof import Tally
        >>> Tally.from_json(Tally().add(["a", "a"]).to_json()).counts
        {'a': 2}
        """
        tally = cls()
        tally.__setstate__(stored.from_json(text))
        return tally

    def __getstate__(self) -> dict[str, Any]:
        edges = self.edges
        return stored.of_classes(edges, self.counts) if edges else stored.of_labels(*self._in_order())

    def __setstate__(self, state: object) -> None:
        edges, counts = stored.read_state(state)
        Tally.__init__(self, edges)
        self._counter.add_labelled(counts, False)

    def __add__(self, other: "Tally") -> Self:
        if not isinstance(other, Tally):
            return NotImplemented
        if not self._counter.has_edges_of(other._counter):
            one, two = (
                "labels" if edges is None else f"edges {edges!s:.80}" for edges in (self.edges, other.edges)
            )
            raise GofError(f"only tallies with the same edges can be merged: one has {one}, the other {two}")
        merged = self._emptied()
        merged._counter.merge(self._counter)
        merged._counter.merge(other._counter)
        return merged

    def _emptied(self) -> Self:
        """One with the same edges. Only a subclass, which may have its own __init__, needs them listed."""
        if type(self) is not Tally or not self._has_edges:
            return type(self)(self.edges)
        empty = type(self)()
        empty._counter, empty._has_edges = self._counter.emptied(), True
        return empty

    def __radd__(self, other: int) -> Self:
        # sum() starts from 0.
        return self + Tally(self.edges) if isinstance(other, int) and other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tally):
            return NotImplemented
        return self._counter.has_edges_of(other._counter) and self.counts == other.counts

    def __repr__(self) -> str:
        counts = self.counts
        if not self._has_edges:
            return f"<Tally of {sum(counts.values())} values under {len(counts)} labels>"
        return f"<Tally of {sum(counts)} values in {len(counts)} classes>"


def _test_labels(counts: dict[Any, int], hypothesis: Any) -> _core.Result | None:
    """None if the tally is empty."""
    if not any(counts.values()):
        return None
    if models.is_distribution(hypothesis):
        resolved = models.resolve(hypothesis, "distribution")
        options = (None, 5, None, None, None, "nearest", "pearson")
        return with_sample(counts, None, "labels", _core.fit_test, "labels", resolved, *options)
    if read_labelled(hypothesis, "expected") is None:
        try:
            sorted(counts)
        except TypeError:
            raise GofError("these labels have no order, so give the weights as a dict by label") from None
    return _core.gof(counts, hypothesis)
