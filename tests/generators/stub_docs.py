"""Copies the extension's docstrings into its stub, where editors look for them.

Their one source is the bindings. Build and install those first, and run `ruff format` afterwards.
"""

import ast
import inspect
import textwrap
from pathlib import Path

import chigof
from chigof import _core

STUB = Path(__file__).parents[2] / "python" / "chigof" / "_core.pyi"
PUBLIC = {
    "Result",
    "gof",
    "two_sample",
    "chisquare",
    "power_divergence",
    *chigof.chi2.__all__,
    *chigof.ti.__all__,
}


def public_definitions(text):
    """Each public function, class and method of a stub, with the docstring that it must have."""
    for node in ast.parse(text).body:
        if getattr(node, "name", None) in PUBLIC:
            owner = getattr(_core, node.name)
            yield node, inspect.getdoc(owner)
            members = node.body if isinstance(node, ast.ClassDef) else []
            for member in members:
                if not getattr(member, "name", "_").startswith("_"):
                    yield member, inspect.getdoc(getattr(owner, member.name))


def documented(text):
    lines = text.splitlines()
    for node, words in reversed(list(public_definitions(text))):
        first, indent = node.body[0], " " * (node.col_offset + 4)
        docstring = textwrap.indent(f'"""{words}\n"""' if "\n" in words else f'"""{words}"""', indent)
        if isinstance(first, ast.Expr):
            # An earlier docstring, or the dots.
            before = lines[first.lineno - 1].encode()[: first.col_offset].decode().rstrip()
            lines[first.lineno - 1 : first.end_lineno] = [*filter(None, [before]), docstring]
        else:
            lines.insert(node.lineno, docstring)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    STUB.write_text(documented(STUB.read_text("utf-8")), "utf-8")
