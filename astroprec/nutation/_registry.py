"""The nutation models that go by name."""

import erfa
import numpy as np

from .._core import Array, Registry, centuries
from ..timescales import FIRST_YEAR, LAST_YEAR
from ._base import BEST_YEARS, Nutation, from_series
from ._iau2000a import nut00a, nut06a
from ._observed import ObservedNutation


def _escapa_2014(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    """Add Eqs. 15 and 16 of Escapa et al. (2014) to the IAU 2006 nutation."""
    t = centuries(jd1, jd2)
    node = erfa.faom03(t)
    twice_solar_longitude = 2 * (erfa.faf03(t) - erfa.fad03(t) + node)
    longitude = (
        -(7.5 + 8.1 * t) * np.sin(node)
        + 0.5 * np.sin(twice_solar_longitude)
        - 1.4 * np.cos(node)
        - 0.5 * np.cos(erfa.falp03(t))
    )
    obliquity = 0.8 * np.cos(node) - 0.8 * np.sin(node)
    delta_psi, delta_epsilon = nut06a(jd1, jd2)
    microarcsec = 1e-6 * erfa.DAS2R
    return delta_psi + longitude * microarcsec, delta_epsilon + obliquity * microarcsec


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
    from_series("Escapa2014", _escapa_2014, BEST_YEARS, "Escapa et al. 2014"), "Escapa"
)
NUTATIONS.add(from_series("IAU2000A", nut00a, BEST_YEARS, "Mathews et al. 2002"))
NUTATIONS.add(
    from_series("IAU2000B", erfa.nut00b, (-4000, 8000), "McCarthy & Luzum 2003")
)
NUTATIONS.add(from_series("IAU1980", erfa.nut80, (-10_000, 14_000), "Seidelmann 1982"))
NUTATIONS.add(ObservedNutation())
# Any other ObservedNutation() is also pickled as a call that looks up "observed".
ObservedNutation._lookup = staticmethod(get_nutation)  # noqa: SLF001
NUTATIONS.add(NO_NUTATION)
