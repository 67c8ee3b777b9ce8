"""Time ``ModelErfa().atco13`` beside pyerfa's, and a frame in the same kind of loop.

Run ``python benchmarks/erfa_calls.py``. Each run has dates that no other has met, so
whatever is fitted for them is part of its time.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.time import Time
from timing import Call, median_seconds, show, start

import astroprec as ap

RANDOM = np.random.default_rng(28)
STAR = 2.71, 0.174, 1e-5, 5e-6, 0.1, 55.0
SITE = 0.155, -0.527800806, -1.2345856, 2738.0, 2.47e-7, 1.83e-6
WEATHER = 731.0, 12.8, 0.59, 0.55
# Successive runs start this many days apart, from 1965 on.
_FIRST_DAYS = count(38761.0, 48)


def in_a_loop(routine: Callable[..., Any], days: np.ndarray) -> Call:
    """Return the calls to time: one for each date."""
    dates = (next(_FIRST_DAYS) + days).tolist()
    return lambda: [routine(*STAR, erfa.DJM0, mjd, *SITE, *WEATHER) for mjd in dates]


def in_one_call(routine: Callable[..., Any], days: np.ndarray) -> Call:
    """Return the call to time: one for all the dates."""
    return partial(routine, *STAR, erfa.DJM0, next(_FIRST_DAYS) + days, *SITE, *WEATHER)


def frames_in_a_loop(frame_class: Any, calls: int) -> Call:
    """Return the transforms to time: one star, at a new time each second."""
    star, site = SkyCoord(10, 20, unit="deg"), EarthLocation.from_geodetic(31, 30)
    # Astropy's IERS table starts in 1973.
    first = Time(next(_FIRST_DAYS) + 3000, format="mjd")
    times = list(first + np.arange(calls) * u.s)
    return lambda: [
        star.transform_to(frame_class(obstime=time, location=site)) for time in times
    ]


def against_altaz(calls: int) -> None:
    """Compare our frame with astropy's."""
    rivals = [partial(frames_in_a_loop, x, calls) for x in (ap.Horizontal, AltAz)]
    for prepare in rivals:
        prepare()()
    ours, theirs = median_seconds(rivals, repeats=5)[:, 0] / calls * 1e3
    show(
        "One star, with one call a second, in processor time",
        "calls; Horizontal, ms a call; AltAz, ms a call; gain",
        [(calls, ours, theirs, theirs / ours)],
    )


def against_pyerfa(scale: float) -> None:
    """Compare the two routines, for four kinds of work."""
    few, many = max(int(2000 * scale), 20), max(int(20_000 * scale), 20)
    work = {
        "one call a second, in a loop": (in_a_loop, np.arange(few) / erfa.DAYSEC),
        "one call at a time, weeks apart": (in_a_loop, np.arange(few // 4) * 23.3),
        "times in a month, in one call": (in_one_call, RANDOM.uniform(0, 30, many)),
        "dates in 50 years, in one call": (in_one_call, RANDOM.uniform(0, 18262, many)),
    }
    rows = []
    for label, (prepare, days) in work.items():
        rivals = [partial(prepare, x.atco13, days) for x in (ap.ModelErfa(), erfa)]
        rivals[0]()()
        ours, theirs = median_seconds(rivals, repeats=5)[:, 0] / len(days) * 1e6
        rows.append((label, len(days), ours, theirs, theirs / ours))
    show(
        "atco13, in processor time",
        "work; dates; ModelErfa, µs a date; pyerfa, µs a date; gain",
        rows,
    )


def main() -> None:
    """Print both tables."""
    scale = start(__doc__)
    against_pyerfa(scale)
    against_altaz(max(int(300 * scale), 3))


if __name__ == "__main__":
    main()
