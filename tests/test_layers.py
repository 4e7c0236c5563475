"""Each part of the core uses only those below it."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[1] / "rust" / "core" / "src"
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
