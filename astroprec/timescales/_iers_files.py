"""Daily Earth orientation as plain columns, from astropy's tables or their files.

Astropy takes a second to read the files that it ships; this takes a twentieth.
"""

from functools import cache
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
from astropy.utils import iers

from .._core import Array, known

# The rows of every array here. An offset is NaN where it is only predicted.
_UNITS = {
    "MJD": u.day,
    "UT1_UTC": u.s,
    "PM_x": u.rad,
    "PM_y": u.rad,
    "dX_2000A": u.rad,
    "dY_2000A": u.rad,
}
# Where they are in a line of Bulletin A, as its ReadMe gives them: A's values, then B's
_FIELDS_A = (7, 15), (58, 68), (18, 27), (37, 46), (97, 106), (116, 125)
_FIELDS_B = (7, 15), (154, 165), (134, 144), (144, 154), (165, 175), (175, 185)
_OFFSET_FLAG = 95


def columns_of(table: iers.IERS) -> Array:
    """Return the columns of a table that astropy has loaded."""
    columns = np.full((len(_UNITS), len(table)), np.nan)
    for column, (name, unit) in zip(columns, _UNITS.items(), strict=True):
        if name in table.colnames:
            column[:] = known(table[name], unit)
    if "NutFlag" in table.colnames:
        columns[4:, np.asarray(table["NutFlag"]).astype(str) == "P"] = np.nan
    return columns


@cache
def bundled_c04() -> Array:
    """Return the columns of ``IERS_B.open()``."""
    columns = np.loadtxt(iers.IERS_B_FILE, usecols=(4, 7, 5, 6, 8, 9)).T
    columns[2:] *= erfa.DAS2R
    return columns


@cache
def bundled_finals() -> Array:
    """Return the columns of ``IERS_Auto``, as it is without a download."""
    lines = np.array(Path(iers.IERS_A_FILE).read_bytes().splitlines(), "S188")
    letters = lines.view(np.uint8).reshape(len(lines), -1)

    def field(start: int, stop: int) -> Array:
        text = letters[:, start:stop].copy()
        is_blank = (text <= ord(" ")).all(axis=1)
        return np.where(is_blank, b"nan", text.view(f"S{stop - start}")[:, 0]).astype(
            float
        )

    units = np.array([1, 1, erfa.DAS2R, erfa.DAS2R, erfa.DMAS2R, erfa.DMAS2R])
    rapid, final = (
        np.array([field(*span) for span in fields]) * units[:, np.newaxis]
        for fields in (_FIELDS_A, _FIELDS_B)
    )
    rapid[4:, letters[:, _OFFSET_FLAG] == ord("P")] = np.nan
    # As in astropy, the C04 series replaces the final values that it covers.
    c04, settled = bundled_c04(), final[0, ~np.isnan(final[1])]
    c04 = c04[:, (c04[0] >= settled[0]) & (c04[0] <= settled[-1])]
    final[:, : c04.shape[1]] = c04
    return np.where(np.isnan(final), rapid, final)[:, ~np.isnan(rapid[1])]
