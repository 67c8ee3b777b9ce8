"""From what the file and the user state to the frame of the positions."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np
from astropy.coordinates import FK4, ICRS, BaseCoordinateFrame, FK4NoETerms
from astropy.time import Time

from .._core import Array
from ..frames import FRAMES, MeanEcliptic, MeanEquatorial
from ..timescales import parse_time
from ._frame_names import (
    ATTRIBUTES,
    FRAMES_BY_NAME,
    MODELS,
    default_models,
    frame_at,
    frame_class_of,
    name_of,
    read_attribute,
)
from ._options import ReadOptions
from ._reporting import InputError, guess, note
from .columns import (
    FIRST_FK5_YEAR,
    Cells,
    ColumnRoles,
    Position,
    StatedFrame,
    as_year,
    is_customary,
    stated_in,
)

# Is given the names of the attributes that nobody stated, and the frame's dates
DefaultAttributes = Callable[[Collection[str], Sequence[Time]], dict[str, Any]]
_USABLE_SYSTEMS = (None, "icrs", "fk4", "fk4-no-e", "fk5", "galactic", "ecliptic")


def _class_and_equinox(stated: StatedFrame) -> tuple[Any, str | None]:
    """Return the frame class and the equinox that a statement comes to."""
    system, year = stated.system, stated.year
    if system in ("icrs", "galactic") or (system is None and year == 2000):
        return FRAMES_BY_NAME[system or "icrs"], None
    if system not in _USABLE_SYSTEMS:
        raise InputError(
            f"The input says that its positions are {system}, which is no frame that "
            "astroprec can take as it stands. Give one with `frame=` and `equinox=`."
        )
    equinox = f"{'B' if stated.is_besselian else 'J'}{year:.10g}"
    if system == "ecliptic":
        return MeanEcliptic, equinox
    if not 1000 <= year <= 3000:
        return MeanEquatorial, equinox  # The precession of FK4 and FK5 fails out there.
    return FRAMES_BY_NAME[system or ("fk4" if stated.is_besselian else "fk5")], equinox


def find_frame(
    cells: Cells, position: Position, options: ReadOptions, defaults: DefaultAttributes
) -> BaseCoordinateFrame:
    """Return the frame of a position: the user's, or else the file's."""
    if isinstance(options.frame, BaseCoordinateFrame):
        note(f"the input is read as {name_of(type(options.frame))}")
        return options.frame.replicate_without_data()
    stated = position.frame
    record = _our_record(cells, position, options) if stated.is_of_date else {}
    in_file = None
    if record:
        in_file = frame_class_of(record["frame"]), record["time"]
    elif stated and (options.frame is None or stated.system in _USABLE_SYSTEMS):
        in_file = _class_and_equinox(stated)
    frame, equinox = _with_options(in_file or (ICRS, None), stated, options)

    text = f"the input is read as {_described(frame, equinox)}"
    if in_file and _described(*in_file) != _described(frame, equinox):
        guess(f"{text}, as you ask, though the file says {_described(*in_file)}")
    elif in_file or options.frame is not None:
        note(text)
    else:
        note(f"no frame is stated, so {text}; see `frame=`")

    if equinox is None:
        return frame()
    if frame not in FRAMES:
        is_year = isinstance(equinox, str) and as_year(equinox)
        return frame(
            equinox=equinox if is_year else parse_time(equinox, options.calendar)
        )
    calendar = record.get("calendar") if options.equinox is None else None
    time = cells.time_or_column(equinox, calendar or options.calendar, "`equinox=`")
    given = _stated_attributes(frame, record, options)
    attributes = defaults(frame.frame_attributes.keys() - given, [time]) | given
    if "pressure" in frame.frame_attributes and attributes.get("location") is None:
        raise InputError(
            f"The frame {name_of(frame)} needs a location, and none is given."
        )
    return frame_at(frame, time, attributes)


def _described(frame: Any, equinox: Any) -> str:
    return name_of(frame) + ("" if equinox is None else f" at {equinox}")


def _with_options(
    in_file: tuple[Any, Any], stated: StatedFrame, options: ReadOptions
) -> tuple[Any, Any]:
    """Return the frame class and the equinox, the user's in place of the file's."""
    frame, equinox = in_file
    frame, given = options.frame_class or frame, options.equinox
    if frame in FRAMES:
        equinox = equinox or (options.target_time if options.epoch is None else None)
        if given is None and equinox is None:
            raise InputError(
                "Give the date of the input's frame with `equinox=`; `epoch=` dates "
                "only the proper motions."
            )
        return frame, equinox if given is None else given
    for key in ("equinox", *MODELS):
        if getattr(options, key) is not None and key not in frame.frame_attributes:
            raise InputError(
                f"The input's frame, {name_of(frame)}, has no {key}. To give it one "
                "needs `frame=` with a frame that has it."
            )
    if given is not None and (isinstance(given, Time) or not as_year(given)):
        return frame, given
    year = as_year(given) or stated.equinox
    return _class_and_equinox(StatedFrame(name_of(frame), year))


def _our_record(
    cells: Cells, position: Position, options: ReadOptions
) -> dict[str, Any]:
    """Return what the command recorded about these columns when it added them."""
    record = cells.keywords
    if record.get("columns") == ",".join(position.columns):
        if options.frame_class not in (None, frame_class_of(record.get("frame"))):
            raise InputError(
                f"The input records the frame {record['frame']}, not {options.frame}."
            )
        return record
    if "columns" in record and options.equinox is None:
        raise InputError(
            f"The input's metadata describe {record['columns']}, not {position}. Give "
            "the date of those with `equinox=`."
        )
    return {}


def _stated_attributes(
    frame: Any, record: dict[str, Any], options: ReadOptions
) -> dict[str, Any]:
    """Return the attributes of one of our frames that the record or the user gives."""
    texts = {key: record[key] for key in ATTRIBUTES if key in record}
    texts |= {key: getattr(options, key) for key in MODELS if getattr(options, key)}
    # A place, weather or Delta T that a record lacks was not set at that time.
    unset = {
        key: attribute.default
        for key, attribute in frame.frame_attributes.items()
        if record and key in ATTRIBUTES and key not in MODELS
    }
    return unset | {key: read_attribute(key, text) for key, text in texts.items()}


def frames_by_row(
    cells: Cells, roles: ColumnRoles, options: ReadOptions, has_position: Array
) -> Iterator[tuple[Array, Any]]:
    """Yield groups of rows, each with the frame that its cells state."""
    *system_columns, name = roles.row_frames
    note(f"each row's equinox is in the column {name}")
    given = options.frame_class
    system = name_of(given) if given else roles.position.frame.system
    system = None if system == "icrs" else system
    texts = np.array(cells.texts(name), str)
    for column in system_columns:
        texts = np.char.add(np.char.add(cells.texts(column), " equinox "), texts)
    distinct, index = np.unique(texts, return_inverse=True)

    # For each group, the equinox that each of its distinct texts stands for
    groups: dict[tuple[Any, str | None], dict[int, str]] = {}
    for number in np.unique(index[has_position]):
        year = as_year(distinct[number])
        stated = StatedFrame(system, year) if year else stated_in(distinct[number])
        if not stated:
            reason = "an equinox is a year, such as B1950 or J2000"
            cells.check(name, has_position & (index == number), reason)
        is_bare = year and year[0] not in "BJ" and not system
        if is_bare and (not is_customary(year) or stated.year == 1975):
            guess(
                f"an equinox without B or J is FK4's before {FIRST_FK5_YEAR}, and "
                "FK5's from then; see `frame=`"
            )
        frame, equinox = _class_and_equinox(stated)
        # Astropy's FK4 takes one equinox at a time; the other frames take arrays.
        key = frame, equinox if frame in (FK4, FK4NoETerms) else None
        groups.setdefault(key, {})[number] = equinox or "J2000"

    for (frame, _), equinoxes in groups.items():
        rows = np.flatnonzero(has_position & np.isin(index, list(equinoxes)))
        times = parse_time(list(equinoxes.values()))
        is_shared = len(set(equinoxes.values())) == 1
        times = times[0 if is_shared else np.searchsorted(list(equinoxes), index[rows])]
        models = default_models(frame.frame_attributes, [times])
        yield rows, frame_at(frame, times, models)
