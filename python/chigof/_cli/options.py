"""The command's arguments, and the flags that each job accepts."""

import argparse
import re
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from .. import _core
from .._errors import GofError, ReadingWarning, warn
from .typed import FAMILY_NAMES

_USAGE = """chigof OBSERVED [EXPECTED] [options]
       chigof counts FILE [options]
       chigof tally FILE [--column NAME] [options]
       chigof fit FAMILY FILE [--column NAME] [options]"""
_HELP = f"""The chi-square goodness-of-fit test.

  chigof 13,10,6,9,8,14              test counts against equal proportions
  chigof 315,108,101,32 9:3:3:1      test counts against expected counts or ratios
  chigof counts dice.csv             test a table with one class in each row
  chigof tally rolls.csv             count and test a column of categories
  chigof tally --bytes random.bin    test whether all 256 byte values are equally likely
  chigof fit normal weights.csv      fit a distribution to values, and test the fit
  chigof fit "normal(170,7)" x.csv   test values against a given distribution

Use - as FILE to read standard input. Give a column by its name, or by its number from 1.
FAMILY is one of {", ".join(list(FAMILY_NAMES)[:6])},
{", ".join(list(FAMILY_NAMES)[6:])}."""
_FILE_FLAGS = ["column", "header", "delimiter", "decimal", "encoding", "keep", "drop"]
_FLAGS_OF_JOB = {
    "lists": ["expected"],
    "counts": [*_FILE_FLAGS, "expected", "label", "across"],
    "tally": [*_FILE_FLAGS, "expected", "missing", "frequency", "all", "label"],
    "tally --bytes": ["expected", "bytes"],
    "fit": [
        *_FILE_FLAGS,
        "frequency",
        "resolution",
        "rounding",
        "trials",
        "missing",
        "all",
        "label",
        "across",
    ],
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GofError(f"{message}; see chigof --help")


def _parser() -> _Parser:
    parser = _Parser(
        "chigof", _USAGE, _HELP, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"chigof {_core.VERSION}")

    option = parser.add_argument_group("output").add_argument
    option("--json", action="store_true", help="print the whole result as JSON")
    option("--summary", action="store_true", help="print a table of the classes, and the decision")
    option("--alpha", type=float, help="the significance level (default 0.05)")
    option("--plot", metavar="FILE", help="save a plot (.png, .svg, .pdf); needs matplotlib")

    option = parser.add_argument_group("test options").add_argument
    option(
        "--expected",
        metavar="WHAT",
        help="the expected values: a column, a list, label=weight pairs, or equal",
    )
    option("--ddof", type=int, metavar="N", help="the number of parameters estimated from the data")
    option(
        "--statistic",
        metavar="NAME",
        help="pearson (default), log-likelihood, neyman etc., or a power; for fit, pearson or smooth",
    )
    option(
        "--method",
        choices=["asymptotic", "exact", "monte-carlo", "calculator"],
        help="how the p-value is computed (default asymptotic)",
    )
    option(
        "--min-expected",
        type=float,
        metavar="N",
        help="merge neighbouring classes until each expected count is at least N (default 0; for fit, 5)",
    )
    option("--draws", type=int, help="the number of Monte Carlo draws (default 9999)")
    option("--seed", type=int, help="the seed, for a repeatable Monte Carlo result")
    option("--trials", type=int, help="the number of trials, for fit binomial")
    option(
        "--resolution",
        type=float,
        metavar="UNIT",
        help="the unit that the values were rounded to, or 0 if they are exact",
    )
    option(
        "--rounding",
        choices=["nearest", "down", "up"],
        help="the direction in which the values were rounded (default nearest)",
    )

    option = parser.add_argument_group("reading a file").add_argument
    option(
        "--column",
        metavar="COLUMNS",
        help="the values, categories or observed counts: one column, or several as in red,green or 2-4",
    )
    option("--label", metavar="COLUMNS", help="the labels of the counts; with --all, the row names to skip")
    option(
        "--frequency",
        metavar="COLUMN",
        help="how often each value or category occurs; none makes fit ignore a count column",
    )
    option("--all", action="store_const", const=True, help="take every cell as a value")
    option("--bytes", action="store_const", const=True, help="tally the bytes of any file")
    option("--header", action=argparse.BooleanOptionalAction, help="whether the first row names the columns")
    option("--across", action="store_const", const=True, help="the classes run along a row")
    option("--down", action="store_const", const=False, dest="across", help="the classes run down a column")
    option("--delimiter", metavar="MARK", help="one character, or tab, space or none")
    option("--decimal", choices=["point", "comma"], help="the decimal mark, where 1,234 is ambiguous")
    option("--encoding", metavar="NAME", help="the encoding, such as cp1251")
    # These flags accumulate, so that advice to add one also works if it was given already.
    option = partial(option, action="append")
    option(
        "--drop",
        metavar="LINES",
        help="leave out these lines (such as 1-3,62), or the lines with this cell (such as Total); "
        "with counts --across, the numbers are those of columns",
    )
    option("--keep", metavar="LINES", help="take these lines as data, whatever they look like")
    option("--missing", metavar="CELLS", help="the cells that mean a missing value, such as NA,-99")
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    # A space keeps argparse from taking a list such as -5,25 for an option.
    options = _parser().parse_intermixed_args([re.sub(r"^(?=-[\d.])", " ", word) for word in arguments])
    if options.json and options.summary:
        raise GofError("--json and --summary cannot be given together; choose one")
    job = options.words[0] if options.words and options.words[0] in _FLAGS_OF_JOB else "lists"
    if job == "tally" and options.bytes:
        job = "tally --bytes"
    if job in ("tally", "fit") and options.all and (options.column or options.frequency):
        raise GofError("--all takes every cell, so it cannot be given with --column or --frequency")
    _warn_of_ignored_flags(options, job)
    if job not in ("tally", "fit"):
        options.all = None
    return options


def _warn_of_ignored_flags(options: argparse.Namespace, job: str) -> None:
    given = {name for name, value in vars(options).items() if value is not None}
    of_other_jobs = set().union(*_FLAGS_OF_JOB.values()) - {*_FLAGS_OF_JOB[job]}
    for name in sorted(given & of_other_jobs):
        warn(ReadingWarning, f"--{name} does not apply to {job}, and is ignored")
    if options.method != "monte-carlo":
        for name in sorted(given & {"draws", "seed"}):
            warn(ReadingWarning, f"--{name} applies only with --method monte-carlo, and is ignored")
    if job in ("tally", "fit") and options.label and not options.all:
        warn(ReadingWarning, f"--label does not apply to {job} without --all, and is ignored")
