"""Counts that grow a chunk at a time."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice
from math import inf
from operator import add
from threading import Lock
from typing import Any, Self

from . import _containers, _core, _models, _tally_format
from ._errors import GofError
from ._labels import is_missing
from ._openturns import judge_classes, judge_sample
from ._types import HasCdf, Numbers

# Values of an iterator or array that become Python objects at one time.
_PIECE = 1 << 16


class Tally:
    """Counts for data that never fits in memory: feed it chunks, merge with +, test at any time.

    With k rising edges there are k + 1 classes: the end ones are open, and a value on an edge
    belongs to the class above it. Without edges, each distinct value is a label.

    >>> from chigof import Tally, Uniform
    >>> tally = Tally([25, 50, 75]).add(range(60)) + Tally([25, 50, 75]).add(range(60, 100))
    >>> tally.counts, tally.test(Uniform(0, 100)).pvalue
    ([25, 25, 25, 25], 1.0)
    """

    __module__ = "chigof"

    def __init__(self, edges: Numbers | None = None) -> None:
        self._edges = None if edges is None else _tally_format.checked_edges(edges)
        self._binned = [] if self._edges is None else [0] * (len(self._edges) + 1)
        self._labelled: Counter[Any] = Counter()
        self._lock = Lock()

    @property
    def edges(self) -> list[float] | None:
        """The edges, or None if it counts labels."""
        return None if self._edges is None else self._edges.copy()

    @property
    def counts(self) -> Any:
        """A new list with each class's count; for labels, a new dict, sorted if the labels sort."""
        with self._lock:
            if self._edges is not None:
                return self._binned.copy()
            counts = dict(self._labelled)
        try:
            return dict(sorted(counts.items()))
        except TypeError:
            return counts

    def add(self, values: Numbers | Iterable[Hashable]) -> Self:
        """Counts a chunk of values, and returns the tally. A chunk with an error adds nothing.

        Masked values are left out, and NaN is an error. For labels, a mapping gives their counts.

        >>> from chigof import Tally
        >>> Tally().add(["b", "a", "b"]).add({"a": 4}).counts
        {'a': 5, 'b': 2}
        """
        if self._edges is None:
            return self._absorb([], _count_labels(values))
        return self._absorb(_count_between(values, self._edges), {})

    def _absorb(self, binned: list[int], labelled: Mapping[Any, int]) -> Self:
        with self._lock:
            self._binned = list(map(add, self._binned, binned))
            self._labelled.update(labelled)
        return self

    def test(self, hypothesis: HasCdf | Numbers | Mapping[Any, float] | None = None, /) -> _core.Result:
        """Tests the counts so far against a distribution, or against weights as gof does.

        None means equal shares. Labels that are numbers can be tested against a distribution too,
        as by fit_test.

        >>> from chigof import Tally
        >>> Tally().add(["heads"] * 30 + ["tails"] * 10).test({"tails": 1, "heads": 3}).pvalue
        1.0
        """
        counts, weights = self.counts, hypothesis
        if not any(counts.values() if self._edges is None else counts):
            raise GofError("the tally is empty; add values before testing it")
        if self._edges is None:
            return _test_labels(counts, hypothesis)
        if _models.is_distribution(hypothesis):
            distribution, model, estimated = _models.resolve(hypothesis, "the hypothesis", None)
            expected = _core.expected_counts(model, self._edges, True, sum(counts))
        elif weights is None:
            expected = [1.0] * len(counts)
        elif len(expected := _core.floats(weights, "weights")) != len(counts):
            raise GofError(
                f"weights has {len(expected)} values, but {len(self._edges)} edges make {len(counts)} "
                "classes, with the two open ends"
            )

        # A class that can hold nothing, and does not, joins its neighbour.
        kept = [at for at, pair in enumerate(zip(counts, expected, strict=True)) if any(pair)]
        edges = [-inf, *(self._edges[at] for at in kept[:-1]), inf]
        if not _models.is_distribution(hypothesis):
            return _core.gof(counts, expected)._between(edges, True, None)
        result = judge_classes([counts[at] for at in kept], [expected[at] for at in kept], estimated)
        return result._between(edges, True, distribution)

    def to_json(self) -> str:
        """The tally as versioned JSON, which every later release reads.

        >>> from chigof import Tally
        >>> Tally([0]).add([-1, 2, 3]).to_json()
        '{"format": "chigof.Tally", "version": 1, "edges": [0.0], "counts": [1, 2]}'
        """
        return _tally_format.to_json(self.__getstate__())

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """The tally that to_json stored.

        >>> from chigof import Tally
        >>> Tally.from_json(Tally().add(["a", "a"]).to_json()).counts
        {'a': 2}
        """
        tally = cls()
        tally.__setstate__(_tally_format.from_json(text))
        return tally

    def __getstate__(self) -> dict[str, Any]:
        return _tally_format.state(self.edges, self.counts)

    def __setstate__(self, state: object) -> None:
        edges, binned, labelled = _tally_format.read_state(state)
        Tally.__init__(self, edges)
        self._absorb(binned, labelled)

    def __add__(self, other: "Tally") -> Self:
        if not isinstance(other, Tally):
            return NotImplemented
        if self._edges != other._edges:
            one, two = (
                "labels" if edges is None else f"edges {edges!s:.80}" for edges in (self._edges, other._edges)
            )
            raise GofError(f"only tallies with the same edges can be merged: one has {one}, the other {two}")
        merged = type(self)(self._edges)
        for part in (self, other):
            with part._lock:
                merged._absorb(part._binned, part._labelled)
        return merged

    def __radd__(self, other: int) -> Self:
        # sum() starts from 0.
        return self + Tally(self._edges) if isinstance(other, int) and other == 0 else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tally):
            return NotImplemented
        return self._edges == other._edges and self.counts == other.counts

    def __repr__(self) -> str:
        counts = self.counts
        if self._edges is None:
            return f"<Tally of {sum(counts.values())} values under {len(counts)} labels>"
        return f"<Tally of {sum(counts)} values in {len(counts)} classes>"


def _count_between(values: Any, edges: list[float]) -> list[int]:
    if not isinstance(values, Iterator | range):
        return list(map(int, _core.Sample(values, "values").count_between(edges, True)))
    counts, stream = [0] * (len(edges) + 1), iter(values)
    while piece := list(islice(stream, _PIECE)):
        try:
            counts = list(map(add, counts, _count_between(piece, edges)))
        except (GofError, TypeError) as error:
            if done := sum(counts):
                raise type(error)(f"after the first {done} values, {error}") from None
            raise
    return counts


def _count_labels(values: Any) -> Mapping[Any, int]:
    if isinstance(values, str | bytes) or not (isinstance(values, Iterable) or hasattr(values, "__len__")):
        raise TypeError(f"values is {values!r:.60}; it must be a list or array of labels")
    if getattr(values, "ndim", 1) != 1:
        raise GofError(
            f"values has {values.ndim} dimensions; it must have one, so flatten it or pick a column"
        )
    counts: Counter[Any] = Counter()
    if isinstance(values, Mapping):
        counts.update(
            {label: _tally_format.checked_count(n, f"values[{label!r}]") for label, n in values.items()}
        )
    elif hasattr(values, "flat"):
        # Python's own numbers and strings count several times as fast as NumPy's.
        array = values.compressed() if _containers.is_masked_array(values) else values
        for start in range(0, len(array), _PIECE):
            piece = array[start : start + _PIECE]
            counts.update(piece if piece.dtype.kind in "mM" else piece.tolist())
    else:
        try:
            counts.update(iter(values))
        except TypeError as error:
            if "unhashable" not in str(error):
                raise
            raise TypeError(f"values[{counts.total()}] cannot be a label: {error}") from None
    if any(map(is_missing, counts)):
        raise GofError("values holds NaN; remove or mask missing values first")
    return counts


def _test_labels(counts: dict[Any, int], hypothesis: Any) -> _core.Result:
    if _models.is_distribution(hypothesis):
        return judge_sample(_core.Sample(list(counts), "labels", list(counts.values())), hypothesis)
    if hypothesis is not None and not hasattr(hypothesis, "keys"):
        try:
            sorted(counts)
        except TypeError:
            raise GofError("these labels have no order, so give the weights as a dict by label") from None
    return _core.gof(counts, hypothesis)
