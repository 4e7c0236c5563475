"""Counts that grow a chunk at a time."""

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any, SupportsFloat

from .. import _core
from .._errors import GofError
from .._foreign import models
from .._foreign.gaps import warn_of_gaps
from .._foreign.labelled import read_labelled
from .._foreign.tables import with_sample
from .._types import HasCdf, Numbers, Self, TallyCounts
from . import stored
from .chunks import count_chunk
from .store import Store, as_dict


class Tally:
    """Counts for data that never fits in memory: feed it chunks, merge with +, test at any time.

    With k ascending edges there are k + 1 classes: the end ones are open, and a value on an edge
    belongs to the class above it. For rounded values, put the edges between them.
    Without edges, each distinct value is a label.

    >>> from chigof import Tally, Uniform
    >>> tally = Tally([25, 50, 75]).add(range(60)) + Tally([25, 50, 75]).add(range(60, 100))
    >>> tally.counts, tally.test(Uniform(0, 100)).pvalue
    ([25, 25, 25, 25], 1.0)
    """

    __module__ = "chigof"

    def __init__(self, edges: Numbers | None = None) -> None:
        self._edges = None if edges is None else _core.tally_edges(edges)
        self._store = Store()

    @property
    def edges(self) -> list[float] | None:
        """The edges, or None if it counts labels."""
        return None if self._edges is None else self._edges.copy()

    @property
    def counts(self) -> TallyCounts:
        """A new list with each class's count; for labels, a new dict, sorted if the labels sort."""
        return self._stored_counts()

    def _stored_counts(self) -> Any:
        """A subclass may override `counts`. Storing its version would apply the override twice."""
        counts = as_dict(self._store.snapshot())
        if self._edges is not None:
            return [counts.get(at, 0) for at in range(len(self._edges) + 1)]
        try:
            return {label: counts[label] for label in sorted(counts)}
        except TypeError:
            return counts

    def add(self, values: Numbers | Iterable[Hashable]) -> Self:
        """Counts a chunk of values, and returns the tally. A chunk with an error adds nothing.

        Masked values are left out, and NaN is an error. A mapping or a two-column frame gives values
        with their counts.

        >>> from chigof import Tally
        >>> Tally().add(["b", "a", "b"]).add({"a": 4}).counts
        {'a': 5, 'b': 2}
        """
        # A histogram forgets the order of its labels, which a dict must keep for those that do not sort.
        may_be_dense = self._edges is None and not self._store.is_dict
        histogram = _core.Histogram.of_labels(values) if may_be_dense else None
        self._store.add(histogram or count_chunk(values, self._edges))
        return self

    def test(
        self, hypothesis: HasCdf | type[HasCdf] | Numbers | Mapping[Any, SupportsFloat] | None = None, /
    ) -> _core.Result:
        """Tests the counts so far against a distribution, or against weights as gof does.

        None means equal proportions. Labels that are numbers or classes can be tested against a
        distribution too, as by fit_test.

        >>> from chigof import Tally
        >>> Tally().add(["heads"] * 30 + ["tails"] * 10).test({"tails": 1, "heads": 3}).pvalue
        1.0
        """
        # A subclass may have counts of its own.
        if hypothesis is None and self._edges is None and type(self) is Tally:
            dense = self._store.snapshot()
            if isinstance(dense, _core.Histogram) and (result := dense.test_equal_proportions()):
                return result
        counts = self.counts
        if not any(counts.values() if self._edges is None else counts):
            raise GofError("the tally is empty; add values before testing it")
        if self._edges is None:
            return _test_labels(counts, hypothesis)
        if models.is_distribution(hypothesis):
            tested = models.resolve(hypothesis, "the hypothesis", may_fit=False)
            return _core.tally_test(counts, self._edges, hypothesis=tested)
        return _core.tally_test(counts, self._edges, weights=hypothesis)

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
        return stored.state(self._edges and self._edges.copy(), self._stored_counts())

    def __setstate__(self, state: object) -> None:
        edges, counts = stored.read_state(state)
        Tally.__init__(self, edges)
        self._store.add(counts)

    def __add__(self, other: "Tally") -> Self:
        if not isinstance(other, Tally):
            return NotImplemented
        if self._edges != other._edges:
            one, two = (
                "labels" if edges is None else f"edges {edges!s:.80}" for edges in (self.edges, other.edges)
            )
            raise GofError(f"only tallies with the same edges can be merged: one has {one}, the other {two}")
        merged = type(self)(self.edges)
        for part in (self, other):
            merged._store.add(part._store.snapshot())
        return merged

    def __radd__(self, other: int) -> Self:
        # sum() starts from 0.
        return self + Tally(self.edges) if isinstance(other, int) and other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tally):
            return NotImplemented
        return self._edges == other._edges and self.counts == other.counts

    def __repr__(self) -> str:
        counts = self.counts
        if self._edges is None:
            return f"<Tally of {sum(counts.values())} values under {len(counts)} labels>"
        return f"<Tally of {sum(counts)} values in {len(counts)} classes>"


def _test_labels(counts: dict[Any, int], hypothesis: Any) -> _core.Result:
    if models.is_distribution(hypothesis):
        tested = models.resolve(hypothesis, "distribution")
        test = partial(_core.fit_test, tested=tested, is_tally=True)
        return with_sample(test, counts, None, "labels", tested.is_discrete)
    if hypothesis is None:
        warn_of_gaps(counts, "tally.test({expected})")
    elif read_labelled(hypothesis, "expected") is None:
        try:
            sorted(counts)
        except TypeError:
            raise GofError("these labels have no order, so give the weights as a dict by label") from None
    return _core.gof(counts, hypothesis)
