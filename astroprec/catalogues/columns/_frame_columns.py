"""What a file says of the frame of a position: in columns, keywords or a title."""

import re
from collections.abc import Collection
from typing import Any

from ...frames import FRAMES
from .._options import ReadOptions
from .._reporting import guess, note
from ._cells import Cells, matching_names
from ._column_names import read_label
from ._position import Position
from ._stated_frame import (
    FIRST_FK5_YEAR,
    StatedFrame,
    as_year,
    is_customary,
    stated_in,
    year_of,
)

_SYSTEM_KEYWORDS = "radesys radecsys coosys coordsys coordsystem coordinate_system"
# A line above a table, such as "# equinox = 1950"
_KEYWORD_LINE = re.compile(
    r"(?i)[#\s]*(equinox|epoch|radesys|frame)\s*[=:]\s*([^\s,;]+)[\s,;]*"
)


def frame_of_header(cells: Cells) -> StatedFrame:
    """Return what the file's keywords say of all its positions."""
    lines = filter(None, map(_KEYWORD_LINE.fullmatch, cells.source.preamble))
    keywords = cells.keywords | {line[1].lower(): line[2] for line in lines}
    # Beside "columns", "frame" is our own record of the columns that we added.
    keys = _SYSTEM_KEYWORDS.split() + ([] if "columns" in keywords else ["frame"])
    texts = [str(keywords[key]) for key in keys if stated_in(keywords.get(key))]
    # A VOTable may have several systems, each on a line of its own.
    frames = set(map(stated_in, texts[0].splitlines())) if texts else set()
    if len(frames) > 1 and not all(each.is_j2000 for each in frames):
        guess(
            "the VOTable has several COOSYS, and no field refers to one; see `frame=`"
        )
    frame = frames.pop() if len(frames) == 1 else StatedFrame()
    if cells.source.is_fits:
        frame, keywords = _with_fits_defaults(frame, keywords)

    equinox = keywords.get("equinox")
    dated = StatedFrame(None, as_year(equinox)) or stated_in(equinox)
    if equinox not in (None, "") and not dated:
        return StatedFrame("unknown")
    if frame.system == "icrs" and not dated.is_j2000:
        guess(
            f"the header gives both ICRS and the equinox {dated}; ICRS is taken; see "
            "`frame=`"
        )
    epoch = as_year(keywords.get("epoch")) or as_year(keywords.get("ref_epoch"))
    return StatedFrame(
        frame.system or dated.system,
        dated.equinox or frame.equinox,
        epoch or frame.epoch,
    )


def _with_fits_defaults(
    frame: StatedFrame, keywords: dict[str, Any]
) -> tuple[StatedFrame, dict[str, Any]]:
    """Apply Sect. 8.3 of the FITS standard, in which EPOCH is EQUINOX's old name."""
    epoch = as_year(keywords["epoch"])
    if keywords["equinox"] is None and epoch and frame.system != "icrs":
        keywords = keywords | {"equinox": epoch, "epoch": None}
        if not is_customary(epoch):
            guess(
                f"EPOCH = {epoch} is read as the equinox, as FITS has it; see `frame=` "
                "and `epoch=`"
            )
    if not frame and (year := as_year(keywords["equinox"])):
        is_fk4 = year[0] == "B" or (
            year[0] != "J" and 1000 <= year_of(year) < FIRST_FK5_YEAR
        )
        frame = StatedFrame("fk4" if is_fk4 else "fk5")
    return frame, keywords


def frame_of_columns(
    cells: Cells, position: Position
) -> tuple[StatedFrame, list[StatedFrame]]:
    """Return the frame that a position's columns state, and any that conflict."""
    names = position.lon[0], position.lat[0]
    statements = [
        *(stated_in(cells.source.systems.get(name)) for name in names),
        *(read_label(name).frame for name in names),
        *(stated_in(cells.description(name), is_prose=True) for name in names),
    ]
    if any(each.is_of_date for each in statements):
        return StatedFrame("of date"), []
    frame = StatedFrame({"l": "galactic", "elon": "ecliptic"}.get(position.kind))
    conflicts = []
    for statement in statements:
        statement = _as_said_of(frame, statement)
        if not frame.agrees_with(statement):
            conflicts.append(statement)
        frame = frame.completed_by(statement)
    return frame, conflicts


def _as_said_of(frame: StatedFrame, statement: StatedFrame) -> StatedFrame:
    """An equatorial system, said of other angles, still gives their equinox."""
    is_equatorial = frame.system not in ("galactic", "ecliptic")
    return statement if is_equatorial else statement._replace(system=None)


def frame_of_position(
    cells: Cells, position: Position, header: StatedFrame, is_only_one: bool
) -> StatedFrame:
    """Return all that the file says of a position's frame.

    If a column and the header name different frames, the column's is used.
    """
    keywords = cells.keywords
    is_ours = keywords.get("columns") == ",".join(position.columns)
    frame, conflicts = frame_of_columns(cells, position)
    if (is_ours and keywords.get("frame") != "icrs") or frame.is_of_date:
        return StatedFrame("of date")
    for other in conflicts:
        guess(
            f"{position} are said to be both {frame} and {other}; {frame} is taken; "
            "see `frame=`"
        )
    # With several positions, the header and the title may be about another one.
    header = _as_said_of(frame, header)
    if is_only_one and not frame.agrees_with(header):
        guess(
            f"{position} are {frame}, though the header says {header}; {frame} is "
            "taken; see `frame=`"
        )
    frame = frame.completed_by(header)
    if is_only_one and not frame:
        frame = frame.completed_by(_frame_of_title(cells))
    if not frame and is_customary(frame.epoch) and year_of(frame.epoch or "") != 2000:
        guess(f"the epoch {frame.epoch} is taken for the equinox too; see `frame=`")
        frame = frame._replace(equinox=frame.epoch)
    return frame


def _frame_of_title(cells: Cells) -> StatedFrame:
    """Return the equinox or the FK system that the text above the table mentions."""
    lines = [
        line for line in cells.source.preamble if not _KEYWORD_LINE.fullmatch(line)
    ]
    frame = stated_in("\n".join(lines), is_prose=True)
    if not frame:
        return StatedFrame()
    # Words such as "galactic" or "apparent" are more often about the stars.
    if not str(frame.system).startswith("fk"):
        frame = frame._replace(system=None)
    if not frame.is_j2000:
        guess(
            f"the text above the table mentions {frame}, which is taken for its frame; "
            "see `frame=`"
        )
    return frame


def columns_of_row_frames(
    cells: Cells, position: Position, options: ReadOptions, taken: Collection[str]
) -> tuple[str, ...]:
    """Return the columns that give each row its own system, its equinox, or both."""
    systems = [
        name
        for name in cells.with_role("frame")
        if any(stated_in(text).system for text in cells.examples(name))
    ][:1]
    has_system = options.frame is not None or position.frame.system not in (
        None,
        "icrs",
    )
    if given := matching_names(cells.names, str(options.equinox)):
        # Our own frames take a column of dates as it is.
        if options.frame_class in FRAMES:
            return ()
        return (given[0],) if has_system else (*systems, given[0])

    equinoxes = [name for name in cells.with_role("equinox") if name not in taken][:1]
    frame = position.frame
    if frame.equinox or frame.system in ("icrs", "galactic", "of date"):
        if equinoxes:
            note(f"{position} are {frame}, so the column {equinoxes[0]} is not used")
        return ()
    names = equinoxes if has_system and equinoxes else systems + equinoxes
    if not names and not frame:
        names = _unlabelled_equinoxes(cells, position, taken)
    if names and (options.frame is not None or options.equinox is not None):
        guess(f"`frame=` is used in place of the column {names[-1]}")
        return ()
    return tuple(names)


def _unlabelled_equinoxes(
    cells: Cells, position: Position, taken: Collection[str]
) -> list[str]:
    """Find equinoxes that an observer's list calls epochs, or does not name at all."""
    following = cells.names[cells.names.index(position.lat[-1]) + 1 :][:1]
    for name in cells.with_role("epoch") if cells.has_header else cells.names:
        if name in taken or not all(map(as_year, cells.examples(name))):
            continue
        years = [as_year(text) for text in set(cells.texts(name)) if text]
        # Right after the position, as telescopes want it, any recent year will do.
        is_in_place = not cells.has_header and name in following
        numbers = [
            year_of(year)
            for year in years
            if year
            and (is_customary(year) or (is_in_place and 1850 <= year_of(year) <= 2100))
        ]
        if len(numbers) == len(years) and set(numbers) - {2000}:
            guess(f"the column {name} is taken for each row's equinox; see `frame=`")
            return [name]
    return []
