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
    StatedFrame,
    as_year,
    is_customary,
    stated_in,
    year_of,
)

_SYSTEM_KEYWORD = r"rade(?:c)?sys|frame|coo(?:rd[a-z]*)?[ _]?(?:sys|system|mode|frame)"
# A line above a table, such as "# equinox = 1950"
_KEYWORD_LINE = re.compile(
    rf"(?i)\W*(equinox|epoch|{_SYSTEM_KEYWORD})\s*[=:]\s*([^\s,;]+)[\s,;]*"
)
_MONTH = r"\b(jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|december)[a-z]*\.?"
_NO_FRAME = re.compile(
    rf"""(?ix)  # These name no frame in a title:
    (galactic|ecliptic|apparent|\bgal\b|\becl\b)(?!\ (coord|pos|place|lon|ra\b))
    | (et\ al\.|\+|copyright|ngc),?\ \(?\d{{4}}  # a citation or an object
    | {_MONTH}(\ \d\d?)?,?\ \d{{4}} | \b\d{{4}}\ {_MONTH}  # a day
    | \b\d{{4}}\ (stars|sources|objects|rows|m|mhz)\b  # a count or a measure"""
)


def frame_of_header(cells: Cells) -> StatedFrame:
    """Return what the file's keywords say of all its positions."""
    lines = filter(None, map(_KEYWORD_LINE.fullmatch, cells.preamble))
    keywords = cells.keywords | {line[1].lower(): line[2] for line in lines}
    # Beside "columns", "frame" is our own record of the columns that we added.
    keys = [key for key in keywords if key != "frame" or "columns" not in keywords]
    texts = (str(keywords[key]) for key in keys if re.fullmatch(_SYSTEM_KEYWORD, key))
    # A VOTable may have several systems, each on a line of its own.
    frames = set(map(stated_in, next(filter(stated_in, texts), "").splitlines()))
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
        frame = StatedFrame("fk4" if StatedFrame(None, year).is_besselian else "fk5")
    return frame, keywords


def _statements(cells: Cells, position: Position) -> list[StatedFrame]:
    """Return what is said of a position's columns, the most trusted first."""
    names = position.lon[0], position.lat[0]
    return [
        *(stated_in(cells.source.systems.get(name)) for name in names),
        *(read_label(name).frame for name in names),
        *(stated_in(cells.description(name), is_prose=True) for name in names),
    ]


def frame_of_columns(cells: Cells, position: Position) -> StatedFrame:
    """Return the frame that a position's columns state."""
    frame = StatedFrame({"l": "galactic", "elon": "ecliptic"}.get(position.kind))
    for statement in _statements(cells, position):
        if statement.is_of_date:
            return statement
        frame = frame.completed_by(_as_said_of(frame, statement))
    return frame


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
    keywords, frame = cells.keywords, frame_of_columns(cells, position)
    if keywords.get("columns") == ",".join(position.columns):
        frame = stated_in(keywords.get("frame"))
        is_fixed = frame.system in ("icrs", "fk4", "fk5", "galactic")
        return frame if is_fixed else StatedFrame("of date")
    if frame.is_of_date:
        return frame
    for other in _statements(cells, position) + ([header] if is_only_one else []):
        if not frame.agrees_with(_as_said_of(frame, other)):
            guess(
                f"{position} are said to be both {frame} and {other}; {frame} is "
                "taken; see `frame=`"
            )
    frame = frame.completed_by(_as_said_of(frame, header))
    if is_only_one and not frame.equinox and frame.system not in ("icrs", "galactic"):
        frame = _completed_by_prose(frame, cells)
    if not frame and is_customary(frame.epoch) and year_of(frame.epoch or "") != 2000:
        guess(f"the epoch {frame.epoch} is taken for the equinox too; see `frame=`")
        frame = frame._replace(equinox=frame.epoch)
    return frame


def _completed_by_prose(frame: StatedFrame, cells: Cells) -> StatedFrame:
    """Fill in ``frame`` from what the text above the rows mentions."""
    lines = [x for x in cells.preamble if not _KEYWORD_LINE.fullmatch(x)]
    text = _NO_FRAME.sub(" ", "\n".join(lines))
    # Columns with names say themselves whether they are galactic or ecliptic.
    text = re.sub("(?i)galactic|ecliptic", "", text) if cells.has_header else text
    found = frame.completed_by(_as_said_of(frame, stated_in(text, is_prose=True)))
    clauses = re.split(r"[\n;,]|\b(?:to|from|not)\b", text)
    if not all(found.agrees_with(stated_in(x, is_prose=True)) for x in clauses):
        guess(f"the text above the table mentions frames besides {found}; see `frame=`")
    elif found[:2] != frame[:2] and not found.is_j2000:
        guess(f"the text above the table gives the frame {found}; see `frame=`")
    return found


def columns_of_row_frames(
    cells: Cells, position: Position, options: ReadOptions, taken: Collection[str]
) -> tuple[str, ...]:
    """Return the columns that give each row its own system, its equinox, or both."""
    systems = [
        name
        for name in cells.with_role("frame")
        if any(stated_in(text).system for text in cells.examples(name))
    ][:1]
    frame = position.frame
    has_system = options.frame is not None or frame.system not in (None, "icrs")
    if given := matching_names(cells.names, str(options.equinox)):
        names = [given[0]] if has_system else [*systems, given[0]]
        # Our own frames take a column of dates as it is.
        return () if options.frame_class in FRAMES else tuple(names)

    equinoxes = [name for name in cells.with_role("equinox") if name not in taken][:1]
    if frame.equinox or frame.system in ("icrs", "galactic", "of date"):
        if equinoxes:
            note(f"{position} are {frame}, so the column {equinoxes[0]} is not used")
        return ()
    names = equinoxes if has_system and equinoxes else systems + equinoxes
    names = names or ([] if frame else _unlabelled_equinoxes(cells, position, taken))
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
        # Right after the position, as telescopes want it, any recent year will do.
        is_in_place = not cells.has_header and name in following
        numbers = {year_of(as_year(x) or "0") for x in set(cells.texts(name)) if x}
        odd = [n for n in numbers if not is_customary(str(n))]
        if numbers - {2000} and all(is_in_place and 1850 <= n <= 2100 for n in odd):
            guess(f"the column {name} is taken for each row's equinox; see `frame=`")
            return [name]
    return []
