"""Axes of date at the observed pole: those of IAU 2006, turned by a small angle.

The offsets of the pole come from a daily table, so they are neither smooth nor fixed.
Keeping them apart lets IAU 2006, which costs far more, be interpolated and cached.
The angles are below 1e-7 radians, so their squares are left out.
"""

from collections.abc import Callable

import erfa
import numpy as np

from .._core import Array, JulianDate, days_from_j2000
from ..evaluation import Take, map_chunks
from ..nutation import NutationChange, ObservedNutation, pole_offsets_of, pole_step

# Gives the rotation vector of some axes, in the ICRS. It takes IAU 2006's matrix for
# those axes, its true pole, TT, and the offsets dX + i dY.
Turn = Callable[[Array, Array, JulianDate, Array], Array]


def turn_of_ecliptic(axes: Array, pole: Array, tt: JulianDate, offsets: Array) -> Array:
    """Return the rotation that slides the equinox along the ecliptic."""
    equinox, solstice, ecliptic_pole = np.moveaxis(axes, -2, 0)
    sin_obliquity = erfa.ufunc.pdp(pole, solstice)
    delta_psi = erfa.ufunc.pdp(pole_step(pole, offsets), equinox) / sin_obliquity
    return -delta_psi[..., np.newaxis] * ecliptic_pole


def turn_of_equator(axes: Array, pole: Array, tt: JulianDate, offsets: Array) -> Array:
    """Return the rotation that slides the equinox, and tilts the equator about it."""
    change = NutationChange.of(pole, tt, offsets)
    slide = change.delta_psi[..., np.newaxis] * change.ecliptic_pole
    tilt = change.delta_epsilon[..., np.newaxis] * change.equinox
    return -(slide + tilt)


def turn_of_intermediate(
    axes: Array, pole: Array, tt: JulianDate, offsets: Array
) -> Array:
    """Return the rotation that moves the pole, and leaves the CIO where ERFA has it."""
    X, Y, Z = pole[..., 0], pole[..., 1], pole[..., 2]
    dX, dY = offsets.real, offsets.imag
    # The CIO locator s is a series minus XY/2. The axes turn about the pole by as much
    # as its change falls short of that for a CIO that does not rotate.
    change_of_s = -(X * dY + Y * dX) / 2
    without_rotation = -(X * dY - Y * dX) / (1 + Z)
    twist = without_rotation - change_of_s
    tilt = erfa.ufunc.pxp(pole, pole_step(pole, offsets))
    return tilt + twist[..., np.newaxis] * pole


def at_observed_pole(
    matrix: Array,
    equator: Array,
    turn: Turn,
    tt: JulianDate,
    nutation: ObservedNutation,
    moving: bool,
) -> Array:
    """Turn one of IAU 2006's matrices; ``equator`` is any that has the true pole.

    With ``moving``, both hold a matrix and its change a day, and so does the result.
    """
    pole_offsets = pole_offsets_of(nutation)
    core_shape = (2, 3, 3) if moving else (3, 3)

    def turn_chunk(take: Take) -> list[Array]:
        date = take(tt[0]), take(tt[1])
        days = days_from_j2000(*date)
        smooth = take(matrix, len(core_shape))
        pole = take(equator, len(core_shape))[..., 2, :]

        def change(axes: Array, pole: Array, offsets: Array) -> Array:
            # The rows of a matrix are its axes, as ICRS vectors.
            rotation = turn(axes, pole, date, offsets)
            return erfa.ufunc.pxp(rotation[..., np.newaxis, :], axes)

        if not moving:
            return [smooth + change(smooth, pole, pole_offsets.at(days))]
        axes, pole = smooth[..., 0, :, :], pole[..., 0, :]
        changes = [
            change(axes, pole, pole_offsets.at(days)),
            change(axes, pole, pole_offsets.rate_at(days)),
        ]
        return [smooth + np.stack(changes, axis=-3)]

    return map_chunks(turn_chunk, matrix.shape[: -len(core_shape)], [core_shape])[0]
