"""Each part of the core uses only those below it."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[1] / "rust" / "core" / "src"
GROUND = ["cpu", "math", "error", "limits", "threads"]
FLOORS = [*GROUND, "data", "chi2", "distribution", "classes", "statistic", "batch", "multinomial", "systems"]


def code_of(part):
    files = [*CORE.glob(f"{part}.rs"), *CORE.glob(f"{part}/**/*.rs")]
    return re.sub("//.*", "", "".join(file.read_text("utf-8") for file in files))


def test_every_part_has_a_floor():
    assert {path.stem for path in CORE.iterdir()} == {"lib", *FLOORS}


@pytest.mark.parametrize("part", FLOORS)
def test_no_part_uses_one_above_it(part):
    exports = re.findall(r"pub use (\w+)::([^;]+);", code_of("lib"))
    homes = {name: home for home, names in exports for name in re.findall(r"\w+", names)}
    paths = re.findall(r"crate::(\{[^}]*\}|\w+)", code_of(part))
    used = {homes.get(name, name) for path in paths for name in re.findall(r"\w+", path)}
    assert used <= set(FLOORS[: FLOORS.index(part) + 1])
