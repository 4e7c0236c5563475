"""Numbers and results as the calculator shows them."""

from .. import _core

_DIGITS = 10
_PLAIN_EXPONENTS = range(-3, 10)


def display(value: float) -> str:
    """A number as the calculator shows it.

    At most 10 significant digits and 10 decimal places; E notation below .001 and from 1E10;
    0 below 1E-99.

    >>> from chigof import ti
    >>> ti.display(0.17**4), ti.display(2 / 3), ti.display(1e6)
    ('8.3521E-4', '.6666666667', '1000000')
    """
    number = _core.number(value, "value")
    if abs(number) < 1e-99:
        return "0"
    # Fifteen digits give back a decimal as it was typed, so that its halves round up.
    mantissa, is_finite, power = f"{abs(number):.14e}".partition("e")
    if not is_finite:
        return str(number)

    exponent = int(power)
    kept = min(_DIGITS, _DIGITS + 1 + exponent) if exponent in _PLAIN_EXPONENTS else _DIGITS
    rounded = str((int(mantissa.replace(".", "")[: kept + 1]) + 5) // 10)
    exponent += len(rounded) - kept
    digits, sign = rounded.rstrip("0"), "-" if number < 0 else ""
    if exponent not in _PLAIN_EXPONENTS:
        return f"{sign}{_with_point(digits, 1)}E{exponent}"
    if exponent < 0:
        return f"{sign}.{'0' * (-exponent - 1)}{digits}"
    return sign + _with_point(digits, exponent + 1)


def _with_point(digits: str, whole: int) -> str:
    return f"{digits[:whole].ljust(whole, '0')}.{digits[whole:]}".removesuffix(".")


def screen(result: _core.Result) -> str:
    return f"χ²={display(result.statistic)}\np={display(result.pvalue)}\ndf={display(result.df)}"
