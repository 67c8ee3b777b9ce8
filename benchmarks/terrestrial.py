"""Time satellite states from the GCRS to the ground, and the IERS's finer terms.

Run ``python benchmarks/terrestrial.py``. Astropy would take minutes for a million
states, at the same cost for each, so it is timed on a hundredth of them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import astropy.units as u
import numpy as np
from astropy import coordinates as coords
from astropy.time import Time
from timing import Call, median_seconds, peak_bytes, show, start

import astroprec as ap

RANDOM = np.random.default_rng(22)
SHARE_FOR_ASTROPY = 100


def times_in(days: float, count: int) -> Time:
    """Return times in UTC, in order, within the ``days`` before 2020."""
    return Time(58849 - days, np.sort(RANDOM.uniform(0, days, count)), format="mjd")


def states(time: Time, with_velocities: bool = True) -> coords.SkyCoord:
    """Return a state in the GCRS for each time."""
    shape = (3, *time.shape)
    data = coords.CartesianRepresentation(RANDOM.normal(0, 2e4, shape) * u.km)
    if with_velocities:
        velocity = RANDOM.normal(0, 3, shape) * u.km / u.s
        data = data.with_differentials(coords.CartesianDifferential(velocity))
    return coords.SkyCoord(coords.GCRS(data, obstime=time))


def transform(coord: coords.SkyCoord, frame_class: Any, **models: str) -> Call:
    """Return the call to time, with a new Time so that astropy's caches are empty."""
    time = coord.obstime.copy()
    if "equinox" in frame_class.frame_attributes:
        icrs = coords.SkyCoord(coord.data, frame="icrs")
        return lambda: icrs.transform_to(frame_class(equinox=time, **models))
    gcrs = coords.SkyCoord(coords.GCRS(coord.data, obstime=time))
    return lambda: gcrs.transform_to(frame_class(obstime=time, **models))


def against_itrs(count: int) -> None:
    """Compare with astropy, for the states of one week."""
    rows = []
    for label, with_velocities in [("states", True), ("positions", False)]:
        many = states(times_in(7, count), with_velocities)
        few = many[::SHARE_FOR_ASTROPY]
        rivals = [
            partial(transform, many, ap.Terrestrial),
            partial(transform, few, coords.ITRS),
        ]
        for prepare in rivals:
            prepare()()
        ours, theirs = median_seconds(rivals, repeats=3)[:, 0] / [len(many), len(few)]
        memory = peak_bytes(rivals[0]()) / count
        rows.append((label, ours * 1e6, theirs * 1e6, theirs / ours, memory))
    show(
        f"{count} rows in a week, from the GCRS, in processor time",
        "rows; Terrestrial, µs a row; ITRS, µs a row; gain; Terrestrial, bytes a row",
        rows,
    )


def against_default(count: int, **choice: str) -> None:
    """Compare with the default, for dense, scattered and single times."""
    week, decades = times_in(7, count), times_in(10_000, max(count // 100, 2))
    rows = []
    for label, frame_class, coord, repeats in [
        ("states in a week", ap.Terrestrial, states(week), 3),
        ("positions in a week", ap.Terrestrial, states(week, False), 3),
        ("positions in a week", ap.TrueEquatorial, states(week, False), 3),
        ("positions in a week", ap.TrueEcliptic, states(week, False), 3),
        ("states in 27 years", ap.Terrestrial, states(decades), 5),
        ("one state", ap.Terrestrial, states(week[0]), 51),
    ]:
        if choice.keys() - frame_class.frame_attributes.keys():
            continue
        rivals: list[Callable[[], Call]] = [
            partial(transform, coord, frame_class, **keywords)
            for keywords in ({}, choice)
        ]
        # The first use reads the IERS table, and fits the forecast.
        rivals[1]()()
        default, chosen = median_seconds(rivals, repeats)[:, 0]
        name = frame_class.__name__
        rows.append((label, coord.size, name, default, chosen, chosen / default))
    show(
        f"The cost of {choice}, in processor time",
        "work; rows; frame; default, s; chosen, s; ratio",
        rows,
    )


def main() -> None:
    """Print the tables."""
    count = max(int(1_000_000 * start(__doc__)), 2 * SHARE_FOR_ASTROPY)
    against_itrs(count)
    against_default(count, nutation="observed")
    against_default(count, eop="IERS2010")


if __name__ == "__main__":
    main()
