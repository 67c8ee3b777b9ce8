"""The base of all nutation models."""

from collections.abc import Callable
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core import Array, Model
from ..evaluation import evaluate
from ..timescales import Instants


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
    _advice = (
        "Use nutation='IAU2006' from -13000 to 17000. Further out its error grows, to "
        "10 arcsec by -30000; from there on, nutation='none' is as good."
    )
    _series: Callable[[Array, Array], tuple[Array, Array]]

    def angles(self, time: Any) -> NutationAngles:
        """Return the nutation in longitude and obliquity.

        Parameters
        ----------
        time : `~astropy.time.Time` or what it accepts
            The dates.
        """
        instants = Instants(time)
        instants.check(self)
        angles = evaluate(nutation_angles, instants.tt, self)
        return NutationAngles(*map(instants.angle, np.moveaxis(angles, -1, 0)))


def from_series(
    name: str, series: Callable[..., Any], years: tuple[int, int], reference: str
) -> Nutation:
    """Return the model whose angles are ``series(jd1, jd2)``."""
    model = Nutation(name, years, reference)
    model._series = series
    return model


def nutation_angles(jd1: Array, jd2: Array, model: Nutation) -> Array:
    """Return the nutation in longitude and obliquity, along a last axis."""
    return np.stack(model._series(jd1, jd2), axis=-1)
