"""The positions that a table's column names, or the user, point out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core import Array, is_number, tidy, with_sign
from .._options import ReadOptions
from .._reporting import InputError, guess, listed
from ._cells import Cells, split_keys
from ._column_names import read_label
from ._position import SIGNS, Position, read_latitude, read_longitude

# The role of the latitude that goes with each role of longitude
_LATITUDES = {
    "ra": "dec",
    "l": "b",
    "elon": "elat",
    "lon": "lat",
    "az": "alt",
    "ha": "dec",
}


def named_positions(
    roles: Mapping[str, str | None], longitude_roles: Sequence[str]
) -> list[Position]:
    """Return every position among the columns, given the role of each."""
    positions = []
    for kind in longitude_roles:
        lats = [name for name in roles if roles[name] == _LATITUDES.get(kind)]
        for lon in (name for name in roles if roles[name] == kind):
            if lat := _partner(lon, lats, list(roles)):
                positions.append(Position((lon,), (lat,), kind))
    # SIMBAD has both angles in one column.
    for name in (name for name in roles if roles[name] == "position"):
        system = read_label(name).frame.system or ""
        kind = {"galactic": "l", "ecliptic": "elon"}.get(system, "ra")
        if kind in longitude_roles:
            positions.append(Position((name,), (name,), kind))
    return positions


def _partner(name: str, others: list[str], all_names: list[str]) -> str | None:
    """Return the one of ``others`` that is named most like ``name``."""
    own = read_label(name)

    def differences(other: str) -> tuple[Any, ...]:
        label = read_label(other)
        return (
            name.startswith("_") != other.startswith("_"),
            (own.unit == "rad") != (label.unit == "rad"),
            own.is_plain != label.is_plain,
            bool(own.unit) != bool(label.unit),
            # Of two neighbours, the one that follows
            abs(all_names.index(other) - all_names.index(name) - 0.5),
        )

    others = [other for other in others if read_label(other).affix == own.affix]
    if len(others) > 1:
        others = [other for other in others if read_label(other).frame == own.frame]
    return min(others, key=differences, default=None)


def given_position(cells: Cells, options: ReadOptions) -> Position:
    """Return the position for which the user gave ``ra``, ``dec`` or both."""
    lon, _ = _given_columns(cells, options.ra, "ra")
    lat, sign = _given_columns(cells, options.dec, "dec")
    if not (lon or lat):
        raise InputError("`ra=` and `dec=` name no column.")
    first = [*lon, *lat][0]
    own, kinds = cells.role(first), options.longitude_roles
    # The first kind that fits the column's name, or else the first of all
    kind = max(kinds, key=lambda x: own == (x if lon else _LATITUDES.get(x)))

    if own == "position":
        lon = lat = (first,)
    elif not (lon and lat):
        role = _LATITUDES.get(kind, "") if lon else kind
        others = [name for name in cells.names if cells.role(name) == role]
        if not (partner := _partner(first, others, cells.names)):
            raise InputError(
                f"Which column goes with {first!r}? The columns are "
                f"{listed(cells.names)}; name one with `{'dec' if lon else 'ra'}=`."
            )
        lon, lat = lon or (partner,), lat or (partner,)
    return Position(lon, lat, kind, sign)


def read_one_angle(cells: Cells, keys: Any, keyword: str) -> tuple[Array, list[str]]:
    """Return ``keyword``, which is "ra", "dec", "lon" or "lat", and its columns.

    This serves a table that need not hold both angles of a position.
    """
    parts, sign = _given_columns(cells, keys, keyword)
    parts = _with_parts(cells, parts)
    if keyword in ("ra", "lon"):
        report_on_parts(cells, parts, carries_sign=False)
        return read_longitude(cells, parts, in_hours=keyword == "ra"), list(parts)
    sign = sign or _sign_column(cells, parts)
    report_on_parts(cells, parts, carries_sign=not sign)
    return read_latitude(cells, parts, sign), list(filter(None, [sign, *parts]))


def report_on_parts(cells: Cells, parts: tuple[str, ...], carries_sign: bool) -> None:
    """Warn of what is doubtful in a split angle, and refuse what is unusable."""
    whole, *rest = parts
    has_whole = rest and ~np.isnan(replace(cells, latitude=whole).numbers(whole))
    for name in rest:
        if cells.unit(name) is None and re.search(r"(?i)(ra|dec?)[dc][ms]$", name):
            raise InputError(
                f"Column {name!r} has no unit; add `unit={ {name: '0.1min'} }` or "
                "the like."
            )
        if (np.isnan(cells.numbers(name)) & has_whole).any():
            guess(f"where {name} is empty, it counts as zero")
    degrees = cells.written[whole]
    if rest and carries_sign and degrees.dtype.kind in "iu" and (degrees == 0).any():
        guess(
            f"{degrees.name} holds integers, which have no -0; a row with 0 is taken "
            "as north unless its minutes or seconds are negative"
        )


def _given_columns(
    cells: Cells, keys: Any, keyword: str
) -> tuple[tuple[str, ...], str | None]:
    """Return the columns that the user gave for an angle, and that of its signs."""
    names = [cells.find(key, keyword) for key in split_keys(cells.names, keys)]
    may_have_sign = keyword in ("dec", "lat") and len(names) > 1
    sign = next((x for x in names if may_have_sign and _holds_signs(cells, x)), None)
    parts = tuple(name for name in names if name != sign)
    if len(parts) > 3:
        raise InputError(
            f"`{keyword}=` takes one column, or up to three: hours or degrees, minutes "
            "and seconds. A latitude may also have a column of signs."
        )
    return parts, sign


def _holds_signs(cells: Cells, name: str) -> bool:
    marks = {tidy(text).upper() for text in cells.texts(name)}
    are_signs = marks <= SIGNS.keys() and not any(map(is_number, marks))
    return cells.role(name) == "dec sign" or (are_signs and any(marks))


def with_named_parts(cells: Cells, position: Position) -> Position:
    """Add columns such as RAm, RAs and DE- to a position that starts with RAh."""
    lon, lat = _with_parts(cells, position.lon), _with_parts(cells, position.lat)
    return Position(lon, lat, position.kind, position.sign or _sign_column(cells, lat))


def _part(cells: Cells, first: str, part: str) -> list[str]:
    """Return the column, if any, with the minutes, seconds or sign of ``first``."""
    frame = read_label(first).frame
    names = cells.with_affix_of(first).with_role(f"{cells.role(first)} {part}")
    return [name for name in names if read_label(name).frame == frame][:1]


def _with_parts(cells: Cells, names: tuple[str, ...]) -> tuple[str, ...]:
    first, minutes = names[0], _part(cells, names[0], "minutes")
    # Only whole hours or degrees go on in other columns.
    texts = (tidy(with_sign(text)) for text in cells.examples(first))
    are_whole = all(re.fullmatch(r"[+-]? *\d+(\.0*)?", text) for text in texts)
    goes_on = len(names) == 1 and minutes and are_whole
    return (first, *minutes, *_part(cells, first, "seconds")) if goes_on else names


def _sign_column(cells: Cells, lat: tuple[str, ...]) -> str | None:
    is_signed = any(tidy(text)[0] in "+-" for text in cells.examples(lat[0]))
    if named := _part(cells, lat[0], "sign"):
        # A whole angle beside a split one has its own sign.
        has_own = len(lat) == 1 and (is_signed or _part(cells, lat[0], "minutes"))
        return None if has_own else named[0]
    # A column of signs may have any name, if it stands beside the latitude.
    first, last = (cells.names.index(lat[end]) for end in (0, -1))
    for name in () if is_signed else cells.names[max(first - 1, 0) : last + 2]:
        marks = {tidy(text).upper() for text in cells.sample().texts(name)}
        if marks - {""} in ({"N", "S"}, {"NORTH", "SOUTH"}, {"+", "-"}):
            guess(f"{name} is taken for the sign of {lat[0]}")
            return name
        if marks in ({"S"}, {"SOUTH"}, {"", "-"}):
            guess(f"if {name} is the sign of {lat[0]}, add `dec={[name, *lat]}`")
    return None
