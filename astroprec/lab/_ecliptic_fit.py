"""The precession of the ecliptic, from an ephemeris."""

import os
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import BaseRepresentationOrDifferential
from astropy.table import QTable

from .._core import AU_PER_DAY, Array, as_quantity, centuries, values_or_nan
from ..precession import ECLIPTIC_J2000
from ..timescales import Instants, as_time
from ._planetary_theories import read_theory

# The theories are valid for 60 centuries each side of J2000. This allows a margin.
_THEORY_CENTURIES = 60.1


def fit_ecliptic(
    time: Any,
    position: Any,
    velocity: Any,
    *,
    degree: int = 5,
    great_inequality: bool = False,
    periodic: str | os.PathLike[str] | None = None,
) -> QTable:
    """Fit P_A and Q_A to the orbit of the Earth-Moon barycentre.

    The ecliptic pole is the direction of the orbital angular momentum, as in
    Liu & Capitaine (2017), Eqs. 6 to 9. It is referred to the IAU 2006 ecliptic and
    equinox of J2000, which all of astroprec's polynomial models share to 3 mas.

    Parameters
    ----------
    time : `~astropy.time.Time` or str
        N dates. They should cover about 2000 years: in a shorter span, the slow
        periodic terms bias the fit.
    position, velocity : `~astropy.units.Quantity` or Cartesian representation
        Of shape (N, 3), relative to the *Sun*, in ICRS axes.
    degree : int, optional
        The degree of the polynomials.
    great_inequality : bool, optional
        Also fit the 883-year term in twice Jupiter's longitude minus five times
        Saturn's. Its sine and cosine amplitudes go into ``meta``.
    periodic : str or path, optional
        Subtract a planetary theory's periodic terms before the fit, which makes the
        result a hundred times more exact. Give "VSOP2013", which Liu & Capitaine used.
        For VSOP87, which the authors of P03 used, give the path of its file
        ``VSOP87.emb`` (CDS catalogue VI/81). The fit is then in the ecliptic axes that
        those authors used, which changes the rates by up to 20 µas a century. The name
        "VSOP87" gives those axes with VSOP2013's terms, and a warning.

    Returns
    -------
    `~astropy.table.QTable`
        ``P_a`` and ``Q_a`` for each ``power`` of t, in Julian centuries from J2000.
        `solve_precession` accepts it. The constant terms are the offset of the
        ephemeris's J2000 ecliptic pole. ``meta["rms"]`` is the residuals' rms.

    Examples
    --------
    This uses ERFA's approximate orbit. :doc:`/liu` does the same with a JPL ephemeris.

    >>> import astropy.units as u
    >>> import erfa
    >>> import numpy as np
    >>> from astropy.time import Time
    >>> from astroprec import lab
    >>> time = Time(np.linspace(1001, 2999, 500), format="jyear", scale="tdb")
    >>> orbit = erfa.plan94(time.jd1, time.jd2, 3)
    >>> fit = lab.fit_ecliptic(time, orbit["p"] * u.au, orbit["v"] * u.au / u.day)
    >>> print(f"{fit['P_a'][1]:.2f}, {fit['Q_a'][1]:.2f} a century")
    4.20 arcsec, -46.81 arcsec a century
    """
    if not isinstance(degree, int | np.integer) or degree < 1:
        raise ValueError(f"degree must be a positive integer, not {degree!r}.")
    time = as_time(time, "time").reshape(-1)
    t = np.broadcast_to(centuries(*Instants(time).tt), time.shape)
    momentum = np.cross(
        _as_vectors(position, u.au, "position", len(t)),
        _as_vectors(velocity, AU_PER_DAY, "velocity", len(t)),
    )
    if not (np.isfinite(t).all() and np.isfinite(momentum).all()):
        raise ValueError("time, position and velocity must have no missing values.")
    observed = _observed_pole(t, momentum, periodic) * erfa.DR2AS

    # Scaling t to at most 1 keeps the least-squares problem well conditioned.
    powers = np.arange(degree + 1)
    scale = np.abs(t).max(initial=1e-9)
    design = (t[:, np.newaxis] / scale) ** powers
    if great_inequality:
        argument = 2 * erfa.faju03(t) - 5 * erfa.fasa03(t)
        design = np.c_[design, np.sin(argument), np.cos(argument)]
    solution, _, rank, _ = np.linalg.lstsq(design, observed, rcond=None)
    if rank < design.shape[1]:
        raise ValueError(
            f"The dates are too few, or too close together, for degree={degree}. Give "
            "more dates, or a lower degree."
        )

    P, Q = solution[: degree + 1].T / scale**powers * u.arcsec
    fit = QTable({"power": powers, "P_a": P, "Q_a": Q})
    fit.meta["rms"] = np.std(observed - design @ solution) * u.arcsec
    if great_inequality:
        P, Q = solution[degree + 1 :].T * u.arcsec
        fit.meta["great_inequality"] = {"P_a": P, "Q_a": Q}
    return fit


def _observed_pole(t: Array, momentum: Array, periodic: Any) -> Array:
    """Return P and Q of the orbit's pole in radians, less a theory's periodic terms."""
    theory, axes = None, ECLIPTIC_J2000
    if periodic is not None:
        theory = read_theory(periodic)
        axes = theory.axes
        if np.abs(t).max() > _THEORY_CENTURIES:
            raise ValueError(
                f"{periodic} holds only for the years -4000 to 8000. Leave out the "
                "other dates, or leave out periodic=."
            )

    _, pole = erfa.pn(momentum)
    x, y, z = axes @ pole.T
    if (z < np.cos(np.radians(10))).any():
        raise ValueError(
            "The orbit is far from the ecliptic. Give position and velocity relative "
            "to the Sun, in ICRS (equatorial) axes."
        )
    PQ = np.c_[x, -y]
    if theory is None:
        return PQ

    # P and Q are proportional to sin(i), but the theory's p and q to sin(i/2). So
    # divide by 2 cos(i/2), subtract the periodic terms, and multiply again.
    pq = PQ / np.sqrt(2 * (1 + z[:, np.newaxis])) - theory.periodic_part(t)
    return 2 * pq * np.sqrt(1 - (pq**2).sum(axis=1, keepdims=True))


def _as_vectors(value: Any, unit: u.UnitBase, name: str, count: int) -> Array:
    """Return ``count`` positions or velocities as plain numbers, NaN where masked."""
    if isinstance(value, BaseRepresentationOrDifferential):
        is_velocity = hasattr(value, "d_x")
        xyz = value.d_xyz if is_velocity else value.to_cartesian().xyz
        value = xyz.T
    vectors = as_quantity(value, unit, name)
    if vectors.shape != (count, 3):
        raise ValueError(
            f"{name} must have the shape ({count}, 3), a row for each time, not "
            f"{vectors.shape}."
        )
    return np.broadcast_to(values_or_nan(vectors, unit), vectors.shape)
