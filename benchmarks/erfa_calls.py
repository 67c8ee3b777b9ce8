"""Time ``ModelErfa().atco13`` beside pyerfa's ``atco13``.

Run ``python benchmarks/erfa_calls.py``. Each run has dates that no other has met, so
whatever is fitted for them is part of its time.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import erfa
import numpy as np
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


def main() -> None:
    """Print the table."""
    scale = start(__doc__)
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


if __name__ == "__main__":
    main()
