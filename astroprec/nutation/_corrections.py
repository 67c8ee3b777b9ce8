"""Published corrections to IAU 2000A, each of which suits one precession model.

The amplitudes are in microarcseconds, and t is in Julian centuries from J2000.
"""

import erfa
import numpy as np
from numpy import cos, sin

from .._core import Array, centuries
from ._iau2000a import nut00a, nut06a

_MICROARCSEC = 1e-6 * erfa.DAS2R

# The planetary Oppolzer terms of Ferrandiz et al. (2018), A&A 618, A69, Table 1. They
# are second-hand, from PyMsOfa 2.0.1. Each row has:
# - the multiples of the mean longitudes of Venus, the Earth, Mars and Jupiter, and of
#   the general precession;
# - the amplitudes of the sine and cosine in longitude;
# - those of the cosine and sine in obliquity.
_OPPOLZER_TERMS = (
    ((0, 1, 0, -1, 0), (1, 0), (0, 0)),  # indirect, through the Moon
    ((2, -4, 0, 0, 2), (-4, 0), (2, 0)),  # indirect, through the Sun: six terms
    ((0, 1, 0, -2, 0), (3, -35), (1, 14)),
    ((0, 3, -4, 0, 0), (-8, 1), (-3, 0)),
    ((3, -4, 0, 0, 0), (-7, 21), (-3, -8)),
    ((0, 1, 0, -1, 0), (-47, -8), (-17, 3)),
    ((0, 2, -2, 0, 0), (-11, -1), (-4, 0)),
    ((2, -4, 0, 0, 2), (-14, -1), (6, -1)),  # direct, from Venus
    ((0, 1, 0, -1, 0), (4, 1), (1, 0)),  # direct, from Jupiter
)


def escapa_2014(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Add Eqs. 15 and 16 of Escapa et al. (2014) to the IAU 2006 nutation."""
    t = centuries(jd1, jd2)
    node, sun, _, solar_anomaly = _lunisolar_arguments(t)
    longitude = (
        -(7.5 + 8.1 * t) * sin(node)
        + 0.5 * sin(2 * sun)
        - 1.4 * cos(node)
        - 0.5 * cos(solar_anomaly)
    )
    obliquity = 0.8 * cos(node) - 0.8 * sin(node)
    return _corrected(nut06a(jd1, jd2), longitude, obliquity)


def iau_2000a_r26(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Adjust IAU 2000A to the precession IAU2006J2, as Liu et al. (2026) do.

    The figures and the numbers of the equations are second-hand, from PyMsOfa 2.0.1.
    """
    t = centuries(jd1, jd2)
    node, sun, moon, solar_anomaly = _lunisolar_arguments(t)
    # Eq. 25: the obliquity at J2000 is that of IAU 2006.
    longitude = -8.1 * sin(node) - 0.6 * sin(2 * sun)

    # Eq. 32: J2 follows a parabola.
    longitude += 1.2 * t * sin(node) + t**2 * (
        -189.2 * sin(node)
        - 14.5 * sin(2 * sun)
        - 2.5 * sin(2 * moon)
        + 2.3 * sin(2 * node)
        + 1.6 * sin(solar_anomaly)
    )
    obliquity = -0.7 * t * cos(node) + t**2 * (
        101.3 * cos(node) + 6.3 * cos(2 * sun) + 1.1 * cos(2 * moon) - cos(2 * node)
    )

    # Eq. 33: the Oppolzer terms
    planets = np.stack(
        [erfa.fave03(t), erfa.fae03(t), erfa.fama03(t), erfa.faju03(t), erfa.fapa03(t)],
        axis=-1,
    )
    for multiples, (psi_sin, psi_cos), (eps_cos, eps_sin) in _OPPOLZER_TERMS:
        argument = (planets * multiples).sum(axis=-1)
        sine, cosine = sin(argument), cos(argument)
        longitude += psi_sin * sine + psi_cos * cosine
        obliquity += eps_cos * cosine + eps_sin * sine
    return _corrected(nut00a(jd1, jd2), longitude, obliquity)


def _lunisolar_arguments(t: Array) -> tuple[Array, Array, Array, Array]:
    """Return the mean longitudes of the Moon's node, the Sun and the Moon, and l'."""
    node = erfa.faom03(t)
    moon = erfa.faf03(t) + node
    return node, moon - erfa.fad03(t), moon, erfa.falp03(t)


def _corrected(
    angles: tuple[Array, Array], longitude: Array, obliquity: Array
) -> tuple[Array, Array]:
    """Add corrections in microarcseconds to the two angles in radians."""
    delta_psi, delta_epsilon = angles
    return (
        delta_psi + longitude * _MICROARCSEC,
        delta_epsilon + obliquity * _MICROARCSEC,
    )
