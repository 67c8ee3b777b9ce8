"""From the intermediate axes to the ground: the Earth's spin and the polar motion."""

from typing import NamedTuple

import erfa
import numpy as np

from .._core import Array, JulianDate, shifted
from ..evaluation import Take
from ..precession import Precession
from ..rotation import EARTH_SPIN
from ..timescales import Instants
from ._classical import CLASSICAL, classical_rotation_angle

# The derivative of a rotation of the axes about z, at an angle of zero
_ABOUT_Z = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 0]])


class SpinAngles(NamedTuple):
    """The four angles between the intermediate axes and the ITRS, in radians."""

    rotation_angle: Array
    xp: Array
    yp: Array
    tio_locator: Array  # s'


def angle_and_locator(
    precession: Precession, ut1: JulianDate, tt: JulianDate
) -> tuple[Array, Array]:
    """Return the rotation angle and s', as they go with a precession model."""
    if precession is CLASSICAL:
        return classical_rotation_angle(ut1, tt), np.zeros(())
    return erfa.ufunc.era00(*ut1), erfa.ufunc.sp00(*tt)


class Spin:
    """The turning of the ground at some instants, for one chunk of rows at a time.

    Only with ``moving`` does it have rates, or know of other moments than those.
    """

    _RATE = EARTH_SPIN  # radians in a day of UT1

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
        angle, tio_locator = self._angle_and_locator(ut1, take)
        return SpinAngles(angle, xp, yp, tio_locator)

    def _angle_and_locator(self, ut1: JulianDate, take: Take) -> tuple[Array, Array]:
        tt = take(self._tt[0]), take(self._tt[1])
        return angle_and_locator(self._precession, ut1, tt)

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
        spin = self._RATE * ut1_rate[..., np.newaxis, np.newaxis]
        # This is the derivative of erfa.pom00, for small angles.
        wobble = np.zeros((*np.broadcast(x_rate, y_rate).shape, 3, 3))
        wobble[..., 0, 2], wobble[..., 2, 0] = x_rate, -x_rate
        wobble[..., 1, 2], wobble[..., 2, 1] = -y_rate, y_rate
        # The spin is about the intermediate z axis, and so comes before the matrix.
        return spin * (matrix @ _ABOUT_Z) + wobble @ matrix


class TEMESpin(Spin):
    """The turning of the ground relative to TEME, the frame of two-line elements."""

    # The rate of erfa.gmst82 in 2000. It grows by 6 parts in 1e11 a century.
    _RATE = 1.002737909350795 * erfa.D2PI

    def _angle_and_locator(self, ut1: JulianDate, take: Take) -> tuple[Array, Array]:
        return erfa.ufunc.gmst82(*ut1), np.zeros(())
