"""Writes tests/data/chi2_table.csv from mpmath: `python tests/generators/chi2_table.py`."""

import math
import random
from pathlib import Path

from mpmath import mp, mpf

TARGET = Path(__file__).parents[1] / "data" / "chi2_table.csv"
DIGITS = 60
WHOLE = [1, 2, 3, 4, 5, 9, 10, 19, 20, 39, 40, 41, 42, 100, 255, 1000, 30001, 10**6, 10**8]
FRACTIONAL = [0.1, 0.37, 0.9, 1.5, 1.999, 2.2, 7.3, 19.9, 39.99, 40.01, 77.7, 1234.5, 654321.5, 99999999.5]
# Both sides of each change of method.
SEAMS = [2, 1400]
SEAM_RATIOS = [0.35, 1, 2.18]
TAIL_EXPONENTS = [1e-3, 0.1, 1, 3, 10, 30, 100, 300, 500, 680, 2000, 1e6]


def tails(x, df):
    """(sf, cdf, logsf). mpmath's gammainc gives up at large df, so its series and fraction are summed."""
    with mp.workdps(DIGITS):
        a, x, small = mpf(df) / 2, mpf(x) / 2, mpf(10) ** (20 - DIGITS)
        scale = mp.exp(a * mp.log(x) - x - mp.loggamma(a))
        if x < a + 1:
            term = total = 1 / a
            while term > small * total:
                a += 1
                term *= x / a
                total += term
            return 1 - scale * total, scale * total, mp.log1p(-scale * total)
        # Lentz's method.
        b, k, change = x + 1 - a, 0, 0
        c, d = mp.inf, 1 / b
        value = d
        while abs(change - 1) > small:
            k, b = k + 1, b + 2
            d, c = 1 / (b + k * (a - k) * d), b + k * (a - k) / c
            change = c * d
            value *= change
        return scale * value, 1 - scale * value, mp.log(scale * value)


def density(x, df):
    with mp.workdps(DIGITS):
        a, x = mpf(df) / 2, mpf(x) / 2
        return mp.exp((a - 1) * mp.log(x) - x - mp.loggamma(a)) / 2


def at_depth(df, exponent, upper):
    """About where a tail is exp(-exponent)."""
    near, far = 0.0, 30.0 if upper else -700.0 - math.log(df)
    for _ in range(80):
        middle = (near + far) / 2
        is_short = df / 2 * (math.expm1(middle) - middle) < exponent
        near, far = (middle, far) if is_short else (near, middle)
    return df * math.exp(near)


def points(df, rng):
    seams = SEAMS + [df * ratio for ratio in SEAM_RATIOS]
    depths = [
        at_depth(df, depth * rng.uniform(0.9, 1), upper)
        for depth in TAIL_EXPONENTS
        for upper in (False, True)
    ]
    return sorted({*depths, *(seam * side for seam in seams for side in (0.9999, 1, 1.0001))})


def main():
    rng, lines = random.Random(1), ["df,x,sf,cdf,logsf,pdf"]
    for df in WHOLE + FRACTIONAL:
        for x in points(df, rng):
            values = [mp.nstr(value, 20) for value in (*tails(x, df), density(x, df))]
            lines.append(",".join([repr(df), repr(x), *values]))
    TARGET.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
