"""Numbers as people write them."""

import re
from array import array
from math import isfinite

from .._errors import GofError, ReadingWarning, warn

_SIGNS = str.maketrans(
    {"\u2212": "-", "⁻": "-", "ᴇ": "e", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
)
_MARKS = {"point": ".", "comma": ","}


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping} ']\d{{2,3}})*[{grouping} ']\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMERALS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_FLOAT = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def read(text: str, decimal: str) -> float | None:
    """A number, a percentage or a fraction, with that decimal mark."""
    if _NUMERALS[decimal].fullmatch(text):
        value = float(text.translate(_TO_FLOAT[decimal]))
        return value if isfinite(value) else None
    if not text.isascii() and (plain := text.translate(_SIGNS)) != text:
        return read(plain, decimal)
    top, slash, bottom = (f"{text[:-1]}/100" if text.endswith("%") else text).partition("/")
    if not slash or "/" in bottom or "%" in top + bottom:
        return None
    numerator, denominator = read(top.strip(), decimal), read(bottom.strip(), decimal)
    return None if numerator is None or not denominator else numerator / denominator


def is_number(text: str) -> bool:
    return any(read(text, decimal) is not None for decimal in _MARKS)


def parse_list(text: str, name: str) -> list[float]:
    """A list as it is typed on the calculator, whose closing brace is optional, or in Python."""
    inner = (
        re.sub(r"\s*/\s*", "/", " ".join(text.split())).lstrip("{[(").rstrip("}])").strip().removesuffix(",")
    )
    values = []
    for position, item in enumerate(re.split(" ?, ?| ", inner) if inner else []):
        if (value := read(item, "point")) is None:
            raise GofError(
                f"{name}[{position}] is {item!r:.40}, not a number; write a list as 13,10,6 or 1/2,1/2"
            )
        values.append(value)
    return values


class Numerals:
    """The numbers of one file. All of them share a decimal mark, which any of them may reveal."""

    def __init__(self, decimal: str | None, delimiter: str) -> None:
        self._decimal, self._delimiter = decimal, delimiter
        self._reason = f"--decimal is {decimal}"
        self._values = array("d")
        # Where a cell such as 1,234 stands, and its other reading, until the mark is known.
        self._open_places, self._by_comma = array("q"), array("d")
        self._first_open: dict[str, tuple[int, str]] = {}

    def add(self, cell: str, line: int) -> bool:
        """Whether the cell is a number. If so, it is kept."""
        if cell.isdecimal() and len(cell) < 300:
            self._values.append(float(cell))
            return True
        if self._decimal is not None:
            if (value := read(cell, self._decimal)) is not None:
                self._values.append(value)
            elif is_number(cell):
                raise GofError(f"line {line}: {cell!r} has the other decimal mark, but {self._reason}")
            return value is not None

        by_point, by_comma = read(cell, "point"), read(cell, "comma")
        if by_point is None or by_comma is None:
            if by_point is by_comma:
                return False
            self._decimal = "comma" if by_point is None else "point"
            self._reason = f"line {line} has {cell!r}; use one mark throughout"
            return self.add(cell, line)
        if by_point != by_comma:
            self._first_open.setdefault("comma" if "," in cell else "point", (line, cell))
            self._open_places.append(len(self._values))
            self._by_comma.append(by_comma)
        self._values.append(by_point)
        return True

    def values(self) -> "array[float]":
        if self._first_open and self._decimal is None:
            self._decimal, self._reason = (
                self._by_convention(),
                "the lines above do not; use one mark throughout",
            )
        if self._decimal == "comma":
            for place, value in zip(self._open_places, self._by_comma, strict=True):
                self._values[place] = value
        return self._values

    def _by_convention(self) -> str:
        """Semicolons go with decimal commas, and other delimiters with points."""
        usual = "comma" if self._delimiter == ";" else "point"
        for mark, (line, cell) in self._first_open.items():
            if mark != usual:
                raise GofError(
                    f"line {line}: {cell!r} is ambiguous, as its {mark} may mark decimals or thousands; "
                    "say which mark is decimal with --decimal point or --decimal comma"
                )
        if usual == "comma":
            line, cell = self._first_open[usual]
            warn(
                ReadingWarning,
                f"line {line}: {cell!r} is read with a decimal comma; if not, use --decimal point",
            )
        return usual
