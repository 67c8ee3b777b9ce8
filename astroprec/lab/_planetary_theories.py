"""The periodic motion of the Earth's orbital plane, in VSOP2013 and VSOP87."""

import os
import re
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import erfa
import numpy as np
from astropy.table import Table
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, simplify
from ..evaluation import Series, one_place_each
from ..timescales import warn_once

# Each theory's ecliptic axes, as rotations of the ICRS about z, x and z, in arcseconds
_VSOP2013_ANGLES = -0.051033, 84381.411063, 0.112513  # Liu & Capitaine (2017), Table 1
_VSOP87_ANGLES = -0.05132, 84381.40889, 0.0  # Capitaine et al. (2004), Table 5
# A term in VSOP87.emb starts with a digit each for the version, the body (3 or 9 for
# the Earth-Moon barycentre), the variable and the power of time. It ends with its
# amplitude, phase and frequency.
_VSOP87_TERM = re.compile(r"(?m)^ .[39]([56])(\d).* ([\d.]+) +([\d.]+) +([\d.]+) *$")
_VSOP87_VARIABLES = {"5": "q", "6": "p"}


class Theory(NamedTuple):
    """A planetary theory's ecliptic, and its terms for the Earth-Moon barycentre."""

    axes: Array  # the matrix from the ICRS
    # Each row adds amplitude * T**power * cos(phase + frequency * T) to its variable,
    # with T in Julian millennia.
    terms: Table

    def periodic_part(self, t: Array) -> Array:
        """Return p and q in two columns, at ``t`` Julian centuries from J2000."""
        amplitudes = one_place_each(
            self.terms["amplitude"] * np.exp(1j * self.terms["phase"]),
            powers=self.terms["power"],
            columns=self.terms["variable"] == "q",
        )
        # Each phase is 0 + frequency * time: its constant is in the complex amplitude.
        phases = np.outer(self.terms["frequency"], [0, 1])
        return Series(phases, amplitudes, tolerance=1e-13, reach=1)(t / 10)


def read_theory(periodic: str | os.PathLike[str]) -> Theory:
    """Return the theory that is named, or VSOP87 from the path of its file."""
    name = simplify(str(periodic))
    if name == "vsop2013":
        return Theory(_axes(*_VSOP2013_ANGLES), _vsop2013_terms())
    if name == "vsop87":
        text = (
            "astroprec does not include the terms of VSOP87, so those of VSOP2013 are "
            "used, in VSOP87's axes. For its own terms, give the path of the file "
            "VSOP87.emb (CDS catalogue VI/81) as `periodic=`."
        )
        warn_once([text], AstropyUserWarning)
        return Theory(_axes(*_VSOP87_ANGLES), _vsop2013_terms())
    if not Path(periodic).is_file():
        raise ValueError(
            f"`periodic=` is 'VSOP2013' or the path of VSOP87.emb, and there is no "
            f"file {periodic}."
        )
    return Theory(_axes(*_VSOP87_ANGLES), _vsop87_terms(Path(periodic)))


def _axes(phi: float, epsilon: float, psi: float) -> Array:
    matrix = erfa.rz(phi * erfa.DAS2R, np.eye(3))
    matrix = erfa.rx(epsilon * erfa.DAS2R, matrix)
    return erfa.rz(psi * erfa.DAS2R, matrix)


def _vsop2013_terms() -> Table:
    file = resources.files(__package__) / "data" / "vsop2013_emb_pq.csv"
    return Table.read(file.read_text("utf-8"), format="ascii.csv", comment="#")


def _vsop87_terms(path: Path) -> Table:
    found = _VSOP87_TERM.findall(path.read_text("latin-1"))
    # The terms with no frequency are the slow motion, which the fit is to find.
    rows = [
        (_VSOP87_VARIABLES[variable], int(power), *map(float, numbers))
        for variable, power, *numbers in found
        if float(numbers[-1]) > 0
    ]
    if {row[0] for row in rows} != {"p", "q"}:
        raise ValueError(
            f"{path} lacks the Earth-Moon barycentre's q and p. Give VSOP87.emb, whole "
            "and unpacked; the files of the versions A to E hold other variables."
        )
    return Table(
        rows=rows, names=("variable", "power", "amplitude", "phase", "frequency")
    )
