"""A target's path across the sky, as polynomials that are quick to search."""

from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, JulianDate, Shape
from ..astrometry import EARTH_SPIN
from ..timescales import new_time
from ._observer import Observer
from ._search import Crossings, crossings
from ._targets import Target, icrs_data

# One polynomial covers at most this many days, which is enough for any rising to recur.
PIECE_DAYS = 26 / 24
# The search looks at the path 13 times in a piece, and closes in to 0.1 ms.
_STEPS, _PRECISION_DAYS = 13, 1e-4 / erfa.DAYSEC
# An event that comes so little before the start counts as at the start. Otherwise a
# search from a time that was printed or found earlier could miss that very event.
SLACK_DAYS = 0.2 / erfa.DAYSEC
_RADII_AU = {"sun": 695_700e3 / erfa.DAU, "moon": 1_737.4e3 / erfa.DAU}


class _Nodes(NamedTuple):
    """How many samples follow a path through one piece, to half an arcsecond."""

    places: int  # more for near bodies, whose parallax changes within the day
    orbit_dates: int  # for the Earth's orbit and axes, which change slowly


_STAR_NODES, _PLANET_NODES = _Nodes(3, 2), _Nodes(7, 3)
_BODY_NODES = {"sun": _Nodes(7, 2), "moon": _Nodes(13, 3)}


class Direction(NamedTuple):
    """A vector to the target, and the target's semidiameter in radians."""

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
        piece_days: Array | float = PIECE_DAYS,
    ) -> None:
        self.count, self._pieces = int(np.prod(shape)), pieces
        self._piece_days = np.broadcast_to(piece_days, shape).ravel()
        # The samples have the axes (node, piece, *shape).
        new_axes = (1,) * len(shape)
        piece_starts = start[1] + np.arange(pieces).reshape(-1, *new_axes) * piece_days

        if isinstance(target, str):
            counts = _BODY_NODES.get(target, _PLANET_NODES)
            radius = _RADII_AU.get(target, 0.0)
        else:
            target = icrs_data(target, new_time((start[0], piece_starts), "tt"))
            counts, radius = _STAR_NODES, 0.0

        def days_into_piece(nodes: Array) -> Array:
            return (nodes.reshape(-1, 1, *new_axes) + 1) / 2 * piece_days

        # Sample the path at Chebyshev's nodes, with the slow parts taken from fewer.
        nodes = chebyshev.chebpts1(counts.places)
        few = chebyshev.chebpts1(counts.orbit_dates)
        weights = np.vander(nodes, len(few)) @ np.linalg.inv(np.vander(few))
        fewer = weights, (start[0], piece_starts + days_into_piece(few))
        days = days_into_piece(nodes)
        seen = observer.look(target, (start[0], piece_starts + days), "meridian", fewer)

        # With the Earth's turning taken out, the direction changes slowly.
        vector = erfa.ufunc.s2c(seen.lon - EARTH_SPIN * days, seen.lat)
        size = np.arcsin(radius / seen.distance) if radius else np.zeros(())
        samples = [
            np.broadcast_to(each, (len(nodes), pieces, *shape))
            for each in (*np.moveaxis(vector, -1, 0), size)
        ]
        to_powers = np.linalg.inv(polynomial.polyvander(nodes, len(nodes) - 1))
        # The coefficients have the axes (power, component, piece and row).
        self._terms = np.einsum(
            "pn,cnr->pcr", to_powers, np.reshape(samples, (4, len(nodes), -1))
        )

    def direction(self, rows: Array, days: Array) -> Direction:
        """Return the direction in those rows, so many days after their start."""
        length = self._piece_days[rows]
        if self._pieces > 1:
            piece = np.clip(np.nan_to_num(days // length), 0, self._pieces - 1)
            rows, days = rows + self.count * piece.astype(int), days - piece * length
        terms = self._terms.take(rows, axis=-1)
        x, y, z, size = polynomial.polyval(2 * days / length - 1, terms, tensor=False)
        cos, sin = np.cos(EARTH_SPIN * days), np.sin(EARTH_SPIN * days)
        return Direction(x * cos - y * sin, x * sin + y * cos, z, size)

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
            up = (x * cos[rows] + z * sin[rows]) / np.sqrt(x * x + y * y + z * z)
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
        steps = np.arange(-1, self._pieces * _STEPS + 2) / _STEPS
        return self._piece_days[:, np.newaxis] * steps
