"""Earth models: the contributions to the precession rates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import cos, sin
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core import as_finite_scalar, choose
from ..precession import published

RATE = u.arcsec / u.hyr
_SMALL_RATE = u.uas / u.hyr
# The first-order luni-solar rate, which is proportional to J2, in microarcsec a century
_LUNISOLAR = published.LUNISOLAR_RATE * 1e6


class Term(NamedTuple):
    """A contribution f(obliquity) / f(its J2000 value) times a polynomial in t.

    The coefficients are in microarcseconds a century.
    """

    f: Callable[[float], float]
    longitude: Sequence[float] = (0,)
    obliquity: Sequence[float] = (0,)


# Capitaine, Wallace & Chapront (2003), Table 3. The constants of the first-order
# luni-solar and planetary tilt terms are left out: they make up r0 and u0.
_RIGID = (
    Term(cos, (0, -3395, -6)),  # luni-solar, first order
    Term(lambda e: 6 * cos(e) ** 2 - 1, (-33100,)),  # luni-solar, second order
    Term(lambda e: 3 * cos(e) ** 2 - 1, (-13680,)),
    Term(lambda e: cos(e) * (4 - 7 * sin(e) ** 2), (2600,)),  # J4
    Term(cos, (31367,), (-1400,)),  # planetary
    Term(lambda e: cos(2 * e) / sin(e), (-269430, 1074)),  # J2 and planetary tilt
    Term(cos, obliquity=(0, -44, 3)),
    Term(lambda e: 1, (-1919883, 3, 1), (-1, 0, 5)),  # geodesic
)
_TIDES = (
    Term(lambda e: cos(e) ** 2, (0, -102)),
    Term(lambda e: cos(e) ** 3, (0, -133)),
    Term(lambda e: sin(e) * cos(e), obliquity=(2400,)),
)


@dataclass(frozen=True)
class EarthModel:
    """What a non-rigid Earth adds to the precession rates, for `solve_precession`.

    Parameters
    ----------
    j2 : sequence of float, optional
        J2 as the coefficients of 1, t, t², ..., with t in Julian centuries from
        J2000. Only its relative change matters. The default is a constant.
    tides : bool, optional
        Whether to include the tidal terms.
    longitude_rate, obliquity_rate : `~astropy.units.Quantity`, optional
        Contributions that do not depend on the obliquity, such as the non-linear
        terms. They are part of ``r0`` and ``u0``, not added to them.

    Examples
    --------
    The parabola of Liu & Capitaine (2017), Table 5:

    >>> from astroprec import lab
    >>> earth = lab.EarthModel(j2=[1.08263582e-3, -0.5e-9, 1.1e-8])
    """

    j2: Sequence[float] = (1.0,)
    tides: bool = True
    longitude_rate: u.Quantity = 0
    obliquity_rate: u.Quantity = 0

    def __post_init__(self) -> None:
        try:
            j2 = np.array(self.j2, dtype=float)
        except (TypeError, ValueError):
            j2 = np.empty(0)
        if j2.ndim != 1 or len(j2) == 0 or not (np.isfinite(j2).all() and j2[0] > 0):
            raise ValueError(
                "j2 must be finite coefficients that start with J2 at J2000, such as "
                f"[1.0826358e-3, -3e-9], not {self.j2!r}."
            )
        object.__setattr__(self, "j2", tuple(j2.tolist()))
        rate_terms(self)


def rate_terms(earth: EarthModel) -> tuple[Term, ...]:
    """Return every contribution to the rates of precession."""
    j2_change = [0, *(_LUNISOLAR * term / earth.j2[0] for term in earth.j2[1:])]
    constant = (
        (as_finite_scalar(getattr(earth, name), _SMALL_RATE, name),)
        for name in ("longitude_rate", "obliquity_rate")
    )
    own = Term(cos, j2_change), Term(lambda e: 1, *constant)
    return _RIGID + (_TIDES if earth.tides else ()) + own


def lasting_terms(earth: EarthModel) -> tuple[Term, ...]:
    """Return the terms that hold beyond the first-order torque, over any span.

    The rigid terms' changes in time are left to the orbit, and so are their rates in
    obliquity, which turn with the equinox.
    """
    rigid = tuple(Term(term.f, term.longitude[:1]) for term in _RIGID[1:])
    return rigid + (_TIDES if earth.tides else ()) + rate_terms(earth)[-1:]


def _published(
    j2_terms: Sequence[float], longitude: float, obliquity: float
) -> EarthModel:
    """Make a model from its contributions to the rates, as the papers give them."""
    j2 = [1, *(term / _LUNISOLAR for term in j2_terms)]
    return EarthModel(j2, True, longitude * _SMALL_RATE, obliquity * _SMALL_RATE)


EARTH_MODELS = {
    "P03": _published([-14000], -21050, 0),
    "P03rev": _published([-14000], -960, 340),
    "RE": EarthModel(tides=False),
    "NREt": EarthModel(),
    "NREtJ2d": _published([-14000], 0, 0),
    "LC": _published([-2482, 50629], -124, 1844 + 88),
    # This J2 was fitted to the coefficients of the IAU2006J2 precession.
    "IAU2006J2": _published([370, 56070], -124, 1844 + 88),
}


def get_earth(earth: Any) -> EarthModel:
    """Return the Earth model that ``earth`` is or names."""
    return (
        earth if isinstance(earth, EarthModel) else choose(earth, EARTH_MODELS, "earth")
    )
