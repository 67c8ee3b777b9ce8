"""From what the file and the user state to the catalogue's frame."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
from astropy.coordinates import (
    FK4,
    ICRS,
    BaseCoordinateFrame,
    FK4NoETerms,
)
from astropy.time import Time

from .._core import Array
from ..frames import FRAMES, MeanEcliptic, MeanEquatorial
from ..timescales import parse_time
from ._frame_names import (
    ATTRIBUTES,
    SOURCE_NAMES,
    default_model,
    make_frame,
    name_of,
    read_attribute,
    source_class,
    unset_attributes,
)
from ._names import named
from ._options import Overrides
from ._pairs import Pair
from ._reporting import InputError, guess, note
from ._sheet import Sheet
from ._statements import (
    Stated,
    as_year,
    is_customary,
    stated_by_keywords,
    stated_in,
    year_of,
)

# Where the FITS standard turns from Besselian years and FK4 to Julian ones and FK5
_FIRST_FK5_YEAR = 1984
_KNOWN_SYSTEMS = (None, "icrs", "fk4", "fk4-no-e", "fk5", "galactic", "ecliptic")
_MODELS = ("precession", "nutation")


class Fallback:
    """Supplies what nobody has stated of one of our frames."""

    time_text: str | None = None

    def attributes(self, needed: Collection[str], time: Time) -> dict[str, Any]:
        """Return values for the attributes ``needed``."""
        kinds = [kind for kind in ("precession", "nutation") if kind in needed]
        return {kind: default_model(kind, [time]) for kind in kinds}


def header_statement(sheet: Sheet) -> Stated:
    """Return what the file says of all its positions."""
    return stated_by_keywords(sheet.keywords).completed_by(
        sheet.frames.get("", Stated())
    )


def statement_of(
    sheet: Sheet, pair: Pair, header: Stated, others: list[Pair]
) -> Stated:
    """Return all that the file says of ``pair``."""
    stated = pair.stated
    if (
        sheet.keywords.get("columns") == f"{pair.lon},{pair.lat}"
        and sheet.keywords.get("frame") != "icrs"
    ):
        return Stated("of date")
    if stated.system in ("galactic", "ecliptic") and header.system != stated.system:
        header = header._replace(system=None)
    if not stated.agrees_with(header) and not others and stated.system != "of date":
        guess(
            f"{pair} are {stated}, though the header says {header}; {stated} is taken; "
            "see --from"
        )
    stated = stated.completed_by(header)
    if not stated and (titled := stated_in(sheet.title, is_prose=True)) and not others:
        stated = stated.completed_by(
            titled._replace(
                system=titled.system if "fk" in str(titled.system) else None
            )
        )
        if not stated.is_j2000:
            guess(
                f"the text above the table mentions {stated}, which is taken for its "
                "frame; see --from"
            )
    if (
        not stated
        and stated.epoch
        and is_customary(stated.epoch)
        and year_of(stated.epoch) != 2000
    ):
        guess(f"the epoch {stated.epoch} is taken for the equinox too; see --from")
        stated = stated._replace(equinox=stated.epoch)
    return stated


def equinox_column(
    sheet: Sheet, pair: Pair, overrides: Overrides, spare: Collection[str]
) -> str | None:
    """Return the column that gives each row's equinox, if there is one to use."""
    is_ours = overrides.frame is not None and source_class(overrides.frame) in FRAMES
    if isinstance(overrides.equinox, str) and (
        names := named(sheet.table.colnames, overrides.equinox)
    ):
        return None if is_ours else names[0]
    name = _own_equinox_column(sheet, pair, spare)
    if name and (overrides.frame is not None or overrides.equinox is not None):
        guess(f"--from is used in place of the column {name}")
        return None
    return name


def _own_equinox_column(sheet: Sheet, pair: Pair, spare: Collection[str]) -> str | None:
    names = [name for name in sheet.with_role("equinox") if name not in spare]
    if pair.stated.equinox or pair.stated.system in ("icrs", "galactic", "of date"):
        if names:
            note(f"{pair} are {pair.stated}, so the column {names[0]} is not used")
        return None
    if names := names or _frame_columns(sheet):
        return names[0]
    # Observers' lists call the equinox an epoch, or nothing at all.
    names = sheet.table.colnames if sheet.is_headless else sheet.with_role("epoch")
    for name in names if not pair.stated else ():
        if name not in spare and _are_old_equinoxes(sheet, name):
            guess(f"the column {name} is taken for each row's equinox; see --from")
            return name
    return None


def _frame_columns(sheet: Sheet) -> list[str]:
    names = sheet.with_role("frame")
    return [n for n in names if any(stated_in(t).system for t in sheet.head().texts(n))]


def _are_old_equinoxes(sheet: Sheet, name: str) -> bool:
    years = set()
    for rows in (sheet.head(), sheet):
        years = {as_year(text) for text in set(rows.texts(name)) if text}
        if not all(year and is_customary(year) for year in years):
            return False
    return any(year and year_of(year) != 2000 for year in years)


def stated_frame(stated: Stated) -> tuple[Any, str | None]:
    """Return the frame class and the equinox that a statement comes to."""
    system, year = stated.system, stated.year
    if system in ("icrs", "galactic") or (system is None and year == 2000):
        return SOURCE_NAMES[system or "icrs"], None
    if system not in _KNOWN_SYSTEMS:
        raise InputError(
            f"The input says that its positions are {system}, which is no frame that "
            "astroprec can take as it stands. Give one with --from and --from-time."
        )
    prefix = (stated.equinox or "")[:1]
    if prefix not in ("B", "J"):
        is_old = (
            "fk4" in system
            if system and "fk" in system
            else 1000 <= year < _FIRST_FK5_YEAR
        )
        prefix = "B" if is_old else "J"
    equinox = f"{prefix}{year:.10g}"
    if system == "ecliptic":
        return MeanEcliptic, equinox
    if not 1000 <= year <= 3000:
        return MeanEquatorial, equinox  # The precession of FK4 and FK5 fails out there.
    return SOURCE_NAMES[system or ("fk4" if prefix == "B" else "fk5")], equinox


def find_frame(
    sheet: Sheet, pair: Pair, overrides: Overrides, fallback: Fallback
) -> BaseCoordinateFrame:
    """Return the frame of ``pair``: the user's, or else the file's."""
    if isinstance(overrides.frame, BaseCoordinateFrame):
        note(f"the input is read as {name_of(type(overrides.frame))}")
        return overrides.frame.replicate_without_data()
    stated = pair.stated
    recorded = _recorded(sheet, pair, overrides) if stated.system == "of date" else {}
    said = None
    if recorded:
        said = source_class(recorded["frame"]), recorded["time"]
    elif stated and (overrides.frame is None or stated.system in _KNOWN_SYSTEMS):
        said = stated_frame(stated)
    frame, equinox = _overridden(said or (ICRS, None), stated, overrides)
    if frame in FRAMES and equinox is None:
        if fallback.time_text is None or overrides.epoch is not None:
            raise InputError(
                "Give the date of the input's frame with --from-time; --epoch dates "
                "only the proper motions."
            )
        equinox = fallback.time_text

    text = f"the input is read as {_described(frame, equinox)}"
    if said and _described(*said) != _described(frame, equinox):
        guess(f"{text}, as you ask, though the file says {_described(*said)}")
    elif said or overrides.frame is not None:
        note(text)
    else:
        note(f"no frame is stated, so {text}; see --from")

    if equinox is None:
        return frame()
    if frame not in FRAMES:
        return frame(
            equinox=equinox
            if isinstance(equinox, str) and as_year(equinox)
            else parse_time(equinox, overrides.calendar)
        )
    calendar = overrides.calendar
    if overrides.equinox is None:
        calendar = recorded.get("calendar", calendar)
    time = sheet.time_or_column("--from-time", equinox, calendar)
    details = {key: recorded[key] for key in ATTRIBUTES if key in recorded}
    details |= {
        key: getattr(overrides, key) for key in _MODELS if getattr(overrides, key)
    }
    own = unset_attributes(frame) if recorded else {}
    own |= {key: read_attribute(key, value) for key, value in details.items()}
    rest = fallback.attributes(frame.frame_attributes.keys() - own, time)
    return make_frame(frame, time, rest | own)


def _described(frame: Any, equinox: Any) -> str:
    return name_of(frame) + ("" if equinox is None else f" at {equinox}")


def _overridden(
    said: tuple[Any, Any], stated: Stated, overrides: Overrides
) -> tuple[Any, Any]:
    """Return the frame class and the equinox, the user's in place of the file's."""
    frame = said[0] if overrides.frame is None else source_class(overrides.frame)
    for key in ("equinox", *_MODELS):
        if getattr(overrides, key) is not None and not (
            frame in FRAMES or key in frame.frame_attributes
        ):
            flag = key.replace("equinox", "time")
            raise InputError(
                f"--from-{flag} needs --from FRAME, for a frame that has one."
            )
    if not frame.frame_attributes:
        return frame, None
    equinox = overrides.equinox
    if frame in FRAMES:
        return frame, said[1] if equinox is None else equinox
    if equinox is not None and (isinstance(equinox, Time) or not as_year(equinox)):
        return frame, equinox
    return stated_frame(Stated(name_of(frame), as_year(equinox) or stated.equinox))


def _recorded(sheet: Sheet, pair: Pair, overrides: Overrides) -> dict[str, Any]:
    """Return what an earlier run recorded about the columns that are being read."""
    recorded = sheet.keywords
    if "columns" not in recorded:
        return {}
    if recorded["columns"] == f"{pair.lon},{pair.lat}":
        name = recorded.get("frame")
        if (
            overrides.frame is not None
            and name_of(source_class(overrides.frame)) != name
        ):
            raise InputError(
                f"The input records the frame {name}, not {overrides.frame}."
            )
        return recorded
    if overrides.equinox is None:
        raise InputError(
            f"The input's metadata describe {recorded['columns']}, not {pair}. Give "
            "the date of those with --from-time."
        )
    return {}


def frames_by_row(
    sheet: Sheet, name: str, stated: Stated, overrides: Overrides, present: Array
) -> Iterator[tuple[Array, Any]]:
    """Yield groups of rows, and the frame that the column ``name`` gives each."""
    note(f"each row's equinox is in the column {name}")
    system = (
        name_of(source_class(overrides.frame))
        if overrides.frame is not None
        else stated.system
    )
    system = None if system == "icrs" else system
    cells = np.array(sheet.texts(name), str)
    for other in (
        _frame_columns(sheet)[:1] if not (system or sheet.role(name) == "frame") else ()
    ):
        cells = np.char.add(np.char.add(sheet.texts(other), " equinox "), cells)
    texts, index = np.unique(cells, return_inverse=True)
    groups: dict[tuple[Any, str | None], dict[int, str | None]] = {}
    for number in np.unique(index[present]):
        year = as_year(texts[number])
        stated = Stated(system, year) if year else stated_in(texts[number])
        if not stated:
            reason = "an equinox is a year, such as B1950 or J2000"
            sheet.check(name, present & (index == number), reason)
        frame, equinox = stated_frame(stated)
        # Astropy's FK4 takes one equinox at a time.
        key = frame, equinox if frame in (FK4, FK4NoETerms) else None
        if (
            year
            and year[0] not in "BJ"
            and not (system or (is_customary(year) and year_of(year) != 1975))
        ):
            guess(
                f"an equinox without B or J is FK4's before {_FIRST_FK5_YEAR}, and "
                "FK5's from then; see --from"
            )
        groups.setdefault(key, {})[number] = equinox
    for (frame, shared), equinoxes in groups.items():
        rows = np.flatnonzero(present & np.isin(index, list(equinoxes)))
        if shared or not frame.frame_attributes:
            yield rows, frame(**({"equinox": shared} if shared else {}))
            continue
        times = parse_time(list(equinoxes.values()))
        times = (
            times[np.searchsorted(list(equinoxes), index[rows])]
            if len(times) > 1
            else times[0]
        )
        yield (
            rows,
            make_frame(
                frame, times, Fallback().attributes(frame.frame_attributes, times)
            ),
        )
