"""The corrections that make IAU 2000A consistent with a precession, term by term."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable
from numpy.polynomial import chebyshev, polynomial

from .._core import Array, as_finite_scalar
from ..nutation import harmonics, implied_j2, leverage
from ..precession import Precession, get_precession, mean_axes

_ARGUMENTS = ("l", "l'", "F", "D", "Om")
_AMPLITUDES = ("dpsi_sin", "dpsi_cos", "deps_sin", "deps_cos")
_POWERS = 4


def nutation_corrections(
    precession: str | Precession = "IAU2006", *, threshold: u.Quantity = 0.1 * u.uas
) -> QTable:
    """Derive the terms that make IAU 2000A consistent with a precession model.

    They come from the rigid Earth's nutation, as in Escapa et al. (2014), and
    `~astroprec.ConsistentNutation` applies them.

    Parameters
    ----------
    precession : str or `~astroprec.Precession`, optional
        The model.
    threshold : `~astropy.units.Quantity`, optional
        Terms whose amplitudes are all smaller are left out.

    Returns
    -------
    `~astropy.table.QTable`
        Each row adds t to its ``power`` times ``dpsi_sin`` sin(``argument``) +
        ``dpsi_cos`` cos(``argument``) to the longitude, and likewise with ``deps_sin``
        and ``deps_cos`` to the obliquity; t is in centuries. ``multiples`` has the
        argument as numbers, of l, l', F, D and Ω. The ``cause`` is one of:

        - "rescaling", by the sine of the obliquity at J2000 (the paper's Eq. 3);
        - "obliquity", the rest of that value's effect (Eq. 11);
        - "obliquity rate" (Eq. 12);
        - "J2 rate" (Eqs. 4 and 13);
        - "eccentricity", of the Earth's orbit, as it changes (Eq. 14).

        IAU 2006 has only Eqs. 3 and 4. ``meta["j2"]`` is J2's relative change, by
        power of t.

    Examples
    --------
    >>> from astroprec import lab
    >>> terms = lab.nutation_corrections()
    >>> row = terms[terms["cause"] == "obliquity"][0]
    >>> print(f"{row['dpsi_sin']:.1f} sin({row['argument']})")
    -7.5 uas sin(Om)
    """
    model, terms = get_precession(precession), harmonics()
    least = as_finite_scalar(threshold, u.uas, "threshold")
    rows: list[tuple[Any, ...]] = []
    for cause, amplitudes in _causes(model).items():
        parts = np.stack([-amplitudes.imag, amplitudes.real], axis=-1)
        parts = parts.reshape(-1, _POWERS, 4) * erfa.DR2AS * 1e6 + 0.0
        for power, sizes in enumerate(np.abs(parts).max(axis=-1).T):
            rows += [
                (cause, _text(m := terms.multiples[i]), m, power, *parts[i, power])
                for i in np.argsort(-sizes)
                if sizes[i] >= least and sizes[i] > 0
            ]
    table = QTable(
        rows=rows or None,
        names=("cause", "argument", "multiples", "power", *_AMPLITUDES),
        units=dict.fromkeys(_AMPLITUDES, u.uas),
        meta={"precession": str(model), "j2": implied_j2(model).tolist()},
    )
    for name in _AMPLITUDES:
        table[name].info.format = ".2f"
    return table


def _causes(model: Precession) -> dict[str, Array]:
    """Return complex amplitudes by term, power of t, and longitude or obliquity."""
    terms, first = harmonics(), np.eye(_POWERS)[0]
    nodes, steady = terms.multiples[:, 4], terms.integrated(terms.torque[:, np.newaxis])

    # J2000, then enough dates about it for a Taylor series
    days = np.r_[0, chebyshev.chebpts1(16)] * erfa.DJC
    own = mean_axes(np.full_like(days, erfa.DJ00), days, model)[1]
    assumed = erfa.obl80(erfa.DJ00, days)
    change = leverage(own) - leverage(assumed)
    growth = (change - change[0]).reshape(len(days), -1)
    growth = polynomial.polyfit(days / erfa.DJC, growth, range(1, 7))[:_POWERS]
    growth_rate = (leverage(own[-1]) - leverage(own[1])) / (2 * days[-1] / erfa.DJC)
    rescaling = leverage(assumed[0]) * [np.sin(assumed[0]) / np.sin(own[0]) - 1, 0]

    now = leverage(own[0])[nodes, np.newaxis]
    from_j2 = terms.integrated(np.outer(terms.torque, implied_j2(model)))
    growth = growth.reshape(_POWERS, 3, 2).swapaxes(0, 1)[nodes]
    from_j2 = from_j2[..., np.newaxis]
    # J2's change acts on the obliquity of date.
    later = np.pad(from_j2[:, :-1], [(0, 0), (1, 0), (0, 0)]) * growth_rate[nodes, None]
    from_orbit = np.outer(terms.torque_rate / terms.speeds**2, first)
    constant = (steady * first)[..., np.newaxis]
    return {
        "rescaling": constant * rescaling[nodes, np.newaxis],
        "obliquity": constant * (change[0] - rescaling)[nodes, np.newaxis],
        "obliquity rate": steady[..., np.newaxis] * growth,
        "J2 rate": from_j2 * now + later,
        "eccentricity": from_orbit[..., np.newaxis] * now + 0j,
    }


def _text(multiples: Array) -> str:
    return "".join(
        f"{'-' if n < 0 else '+'}{abs(n) if abs(n) > 1 else ''}{name}"
        for n, name in zip(multiples, _ARGUMENTS, strict=True)
        if n
    ).lstrip("+")
