# Builds the wheels and the sdist, tests those that a runner can run, and keeps them as artifacts.
# It publishes nothing.
name: wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    runs-on: ${{ matrix.platform.os }}
    strategy:
      fail-fast: false
      matrix:
        # The 3.11 wheel is abi3, and works on all later versions that have a GIL.
        python: ["3.10", "3.11", "3.14t"]
        platform:
          - { os: ubuntu-24.04, target: x86_64, libc: "2014", test: native }
          - { os: ubuntu-24.04-arm, target: aarch64, libc: "2014", test: native }
          # PyPI has no NumPy for armv7; tests/platforms/arm tests that wheel with Debian's.
          - { os: ubuntu-24.04, target: armv7, libc: "2014" }
          - { os: ubuntu-24.04, target: x86_64, libc: musllinux_1_2, test: alpine }
          - { os: ubuntu-24.04-arm, target: aarch64, libc: musllinux_1_2, test: alpine }
          - { os: ubuntu-24.04, target: armv7, libc: musllinux_1_2 }
          - { os: macos-15, target: aarch64, test: native }
          - { os: macos-15-intel, target: x86_64, test: native }
          - { os: windows-latest, target: x64, test: native }
    env:
      PYTHONUTF8: "1"
      CHECKS: >-
        python tests/check_install.py dist/*.whl &&
        python -m pip install pytest mpmath dist/*.whl &&
        python -m pytest -q --without-peers
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.platform.target }}
          manylinux: ${{ matrix.platform.libc || 'auto' }}
          args: --release --locked --out dist --interpreter ${{ matrix.python }}
      - if: matrix.platform.test == 'native'
        run: bash -c "$CHECKS"
      # Python has no free-threaded Alpine image.
      - if: matrix.platform.test == 'alpine' && matrix.python != '3.14t'
        run: docker run --rm -v "$PWD:/src" -w /src python:${{ matrix.python }}-alpine sh -c "$CHECKS"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ runner.os }}-${{ matrix.platform.target }}-${{ matrix.platform.libc }}-${{ matrix.python }}
          path: dist

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - run: python3 tests/check_install.py dist/*.tar.gz
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist
