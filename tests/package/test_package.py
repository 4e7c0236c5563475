"""What importing costs, what is public, and that every example in help() is true."""

import ast
import doctest
import inspect
import pickle
import re
from modulefinder import ModuleFinder
from pathlib import Path

import chigof
import pytest
from generators.stub_docs import public_definitions
from support import run_python

FAMILIES = "Normal Uniform Exponential Gamma ChiSquare Weibull LogNormal Poisson Binomial Geometric Discrete"
WARNINGS = "Dropped FractionalCount LowCount NoFreedom Reading Rounding Totals"
PUBLIC = {
    chigof: "gof chi2gof chisquare power_divergence fit_test chi2 ti nag Tally Result GofError GofWarning "
    + "two_sample NegativeBinomial "
    + "".join(f"{name}Warning " for name in WARNINGS.split())
    + FAMILIES,
    chigof.chi2: "sf cdf pdf logsf logcdf logpdf isf ppf interval",
    chigof.ti: "gof_test chi2cdf chi2pdf display",
    chigof.nag: "g08cgf frequencies",
}
WITHOUT_ARRAYS = """
    import sys, chigof
    x = [at * at % 101 for at in range(1, 400)]
    result = chigof.gof({"a": 30, "b": 10}, {"b": 1, "a": 2}, method="exact")
    str(result), result.summary(), result.to_dict()
    chigof.chi2gof(x), chigof.chi2gof(iter(x), nbins=30, cdf=lambda x: x / 101), chigof.chisquare(x)
    chigof.fit_test(x, chigof.Normal), chigof.nag.frequencies(x, [9]), chigof.Tally([9]).add(x).test()
    chigof.chi2.sf(1, 1), chigof.ti.chi2cdf(0, 1, 1)
"""


def public_names(owner):
    return sorted(name for name in dir(owner) if not name.startswith("_"))


def documented():
    yield chigof
    for module in PUBLIC:
        for member in (getattr(module, name) for name in public_names(module)):
            yield member
            if inspect.isclass(member) and not issubclass(member, Exception):
                yield from filter(callable, (getattr(member, name) for name in public_names(member)))


@pytest.mark.parametrize("module", PUBLIC)
def test_only_the_designed_names_are_public(module):
    assert public_names(module) == sorted(PUBLIC[module].split())


@pytest.mark.parametrize(
    "member", list(documented()), ids=lambda each: getattr(each, "__qualname__", each.__name__)
)
def test_help_has_a_true_example(member):
    if member is chigof.Result.plot:
        pytest.importorskip("matplotlib")
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(member), {}, member.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed


def test_functions_pickle_for_worker_processes():
    for function in (chigof.gof, chigof.chi2.sf, chigof.chi2gof, chigof.Normal):
        assert pickle.loads(pickle.dumps(function)) is function


def test_one_test_loads_only_the_extension():
    code = """
        import sys
        before = set(sys.modules)
        import chigof
        chigof.gof([9, 8]).pvalue
        print(*sorted(set(sys.modules) - before))
    """
    assert run_python(code) == "chigof chigof._core"


def test_lists_import_no_heavy_library():
    assert run_python(WITHOUT_ARRAYS + "    print({'numpy', 'pandas', 'scipy'} & {*sys.modules})") == "set()"


@pytest.mark.parametrize(
    ("missing", "call"),
    [
        ("numpy", "chi2.sf([1, 2], 3)"),
        ("numpy", "chisquare([[1, 2], [3, 4]])"),
        ("matplotlib", "gof([9, 8]).plot()"),
    ],
)
def test_a_missing_library_gives_a_plain_message(missing, call):
    code = f"""
    import sys; sys.modules["{missing}"] = None
    {WITHOUT_ARRAYS}
    try:
        chigof.{call}
    except ImportError as error:
        print(error)
    """
    assert f"pip install {missing}" in run_python(code)


def test_each_module_that_the_extension_imports_is_named_for_freezers():
    source = (Path(__file__).parents[2] / "rust" / "bindings" / "src" / "python.rs").read_text("utf-8")
    finder = ModuleFinder([str(Path(chigof.__file__).parents[1])], excludes=["numpy", "matplotlib"])
    finder.import_hook("chigof")
    assert set(re.findall(r'"(chigof\.[\w.]+)"', source)) - set(finder.modules) == set()


def test_the_stub_has_the_extensions_docstrings():
    text = Path(chigof.__file__).with_name("_core.pyi").read_text("utf-8")
    found = [(node.name, ast.get_docstring(node), words) for node, words in public_definitions(text)]
    assert {"gof", "two_sample", "sf", "chi2cdf", "Result", "table"} <= {name for name, *_ in found}
    assert [name for name, own, words in found if own != words or not own] == [], "run stub_docs.py"
