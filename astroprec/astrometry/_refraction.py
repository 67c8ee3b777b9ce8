"""Refraction: ERFA's formula high in the sky, and a traced ray near the horizon."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Array, Shape, smooth_step
from ._atmosphere import air_shells, bending

# True altitudes: refraction sets in, the ray holds fully, and then yields to ERFA's.
_NONE_BELOW, _FULL_FROM, _BLEND_FROM, _ERFA_FROM = np.radians([-8, -3, 10, 15])
# Where ERFA's inverse misses by less than this, it is left as it is.
_CLOSE_ENOUGH = 0.5 * erfa.DMAS2R


class Air(NamedTuple):
    """The atmosphere over each row's observer."""

    weather: Array  # hPa, Celsius, humidity, microns, height and latitude
    constants: Array  # ERFA's A and B
    zenith: Array

    @classmethod
    def over(
        cls, weather: list[Array], height: Array, latitude: Array, zenith: Any
    ) -> Self:
        """Prepare for axes in which the zenith has the latitude ``zenith``."""
        return cls(
            np.stack(np.broadcast_arrays(*weather, height, latitude), axis=-1),
            np.stack(refraction_constants(weather), axis=-1),
            erfa.ufunc.s2c(0.0, zenith),
        )

    def rows(self, chosen: Array) -> "Air":
        """Return some of a flat list of rows; a part that all share stays as it is."""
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
    return _with_altitude(_apparent, air, direction)


def unrefract(air: Air, seen: Array) -> Array:
    """Undo `refract`, to half a milliarcsecond."""
    return _with_altitude(_true, air, seen)


def _with_altitude(
    change: Callable[[Air, Array], Array], air: Air, direction: Array
) -> Array:
    shape = np.broadcast_shapes(direction.shape[:-1], air.weather.shape[:-1])

    def flat(part: Array, least: Shape = ()) -> Array:
        rows = least if part.size == part.shape[-1] else shape
        part = part.reshape(-1) if part.size == part.shape[-1] else part
        return np.broadcast_to(part, (*rows, part.shape[-1])).reshape(
            -1, part.shape[-1]
        )

    air, direction = Air(*map(flat, air)), flat(direction, shape)
    up = erfa.ufunc.pdp(direction, air.zenith)
    across, level = erfa.ufunc.pn(erfa.ufunc.ppsp(direction, -up, air.zenith))
    altitude = change(air, np.arctan2(up, across))
    turned = erfa.ufunc.ppsp(
        erfa.ufunc.sxp(np.cos(altitude), level), np.sin(altitude), air.zenith
    )
    return np.where(across[:, np.newaxis] == 0, direction, turned).reshape(*shape, 3)


def _high_refraction(air: Air, true: Array) -> Array:
    """Return the refraction that erfa.atioq applies above 10 degrees."""
    A, B = air.constants.T
    tangent = np.tan(np.pi / 2 - np.maximum(true, _BLEND_FROM))
    w = B * tangent**2
    delta = (A + w) * tangent / (1 + (A + 3 * w) * (1 + tangent**2))
    return delta * (1 + delta**2 / 6)


def _low_rows(air: Air, altitude: Array, top: float) -> Array:
    has_air = air.constants[:, 0] > 0
    return np.flatnonzero((altitude > _NONE_BELOW) & (altitude < top) & has_air)


def _apparent(air: Air, true: Array) -> Array:
    refraction = _high_refraction(air, true) * (true > _NONE_BELOW)
    if len(low := _low_rows(air, true, _ERFA_FROM)):
        air = air.rows(low)
        refraction[low] = _low_refraction(air, air_shells(air.weather), true[low])
    return true + refraction


def _low_refraction(air: Air, shells: Array, true: Array) -> Array:
    # A hyperbola through the horizon's value is a guess from which one secant step
    # comes within an arcsecond of the ray.
    A = air.constants[:, 0]
    offset = A / bending(shells, np.zeros(shells.shape[-1]))
    first = (true - offset + np.sqrt((true + offset) ** 2 + 4 * A)) / 2
    missed = true + bending(shells, first) - first
    second = first + missed + np.copysign(1e-6, missed)
    miss = true + bending(shells, second) - second
    traced = second - miss * (second - first) / (miss - missed) - true
    traced += smooth_step(true, _BLEND_FROM, _ERFA_FROM) * (
        _high_refraction(air, true) - traced
    )
    return traced * smooth_step(true, _NONE_BELOW, _FULL_FROM)


def _true(air: Air, apparent: Array) -> Array:
    # This is erfa.atoiq, which misses by 3 mas at 15 degrees.
    A, B = air.constants.T
    tangent = np.tan(np.pi / 2 - np.maximum(apparent, _BLEND_FROM))
    true = apparent - (A + B * tangent**2) * tangent
    miss = true + _high_refraction(air, true) - apparent
    true -= miss * (np.abs(miss) / _CLOSE_ENOUGH - 1).clip(0, 1)
    true = np.where(apparent > _NONE_BELOW, true, apparent + 0 * A)
    if not len(rows := _low_rows(air, apparent, _ERFA_FROM + np.radians(1))):
        return true

    air, seen = air.rows(rows), apparent[rows]
    shells = air_shells(air.weather)
    guess = seen - bending(shells, seen) * smooth_step(
        seen, _NONE_BELOW, _FULL_FROM / 2
    )
    before, missed = guess + 1, np.full(len(rows), 0.9)  # a first slope
    for _ in range(30):
        miss = guess + _low_refraction(air, shells, guess) - seen
        slope = ((miss - missed) / (guess - before)).clip(0.05, 5)
        true[rows] = after = guess - miss / slope
        # A secant step leaves less than 1000 times the product of the last two misses.
        if not len(
            left := np.flatnonzero(
                np.abs(miss) > np.maximum(2e-12 / np.abs(missed), 5e-10)
            )
        ):
            break
        air, shells = (
            air.rows(left),
            shells if shells.shape[-1] == 1 else shells[..., left],
        )
        rows, seen, before, missed, guess = (
            x[left] for x in (rows, seen, guess, miss, after)
        )
    return true
