"""The published polynomials of the present-day models.

Each lists the coefficients of 1, t, t**2, ... in arcseconds, with t in Julian centuries
from J2000.
"""

from typing import NamedTuple

import erfa
import numpy as np
from numpy.polynomial import polynomial

Coefficients = tuple[float, ...]


class Equator(NamedTuple):
    """The mean pole, in polar coordinates about the J2000 ecliptic pole."""

    psi_a: Coefficients
    omega_a: Coefficients


class Ecliptic(NamedTuple):
    """The ecliptic pole's x and -y in the J2000 ecliptic frame."""

    P_a: Coefficients
    Q_a: Coefficients


def _from_erfa(index: int) -> Coefficients:
    """Return the polynomial of the angle that ``erfa.p06e`` returns at ``index``.

    ERFA does not offer its coefficients. A fit recovers them to their last digit.
    """
    t = np.linspace(-10, 10, 21)
    values = erfa.p06e(erfa.DJ00, t * erfa.DJC)[index] * erfa.DR2AS
    at_j2000 = values[len(t) // 2]
    terms = polynomial.polyfit(t, values - at_j2000, range(1, 6))[1:]
    return tuple(round(float(term), 10) for term in (at_j2000, *terms))


# The relative change of the Earth's J2 in a century, as P03 assumes it
P03_J2_RATE = -2.7774e-6
# The part of the precession that is proportional to J2, in arcseconds a century
LUNISOLAR_RATE = 5040.7

# P03 is the model of Capitaine, Wallace & Chapront (2003), adopted as IAU 2006.
P03_EQUATOR = Equator(psi_a=_from_erfa(1), omega_a=_from_erfa(2))
P03_ECLIPTIC = Ecliptic(P_a=_from_erfa(3), Q_a=_from_erfa(4))

# fmt: off

# Capitaine, Wallace & Chapront (2005), Eqs. 5 and 11
P03REV1_EQUATOR = Equator(
    (0, 5038.481270, -1.0789969, -0.00114038, 0.000132851, -0.0000000951),
    (84381.406, -0.024725, 0.0512621, -0.00772501, -0.000000467, 0.0000003337),
)
P03REV2_EQUATOR = Equator(
    (0, 5038.482090, -1.0789921, -0.00114040, 0.000132851, -0.0000000951),
    (84381.406, -0.025675, 0.0512622, -0.00772501, -0.000000467, 0.0000003337),
)

# Liu & Capitaine (2017), Eqs. 20 and 29
LC_EQUATOR = Equator(
    (0, 5038.482040, -1.07324, 0.01573401, 0.000127135, -0.0000001020),
    (84381.406, -0.025754, 0.0512625, -0.0077249, -0.000000267, 0.000000267),
)
LCPRIME_EQUATOR = Equator(
    (0, 5038.481270, -1.0732468, 0.01573403, 0.000127135, -0.0000001020),
    (84381.406, -0.024725, 0.0512626, -0.0077249, -0.000000267, 0.000000267),
)
# Their Table 3, the fit to DE422. The table rounds the terms in t and t**2 to 10
# microarcsec, but gives their differences from IAU 2006 with one more digit. So those
# terms are here IAU 2006's plus the differences.
LC_ECLIPTIC = Ecliptic(
    (0, 4.199029, 0.1940053, -2.23533e-4, -1.03944e-6, 2.15694e-9),
    (0, -46.810987, 0.0510173, 5.21368e-4, -5.5808e-7, -1.2059e-9),
)

# Liu & Huang (2025), A&A 703, L21: second-hand, not read in the paper itself. PyMsOfa
# 2.0.1 has the same digits.
IAU2006J2_EQUATOR = Equator(
    (0, 5038.482041, -1.07182, 0.01754827, 0.000126577, -0.000000103),
    (84381.406, -0.025754, 0.0512625, -0.0077249, -0.000000245, 0.000000260),
)

# Capitaine, Wallace & Chapront (2004): the equators are from Tables 6 and 8, and the
# ecliptics from Table 1.
P03PREL_EQUATOR = Equator(
    (0, 5038.478750, -1.0790091, -0.00114044, 0.000132851, -0.0000000951),
    (84381.406, -0.025240, 0.0512623, -0.00772502, -0.000000467, 0.0000003337),
)
W94_EQUATOR = Equator(
    (0, 5038.456501, -1.078977, -0.001141, 0.000133),
    (84381.409, -0.0244, 0.051268, -0.007727),
)
W94_ECLIPTIC = Ecliptic(
    (0, 4.199610, 0.193971, -0.000223, -0.000001),
    (0, -46.809560, 0.051043, 0.000522, -0.000001),
)
B03_EQUATOR = Equator(
    (0, 5038.478750, -1.0719530, -0.00114366, 0.000132832, -0.0000000940),
    (84381.4088, -0.026501, 0.0512769, -0.00772723, -0.000000492, 0.0000003329),
)
B03_ECLIPTIC = Ecliptic(
    (0, 4.199604, 0.1939715, -0.00022350, -0.000001035, 0.0000000019),
    (0, -46.809550, 0.0510421, 0.00052228, -0.000000569, -0.0000000014),
)
F03_EQUATOR = Equator(
    (0, 5038.478143, -1.0791653, -0.00110654, 0.000129144),
    (84381.4062, -0.021951, 0.0539411, -0.00719621, 0.000001907),
)
F03_ECLIPTIC = Ecliptic(
    (0, 4.197822, 0.1939782, -0.00010053, 0.000000097, -0.000000003),
    (0, -46.812649, 0.0483315, -0.00000879, -0.000000215, 0.000000039),
)
