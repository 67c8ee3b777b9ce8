"""Statistics of pole offsets, and curves fitted to them."""

from collections.abc import Callable, Iterable

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable

from .._core import Array, choose
from ._offsets import tt_days, usable_rows

_TERMS: dict[str, Callable[[Array], Array]] = {
    "1": np.ones_like,
    "t": lambda t: t,
    "t^2": np.square,
    "sin(Omega)": lambda t: np.sin(erfa.faom03(t)),
    "cos(Omega)": lambda t: np.cos(erfa.faom03(t)),
}
FORMS = {
    "linear": ("1", "t"),
    "parabola": ("1", "t", "t^2"),
    "linear+nutation": ("1", "t", "sin(Omega)", "cos(Omega)"),
    "parabola+nutation": tuple(_TERMS),
}


def design_matrix(terms: Iterable[str], t: Array) -> Array:
    """Return a column for each term, at ``t`` centuries from J2000."""
    return np.array([_TERMS[term](t) for term in terms]).T


def _weighted_rms(values: Array, errors: Array) -> Array:
    return np.sqrt(np.average(values**2, axis=-1, weights=errors**-2.0))


def offset_statistics(offsets: QTable) -> QTable:
    """Return the weighted mean and weighted root mean square of pole offsets.

    Parameters
    ----------
    offsets : `~astropy.table.QTable`
        From `pole_offsets`.

    Returns
    -------
    `~astropy.table.QTable`
        ``weighted_mean`` and ``wrms`` for each ``component``, dX and dY. The WRMS is
        about zero, not about the mean, as in Liu & Capitaine (2017), Eq. 28.

    Examples
    --------
    >>> from astroprec import lab
    >>> offsets = lab.pole_offsets("IAU2006", stop="2024-01-01")
    >>> print(f"{lab.offset_statistics(offsets)['wrms'][0]:.1f}")
    0.2 mas
    """
    _, observed, errors = usable_rows(offsets, "offsets")
    means = np.average(observed, axis=1, weights=errors**-2.0)
    return QTable(
        {
            "component": ["dX", "dY"],
            "weighted_mean": means * u.mas,
            "wrms": _weighted_rms(observed, errors) * u.mas,
        },
        meta=offsets.meta,
    )


def fit_offsets(offsets: QTable, form: str = "linear") -> QTable:
    """Fit a curve to pole offsets by weighted least squares.

    Parameters
    ----------
    offsets : `~astropy.table.QTable`
        From `pole_offsets`.
    form : {"linear", "parabola", "linear+nutation", "parabola+nutation"}, optional
        The line of Capitaine et al. (2005), Table 1, or one of the three curves of
        Liu & Capitaine (2017), Eq. 33. ``nutation`` is the 18.6-year term.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``term``, with t in Julian centuries from J2000: the
        coefficient ``dX``, its formal error ``dX_error``, and ``dX_correlation``, its
        row of the correlation matrix; and the same for ``dY``. ``meta`` holds the
        WRMS of the residuals as ``dX_wrms`` and ``dY_wrms``.

    Notes
    -----
    The errors assume independent observations. The daily C04 values are smoothed
    from a few sessions a week and so are correlated: their formal errors are too small.

    Examples
    --------
    >>> from astroprec import lab
    >>> fit = lab.fit_offsets(lab.pole_offsets("IAU2006", stop="2024-01-01"), "linear")
    >>> print(f"{fit['dX'][1]:.1f} a century")
    0.9 mas a century
    """
    terms = choose(form, FORMS, "form")
    rows = usable_rows(offsets, "offsets")
    design = design_matrix(terms, tt_days(rows.time) / erfa.DJC)
    if np.linalg.matrix_rank(design) < len(terms):
        raise ValueError(f"A {form} fit needs {len(terms)} or more well-spread dates.")

    fit = QTable({"term": terms}, meta={**offsets.meta, "form": form})
    for name, observed, errors in zip(
        ("dX", "dY"), rows.offsets, rows.errors, strict=True
    ):
        # The pseudo-inverse takes the weighted observations to the coefficients.
        solver = np.linalg.pinv(design / errors[:, np.newaxis])
        solution, covariance = solver @ (observed / errors), solver @ solver.T
        sigma = np.sqrt(np.diag(covariance))
        fit[name], fit[f"{name}_error"] = solution * u.mas, sigma * u.mas
        fit[f"{name}_correlation"] = covariance / np.outer(sigma, sigma)
        residuals = observed - design @ solution
        fit.meta[f"{name}_wrms"] = _weighted_rms(residuals, errors) * u.mas
    return fit
