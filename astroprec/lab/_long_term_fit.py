"""A cubic and periodic terms, fitted to a long-term model."""

from collections.abc import Sequence

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable
from numpy.polynomial import polynomial

from .._core import Array, complaint, unknown_name
from ..precession import (
    Precession,
    PrecessionAngles,
    get_precession,
    mean_axes,
    precession_angles,
)
from ..timescales import warn_once

# Vondrák et al. (2010) leave shorter periods, in centuries, to nutation.
_SHORTEST_PERIOD = 100.0
# The weights fall as the square of the time beyond this many centuries.
_WEIGHT_CENTURIES = 300.0


def fit_long_term(
    model: str | Precession = "Integrated",
    angles: str | Sequence[str] = ("X", "Y"),
    *,
    terms: int = 14,
    centuries: float = 2000,
) -> QTable:
    """Fit a cubic plus periodic terms to a model, finding their periods from it.

    This is the last step of Vondrák et al. (2010). Each period is taken from the
    spectrum of what is left, and then all are adjusted together. The series keep the
    model's value and first two derivatives at J2000.

    Parameters
    ----------
    model : str or `~astroprec.Precession`, optional
        A long-term model.
    angles : str or list of str, optional
        The quantities that share the periods: "X" and "Y" of the pole in the ICRS, or
        fields of `~astroprec.PrecessionAngles`, such as ``("psi_a", "omega_a")``.
    terms : int, optional
        The most periods to find.
    centuries : float, optional
        How far to fit on each side of J2000.

    Returns
    -------
    `~astropy.table.QTable`
        The terms, largest first: ``period`` in centuries, and for each angle the
        amplitudes, such as ``X_cos`` and ``X_sin``, of 2π t / period. By angle,
        ``meta["cubic"]`` has the coefficients of 1 to t³, and ``meta["rms"]`` the
        residual.
    """
    model, names = (
        get_precession(model),
        [angles] if isinstance(angles, str) else list(angles),
    )
    known_names = {name: name for name in ("X", "Y", *PrecessionAngles._fields)}
    for name in set(names) - known_names.keys():
        raise unknown_name(name, known_names, "angle")
    if not isinstance(terms, int | np.integer) or not 1 <= terms <= 40:
        raise ValueError(f"terms must be an integer from 1 to 40, not {terms!r}.")
    if not 300 <= centuries <= 10_000:
        raise ValueError(f"centuries must be from 300 to 10000, not {centuries!r}.")
    warn_once([complaint(model, (2000 - 100 * centuries, 2000 + 100 * centuries))])

    t = np.linspace(-centuries, centuries, 2 * round(centuries / 10) + 1)
    near = np.linspace(-5, 5, 21)
    values, present = (_sampled(model, names, each) for each in (t, near))
    frequencies = np.empty(0)
    while len(frequencies) < terms:
        left = _residuals(t, frequencies, values)
        if np.abs(left).max() < 1e-3:
            break
        frequencies = _adjusted(
            t, np.r_[frequencies, _strongest(t, left, frequencies)], values
        )

    design = _design(t, frequencies, centuries)
    weights = 1 / np.hypot(1, t / _WEIGHT_CENTURIES)[:, np.newaxis]
    # Three heavy rows hold the terms in 1, t and t**2 about J2000.
    held = (
        1e5 * polynomial.polyfit(near, x, 6)[:3] * [[1], [10], [100]]
        for x in (_design(near, frequencies, centuries), present)
    )
    solution = np.linalg.lstsq(
        np.r_[design * weights, next(held)],
        np.r_[values * weights, next(held)],
        rcond=None,
    )[0]

    cosines, sines = solution[4:].reshape(2, len(frequencies), len(names))
    order = np.argsort(-np.hypot(cosines, sines).sum(axis=1))
    table = QTable({"period": erfa.D2PI / frequencies[order] * u.hyr})
    for column, name in enumerate(names):
        table[f"{name}_cos"] = cosines[order, column] * u.arcsec
        table[f"{name}_sin"] = sines[order, column] * u.arcsec
    cubics = solution[:4].T / float(centuries) ** np.arange(4) * u.arcsec
    rms = np.sqrt(np.mean((values - design @ solution) ** 2, axis=0)) * u.arcsec
    table.meta = {
        "model": str(model),
        "cubic": dict(zip(names, cubics, strict=True)),
        "rms": dict(zip(names, rms, strict=True)),
    }
    return table


def _sampled(model: Precession, names: list[str], t: Array) -> Array:
    date = np.full_like(t, erfa.DJ00), t * erfa.DJC
    X, Y, _ = mean_axes(*date, model)[0][:, 2].T
    found = precession_angles(*date, model) | {"X": X, "Y": Y}
    return np.transpose([found[name] for name in names]) * erfa.DR2AS


def _design(t: Array, frequencies: Array, reach: float) -> Array:
    phases = np.outer(t, frequencies)
    return np.c_[polynomial.polyvander(t / reach, 3), np.cos(phases), np.sin(phases)]


def _residuals(t: Array, frequencies: Array, values: Array) -> Array:
    basis = np.linalg.qr(_design(t, frequencies, t[-1]))[0]
    return values - basis @ (basis.T @ values)


def _are_apart(frequencies: Array, reach: float) -> Array:
    """Tell which could be told from their neighbours, and from the cubic."""
    return np.diff(np.sort(frequencies), prepend=1 / reach) > 0.7 / reach


def _strongest(t: Array, left: Array, found: Array) -> float:
    """Return the new frequency that takes most out of ``left``, as Vaníček does."""
    trials = np.arange(2 / t[-1], erfa.D2PI / _SHORTEST_PERIOD, 0.4 / t[-1])
    trials = trials[
        np.abs(np.subtract.outer(trials, found)).min(axis=1, initial=1) > 1 / t[-1]
    ]
    phases = np.outer(t, trials)
    # On an even span, what is new in the cosine and in the sine is orthogonal.
    waves = (_residuals(t, found, wave(phases)) for wave in (np.cos, np.sin))
    gain = sum(
        ((wave.T @ left) ** 2).sum(axis=1) / (wave**2).sum(axis=0) for wave in waves
    )
    return float(trials[np.argmax(gain)])


def _adjusted(t: Array, frequencies: Array, values: Array) -> Array:
    """Return the frequencies that fit best together, by damped Gauss-Newton steps."""
    damping, left = 1e-3, _residuals(t, frequencies, values)
    for _ in range(40):
        design, count = _design(t, frequencies, t[-1]), len(frequencies)
        solution = np.linalg.lstsq(design, values, rcond=None)[0]
        cos, sin = (design[:, 4 + i * count :][:, :count, np.newaxis] for i in (0, 1))
        slopes = t[:, None, None] * (
            cos * solution[4 + count :] - sin * solution[4 : 4 + count]
        )
        slopes = _residuals(t, frequencies, slopes.reshape(len(t), -1)).reshape(
            slopes.shape
        )
        normal = np.einsum("tia,tja->ij", slopes, slopes)
        normal += damping * np.diag(np.diag(normal))
        trial = frequencies + np.linalg.solve(
            normal, np.einsum("tia,ta->i", slopes, left)
        )
        after = _residuals(t, trial, values)
        gain = 1 - np.sum(after**2) / np.sum(left**2)
        if gain > 0 and _are_apart(trial, t[-1]).all():
            frequencies, left, damping = trial, after, damping / 10
            if gain < 1e-4:
                break
        else:
            damping *= 10
    return frequencies
