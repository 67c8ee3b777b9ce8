"""The free core nutation, and its fit to observed offsets of the celestial pole.

The Earth's fluid core makes the pole run round a small retrograde circle. The period is
known, but the radius and the phase wander, so no theory predicts them. Offsets are
complex numbers here, dX + i dY, and dates are TT days from J2000.
"""

from typing import NamedTuple

import numpy as np

from .._core import Array

# Mathews et al. (2002); retrograde
PERIOD_DAYS = 430.21


class PoleFit(NamedTuple):
    """The free core nutation, and the other terms that were fitted with it."""

    knots: Array  # days
    amplitudes: Array  # complex, one for each knot
    coefficients: Array  # complex, one for each of the other terms

    def free_core_nutation(self, days: Array) -> Array:
        """Return the circle. Beyond the knots, its amplitude is held."""
        return np.interp(days, self.knots, self.amplitudes) * _circle(days)


def _circle(days: Array) -> Array:
    return np.exp(-2j * np.pi * days / PERIOD_DAYS)


def fit_pole(
    days: Array,
    offsets: Array,
    errors: tuple[Array, Array],
    knots: Array,
    terms: Array,
    term_sizes: Array | float = np.inf,
    amplitude_step: float = np.inf,
) -> PoleFit:
    """Fit the free core nutation and other terms together, by weighted least squares.

    The circle's amplitude is linear between ``knots``. ``errors`` are those of dX and
    of dY, and ``terms`` has a real column for each other term.

    ``term_sizes`` says how large each coefficient is expected to be, and
    ``amplitude_step`` how much the amplitude is expected to change from knot to knot.
    They act as extra observations of zero; by default they have no weight.
    """
    # Each knot has a column that is 1 there, and falls to 0 at its neighbours.
    shares = np.transpose([np.interp(days, knots, row) for row in np.eye(len(knots))])
    design = np.hstack([shares * _circle(days)[:, np.newaxis], terms])

    unknowns = np.eye(design.shape[1])
    steps = np.diff(unknowns[: len(knots)], axis=0) / amplitude_step
    sizes = unknowns[len(knots) :] / np.reshape(term_sizes, (-1, 1))
    expectations = np.vstack([steps, sizes])

    # dX and dY have different weights, so real and imaginary parts are solved apart.
    weights = 1 / np.concatenate(errors)
    weighted = _as_real_matrix(design) * weights[:, np.newaxis]
    observed = np.concatenate([offsets.real, offsets.imag]) * weights
    penalty = _as_real_matrix(expectations.T @ expectations)
    # A gap in the observations can leave a knot free, which lstsq tolerates.
    solution = np.linalg.lstsq(
        weighted.T @ weighted + penalty, weighted.T @ observed, rcond=None
    )[0]

    real, imaginary = np.split(solution, 2)
    amplitudes, coefficients = np.split(real + 1j * imaginary, [len(knots)])
    return PoleFit(knots, amplitudes, coefficients)


def _as_real_matrix(matrix: Array) -> Array:
    """Return the matrix that acts on real parts stacked above imaginary parts."""
    return np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])
