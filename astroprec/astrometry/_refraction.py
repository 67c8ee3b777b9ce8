"""Refraction: ERFA's formula high in the sky, and a traced ray near the horizon.

All altitudes are in radians. A true altitude is the one that a vacuum would show.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Array, Shape, smooth_step
from ._atmosphere import Shells, air_shells, bending

# True altitudes. Refraction fades in between the first two. The traced ray then holds
# alone, until it is blended with ERFA's formula between the last two.
_NONE_BELOW, _FULL_FROM, _BLEND_FROM, _ERFA_FROM = np.radians([-8, -3, 10, 15])
# Where ERFA's inverse misses by less than this, it is kept, so as to equal astropy.
_CLOSE_ENOUGH = 0.5 * erfa.DMAS2R
_MOST_SECANT_STEPS = 30


class Air(NamedTuple):
    """The atmosphere over each row's observer. Each part has a last axis of its own."""

    weather: Array  # hPa, Celsius, humidity, microns, height and latitude
    constants: Array  # ERFA's A and B
    zenith: Array  # a unit vector in the frame's axes

    @classmethod
    def over(
        cls, weather: list[Array], height: Array, latitude: Array, zenith: Any
    ) -> Self:
        """Describe the air; ``zenith`` is the zenith's latitude in the frame's axes."""
        return cls(
            np.stack(np.broadcast_arrays(*weather, height, latitude), axis=-1),
            np.stack(refraction_constants(weather), axis=-1),
            erfa.ufunc.s2c(0.0, zenith),
        )

    def flattened(self, shape: Shape) -> "Air":
        """Return a flat list of rows; a part that all rows share has a single row."""
        parts = []
        for part in self:
            width = part.shape[-1]
            if part.size > width:
                part = np.broadcast_to(part, (*shape, width))
            parts.append(part.reshape(-1, width))
        return Air(*parts)

    def rows(self, chosen: Array) -> "Air":
        """Return some rows of `flattened` air."""
        return Air(*(part if len(part) == 1 else part[chosen] for part in self))


def refraction_constants(weather: list[Array]) -> tuple[Array, Array]:
    """Return ERFA's A and B, given hPa, Celsius, humidity and microns."""
    is_unknown = np.isnan(sum(weather))
    with np.errstate(invalid="ignore"):
        A, B = erfa.ufunc.refco(*weather)
    # ERFA clips a NaN to a limit, which would pass for real weather.
    return np.where(is_unknown, np.nan, A), np.where(is_unknown, np.nan, B)


def refract(air: Air, direction: Array) -> Array:
    """Return the direction as seen through the air."""
    return _change_altitude(_apparent_altitude, air, direction)


def unrefract(air: Air, seen: Array) -> Array:
    """Undo `refract`, to half a milliarcsecond."""
    return _change_altitude(_true_altitude, air, seen)


def _change_altitude(
    change: Callable[[Air, Array], Array], air: Air, direction: Array
) -> Array:
    """Apply ``change`` to the altitude of each direction, and keep its azimuth."""
    shape = np.broadcast_shapes(direction.shape[:-1], air.weather.shape[:-1])
    air = air.flattened(shape)
    direction = np.broadcast_to(direction, (*shape, 3)).reshape(-1, 3)

    vertical = erfa.ufunc.pdp(direction, air.zenith)
    level_part = erfa.ufunc.ppsp(direction, -vertical, air.zenith)
    horizontal, towards_azimuth = erfa.ufunc.pn(level_part)
    altitude = change(air, np.arctan2(vertical, horizontal))

    level_part = erfa.ufunc.sxp(np.cos(altitude), towards_azimuth)
    changed = erfa.ufunc.ppsp(level_part, np.sin(altitude), air.zenith)
    # The zenith and the nadir have no azimuth, and stay where they are.
    changed = np.where(horizontal[:, np.newaxis] == 0, direction, changed)
    return changed.reshape(*shape, 3)


def _rows_to_trace(air: Air, altitude: Array, highest: float) -> Array:
    has_air = air.constants[:, 0] > 0
    return np.flatnonzero((altitude > _NONE_BELOW) & (altitude < highest) & has_air)


def _apparent_altitude(air: Air, true: Array) -> Array:
    refraction = _erfa_refraction(air, true) * (true > _NONE_BELOW)
    rows = _rows_to_trace(air, true, _ERFA_FROM)
    if len(rows):
        air = air.rows(rows)
        refraction[rows] = _low_refraction(air, air_shells(air.weather), true[rows])
    return true + refraction


def _erfa_refraction(air: Air, true: Array) -> Array:
    """Return the refraction that erfa.atioq applies, above 10 degrees."""
    A, B = air.constants.T
    tan_z = np.tan(np.pi / 2 - np.maximum(true, _BLEND_FROM))
    w = B * tan_z**2
    delta = (A + w) * tan_z / (1 + (A + 3 * w) * (1 + tan_z**2))
    # ERFA takes delta for the sine of the angle.
    return delta * (1 + delta**2 / 6)


def _low_refraction(air: Air, shells: Shells, true: Array) -> Array:
    """Return the refraction at true altitudes below 15 degrees."""
    traced = _traced_refraction(air, shells, true)
    erfa_share = smooth_step(true, _BLEND_FROM, _ERFA_FROM)
    blended = traced + erfa_share * (_erfa_refraction(air, true) - traced)
    return blended * smooth_step(true, _NONE_BELOW, _FULL_FROM)


def _traced_refraction(air: Air, shells: Shells, true: Array) -> Array:
    """Solve apparent = true + bending(apparent), and return the bending.

    The steps are always the same, so the result is a smooth function of ``true``.
    """
    # The first guess takes the bending for A / (apparent + offset), a hyperbola that
    # is right at the horizon and high in the sky.
    A = air.constants[:, 0]
    offset = A / bending(shells, np.zeros(shells.top.shape[-1]))
    first = (true - offset + np.sqrt((true + offset) ** 2 + 4 * A)) / 2
    first_miss = true + bending(shells, first) - first

    # The small extra step keeps the two guesses apart when the first is right already.
    second = first + first_miss + np.copysign(1e-6, first_miss)
    second_miss = true + bending(shells, second) - second

    # One step of the secant method, and one more with the same slope
    slope = (second_miss - first_miss) / (second - first)
    third = second - second_miss / slope
    third_miss = true + bending(shells, third) - third
    return third - third_miss / slope - true


def _true_altitude(air: Air, apparent: Array) -> Array:
    # This is erfa.atoiq's formula.
    A, B = air.constants.T
    tan_z = np.tan(np.pi / 2 - np.maximum(apparent, _BLEND_FROM))
    true = apparent - (A + B * tan_z**2) * tan_z

    # It misses by 3 mas at 15 degrees. The correction sets in without a jump.
    miss = true + _erfa_refraction(air, true) - apparent
    true -= miss * (np.abs(miss) / _CLOSE_ENOUGH - 1).clip(0, 1)
    # Adding 0 * A makes the result NaN where the weather is unknown.
    true = np.where(apparent > _NONE_BELOW, true, apparent + 0 * A)

    # The extra degree allows for the refraction itself.
    rows = _rows_to_trace(air, apparent, _ERFA_FROM + np.radians(1))
    if len(rows):
        true[rows] = _undo_low_refraction(air.rows(rows), apparent[rows])
    return true


def _undo_low_refraction(air: Air, apparent: Array) -> Array:
    """Invert `_low_refraction` by the secant method, until every row converges."""
    shells = air_shells(air.weather)
    fade = smooth_step(apparent, _NONE_BELOW, _FULL_FROM / 2)
    guess = apparent - bending(shells, apparent) * fade
    # An invented earlier guess gives the first step a slope of 0.9.
    last_guess, last_miss = guess + 1, np.full(len(guess), 0.9)

    true, rows = np.empty_like(apparent), np.arange(len(apparent))
    for _ in range(_MOST_SECANT_STEPS):
        miss = guess + _low_refraction(air, shells, guess) - apparent
        slope = ((miss - last_miss) / (guess - last_guess)).clip(0.05, 5)
        true[rows] = guess - miss / slope

        # A secant step leaves less than 1000 times the product of the last two misses.
        tolerance = np.maximum(2e-12 / np.abs(last_miss), 5e-10)
        unfinished = np.flatnonzero(np.abs(miss) > tolerance)
        if not len(unfinished):
            break
        air, shells = air.rows(unfinished), shells.rows(unfinished)
        rows, apparent = rows[unfinished], apparent[unfinished]
        last_guess, last_miss = guess[unfinished], miss[unfinished]
        guess = true[rows]
    return true
