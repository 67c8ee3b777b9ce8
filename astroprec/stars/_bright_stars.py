"""The stars that the eye can see, by name."""

import difflib
from functools import cache
from importlib import resources
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import ICRS, SkyCoord
from astropy.table import Table
from astropy.time import Time

from .._core import Array, as_finite_scalar
from ..astrometry import propagate
from ..catalogues import (
    KM_PER_S,
    MAS_PER_YEAR,
    Catalogue,
    Motion,
    has_motion,
    star_data,
)
from ._designations import name_key, spellings

_UNITS = {
    "ra": u.deg,
    "dec": u.deg,
    "parallax": u.mas,
    "pm_ra_cosdec": MAS_PER_YEAR,
    "pm_dec": MAS_PER_YEAR,
    "radial_velocity": KM_PER_S,
}
# A parallax that puts a star's speed above the Galaxy's escape speed is wrong.
_FASTEST_KM_PER_S, _KM_PER_S_PER_AU_PER_YEAR = 550, 4.74
_SAME_STAR = 60 * erfa.DAS2R


@cache
def _table() -> Table:
    text = (resources.files(__package__) / "data/bright_stars.csv").read_text()
    return Table.read(text, format="ascii.csv", comment="#", guess=False, units=_UNITS)


def _texts(column: str) -> list[str]:
    return ["" if item is None else str(item) for item in _table()[column].tolist()]


@cache
def labels() -> Array:
    """Return the best-known name of each star in the table."""
    columns = map(_texts, ("name", "bayer", "flamsteed", "hip"))
    return np.array(
        [
            name or bayer or flamsteed or f"HIP {hip}"
            for name, bayer, flamsteed, hip in zip(*columns, strict=True)
        ]
    )


@cache
def _index(columns: tuple[str, ...]) -> dict[str, dict[int, str]]:
    """Return the rows that go by each `name_key`, and how each writes it."""
    index: dict[str, dict[int, str]] = {}
    for column in columns:
        start = f"{column.upper()} " if column in ("hip", "hr") else ""
        for row, text in enumerate(_texts(column)):
            is_designation = column in ("bayer", "flamsteed")
            for name in (
                spellings(text) if is_designation else [start + text] * bool(text)
            ):
                index.setdefault(name_key(name), {})[row] = name
    return index


def _row_of(name: Any) -> int:
    if not isinstance(name, str):
        raise TypeError(f"A star's name is text, like 'HIP 32349', not {name!r}.")
    key = name_key(name)
    known: dict[str, dict[int, str]] = {}
    # The most likely first, as the others take longer to index.
    for columns in (("name",), ("hip", "hr"), ("bayer", "flamsteed")):
        if len(rows := _index(columns).get(key, {})) == 1:
            return next(iter(rows))
        if rows:
            table = _table()
            choices = (
                f"{labels()[row]} (HIP {table['hip'][row]}, V = {table['vmag'][row]})"
                for row in rows
            )
            raise ValueError(
                f"{name!r} is ambiguous; it names {' and '.join(choices)}."
            )
        if columns[0] != "hip":
            known |= _index(columns)
    near = difflib.get_close_matches(key, known, n=12, cutoff=0.7)
    by_row = {row: text for each in near[::-1] for row, text in known[each].items()}
    order = dict.fromkeys(row for each in near for row in known[each])
    hints = " or ".join(
        map(repr, dict.fromkeys(by_row[row] for row in list(order)[:3]))
    )
    raise ValueError(
        f"No star of magnitude 6 or brighter is called {name!r}. "
        + (f"Did you mean {hints}? " if hints else "")
        + "Names are like 'Sirius', 'alpha CMa', '9 CMa', 'HIP 32349' or 'HR 2491'."
    )


def star_rows(names: Any) -> Array:
    """Return where one name, or each of an array, is in the table."""
    names = np.array(names, dtype=object)
    return np.array([_row_of(name) for name in names.flat], int).reshape(names.shape)


def stars_at(rows: Array) -> SkyCoord:
    """Return some rows of the table as coordinates."""
    ra, dec, parallax, east, north, km_per_s = (
        np.ma.filled(_table()[name].data[rows.ravel()], np.nan) for name in _UNITS
    )
    least = _KM_PER_S_PER_AU_PER_YEAR * np.hypot(east, north) / _FASTEST_KM_PER_S
    parsecs = 1000 / np.where(parallax > least, parallax, np.nan)
    has_velocity = not np.isnan(parsecs + km_per_s).all()
    motion = Motion(
        [], parsecs, proper=[east, north], km_per_s=km_per_s if has_velocity else None
    )
    data = star_data(ICRS(), ra, dec, motion).reshape(rows.shape)
    coord = SkyCoord(ICRS(data), copy=False)
    coord.obstime = Time("J1991.25", scale="tt")
    return coord


def magnitudes() -> Array:
    """Return the V magnitude of each star in the table."""
    return np.asarray(_table()["vmag"])


def rows_brighter(max_magnitude: Any) -> Array:
    """Return the rows of the stars that are at least so bright."""
    limit = getattr(max_magnitude, "value", max_magnitude)
    limit = 99 if limit is None else as_finite_scalar(limit, u.one, "max_magnitude")
    return np.flatnonzero(magnitudes() <= limit)


def magnitudes_of(stars: SkyCoord) -> Array:
    """Return the magnitude of the bright star at each place, or NaN."""
    if has_motion(stars) and stars.obstime is not None:
        stars = propagate(stars, "J2000")
    known = propagate(stars_at(rows_brighter(None)), "J2000")
    ours, theirs = (erfa.s2c(each.ra.rad, each.dec.rad) for each in (known, stars.icrs))
    rows = np.array([(ours @ each).argmax() for each in theirs.reshape(-1, 3)], int)
    rows = rows.reshape(stars.shape)
    is_there = erfa.sepp(ours[rows], theirs) < _SAME_STAR
    return np.where(is_there, magnitudes()[rows], np.nan)


def get_star(name: Any) -> SkyCoord:
    """Return a star that the eye can see, with its motion. It needs no network.

    Parameters
    ----------
    name : str or list of str
        An IAU name, "Sirius"; a Bayer letter, "α Canis Majoris", "alpha CMa" or
        "alf CMa"; a Flamsteed number, "9 CMa"; or "HIP 32349" or "HR 2491". Case,
        spaces and accents are ignored.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the ICRS at J1991.25, ready for `propagate`. See `bright_stars`.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.propagate(ap.get_star("alpha Boo"), "J-10000").to_string(precision=1)
    '217.9 25.7'
    """
    return stars_at(star_rows(name))


def bright_stars(max_magnitude: float | None = None) -> Catalogue:
    """Return the 5112 Hipparcos stars that reach magnitude 6.

    The compilation is John O'Hanley's, the astrometry van Leeuwen's (2007) and the
    names the IAU's. The table's ``meta["comments"]`` has the credits in full.

    Parameters
    ----------
    max_magnitude : float, optional
        Keep only the stars that are at least this bright in V.

    Returns
    -------
    `Catalogue`
        A parallax that is not positive, or that implies an impossible speed, gives a
        distance of NaN. Astropy's own frames lose such rows' places; ours do not.
    """
    rows = rows_brighter(max_magnitude)
    notes = [
        "the positions are in the ICRS, at the epoch J1991.25",
        f"a parallax that implies over {_FASTEST_KM_PER_S} km/s gives no distance",
    ]
    return Catalogue(_table()[rows].copy(), stars_at(rows), notes)
