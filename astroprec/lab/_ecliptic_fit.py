"""The precession of the ecliptic, from an ephemeris."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import BaseRepresentationOrDifferential
from astropy.table import QTable

from .._core import AU_PER_DAY, Array, as_quantity, as_time, known
from ..precession import ECLIPTIC_J2000
from ._offsets import tt_days


def fit_ecliptic(
    time: Any,
    position: Any,
    velocity: Any,
    *,
    degree: int = 5,
    great_inequality: bool = False,
) -> QTable:
    """Fit P_A and Q_A to the orbit of the Earth-Moon barycentre.

    The ecliptic pole is the direction of the orbital angular momentum, as in
    Liu & Capitaine (2017), Eqs. 6 to 9. It is referred to the IAU 2006 ecliptic and
    equinox of J2000, which all of astroprec's polynomial models share to 3 mas.

    Parameters
    ----------
    time : `~astropy.time.Time` or what it accepts
        N dates. Sample 2000 years or so: shorter spans are biased by slow terms.
    position, velocity : `~astropy.units.Quantity` or Cartesian representation
        Of shape (N, 3), relative to the *Sun*, in ICRS axes.
    degree : int, optional
        Of the polynomials.
    great_inequality : bool, optional
        Also fit the 883-year term in twice Jupiter's longitude minus five times
        Saturn's. Its sine and cosine amplitudes go into ``meta``.

    Returns
    -------
    `~astropy.table.QTable`
        ``P_a`` and ``Q_a`` for each ``power`` of t, in Julian centuries from J2000.
        `solve_precession` accepts it. The constant terms are the offset of the
        ephemeris's J2000 ecliptic pole. ``meta["rms"]`` is that of the residuals.
    """
    if not isinstance(degree, int | np.integer) or degree < 1:
        raise ValueError(f"degree must be a positive integer, not {degree!r}.")
    t = tt_days(as_time(time, "time").reshape(-1)) / erfa.DJC
    momentum = np.cross(
        _vectors(position, u.au, "position", len(t)),
        _vectors(velocity, AU_PER_DAY, "velocity", len(t)),
    )
    if not np.isfinite(momentum.sum(axis=1) + t).all():
        raise ValueError("time, position and velocity must have no missing values.")
    x, y, z = ECLIPTIC_J2000 @ erfa.pn(momentum)[1].T
    if (z < np.cos(np.radians(10))).any():
        raise ValueError(
            "The orbit is far from the ecliptic. Give position and velocity relative "
            "to the Sun, in ICRS (equatorial) axes."
        )

    powers, scale = np.arange(degree + 1), np.abs(t).max(initial=1e-9)
    design = (t[:, np.newaxis] / scale) ** powers
    if great_inequality:
        argument = 2 * erfa.faju03(t) - 5 * erfa.fasa03(t)
        design = np.c_[design, np.sin(argument), np.cos(argument)]
    observed = np.c_[x, -y] * erfa.DR2AS
    solution, _, rank, _ = np.linalg.lstsq(design, observed, rcond=None)
    if rank < design.shape[1]:
        raise ValueError(f"The dates are too few or too close for degree={degree}.")

    P, Q = solution[: degree + 1].T / scale**powers * u.arcsec
    fit = QTable({"power": powers, "P_a": P, "Q_a": Q})
    fit.meta["rms"] = np.std(observed - design @ solution) * u.arcsec
    if great_inequality:
        P, Q = solution[degree + 1 :].T * u.arcsec
        fit.meta["great_inequality"] = {"P_a": P, "Q_a": Q}
    return fit


def _vectors(value: Any, unit: u.UnitBase, name: str, count: int) -> Array:
    if isinstance(value, BaseRepresentationOrDifferential):
        value = (value.d_xyz if hasattr(value, "d_x") else value.to_cartesian().xyz).T
    vectors = as_quantity(value, unit, name)
    if vectors.shape != (count, 3):
        raise ValueError(
            f"{name} must have the shape ({count}, 3), a row for each time, not "
            f"{vectors.shape}."
        )
    return np.broadcast_to(known(vectors, unit), vectors.shape)
