"""Choosing among a table's positions, and settling the unit of the chosen one."""

import re
from typing import Any

import astropy.units as u
import numpy as np

from ...frames import FRAMES
from .._frame_names import name_of
from .._options import ReadOptions
from .._reporting import InputError, guess, listed, note
from ._cells import Cells
from ._column_names import read_label
from ._frame_columns import frame_of_columns
from ._named_positions import (
    given_position,
    named_positions,
    report_on_parts,
    with_named_parts,
)
from ._position import (
    Position,
    is_decimal,
    may_be_hours,
    read_position,
    rounding_step,
    separations,
)
from ._stated_frame import StatedFrame, as_year
from ._unnamed_positions import unnamed_positions

# Two positions for different equinoxes still agree this well; a wrong unit does not.
_AGREEING_DEGREES = 3
# The same position at two epochs agrees this well.
_SAME_DEGREES = 0.02


def find_positions(
    cells: Cells, header: StatedFrame, options: ReadOptions
) -> list[Position]:
    """Return the table's positions, the one that best suits ``options`` first."""

    def completed(position: Position) -> Position:
        position = with_named_parts(cells, position)
        return position._replace(frame=frame_of_columns(cells, position))

    roles = {name: cells.role(name) for name in cells.names}
    positions = [
        completed(each)
        for each in named_positions(roles, options.longitude_roles)
        # One column can hold both angles only as text.
        if each.lon != each.lat
        or cells.source.table[each.lon[0]].info.dtype.kind in "SUO"
    ]
    # Beside ra and dec, host_ra and host_dec may be about anything.
    known = [each for each in positions if not read_label(each.lon[0]).affix]
    if options.ra is not None or options.dec is not None:
        given = completed(given_position(cells, options))
        return [given, *(each for each in known if each.lon[0] != given.lon[0])]
    if not cells.has_header:
        return [*map(completed, unnamed_positions(cells, options.longitude_roles[0]))]
    if not positions:
        raise InputError(
            "The input has no columns that astroprec knows for a position. The columns "
            f"are {listed(cells.names)}; name two with `ra=` and `dec=`."
        )
    positions = sorted(known or positions, key=lambda p: _rank(p, header, options))
    _refuse_rivals(positions)

    # If plain ra and dec are at the same places, the motions belong to those.
    best = positions[0]
    for plain in positions[1:] if header.is_j2000 and best.frame.is_j2000 else ():
        if (
            read_label(plain.lon[0]).is_plain
            and plain.kind == "ra"
            and not plain.frame
            and np.median(separations(cells.sample(), plain, best)) < _SAME_DEGREES
        ):
            return [plain, *(each for each in positions if each != plain)]
    return positions


def _rank(position: Position, header: StatedFrame, options: ReadOptions) -> Any:
    """Return a key that puts the user's frame first, or else the ICRS and J2000."""
    system = options.frame_class and name_of(options.frame_class)
    frame, name = position.frame.completed_by(header), position.lon[0]
    return (
        frame.is_of_date != (options.frame_class in FRAMES),
        frame.system == "apparent",
        options.longitude_roles.index(position.kind),
        frame.year != StatedFrame(system, as_year(options.equinox)).year,
        not position.frame,
        frame.system != "icrs",
        name.startswith("_"),  # VizieR marks so the columns that it computes.
        not read_label(name).is_plain,
    )


def _refuse_rivals(positions: list[Position]) -> None:
    """Stop if longitudes of different frames have to share one latitude."""
    best = positions[0]
    rivals = [each.lon[0] for each in positions if each.lat == best.lat]
    frames = {read_label(name).frame for name in rivals}
    if best.frame and len(frames - {StatedFrame(), read_label(best.lat[0]).frame}) > 1:
        raise InputError(
            f"The columns {listed(rivals)} could each go with {best.lat[0]!r}, perhaps "
            "at different epochs. Choose one with `ra=`."
        )


def settle_units(
    cells: Cells, position: Position, others: list[Position]
) -> dict[str, u.UnitBase]:
    """Return the units of a position that states none, if another one shows them."""
    lon, lat = position.lon[0], position.lat[0]
    is_bare = position.in_hours and len(position.lon) == 1 and cells.unit(lon) is None
    is_sexagesimal = not is_decimal(cells, position)
    if not (is_bare and (is_sexagesimal or may_be_hours(cells, position))):
        return {}

    sample = cells.sample()
    readings = {"degrees": {lon: u.deg}, "hours": {lon: u.hourangle}}
    readings |= {} if is_sexagesimal else {"radians": {lon: u.rad, lat: u.rad}}
    for other in others:
        misses = {
            reading: np.median(separations(sample.with_units(units), position, other))
            for reading, units in readings.items()
        }
        best = min(misses, key=misses.__getitem__)
        # Sexagesimal values are hours by custom, unless that cannot be.
        if is_sexagesimal and misses["hours"] < _AGREEING_DEGREES:
            break
        if misses[best] < _AGREEING_DEGREES and not may_be_hours(sample, other):
            note(f"{lon} is in {best}, as {other.lon[0]} shows")
            return readings[best]

    said = rf"(?i)\b(r\.?a\b|right asc|{re.escape(lon)}\b)((?!deg)[^\n;]){{0,30}}hours"
    if not is_sexagesimal and re.search(said, "\n".join(cells.preamble)):
        note(f"{lon} is in hours, as the text above the table says")
        return readings["hours"]
    if not is_sexagesimal:
        lons, lats = np.abs(read_position(cells, position))
        radians = (
            f"; if both angles are radians, add `unit={ {lon: 'rad', lat: 'rad'} }`"
        )
        are_small = not ((lons > 2 * np.pi) | (lats > np.pi / 2)).any()
        guess(
            f"every {lon} is below 24, and is read as degrees; if they are hours, add "
            f"`unit={ {lon: 'hour'} }`{radians if are_small else ''}"
        )
    elif re.match(r"[+-]?\d+[: ]\d+[: .]", cells.examples(lon)[0]):
        note(f"{lon} is sexagesimal, and is read as hours; see `unit=`")
    return {}


def finer_position(
    cells: Cells, position: Position, others: list[Position]
) -> Position | None:
    """Return another position, if it is the same one with more digits."""
    sample, finest = cells.sample(), None

    def step_of(each: Position) -> float:
        return rounding_step(read_position(sample, each)[1])

    for other in others:
        # What VizieR computes has more digits, but no more information.
        is_alike = (
            other.kind == position.kind
            and other.frame.agrees_with(position.frame)
            and other.frame.epoch in (None, position.frame.epoch)
            and not other.lon[0].startswith("_")
        )
        apart = separations(sample, position, other).max() if is_alike else np.inf
        # A second of right ascension is 15 arcseconds, so it may be the coarser angle.
        is_same = 0 < apart < 0.1 and apart < 15 * step_of(position)
        if is_same and step_of(other) < step_of(finest or position):
            finest = other
    return finest


def report_on_position(cells: Cells, position: Position, is_given: bool) -> None:
    """Warn of what is doubtful in the chosen columns, and refuse what is unusable."""
    repeated = {position.lon[0], position.lat[0]} & set(cells.source.repeated_names)
    if not is_given and len(repeated) == 1 and position.lon != position.lat:
        raise InputError(
            f"Two columns are named {min(repeated)!r}; choose with `ra=` and `dec=`."
        )
    affix = read_label(position.lon[0]).affix
    doubts = {
        "several columns have their names": repeated,
        "the input has no header to name its columns": not cells.has_header,
        f"the meaning of {affix!r} is not known": affix,
    }
    for why in () if is_given else filter(doubts.get, doubts):
        guess(f"{why}; {position} are taken for the position; see `ra=` and `dec=`")

    report_on_parts(cells, position.lon, carries_sign=False)
    report_on_parts(cells, position.lat, carries_sign=not position.sign)
