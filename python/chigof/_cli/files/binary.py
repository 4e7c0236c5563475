"""Any file as a stream of bytes."""

from ..._errors import GofError
from ..._tally import Tally
from .text import open_bytes

# Small enough to stay in the cache between reading and counting.
_BLOCK_BYTES = 1 << 18


def count_bytes(path: str) -> dict[str, int]:
    """How often each of the 256 values occurs."""
    tally, block = Tally(), memoryview(bytearray(_BLOCK_BYTES))
    with open_bytes(path) as file:
        while size := file.readinto(block):
            tally.add(block[:size])
    if not (counts := tally.counts):
        raise GofError("the file is empty")
    return {str(byte): counts.get(byte, 0) for byte in range(256)}
