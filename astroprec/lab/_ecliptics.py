"""The ecliptics that the solver knows by name."""

from typing import Any

import astropy.units as u
from astropy.table import Table

from .._core import choose
from ..precession import Ecliptic, checked_coefficients, published

# fmt: off
_LIESKE = Ecliptic((0, 4.1976, 0.19447, -0.000179), (0, -46.8150, 0.05059, 0.000344))
ECLIPTICS = {
    # Capitaine, Wallace & Chapront (2004), Table 1
    "P03": published.P03_ECLIPTIC,
    "IAU2006": published.P03_ECLIPTIC,
    "IAU1976": _LIESKE,
    "L77": _LIESKE,
    "IAU2000": _LIESKE,
    "W94": published.W94_ECLIPTIC,
    "B03": published.B03_ECLIPTIC,
    "F03": published.F03_ECLIPTIC,
    "VSOP2000": Ecliptic(
        (0, 4.199653, 0.1939712, -0.00022366, -0.000001036, 0.0000000019),
        (0, -46.809979, 0.0510291, 0.00052229, -0.000000564, -0.0000000013),
    ),
    "HF04": Ecliptic(
        (0, 4.193477, 0.1911599, -0.00009908, 0.000000099),
        (0, -46.819720, 0.0480717, -0.00000861, -0.000000206),
    ),
    "St82": Ecliptic(
        (0, 4.198998, 0.1939518, -0.00022290, 0.000000196),
        (0, -46.810532, 0.0509973, 0.00051924, -0.000000206),
    ),
    # Liu & Capitaine (2017), Table 3, with t and t**2 from its differences
    "LC": published.LC_ECLIPTIC,
    "DE422": published.LC_ECLIPTIC,
    "INPOP10a": Ecliptic(
        (0, 4.199067, 0.1940043, -2.23575e-4, -1.02313e-6, 2.26088e-9),
        (0, -46.811025, 0.0510163, 5.21248e-4, -5.64478e-7, 5.5757e-10),
    ),
}
# fmt: on


def get_ecliptic(ecliptic: Any) -> Ecliptic:
    """Return the coefficients that a name, a pair or a fitted table stands for."""
    if isinstance(ecliptic, str):
        return choose(ecliptic, ECLIPTICS, "ecliptic")
    try:
        if isinstance(ecliptic, Table):
            # A fit's constant terms only say where the J2000 ecliptic is.
            P, Q = (u.Quantity(ecliptic[name], copy=True) for name in Ecliptic._fields)
            P[0] = Q[0] = 0
        else:
            P, Q = ecliptic
    except (KeyError, TypeError, ValueError):
        raise TypeError(
            "ecliptic must be a name, the pair (P_a, Q_a) of coefficient arrays, or a "
            f"table from fit_ecliptic, not {ecliptic!r}."
        ) from None
    return Ecliptic(checked_coefficients(P, "P_a"), checked_coefficients(Q, "Q_a"))
