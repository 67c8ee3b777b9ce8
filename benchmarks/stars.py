"""Time work whose cost is in the stars: grids, whole catalogues and refraction.

Run ``python benchmarks/stars.py`` (about four minutes, 3 GB of memory). The peer is
astropy's twin frame, and for one star's track also qpoint, if the extra ``peers`` is
installed. The floor is what NumPy needs for a matrix product and two arctangents.
"""

from functools import partial
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import ICRS, SkyCoord
from astropy.time import Time
from contenders import SITE, TWINS, frame_at
from timing import Call, median_seconds, peak_bytes, show, start

import astroprec as ap

try:
    import qpoint
except ImportError:
    qpoint = None

RANDOM = np.random.default_rng(29)
# Where astropy computes the Earth's orientation anew for each cell, it gets a sample.
SAMPLE_SIDE = 100
# The floor's arrays stay in the processor's cache, and BLAS starts no threads for them.
FLOOR_ROWS = 16_384


class Work(NamedTuple):
    """Each of some stars at each of some times in one night."""

    stars: int
    times: int
    frame: str = "Horizontal"
    in_air: bool = False
    has_distance: bool = False
    has_motion: bool = False
    is_reverse: bool = False  # from the frame to the ICRS

    @property
    def cells(self) -> int:
        """The size of the result."""
        return self.stars * self.times

    def for_astropy(self) -> "Work":
        """Return the work, or a sample if each cell would take astropy as long."""
        if self.times == 1 or not (self.stars == 1 or self.is_reverse):
            return self
        side = SAMPLE_SIDE if self.stars > 1 else SAMPLE_SIDE**2
        return self._replace(stars=min(self.stars, side), times=min(self.times, side))


def random_night(times: int) -> Time:
    """Return evenly spaced UTC times on a new date, so that no cache helps."""
    first = RANDOM.uniform(58_000, 60_000)
    return Time(first + np.linspace(0, 0.4, times).squeeze(), format="mjd")


def random_stars(work: Work) -> SkyCoord:
    """Return stars from the whole sky, along an axis before that of the times."""
    shape = (work.stars, 1) if work.times > 1 else (work.stars,)
    draw = partial(RANDOM.uniform, size=shape)
    parts = {}
    if work.has_distance:
        parts["distance"] = draw(1, 1000) * u.pc
    if work.has_motion:
        parts["pm_ra_cosdec"] = draw(-100, 100) * u.mas / u.yr
        parts["pm_dec"] = draw(-100, 100) * u.mas / u.yr
        parts["radial_velocity"] = draw(-50, 50) * u.km / u.s
    dec = np.degrees(np.arcsin(draw(-1, 1)))
    return SkyCoord(draw(0, 360) * u.deg, dec * u.deg, **parts)


def touch_memory(work: Work) -> None:
    """Use and free some memory, so that the next call does not pay for its first use.

    In a virtual machine, that can take longer than the work itself.
    """
    np.ones(min(160 * work.cells, 2**31), np.uint8)


def transform(work: Work, frame_class: Any) -> Call:
    """Prepare one transform of a SkyCoord."""
    stars, time = random_stars(work), random_night(work.times)
    # With a new weather for each call, the table of refraction is timed too.
    weather = {"pressure": RANDOM.uniform(900, 1000) * u.hPa} if work.in_air else {}
    frame = frame_at(frame_class, time, **weather)
    if work.is_reverse:
        stars, frame = SkyCoord(stars.ra, stars.dec, frame=frame), ICRS()
    touch_memory(work)
    return partial(stars.transform_to, frame)


def ours(work: Work) -> Call:
    """Prepare astroprec's transform."""
    return transform(work, getattr(ap, work.frame))


def twin(work: Work) -> Call:
    """Prepare astropy's."""
    return transform(work, TWINS[work.frame])


def floor(work: Work) -> Call:
    """Prepare the least that any transform must do: turn vectors, and find angles."""
    matrix, vectors = erfa.rv2m([1, 2, 3]), RANDOM.normal(size=(3, FLOOR_ROWS))
    touch_memory(work)

    def call() -> None:
        lon, lat = np.empty((2, work.cells))
        for first in range(0, work.cells, FLOOR_ROWS):
            rows = slice(first, first + FLOOR_ROWS)
            x, y, z = matrix @ vectors[:, : len(lon[rows])]
            np.arctan2(y, x, out=lon[rows])
            np.arctan2(z, np.sqrt(x * x + y * y), out=lat[rows])

    return call


def beside_astropy(works: dict[str, Work]) -> None:
    """Time each work beside its twin and the floor."""
    results = []
    for name, work in works.items():
        sample = work.for_astropy()
        rivals = partial(ours, work), partial(twin, sample), partial(floor, work)
        taken = median_seconds(rivals, 5)
        own, peer, least = taken[:, 0]
        peer *= work.cells / sample.cells
        memory = peak_bytes(ours(work)) / work.cells
        ratios = peer / own, peer / least
        results.append((name, own, taken[0, 1], *ratios, memory))
    names = "work; cpu s; wall s; cpu gain; floor's cpu gain; B/cell"
    show("Beside astropy", names, results)


def at_ten_times(grid: Work) -> None:
    """Show how the time and the memory for each cell change with the size."""
    results = []
    for name, large in {
        "stars": grid._replace(stars=10 * grid.stars),
        "times": grid._replace(times=10 * grid.times),
    }.items():
        taken = median_seconds([partial(ours, grid), partial(ours, large)], 5)
        memory = peak_bytes(ours(large)) / large.cells
        results.append((name, *taken[1] / taken[0] / 10, memory))
    title = "A grid of ten times the size: the time for each cell, as a ratio"
    show(title, "more; cpu; wall; B/cell", results)


def track_by_qpoint(star: SkyCoord, time: Time) -> Call:
    """Prepare qpoint, at its default rates. It then ignores UT1 and polar motion."""
    place = SITE.lon.deg, SITE.lat.deg
    radec2azel = qpoint.QPoint().radec2azel
    return partial(radec2azel, star.ra.deg[0], star.dec.deg[0], 0, *place, time.unix)


def beside_qpoint(track: Work) -> None:
    """Time one star's track, and find how far qpoint's is from ours."""

    def peer() -> Call:
        return track_by_qpoint(random_stars(track), random_night(track.times))

    theirs, own = median_seconds([peer, partial(ours, track)], 9)
    star, time = random_stars(track), random_night(track.times)
    azimuth, altitude, _ = np.radians(track_by_qpoint(star, time)())
    seen = star.transform_to(frame_at(ap.Horizontal, time, eop="none"))
    miss = erfa.seps(azimuth, altitude, seen.az.rad, seen.alt.rad).max()
    show(
        f"One star at {track.times} times in a night, beside qpoint",
        "cpu s; cpu gain; wall gain; qpoint's difference/mas",
        [(own[0], *theirs / own, miss / erfa.DMAS2R)],
    )


if __name__ == "__main__":
    scale = start(__doc__)
    side, rows = max(int(2000 * scale**0.5), 2), max(int(1e6 * scale), 2)
    grid, catalogue, track = Work(side, side), Work(rows, 1), Work(1, rows)
    # Load the tables before any clock runs.
    for prepare in (ours, twin):
        prepare(Work(100, 100))()

    works = {}
    for name, work in ((f"{side} x {side}", grid), (f"{rows} stars", catalogue)):
        works[name] = work
        works[f"{name}, in air"] = work._replace(in_air=True)
        works[f"{name}, distances"] = work._replace(has_distance=True)
        works[f"{name}, to the ICRS"] = work._replace(is_reverse=True)
        works[f"{name}, from air"] = work._replace(is_reverse=True, in_air=True)
    moving = catalogue._replace(has_distance=True, has_motion=True)
    works[f"{rows} stars, motions"] = moving
    works[f"{rows} stars, MeanEquatorial"] = catalogue._replace(frame="MeanEquatorial")
    works[f"1 star x {rows} times"] = track
    beside_astropy(works)
    at_ten_times(grid)
    if qpoint is not None:
        beside_qpoint(track)
