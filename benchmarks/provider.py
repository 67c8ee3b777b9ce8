"""Time unchanged astropy and astroplan code under ModelAstrom.

Run ``python benchmarks/provider.py``, which takes about a minute. The peers are plain
astropy and its own ``ErfaAstromInterpolator(300 s)``. Every call gets new times.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial

import astroplan
import astropy.units as u
import numpy as np
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.coordinates.erfa_astrom import (
    ErfaAstrom,
    ErfaAstromInterpolator,
    erfa_astrom,
)
from astropy.time import Time
from timing import Call, median_seconds, seconds, show, start

import astroprec as ap

RANDOM = np.random.default_rng(21)
SITE = EarthLocation.from_geodetic(-155.4761, 19.8255, 4160)
STAR = SkyCoord(201.298 * u.deg, -11.161 * u.deg)
# Modified Julian dates in 1974 and 2024, inside every IERS table that astropy has
FIRST_MJD, LAST_MJD = 42100, 60500
PROVIDERS = (ErfaAstrom(), ErfaAstromInterpolator(300 * u.s), ap.ModelAstrom())


def random_time(rows: int | None = None) -> Time:
    """Return UTC times from anywhere in the IERS tables."""
    return Time(RANDOM.uniform(FIRST_MJD, LAST_MJD, rows), format="mjd")


def to_frame(frame: type, obstime: Time) -> Call:
    """Prepare the transform of one star."""
    return lambda: STAR.transform_to(frame(obstime=obstime, location=SITE))


def in_a_month(rows: int) -> Call:
    """Prepare AltAz at dense times."""
    mjd = random_time().mjd + RANDOM.uniform(0, 30, rows)
    return to_frame(AltAz, Time(mjd, format="mjd"))


def scattered(rows: int | None, frame: type = AltAz) -> Call:
    """Prepare a transform at scattered dates, or at one if ``rows`` is None."""
    return to_frame(frame, random_time(rows))


def target_rise_time() -> Call:
    """Prepare astroplan's search for a star's rising."""
    observer = astroplan.Observer(SITE)
    return partial(observer.target_rise_time, random_time(), STAR, which="next")


def sun_set_time() -> Call:
    """Prepare astroplan's search for a sunset."""
    return partial(astroplan.Observer(SITE).sun_set_time, random_time(), which="next")


def observability_table(with_moon: bool) -> Call:
    """Prepare astroplan's table for 20 stars, every half hour for a week."""
    ra, dec = RANDOM.uniform(0, 360, 20), RANDOM.uniform(-40, 80, 20)
    stars = SkyCoord(ra * u.deg, dec * u.deg)
    targets = [astroplan.FixedTarget(star, str(n)) for n, star in enumerate(stars)]
    constraints = [
        astroplan.AltitudeConstraint(20 * u.deg),
        astroplan.AirmassConstraint(2.5),
        astroplan.AtNightConstraint.twilight_astronomical(),
    ]
    if with_moon:
        constraints.append(astroplan.MoonSeparationConstraint(30 * u.deg))
    week = random_time() + [0, 7] * u.day
    observer = astroplan.Observer(SITE)
    return partial(
        astroplan.observability_table, constraints, observer, targets, time_range=week
    )


def under(provider: ErfaAstrom, prepare: Callable[[], Call]) -> Call:
    """Prepare a call that runs with ``provider`` switched on."""
    call = prepare()

    def with_provider() -> None:
        with erfa_astrom.set(provider):
            call()

    return with_provider


def share_in_provider(prepare: Callable[[], Call], repeats: int) -> float:
    """Return the share of the processor time that is spent inside ModelAstrom."""
    provider, inside = ap.ModelAstrom(), []

    def timed(method: Callable, frame: object) -> np.ndarray:
        before = time.process_time()
        astrom = method(frame)
        inside.append(time.process_time() - before)
        return astrom

    for name in ("apco", "apcs", "apio"):
        setattr(provider, name, partial(timed, getattr(provider, name)))
    total = sum(seconds(under(provider, prepare))[0] for _ in range(repeats))
    return sum(inside) / total


def compare_providers(rows: int, scale: float) -> None:
    """Time each kind of work under each provider."""
    works = {
        f"AltAz, {rows} times in a month": (partial(in_a_month, rows), 5),
        f"AltAz, {rows} scattered dates": (partial(scattered, rows), 3),
        "target_rise_time": (target_rise_time, 61),
        "sun_set_time": (sun_set_time, 61),
        "observability_table": (partial(observability_table, False), 9),
        "observability_table, with the Moon": (partial(observability_table, True), 5),
        "AltAz, one star at one time": (partial(scattered, None), 501),
    }
    results = []
    for name, (prepare, full_repeats) in works.items():
        repeats = max(round(full_repeats * min(scale, 1)), 1)
        rivals = [partial(under, provider, prepare) for provider in PROVIDERS]
        plain, interpolator, ours = median_seconds(rivals, repeats)[:, 0]
        # No provider can save the time that astropy and astroplan spend outside it.
        outside = ours * (1 - share_in_provider(prepare, repeats))
        gains = plain / interpolator, plain / ours, plain / outside
        results.append((name, plain * 1e3, *gains))
    names = "work; astropy, cpu ms; interpolator's gain; ModelAstrom's gain; limit"
    show("Gains over plain astropy, in processor time", names, results)


def compare_frames(scale: float) -> None:
    """Time our own Horizontal beside AltAz, for one star at one time."""
    rivals = [partial(scattered, None, frame) for frame in (AltAz, ap.Horizontal)]
    plain, ours = median_seconds(rivals, max(round(501 * min(scale, 1)), 1))[:, 0]
    row = ("Horizontal, one star at one time", plain * 1e3, plain / ours)
    show("Our frame in place of AltAz", "work; astropy, cpu ms; gain", [row])


if __name__ == "__main__":
    scale = start(__doc__)
    # Astroplan's Moon constraint draws a warning about its choice of frames.
    warnings.simplefilter("ignore")
    # Load the tables before any clock runs.
    for provider in PROVIDERS:
        under(provider, partial(scattered, 100))()
    compare_providers(max(int(20_000 * scale), 2), scale)
    compare_frames(scale)
