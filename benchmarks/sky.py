"""Time risings beside PyEphem and Skyfield, and the search for alignments.

Run ``python benchmarks/sky.py``. The peers find risings alone, while astroprec finds
the transits and settings as well.
"""

from contextlib import suppress
from functools import partial
from importlib.resources import files
from typing import Any

import astropy.units as u
import ephem
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time
from contenders import SITE
from skyfield import almanac, api
from timing import Call, median_seconds, show, start

import astroprec as ap

RANDOM = np.random.default_rng(14)
DE421 = str(files("skyfield_data") / "data/de421.bsp")


def ours(target: Any, jd: np.ndarray) -> Call:
    """Prepare astroprec's search."""
    return partial(
        ap.sky.rise_set,
        target,
        Time(jd + RANDOM.uniform(), format="jd", scale="tt"),
        SITE,
    )


def theirs(target: Any, jd: np.ndarray) -> Call:
    """Prepare PyEphem's."""
    observer = ephem.Observer()
    observer.lon, observer.lat = SITE.lon.rad, SITE.lat.rad
    if isinstance(target, str):
        bodies = [getattr(ephem, target, partial(ephem.star, target))()]
    else:
        bodies = [ephem.FixedBody() for _ in range(len(target))]
        for body, ra, dec in zip(bodies, target.ra.rad, target.dec.rad, strict=True):
            body._ra, body._dec = ra, dec  # noqa: SLF001

    def call() -> None:
        for body in bodies:
            for date in np.ravel(jd - 2415020).tolist():
                with suppress(ephem.CircumpolarError):
                    observer.next_rising(body, start=date)

    return call


def our_year(body: str, days: float, ephemeris: str) -> Call:
    """Prepare astroprec's search for every event in so many days."""
    first = Time(2459000.5 + RANDOM.uniform(), format="jd", scale="tt")
    return partial(
        ap.sky.events, body, first, first + days * u.day, SITE, ephemeris=ephemeris
    )


def skyfields_year(body: str, days: float) -> Call:
    """Prepare Skyfield's search for every rising."""
    kernel, scale = api.load_file(DE421), api.load.timescale()
    site = kernel["earth"] + api.wgs84.latlon(SITE.lat.deg, SITE.lon.deg)
    first = 2459000.5 + RANDOM.uniform()
    span = scale.tt_jd(first), scale.tt_jd(first + days)
    return partial(almanac.find_risings, site, kernel[body], *span)


def show_years(days: float) -> None:
    """Compare `events` with Skyfield's ``find_risings``."""
    results = []
    for body in ("moon", "sun"):
        for label, ephemeris in (("built in", "builtin"), ("DE421", DE421)):
            rivals = [
                partial(skyfields_year, body, days),
                partial(our_year, body, days, ephemeris),
            ]
            peer, own = median_seconds(rivals, 7)
            results.append((f"{body}, {label}", own[0] * 1e3, *peer / own))
    title = f"Every event in {days:.0f} days, beside Skyfield with DE421"
    show(title, "work; cpu ms; cpu gain; wall gain", results)


if __name__ == "__main__":
    scale = start(__doc__)
    count = max(int(10_000 * scale), 2)
    stars = SkyCoord(
        RANDOM.uniform(0, 360, count), RANDOM.uniform(-55, 55, count), unit="deg"
    )
    today, days = np.array(2460000.5), 2450000.5 + np.arange(count)
    scattered = RANDOM.uniform(2086400, 2816700, count)
    results = []
    for label, target, jd in (
        ("many stars", stars, today),
        ("Sirius, daily", "Sirius", days),
        ("Sirius, scattered dates", "Sirius", scattered),
        ("the Sun, daily", "Sun", days),
        ("the Sun, scattered dates", "Sun", scattered),
        ("the Moon, daily", "Moon", days),
        ("the Moon, scattered dates", "Moon", scattered),
    ):
        peer, own = median_seconds([partial(f, target, jd) for f in (theirs, ours)], 3)
        results.append((label, own[0] / count * 1e6, *peer / own))
    show(f"{count} risings", "work; cpu us each; cpu gain; wall gain", results)
    show_years(max(365 * scale, 2))

    line = 49.57 * u.deg, 0.6 * u.deg, SITE, (-10_000, 2000)
    rivals = partial(ours, "Sirius", today), lambda: partial(ap.sky.alignments, *line)
    labels = "one rising", "alignments over 12,000 years"
    taken = median_seconds(rivals, 7) * 1e3
    show(
        "Single calls",
        "work; cpu ms; wall ms",
        [(a, *b) for a, b in zip(labels, taken, strict=True)],
    )
