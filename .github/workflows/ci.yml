name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    # Weekly, to notice changes in astropy and in the IERS tables that it ships
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    name: Tests on ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.12", "3.13", "3.14"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # The README's command, without the peers. The job "everything" has those.
      - run: python -m pip install ".[test]"
      - run: python -m pytest

  everything:
    name: Linters, manual, wheel, peers, coverage, old dependencies and astropy's tests
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run

  astropy-dev:
    name: Tests with the development versions of astropy and pyerfa
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python -m pip install ".[test]"
      - run: >-
          python -m pip install --upgrade
          git+https://github.com/liberfa/pyerfa.git
          git+https://github.com/astropy/astropy.git
      - run: python -m pytest
