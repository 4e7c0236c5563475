"""The examples in the README and the manual are run as they stand."""

import doctest
import re
import shlex
import sys
from pathlib import Path

import dask.array
import dask.dataframe
import numpy as np
import pytest
from chigof import Normal, Tally
from chigof._cli import main
from dask.distributed import Client, LocalCluster, get_task_stream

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
    if "from scipy" in text:
        pytest.importorskip("scipy")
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


def test_links_lead_somewhere():
    links = [
        page.parent / link for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    ]
    assert set(PAGES[1:]) <= set(links)
    assert [link for link in links if not link.exists()] == []


@pytest.mark.slow
def test_the_dask_recipe_on_two_worker_processes():
    pytest.importorskip("dask")
    recipe = {}
    exec(blocks(ROOT / "docs" / "streams.md", "python")[0], recipe)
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
