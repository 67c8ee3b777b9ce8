"""Time astroprec beside astropy, Skyfield and raw pyerfa, and print the ratios.

Run ``python benchmarks/run.py`` (about ten minutes, 8 GB of memory), or add
``--scale 0.01`` for a quick look. Every call gets fresh times, so no cache helps.
"""

import argparse
import os
import platform
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import astropy
import erfa
import numpy as np
from astropy.table import Table
from astropy.utils import iers
from contenders import TWINS, Contender, Job, contenders, frame_contender, random_job

import astroprec as ap

# The peers with no fast path take the same time for each row however many there are,
# and Skyfield needs kilobytes a row, so they get a sample.
SAMPLE_ROWS = 20_000
ONE_YEAR, TWO_MILLENNIA = (2024.0, 2025.0), (1000.0, 3000.0)


def seconds(contender: Contender, job: Job) -> float:
    """Time one call, with its arguments made beforehand."""
    call = contender.prepare(job)
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def bytes_per_row(contender: Contender, job: Job) -> float:
    """Return the peak of memory allocated during one call."""
    call = contender.prepare(job)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / job.rows


def error(contender: Contender, plain: Contender, job: Job) -> float:
    """Return the largest distance from plain astropy, in microarcseconds."""
    first, second = (
        each.directions(each.prepare(job)()) for each in (contender, plain)
    )
    return erfa.sepp(first, second).max() * erfa.DR2AS * 1e6


def median_seconds(
    rivals: list[Contender], make_job: Callable[[], Job], repeats: int
) -> np.ndarray:
    """Time the rivals in turn, so that a drift in the machine's speed hits all."""
    rounds = [[seconds(each, make_job()) for each in rivals] for _ in range(repeats)]
    return np.median(rounds, axis=0)


def many_times(rows: int, huge: int) -> tuple[Table, Table]:
    """Give each row its own UTC time within one year."""
    speed, scaling = [], []
    for frame in ("TrueEcliptic", "ApparentEquatorial", "Horizontal"):
        job = partial(random_job, years=ONE_YEAR, scale="utc")
        ours, plain, *others = contenders(frame)
        sample = min(rows, SAMPLE_ROWS)
        results = {}
        for each in (ours, plain, *others):
            count = sample if each.sampled else rows
            seconds(each, job(100))
            repeats = 5 if each is ours else 1
            (taken,) = median_seconds([each], partial(job, count), repeats)
            memory = bytes_per_row(each, job(rows if each is ours else sample))
            results[each.name] = (count, taken / count, memory)
        for each in (ours, plain, *others):
            count, per_row, memory = results[each.name]
            miss = 0.0 if each is plain else error(each, plain, job(sample))
            gain = results[plain.name][1] / per_row
            speed.append((frame, each.name, count, per_row * 1e6, gain, miss, memory))

        # In turn, as the machine's speed drifts over the minutes that astropy takes.
        pairs = [[seconds(ours, job(n)) / n for n in (rows, huge)] for _ in range(5)]
        slowdown = np.median([large / small for small, large in pairs])
        memory = bytes_per_row(ours, job(huge))
        scaling.append((frame, huge, slowdown, memory, memory / results[plain.name][2]))
    return (
        Table(
            rows=speed,
            names=("frame", "program", "rows", "us/row", "gain", "error/uas", "B/row"),
        ),
        Table(rows=scaling, names=("frame", "rows", "slowdown", "B/row", "of astropy")),
    )


def sparse_times(rows: int) -> Table:
    """Spread the times too thinly to interpolate."""
    rivals = contenders("TrueEcliptic")[:2]
    job = partial(random_job, rows, years=TWO_MILLENNIA, scale="tt")
    ours, plain = median_seconds(rivals, job, 7)
    return Table(
        rows=[("TrueEcliptic", rows, plain / ours)], names=("frame", "rows", "gain")
    )


def one_time(rows: int) -> Table:
    """Find the least gain over all precession models, at a single time."""
    models = ap.available_models()
    names = [*models["name"][models["kind"] == "precession"], ap.P04()]
    results = []
    for frame in TWINS:
        rivals = [contenders(frame)[1], *(frame_contender(frame, m) for m in names)]
        gains = []
        for count, repeats in ((1, 41), (rows, 3)):
            job = partial(random_job, count, years=ONE_YEAR, scale="utc", one_time=True)
            plain, *ours = median_seconds(rivals, job, repeats)
            gains.append(plain / max(ours))
        results.append((frame, *gains))
    return Table(rows=results, names=("frame", "gain, 1 star", f"gain, {rows} stars"))


def show(title: str, table: Table) -> None:
    """Print a table to three figures."""
    for column in table.itercols():
        if column.dtype.kind == "f":
            column[:] = [float(f"{value:.3g}") for value in column]
            column.format = "g"
    print(f"\n{title}\n")
    table.pprint_all()


def main() -> None:
    """Run every benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies row counts")
    scale = parser.parse_args().scale
    iers.conf.auto_download = False
    rows, huge, sparse = (max(int(n * scale), 2) for n in (1e6, 1e7, 1e4))

    print(
        f"astroprec {ap.__version__}, astropy {astropy.__version__}, NumPy "
        f"{np.__version__}, Python {platform.python_version()}, {os.cpu_count()} "
        f"{platform.machine()} cores. A gain is astropy's time over the program's."
    )
    show("One time, slowest precession model", one_time(rows))
    show("Times spread over the years 1000 to 3000", sparse_times(sparse))
    speed, scaling = many_times(rows, huge)
    show("Random times in one year", speed)
    show("Ten times as many rows: time and memory for each", scaling)


if __name__ == "__main__":
    main()
