# chigof for MicroPython: the TI-83/84's goodness-of-fit test, in one file to copy to a board.
# Types are in chigof.pyi and there are no docstrings, since a board needs memory to parse both.
from math import exp, log, pi, sqrt

_INFINITY = float("inf")
# The spacing of floats at 1. A board's may have 64, 32 or 30 bits.
_EPSILON = 1.0
while 1 + _EPSILON / 2 > 1:
    _EPSILON /= 2
_HAS_DOUBLES = _EPSILON < 1e-15


def gof(observed, expected=None, *, ddof=0):
    classes = range(len(observed))
    if not classes or (expected is not None and len(expected) == 0):
        raise ValueError("ERR:INVALID DIM: a list is empty")
    if expected is not None and len(expected) != len(observed):
        raise ValueError("ERR:DIM MISMATCH: the lists differ in length")
    # Only ratios matter, so probabilities such as 9/16 can be made whole, and so exact.
    scale = 1024 if expected is not None and max(expected) < 1 else 1

    def weight(at):
        return 1 if expected is None else _count(expected[at] * scale)

    total = _sum(_count(observed[at]) for at in classes)
    weights = _sum(weight(at) for at in classes) if total else 0
    if total == 0 or weights == 0 or any(observed[at] and not weight(at) for at in classes):
        raise ValueError("ERR:DIVIDE BY 0: a total is 0, or a class has a count but expects none")
    used = sum(1 for at in classes if weight(at))
    df = used - 1 - ddof
    if used < 2 or df < 1:
        raise ValueError("ERR:DOMAIN: too few classes leave no degree of freedom")

    def gap(at):
        # O − E, over a common denominator: whole numbers then subtract exactly, however large.
        return (_count(observed[at]) * weights - weight(at) * total) / weights

    # Pearson's statistic, the sum of (O − E)²/E, without the classes that are 0 in both lists.
    statistic = _sum(gap(at) / (weight(at) * total / weights) * gap(at) for at in classes if weight(at))
    if not statistic < _INFINITY:
        raise ValueError("ERR:OVERFLOW: the numbers are beyond the range of floats")
    pvalue = chi2.sf(statistic, df)
    # A bound on the statistic's relative error, so that the screen can leave out wrong digits.
    # An absolute one may be subnormal, which some boards flush to 0.
    error = 4 * _EPSILON
    if statistic and isinstance(total * weights, float):
        error *= 1 + sum(abs(gap(at)) for at in classes) / statistic
    return Result(statistic, int(df), pvalue, error)


def _count(value):
    if not 0 <= value < _INFINITY:
        raise ValueError("ERR:DOMAIN: counts must be finite and not negative")
    return int(value) if value == int(value) else value


def _sum(values):
    # Kahan's summation: what one addition rounds away goes into the next.
    total = lost = 0
    for value in values:
        before, value = total, value + lost
        total += value
        lost = value - (total - before)
    return total


class chi2:
    @staticmethod
    def sf(x, df):
        # The upper tail is the regularised incomplete gamma function Q(df/2, x/2).
        if not 1 <= df <= 1_000_000 or df % 1:
            raise ValueError("ERR:DOMAIN: df and ddof must be whole, and df from 1 to 1e6")
        a, x = df / 2, x / 2
        if x <= 0 or x == _INFINITY:
            return 1.0 if x <= 0 else 0.0
        # Both expansions start at their far end, where rounding errors die out.
        steps = range(70 + int(9 * sqrt(a)), 0, -1)
        if x < a + 1:
            # The series for P = 1 − Q (DLMF 8.7.1).
            series = 1
            for n in steps:
                series = 1 + series * x / (a + n)
            return 1 - _poisson_term(a, x) * series
        # Legendre's continued fraction (DLMF 8.9.2), in its even form.
        tail = 0
        for n in steps:
            tail = n * (a - n) / (x - a + 2 * n + 1 + tail)
        return _poisson_term(a, x) * a / (x - a + 1 + tail)


def _poisson_term(a, x):
    # xᵃe⁻ˣ/Γ(a + 1), for whole and half a.
    if a < 16:
        # e⁻ˣ comes in two halves, since alone it would underflow before the result does.
        term = exp(-x / 2) / (sqrt(pi * x) if a % 1 else 1)
        for n in range(int(a + 0.5)):
            term *= x / (a - n)
        return term * exp(-x / 2)
    # Loader's saddle-point form, in which no large logarithms cancel.
    r, v = 1 / (a * a), (x - a) / (x + a)
    stirling = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / a
    if abs(v) < 0.5:
        deviance = (x - a) * v - 2 * a * sum(v**n / n for n in range(55, 1, -2))
    else:
        deviance = x - a + a * log(a / x)
    return exp(-deviance - stirling) / sqrt(2 * pi * a)


class Result:
    def __init__(self, statistic, df, pvalue, error):
        self.statistic, self.df, self.pvalue = statistic, df, pvalue
        self._error = error

    def __iter__(self):
        return iter((self.statistic, self.df, self.pvalue))

    def __repr__(self):
        # p has its own rounding error, which grows with |ln p|, and inherits the statistic's.
        statistic, df, p = self
        own = _EPSILON * (12 - 3 * log(p)) if p else 0
        inherited = abs(1 - chi2.sf(statistic + statistic * self._error, df) / p) if p else 0
        shown = _display(statistic, self._error), _display(p, own + inherited)
        return "χ²={}\np={}\ndf={}".format(shown[0], shown[1], df)


def _display(value, error):
    # The calculator's format: 10 digits and 10 decimals at most, and E notation below .001.
    if value < (1e-99 if _HAS_DOUBLES else 1e-35):
        return "0"
    most = 10 if _HAS_DOUBLES else int(-log(2 * error) / log(10))
    if most < 1:
        return "0" if value < 0.001 else "?"
    mantissa, exponent = "{:.14e}".format(value).split("e")
    exponent = int(exponent)
    kept = min(most, 11 + exponent) if exponent >= -3 else most
    digits = str((int(mantissa.replace(".", "")[: kept + 1]) + 5) // 10)
    # Rounding up may have made one digit more.
    exponent += len(digits) - kept
    if not -3 <= exponent < most:
        return _with_point(digits, 1) + "E" + str(exponent)
    return _with_point("0" * (-1 - exponent) + digits + "0", max(0, exponent + 1))


def _with_point(digits, whole):
    return (digits[:whole] + "." + digits[whole:]).rstrip("0").rstrip(".")
