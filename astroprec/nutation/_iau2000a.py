"""The IAU 2000A series, for many dates at once."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import Series, kernel_pays, read_table
from ..precession import published

# fmt: off
# The Delaunay arguments l, l', F, D and Omega (IERS Conventions 2010, Eq. 5.43)
DELAUNAY = erfa.DAS2R * np.array([
    (485868.249036, 1717915923.2178, 31.8792, 0.051635, -0.00024470),
    (1287104.793048, 129596581.0481, -0.5532, 0.000136, -0.00001149),
    (335779.526232, 1739527262.8478, -12.7512, -0.001037, 0.00000417),
    (1072260.703692, 1602961601.2090, -6.3706, 0.006593, -0.00003169),
    (450160.398036, -6962890.5431, 7.4722, 0.007702, -0.00005939),
])
# Their Eq. 5.44, Mercury to Uranus; then MHB2000's Neptune, and the general precession
PLANETS = np.pad([
    (4.402608842, 2608.7903141574, 0), (3.176146697, 1021.3285546211, 0),
    (1.753470314, 628.3075849991, 0), (6.203480913, 334.0612426700, 0),
    (0.599546497, 52.9690962641, 0), (0.874016757, 21.3299104960, 0),
    (5.481293872, 7.4781598567, 0), (5.321159000, 3.8127774000, 0),
    (0, 0.024381750, 0.00000538691),
], [(0, 0), (0, 2)])
# The l, F, D and Omega that MHB2000 uses in its planetary terms
_LINEAR = np.pad([
    (2.35555598, 8328.6914269554), (1.627905234, 8433.466158131),
    (5.198466741, 7771.3771468121), (2.18243920, -33.757045),
], [(0, 0), (0, 3)])
# fmt: on
TERM_TOLERANCE = 2e-4 * 1e-6 * erfa.DAS2R


@cache
def _series() -> Series:
    lunar = read_table(__package__, "lunisolar.txt")
    planetary = read_table(__package__, "planetary.txt")
    phases = np.r_[lunar[:, :5] @ DELAUNAY, planetary[:, :13] @ np.r_[_LINEAR, PLANETS]]
    amplitudes = np.zeros((len(phases), 2, 2), complex)
    first, second = amplitudes[: len(lunar)], amplitudes[len(lunar) :]
    first[:, 0] = lunar[:, [7, 8]] - 1j * lunar[:, [5, 10]]
    first[:, 1] = lunar[:, [6, 9]] * [-1j, 1]
    second[:, 0] = planetary[:, [14, 16]] - 1j * planetary[:, [13, 15]]
    return Series(phases, amplitudes * 1e-7 * erfa.DAS2R, TERM_TOLERANCE, reach=10)


def nut00a(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Return ``erfa.nut00a``. The dates are as a `Series` takes them."""
    if not kernel_pays(len(jd2)):
        return erfa.ufunc.nut00a(jd1, jd2)
    delta_psi, delta_epsilon = np.moveaxis(_series()(centuries(jd1, jd2)), -1, 0)
    return delta_psi, delta_epsilon


def nut06a(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Return ``erfa.nut06a``, likewise (IERS Conventions 2010, Sect. 5.6.3)."""
    if not kernel_pays(len(jd2)):
        return erfa.ufunc.nut06a(jd1, jd2)
    delta_psi, delta_epsilon = nut00a(jd1, jd2)
    from_j2 = 1 + published.P03_J2_RATE * centuries(jd1, jd2)
    return delta_psi * (from_j2 + 0.4697e-6), delta_epsilon * from_j2
