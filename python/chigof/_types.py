"""The kinds of argument, for annotations."""

from collections.abc import Iterable
from typing import Any, Protocol, SupportsFloat, TypeAlias


class ArrayLike(Protocol):
    def __array__(self) -> Any: ...


class HasCdf(Protocol):
    def cdf(self, x: Any, /) -> Any: ...


Numbers: TypeAlias = Iterable[SupportsFloat] | ArrayLike
Nested: TypeAlias = SupportsFloat | Iterable[Any] | ArrayLike
