"""Calls as users write them, for mypy to check. An ignore marks a mistake that it must catch."""

from collections import Counter
from fractions import Fraction
from statistics import NormalDist
from typing import Any, SupportsFloat, assert_type

import chigof
import numpy as np
from chigof import Tally, chi2, ti
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

counts, x = [13, 10, 6], np.linspace(0, 1, 100)
pvalue: float = chigof.gof(counts, method="monte-carlo", seed=np.int64(1), draws=np.int64(99)).pvalue
chigof.gof(Counter("aab"), {"a": Fraction(2, 3), "b": Fraction(1, 3)}, statistic="neyman")
chigof.two_sample({"a": 1}, np.array(counts)).summary()
unit: float | None = chigof.fit_test({0: 9, 1: 7}, chigof.Poisson).resolution
chigof.fit_test(x, NormalDist(), edges=range(3), resolution=0.1)
h, p, stats = chigof.chi2gof(x, "NBins", 8, cdf=chigof.Weibull.fit(x))
chigof.chisquare(x.reshape(10, 10), axis=[0, 1], nan_policy="omit")
low: float = chi2.interval(0.95, 4)[0] + chi2.ppf(q=0.95, df=4) + ti.chi2cdf(0, 1, 2, method="calculator")
# Without a start, sum() is typed as possibly 0, whatever it adds.
sum([Tally([0]), Tally([0])], Tally([0])).test(chigof.Normal(0, 1))
Tally().add(counts).test({13: Fraction(1, 2), 10: Fraction(1, 2)})
try:
    chigof.nag.g08cgf(counts, [1, 2], "U", [0, 3])
except chigof.GofError as error:
    code: int = error.ifail
category: type[Warning] = chigof.LowCountWarning

chigof.chisqare(counts)  # type: ignore[attr-defined]
chigof.gof(counts, method="exakt")  # type: ignore[arg-type]
chigof.gof(counts, statistic="g")  # type: ignore[arg-type]
chigof.chisquare(counts, nan_policy="drop")  # type: ignore[arg-type]
ti.chi2cdf(0, 1, 2, method="exact")  # type: ignore[arg-type]

chisq, df, p = chigof.gof([13, 10, 6, 9, 8, 14], min_expected=5)
same: float = chigof.ti.chi2cdf(chisq, 1e99, df) + chigof.ti.chi2pdf(chisq, df) + chigof.chi2.sf(chisq, df)
names: list[str] = chigof.ti.gof_test([20, 30], [25, 25], df).table()["class"]
chigof.fit_test([0.1, 0.5], lambda value: value**2).plot(ax=None)

Floats = NDArray[np.float64]
result, table = chigof.fit_test(x, chigof.Normal), x.reshape(10, 10)
assert_type(chigof.chisquare(counts).pvalue, float)
assert_type(chigof.power_divergence(counts, [9.5, 10, 9.5], lambda_="neyman")[0], float)
assert_type(chigof.chisquare([counts, counts]).pvalue, Floats)
assert_type(chigof.chisquare(table, axis=1).statistic, Floats)
assert_type(chigof.chisquare(table, axis=None).statistic, float)
assert_type(chi2.sf(x, 3), Floats)
assert_type(chi2.sf(np.array(counts), 3), Floats)
assert_type(chi2.isf(0.05, [1, 2]), Floats)
assert_type(chi2.interval(x, 3), tuple[Floats, Floats])
assert_type(chi2.sf(np.float32(1), np.int64(3)), float)
assert_type(result.distribution.cdf(1), float)
assert_type(result.plot(), Figure)
assert_type(result.plot(ax=Figure().add_subplot()), Axes)
text: str = Tally().counts["a"]  # type: ignore[assignment]


def calls_that_passed_when_these_types_were_any(number: SupportsFloat, anything: Any) -> None:
    one: float = chigof.chisquare(x).pvalue + chi2.sf(number, Fraction(3)) + chi2.sf(anything, 3)
    many: Floats = chigof.chisquare(table).pvalue.round(3) + chigof.chisquare(counts, ddof=[0, 1]).pvalue[0]
    fitted: chigof.Normal = result.distribution
    mean: float = result.distribution.mean
    by_class: list[int] = Tally([0]).counts[1:] + Tally([0]).counts
    by_label: dict[str, int] = Tally().counts
    chigof.gof(Tally().counts, [sum(Tally().counts.values()), len(Tally().counts)])
    result.plot().savefig("plot.png")
    print(one, many, fitted, mean, by_class, by_label)


class Doubled(Tally):
    @property
    def counts(self) -> dict[str, int]:
        return {label: 2 * count for label, count in super().counts.items()}
