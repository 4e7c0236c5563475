"""Chooses the job, and runs the one that needs no file."""

from argparse import Namespace
from typing import TYPE_CHECKING

from .. import _core
from .._errors import GofError
from .gof_flags import run_gof
from .typed import gather_lists, parse_list

if TYPE_CHECKING:
    from .files.report import Report


def run_job(options: Namespace) -> tuple[_core.Result, "Report | None"]:
    if options.words and options.words[0] in ("counts", "tally", "fit"):
        # Importing the file reader takes longer than testing two lists.
        from .file_jobs import run_file_job

        return run_file_job(options)
    return _lists(options), None


def _lists(options: Namespace) -> _core.Result:
    from_flag = [] if options.expected in (None, "equal") else [options.expected]
    match [*gather_lists(options.words), *from_flag] if options.words else []:
        case [observed]:
            return run_gof(parse_list(observed, "observed"), None, options)
        case [observed, expected]:
            return run_gof(parse_list(observed, "observed"), parse_list(expected, "expected"), options)
    raise GofError("give one or two lists, as in: chigof 13,10,6 1,1,1; see chigof --help")
