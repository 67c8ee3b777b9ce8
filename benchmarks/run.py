"""Time astroprec beside astropy, Skyfield and pyerfa, at one time and at dense ones.

Run ``python benchmarks/run.py`` (about five minutes, 8 GB of memory), or add
``--scale 0.01`` for a quick look. Every call gets fresh times, so no cache helps.
"""

from collections.abc import Callable
from functools import partial

import erfa
import numpy as np
from contenders import TWINS, Contender, Job, contenders, frame_contender, random_job
from timing import Call, median_seconds, peak_bytes, show, start

import astroprec as ap

# The peers with no fast path take the same time for each row however many there are,
# and Skyfield needs kilobytes a row, so they get a sample.
SAMPLE_ROWS = 20_000
year_job = partial(random_job, years=(2024.0, 2025.0), scale="utc")


def fresh(contender: Contender, rows: int, **details: bool) -> Callable[[], Call]:
    """Return what prepares a call on a new job."""
    return lambda: contender.prepare(year_job(rows, **details))


def error(contender: Contender, plain: Contender, job: Job) -> float:
    """Return the largest distance from plain astropy, in microarcseconds."""
    first, second = (
        each.directions(each.prepare(job)()) for each in (contender, plain)
    )
    return erfa.sepp(first, second).max() * erfa.DR2AS * 1e6


def many_times(rows: int, huge: int) -> None:
    """Give each row its own UTC time within one year."""
    speed, scaling, sample = [], [], min(rows, SAMPLE_ROWS)
    for frame in ("TrueEcliptic", "ApparentEquatorial", "Horizontal"):
        ours, plain, *_ = rivals = contenders(frame)
        times = {}
        for each in rivals:
            count = sample if each.sampled else rows
            fresh(each, 100)()()
            repeats = 5 if each is ours else 1
            (taken,) = median_seconds([fresh(each, count)], repeats)
            times[each] = taken / count
        for each in rivals:
            count = rows if each is ours else sample
            memory = peak_bytes(fresh(each, count)()) / count
            miss = 0.0 if each is plain else error(each, plain, year_job(sample))
            gains = times[plain] / times[each]
            speed.append((frame, each.name, times[each][0] * 1e6, *gains, miss, memory))
        small, large = median_seconds([fresh(ours, rows), fresh(ours, huge)], 3)
        memory = peak_bytes(fresh(ours, huge)()) / huge
        scaling.append((frame, *(large / huge) / (small / rows), memory))
    names = "frame; program; cpu us/row; cpu gain; wall gain; error/uas; B/row"
    show(f"{rows} random times in one year", names, speed)
    show(
        f"{huge} rows: the time for each, as a ratio",
        "frame; cpu; wall; B/row",
        scaling,
    )


def one_time(rows: int) -> None:
    """Find the least gain over all precession models, at a single time."""
    models = ap.available_models()
    names = [*models["name"][models["kind"] == "precession"], ap.P04()]
    results = []
    for frame in TWINS:
        rivals = [contenders(frame)[1], *(frame_contender(frame, m) for m in names)]
        gains = []
        for count, repeats in ((1, 41), (rows, 3)):
            calls = [fresh(each, count, one_time=True) for each in rivals]
            plain, *ours = median_seconds(calls, repeats)
            gains += list(plain / np.max(ours, axis=0))
        results.append((frame, *gains))
    names = f"frame; 1 star, cpu; 1 star, wall; {rows}, cpu; {rows}, wall"
    show("Gains at one time, with the slowest precession model", names, results)


if __name__ == "__main__":
    scale = start(__doc__)
    rows, huge = (max(int(n * scale), 2) for n in (1e6, 1e7))
    one_time(rows)
    many_times(rows, huge)
