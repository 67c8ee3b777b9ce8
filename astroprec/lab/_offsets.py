"""Celestial pole offsets: where VLBI finds the pole, minus where a model puts it."""

from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable, Table
from astropy.time import Time
from astropy.utils import iers
from numpy.polynomial import legendre

from .._core import Array, as_quantity, choose, days_from_j2000, values_or_nan
from ..nutation import FREE_CORE_PERIOD_DAYS, Nutation, fit_pole, get_nutation
from ..precession import Precession, get_precession
from ..timescales import Instants, as_time, saved_exactly
from ._choices import Choice

# Each column, and its name in astropy's IERS tables
_COLUMNS = {
    "dX": "dX_2000A",
    "dY": "dY_2000A",
    "dX_error": "e_dX_2000A",
    "dY_error": "e_dY_2000A",
}
_REFERENCES = {"IAU2006": ("IAU2006", "IAU2006"), "IAU2000": ("IAU2000", "IAU2000A")}
_FIRST_OBSERVED_MJD = 45700  # 1984-01-01; the C04 series has zeros before it
_KNOT_SPACING_DAYS = 2 * erfa.DJY  # at most, for the free core nutation's amplitude


def pole_offsets(
    precession: str | Precession = "IAU2006",
    nutation: str | Nutation = "IAU2006",
    start: Any = None,
    stop: Any = None,
    reference: str = "IAU2006",
    *,
    observations: Table | None = None,
    remove_fcn: bool = True,
) -> QTable:
    """Return the observed celestial pole minus a model's.

    Parameters
    ----------
    precession, nutation : str or model, optional
        The models to judge.
    start, stop : `~astropy.time.Time` or what it accepts, optional
        The first and last dates to use. The default is all observations.
    reference : {"IAU2006", "IAU2000"}, optional
        The precession-nutation that the *observations* are offsets from. The IERS
        describes its series as IAU 2006/2000A, but the file's header says IAU 2000.
    observations : `~astropy.table.Table`, optional
        Your own offsets, with the columns of the result or of an IERS table. Rows
        with a missing value or an error that is not positive are left out, as are
        predictions. The default is astropy's IERS C04 series, from 1984.
    remove_fcn : bool, optional
        Whether to fit and remove the free core nutation, which no model predicts: a
        retrograde circle of 430.21 days, whose amplitude is linear between nodes at
        most two years apart.

    Returns
    -------
    `~astropy.table.QTable`
        ``time``, ``dX``, ``dY``, ``dX_error`` and ``dY_error``.

    Examples
    --------
    >>> from astroprec import lab
    >>> offsets = lab.pole_offsets("IAU2006", start="2020-01-01", stop="2024-01-01")
    >>> print(f"{offsets['dX'].mean():.1f}")
    0.2 mas
    """
    model = Choice(get_precession(precession), get_nutation(nutation), "")
    names = choose(reference, _REFERENCES, "reference")
    base = Choice(get_precession(names[0]), get_nutation(names[1]), "")
    if observations is None:
        c04 = iers.IERS_B.open()
        observations = c04[c04["MJD"] >= _FIRST_OBSERVED_MJD * u.day]

    time, offsets, errors = usable_rows(observations, "observations")
    days = tt_days(time)
    rows = np.ones(len(time), dtype=bool)
    if start is not None:
        rows &= days >= tt_days(as_time(start, "start"))
    if stop is not None:
        rows &= days <= tt_days(as_time(stop, "stop"))
    if not rows.any():
        first, last = 2000 + np.array([days.min(), days.max()]) / erfa.DJY
        raise ValueError(
            f"No observation lies between start={start} and stop={stop}; they run "
            f"from {first:.1f} to {last:.1f}."
        )
    time, days = time[rows], days[rows]
    offsets, errors = offsets[:, rows], errors[:, rows]

    dates = Instants(time)
    dates.check(model.precession, model.nutation, base.precession)
    # Observed minus model is observed minus reference, plus reference minus model.
    shift = (base.matrix(dates.tt) - model.matrix(dates.tt))[..., 2, :2]
    offsets += shift.T / erfa.DMAS2R
    if remove_fcn:
        offsets -= _free_core_nutation(days, offsets, errors)
    return QTable(
        {
            "time": saved_exactly(time),
            "dX": offsets[0] * u.mas,
            "dY": offsets[1] * u.mas,
            "dX_error": errors[0] * u.mas,
            "dY_error": errors[1] * u.mas,
        },
        meta={
            "precession": model.precession,
            "nutation": model.nutation,
            "reference": names[0],
            "fcn_removed": bool(remove_fcn),
        },
    )


def tt_days(time: Time) -> Array:
    """Return TT days from J2000, NaN where masked."""
    return np.broadcast_to(days_from_j2000(*Instants(time).tt), time.shape)


class Observations(NamedTuple):
    """Pole offsets in mas. Each array has a row for dX and a row for dY."""

    time: Time
    offsets: Array
    errors: Array


def usable_rows(table: Any, name: str) -> Observations:
    """Return the rows of ``table`` that are complete, and not predictions."""
    if not isinstance(table, Table):
        raise TypeError(f"{name} must be an astropy Table, not {type(table).__name__}.")
    found, missing = {}, []
    for our_name, iers_name in {"time": "MJD", **_COLUMNS}.items():
        # The IERS-A tables mark their errors with an _A.
        spellings = our_name, iers_name, f"{iers_name}_A"
        if present := [each for each in spellings if each in table.colnames]:
            found[our_name] = present[0]
        else:
            missing.append(our_name)
    if missing:
        raise ValueError(f"{name} lacks the columns {', '.join(missing)}.")
    if found["time"] == "MJD":
        time = Time(np.asarray(table["MJD"]), format="mjd", scale="utc")
    else:
        time = as_time(table["time"], "time")

    def milliarcseconds(key: str) -> Array:
        column = as_quantity(table[key], u.mas, f"The column {key}")
        return np.broadcast_to(values_or_nan(column, u.mas), len(table))

    values = np.array([milliarcseconds(found[column]) for column in _COLUMNS])
    offsets, errors = values[:2], values[2:]
    rows = np.isfinite(values.sum(axis=0) + tt_days(time))
    rows &= (errors > 0).all(axis=0)
    if "NutFlag" in table.colnames:
        rows &= np.asarray(table["NutFlag"]).astype(str) != "P"
    if not rows.any():
        raise ValueError(f"{name} has no row with both offsets and positive errors.")
    return Observations(time[rows].unmasked, offsets[:, rows], errors[:, rows])


def _free_core_nutation(days: Array, offsets: Array, errors: Array) -> Array:
    """Return the fitted circle, in X and Y, at each date."""
    span = np.ptp(days)
    intervals = int(np.ceil(span / _KNOT_SPACING_DAYS))
    knots = np.linspace(days.min(), days.max(), intervals + 1)
    if span < 2 * FREE_CORE_PERIOD_DAYS or len(days) < 4 * len(knots) + 10:
        raise ValueError(
            "The free core nutation needs two of its 430-day periods and several "
            "observations a year. Use a longer series, or remove_fcn=False."
        )

    # Slow signals are fitted alongside and left in, so that none leaks into the circle:
    # a parabola and, if the series is long enough, the 18.6-year nutation.
    slow = legendre.legvander(2 * (days - days.min()) / span - 1, 2)
    if span > 15 * erfa.DJY:
        node = erfa.faom03(days / erfa.DJC)
        slow = np.c_[slow, np.sin(node), np.cos(node)]

    dX, dY = offsets
    fit = fit_pole(days, dX + 1j * dY, (errors[0], errors[1]), knots, slow)
    circle = fit.free_core_nutation(days)
    return np.array([circle.real, circle.imag])
