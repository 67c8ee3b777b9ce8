"""The stars' magnitudes at other dates, which follow from their distances."""

from functools import cache
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord

from .._core import Array, as_finite_scalar
from ..astrometry import propagate
from ..catalogues import has_motion
from ._paths import StraightPath
from ._table import EPOCH, star_table, stars_at

_SAME_STAR = 60 * erfa.DAS2R
# Magnitudes of date keep the table's two decimals. A star that is listed exactly at a
# limit then stays within it, until its change is large enough to show.
_DECIMALS = 2


def _all_rows() -> Array:
    return np.arange(len(star_table()))


@cache
def _paths() -> StraightPath:
    path = StraightPath.of(stars_at(_all_rows()))
    # A star without a parallax is taken to be so far that its magnitude is constant.
    return path._replace(pm=np.where(path.parallax > 0, path.pm, 0))


def magnitudes_at(rows: Array, year: Array | float) -> Array:
    """Return the V magnitudes of rows at Julian epochs; the arguments broadcast."""
    path = StraightPath(*(part[rows] for part in _paths()))
    change = 5 * np.log10(path.relative_distance(year - EPOCH))
    return np.round(star_table()["vmag"].data[rows] + change, _DECIMALS)


def _read_limit(max_magnitude: Any) -> float:
    if max_magnitude is None:
        return np.inf
    number = getattr(max_magnitude, "value", max_magnitude)
    return as_finite_scalar(number, u.one, "max_magnitude")


def rows_brighter(max_magnitude: Any, year: float = EPOCH) -> Array:
    """Return the rows of the stars that are at least so bright at a Julian epoch."""
    return np.flatnonzero(
        magnitudes_at(_all_rows(), year) <= _read_limit(max_magnitude)
    )


def years_brighter(max_magnitude: Any) -> tuple[Array, Array]:
    """Return the Julian epochs between which each star is at least so bright.

    They are NaN for a star that never is, and infinite for one that always is.
    """
    limit = _read_limit(max_magnitude) + 0.5 * 10**-_DECIMALS
    path = _paths()
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # The greatest distance at which it is bright enough, in units of its own
        farthest = 10 ** ((limit - star_table()["vmag"].data) / 5)
        # A straight path is within that distance for equal times before and after
        # its closest approach.
        speed = np.hypot(path.pm, path.recession)
        closest_year = EPOCH - path.recession / speed**2
        half_span = np.sqrt(farthest**2 - (path.pm / speed) ** 2) / speed
    is_constant = speed == 0
    closest_year[is_constant] = EPOCH
    half_span[is_constant] = np.where(farthest[is_constant] > 1, np.inf, np.nan)
    return closest_year - half_span, closest_year + half_span


def magnitudes_of(stars: SkyCoord, year: Array) -> Array:
    """Return the magnitude of date of the bright star at each place, or NaN if none."""
    if has_motion(stars) and stars.obstime is not None:
        stars = propagate(stars, "J2000")
    listed, given = propagate(stars_at(_all_rows()), "J2000"), stars.icrs
    listed_directions = erfa.s2c(listed.ra.rad, listed.dec.rad)
    directions = erfa.s2c(given.ra.rad, given.dec.rad)
    nearest = [
        np.argmax(listed_directions @ direction)
        for direction in directions.reshape(-1, 3)
    ]
    rows = np.array(nearest, int).reshape(stars.shape)
    is_listed = erfa.sepp(listed_directions[rows], directions) < _SAME_STAR
    return np.where(is_listed, magnitudes_at(rows, year), np.nan)
