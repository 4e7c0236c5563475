"""Freezes a program with PyInstaller and runs it: `python tests/check_frozen.py`.

The program reaches the modules that only the extension imports, and those loaded on first use.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = """
import array, chigof
result = chigof.gof({"a": 2, "b": 1, "c": 3}, {"c": 1, "b": 1, "a": 1.0})
print(result.summary().splitlines()[-2], result.to_dict()["df"], str(result).split()[-1])
print(chigof.gof(array.array("d", [60, 40]), range(1, 3)).df)
print(chigof.fit_test({"0-1": 30, 2: 20, "3+": 30}, chigof.Poisson).df, end=" ")
print(chigof.Tally().add(b"aa").to_json()[-4:])
try:
    chigof.nag.g08cgf([1], [], "N")
except chigof.GofError as error:
    print(error.ifail)
"""
LEFT_OUT = ["numpy", "matplotlib", "IPython"]

with tempfile.TemporaryDirectory() as folder:
    Path(folder, "program.py").write_text(PROGRAM)
    flags = ["--onefile", "--log-level=ERROR", *(f"--exclude-module={name}" for name in LEFT_OUT)]
    subprocess.run([sys.executable, "-m", "PyInstaller", *flags, "program.py"], cwd=folder, check=True)
    done = subprocess.run([Path(folder, "dist", "program")], capture_output=True, text=True, check=False)
assert done.stdout.splitlines() == ["chi-square = 1, df = 2, p = 0.6065 2 df=2", "1", "1 [2]}", "1"], done
assert "LowCountWarning" in done.stderr, done
print("a frozen program runs")
