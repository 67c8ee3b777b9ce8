"""Earth models: the physical effects that contribute to the rates of precession.

J2 is the Earth's dynamical flattening, and t is in Julian centuries from J2000.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import cos, sin
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core import as_finite_scalar, choose
from ..precession import published

# A hectoyear is a Julian century.
RATE = u.arcsec / u.hyr
_SMALL_RATE = u.uas / u.hyr
# The first-order luni-solar rate, which is proportional to J2, in microarcsec a century
_LUNISOLAR = published.LUNISOLAR_RATE * 1e6


class Term(NamedTuple):
    """One effect's contribution to the precession rates in longitude and obliquity.

    Each rate is a polynomial in t, in microarcseconds a century. It is multiplied by
    ``factor`` at the obliquity of date, and divided by ``factor`` at that of J2000.
    """

    factor: Callable[[float], float]
    longitude: Sequence[float] = (0,)
    obliquity: Sequence[float] = (0,)


# Capitaine, Wallace & Chapront (2003), Table 3, with e for the obliquity. The constants
# of the first-order luni-solar term and of the planetary tilt in obliquity are left
# out. The solver finds them from the total rates, r0 and u0.
_RIGID = (
    Term(cos, (0, -3395, -6)),  # luni-solar, first order
    Term(lambda e: 6 * cos(e) ** 2 - 1, (-33100,)),  # luni-solar, second order
    Term(lambda e: 3 * cos(e) ** 2 - 1, (-13680,)),  # the same, another part
    Term(lambda e: cos(e) * (4 - 7 * sin(e) ** 2), (2600,)),  # J4
    Term(cos, (31367,), (-1400,)),  # planetary
    Term(lambda e: cos(2 * e) / sin(e), (-269430, 1074)),  # J2 and planetary tilt
    Term(cos, obliquity=(0, -44, 3)),  # planetary tilt, in obliquity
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
        Contributions to the precession rates that do not depend on the obliquity, such
        as the non-linear terms. They are part of the total rates, ``r0`` and ``u0`` of
        `solve_precession`, and are not added to them.

    Examples
    --------
    An Earth whose J2 follows the parabola of Liu & Capitaine (2017), Table 5:

    >>> from astroprec import lab
    >>> earth = lab.EarthModel(j2=[1.08263582e-3, -0.5e-9, 1.1e-8])
    >>> model = lab.solve_precession(earth=earth)
    >>> print(f"{model.coefficients['psi_a'][3]:.4f}")
    0.0159 arcsec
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
        # A tuple cannot change. The class is frozen, so plain assignment would fail.
        object.__setattr__(self, "j2", tuple(j2.tolist()))
        # Report a wrong unit in the two rates now, not when the model is first used.
        _constant_term(self)


def _constant_term(earth: EarthModel) -> Term:
    """Return the Earth model's two rates that do not depend on the obliquity."""
    longitude = as_finite_scalar(earth.longitude_rate, _SMALL_RATE, "longitude_rate")
    obliquity = as_finite_scalar(earth.obliquity_rate, _SMALL_RATE, "obliquity_rate")
    return Term(lambda e: 1, (longitude,), (obliquity,))


def rate_terms(earth: EarthModel) -> tuple[Term, ...]:
    """Return every contribution to the rates, for dates within 1000 years of J2000."""
    tides = _TIDES if earth.tides else ()
    j2_change = [_LUNISOLAR * coefficient / earth.j2[0] for coefficient in earth.j2[1:]]
    return (*_RIGID, *tides, Term(cos, (0, *j2_change)), _constant_term(earth))


def lasting_terms(earth: EarthModel) -> tuple[Term, ...]:
    """Return the small contributions to the rates, in a form for a million years.

    The long integration computes the first-order torque from the orbit and J2 of date,
    so that term is left out here. So are the rigid Earth's powers of t, which describe
    the changing orbit, and its rates in obliquity, which turn with the equinox.
    """
    rigid = [Term(term.factor, term.longitude[:1]) for term in _RIGID[1:]]
    tides = _TIDES if earth.tides else ()
    return (*rigid, *tides, _constant_term(earth))


def _from_rates(
    *, from_j2: Sequence[float], longitude: float, obliquity: float
) -> EarthModel:
    """Make a model from rates in microarcseconds a century, as the papers give them.

    ``from_j2`` has the coefficients of t, t**2, ... that the change of J2 causes.
    """
    return EarthModel(
        j2=[1, *(coefficient / _LUNISOLAR for coefficient in from_j2)],
        longitude_rate=longitude * _SMALL_RATE,
        obliquity_rate=obliquity * _SMALL_RATE,
    )


EARTH_MODELS = {
    "P03": _from_rates(from_j2=[-14000], longitude=-21050, obliquity=0),
    "P03rev": _from_rates(from_j2=[-14000], longitude=-960, obliquity=340),
    # The names of Capitaine et al. (2004): a rigid Earth; a non-rigid Earth with
    # tides; and that with a rate of J2
    "RE": EarthModel(tides=False),
    "NREt": EarthModel(),
    "NREtJ2d": _from_rates(from_j2=[-14000], longitude=0, obliquity=0),
    "LC": _from_rates(from_j2=[-2482, 50629], longitude=-124, obliquity=1844 + 88),
    # We fitted this J2 to the coefficients of the IAU2006J2 precession.
    "IAU2006J2": _from_rates(from_j2=[370, 56070], longitude=-124, obliquity=1844 + 88),
}


def get_earth(earth: Any) -> EarthModel:
    """Return the Earth model with the name ``earth``, or ``earth`` if it is one."""
    if isinstance(earth, EarthModel):
        return earth
    return choose(earth, EARTH_MODELS, "earth")
