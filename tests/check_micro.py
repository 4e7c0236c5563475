"""Runs python/micro/chigof.py on MicroPython, and checks each answer against mpmath.

`python tests/check_micro.py MICROPYTHON` uses a desktop build.
`python tests/check_micro.py FIRMWARE.elf` uses an emulated Cortex-M3, as tests/platforms/micropython does.
"""

import random
import subprocess
import sys
import tempfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath

SOURCE = Path(__file__).parents[1] / "python" / "micro" / "chigof.py"
DIE = "from chigof import gof\nprint(gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]))"
# One line for each case. A float goes out as whole numbers, since a board prints too few digits.
RUNNER = """
from math import frexp, ldexp
from chigof import chi2, gof
def show(p, screen=""):
    print("=>", int(ldexp(frexp(p)[0], 53)), frexp(p)[1] - 53, screen.replace("\\n", " "))
def table(*lists):
    result = gof(*lists)
    show(result.pvalue, str(result))
def tail(x, df):
    show(chi2.sf(x, df))
"""
# The emulated board has no files, so its loader puts the source in memory.
BOARD_IMPORT = """
import sys, uctypes, vfs, io
source = io.BytesIO(uctypes.bytes_at(0x21000000, {size}))
class Drive:
    def mount(self, *_): pass
    def stat(self, path):
        if path != "/chigof.py": raise OSError(2)
        return (0x8000,) + (0,) * 9
    def open(self, *_): return source
vfs.mount(Drive(), "/drive")
sys.path.append("/drive")
"""
# Fills the heap until only the given number of bytes is free.
BALLAST = (
    "import gc; gc.collect(); ballast = []\nwhile gc.mem_free() > {free}: ballast = [ballast, bytes(256)]"
)


def on_desktop(micropython, steps, heap):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "chigof.py").write_bytes(SOURCE.read_bytes())
        Path(folder, "main.py").write_text("\n".join(steps))
        command = [Path(micropython).resolve(), "-X", f"heapsize={heap or 8000}k", "main.py"]
        return subprocess.check_output(command, cwd=folder, encoding="utf-8", timeout=120)


def on_board(firmware, steps, heap):
    command = ["qemu-system-arm", "-M", "mps2-an385", "-nographic", "-monitor", "null", "-semihosting"]
    command += ["-serial", "stdio", "-kernel", firmware]
    command += ["-device", f"loader,file={SOURCE},addr=0x21000000,force-raw=on"]
    setup = [BOARD_IMPORT.format(size=SOURCE.stat().st_size)]
    setup += [BALLAST.format(free=heap * 1000)] if heap else []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as board:

        def exchange(sent, prompt):
            board.stdin.write(sent)
            received = b""
            while not received.endswith(prompt):
                byte = board.stdout.read(1)
                assert byte, f"the board stopped after {received}"
                received += byte
            return received

        try:
            exchange(b"", b">>> ")
            # Ctrl-A starts the raw REPL. It answers code and Ctrl-D with OK, output, Ctrl-D, error, Ctrl-D.
            exchange(b"\x01", b"exit\r\n>")
            answers = [exchange(step.encode() + b"\x04", b"\x04>").split(b"\x04") for step in setup + steps]
        finally:
            board.kill()
    errors = [error for _, error, _ in answers if error]
    assert not errors, errors[0].decode()
    return b"".join(output[2:] for output, _, _ in answers).decode().replace("\r", "")


def upper_tail(x, df):
    return mpmath.gammainc(mpmath.mpf(df) / 2, mpmath.mpf(x) / 2, regularized=True)


def pearson(observed, expected):
    weights = [Fraction(str(weight)) for weight in expected or [1] * len(observed)]
    scale = sum(observed) / sum(weights)
    exact = sum(
        (count - scale * weight) ** 2 / (scale * weight)
        for count, weight in zip(observed, weights, strict=True)
    )
    return mpmath.mpf(exact.numerator) / exact.denominator


def tables(rng):
    """Observed and expected counts, and whether every float width holds the latter exactly."""
    yield [50_000_001, 49_999_999], None, True
    yield [56_250_003, 18_750_000, 18_749_998, 6_249_999], [0.5625, 0.1875, 0.1875, 0.0625], True
    for case in range(600):
        classes = rng.choice([2, 3, 6, 16, 50, 256])
        mean, spread = 10 ** rng.uniform(1, 8), 1 + rng.uniform(0, 4) / classes**0.5
        weights = [rng.randint(1, 9) if case % 3 else 1 for _ in range(classes)]
        observed = [max(0, round(rng.gauss(mean * w, spread * (mean * w) ** 0.5))) for w in weights]
        yield observed, [None, weights, [w / 10 for w in weights]][case % 3], case % 3 < 2


def tails(rng):
    for _ in range(1000):
        df = round(10 ** rng.uniform(0, 5))
        # Eighths are the same number in every float width. They are sent as fractions,
        # because a board reads long decimals inexactly.
        yield max(1, round(8 * (df + rng.uniform(-3, 9) * (2 * df) ** 0.5))) / 8, df


def require_right_digits(shown, true, floor):
    """What is shown is within a unit of its last place. Zeros that are left off count as places not shown."""
    if shown == "0":
        assert true < floor, (shown, true)
    elif shown != "?":
        unit = mpmath.mpf(10) ** Decimal(shown).as_tuple().exponent
        assert abs(mpmath.mpf(shown) - true) <= unit, (shown, true)


def main(program):
    mpmath.mp.dps = 30
    is_board = program.endswith(".elf")
    run, heap = (on_board, 20) if is_board else (on_desktop, 32)
    bits = int(run(program, ["print(sum(1 + 2.0**-n > 1 for n in range(60)))"], None))
    screen, bound = {
        53: ("χ²=4.6 p=.4666162741 df=5", 1e-12),
        24: ("χ²=4.6 p=.46662 df=5", 1e-5),
        22: ("χ²=4.6 p=.4666 df=5", 1e-4),
    }[bits]
    die = run(program, [DIE], heap)
    assert die.split() == screen.split(), die

    rng = random.Random(1)
    lists, points = list(tables(rng)), list(tails(rng))
    steps = [f"table({observed}, {expected})" for observed, expected, _ in lists]
    steps += [f"tail({int(8 * x)} / 8, {df})" for x, df in points]
    answers = iter(run(program, [RUNNER, *steps], None).splitlines())

    def next_answer(x, df):
        _, mantissa, exponent, *screen = next(answers).split()
        true = upper_tail(x, df)
        error = float(abs(mpmath.ldexp(int(mantissa), int(exponent)) / true - 1))
        return error if true > 1e-6 else 0, true, [line.split("=")[1] for line in screen]

    worst = {"whole numbers": 0, "rounded weights": 0, "chi2.sf": 0}
    for observed, expected, is_exact in lists:
        statistic = pearson(observed, expected)
        error, true, shown = next_answer(statistic, len(observed) - 1)
        require_right_digits(shown[0], statistic, 1e-99 if is_exact else 1e-3)
        require_right_digits(shown[1], true, 1e-35 if is_exact else 1e-3)
        assert not is_exact or "?" not in shown, shown
        kind = "whole numbers" if is_exact else "rounded weights"
        worst[kind] = max(worst[kind], error)
    worst["chi2.sf"] = max(next_answer(*point)[0] for point in points)

    print(f"{bits}-bit significands: the die runs in {heap} kB. Worst relative errors for p above 1e-6:")
    print(", ".join(f"{kind} {error:.1e}" for kind, error in worst.items()))
    assert max(worst["whole numbers"], worst["chi2.sf"]) <= bound


if __name__ == "__main__":
    main(sys.argv[1])
