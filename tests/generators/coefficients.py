"""Write the core's coefficient tables: `python tests/generators/coefficients.py`."""

from fractions import Fraction
from math import factorial
from pathlib import Path

import mpmath as mp

TARGET = Path(__file__).parents[2] / "rust/core/src/math/coefficients.rs"
ERFCX_PIVOT = 3
FINITE_SUM_MAX_DF = 40
FACTORIALS = 37


def erfcx_polynomial():
    def smooth_part(t):
        if t == 1:
            return 1 / mp.sqrt(mp.pi)
        z = 2 * ERFCX_PIVOT / (1 - t) - ERFCX_PIVOT
        return (z + ERFCX_PIVOT) * mp.erfc(z) * mp.exp(z * z)

    coefficients, error = mp.chebyfit(smooth_part, [-1, 1], 26, error=True, asc=True)
    assert error < 2e-17, error
    return coefficients


def inverse_gamma_polynomial():
    def smooth_part(f):
        return (mp.rgamma(1 + f) - 1) / f

    coefficients, error = mp.chebyfit(smooth_part, [0, 1], 16, error=True, asc=True)
    assert error < 2e-17, error
    return coefficients


def temme_series(terms):
    """Taylor coefficients of 1/(lambda - 1) - 1/eta, where eta^2/2 = lambda - 1 - ln lambda."""
    # m = lambda - 1 obeys m m' = eta (1 + m), which gives its series term by term.
    m = [Fraction(0), Fraction(1)]
    for n in range(2, terms + 2):
        cross = sum(m[i] * (n + 1 - i) * m[n + 1 - i] for i in range(2, n))
        m.append((m[n - 1] - cross) / (n + 1))
    eta_over_m = [Fraction(1)]
    for n in range(1, terms + 1):
        eta_over_m.append(-sum(m[i + 1] * eta_over_m[n - i] for i in range(1, n + 1)))
    return eta_over_m[1:]


def lower_quantile(df, probability):
    def excess(log_x):
        return mp.log(mp.gammainc(mp.mpf(df) / 2, 0, mp.exp(log_x) / 2, regularized=True) / probability)

    return mp.exp(mp.findroot(excess, (-40, mp.log(df)), solver="anderson"))


def table(name, meaning, values):
    rows = "".join(f"    {float(value)!r},\n" for value in values)
    return f"\n/// {meaning}\n#[rustfmt::skip]\npub const {name}: [f64; {len(values)}] = [\n{rows}];\n"


def constant(name, meaning, value):
    return f"\n/// {meaning}\npub const {name}: f64 = {float(value)!r};\n"


@mp.workdps(60)
def source():
    ln2_high = mp.floor(mp.ln2 * 2**32) / 2**32
    parts = [
        "//! Written by tests/generators/coefficients.py: change that, not this.\n",
        "//! Polynomials are in rising order.\n\n",
        "#![allow(clippy::approx_constant)]\n",
        constant("LN2_HIGH", "The first 32 bits of ln 2: its product with any exponent is exact.", ln2_high),
        constant("LN2_LOW", "ln 2 - `LN2_HIGH`.", mp.ln2 - ln2_high),
        constant("THIRD_LOW", "What rounding takes from 1/3.", mp.mpf(1) / 3 - 1 / 3),
        constant("ERFCX_PIVOT", "The K of `ERFCX`.", ERFCX_PIVOT),
        table("ERFCX", "(z + K) exp(z²) erfc(z) in t = (z - K)/(z + K), within 2e-17.", erfcx_polynomial()),
        table("ATANH", "(atanh(s) - s - s³/3)/s⁵ in s².", [Fraction(1, 2 * n + 5) for n in range(11)]),
        table("INVERSE_FACTORIAL", "1/n!", [Fraction(1, factorial(n)) for n in range(FACTORIALS)]),
        table("INVERSE_HALF_FACTORIAL", "1/Γ(n + 3/2).", [mp.rgamma(n + 1.5) for n in range(FACTORIALS)]),
        table(
            "INVERSE_GAMMA", "(1/Γ(1 + f) - 1)/f for f from 0 to 1, within 2e-17.", inverse_gamma_polynomial()
        ),
        table(
            "STIRLING",
            "a ln Γ*(a) in 1/a² (DLMF 5.11.1, 5.11.3).",
            [mp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, 9)],
        ),
        table("TEMME", "1/(λ - 1) - 1/η in η (DLMF 8.12.8).", temme_series(28)),
        table(
            "FINITE_SUM_FLOOR",
            "The chi-square quantile of 1e-5 for df = 1, 2, ..., to three digits.",
            [mp.nstr(lower_quantile(df, 1e-5), 3) for df in range(1, FINITE_SUM_MAX_DF + 1)],
        ),
    ]
    return "".join(parts)


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
