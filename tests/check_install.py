"""Installs chigof in a fresh venv and uses it, first without NumPy and then with it.

`python tests/check_install.py SOURCE`, where SOURCE is a wheel, an sdist or a git URL.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

LARGEST_WHEEL = 1_000_000
# musl systems may lack libgcc_s, so maturin puts a copy in their wheels.
BUNDLED_LIBGCC = 250_000
LISTS = """
import chigof, importlib.resources, importlib.util
assert importlib.util.find_spec("numpy") is None and importlib.util.find_spec("micro") is None
assert {"py.typed", "_core.pyi"} <= {file.name for file in importlib.resources.files("chigof").iterdir()}
assert chigof.chi2gof(range(100), cdf=chigof.Uniform(0, 99))[2].O == [10] * 10
try:
    chigof.chi2.sf([1, 2], 3)
except ImportError as error:
    print(error)
"""
ARRAYS = "import chigof, numpy; print(chigof.chisquare(numpy.array([[60, 50], [40, 50]])).statistic)"


def check(source, folder):
    venv.create(folder, with_pip=True)

    def run(program, *arguments):
        command = [Path(folder, "Scripts" if os.name == "nt" else "bin", program), *arguments]
        environment = os.environ | {"PYTHONUTF8": "1"}
        return subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")

    run("pip", "install", "--no-deps", source)
    assert run("chigof", "13,10,6,9,8,14") == "χ²=4.6\np=.4666162741\ndf=5\n"
    assert "pip install numpy" in run("python", "-c", LISTS)
    run("pip", "install", "numpy")
    assert run("python", "-c", ARRAYS) == "[4. 0.]\n"


if __name__ == "__main__":
    source = sys.argv[1] if "://" in sys.argv[1] else os.path.abspath(sys.argv[1])
    if source.endswith(".whl"):
        allowance = BUNDLED_LIBGCC if "musllinux" in Path(source).name else 0
        assert os.path.getsize(source) <= LARGEST_WHEEL + allowance, (
            f"the wheel has {os.path.getsize(source)} bytes"
        )
    with tempfile.TemporaryDirectory() as folder:
        check(source, folder)
    print(f"installs and runs on Python {sys.version.split()[0]}")
