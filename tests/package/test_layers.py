"""Each part of the core uses only those below it, and no two files import each other."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[2] / "rust" / "core" / "src"
BASE = ["cpu", "math", "error", "limits", "threads"]
LAYERS = [*BASE, "data", "chi2", "distribution", "classes", "statistic", "batch", "multinomial", "systems"]


def code_of(part):
    files = [*CORE.glob(f"{part}.rs"), *CORE.glob(f"{part}/**/*.rs")]
    return re.sub("//.*", "", "".join(file.read_text("utf-8") for file in files))


def test_every_part_has_a_layer():
    assert {path.stem for path in CORE.iterdir()} == {"lib", *LAYERS}


@pytest.mark.parametrize("part", LAYERS)
def test_no_part_uses_one_above_it(part):
    exports = re.findall(r"pub use (\w+)::([^;]+);", code_of("lib"))
    homes = {name: home for home, names in exports for name in re.findall(r"\w+", names)}
    paths = re.findall(r"crate::(\{[^}]*\}|\w+)", code_of(part))
    used = {homes.get(name, name) for path in paths for name in re.findall(r"\w+", path)}
    assert used <= set(LAYERS[: LAYERS.index(part) + 1])


def rust_imports(file):
    """The files beside it that it names, or whose items it takes through their folder's `mod.rs`."""
    text, folder = re.sub("//.*", "", file.read_text("utf-8")), file.with_name("mod.rs")
    exports = re.findall(r"use (\w+)::([^;]+);", folder.read_text("utf-8")) if folder.exists() else []
    homes = {name: home for home, names in exports for name in re.findall(r"\w+", names)}
    paths = re.findall(rf"{'super' if folder.exists() else 'crate'}::(\{{[^}}]*\}}|\w+)", text)
    return {file.with_stem(homes.get(name, name)) for path in paths for name in re.findall(r"\w+", path)}


def python_imports(file):
    found = re.findall(r"from (\.+)([\w.]*) import \(?([\w, ]*)", file.read_text("utf-8"))
    paths = [
        (dots, path) for dots, module, names in found for path in ([module] if module else names.split(", "))
    ]
    return {file.parents[len(dots) - 1] / f"{path.replace('.', '/')}.py" for dots, path in paths}


def test_no_two_files_import_each_other():
    root = CORE.parents[2]
    imports = {file: rust_imports(file) for file in root.glob("rust/*/src/**/*.rs")}
    imports |= {file: python_imports(file) for file in root.glob("python/chigof/**/*.py")}
    pairs = [(one, other) for one, used in imports.items() for other in used if one < other]
    assert len(pairs) > 100
    assert [(one.name, other.name) for one, other in pairs if one in imports.get(other, ())] == []
