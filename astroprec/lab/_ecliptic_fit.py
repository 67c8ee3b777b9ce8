"""The precession of the ecliptic, from an ephemeris."""

from importlib import resources
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import BaseRepresentationOrDifferential
from astropy.table import QTable, Table

from .._core import AU_PER_DAY, Array, as_quantity, choose, known
from ..evaluation import Series, one_place_each
from ..precession import ECLIPTIC_J2000
from ..timescales import as_time
from ._offsets import tt_days

# The ecliptic axes that each theory was used in, as arcseconds about z, x and z again:
# Liu & Capitaine (2017), Table 1, and Capitaine et al. (2004), Table 5
_THEORIES = {
    "VSOP2013": ("vsop2013_emb_pq.csv", (-0.051033, 84381.411063, 0.112513)),
    "VSOP87": ("vsop87_emb_pq.csv", (-0.05132, 84381.40889, 0.0)),
}


def fit_ecliptic(
    time: Any,
    position: Any,
    velocity: Any,
    *,
    degree: int = 5,
    great_inequality: bool = False,
    periodic: str | None = None,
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
    periodic : {"VSOP2013", "VSOP87"}, optional
        First take away that theory's periodic terms, as Liu & Capitaine did with the
        one and P03 with the other. This is a hundred times more exact. The axes are
        then those of that paper, which moves the rates by up to 20 µas a century.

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
    axes = ECLIPTIC_J2000
    if periodic is not None:
        file, angles = choose(periodic, _THEORIES, "periodic")
        phi, epsilon, psi = np.multiply(angles, erfa.DAS2R)
        axes = erfa.rz(psi, erfa.rx(epsilon, erfa.rz(phi, np.eye(3))))
        if np.abs(t).max() > 60.1:
            raise ValueError(f"{periodic} holds for the years -4000 to 8000 only.")
    x, y, z = axes @ erfa.pn(momentum)[1].T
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
    observed = np.c_[x, -y]
    if periodic is not None:
        pq = observed / np.sqrt(2 * (1 + z[:, np.newaxis])) - _periodic_terms(file, t)
        observed = 2 * pq * np.sqrt(1 - (pq**2).sum(axis=1, keepdims=True))
    observed = observed * erfa.DR2AS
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


def _periodic_terms(file: str, t: Array) -> Array:
    """Return a theory's periodic part of p and q."""
    text = (resources.files(__package__) / "data" / file).read_text()
    terms = Table.read(text, format="ascii.csv", comment="#")
    waves = terms["amplitude"] * np.exp(1j * terms["phase"])
    amplitudes = one_place_each(waves, terms["power"], terms["variable"] == "q")
    phases = np.outer(terms["frequency"], [0, 1])
    return Series(phases, amplitudes, tolerance=1e-13, reach=1)(t / 10)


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
