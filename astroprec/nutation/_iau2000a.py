"""The IAU 2000A series, for many dates at once."""

from functools import cache

import erfa
import numpy as np

from .._core import Array, centuries
from ..evaluation import Series, is_worth_vectorizing, read_table
from ..precession import published

# Each row below is a polynomial in Julian centuries from J2000, with five coefficients.
# fmt: off
# The Delaunay arguments l, l', F, D and Omega (IERS Conventions 2010, Eq. 5.43)
DELAUNAY = erfa.DAS2R * np.array([
    (485868.249036, 1717915923.2178, 31.8792, 0.051635, -0.00024470),
    (1287104.793048, 129596581.0481, -0.5532, 0.000136, -0.00001149),
    (335779.526232, 1739527262.8478, -12.7512, -0.001037, 0.00000417),
    (1072260.703692, 1602961601.2090, -6.3706, 0.006593, -0.00003169),
    (450160.398036, -6962890.5431, 7.4722, 0.007702, -0.00005939),
])
# The mean longitudes of Mercury to Uranus (IERS Conventions 2010, Eq. 5.44), then that
# of Neptune as in MHB2000 (Mathews et al. 2002), and the general precession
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
# The rounding error allowed to each term of a fast sum: 0.0002 microarcsec
TERM_TOLERANCE = 2e-4 * 1e-6 * erfa.DAS2R


@cache
def _series() -> Series:
    """Return both tables as one series, with columns for longitude and obliquity.

    A term ``C cos(phase) + S sin(phase)`` has the complex amplitude ``C - i S``. The
    axes of the amplitudes are the term, the power of t, and the column.
    """
    lunisolar = read_table(__package__, "lunisolar.txt")
    lunisolar_phases = lunisolar[:, :5] @ DELAUNAY
    psi_sin, psi_sin_t, psi_cos, eps_cos, eps_cos_t, eps_sin = lunisolar[:, 5:].T
    constant = np.stack([psi_cos - 1j * psi_sin, eps_cos - 1j * eps_sin], axis=-1)
    times_t = np.stack([-1j * psi_sin_t, eps_cos_t], axis=-1)
    lunisolar_amplitudes = np.stack([constant, times_t], axis=1)

    planetary = read_table(__package__, "planetary.txt")
    planetary_phases = planetary[:, :13] @ np.vstack([_LINEAR, PLANETS])
    psi_sin, psi_cos, eps_sin, eps_cos = planetary[:, 13:].T
    constant = np.stack([psi_cos - 1j * psi_sin, eps_cos - 1j * eps_sin], axis=-1)
    planetary_amplitudes = np.stack([constant, np.zeros_like(constant)], axis=1)

    phases = np.concatenate([lunisolar_phases, planetary_phases])
    amplitudes = np.concatenate([lunisolar_amplitudes, planetary_amplitudes])
    # The tables are in units of 0.1 microarcsec.
    return Series(phases, amplitudes * 1e-7 * erfa.DAS2R, TERM_TOLERANCE, reach=10)


def nut00a(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Return ``erfa.nut00a``, by our faster sum if the dates are many."""
    if not is_worth_vectorizing(len(jd2)):
        return erfa.ufunc.nut00a(jd1, jd2)
    delta_psi, delta_epsilon = np.moveaxis(_series()(centuries(jd1, jd2)), -1, 0)
    return delta_psi, delta_epsilon


def nut06a(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Return ``erfa.nut06a``, by our faster sum if the dates are many."""
    if not is_worth_vectorizing(len(jd2)):
        return erfa.ufunc.nut06a(jd1, jd2)
    delta_psi, delta_epsilon = nut00a(jd1, jd2)
    # IAU 2006 has a changing J2 and another obliquity (IERS Conventions 2010, 5.6.3).
    from_j2 = 1 + published.P03_J2_RATE * centuries(jd1, jd2)
    return delta_psi * (from_j2 + 0.4697e-6), delta_epsilon * from_j2
