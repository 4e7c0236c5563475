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
    from chigof import GofError, Tally, gof
    from chigof._cli.jobs import run_job
    from chigof._cli.options import parse
    from chigof._cli.typed import parse_list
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


COMMANDS = [
    *("counts", "counts --column observed", "counts --across", "counts --no-header --decimal comma"),
    *("counts --expected a=1,b=2 --keep 5", "tally", "tally --column 2 --header", "tally --column label"),
    *("fit normal", "fit normal --column observed --drop 2", "fit poisson --column 1 --frequency 2"),
    *(
        "fit normal --all",
        "tally --all",
        "tally --frequency 2",
        "tally --keep 1-3",
        "fit gamma --rounding down",
    ),
]


def files(data):
    FILE.write_bytes(data)
    with contextlib.suppress(GofError):
        result, report = run_job(parse([*COMMANDS[len(data) % len(COMMANDS)].split(), str(FILE)]))
        assert 0 <= result.pvalue <= 1
        print(report.note(), report.warning(), json.dumps(report.to_dict()), file=io.StringIO())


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
        b"| c | n | % |\n|---|---|---|\n| a | $9 | 25 |\n| b | 27 | 75 |\n| | 36 |\nSource: x\n",
        b"# t w\n      9 a\n     11 b\n",
        b",a,b,Total\nobserved,9,11,20\nexpected,1,1,2\n",
        b"id,w\n" + b"".join(b"%d,%d\n" % (at, at * at % 7) for at in range(40)) + b"Mean,3\n",
        b"class,n\n<10,8\n10-19,30\n20 to 29,25\n30+,9\n",
        b"{13,10,6}\n{1,1,1}\n",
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
