"""The columns of one position, and its angles in degrees."""

import re
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np

from ..._core import Array, extremes, is_number, parse_position, tidy
from ...precession import ECLIPTIC_J2000
from .._reporting import InputError
from ._cells import Cells
from ._stated_frame import StatedFrame

# Old catalogues have B for borealis and A for australis.
SIGNS = {
    **dict.fromkeys(("+", "N", "NORTH", "B", "1", "+1", "1.0", ""), 1),
    **dict.fromkeys(("-", "S", "SOUTH", "A", "-1", "-1.0"), -1),
}
# The steps to which catalogues round: decimals of a degree, minute, second or radian
_ROUNDING_STEPS = np.outer([1, 1 / 60, 1 / 3600, 180 / np.pi], 0.1 ** np.arange(1, 11))


class Position(NamedTuple):
    """The columns of a longitude and a latitude.

    A split angle has several columns, the largest unit first. If one column holds both
    angles, ``lon`` and ``lat`` are the same.
    """

    lon: tuple[str, ...]
    lat: tuple[str, ...]
    kind: str  # the role of the longitude, such as "ra" or "l"
    sign: str | None = None  # a column with the sign of the latitude
    frame: StatedFrame = StatedFrame()

    def __str__(self) -> str:
        return ", ".join(self.columns)

    @property
    def columns(self) -> list[str]:
        """The name of each column, once."""
        return list(dict.fromkeys(filter(None, [*self.lon, self.sign, *self.lat])))

    @property
    def in_hours(self) -> bool:
        """Whether a sexagesimal longitude is in hours, unless it says otherwise."""
        return self.kind in ("ra", "ha")


def read_position(cells: Cells, position: Position) -> tuple[Array, Array]:
    """Return the longitudes and latitudes in degrees, with NaN in empty cells."""
    if position.lon != position.lat:
        lon = read_longitude(cells, position.lon, position.in_hours)
        return lon, read_latitude(cells, position.lat, position.sign)

    name = position.lon[0]
    lon, lat = cells.pairs(name, partial(parse_position, in_hours=position.in_hours))
    if cells.unit(name) == u.hourangle and is_decimal(cells, position):
        lon = lon * 15
    elif cells.unit(name) == u.rad:
        lon, lat = np.degrees(lon), np.degrees(lat)
    return _within(360, cells, name, lon), _within(90, cells, name, lat)


def read_longitude(cells: Cells, parts: tuple[str, ...], in_hours: bool) -> Array:
    """Return the longitude in one column or in several, in degrees."""
    return _within(360, cells, parts[0], _read_angle(cells, parts, in_hours))


def read_latitude(cells: Cells, parts: tuple[str, ...], sign: str | None) -> Array:
    """Return the latitude in degrees. Its sign may have a column of its own."""
    lat = _read_angle(replace(cells, latitude=parts[0]), parts, in_hours=False)
    if sign:
        signs = np.array([SIGNS.get(tidy(x).upper(), 0) for x in cells.texts(sign)])
        cells.check(sign, signs == 0, "a sign is + or -")
        lat = np.where(signs < 0, -np.abs(lat), lat)
    return _within(90, cells, parts[0], lat)


def _within(limit: int, cells: Cells, name: str, degrees: Array) -> Array:
    cells.check(
        name, np.abs(degrees) > limit, f"it is not between -{limit} and {limit} degrees"
    )
    return degrees


def _read_angle(cells: Cells, parts: tuple[str, ...], in_hours: bool) -> Array:
    """Return the angle in one column, or the sum of its parts in several."""
    first, *rest = parts
    if not rest:
        return cells.degrees(first, in_hours)
    if cells.unit(first) is None and in_hours:
        cells = cells.with_units({first: u.hourangle})
        reason = f"it is more than 24 hours; for degrees add `unit={ {first: 'deg'} }`"
        cells.check(first, cells.numbers(first) > 24, reason)
    whole, step = cells.numbers(first), cells.scale(first, u.deg)
    cells.check(first, whole % 1 > 0, "only an angle's last column may have decimals")

    # The sign may be on any part: -00 18 and 0 -18 are the same angle.
    is_negative, size = np.signbit(whole), np.abs(whole) * step
    base = 15 if cells.unit(first) == u.hourangle else 1
    for name in rest:
        # A part is a sixtieth of the one before, unless it has a unit such as 0.1 min.
        limit, step, unit = step, step / 60, cells.unit(name)
        if unit is not None and unit.is_equivalent((u.hour, u.deg)):
            step = base * unit.to(u.hour if unit.is_equivalent(u.hour) else u.deg)
        values = np.nan_to_num(cells.numbers(name))
        part = np.abs(values) * step
        cells.check(
            name, part > limit * (1 + 1e-9), f"it must be below {limit / step:g}"
        )
        is_negative, size = is_negative | np.signbit(values), size + part
    return np.where(is_negative, -size, size)


def is_decimal(cells: Cells, position: Position) -> bool:
    """Tell whether the longitude is a plain number, and not sexagesimal."""
    text = tidy([*cells.examples(position.lon[0]), "0"][0])
    words = re.split(r"[\s,]+|(?<=\d)(?=[+-])", text)
    count = 2 if position.lon == position.lat else 1
    return len(position.lon) == 1 and len(words) == count and all(map(is_number, words))


def may_be_hours(cells: Cells, position: Position) -> bool:
    """Tell whether the longitudes are bare numbers that fit both hours and degrees."""
    is_bare = cells.unit(position.lon[0]) is None and is_decimal(cells, position)
    return (
        is_bare
        and position.in_hours
        and 0 < extremes(np.abs(read_position(cells, position)[0]))[1] <= 24
    )


def separations(cells: Cells, one: Position, other: Position) -> Array:
    """Return the degrees between two positions, in the rows that have both.

    Equinoxes are ignored. If there is nothing to compare, the result is infinite.
    """
    try:
        with np.errstate(invalid="ignore"):
            angles = erfa.sepp(_directions(cells, one), _directions(cells, other))
    except InputError:
        angles = np.array([np.nan])
    angles = np.degrees(angles[np.isfinite(angles)])
    return angles if len(angles) else np.array([np.inf])


def _directions(cells: Cells, position: Position) -> Array:
    """Return unit vectors, in equatorial axes."""
    angles = np.radians(read_position(cells, position))
    vectors = erfa.s2c(*(erfa.g2icrs(*angles) if position.kind == "l" else angles))
    return vectors @ ECLIPTIC_J2000 if position.kind == "elon" else vectors


def rounding_step(degrees: Array) -> float:
    """Return the step to which these angles were rounded, at most a tenth of a unit."""
    counts = degrees[np.isfinite(degrees)] / _ROUNDING_STEPS[..., np.newaxis]
    fits = (np.abs(counts - np.round(counts)) < 1e-4).all(axis=-1)
    return float(_ROUNDING_STEPS[fits].max(initial=0))
