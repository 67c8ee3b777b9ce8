"""From the intermediate axes to the ground: the Earth's spin and the polar motion."""

from typing import NamedTuple

import erfa
import numpy as np

from .._core import Array, shifted
from ..evaluation import Take
from ..precession import Precession
from ..rotation import EARTH_SPIN
from ..timescales import Instants

# The derivative of a rotation of the axes about z, at an angle of zero
_ABOUT_Z = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 0]])


class SpinAngles(NamedTuple):
    """The four angles between the intermediate axes and the ITRS, in radians."""

    rotation_angle: Array
    xp: Array
    yp: Array
    tio_locator: Array  # s'


class Spin:
    """The turning of the ground at some instants, for one chunk of rows at a time.

    Only with ``moving`` does it have rates, or know of other moments than those.
    """

    def __init__(
        self, instants: Instants, precession: Precession, moving: bool = False
    ) -> None:
        self._tt, self._precession = instants.tt, precession
        self.rotation = instants.rotation(moving)

    def angles(self, take: Take, seconds: float = 0) -> SpinAngles:
        """Return the angles, up to some minutes after the instants."""
        ut1, xp, yp, rates = self.rotation
        ut1, xp, yp = (take(ut1[0]), take(ut1[1])), take(xp), take(yp)
        if seconds and rates is not None:
            days = seconds / erfa.DAYSEC
            ut1 = shifted(ut1, seconds * take(rates.ut1))
            xp, yp = xp + days * take(rates.xp), yp + days * take(rates.yp)
        tio_locator = erfa.ufunc.sp00(take(self._tt[0]), take(self._tt[1]))
        return SpinAngles(erfa.ufunc.era00(*ut1), xp, yp, tio_locator)

    def matrix(self, intermediate: Array, take: Take, seconds: float = 0) -> Array:
        """Add the spin and the polar motion to a chunk's intermediate matrices."""
        rotation_angle, *wobble = self.angles(take, seconds)
        return erfa.ufunc.c2tcio(
            intermediate, rotation_angle, erfa.ufunc.pom00(*wobble)
        )

    def rate(self, matrix: Array, take: Take) -> Array:
        """Return the change in a day of ``matrix(np.eye(3), take)``, given that."""
        assert self.rotation.rates is not None
        ut1_rate, x_rate, y_rate = map(take, self.rotation.rates)
        spin = EARTH_SPIN * ut1_rate[..., np.newaxis, np.newaxis]
        # This is the derivative of erfa.pom00, for small angles.
        wobble = np.zeros((*np.broadcast(x_rate, y_rate).shape, 3, 3))
        wobble[..., 0, 2], wobble[..., 2, 0] = x_rate, -x_rate
        wobble[..., 1, 2], wobble[..., 2, 1] = -y_rate, y_rate
        # The spin is about the intermediate z axis, and so comes before the matrix.
        return spin * (matrix @ _ABOUT_Z) + wobble @ matrix
