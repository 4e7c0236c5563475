"""The examples in the README and the manual are run as they stand."""

import doctest
import os
import random
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import dask.array
import dask.dataframe
import numpy as np
import pytest
from chigof import Normal, Tally
from chigof._cli import main
from dask.distributed import Client, LocalCluster, get_task_stream
from scipy import stats
from support import close, native_only

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pages_with("pycon")
def test_python_examples(page):
    text = re.sub(r"\n\n(?=.)", "\n<BLANKLINE>\n", "".join(blocks(page, "pycon")))
    for library in re.findall(r">>> (?:from|import) (scipy|pandas|polars)", text):
        pytest.importorskip(library)
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    )
    assert attempted
    assert not failed


@pages_with("console")
def test_command_examples(page, tmp_path, monkeypatch, capsys):
    """The examples show what a terminal shows."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, output = step.partition("\n")
        program, *arguments = shlex.split(command)
        if program == "cat":
            Path(*arguments).write_text(output, "utf-8")
        else:
            status, (out, err) = main(arguments), capsys.readouterr()
            assert (program, status, err + out) == ("chigof", 0 if out else 2, output)


@native_only
@pytest.mark.skipif(sys.platform == "win32", reason="the recipes are for a Unix shell")
def test_shell_recipes(tmp_path):
    def run(recipe):
        commands = f'chigof() {{ "$PYTHON" -m chigof "$@"; }}; python3() {{ "$PYTHON" "$@"; }}\n{recipe}'
        environment = os.environ | {"PYTHON": sys.executable, "PYTHONUTF8": "1"}
        return subprocess.run(
            ["sh", "-c", commands], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )

    def statistic_of(recipe):
        done = run(recipe)
        assert (done.returncode, done.stderr) == (0, "")
        return float(done.stdout.split()[0].removeprefix("χ²="))

    generator, benford, digits = blocks(ROOT / "docs" / "recipes.md", "sh")
    rng = random.Random(1)
    for content, status in [(rng.randbytes(9000), 0), (bytes(range(0, 256, 2)) * 70, 1)]:
        (tmp_path / "random.bin").write_bytes(content)
        assert (run(generator).returncode, run(generator).stderr) == (status, "")

    amounts = [rng.lognormvariate(3, 3) for _ in range(2000)]
    (tmp_path / "amounts.txt").write_text("".join(f"-${amount:,.12f}\n" for amount in amounts))
    first = np.bincount([int(f"{amount:.12e}"[0]) for amount in amounts])[1:]
    peer = stats.chisquare(first, 2000 * np.log10(1 + 1 / np.arange(1, 10)))
    assert statistic_of(benford) == close(peer.statistic, 1e-3)

    (tmp_path / "digits.txt").write_text(text := f"0.{7**900}\n")
    peer = stats.chisquare(list(Counter(filter(str.isdigit, text)).values()))
    assert statistic_of(digits) == close(peer.statistic, 1e-9)


def anchors_in(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    links = [
        (page.parent / path if path else page, anchor)
        for page in PAGES
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    ]
    assert set(PAGES[1:]) <= {path for path, _ in links}
    assert [path for path, _ in links if not path.exists()] == []
    assert [(path.name, anchor) for path, anchor in links if anchor and anchor not in anchors_in(path)] == []


@pytest.mark.slow
def test_the_dask_recipe_on_two_worker_processes():
    pytest.importorskip("dask")
    recipe = {}
    exec(blocks(ROOT / "docs" / "recipes.md", "python")[0], recipe)
    x, edges = np.random.default_rng(1).normal(size=200_000), np.linspace(-3, 3, 25)
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster),
        get_task_stream() as tasks,
    ):
        tally = recipe["tally_of"](dask.array.from_array(x, chunks=7000), edges)
        frame = dask.dataframe.from_dict({"colour": ["red", "blue", "red"] * 10}, npartitions=10)
        assert (
            recipe["tally_of"](frame.colour).counts
            == Tally().add(frame.colour).counts
            == {"blue": 10, "red": 20}
        )
    assert len({task["worker"] for task in tasks.data}) == 2
    assert tally == Tally(edges).add(x)
    assert tally.test(Normal(0, 1)) == Tally(edges).add(x).test(Normal(0, 1))
