"""The geometry of a small offset of the pole from where a model puts it."""

from typing import NamedTuple, Self

import erfa
import numpy as np

from .._core import Array


def pole_step(pole: Array, offsets: Array) -> Array:
    """Return the small vector that takes a unit vector X, Y, Z to X + dX, Y + dY."""
    X, Y, Z = pole[..., 0], pole[..., 1], pole[..., 2]
    dX, dY = offsets.real, offsets.imag
    return np.stack([dX, dY, -(X * dX + Y * dY) / Z], axis=-1)


class NutationChange(NamedTuple):
    """Offsets of the pole as changes of the nutation angles, with the equinox."""

    delta_psi: Array
    delta_epsilon: Array
    equinox: Array

    @classmethod
    def of(cls, pole: Array, ecliptic_pole: Array, offsets: Array) -> Self:
        """Convert the ``offsets`` dX + i dY from a model's true ``pole``."""
        sin_obliquity, equinox = erfa.ufunc.pn(erfa.ufunc.pxp(pole, ecliptic_pole))
        step = pole_step(pole, offsets)
        return cls(
            delta_psi=erfa.ufunc.pdp(step, equinox) / sin_obliquity,
            delta_epsilon=-erfa.ufunc.pdp(step, ecliptic_pole) / sin_obliquity,
            equinox=equinox,
        )
