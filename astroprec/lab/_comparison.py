"""How far apart models are."""

from collections.abc import Callable, Sequence
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable

from .._core import Array, as_finite_scalar, choose
from ..nutation import NutationAngles, nutation_angles
from ..precession import LONG_TERM, PrecessionAngles, precession_angles
from ..timescales import Instants, as_time, saved_exactly
from ._choices import Choice, choices

# Each takes a model's matrix and the reference's.
_MEASURES: dict[str, Callable[[Array, Array], Array]] = {
    "pole": lambda a, b: erfa.sepp(a[..., 2, :], b[..., 2, :]),
    "equinox": lambda a, b: erfa.sepp(a[..., 0, :], b[..., 0, :]),
    "rotation": lambda a, b: erfa.pm(erfa.rm2v(a @ b.swapaxes(-1, -2))),
    "dX": lambda a, b: a[..., 2, 0] - b[..., 2, 0],
    "dY": lambda a, b: a[..., 2, 1] - b[..., 2, 1],
}
_ANGLES = PrecessionAngles._fields + NutationAngles._fields


def compare(
    models: Any,
    times: Any,
    reference: Any = "IAU2006",
    *,
    angles: str | Sequence[str] = (),
) -> QTable:
    """Tabulate how far models are from a reference at the given dates.

    Parameters
    ----------
    models : model or list of models
        Each is a precession model, a nutation model, or both, as
        ``("LC", "Escapa2014")`` or ``"LC+Escapa2014"``; names will do. What one
        leaves open is the reference's. If no nutation is named, mean axes are compared.
    times : `~astropy.time.Time` or what it accepts
        The dates.
    reference : model, optional
        What to measure from, in any of the same forms.
    angles : str or list of str, optional
        Fields of `~astroprec.PrecessionAngles` or `~astroprec.NutationAngles` whose
        differences are wanted too.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``model`` and ``time``. ``pole`` and ``equinox`` are the angles
        between the two poles and the two equinoxes. ``rotation`` is the whole turn
        between the frames, and so the most that any star moves. ``dX``, ``dY`` and
        the ``angles`` are model minus reference.

    Examples
    --------
    >>> from astroprec import lab
    >>> lab.compare("LC", ["J2027", "J2100"])["pole"].round(1)
    <Quantity [0.4, 9.2] mas>
    """
    chosen, base = choices(models, reference)
    angles = [angles] if isinstance(angles, str) else list(angles)
    if unknown := [name for name in angles if name not in _ANGLES]:
        raise ValueError(
            f"Unknown angles {unknown}. The choices are {', '.join(_ANGLES)}."
        )
    time = as_time(times, "times").reshape(-1)
    dates = Instants(time, "times")
    dates.check(*(model for choice in (*chosen, base) for model in choice[:2]))

    def named_angles(choice: Choice) -> dict[str, Array]:
        if not angles:
            return {}
        jd1, jd2 = np.broadcast_arrays(*dates.tt)
        nutation = np.moveaxis(nutation_angles(jd1, jd2, choice.nutation), -1, 0)
        found = dict(zip(NutationAngles._fields, nutation, strict=True))
        return found | precession_angles(jd1, jd2, choice.precession)

    columns: dict[str, list[u.Quantity]] = {name: [] for name in (*_MEASURES, *angles)}
    with np.errstate(invalid="ignore"):
        base_matrix, base_angles = base.matrix(dates.tt), named_angles(base)
        for choice in chosen:
            matrix, own_angles = choice.matrix(dates.tt), named_angles(choice)
            found = {name: f(matrix, base_matrix) for name, f in _MEASURES.items()}
            found |= {name: own_angles[name] - base_angles[name] for name in angles}
            for name, difference in found.items():
                columns[name].append(dates.angle(difference).to(u.mas))
    return QTable(
        {
            "model": np.repeat([choice.label for choice in chosen], len(time)),
            "time": saved_exactly(time[np.tile(np.arange(len(time)), len(chosen))]),
            **{name: np.concatenate(parts) for name, parts in columns.items()},
        },
        meta={"reference": base.label},
    )


def years_within(
    models: Any,
    tolerance: u.Quantity,
    reference: Any = "IAU2006",
    *,
    measure: str = "rotation",
) -> QTable:
    """Find the years around J2000 over which models stay close to a reference.

    Parameters
    ----------
    models, reference
        As for `compare`.
    tolerance : `~astropy.units.Quantity`
        The largest angle allowed.
    measure : {"rotation", "pole", "equinox", "dX", "dY"}, optional
        The column of `compare` that must stay within it.

    Returns
    -------
    `~astropy.table.QTable`
        ``model``, ``first_year`` and ``last_year``. The years are Julian epochs, NaN
        if the models are too far apart even at J2000. The search ignores the models'
        own years and ends at J2000 ± 200,000. Its steps are 0.2% of the time from
        J2000, so it can miss a brief excursion of nutation.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astroprec import lab
    >>> (row,) = lab.years_within("IAU2006", 1 * u.arcsec, "Vondrak2011")
    >>> print(row["first_year"].round())
    -637.0 yr
    """
    chosen, base = choices(models, reference)
    limit = as_finite_scalar(tolerance, u.rad, "tolerance")
    if limit <= 0:
        raise ValueError(f"tolerance must be positive, not {tolerance}.")
    distance = choose(measure, _MEASURES, "measure")
    steps = np.r_[0, np.geomspace(0.1, LONG_TERM[1] - 2000, 7300)]

    def last_year(choice: Choice, years: Array, refinements: int = 2) -> float:
        tt = np.array(erfa.DJ00), years * erfa.DJY
        (over,) = np.nonzero(
            np.abs(distance(choice.matrix(tt), base.matrix(tt))) > limit
        )
        if len(over) == 0:
            return 2000 + years[-1]
        if over[0] == 0:
            return np.nan
        if refinements == 0:
            return 2000 + years[over[0] - 1]
        finer = np.linspace(years[over[0] - 1], years[over[0]], 200)
        return last_year(choice, finer, refinements - 1)

    return QTable(
        {
            "model": [choice.label for choice in chosen],
            "first_year": [last_year(choice, -steps) for choice in chosen] * u.yr,
            "last_year": [last_year(choice, steps) for choice in chosen] * u.yr,
        },
        meta={"reference": base.label, "tolerance": tolerance, "measure": measure},
    )
