"""Derive the harmonics of the Moon's and Sun's torque, for the rigid Earth's nutation.

These are the amplitudes A of Kinoshita (1977), found here by Fourier analysis of ERFA's
ephemerides. Let r be a body's distance and a its mean distance, and let L and B be its
longitude and latitude in the ecliptic of date. The arguments fall into three groups, by
their multiple m of the Moon's node. In each group, the sum of A exp(i argument) is:

    m = 0:  (a/r)**3 (1 - 3 sin(B)**2) / 2, as its real part
    m = 1:  (a/r)**3 sin(B) cos(B) exp(iL) / i
    m = 2:  (a/r)**3 cos(B)**2 exp(2iL)
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import erfa
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

DATA = Path(__file__).parents[1] / "astroprec/nutation/data"
CENTURIES, STEP_DAYS = 4, 2.0
# Kinoshita's k, the strength of each body's torque, in arcseconds a century
MOON_STRENGTH, SUN_STRENGTH = 7546.810, 3475.231
# The mean distances, in au
MOON_DISTANCE, SUN_DISTANCE = 384_747_981 / erfa.DAU, 1.000001018
# Smaller terms of nutation are left out, because a change of 0.1% in them would not
# matter. The unit is 0.1 microarcsec, as in the table of IAU 2000A.
LEAST_AMPLITUDE = 500
# This argument is twice the longitude of the Sun's perigee. Its period is 10,000 years,
# so it counts as precession.
TWICE_THE_PERIGEE = (0, -2, 2, -2, 2)
HEADER = """\
Written by tools/nutation_harmonics.py, which defines A, from ERFA's Moon and Sun.
k A, for the Moon and Sun together, in arcsec a century; then the Sun's part's change in
a century, as the Earth's orbit grows rounder.
l l' F D Om kA kA_rate"""


def arguments() -> Array:
    """Return the multiples of l, l', F, D and Om in IAU 2000A's larger terms."""
    table = np.loadtxt(DATA / "lunisolar.txt", encoding="utf-8")
    multiples, amplitudes = table[:, :5], table[:, 5]
    multiples = multiples[np.abs(amplitudes) >= LEAST_AMPLITUDE]
    # Choose each argument's sign so that m is not negative. Adding zero removes -0.0.
    multiples = multiples * np.where(multiples[:, 4:] < 0, -1, 1) + 0.0
    is_wanted = (multiples[:, 4] <= 2) & (multiples != TWICE_THE_PERIGEE).any(axis=1)
    return multiples[is_wanted]


def torque_signals(place: Array, strength: float, mean_distance: float) -> Array:
    """Return k times the three sums above, for a body's places in ecliptic axes."""
    distance, direction = erfa.pn(place)
    cos_b_exp_il = direction @ [1, 1j, 0]
    sin_b = direction[:, 2]
    # The first sum is real, so half of each amplitude is at the opposite frequency,
    # where we do not look. Leaving out its factor of 1/2 makes up for that.
    sums = np.array([1 - 3 * sin_b**2, sin_b * cos_b_exp_il / 1j, cos_b_exp_il**2])
    return strength * (mean_distance / distance) ** 3 * sums


def harmonics(centuries: float = CENTURIES) -> Iterator[tuple[float, ...]]:
    """Yield the rows of the table, from this many centuries each side of J2000."""
    days = np.arange(-centuries * erfa.DJC, centuries * erfa.DJC, STEP_DAYS)
    t = days / erfa.DJC
    to_ecliptic = erfa.ecm06(erfa.DJ00, days)
    moon_place = erfa.rxp(to_ecliptic, erfa.moon98(erfa.DJ00, days)["p"])
    # The ufunc does not warn of dates outside the years 1900 to 2100.
    heliocentric_earth, _, _ = erfa.ufunc.epv00(erfa.DJ00, days)
    sun_place = erfa.rxp(to_ecliptic, -heliocentric_earth["p"])
    moon_signals = torque_signals(moon_place, MOON_STRENGTH, MOON_DISTANCE)
    sun_signals = torque_signals(sun_place, SUN_STRENGTH, SUN_DISTANCE)

    # The window keeps a large term from leaking into those of nearby frequencies.
    window = np.cos(np.pi / 2 * t / centuries) ** 4
    functions = erfa.fal03, erfa.falp03, erfa.faf03, erfa.fad03, erfa.faom03
    delaunay = [function(t) for function in functions]
    for multiples in arguments():
        m = int(multiples[4])
        wave = np.exp(-1j * (multiples @ delaunay))
        moon = window * (moon_signals[m] * wave).real
        sun = window * (sun_signals[m] * wave).real
        # The weighted mean, and the slope of a straight line through the Sun's part
        amplitude = (moon + sun).sum() / window.sum()
        rate = sun @ t / (window @ t**2)
        yield *multiples, amplitude, rate


if __name__ == "__main__":
    formats = ["%d"] * 5 + ["%.5f"] * 2
    np.savetxt(DATA / "harmonics.txt", list(harmonics()), formats, header=HEADER)
