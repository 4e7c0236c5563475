"""The command's entry point: runs one test, and prints its result or a one-line error."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, TextIO

from .. import _core
from .._errors import GofError
from .._text.summary import decision
from .jobs import run_job
from .messages import in_flags
from .options import parse

if TYPE_CHECKING:
    from .files.report import Report


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            options = parse(sys.argv[1:] if arguments is None else arguments)
            result, report = run_job(options)
            output = _output(result, report, options)
        _tell_how_read(result, report, options)
        for warning in caught:
            _tell(f"warning: {in_flags(warning.message, report)}")
        return _print(output)
    except (ValueError, TypeError, ImportError, MemoryError, OSError) as error:
        _tell(
            f"{error.filename}: {error.strerror}"
            if isinstance(error, OSError) and error.filename
            else in_flags(error, None)
        )
        return 2
    except KeyboardInterrupt:
        return 130


def _tell_how_read(result: _core.Result, report: "Report | None", options: argparse.Namespace) -> None:
    """A person at a terminal is always told what was read. A script gets only the warnings."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    if is_terminal and report:
        _tell(report.note())
    elif is_terminal and options.bytes and options.words[0] == "tally":
        _tell(f"read {sum(result.observed):,.0f} bytes")
    if report and report.warnings:
        _tell(f"warning: {report.warning() if is_terminal else report.warning_in_context()}")


def _output(result: _core.Result, report: "Report | None", options: argparse.Namespace) -> str:
    alpha = 0.05 if options.alpha is None else options.alpha
    rejects = result.rejects(alpha)
    if options.plot is not None:
        figure = result.plot()
        try:
            figure.savefig(options.plot, dpi=120)
        except (RuntimeError, KeyError) as error:
            raise GofError(
                f"{options.plot} cannot be written ({error!s:.200}); use .png, .svg or .pdf"
            ) from None
    if options.json:
        return json.dumps(
            {**result.to_dict(), "alpha": alpha, "rejects": rejects, **(report.to_dict() if report else {})}
        )
    if options.summary:
        return f"Read as: {report}.\n\n{result.summary(alpha)}" if report else result.summary(alpha)
    return str(result) if options.alpha is None else f"{result}\n{decision(result, alpha)}"


def _print(output: str) -> int:
    if sys.stdout is None:
        raise GofError("standard output is closed")
    try:
        _write(output, sys.stdout)
    except OSError as error:
        # Discard any further output, or Python would report the broken pipe again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 1
        raise
    return 0


def _tell(message: str) -> None:
    if sys.stderr is not None:
        _write(f"chigof: {' '.join((message or 'not enough memory').splitlines())}", sys.stderr)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    if "χ²".encode(encoding, "ignore").decode(encoding) != "χ²":
        text = text.replace("χ²", "chi2")
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
