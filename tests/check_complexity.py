"""Fails if a function in the package is too complex, as `radon cc` measures it."""

import sys
from pathlib import Path

from radon.complexity import add_inner_blocks, cc_visit

LIMIT = 15
PACKAGE = Path(__file__).parents[1] / "python" / "chigof"

blocks = [
    (path, block)
    for path in sorted(PACKAGE.rglob("*.py"))
    for block in add_inner_blocks(cc_visit(path.read_text("utf-8")))
]
too_complex = [
    f"{path}:{each.lineno}: {each.name} has {each.complexity}"
    for path, each in blocks
    if each.complexity > LIMIT
]
if too_complex or not blocks:
    sys.exit(
        "\n".join([f"Split these functions, so that each has a complexity of at most {LIMIT}:", *too_complex])
    )
print(f"The highest complexity is {max(each.complexity for _, each in blocks)}.")
