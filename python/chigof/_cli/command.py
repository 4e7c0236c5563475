"""Arguments in, one test, and its result or a one-line error out."""

import argparse
import json
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn, TextIO

from .. import _core
from .._distributions import FAMILIES, Binomial, Discrete
from .._errors import GofError
from .._openturns import fit_test
from .._text.summary import decision
from .counts import read_counts
from .numerals import parse_list
from .values import read_values

_FITTED: dict[str, Any] = {family.__name__.lower(): family for family in FAMILIES if family is not Discrete}
_USAGE = """chigof OBSERVED [EXPECTED] [options]
       chigof counts FILE [options]
       chigof fit FAMILY FILE [--column NAME] [options]"""
_HELP = f"""The chi-square goodness-of-fit test.

  chigof 13,10,6,9,8,14              counts against equal shares
  chigof "{{60,25,15}}" 1/2,1/4,1/4    counts against counts, probabilities or ratios
  chigof counts dice.csv             a table of labels, observed and perhaps expected
  chigof fit normal weights.csv      raw values against a fitted distribution

FILE may be - for standard input. FAMILY is one of
{", ".join(_FITTED)}."""
# The library's words for the command's options.
_OPTION_WORDS = re.compile(r'\bmethod="([a-z-]+)"')


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GofError(f"{message}; see chigof --help")


def _parser() -> _Parser:
    parser = _Parser(
        "chigof", _USAGE, _HELP, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    option = parser.add_argument
    option("words", nargs="*", help=argparse.SUPPRESS)
    option("--json", action="store_true", help="print the whole result as JSON")
    option("--summary", action="store_true", help="print a table of the classes, and the decision")
    option("--alpha", type=float, help="the level of the decision (default 0.05)")
    option(
        "--method",
        choices=["asymptotic", "exact", "monte-carlo", "calculator"],
        default="asymptotic",
        help="how p is found",
    )
    option("--draws", type=int, default=9999, help="Monte Carlo draws (default 9999)")
    option("--seed", type=int, help="makes Monte Carlo repeat")
    option("--plot", metavar="FILE", help="save a picture (.png, .svg, .pdf); needs matplotlib")
    option("--column", metavar="NAME", help="the column of values, or of observed counts")
    option("--trials", type=int, help="the number of trials, for fit binomial")
    option("--decimal", choices=["point", "comma"], help="the file's decimal mark, where 1,234 is ambiguous")
    option("--version", action="version", version=f"chigof {_core.VERSION}")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    # A space keeps argparse from taking a list such as -5,25 for an option.
    words = [re.sub(r"^(?=-[\d.])", " ", word) for word in (sys.argv[1:] if arguments is None else arguments)]
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            report = _run(_parser().parse_intermixed_args(words))
        for warning in caught:
            _tell(f"warning: {warning.message}")
        _write(report, sys.stdout)
    except BrokenPipeError:
        # Or Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, ImportError, MemoryError, OSError) as error:
        _tell(
            f"{error.filename}: {error.strerror}"
            if isinstance(error, OSError) and error.filename
            else str(error)
        )
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _tell(message: str) -> None:
    line = " ".join(_OPTION_WORDS.sub(r"--method \1", message or "not enough memory").splitlines())
    _write(f"chigof: {line}", sys.stderr)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    if "χ²".encode(encoding, "ignore").decode(encoding) != "χ²":
        text = text.replace("χ²", "chi2")
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def _run(options: argparse.Namespace) -> str:
    alpha = 0.05 if options.alpha is None else options.alpha
    if options.json and options.summary:
        raise GofError("--json and --summary cannot be given together; choose one")
    result = _test(options)
    if options.plot is not None:
        result.plot().savefig(options.plot, dpi=120)
    if options.json:
        return json.dumps({**result.to_dict(), "alpha": alpha, "rejects": result.rejects(alpha)})
    if options.summary:
        return result.summary(alpha)
    return str(result) if options.alpha is None else f"{result}\n{decision(result, alpha)}"


def _test(options: argparse.Namespace) -> _core.Result:
    how = {"method": options.method, "draws": options.draws, "seed": options.seed}
    match options.words:
        case ["fit", family, path]:
            return _fit(family, path, options)
        case ["counts", path]:
            observed, expected, lines = read_counts(path, options.column, options.decimal)
            with _positions_as(lines):
                return _core.gof(observed, expected, **how)
        case ["fit", *_]:
            raise GofError("fit takes a family and a file, as in: chigof fit normal data.csv --column weight")
        case ["counts", *_]:
            raise GofError("counts takes one file, as in: chigof counts table.csv")
        case [first]:
            return _core.gof(parse_list(first, "observed"), **how)
        case [first, second]:
            return _core.gof(parse_list(first, "observed"), parse_list(second, "expected"), **how)
    raise GofError("give one or two lists, as in: chigof 13,10,6 1,1,1; see chigof --help")


def _fit(name: str, path: str, options: argparse.Namespace) -> _core.Result:
    family = _FITTED.get(re.sub("[-_ ]", "", name.lower()))
    if family is None:
        raise GofError(f"unknown family {name!r}; it must be one of {', '.join(_FITTED)}")
    if (family is Binomial) != (options.trials is not None):
        raise GofError("binomial needs --trials, and no other family takes it")
    if options.method != "asymptotic":
        raise GofError(f"--method {options.method} needs fully known probabilities, so fit cannot take it")
    values, lines = read_values(path, options.column, options.decimal)
    with _positions_as(lines):
        return fit_test(values, Binomial.fit(values, trials=options.trials) if family is Binomial else family)


@contextmanager
def _positions_as(lines: Sequence[int]) -> Iterator[None]:
    """Turns the positions in an error into the file's line numbers."""

    def by_line(found: re.Match[str]) -> str:
        name, position = found[1], int(found[2])
        what = f"{name} count" if name in ("observed", "expected") else "value"
        return f"the {what} on line {lines[position]}" if position < len(lines) else found[0]

    try:
        yield
    except GofError as error:
        raise GofError(re.sub(r"\b(observed|expected|sample|x)\[(\d+)\]", by_line, str(error))) from None
