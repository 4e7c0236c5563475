"""Coverage-guided fuzzing with atheris: `python tests/fuzz.py {lists,files,tally} -max_total_time=600`.

Any outcome but a result or a clear error is a finding. The core has its own fuzzer, among its tests.
"""

import contextlib
import io
import json
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["chigof"]):
    from chigof import GofError, Tally, fit_test, gof
    from chigof._cli.counts import read_counts
    from chigof._cli.numerals import parse_list
    from chigof._cli.values import read_values
    from chigof._distributions import Normal

FOLDER = tempfile.TemporaryDirectory()
FILE = Path(FOLDER.name, "input.csv")
TABLE = 'Title\n\nlabel,observed,expected\n"é",1 300,0.5\nb,10,1/2\nTotal,1310,\n'


def lists(data):
    observed, _, expected = data.decode(errors="replace").partition("\n")
    with contextlib.suppress(GofError):
        result = gof(parse_list(observed, "observed"), parse_list(expected, "expected") or None)
        assert 0 <= result.pvalue <= 1
        print(result, result.summary(), json.dumps(result.to_dict(), allow_nan=False), file=io.StringIO())


def files(data):
    FILE.write_bytes(data)
    column, decimal = [None, "observed"][len(data) % 2], [None, "point", "comma"][len(data) % 3]
    with contextlib.suppress(GofError):
        observed, expected, lines = read_counts(str(FILE), column, decimal)
        assert len(observed) == len(lines) == len(expected or lines)
        gof(observed, expected).summary()
    with contextlib.suppress(GofError):
        values, lines = read_values(str(FILE), column, decimal)
        assert len(values) == len(lines)
        fit_test(values, Normal, min_expected=0.5)


def tally(data):
    try:
        loaded = Tally.from_json(data)
    except GofError:
        return
    assert Tally.from_json(loaded.to_json()) == loaded
    with contextlib.suppress(GofError):
        (loaded + loaded).test().summary()
    if loaded.edges:
        with contextlib.suppress(GofError):
            loaded.test(Normal(0, 1)).summary()


SEEDS = {
    lists: [b"{13,10,6}\n1/2, 25%,.25e0"],
    files: [
        TABLE.encode(),
        TABLE.replace(",", ";").replace(".", ",").encode("utf-16"),
        b"sep=|\n1,5\n2,500\nNA\n7\n",
    ],
    tally: [
        each.to_json().encode() for each in (Tally([0, 1e300]).add([1]), Tally().add(["a", 1.5, (1, None)]))
    ],
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    target = {each.__name__: each for each in SEEDS}[sys.argv[1]]
    corpus = Path(FOLDER.name, "corpus")
    corpus.mkdir()
    for number, seed in enumerate(SEEDS[target]):
        (corpus / str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], "-timeout=10", *sys.argv[2:], str(corpus)], target)
    atheris.Fuzz()
