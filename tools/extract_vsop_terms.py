"""Write the periodic terms of the Earth-Moon barycentre's q and p in VSOP2013.

They are read from heyoka's formulae::

    pip install heyoka==7.13.2 sympy
    python tools/extract_vsop_terms.py
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

OUTPUT = Path(__file__).parents[1] / "astroprec/lab/data/vsop2013_emb_pq.csv"
# The theory gives the Earth-Moon barycentre and the variables these numbers.
BARYCENTRE, VARIABLES = 3, {5: "q", 6: "p"}
SMALLEST_AMPLITUDE = 1e-11

HEADER = """\
VSOP2013: the periodic and Poisson terms of q and p for the Earth-Moon barycentre, down to 1e-11.
Source: Simon, Francou, Fienga & Manche 2013, A&A 557, A49, through the PyPI package heyoka 7.13.2.
Licence: published coefficients, which the IMCCE distributes freely with no licence of their own.
None of heyoka's code (MPL-2.0) is copied.
Generator: tools/extract_vsop_terms.py.
q = sin(i/2) cos(Omega) and p = sin(i/2) sin(Omega) are heliocentric, in the theory's dynamical
ecliptic and equinox of J2000. Each row adds amplitude * T**power * cos(phase + frequency * T) to
its variable, where T = (JD_TDB - 2451545.0) / 365250 is in Julian millennia and angles are radians.
The secular terms, which have no frequency, are left out.
Frame: r_ecliptic = R1(eps) R3(phi) r_ICRS, with rotations of the axes as in erfa.rx and erfa.rz.
The theory has eps = 84381.41136 arcsec and phi = -0.05188 arcsec. Liu & Capitaine 2017, A&A 597,
A83, Table 3 is in another frame: their Table 1 adds R3(0.112513 arcsec) on the left, which moves
the rate of P_A by +26 microarcseconds a century.
"""  # noqa: E501


class Term(NamedTuple):
    """amplitude * T**power * cos(phase + frequency * T), a part of q or p."""

    variable: str
    power: int
    amplitude: float
    phase: float
    frequency: float


# A sum of terms c * T**power * exp(i * frequency * T), as {(power, frequency): c}
Series = dict[tuple[int, float], complex]


def expand(formula: Any) -> Series:
    """Multiply out a SymPy formula made of sums, products, sines and cosines."""
    if formula.is_Number:
        return {(0, 0.0): float(formula)}
    if formula.is_Symbol:
        return {(1, 0.0): 1}
    parts = [expand(argument) for argument in formula.args]
    match type(formula).__name__:
        case "Add":
            total = defaultdict(complex)
            for part in parts:
                for key, c in part.items():
                    total[key] += c
            return total
        case "Mul":
            return reduce(multiply, parts)
        case "cos" | "sin" as function:
            (angle,) = parts
            phase, frequency = angle[0, 0.0].real, angle[1, 0.0].real
            if function == "sin":
                phase -= np.pi / 2
            half = np.exp(1j * phase) / 2
            return {(0, frequency): half, (0, -frequency): half.conjugate()}
    raise ValueError(f"Cannot expand {formula}.")


def multiply(first: Series, second: Series) -> Series:
    """Return the product of two series."""
    product = defaultdict(complex)
    for (power1, frequency1), c1 in first.items():
        for (power2, frequency2), c2 in second.items():
            product[power1 + power2, frequency1 + frequency2] += c1 * c2
    return product


def vsop2013_terms() -> Iterator[Term]:
    """Yield the terms of VSOP2013."""
    import heyoka

    for number, variable in VARIABLES.items():
        formula = heyoka.model.vsop2013_elliptic(
            BARYCENTRE, number, heyoka.expression("T"), SMALLEST_AMPLITUDE
        )
        series = expand(heyoka.to_sympy(formula))
        for (power, frequency), c in series.items():
            # The term of the opposite frequency is the other half of the cosine.
            if frequency > 0:
                phase = np.angle(c) % (2 * np.pi)
                yield Term(variable, power, 2 * abs(c), phase, frequency)


def main() -> None:
    """Write the file, with the largest terms of each power first."""
    lines = [f"# {line}" for line in HEADER.splitlines()]
    lines.append(",".join(Term._fields))
    for term in sorted(
        vsop2013_terms(), key=lambda t: (t.variable, t.power, -t.amplitude)
    ):
        # These digits hold each term to 1e-15 for a millennium.
        lines.append(
            f"{term.variable},{term.power},{round(term.amplitude, 15):.9g},"
            f"{term.phase:.9f},{term.frequency:.9f}"
        )
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="ascii", newline="")


if __name__ == "__main__":
    main()
