"""Derive the harmonics of the Moon's and Sun's torque, for the rigid Earth's nutation.

These are the A of Kinoshita (1977), found here in ERFA's ephemerides. With distance r,
longitude L and latitude B in the ecliptic of date, and m an argument's multiple of the
node, the sum of A exp(i argument) is:

    m = 0:  (a/r)**3 (1 - 3 sin(B)**2) / 2, as its real part
    m = 1:  (a/r)**3 sin(B) cos(B) exp(iL) / i
    m = 2:  (a/r)**3 cos(B)**2 exp(2iL)
"""

from collections.abc import Iterator
from pathlib import Path

import erfa
import numpy as np
from numpy.typing import NDArray

DATA = Path(__file__).parents[1] / "astroprec/nutation/data"
CENTURIES, STEP_DAYS = 4, 2.0
# Kinoshita's k in arcseconds a century, and the mean distance a in au
MOON, SUN = (7546.810, 384_747_981 / erfa.DAU), (3475.231, 1.000001018)
# In 0.1 microarcsec: a change of 0.1% in a smaller term would not matter.
LEAST_AMPLITUDE = 500
HEADER = """\
Written by tools/nutation_harmonics.py, which defines A, from ERFA's Moon and Sun.
k A, for the Moon and Sun together, in arcsec a century; then the Sun's part's change in
a century, as the Earth's orbit grows rounder.
l l' F D Om kA kA_rate"""


def arguments() -> NDArray[np.float64]:
    """Return IAU 2000A's larger arguments, signed so that m is 0, 1 or 2."""
    table = np.loadtxt(DATA / "lunisolar.txt")
    rows = table[np.abs(table[:, 5]) >= LEAST_AMPLITUDE, :5]
    rows = rows * np.where(rows[:, 4:] < 0, -1, 1) + 0.0
    # This one, twice the Sun's perigee, takes 10,000 years: it belongs to precession.
    return rows[(rows[:, 4] <= 2) & (rows != (0, -2, 2, -2, 2)).any(axis=1)]


def harmonics(centuries: float = CENTURIES) -> Iterator[tuple[float, ...]]:
    """Yield the rows of the table."""
    days = np.arange(-centuries * erfa.DJC, centuries * erfa.DJC, STEP_DAYS)
    t, to_ecliptic = days / erfa.DJC, erfa.ecm06(erfa.DJ00, days)
    window = np.cos(np.pi / 2 * t / centuries) ** 4
    delaunay = [
        f(t) for f in (erfa.fal03, erfa.falp03, erfa.faf03, erfa.fad03, erfa.faom03)
    ]
    signals = []
    for (k, a), place in (
        (MOON, erfa.moon98(erfa.DJ00, days)["p"]),
        (SUN, -erfa.ufunc.epv00(erfa.DJ00, days)[0]["p"]),
    ):
        distance, direction = erfa.pn(erfa.rxp(to_ecliptic, place))
        flat, up = direction @ [1, 1j, 0], direction[:, 2]
        # A real signal shares its amplitude between the two signs of an argument.
        shapes = np.array([1 - 3 * up**2, up * flat / 1j, flat**2])
        signals.append(k * (a / distance) ** 3 * shapes)
    for row in arguments():
        moon, sun = (
            window * (signal[int(row[4])] * np.exp(-1j * (row @ delaunay))).real
            for signal in signals
        )
        yield *row, (moon + sun).sum() / window.sum(), sun @ t / (window @ t**2)


if __name__ == "__main__":
    formats = ["%d"] * 5 + ["%.5f"] * 2
    np.savetxt(DATA / "harmonics.txt", list(harmonics()), formats, header=HEADER)
