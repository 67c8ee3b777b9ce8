"""Daily Earth orientation as plain columns, from astropy's tables or their files.

Astropy takes a second to read the files that it ships; this takes a twentieth.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.utils import iers

from .._core import Array, values_or_nan


class Columns(NamedTuple):
    """The columns of an IERS table, in seconds and radians.

    The offsets of the celestial pole, dX and dY, are NaN where they are only predicted.
    """

    mjd: Array  # UTC
    ut1_minus_utc: Array
    pole_x: Array
    pole_y: Array
    dX: Array
    dY: Array
    dX_error: Array
    dY_error: Array


# The names in astropy's tables of the columns that each part of the package reads.
# The errors have one name in the C04 series, and another in Bulletin A.
ROTATION_NAMES = ("MJD", "UT1_UTC", "PM_x", "PM_y")
OFFSET_NAMES = (
    *("MJD", "dX_2000A", "dY_2000A", "NutFlag"),
    *("e_dX_2000A", "e_dY_2000A", "e_dX_2000A_A", "e_dY_2000A_A"),
)


def columns_of(table: iers.IERS) -> Columns:
    """Return a copy of the columns of a table that astropy has loaded."""

    def column(unit: u.UnitBase, *names: str) -> Array:
        values = np.full(len(table), np.nan)
        for name in names:
            if name in table.colnames:
                values[:] = values_or_nan(table[name], unit)
        return values

    columns = Columns(
        mjd=column(u.day, "MJD"),
        ut1_minus_utc=column(u.s, "UT1_UTC"),
        pole_x=column(u.rad, "PM_x"),
        pole_y=column(u.rad, "PM_y"),
        dX=column(u.rad, "dX_2000A"),
        dY=column(u.rad, "dY_2000A"),
        dX_error=column(u.rad, "e_dX_2000A_A", "e_dX_2000A"),
        dY_error=column(u.rad, "e_dY_2000A_A", "e_dY_2000A"),
    )
    if "NutFlag" in table.colnames:
        is_predicted = np.asarray(table["NutFlag"]).astype(str) == "P"
        columns.dX[is_predicted] = columns.dY[is_predicted] = np.nan
    return columns


@cache
def bundled_c04() -> Columns:
    """Return the columns of ``IERS_B.open()``."""
    values = np.loadtxt(iers.IERS_B_FILE, usecols=(4, 7, 5, 6, 8, 9, 16, 17)).T
    values[2:] *= erfa.DAS2R
    return Columns(*values)


@cache
def bundled_finals() -> Columns:
    """Return the columns of ``IERS_Auto``, as it is without a download."""
    lines = np.array(Path(iers.IERS_A_FILE).read_bytes().splitlines(), "S188")
    letters = lines.view(np.uint8).reshape(len(lines), -1)

    def field(start: int, stop: int) -> Array:
        """Read the number at these places of each line, as the ReadMe gives them."""
        text = letters[:, start:stop].copy()
        is_blank = (text <= ord(" ")).all(axis=1)
        words = text.view(f"S{stop - start}")[:, 0]
        return np.where(is_blank, b"nan", words).astype(float)

    # A line has Bulletin A's rapid value, and later also Bulletin B's final one.
    is_predicted = letters[:, 95] == ord("P")
    rapid = Columns(
        mjd=field(7, 15),
        ut1_minus_utc=field(58, 68),
        pole_x=field(18, 27) * erfa.DAS2R,
        pole_y=field(37, 46) * erfa.DAS2R,
        dX=np.where(is_predicted, np.nan, field(97, 106) * erfa.DMAS2R),
        dY=np.where(is_predicted, np.nan, field(116, 125) * erfa.DMAS2R),
        dX_error=field(106, 115) * erfa.DMAS2R,
        dY_error=field(125, 134) * erfa.DMAS2R,
    )
    final = rapid._replace(
        ut1_minus_utc=field(154, 165),
        pole_x=field(134, 144) * erfa.DAS2R,
        pole_y=field(144, 154) * erfa.DAS2R,
        dX=field(165, 175) * erfa.DMAS2R,
        dY=field(175, 185) * erfa.DMAS2R,
    )

    # As in astropy, the C04 series replaces the final values that it covers.
    c04 = bundled_c04()
    settled = final.mjd[~np.isnan(final.ut1_minus_utc)]
    covered = (c04.mjd >= settled[0]) & (c04.mjd <= settled[-1])
    for name in ("ut1_minus_utc", "pole_x", "pole_y", "dX", "dY"):
        getattr(final, name)[: covered.sum()] = getattr(c04, name)[covered]

    best = np.where(np.isnan(final), rapid, final)
    # The last lines hold only a date.
    return Columns(*best[:, ~np.isnan(rapid.ut1_minus_utc)])
