"""Refraction: ERFA's formula high in the sky, and a traced ray near the horizon.

All altitudes are in radians. A true altitude is the one that a vacuum would show.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

import erfa
import numpy as np

from .._core import Array, Shape, Vector, cos_and_sin, smooth_step
from ..evaluation import Take, use_interpolation
from ._atmosphere import Shells, air_shells, bending
from ._pieces import Pieces

# True altitudes. Refraction fades in between the first two. The traced ray then holds
# alone, until it is blended with ERFA's formula between the last two.
_NONE_BELOW, _FULL_FROM, _BLEND_FROM, _ERFA_FROM = np.radians([-8, -3, 10, 15])
# Where ERFA's inverse misses by less than this, it is kept, so as to equal astropy.
_CLOSE_ENOUGH = 0.5 * erfa.DMAS2R
_MOST_SECANT_STEPS = 30
# A table takes as long to make as this many rows take without one.
_FEWEST_ROWS_FOR_TABLE = 40_000
_TABLE_TOLERANCE = 0.005e-3 * erfa.DMAS2R
# At the zenith or the nadir itself, `_lift` would divide zero by zero.
_HIGHEST_SINE = 1 - 1e-15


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

    def chunk(self, take: Take) -> "Air":
        """Return the air over one chunk's observers."""
        return Air(*(take(part, 1) for part in self))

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


def refraction_constants(weather: Sequence[Array]) -> tuple[Array, Array]:
    """Return ERFA's A and B, given hPa, Celsius, humidity and microns."""
    with np.errstate(invalid="ignore"):
        A, B = erfa.ufunc.refco(*weather)
        # ERFA clips a NaN to a limit, which would pass for real weather.
        zero_or_nan = 0.0 * sum(weather)
    return A + zero_or_nan, B + zero_or_nan


class Refraction(NamedTuple):
    """The refraction in some air. Directions may have any length, and do not keep it.

    Adding a multiple of the zenith to a unit vector changes its altitude, and keeps its
    azimuth. That multiple is called the lift.
    """

    air: Air
    table: Pieces | None  # the lift, by the sine of the true altitude

    @classmethod
    def for_job(cls, air: Air, rows: int) -> Self:
        """Make a table if there is only one weather, and so many rows repay it."""
        is_one_weather = air.weather.size == air.weather.shape[-1]
        is_large = rows >= _FEWEST_ROWS_FOR_TABLE
        if is_one_weather and is_large and use_interpolation.get():
            return cls(air, _table(*air.weather.flat))
        return cls(air, None)

    def chunk(self, take: Take) -> "Refraction":
        """Return the refraction for one chunk's observers."""
        return Refraction(self.air.chunk(take), self.table)

    def apply(self, direction: Vector) -> Vector:
        """Return the direction as seen through the air."""
        return self._lifted(direction, self._lift_of_true)

    def undo(self, seen: Vector) -> Vector:
        """Undo `apply`, to half a milliarcsecond."""
        return self._lifted(seen, self._lift_of_apparent)

    def _lift_of_true(self, air: Air, sine: Array) -> Array:
        if self.table is None:
            return _lift(partial(_rise, air), sine)
        return self.table(sine)

    def _lift_of_apparent(self, air: Air, sine: Array) -> Array:
        # This has no table of its own, which would miss the narrow ranges of altitude
        # where the iteration ends a step early.
        return _lift(partial(_fall, air, self.table), sine)

    def _lifted(self, direction: Vector, find: Callable[[Air, Array], Array]) -> Vector:
        """Add the lift that ``find`` gives, for flat lists of air and of sines."""
        zenith = Vector.of(self.air.zenith)
        length = np.sqrt(direction.dot(direction))
        sine = direction.dot(zenith) / length

        shape = np.broadcast(sine, self.air.weather[..., 0]).shape
        if sine.shape != shape:
            sine = np.broadcast_to(sine, shape)
        lift = find(self.air.flattened(shape), sine.ravel()).reshape(shape)
        return direction + (lift * length) * zenith


def refract(air: Air, direction: Array) -> Array:
    """Return unit vectors, with x, y and z along the last axis, as seen through air."""
    refraction = Refraction.for_job(air, direction.size // 3)
    return refraction.apply(Vector.of(direction)).unit().stacked()


def unrefract(air: Air, seen: Array) -> Array:
    """Undo `refract`, to half a milliarcsecond."""
    refraction = Refraction.for_job(air, seen.size // 3)
    return refraction.undo(Vector.of(seen)).unit().stacked()


def _lift(change: Callable[[Array], Array], sine: Array) -> Array:
    """Return the lift that adds ``change(altitude)``, given the altitude's sine."""
    sine = np.minimum(np.maximum(sine, -_HIGHEST_SINE), _HIGHEST_SINE)
    tangent = np.tan(change(np.arcsin(sine)))
    return tangent / (np.sqrt((1 - sine) * (1 + sine)) - sine * tangent)


@lru_cache(maxsize=8)
def _table(*weather: float) -> Pieces:
    """Tabulate the lift for one row of `Air.weather`."""
    *at_observer, height, latitude = map(np.asarray, weather)
    air = Air.over(at_observer, height, latitude, zenith=0.0).flattened(())
    with np.errstate(invalid="ignore", divide="ignore"):
        return Pieces(partial(_lift, partial(_rise, air)), _TABLE_TOLERANCE)


def _rise_from_table(table: Pieces, true: Array) -> Array:
    """Return what `_rise` does, by turning the lift back into an angle."""
    cosine, sine = cos_and_sin(true)
    lift = table(sine)
    return np.arctan(lift * cosine / (1 + lift * sine))


def _rows_to_trace(air: Air, altitude: Array, highest: float) -> Array:
    has_air = air.constants[:, 0] > 0
    return np.flatnonzero((altitude > _NONE_BELOW) & (altitude < highest) & has_air)


def _rise(air: Air, true: Array) -> Array:
    """Return the apparent altitude minus the true one."""
    refraction = _erfa_refraction(air, true) * (true > _NONE_BELOW)
    rows = _rows_to_trace(air, true, _ERFA_FROM)
    if len(rows):
        air = air.rows(rows)
        refraction[rows] = _low_refraction(air, air_shells(air.weather), true[rows])
    return refraction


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


def _fall(air: Air, table: Pieces | None, apparent: Array) -> Array:
    """Return the true altitude minus the apparent one."""
    # This is erfa.atoiq's formula.
    A, B = air.constants.T
    tan_z = np.tan(np.pi / 2 - np.maximum(apparent, _BLEND_FROM))
    fall = -(A + B * tan_z**2) * tan_z

    # It misses by 3 mas at 15 degrees. The correction sets in without a jump.
    miss = fall + _erfa_refraction(air, apparent + fall)
    fall -= miss * (np.abs(miss) / _CLOSE_ENOUGH - 1).clip(0, 1)
    # Where the weather is unknown, this leaves a NaN even far below the horizon.
    fall *= apparent > _NONE_BELOW

    # The extra degree allows for the refraction itself.
    rows = _rows_to_trace(air, apparent, _ERFA_FROM + np.radians(1))
    if len(rows):
        low = apparent[rows]
        fall[rows] = _undo_low_refraction(air.rows(rows), table, low) - low
    return fall


def _undo_low_refraction(air: Air, table: Pieces | None, apparent: Array) -> Array:
    """Invert `_low_refraction` by the secant method, until every row converges."""
    shells = air_shells(air.weather)
    fade = smooth_step(apparent, _NONE_BELOW, _FULL_FROM / 2)
    guess = apparent - bending(shells, apparent) * fade
    # An invented earlier guess gives the first step a slope of 0.9.
    last_guess, last_miss = guess + 1, np.full(len(guess), 0.9)

    true, rows = np.empty_like(apparent), np.arange(len(apparent))
    for _ in range(_MOST_SECANT_STEPS):
        if table is None:
            miss = guess + _low_refraction(air, shells, guess) - apparent
        else:
            miss = guess + _rise_from_table(table, guess) - apparent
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
