"""A file's text in blocks of whole lines, whatever its encoding, with progress on a terminal."""

import codecs
import io
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from ..._errors import GofError
from .cells import MAX_LINE_BYTES
from .plan import Guess, guess

_MARKS = [
    # UTF-32's mark starts with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]
_NOT_TEXT = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a spreadsheet or an archive; save it as CSV",
    (b"\x1f\x8b",): "compressed; unpack it first, or pipe it to -",
}
# What undecodable bytes become.
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_OR_BYTES = "or test its bytes with chigof tally --bytes"
_BLOCK_CHARACTERS = 1 << 16
_PROGRESS_AFTER_SECONDS = 0.5


def open_bytes(path: str) -> io.BufferedReader:
    if path == "-" and sys.stdin is None:
        raise GofError("standard input is closed")
    return open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-")


@contextmanager
def open_text(
    path: str, requested_encoding: str | None, warn: Callable[[Guess], None]
) -> Iterator[Iterator[str]]:
    """Each block ends with a line break."""
    with open_bytes(path) as raw:
        encoding, errors = _encoding(raw.peek(1024)[:1024]), "replace"
        if requested_encoding is not None:
            encoding, errors = requested_encoding, "strict"
        elif encoding == "utf-8":
            errors = "surrogateescape"
        progress = _Progress(raw)
        try:
            with io.TextIOWrapper(raw, encoding, errors) as text:
                yield _blocks(text, warn, progress)
        except (UnicodeError, LookupError) as error:
            if isinstance(error, IndexError | KeyError):
                raise
            raise GofError(f"the file cannot be read with --encoding {encoding}: {error}") from None
        finally:
            progress.clear()


def _encoding(start: bytes) -> str:
    for signatures, what in _NOT_TEXT.items():
        if start.startswith(signatures):
            raise GofError(f"the file is not text: it is {what}, {_OR_BYTES}")
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _blocks(text: IO[str], warn: Callable[[Guess], None], progress: "_Progress") -> Iterator[str]:
    done, has_guessed = 0, False
    while block := text.read(_BLOCK_CHARACTERS):
        if "\0" not in block:
            block = _to_end_of_line(block, text, done)
        if "\0" in block:
            line = done + block.count("\n", 0, block.index("\0")) + 1
            raise GofError(
                f"line {line} has a zero byte, so the file is not text; save it as CSV, {_OR_BYTES}"
            )
        if not block.isascii() and (stray := _NOT_UTF8.search(block)) and not has_guessed:
            has_guessed, line = True, done + block.count("\n", 0, stray.start()) + 1
            warn(guess("encoding", line=line))
        if has_guessed or "\ufeff" in block or "\x1a" in block:
            block = "\n".join(map(_repaired, block.split("\n")))
        yield block if block.endswith("\n") else block + "\n"
        done += block.count("\n")
        progress.show(done)


def _to_end_of_line(block: str, text: IO[str], lines_before: int) -> str:
    """`block` with the rest of its last line, which is read in pieces so that an error comes early."""
    pieces, size = [block], len(block) - block.rfind("\n") - 1
    while not pieces[-1].endswith("\n") and (piece := text.readline(_BLOCK_CHARACTERS)):
        pieces.append(piece)
        size += len(piece) if piece.isascii() else len(piece.encode(errors="replace"))
        if size > MAX_LINE_BYTES + 1:
            line = lines_before + block.count("\n") + 1
            raise GofError(f"line {line} is longer than the limit of 64 MB; break it into lines, {_OR_BYTES}")
    return "".join(pieces)


def _repaired(line: str) -> str:
    if _NOT_UTF8.search(line):
        line = line.removeprefix("\ufeff").encode(errors="surrogateescape").decode("cp1252", "replace")
    # Byte-order and end-of-file marks are not data.
    return line.strip("\ufeff\x1a")


class _Progress:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._size = os.fstat(file.fileno()).st_size if file.seekable() else 0
        self._due = time.monotonic() + _PROGRESS_AFTER_SECONDS
        self._width = 0

    def show(self, lines: int) -> None:
        if time.monotonic() >= self._due and sys.stderr and sys.stderr.isatty():
            share = f" ({self._file.tell() / self._size:.0%})" if self._size else ""
            message = f"chigof: read {lines:,} lines{share}"
            print(f"\r{message}", end="", file=sys.stderr, flush=True)
            self._due, self._width = time.monotonic() + 0.1, len(message)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
