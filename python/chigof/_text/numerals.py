"""One number, as people write it."""

import re
from math import isfinite

# A double written out in full has up to 1,077 characters.
_LONGEST_NUMBER = 1100
_SIGNS = str.maketrans(
    {
        "\u2212": "-",
        "⁻": "-",
        "ᴇ": "e",
        "\xa0": " ",
        "\u202f": " ",
        "\u2009": " ",
        "’": "'",
        "．": ".",
        "，": ",",
    }
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺¢]|USD|EUR|GBP|CHF)"
_STARTS_AS_AMOUNT = re.compile(_CURRENCY).match
_AMOUNT = re.compile(rf"([+-]?){_CURRENCY} ?([-+\d.,].*)|(.*\d) ?{_CURRENCY}")
# A negative amount as accountants write it: ($5.26), $(5.26) or (1,234.50). Without a currency sign or
# thousands and cents, brackets more often enclose a class or a remark.
_IN_BRACKETS = re.compile(
    rf"\(({_CURRENCY} ?[\d.][^()$€£]*|[\d.][^()$€£]*{_CURRENCY}|[1-9]\d{{0,2}}(?:,\d{{3}})+\.\d\d)\)"
    rf"|{_CURRENCY} ?\(([\d.][^()]*)\)"
)


def grouped(marks: str) -> str:
    """A pattern for an integer whose thousands are separated by one of the `marks`."""
    return rf"[1-9]\d{{0,2}}(?:[{marks}]\d{{2,3}})*[{marks}]\d{{3}}(?!\d)"


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = grouped(f"{grouping} '")
    # "10." is a number, but a trailing comma only separates a number from the next.
    fraction = r"\.\d*" if mark == "." else r",\d+"
    return re.compile(rf"[+-]?(?:(?:\d+|{whole})(?:{fraction})?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_NUMERALS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_FLOAT = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def read(text: str, decimal: str) -> float | None:
    """A number, an amount of money, a percentage or a fraction, with that decimal mark."""
    if len(text) > _LONGEST_NUMBER:
        return None
    if (value := _bare(text, decimal)) is not None:
        return value
    text = text.translate(_SIGNS)
    if negative := _IN_BRACKETS.fullmatch(text):
        return read(f"-{negative[1] or negative[2]}", decimal)
    if amount := _AMOUNT.fullmatch(text):
        return _bare("".join(filter(None, amount.groups())), decimal)
    top, slash, bottom = (f"{text[:-1]}/100" if text.endswith("%") else text).partition("/")
    numerator, denominator = _bare(top.strip(), decimal), _bare(bottom.strip(), decimal) if slash else 1
    value = None if numerator is None or not denominator else numerator / denominator
    return value if value is not None and isfinite(value) else None


def _bare(text: str, decimal: str) -> float | None:
    if not _NUMERALS[decimal].fullmatch(text):
        return None
    value = float(text.translate(_TO_FLOAT[decimal]))
    return value if isfinite(value) else None


def to_number(text: str) -> float | None:
    """The value under either decimal mark, which is enough to detect the type of a column."""
    if text[:1].isalpha() and not _STARTS_AS_AMOUNT(text):
        return None
    by_point = read(text, "point")
    return read(text, "comma") if by_point is None else by_point


def is_number(text: str) -> bool:
    return (text.isdecimal() and len(text) < 300) or to_number(text) is not None
