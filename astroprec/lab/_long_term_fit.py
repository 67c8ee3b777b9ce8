"""Fitting a cubic and periodic terms to a long-term model.

Throughout, t is in Julian centuries from J2000, frequencies are in radians a century,
and the values to be fitted are in arcseconds, with a column for each angle.
"""

from collections.abc import Sequence

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable
from numpy.polynomial import polynomial

from .._core import Array, unknown_name, validity_warning
from ..precession import (
    Precession,
    PrecessionAngles,
    get_precession,
    mean_axes,
    precession_angles,
)
from ..timescales import warn_once

# In centuries. Vondrák et al. (2010) count shorter periods as nutation.
_SHORTEST_PERIOD = 100.0
# The weights fall as the square of the time beyond this many centuries.
_WEIGHT_CENTURIES = 300.0
# No further period is sought once every residual is below this many arcseconds.
_NEGLIGIBLE_RESIDUAL = 1e-3
# The number of coefficients in the cubic, which come first in a solution
_CUBIC_TERMS = 4


def fit_long_term(
    model: str | Precession = "Integrated",
    angles: str | Sequence[str] = ("X", "Y"),
    *,
    terms: int = 14,
    centuries: float = 2000,
) -> QTable:
    """Fit a cubic plus periodic terms to a model, and find the periods too.

    This is the last step of Vondrák et al. (2010). Each new period is the strongest in
    the spectrum of the residuals, and then all the periods are adjusted together. At
    J2000, the fit has the same value and first two derivatives as the model.

    Parameters
    ----------
    model : str or `~astroprec.Precession`, optional
        A long-term model.
    angles : str or list of str, optional
        The quantities that share the periods: "X" and "Y" of the pole in the ICRS, or
        fields of `~astroprec.PrecessionAngles`, such as ``("psi_a", "omega_a")``.
    terms : int, optional
        The largest number of periods to find.
    centuries : float, optional
        How far to fit on each side of J2000.

    Returns
    -------
    `~astropy.table.QTable`
        The terms, largest first: ``period`` in centuries, and for each angle the
        amplitudes, such as ``X_cos`` and ``X_sin``, of 2π t / period. For each angle,
        ``meta["cubic"]`` has the coefficients of 1 to t³, and ``meta["rms"]`` has the
        rms of the residuals.

    Examples
    --------
    The strongest period is the 26,000 years in which the pole circles the sky:

    >>> from astroprec import lab
    >>> fit = lab.fit_long_term("Vondrak2011", terms=3)
    >>> print(f"{fit['period'][0].to('kyr'):.1f}")
    25.7 kyr
    """
    model = get_precession(model)
    names = [angles] if isinstance(angles, str) else list(angles)
    known_names = ("X", "Y", *PrecessionAngles._fields)
    for name in names:
        if name not in known_names:
            raise unknown_name(name, known_names, "angle")
    if not isinstance(terms, int | np.integer) or not 1 <= terms <= 40:
        raise ValueError(f"terms must be an integer from 1 to 40, not {terms!r}.")
    if not 300 <= centuries <= 10_000:
        raise ValueError(f"centuries must be from 300 to 10000, not {centuries!r}.")
    warn_once(
        [validity_warning(model, (2000 - 100 * centuries, 2000 + 100 * centuries))]
    )

    # One sample in about ten centuries
    t = np.linspace(-centuries, centuries, 2 * round(centuries / 10) + 1)
    values = _sample(model, names, t)
    frequencies = _find_frequencies(t, values, terms)

    # The final fit favours the present in two ways. Distant dates get less weight; and
    # three extra equations, with very large weights, fix the Taylor series at J2000.
    design = _design_matrix(t, frequencies, centuries)
    weights = 1 / np.hypot(1, t / _WEIGHT_CENTURIES)[:, np.newaxis]
    near = np.linspace(-5, 5, 21)
    extra_design = _weighted_taylor(near, _design_matrix(near, frequencies, centuries))
    extra_values = _weighted_taylor(near, _sample(model, names, near))
    solution = np.linalg.lstsq(
        np.vstack([design * weights, extra_design]),
        np.vstack([values * weights, extra_values]),
        rcond=None,
    )[0]

    cosines, sines = np.split(solution[_CUBIC_TERMS:], 2)
    largest_first = np.argsort(-np.hypot(cosines, sines).sum(axis=1))
    table = QTable({"period": erfa.D2PI / frequencies[largest_first] * u.hyr})
    for column, name in enumerate(names):
        table[f"{name}_cos"] = cosines[largest_first, column] * u.arcsec
        table[f"{name}_sin"] = sines[largest_first, column] * u.arcsec
    # The cubic was fitted in t / centuries.
    cubics = solution[:_CUBIC_TERMS].T / float(centuries) ** np.arange(_CUBIC_TERMS)
    rms = np.sqrt(np.mean((values - design @ solution) ** 2, axis=0))
    table.meta = {
        "model": str(model),
        "cubic": dict(zip(names, cubics * u.arcsec, strict=True)),
        "rms": dict(zip(names, rms * u.arcsec, strict=True)),
    }
    return table


def _sample(model: Precession, names: list[str], t: Array) -> Array:
    """Return the model's angles that have these names."""
    date = np.full_like(t, erfa.DJ00), t * erfa.DJC
    matrix, _ = mean_axes(*date, model)
    X, Y, _ = matrix[:, 2].T
    angles = precession_angles(*date, model) | {"X": X, "Y": Y}
    return np.transpose([angles[name] for name in names]) * erfa.DR2AS


def _weighted_taylor(t: Array, values: Array) -> Array:
    """Return the terms in 1, t and t**2 of ``values``, with very large weights."""
    return 1e5 * polynomial.polyfit(t, values, 6)[:3] * [[1], [10], [100]]


def _design_matrix(t: Array, frequencies: Array, span: float) -> Array:
    """Return a column for each power of t / span, then each cosine, then each sine."""
    powers = polynomial.polyvander(t / span, _CUBIC_TERMS - 1)
    phases = np.outer(t, frequencies)
    return np.c_[powers, np.cos(phases), np.sin(phases)]


def _residuals(t: Array, frequencies: Array, values: Array) -> Array:
    """Return ``values`` less their unweighted fit with these frequencies."""
    basis, _ = np.linalg.qr(_design_matrix(t, frequencies, t[-1]))
    return values - basis @ (basis.T @ values)


def _find_frequencies(t: Array, values: Array, most: int) -> Array:
    """Add one frequency at a time, and adjust all of them after each."""
    frequencies = np.empty(0)
    while len(frequencies) < most:
        residuals = _residuals(t, frequencies, values)
        if np.abs(residuals).max() < _NEGLIGIBLE_RESIDUAL:
            break
        new = _strongest_frequency(t, residuals, frequencies)
        frequencies = _adjust_frequencies(t, np.r_[frequencies, new], values)
    return frequencies


def _strongest_frequency(t: Array, residuals: Array, frequencies: Array) -> float:
    """Return the new frequency that reduces ``residuals`` most: Vaníček's method."""
    # Frequencies that differ by less than about 1 / span cannot be told apart.
    span = t[-1]
    trials = np.arange(2 / span, erfa.D2PI / _SHORTEST_PERIOD, 0.4 / span)
    to_nearest = np.abs(np.subtract.outer(trials, frequencies)).min(axis=1, initial=1)
    trials = trials[to_nearest > 1 / span]

    # Only the part of a wave that the present terms cannot fit can reduce the
    # residuals. The dates are symmetric about J2000, so those parts of a cosine and a
    # sine are orthogonal, and their reductions of the sum of squares simply add.
    phases = np.outer(t, trials)
    reduction = np.zeros(len(trials))
    for wave in (np.cos(phases), np.sin(phases)):
        new_part = _residuals(t, frequencies, wave)
        projections = new_part.T @ residuals
        reduction += (projections**2).sum(axis=1) / (new_part**2).sum(axis=0)
    return float(trials[np.argmax(reduction)])


def _adjust_frequencies(t: Array, frequencies: Array, values: Array) -> Array:
    """Return the frequencies that fit best together, by Levenberg-Marquardt steps."""
    residuals = _residuals(t, frequencies, values)
    damping = 1e-3
    for _ in range(40):
        # In the subscripts, t is the date, i and j are frequencies, and a is the angle.
        derivatives = _derivatives(t, frequencies, values)
        normal = np.einsum("tia,tja->ij", derivatives, derivatives)
        normal += damping * np.diag(np.diag(normal))
        gradient = np.einsum("tia,ta->i", derivatives, residuals)
        trial = frequencies + np.linalg.solve(normal, gradient)

        trial_residuals = _residuals(t, trial, values)
        improvement = 1 - np.sum(trial_residuals**2) / np.sum(residuals**2)
        if improvement > 0 and _are_resolved(trial, t[-1]):
            frequencies, residuals = trial, trial_residuals
            damping /= 10
            if improvement < 1e-4:
                break
        else:
            # Try again with a shorter step.
            damping *= 10
    return frequencies


def _derivatives(t: Array, frequencies: Array, values: Array) -> Array:
    """Return how the fit changes with each frequency, as (date, frequency, angle)."""
    design = _design_matrix(t, frequencies, t[-1])
    solution = np.linalg.lstsq(design, values, rcond=None)[0]
    cos, sin = np.split(design[:, _CUBIC_TERMS:, np.newaxis], 2, axis=1)
    cos_amplitudes, sin_amplitudes = np.split(solution[_CUBIC_TERMS:], 2)
    derivatives = t[:, np.newaxis, np.newaxis] * (
        cos * sin_amplitudes - sin * cos_amplitudes
    )
    # The amplitudes are fitted again after each step, so remove what they will absorb.
    remaining = _residuals(t, frequencies, derivatives.reshape(len(t), -1))
    return remaining.reshape(derivatives.shape)


def _are_resolved(frequencies: Array, span: float) -> bool:
    """Tell whether the frequencies can be told from each other and from the cubic."""
    gaps = np.diff(np.sort(frequencies), prepend=1 / span)
    return bool((gaps > 0.7 / span).all())
