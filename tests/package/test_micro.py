"""The one-file routine for MicroPython, held to the extension and to mpmath."""

import ast
import random
import re
import runpy
import sys
import tracemalloc
from array import array
from types import SimpleNamespace

import chigof
import mpmath
import pytest
from check_micro import SOURCE, pearson, upper_tail
from support import close

micro = SimpleNamespace(**runpy.run_path(SOURCE))
pytestmark = pytest.mark.filterwarnings("ignore::chigof.GofWarning")


def outcome(library, *lists, **options):
    """The screen, or the calculator's words for the refusal."""
    try:
        return str(library.gof(*lists, **options))
    except ValueError as error:
        return re.match("ERR:[^:]+", str(error))[0]


def test_the_published_die():
    result = micro.gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10])
    assert str(result) == "χ²=4.6\np=.4666162741\ndf=5"
    assert tuple(result) == (result.statistic, result.df, result.pvalue) == close((4.6, 5, 0.46661627411533))


@pytest.mark.slow
def test_random_tables_give_the_same_screen_and_the_true_p():
    rng = random.Random(2)
    for _ in range(2000):
        weights = [rng.randint(1, 40) for _ in range(rng.choice([3, 4, 6, 11, 40, 200]))]
        mean, spread = 10 ** rng.uniform(0, 4), rng.choice([0.03, 1, 1, 2, 6])
        counts = [max(1, round(rng.gauss(mean * w, spread * (mean * w) ** 0.5))) for w in weights]
        expected = rng.choice([weights, tuple(weights), array("d", weights), [w / 64 for w in weights]])
        observed, ddof = (
            rng.choice([list, tuple, lambda counts: array("L", counts)])(counts),
            rng.randint(0, 1),
        )
        assert outcome(micro, observed, expected, ddof=ddof) == outcome(chigof, observed, expected, ddof=ddof)
        with mpmath.workdps(30):
            true = float(upper_tail(pearson(counts, weights), len(counts) - 1 - ddof))
        assert true < 1e-300 or micro.gof(observed, expected, ddof=ddof).pvalue == close(true, 1e-12)


def test_spoilt_tables_give_the_same_errors():
    rng, seen = random.Random(3), set()
    values = [0, 0, 0, 0.0, 1, 2, 7, 30, 30, 2.5, 0.3] * 4 + [-1, float("nan"), float("inf")]
    for _ in range(20_000):
        length = rng.randint(0, 4)
        observed = rng.choices(values, k=length)
        expected = rng.choices(values, k=length + (rng.random() < 0.05)) if rng.random() < 0.8 else None
        ddof = rng.choice([0, 0, 0, 1, -1])
        ours, theirs = (outcome(library, observed, expected, ddof=ddof) for library in (micro, chigof))
        # A perfect fit may leave rounding noise in either statistic.
        assert ours == theirs or ("p=1\n" in ours and "p=1\n" in theirs), (observed, expected, ddof)
        seen.add(ours)
    assert seen >= {"ERR:INVALID DIM", "ERR:DIM MISMATCH", "ERR:DOMAIN", "ERR:DIVIDE BY 0"}


@pytest.mark.parametrize("df", [*range(1, 40), 255, 1000, 99_999])
def test_the_tail_against_mpmath(df):
    near = [df + step * df**0.5 for step in (-4, -1, 0, 0.5, 2, 6, 20)]
    for x in [1e-9, 0.3, df + 1.999, df + 2, df + 1200, *(x for x in near if x > 0)]:
        with mpmath.workdps(30):
            assert micro.chi2.sf(x, df) == close(float(upper_tail(x, df)), 1e-12)


def test_the_ends_of_the_tail():
    assert [micro.chi2.sf(x, 3) for x in (-1, 0, 1e300, float("inf"))] == [1, 1, 0, 0]
    for df in (0, 2.5, float("nan"), 1e18):
        with pytest.raises(ValueError, match="ERR:DOMAIN: df"):
            micro.chi2.sf(1, df)


def test_it_imports_only_math_and_copies_nothing():
    tree = ast.parse(SOURCE.read_bytes())
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert [getattr(node, "module", None) for node in imports] == ["math"]
    counts = array("B", [9, 11] * 10_000)
    tracemalloc.start()
    statistic = micro.gof(counts).statistic
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (statistic, peak < len(counts) / 4) == (close(2000), True)


@pytest.mark.parametrize("library", [micro, chigof], ids=["micro", "full"])
@pytest.mark.parametrize(("mask", "verdict"), [(0xFF, "no sign of bias"), (0xFB, "suspect")])
def test_the_manual_checks_a_generator(library, mask, verdict, monkeypatch, capsys):
    page = (SOURCE.parents[2] / "docs" / "boards.md").read_text("utf-8")
    rng = random.Random(4)
    monkeypatch.setitem(sys.modules, "chigof", library)
    monkeypatch.setattr("os.urandom", lambda size: bytes(byte & mask for byte in rng.randbytes(size)))
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert capsys.readouterr().out.endswith(f"df=15\n{verdict}\n")


def test_a_board_that_flushes_subnormal_floats_to_zero():
    def single(value):
        if not isinstance(value, float):
            return value
        return array("f", [value])[0] if abs(value) >= 2**-126 else 0.0

    class InSingles(ast.NodeTransformer):
        def visit_BinOp(self, node):
            return ast.Call(ast.Name("single", ast.Load()), [self.generic_visit(node)], [])

    board = {"single": single}
    exec(ast.unparse(InSingles().visit(ast.parse(SOURCE.read_text("utf-8")))), board)
    assert str(board["gof"]([187, 13])).splitlines()[:2] == ["χ²=151.38", "p=8.66E-35"]
    for heads in range(100, 201):
        shown = str(board["gof"]([heads, 200 - heads])).splitlines()[1].removeprefix("p=")
        assert float(shown) == pytest.approx(float(upper_tail((heads - 100) ** 2 / 50, 1)), 0.01, 1e-35)
