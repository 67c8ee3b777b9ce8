"""The nutation options."""

from collections.abc import Callable
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np

from ._dates import centuries
from ._model import Model, Registry
from ._types import Array
from .evaluation._smooth import evaluate
from .timescales._instants import Instants
from .timescales._validity import FIRST_YEAR, LAST_YEAR

__all__ = ["Nutation", "NutationAngles", "get_nutation"]

_Series = Callable[[Array, Array], tuple[Array, Array]]


class NutationAngles(NamedTuple):
    """The nutation angles, referred to the ecliptic of date."""

    delta_psi: u.Quantity
    """Nutation in longitude."""
    delta_epsilon: u.Quantity
    """Nutation in obliquity."""


class Nutation(Model):
    """A nutation model. Get one from `get_nutation`.

    Like a `Precession`, it has a ``name``, a ``reference`` and its ``years``.
    """

    _kind = "nutation"
    _advice = "Use nutation='none' there: that leaves out at most 20 arcsec."
    _series: _Series

    def angles(self, time: Any) -> NutationAngles:
        """Return the nutation in longitude and obliquity.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.
        """
        instants = Instants(time)
        instants.check(self)
        angles = evaluate(_stacked_angles, instants.tt, self)
        return NutationAngles(*map(instants.angle, np.moveaxis(angles, -1, 0)))

    def __reduce__(self) -> tuple[Any, ...]:
        return get_nutation, (self.name,)


def _stacked_angles(jd1: Array, jd2: Array, model: Nutation) -> Array:
    return np.stack(model._series(jd1, jd2), axis=-1)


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
    delta_psi, delta_epsilon = erfa.nut06a(jd1, jd2)
    microarcsec = 1e-6 * erfa.DAS2R
    return delta_psi + longitude * microarcsec, delta_epsilon + obliquity * microarcsec


def _zero(jd1: Array, jd2: Array) -> tuple[Array, Array]:
    return np.zeros_like(jd1), np.zeros_like(jd1)


def _model(
    name: str, series: _Series, reference: str, years: tuple[int, int] = (-4000, 8000)
) -> Nutation:
    model = Nutation(name, years, reference)
    model._assign(_series=series)
    return model


_NONE = _model("none", _zero, "No nutation", (FIRST_YEAR, LAST_YEAR))
_REGISTRY = Registry(
    Nutation,
    [
        (_model("IAU2006", erfa.nut06a, "IAU 2000A with the IAU 2006 adjustments"), ()),
        (_model("Escapa2014", _escapa_2014, "Escapa et al. 2014"), ("Escapa",)),
        (_model("IAU2000A", erfa.nut00a, "Mathews et al. 2002"), ()),
        (_model("IAU2000B", erfa.nut00b, "McCarthy & Luzum 2003"), ()),
        (_model("IAU1980", erfa.nut80, "Seidelmann 1982"), ()),
        (_NONE, ()),
    ],
)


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
    return _REGISTRY.get(name)
