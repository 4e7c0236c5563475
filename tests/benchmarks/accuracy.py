"""The worst relative errors on the table from mpmath, beside SciPy's."""

import csv
from decimal import Decimal
from pathlib import Path

from chigof import chi2
from scipy import stats
from timing import head, row

TABLE = Path(__file__).parents[1] / "data" / "chi2_table.csv"


def cases(name):
    """Each (argument, df, true value)."""
    for line in csv.DictReader(TABLE.read_text().splitlines()):
        x, df = float(line["x"]), float(line["df"])
        if name in line:
            if abs(float(line[name])) >= 1e-300:
                yield x, df, Decimal(line[name])
        elif 1e-300 <= (p := float(line["sf" if name == "isf" else "cdf"])) <= 100 * x * float(line["pdf"]):
            yield p, df, Decimal(x)


def report():
    head("function", "points", "chigof", "SciPy")
    for name in ["sf", "cdf", "logsf", "pdf", "isf", "ppf"]:
        points = list(cases(name))
        worst = [
            max(abs(Decimal(float(getattr(library, name)(at, df))) / truth - 1) for at, df, truth in points)
            for library in (chi2, stats.chi2)
        ]
        row(f"`{name}`", len(points), *(f"{float(error):.1e}" for error in worst))
