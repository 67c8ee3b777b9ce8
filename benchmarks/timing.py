"""Clocks and tables for the benchmarks."""

import argparse
import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Sequence
from typing import Any

import astropy
import numpy as np
from astropy.table import Table
from astropy.utils import iers

import astroprec as ap

Call = Callable[[], Any]


def start(description: str) -> float:
    """Read the command line, say what is running, and return the scale of the work."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--scale", type=float, default=1, help="multiplies row counts")
    scale = parser.parse_args().scale
    iers.conf.auto_download, iers.conf.auto_max_age = False, None
    print(
        f"astroprec {ap.__version__}, astropy {astropy.__version__}, NumPy "
        f"{np.__version__}, Python {platform.python_version()}, {os.cpu_count()} "
        f"{platform.machine()} cores. A gain is the peer's time over the program's."
    )
    return scale


def seconds(call: Call) -> np.ndarray:
    """Return the processor time, of all threads, and the wall time of one call."""
    before = time.process_time(), time.perf_counter()
    call()
    return np.subtract((time.process_time(), time.perf_counter()), before)


def median_seconds(rivals: Sequence[Callable[[], Call]], repeats: int) -> np.ndarray:
    """Time what each rival prepares, in turn, so that a drift in speed hits all."""
    rounds = [[seconds(prepare()) for prepare in rivals] for _ in range(repeats)]
    return np.median(rounds, axis=0)


def peak_bytes(call: Call) -> int:
    """Return the peak of memory allocated during one call."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def show(title: str, names: str, rows: Sequence[Sequence[Any]]) -> None:
    """Print a table to three figures."""
    table = Table(rows=rows, names=names.split("; "))
    for column in table.itercols():
        if column.dtype.kind == "f":
            column[:] = [float(f"{value:.3g}") for value in column]
            column.format = "g"
    print(f"\n{title}\n")
    table.pprint_all()
