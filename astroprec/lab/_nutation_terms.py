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

# The Delaunay arguments
_ARGUMENTS = ("l", "l'", "F", "D", "Om")
_AMPLITUDES = ("dpsi_sin", "dpsi_cos", "deps_sin", "deps_cos")
# The corrections are cubics in t.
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
        The precession model.
    threshold : `~astropy.units.Quantity`, optional
        A term is left out if all its amplitudes are smaller than this.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each term. With t in Julian centuries from J2000, it adds
        ``t**power * (dpsi_sin * sin(argument) + dpsi_cos * cos(argument))`` to the
        nutation in longitude. ``deps_sin`` and ``deps_cos`` do the same for the
        obliquity. ``multiples`` gives the argument as multiples of l, l', F, D and Ω.
        The ``cause`` is one of these, with its equation in Escapa et al.:

        - "rescaling", for the changed sine of the obliquity at J2000 (Eq. 3);
        - "obliquity", the other effects of the changed obliquity at J2000 (Eq. 11);
        - "obliquity rate" (Eq. 12);
        - "J2 rate" (Eqs. 4 and 13);
        - "eccentricity", of the Earth's orbit, as it changes (Eq. 14).

        The IAU 2006 nutation includes only Eqs. 3 and 4. ``meta["j2"]`` has the
        coefficients of 1, t, t² and t³ in the relative change of J2.

    Examples
    --------
    >>> from astroprec import lab
    >>> terms = lab.nutation_corrections()
    >>> row = terms[terms["cause"] == "obliquity"][0]
    >>> print(f"{row['dpsi_sin']:.1f} sin({row['argument']})")
    -7.5 uas sin(Om)
    """
    model = get_precession(precession)
    least = as_finite_scalar(threshold, u.uas, "threshold")
    multiples = harmonics().multiples

    rows: list[tuple[Any, ...]] = []
    for cause, complex_amplitudes in _amplitudes_by_cause(model).items():
        amplitudes = _sine_and_cosine_amplitudes(complex_amplitudes)
        for power in range(_POWERS):
            sizes = np.abs(amplitudes[:, power]).max(axis=-1)
            for term in np.argsort(-sizes):
                if sizes[term] < least or sizes[term] == 0:
                    break
                argument = _argument_text(multiples[term])
                rows.append(
                    (cause, argument, multiples[term], power, *amplitudes[term, power])
                )
    table = QTable(
        rows=rows or None,
        names=("cause", "argument", "multiples", "power", *_AMPLITUDES),
        units=dict.fromkeys(_AMPLITUDES, u.uas),
        meta={"precession": str(model), "j2": implied_j2(model).tolist()},
    )
    for name in _AMPLITUDES:
        table[name].info.format = ".2f"
    return table


def _sine_and_cosine_amplitudes(amplitudes: Array) -> Array:
    """Turn complex amplitudes into the four `_AMPLITUDES`, in microarcseconds."""
    # The real part of (a + ib) exp(i argument) is a cos(argument) - b sin(argument).
    parts = np.stack([-amplitudes.imag, amplitudes.real], axis=-1)
    # Adding zero turns -0.0 into 0.0, which prints without a sign.
    return parts.reshape(-1, _POWERS, len(_AMPLITUDES)) * erfa.DR2AS * 1e6 + 0.0


def _amplitudes_by_cause(model: Precession) -> dict[str, Array]:
    """Return the complex amplitudes of the corrections, in radians.

    Their axes are the term, the power of t, and longitude or obliquity. A term of
    nutation is the time integral of a torque, times a function of the obliquity that we
    call its leverage. Each cause changes one of those two factors.
    """
    terms = harmonics()
    # A term's leverage depends only on its multiple of the Moon's node.
    node_multiple = terms.node_multiple

    def for_each_term(values: Array) -> Array:
        """Pick each term's leverage, and give it an axis for the power of t."""
        return values[node_multiple, np.newaxis]

    # The model's obliquity, and the one that IAU 2000A assumes. The first date is
    # J2000, and the others lie about it, for a Taylor series.
    days = np.r_[0, chebyshev.chebpts1(16)] * erfa.DJC
    _, obliquity = mean_axes(np.full_like(days, erfa.DJ00), days, model)
    assumed_obliquity = erfa.obl80(erfa.DJ00, days)

    # How the leverage differs at J2000, and the part of that which Eq. 3 accounts for
    difference = leverage(obliquity) - leverage(assumed_obliquity)
    sine_ratio = np.sin(assumed_obliquity[0]) / np.sin(obliquity[0])
    rescaling = leverage(assumed_obliquity[0]) * [sine_ratio - 1, 0]

    # How that difference grows: a polynomial in t for each multiple of the node, with a
    # row for each power, and columns for longitude and obliquity
    change = difference - difference[0]
    polynomials = [
        polynomial.polyfit(days / erfa.DJC, change[:, multiple], range(1, 7))[:_POWERS]
        for multiple in range(3)
    ]
    growth = np.array([polynomials[multiple] for multiple in node_multiple])

    # The integrals of the steady torque, and of its changes with J2 and with the orbit
    only_power_0 = np.eye(_POWERS)[0]
    steady = terms.integrated(terms.torque[:, np.newaxis])[..., np.newaxis]
    constant = steady * only_power_0[:, np.newaxis]
    from_j2 = terms.integrated(np.outer(terms.torque, implied_j2(model)))
    from_j2 = from_j2[..., np.newaxis]
    from_orbit = np.outer(terms.torque_rate / terms.speeds**2, only_power_0)
    from_orbit = from_orbit[..., np.newaxis]

    # The change of J2 acts with the leverage of date: its value at J2000, plus its rate
    # times t. Multiplying by t moves each coefficient up by one power.
    at_j2000 = for_each_term(leverage(obliquity[0]))
    interval = 2 * days[-1] / erfa.DJC
    rate = for_each_term((leverage(obliquity[-1]) - leverage(obliquity[1])) / interval)
    from_j2_times_t = np.pad(from_j2[:, :-1], [(0, 0), (1, 0), (0, 0)])

    return {
        "rescaling": constant * for_each_term(rescaling),
        "obliquity": constant * for_each_term(difference[0] - rescaling),
        "obliquity rate": steady * growth,
        "J2 rate": from_j2 * at_j2000 + from_j2_times_t * rate,
        "eccentricity": from_orbit * at_j2000,
    }


def _argument_text(multiples: Array) -> str:
    """Write multiples of the Delaunay arguments as a sum, such as "2F-2D+2Om"."""
    text = ""
    for multiple, name in zip(multiples, _ARGUMENTS, strict=True):
        if multiple == 0:
            continue
        sign = "-" if multiple < 0 else "+"
        number = "" if abs(multiple) == 1 else abs(multiple)
        text += f"{sign}{number}{name}"
    return text.lstrip("+")
