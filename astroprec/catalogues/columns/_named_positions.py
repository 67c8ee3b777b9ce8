"""The positions that a table's column names, or the user, point out."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..._core import is_number, tidy
from .._options import ReadOptions
from .._reporting import InputError, listed
from ._cells import Cells, split_keys
from ._column_names import read_label
from ._position import NORTH_MARKS, SOUTH_MARKS, Position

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
        label, distance = (
            read_label(other),
            all_names.index(other) - all_names.index(name),
        )
        return (
            name.startswith("_") != other.startswith("_"),
            (own.unit == "rad") != (label.unit == "rad"),
            own.is_plain != label.is_plain,
            bool(own.unit) != bool(label.unit),
            abs(distance - 0.5),  # of two neighbours, the one that follows
        )

    if len(others) > 1:
        others = [other for other in others if read_label(other).frame == own.frame]
    return min(others, key=differences, default=None)


def given_position(cells: Cells, options: ReadOptions) -> Position:
    """Return the position for which the user gave ``ra``, ``dec`` or both."""
    lon, lat = (
        [cells.find(key, keyword) for key in split_keys(cells.names, wanted)]
        for keyword, wanted in (("ra", options.ra), ("dec", options.dec))
    )
    sign = next(
        (name for name in lat if len(lat) > 1 and _holds_signs(cells, name)), None
    )
    lat = [name for name in lat if name != sign]
    if not (lon or lat) or max(len(lon), len(lat)) > 3:
        raise InputError(
            "`ra=` and `dec=` each take one column, or up to three: hours or degrees, "
            "minutes and seconds. `dec=` may also have a column of signs."
        )
    first = [*lon, *lat][0]
    kinds = options.longitude_roles
    fitting = [
        k for k in kinds if cells.role(first) == (k if lon else _LATITUDES.get(k))
    ]
    kind = [*fitting, *kinds][0]

    if cells.role(first) == "position":
        lon = lat = [first]
    elif not (lon and lat):
        others = cells.with_role(_LATITUDES.get(kind, "") if lon else kind)
        if not (partner := _partner(first, others, cells.names)):
            raise InputError(
                f"Which column goes with {first!r}? The columns are "
                f"{listed(cells.names)}; name one with `{'dec' if lon else 'ra'}=`."
            )
        lon, lat = lon or [partner], lat or [partner]
    return Position(tuple(lon), tuple(lat), kind, sign)


def _holds_signs(cells: Cells, name: str) -> bool:
    marks = {tidy(text).upper() for text in cells.texts(name)}
    are_signs = marks <= {*NORTH_MARKS, *SOUTH_MARKS} and not any(map(is_number, marks))
    return cells.role(name) == "dec sign" or (are_signs and any(marks))


def with_named_parts(cells: Cells, position: Position) -> Position:
    """Add columns such as RAm, RAs and DE- to a position that starts with RAh."""

    def part(first: str, role: str) -> list[str]:
        frame = read_label(first).frame
        return [x for x in cells.with_role(role) if read_label(x).frame == frame][:1]

    def all_parts(names: tuple[str, ...], role: str) -> tuple[str, ...]:
        first = names[0]
        minutes = part(first, f"{role} minutes")
        if len(names) > 1 or cells.role(first) != role or not minutes:
            return names
        # Only whole hours or degrees go on in other columns.
        if not all(
            re.fullmatch(r"[+-]?\d+(\.0*)?", tidy(x)) for x in cells.examples(first)
        ):
            return names
        return first, *minutes, *part(first, f"{role} seconds")

    lon, lat = all_parts(position.lon, "ra"), all_parts(position.lat, "dec")
    signs = part(lat[0], "dec sign") if cells.role(lat[0]) == "dec" else []
    # A whole angle beside a split one has its own sign.
    if signs and len(lat) == 1:
        is_signed = any(tidy(text)[0] in "+-" for text in cells.examples(lat[0]))
        signs = [] if is_signed or part(lat[0], "dec minutes") else signs
    return position._replace(
        lon=lon, lat=lat, sign=position.sign or next(iter(signs), None)
    )
