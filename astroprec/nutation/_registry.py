"""The nutation models that go by name."""

import erfa
import numpy as np

from .._core import Array, Registry
from ..precession import PRESENT_ERA
from ..timescales import FIRST_YEAR, LAST_YEAR
from ._base import BEST_YEARS, Nutation, from_series
from ._corrections import escapa_2014, iau_2000a_r26
from ._iau2000a import nut00a, nut06a
from ._observed import ObservedNutation


def _zero(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    return np.zeros_like(jd2), np.zeros_like(jd2)


def get_nutation(name: str | Nutation) -> Nutation:
    """Return a nutation model.

    Parameters
    ----------
    name : str or `Nutation`
        A name from `available_models`, in which case, spaces, hyphens,
        underscores and accents are ignored. A model is returned as it is.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.get_nutation("iau 2000-b")
    <nutation model IAU2000B>
    """
    return NUTATIONS.get(name)


NO_NUTATION = from_series("none", _zero, (FIRST_YEAR, LAST_YEAR), "No nutation")
NUTATIONS = Registry(Nutation, get_nutation)
NUTATIONS.add(
    from_series(
        "IAU2006", nut06a, BEST_YEARS, "IAU 2000A with the IAU 2006 adjustments"
    )
)
NUTATIONS.add(
    from_series("Escapa2014", escapa_2014, BEST_YEARS, "Escapa et al. 2014"), "Escapa"
)
# Its parabola for J2 holds no further than that of its precession, IAU2006J2.
NUTATIONS.add(from_series("IAU2000AR26", iau_2000a_r26, PRESENT_ERA, "Liu et al. 2026"))
NUTATIONS.add(from_series("IAU2000A", nut00a, BEST_YEARS, "Mathews et al. 2002"))
NUTATIONS.add(
    from_series("IAU2000B", erfa.nut00b, (-4000, 8000), "McCarthy & Luzum 2003")
)
NUTATIONS.add(from_series("IAU1980", erfa.nut80, (-10_000, 14_000), "Seidelmann 1982"))
NUTATIONS.add(ObservedNutation())
# Any other ObservedNutation() is also pickled as a call that looks up "observed".
ObservedNutation._lookup = staticmethod(get_nutation)  # noqa: SLF001
NUTATIONS.add(NO_NUTATION)
