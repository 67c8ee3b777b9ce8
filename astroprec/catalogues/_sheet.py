"""A table as it was read, and its cells as numbers and dates."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._core import Array, parse_angle, parse_number
from ..timescales import parse_time
from ._names import named, read_label, role_of
from ._reporting import InputError, guess, listed, progress
from ._statements import Stated

_CHUNK_ROWS = 50_000
# What catalogues put in a numeric cell that has no value
BLANKS = frozenset(
    {"", "nan", "null", "none", "na", "n/a", "#n/a", "-", "--", "~", "no coord."}
)
_UNIT_WORDS = {
    r"(decimal )?h(ours?|rs?)?|h+\W*m+\W*s+[.s]*": "hourangle",
    r"(decimal )?deg(ree)?s?|°|d+\W*m+\W*s+[.s]*|°\W*['′]\W*[\"″]": "deg",
    "radians?": "rad",
    r"ly|light.?years?": "lyr",
    "parsecs?": "pc",
}
_UNIT_PARTS = {
    r"''|[\"″]|\b(as|asec|arcsecs|arcseconds?)\b": "arcsec",
    r" per ": "/",
    r"\b(cy|cen|cent|century|100 ?yr)\b": "hyr",
    r"\b(y|years)\b": "yr",
    r"\b(sec|seconds?)\b": "s",
}
# What a bare number means in a time column, by the column's name
_NUMBER_PREFIXES = {
    r"(^|[\W_])mjd($|[\W_])": "MJD ",
    r"(^|[\W_])jd($|[\W_])": "JD ",
    "epoch|jyear|equinox": "J",
}


def refuse_too_many(rows: int, max_rows: int) -> None:
    """Stop if a table has more rows than we will hold in memory."""
    if rows > max_rows:
        raise InputError(
            f"The input has over {max_rows:,} rows, the limit for a table held in "
            "memory. Follow the Dask recipe in the manual ('Catalogues larger than "
            "memory'), or raise --max-rows if you have the memory."
        )


def parse_unit(text: Any) -> u.UnitBase:
    """Read a unit, leaving it unrecognized if it is none."""
    if isinstance(text, u.UnitBase) and not isinstance(text, u.UnrecognizedUnit):
        return text
    text = re.sub(r'^"(.+)"$', r"\1", str(text).strip())
    for form, name in _UNIT_WORDS.items():
        if re.fullmatch(form, text.lower()):
            return u.Unit(name)
    for form, name in _UNIT_PARTS.items():
        text = re.sub(form, name, text)
    for spelling, style in product((text, text.lower()), ("generic", "cds")):
        unit = u.Unit(spelling, format=style, parse_strict="silent")
        if not isinstance(unit, u.UnrecognizedUnit):
            break
    return unit


def chunks(count: int) -> list[slice]:
    """Split ``count`` rows into pieces."""
    return [slice(start, start + _CHUNK_ROWS) for start in range(0, count, _CHUNK_ROWS)]


def cell_texts(values: Array) -> list[str]:
    """Return cells as strings."""
    if values.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in values.tolist()]
    return (
        values.tolist() if values.dtype.kind == "U" else list(map(str, values.tolist()))
    )


def make_column(data: Array, mask: Array, **details: Any) -> Any:
    """Wrap ``data`` in a column, a masked one only if some cell is masked."""
    if mask.any():
        return MaskedColumn(data, mask=mask, copy=False, **details)
    return Column(data, copy=False, **details)


def spell_date(text: str, number_prefix: str) -> str:
    """Put ``number_prefix`` before a date that is a bare number."""
    is_bare = text.lstrip("+-").replace(".", "", 1).isdigit()
    return number_prefix + text if is_bare else text


@dataclass
class Sheet:
    """The input table, with what is needed to say where a bad value is."""

    table: Table
    # For text files: each row's line, and the columns whose type is still unknown.
    lines: Array | None = None
    untyped: list[str] = field(default_factory=list)
    # Columns in which a point may mark thousands
    doubtful: list[str] = field(default_factory=list)
    # Names that several columns had, or that we made up for want of a header
    repeated: set[str] = field(default_factory=set)
    is_headless: bool = False
    # What the file says of all its columns, and of single ones
    name: str = ""
    keywords: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    frames: dict[str, Stated] = field(default_factory=dict)
    # The user's
    units: dict[str, Any] = field(default_factory=dict)

    def with_role(self, *roles: str) -> list[str]:
        """Return the columns that hold one of ``roles``."""
        return [name for name in self.table.colnames if self.role(name) in roles]

    def role(self, name: str) -> str | None:
        """Return what a column holds."""
        return role_of(name, (self.table[name].info.meta or {}).get("ucd"))

    def description(self, name: str) -> str:
        """Return what the file says that a column is."""
        return self.table[name].info.description or ""

    def flagged(self, option: str, wanted: str) -> str:
        """Return the column that the user named."""
        if len(found := named(self.table.colnames, wanted)) != 1:
            raise InputError(
                f"There is no single column {wanted!r}. The columns are "
                f"{listed(self.table.colnames)}; name one with {option}."
            )
        return found[0]

    def head(self) -> "Sheet":
        """Return enough rows to judge a column by."""
        return replace(self, table=self.table[:200])

    def texts(self, name: str) -> list[str]:
        """Return a column as text, with "" in its empty cells."""
        cells, mask = self._cells(name)
        return [
            "" if m else t.strip() for t, m in zip(cell_texts(cells), mask, strict=True)
        ]

    def bad_value(self, name: str, row: int, reason: object) -> InputError:
        """Return the error for one cell."""
        line = "" if self.lines is None else f" (line {self.lines[row]})"
        (text,) = cell_texts(np.asarray(self.table[name])[row : row + 1])
        return InputError(
            f"Row {row + 1}{line}, column {name!r}, has {text[:200]!r}: {reason}."
        )

    def check(self, name: str, bad: Array, reason: str) -> None:
        """Raise for the first row that is ``bad``."""
        if bad.any():
            raise self.bad_value(name, int(bad.argmax()), reason)

    def _cells(self, name: str) -> tuple[Array, Array]:
        data, mask = get_data_and_mask(self.table[name])
        if np.ndim(data) != 1:
            raise InputError(f"Column {name!r} has more than one value in a row.")
        return np.asarray(data), np.broadcast_to(
            False if mask is None else mask, len(data)
        )

    def stated_unit(self, name: str) -> u.UnitBase | None:
        """Return the unit given by --unit, by the file or in the column's name."""
        stated = getattr(self.table[name], "unit", None)
        if stated is None or stated == "":
            words = re.search(r"\b(hours|degrees|radians)\b", self.description(name))
            stated = read_label(name).unit or (words and words[0])
        if stated is not None:
            stated = parse_unit(stated)
            # As an angle, an hour is an hour of angle.
            stated = u.hourangle if stated == u.hour else stated
        if name not in self.units:
            return stated
        given = parse_unit(self.units[name])
        given = u.hourangle if given == u.hour else given
        if stated is not None and stated != given:
            guess(f"--unit gives {name} in {given}, though the file says {stated}")
        return given

    def _scale(self, name: str, unit: u.UnitBase) -> float:
        stated = self.stated_unit(name)
        try:
            return 1.0 if stated is None else float(stated.to(unit))
        except ValueError:
            raise InputError(
                f"Column {name!r} is in '{stated}', which does not convert to {unit}. "
                f"If that is not its unit, add --unit '{name}={unit}'."
            ) from None

    def numbers(self, name: str, unit: u.UnitBase | None = None) -> Array:
        """Return a column in ``unit``, its default, with NaN in empty cells."""
        scale = 1.0 if unit is None else self._scale(name, unit)
        return self._parse(name, scale, lambda text: parse_number(text) * scale)

    def halves(self, name: str, parse: Callable[[str], Sequence[float]]) -> list[Array]:
        """Return the two numbers that each cell of a column holds."""
        first = self._parse(name, None, lambda text: parse(text)[0])
        return [first, self._parse(name, None, lambda text: parse(text)[1])]

    def degrees(self, name: str, in_hours: bool) -> Array:
        """Return a column of angles; unmarked sexagesimal ones may be ``in_hours``."""
        scale, stated = self._scale(name, u.deg), self.stated_unit(name)
        in_hours = in_hours if stated is None else stated == u.hourangle
        parse = partial(
            parse_angle, number_scale=scale, field_scale=15 if in_hours else 1
        )
        return self._parse(name, scale, parse)

    def _parse(
        self, name: str, scale: float | None, parse: Callable[[str], float]
    ) -> Array:
        cells, mask = self._cells(name)
        if name in self.doubtful:
            reason = (
                "other columns have decimal commas, so this point may mark thousands"
            )
            self.check(name, np.char.find(cells.astype(str), ".") >= 0, reason)
        values = np.full(len(cells), np.nan)
        with progress(f"reading {name}", len(cells)) as advance:
            for rows in chunks(len(cells)):
                present = rows.start + np.flatnonzero(~mask[rows])
                plain = plain_numbers(cells[present])
                if plain is not None and scale is not None:
                    values[present] = plain * scale
                    continue
                for row, text in zip(present, cell_texts(cells[present]), strict=True):
                    try:
                        if text.strip().lower() not in BLANKS:
                            values[row] = parse(text)
                    except ValueError as reason:
                        raise self.bad_value(name, row, reason) from None
                advance(rows.stop)
        self.check(name, np.isinf(values), "it is not a finite number")
        return values

    def time_or_column(self, option: str, text: Any, calendar: str) -> Time:
        """Return the date that ``text`` is, or those in the column that it names."""
        try:
            return parse_time(text, calendar)
        except ValueError as reason:
            if len(found := named(self.table.colnames, text)) != 1:
                raise InputError(f"{option} names no column. {reason}") from None
        forms = (form for form in _NUMBER_PREFIXES if re.search(form, text.lower()))
        return self.times(found[0], calendar, _NUMBER_PREFIXES.get(next(forms, ""), ""))

    def times(self, name: str, calendar: str, number_prefix: str) -> Time:
        """Return a column of dates; ``number_prefix`` says what a bare number is."""
        if isinstance(self.table[name], Time):
            return self.table[name]
        cells, mask = self._cells(name)
        if cells.dtype.kind == "M":
            mask, cells = mask | np.isnat(cells), np.datetime_as_string(cells)
            calendar = "gregorian"
        distinct, first, index = np.unique(
            cells.astype(str) if cells.dtype.kind == "O" else cells, True, True
        )
        texts = [text.strip() for text in cell_texts(distinct)]
        used = np.bincount(index, ~mask, len(texts)) > 0
        blank = ~used | np.array([text.lower() in BLANKS for text in texts], bool)
        texts = [spell_date(text, number_prefix) for text in texts]
        try:
            time = parse_time(np.ma.array(texts, mask=blank, dtype=object), calendar)
        except ValueError:
            for position in np.argsort(first):
                try:
                    blank[position] or parse_time(texts[position], calendar)
                except ValueError as reason:
                    why = str(reason).partition("as a date: ")[2] or str(reason)
                    raise self.bad_value(
                        name, first[position], why.rstrip(".")
                    ) from None
            raise
        time = time[index]
        if mask.any():
            time[mask] = np.ma.masked
        return time


def plain_numbers(cells: Array) -> Array | None:
    """Return cells as floats if all are plain decimal numbers, otherwise None."""
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    # Python would read 1_000 as a number.
    if cells.dtype.kind != "S" or b"_" in cells.tobytes():
        return None
    try:
        return cells.astype(float)
    except ValueError:
        return None
