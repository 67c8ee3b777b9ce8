"""How far apart models are."""

from collections.abc import Callable, Sequence
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable

from .._core import Array, JulianDate, Model, as_finite_scalar, choose
from ..nutation import NutationAngles, nutation_angles
from ..precession import LONG_TERM, PrecessionAngles, precession_angles
from ..timescales import Instants, as_time, saved_exactly
from ._choices import Choice, choices

# Each function takes a model's matrix and the reference's, and returns an angle. The
# first row of such a matrix is the equinox, and the last row is the pole.
_MEASURES: dict[str, Callable[[Array, Array], Array]] = {
    "pole": lambda a, b: erfa.sepp(a[..., 2, :], b[..., 2, :]),
    "equinox": lambda a, b: erfa.sepp(a[..., 0, :], b[..., 0, :]),
    "rotation": lambda a, b: erfa.pm(erfa.rm2v(a @ b.swapaxes(-1, -2))),
    "dX": lambda a, b: a[..., 2, 0] - b[..., 2, 0],
    "dY": lambda a, b: a[..., 2, 1] - b[..., 2, 1],
}
_ANGLE_NAMES = PrecessionAngles._fields + NutationAngles._fields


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
        Each is a precession model, a nutation model, or a pair of them, written as
        ``("LC", "Escapa2014")`` or ``"LC+Escapa2014"``. Names can stand for models. If
        only one of the pair is given, the other is taken from ``reference``. If no
        nutation is named at all, the mean axes are compared.
    times : `~astropy.time.Time` or str
        The dates. Text is read as the frames read it: see :ref:`dates`.
    reference : model, optional
        The model to compare with, in any of the same forms.
    angles : str or list of str, optional
        Fields of `~astroprec.PrecessionAngles` or `~astroprec.NutationAngles`. Each
        gets a column of differences.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``model`` and ``time``. ``pole`` is the angle between the two
        poles, and ``equinox`` that between the two equinoxes. ``rotation`` is the angle
        of the rotation from one frame to the other, and so the most that any star
        moves. ``dX``, ``dY`` and the ``angles`` are model minus reference.

    Examples
    --------
    >>> from astroprec import lab
    >>> lab.compare("LC", ["J2027", "J2100"])["pole"].round(1)
    <Quantity [0.4, 9.2] mas>
    """
    chosen, reference = choices(models, reference)
    angles = [angles] if isinstance(angles, str) else list(angles)
    unknown = [name for name in angles if name not in _ANGLE_NAMES]
    if unknown:
        raise ValueError(
            f"Unknown angles {unknown}. The choices are {', '.join(_ANGLE_NAMES)}."
        )
    time = as_time(times, "times").reshape(-1)
    dates = Instants(time, "times")
    used_models: list[Model] = []
    for choice in (*chosen, reference):
        used_models += [choice.precession, choice.nutation]
    dates.check(*used_models)

    columns: dict[str, list[u.Quantity]] = {name: [] for name in (*_MEASURES, *angles)}
    # Masked dates are NaN, and must cause no warning.
    with np.errstate(invalid="ignore"):
        reference_matrix = reference.matrix(dates.tt)
        reference_angles = _named_angles(reference, dates.tt, angles)
        for choice in chosen:
            matrix = choice.matrix(dates.tt)
            differences = {
                name: measure(matrix, reference_matrix)
                for name, measure in _MEASURES.items()
            }
            for name, angle in _named_angles(choice, dates.tt, angles).items():
                differences[name] = angle - reference_angles[name]
            for name, difference in differences.items():
                columns[name].append(dates.angle(difference).to(u.mas))

    # The table has every time for the first model, then every time for the next.
    time_of_row = np.tile(np.arange(len(time)), len(chosen))
    return QTable(
        {
            "model": np.repeat([choice.label for choice in chosen], len(time)),
            "time": saved_exactly(time[time_of_row]),
            **{name: np.concatenate(parts) for name, parts in columns.items()},
        },
        meta={"reference": reference.label},
    )


def _named_angles(choice: Choice, tt: JulianDate, names: list[str]) -> dict[str, Array]:
    """Return the precession and nutation angles that have these names, in radians."""
    if not names:
        return {}
    jd1, jd2 = np.broadcast_arrays(*tt)
    nutation = np.moveaxis(nutation_angles(jd1, jd2, choice.nutation), -1, 0)
    angles = dict(zip(NutationAngles._fields, nutation, strict=True))
    angles |= precession_angles(jd1, jd2, choice.precession)
    return {name: angles[name] for name in names}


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
        The column of `compare` that must stay within ``tolerance``.

    Returns
    -------
    `~astropy.table.QTable`
        ``model``, ``first_year`` and ``last_year``. The years are Julian epochs, NaN
        if the models are too far apart even at J2000. The search goes on outside the
        years in which the models are valid, and ends at J2000 ± 200,000. Its steps are
        0.2% of the time from J2000, so it can miss a short peak that nutation causes.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astroprec import lab
    >>> (row,) = lab.years_within("IAU2006", 1 * u.arcsec, "Vondrak2011")
    >>> print(row["first_year"].round())
    -637.0 yr
    """
    chosen, reference = choices(models, reference)
    limit = as_finite_scalar(tolerance, u.rad, "tolerance")
    if limit <= 0:
        raise ValueError(f"tolerance must be positive, not {tolerance}.")
    distance = choose(measure, _MEASURES, "measure")

    def furthest_year(choice: Choice, offsets: Array, refinements: int = 2) -> float:
        """Go through ``offsets``, in years from J2000, until the limit is passed."""
        tt = np.array(erfa.DJ00), offsets * erfa.DJY
        is_outside = np.abs(distance(choice.matrix(tt), reference.matrix(tt))) > limit
        if not is_outside.any():
            return 2000 + offsets[-1]
        first_outside = is_outside.argmax()
        if first_outside == 0:
            return np.nan
        if refinements == 0:
            return 2000 + offsets[first_outside - 1]
        # Search again, in finer steps, between the last date inside and the next.
        finer = np.linspace(offsets[first_outside - 1], offsets[first_outside], 200)
        return furthest_year(choice, finer, refinements - 1)

    # Each offset is 0.2% larger than the one before.
    offsets = np.r_[0, np.geomspace(0.1, LONG_TERM[1] - 2000, 7300)]
    return QTable(
        {
            "model": [choice.label for choice in chosen],
            "first_year": [furthest_year(choice, -offsets) for choice in chosen] * u.yr,
            "last_year": [furthest_year(choice, offsets) for choice in chosen] * u.yr,
        },
        meta={"reference": reference.label, "tolerance": tolerance, "measure": measure},
    )
