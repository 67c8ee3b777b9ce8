"""The data files of the bright stars. Inside the package, a star is its row number."""

from functools import cache
from importlib import resources
from itertools import pairwise

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, SkyCoord
from astropy.table import Table
from astropy.time import Time

from .._core import Array, Components

# The Julian epoch of the table's positions
EPOCH = 1991.25
# A parallax that puts a star's speed above the Galaxy's escape speed is wrong.
FASTEST_KM_PER_S = 550
_KM_PER_S_PER_AU_PER_YEAR = 4.74
_UNITS = {
    "ra": u.deg,
    "dec": u.deg,
    "parallax": u.mas,
    "pm_ra_cosdec": u.mas / u.yr,
    "pm_dec": u.mas / u.yr,
    "radial_velocity": u.km / u.s,
    "pm_error": u.mas / u.yr,
    "parallax_error": u.mas,
    "radial_velocity_error": u.km / u.s,
    "orbit_pm": u.mas / u.yr,
    "orbit_size": u.arcsec,
}


def _read_text(file: str) -> str:
    return (resources.files(__package__) / "data" / file).read_text(encoding="utf-8")


@cache
def star_table() -> Table:
    """Return the whole table. All callers share it, so copy it before any change."""
    text = _read_text("bright_stars.csv")
    return Table.read(text, format="ascii.csv", comment="#", guess=False, units=_UNITS)


def texts(column: str) -> list[str]:
    """Return a column as text, which is empty where there is no value."""
    return ["" if item is None else str(item) for item in star_table()[column].tolist()]


def quantities(column: str, rows: Array) -> u.Quantity:
    """Return some rows of a column, with NaN where there is no value."""
    return np.ma.filled(star_table()[column].data, np.nan)[rows] * _UNITS[column]


@cache
def labels() -> Array:
    """Return the best-known name of each star in the table."""
    columns = [texts(column) for column in ("name", "bayer", "flamsteed", "hip")]
    return np.array(
        [
            name or bayer or flamsteed or f"HIP {hip}"
            for name, bayer, flamsteed, hip in zip(*columns, strict=True)
        ]
    )


def stars_at(rows: Array) -> SkyCoord:
    """Return some rows of the table as coordinates, in the shape of ``rows``."""
    ra, dec = quantities("ra", rows), quantities("dec", rows)
    east, north = quantities("pm_ra_cosdec", rows), quantities("pm_dec", rows)
    parallax = quantities("parallax", rows).value
    pm = np.hypot(east, north).value
    is_possible = parallax > _KM_PER_S_PER_AU_PER_YEAR * pm / FASTEST_KM_PER_S
    distance = 1000 / np.where(is_possible, parallax, np.nan) * u.pc
    radial_velocity = quantities("radial_velocity", rows)

    # A component that none of the stars has is left out, because astropy's frames
    # would turn the whole position or motion into NaN.
    if not is_possible.any():
        distance = radial_velocity = None
    elif is_possible.all() and np.isnan(radial_velocity).all():
        radial_velocity = None
    data = Components(ra, dec, distance, east, north, radial_velocity).representation()
    coord = SkyCoord(ICRS(data), copy=False)
    coord.obstime = Time(f"J{EPOCH}", scale="tt")
    return coord


@cache
def figure_lines() -> Array:
    """Return the rows of the two stars at the ends of each line of a constellation."""
    row_of_hip = {hip: row for row, hip in enumerate(texts("hip"))}
    lines: list[tuple[int, int]] = []
    for text in _read_text("figures.txt").splitlines():
        if not text.startswith("#"):
            _, *numbers = text.split()
            lines += pairwise(row_of_hip[hip] for hip in numbers)
    return np.array(lines)
