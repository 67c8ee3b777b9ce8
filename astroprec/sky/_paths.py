"""A target's path across the sky, as polynomials that are quick to search.

Seen from the Earth's centre, a target moves slowly, so a few samples describe its path.
The Earth's turning and the observer's place are then applied at each step of a search.
"""

import math
from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, JulianDate, Shape
from ..astrometry import Site
from ..rotation import EARTH_SPIN
from ..timescales import Instants, new_time
from ._observer import Observer
from ._search import Crossings, crossings
from ._targets import Target, icrs_data

# Any daily rising comes again within this many days.
NEXT_EVENT_DAYS = 26 / 24
# The search looks at the path every two hours, and closes in to 0.1 ms.
_STEP_DAYS, _PRECISION_DAYS = 2.001 / 24, 1e-4 / erfa.DAYSEC
# An event that comes so little before the start counts as at the start. Otherwise a
# search from a time that was printed or found earlier could miss that very event.
SLACK_DAYS = 0.2 / erfa.DAYSEC
_RADII_AU = {"sun": 695_700e3 / erfa.DAU, "moon": 1_737.4e3 / erfa.DAU}


def longest_piece(target: Target) -> float:
    """Return the most days that one polynomial may cover."""
    # The light of a star or a planet is bent sharply on the day that it passes the Sun.
    is_sun_or_moon = isinstance(target, str) and target in ("sun", "moon")
    return 16 if is_sun_or_moon else NEXT_EVENT_DAYS


def _sample_count(target: Target, days: float) -> int:
    """Return how many samples follow a path for ``days``, to half an arcsecond."""
    if not isinstance(target, str):
        return 2
    if target == "sun":
        return 1 + math.ceil(days / 2)
    if target == "moon":
        return 4 + math.ceil(days * 2 / 3)
    return 4


class Direction(NamedTuple):
    """A unit vector to the target, and the target's semidiameter in radians."""

    meridian: Array
    west: Array
    pole: Array
    semidiameter: Array


class Path:
    """The hour angle and declination of a target, for many rows at once.

    A row's path begins at its ``start``, and is made of ``pieces`` polynomials of
    ``piece_days`` each. Rows are numbered as in a flattened array of ``shape``.
    """

    def __init__(
        self,
        target: Target,
        start: JulianDate,
        observer: Observer,
        shape: Shape,
        pieces: int = 1,
        piece_days: Array | float = NEXT_EVENT_DAYS,
    ) -> None:
        self.count, self._pieces = int(np.prod(shape)), pieces
        self._piece_days = np.broadcast_to(piece_days, shape).ravel()
        self._radius = _RADII_AU.get(target, 0.0) if isinstance(target, str) else 0.0

        # Sample each piece at Chebyshev's nodes. The axes are (node, piece, *shape).
        new_axes = (1,) * len(shape)
        piece_starts = start[1] + np.arange(pieces).reshape(-1, *new_axes) * piece_days
        nodes = chebyshev.chebpts1(_sample_count(target, self._piece_days.max()))
        days = (nodes.reshape(-1, 1, *new_axes) + 1) / 2 * piece_days
        tt = start[0], piece_starts + days
        instants = Instants(new_time(tt, "tt"), delta_t=observer.delta_t)
        if not isinstance(target, str):
            target = icrs_data(target, new_time((start[0], piece_starts), "tt"))
        seen = observer.from_geocentre(target, instants)

        # Take the Earth's steady turning out of the hour angle; the rest is slow.
        site = Site.of(observer.location)
        longitude = site.geodetic().lon
        rotation = erfa.ufunc.era00(*instants.ut1) + erfa.ufunc.sp00(*tt)
        slow_hour_angle = rotation + longitude - seen.lon - EARTH_SPIN * days
        vector = erfa.ufunc.s2p(slow_hour_angle, seen.lat, seen.distance)
        samples = np.broadcast_to(vector, (len(nodes), pieces, *shape, 3))
        to_powers = np.linalg.inv(polynomial.polyvander(nodes, len(nodes) - 1))
        # The coefficients have the axes (power, component, piece and row).
        self._terms = np.einsum(
            "pn,nrc->pcr", to_powers, samples.reshape(len(nodes), -1, 3), order="C"
        )

        # These are held fixed through each piece: the observer's place in au, and the
        # polar motion, along the meridian and across it.
        x, y, z = np.moveaxis(site.position / erfa.DAU, -1, 0)
        middles = new_time((start[0], piece_starts + piece_days / 2), "tt")
        _, pole_x, pole_y, _ = Instants(middles).rotation()
        cos, sin = np.cos(longitude), np.sin(longitude)
        fixed = (
            np.hypot(x, y),
            z,
            pole_x * cos - pole_y * sin,
            pole_x * sin + pole_y * cos,
        )
        self._fixed = np.array(
            [np.broadcast_to(each, (pieces, *shape)).ravel() for each in fixed]
        )

    def direction(self, rows: Array, days: Array) -> Direction:
        """Return the direction in those rows, so many days after their start."""
        length = self._piece_days[rows]
        if self._pieces > 1:
            piece = np.fmin(np.fmax(np.floor(days / length), 0), self._pieces - 1)
            rows, days = rows + self.count * piece.astype(int), days - piece * length
        terms = self._terms.take(rows, axis=-1)
        x, y, z = polynomial.polyval(2 * days / length - 1, terms, tensor=False)
        from_axis, from_equator, tilt_along, tilt_across = self._fixed.take(
            rows, axis=-1
        )

        # Put the Earth's turning back, and apply the polar motion as erfa.atioq does.
        cos, sin = np.cos(EARTH_SPIN * days), np.sin(EARTH_SPIN * days)
        x, y = x * cos - y * sin, x * sin + y * cos
        x, y, z = (
            x + tilt_along * z,
            y + tilt_across * z,
            z - tilt_along * x - tilt_across * y,
        )
        # Move to the observer, whose speed shifts the target to the east.
        x, z = x - from_axis, z - from_equator
        distance = np.sqrt(x * x + y * y + z * z)
        west = y / distance - from_axis * (EARTH_SPIN / erfa.DC)
        return Direction(x / distance, west, z / distance, self._radius / distance)

    def in_the_sky(self, rows: Array, days: Array, latitude: Array) -> list[Array]:
        """Return the azimuth and true altitude. ``latitude`` has every row."""
        vector = np.stack(self.direction(rows, days)[:3], axis=-1)
        return list(erfa.ufunc.hd2ae(*erfa.ufunc.c2s(vector), latitude[rows]))

    def horizon_crossings(
        self, latitude: Array, altitude: Array, limb: int
    ) -> Crossings:
        """Find when the upper limb (1), centre (0) or lower (-1) has ``altitude``."""
        cos, sin = np.cos(latitude), np.sin(latitude)

        def height(rows: Array, days: Array) -> Array:
            x, y, z, semidiameter = self.direction(rows, days)
            up = x * cos[rows] + z * sin[rows]
            # The aberration has changed the vector's length slightly.
            up = up / np.sqrt(x * x + y * y + z * z)
            return np.arcsin(up.clip(-1, 1)) + limb * semidiameter - altitude[rows]

        return crossings(height, self.count, self._grid(), _PRECISION_DAYS)

    def transits(self) -> Crossings:
        """Find the upper transits, at which the target passes from east to west."""

        def west(rows: Array, days: Array) -> Array:
            return self.direction(rows, days).west

        found = crossings(west, self.count, self._grid(), _PRECISION_DAYS)
        return found.where(found.is_upward)

    def first(self, found: Crossings) -> Array:
        """Return the days to each row's first crossing within its path, or NaN."""
        end = self._pieces * self._piece_days[found.rows]
        inside = found.where((found.x >= -SLACK_DAYS) & (found.x <= end))
        return np.maximum(inside.first(self.count), 0)

    def first_rise_and_set(
        self, latitude: Array, altitude: Array, limb: int
    ) -> tuple[Array, Array]:
        """Return the days to each row's first rising, and to its first setting."""
        found = self.horizon_crossings(latitude, altitude, limb)
        risings, settings = found.where(found.is_upward), found.where(~found.is_upward)
        return self.first(risings), self.first(settings)

    def _grid(self) -> Array:
        # One more step at each end lets the search find a grazing in the end steps.
        steps = math.ceil(self._piece_days.max() / _STEP_DAYS)
        in_pieces = np.arange(-1, self._pieces * steps + 2) / steps
        return self._piece_days[:, np.newaxis] * in_pieces
