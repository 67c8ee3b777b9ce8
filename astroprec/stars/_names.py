"""Finding a star in the table by any of its names."""

import difflib
import re
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import Any

import numpy as np
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array
from ..timescales import warn_once
from ._designations import is_designation, name_key, spellings
from ._table import labels, star_table, texts

# For each `name_key`: the rows of the stars that have the name, and how it is written
Index = dict[str, dict[int, str]]

_MOST_HINTS = 3
_PLEIADES_NOTE = (
    "The Pleiades are a cluster about 1 deg wide. Their brightest star, Alcyone, is "
    "used; give that name to avoid this warning."
)
# Skyfield knows these names of η Carinae, but gives them to an unrelated star.
_ETA_CARINAE = ("foramen", "tseenshe", "etacar", "etacarinae", "ηcar", "ηcarinae")


def _names_in(*columns: str) -> Iterator[tuple[int, str]]:
    """Yield each name in the columns, with its row."""
    for column in columns:
        for row, cell in enumerate(texts(column)):
            if cell:
                yield from ((row, name) for name in cell.split(";"))


def _make_index(names: list[tuple[int, str]]) -> Index:
    index: Index = {}
    for row, name in names:
        index.setdefault(name_key(name), {})[row] = name
    return index


@cache
def _proper_names() -> Index:
    names = _names_in("name", "other_names")
    return _make_index([(row, name) for row, name in names if not is_designation(name)])


@cache
def _numbers() -> Index:
    names = []
    for column in ("hip", "hr"):
        prefix = column.upper()
        names += [(row, f"{prefix} {number}") for row, number in _names_in(column)]
    return _make_index(names)


@cache
def _designations() -> Index:
    names, flamsteed = [], texts("flamsteed")
    for row, name in _names_in("bayer", "flamsteed", "other_names"):
        if is_designation(name):
            names += [(row, spelling) for spelling in spellings(name)]
    # The Bright Star Catalogue joins the two, as in "16 alp Boo".
    for row, letter in _names_in("bayer"):
        for number in re.findall(r"(?:^|;)(\d+)", flamsteed[row]):
            names += [(row, f"{number} {spelling}") for spelling in spellings(letter)]
    return _make_index(names)


def star_rows(names: Any) -> Array:
    """Return the row of one name, or of each name in an array."""
    names = np.array(names, dtype=object)
    return np.array([_row_of(name) for name in names.flat], int).reshape(names.shape)


def _row_of(name: Any) -> int:
    if not isinstance(name, str):
        raise TypeError(f"A star's name is text, like 'HIP 32349', not {name!r}.")
    key = name_key(name)
    if key in ("pleiades", "thepleiades"):
        warn_once([_PLEIADES_NOTE], AstropyUserWarning)
        key = "alcyone"

    rows = _rows_named(key)
    if not rows and name.rstrip().lower().endswith(" a"):
        # "Sirius A" is Sirius. But of a few pairs, the table lists only the star B.
        system = key.removesuffix("a")
        companions = _rows_named(f"{system}b")
        rows = [row for row in _rows_named(system) if row not in companions]
    if len(rows) == 1:
        return rows[0]
    if rows:
        choices = " and ".join(_describe(row) for row in rows)
        raise ValueError(f"{name!r} is ambiguous; it names {choices}.")
    if key in _ETA_CARINAE:
        raise ValueError(
            f"{name!r} is eta Carinae, which is not in the Hipparcos catalogue. Give "
            "its coordinates instead, 10h45m04s -59d41m04s."
        )
    raise ValueError(
        f"No star of magnitude 6 or brighter is called {name!r}. {_hint(key)}"
        "Names are like 'Sirius', 'alpha CMa', '9 CMa', 'HIP 32349' or 'HR 2491'."
    )


def _rows_named(key: str) -> list[int]:
    # Each index is built on first use, so the quickest to build comes first.
    for index in (_proper_names, _numbers, _designations):
        if key in index():
            return list(index()[key])
    return []


def _describe(row: int) -> str:
    star = star_table()[row]
    return f"{labels()[row]} (HIP {star['hip']}, V = {star['vmag']})"


def _leading_number(key: str) -> str:
    return "".join(takewhile(str.isdigit, key))


def _hint(key: str) -> str:
    """Return a sentence that offers the most similar names, if there are any."""
    if key.rstrip("0123456789") in ("hip", "hr", "hd"):
        return ""
    known = _proper_names() | _designations()
    # A similar number belongs to an unrelated star: "6 Cyg" is no hint for "61 Cyg".
    number = _leading_number(key)
    candidates = [other for other in known if _leading_number(other) == number]
    name_by_row: dict[int, str] = {}
    for similar in difflib.get_close_matches(key, candidates, n=12, cutoff=0.7):
        for row, name in known[similar].items():
            name_by_row.setdefault(row, name)
    names = dict.fromkeys(list(name_by_row.values())[:_MOST_HINTS])
    if not names:
        return ""
    return f"Did you mean {' or '.join(map(repr, names))}? "
