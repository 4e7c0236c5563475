"""Types for annotations."""

import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Protocol, SupportsFloat, TypeAlias, overload

if sys.version_info >= (3, 11):
    from typing import Self as Self
elif TYPE_CHECKING:
    from typing_extensions import Self as Self
else:
    Self = Any


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


class HasCdf(Protocol):
    def cdf(self, x: Any, /) -> Any: ...


# How a Result was made: its lambda, method, dropped classes and closed side.
How: TypeAlias = dict[str, Any]
Numbers: TypeAlias = Iterable[SupportsFloat] | ArrayLike
Nested: TypeAlias = SupportsFloat | Iterable[Any] | ArrayLike
# Values, classes, a mapping of either to frequencies, or the counts and edges of a histogram.
Sample: TypeAlias = Numbers | Iterable[Any] | Mapping[Any, SupportsFloat]
Statistic: TypeAlias = (
    Literal["pearson", "log-likelihood", "freeman-tukey", "mod-log-likelihood", "neyman", "cressie-read"]
    | float
)
NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]

if TYPE_CHECKING:

    class _ListOrDict(Any):  # type: ignore[misc]
        """Counts in a list or a dict. Deriving from Any lets it be used as either."""

        @overload
        def __getitem__(self, key: "slice[Any, Any, Any]", /) -> list[int]: ...  # type: ignore[overload-overlap]
        @overload
        def __getitem__(self, key: object, /) -> int: ...
        def __getitem__(self, key: object, /) -> Any: ...

    # A subclass of Tally may override its counts with a plain list or dict, which only Any allows.
    TallyCounts: TypeAlias = _ListOrDict | Any
else:
    TallyCounts = Any
