"""Time astroprec beside astropy, Skyfield and Swiss Ephemeris, at scattered dates.

Run ``python benchmarks/scattered.py``, which takes some five minutes. All follow Spica,
which Swiss Ephemeris knows without its data files, through the same dates. Swiss
Ephemeris is left out unless the extra ``peers`` is installed.
"""

import warnings
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Any

import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time
from contenders import SITE, TWINS, frame_at
from skyfield import api as skyfield
from skyfield import framelib
from timing import Call, median_seconds, peak_bytes, show, start

import astroprec as ap

try:
    import swisseph as swe
except ImportError:
    swe = None

RANDOM = np.random.default_rng(15)
MOVING = ap.get_star("Spica")
STILL = SkyCoord(MOVING.ra, MOVING.dec)
KERNEL = skyfield.load_file(str(files("skyfield_data") / "data/de421.bsp"))
Dates = Callable[[], Time]


def through_frames(frame: type, star: SkyCoord, dates: Dates, **models: Any) -> Call:
    """Prepare astropy's or astroprec's transform."""
    time = dates()
    return lambda: star.transform_to(frame_at(frame, time, **models))


def through_skyfield(frame: str, dates: Dates) -> Call:
    """Prepare Skyfield's. It needs its kernel for all but the rotation."""
    jd, timescale = dates().jd, skyfield.load.timescale()
    star = skyfield.Star(ra_hours=STILL.ra.hour, dec_degrees=STILL.dec.deg)
    site = KERNEL["earth"] + skyfield.wgs84.latlon(SITE.lat.deg, SITE.lon.deg)

    def call() -> Any:
        time = timescale.tt_jd(jd)
        if frame == "TrueEcliptic":
            return STILL.cartesian.xyz.value @ framelib.ecliptic_frame.rotation_at(time)
        return site.at(time).observe(star).apparent().altaz()

    return call


def through_swiss(frame: str, dates: Dates) -> Call:
    """Prepare Swiss Ephemeris's, with its built-in orbit and its shorter nutation."""
    days, place = dates().jd.tolist(), (SITE.lon.deg, SITE.lat.deg, 0)
    is_ecliptic = frame == "TrueEcliptic"
    flags = swe.FLG_NOABERR | swe.FLG_NOGDEFL if is_ecliptic else swe.FLG_EQUATORIAL

    def call() -> None:
        for jd in days:
            found = swe.fixstar_ut("Spica", jd, flags | swe.FLG_MOSEPH)[0]
            if frame == "Horizontal":
                swe.azalt(jd, swe.EQU2HOR, place, 0, 0, found[:3])

    return call


def scattered(rows: int | None, first: int = 1000, last: int = 2999) -> Time:
    """Return random dates."""
    return Time(RANDOM.uniform(first, last, rows), format="jyear")


def daily(rows: int) -> Time:
    """Return one date a day, from 1975."""
    return Time(42413 + RANDOM.uniform() + np.arange(rows), format="mjd", scale="tt")


def many_dates(rows: int) -> None:
    """Compare every program that can do each kind of work."""
    results = []
    for frame, star, dates, remark in (
        ("TrueEcliptic", STILL, scattered, ""),
        ("ApparentEquatorial", STILL, scattered, ""),
        ("Horizontal", STILL, scattered, ""),
        ("Horizontal", STILL, daily, ", daily"),
        ("Horizontal", MOVING, scattered, ", moving"),
    ):
        times = partial(dates, rows)
        rivals = {
            "astropy": partial(through_frames, TWINS[frame], star, times),
            "astroprec": partial(through_frames, getattr(ap, frame), star, times),
        }
        if frame == "TrueEcliptic" or dates is daily:
            rivals["Skyfield"] = partial(through_skyfield, frame, times)
        if star is STILL and swe is not None:
            rivals["Swiss Ephemeris"] = partial(through_swiss, frame, times)
        taken = median_seconds(list(rivals.values()), 3)
        for (name, prepare), each in zip(rivals.items(), taken, strict=True):
            memory = peak_bytes(prepare()) / rows
            gains = taken[0] / each
            results.append((frame + remark, name, each[0] / rows * 1e6, *gains, memory))
    names = "work; program; cpu us/row; cpu gain; wall gain; B/row"
    show(f"{rows} dates in the years 1000 to 3000", names, results)


def light_work(rows: int) -> None:
    """Time what has no long series to save on, or cannot use the fast sums."""
    mean, horizontal = ap.MeanEquatorial, ap.Horizontal
    moon = SkyCoord(ap.get_body("moon", "J2000").icrs.frame)

    def bare_erfa(dates: Dates) -> Call:
        return partial(erfa.ltpb, dates().jyear)

    def one_star(is_ours: bool) -> Call:
        time = scattered(None, 1975, 2025)
        frame = horizontal if is_ours else TWINS["Horizontal"]
        move = ap.propagate if is_ours else SkyCoord.apply_space_motion
        return lambda: move(MOVING, time).transform_to(frame_at(frame, time))

    works: dict[str, tuple[Any, Any]] = {}
    for label, name, body in (
        ("MeanEquatorial", "MeanEquatorial", STILL),
        ("Horizontal, in the solar system", "Horizontal", moon),
    ):
        works[f"{label}; astropy"] = tuple(
            partial(through_frames, frame, body, partial(scattered, rows))
            for frame in (TWINS[name], getattr(ap, name))
        )
    for count in (rows, 10 * rows):
        dates = partial(scattered, count, -190_000, 190_000)
        for model in ("Vondrak2011", "Integrated"):
            ours = partial(through_frames, mean, STILL, dates, precession=model)
            works[f"{model}, {count} dates; erfa.ltpb"] = (
                partial(bare_erfa, dates),
                ours,
            )
    works["one propagate and transform; astropy"] = (
        partial(one_star, False),
        partial(one_star, True),
    )
    results = []
    for label, rivals in works.items():
        peer, ours = median_seconds(rivals, 3 if "solar" in label else 21)
        results.append((*label.split("; "), ours[0] * 1e3, *peer / ours))
    show("Other work", "work; peer; cpu ms; cpu gain; wall gain", results)


if __name__ == "__main__":
    count = max(int(20_000 * start(__doc__)), 2)
    # Astropy doubts UTC and the pole at these dates.
    warnings.simplefilter("ignore")
    many_dates(count)
    light_work(count)
