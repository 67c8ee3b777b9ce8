"""A table that was read, and its cells as numbers and dates."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Column, MaskedColumn, Table
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._core import Array
from ..timescales import parse_time
from ._angles import parse_angle, parse_number
from ._names import unit_in_name
from ._reporting import InputError, progress

MAX_ROWS = 10_000_000
CHUNK_ROWS = 50_000
# What catalogues put in a numeric cell that has no value
BLANKS = frozenset({"", "nan", "null", "none", "na", "n/a", "#n/a", "-", "--", "~"})
_UNIT_WORDS = {
    **dict.fromkeys(
        ("h", "hr", "hrs", "hour", "hours", "hms", "h:m:s", "hh:mm:ss"), "hourangle"
    ),
    **dict.fromkeys(("degrees", "degs", "°", "dms", "d:m:s", "dd:mm:ss"), "deg"),
    "radians": "rad",
}


def refuse_too_many(rows: int, max_rows: int) -> None:
    """Stop if a table has more rows than the command will hold in memory."""
    if rows > max_rows:
        raise InputError(
            f"The input has over {max_rows:,} rows, the limit for a table held in "
            "memory. Follow the Dask recipe in the manual ('Catalogues larger than "
            "memory'), or raise --max-rows if you have the memory."
        )


def parse_unit(text: Any) -> u.UnitBase:
    """Read a unit, leaving it unrecognized if it is none."""
    text = str(text).strip().strip('"')
    for form in (text, text.lower()):
        unit = u.Unit(_UNIT_WORDS.get(form, form), parse_strict="silent")
        if not isinstance(unit, u.UnrecognizedUnit):
            break
    return unit


def chunks(count: int) -> list[slice]:
    """Split ``count`` rows into pieces."""
    return [slice(start, start + CHUNK_ROWS) for start in range(0, count, CHUNK_ROWS)]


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
class Catalogue:
    """The input table, with what is needed to say where a bad value is."""

    table: Table
    # For text files: each row's line, and the columns whose type is still unknown.
    lines: Array | None = None
    untyped: list[str] = field(default_factory=list)
    # Columns in which a point may mark thousands
    doubtful: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)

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
        stated = self.units.get(name) or getattr(self.table[name], "unit", None)
        stated = unit_in_name(name) if stated is None or stated == "" else stated
        return None if stated is None else parse_unit(stated)

    def _scale(self, name: str, unit: u.UnitBase) -> float:
        stated = self.stated_unit(name)
        try:
            return 1.0 if stated is None else float(stated.to(unit))
        except ValueError:
            raise InputError(
                f"Column {name!r} is in '{stated}', which does not convert to {unit}. "
                f"If that is not its unit, add --unit '{name}={unit}'."
            ) from None

    def numbers(self, name: str, unit: u.UnitBase) -> Array:
        """Return a column in ``unit``, its default, with NaN in empty cells."""
        scale = self._scale(name, unit)
        return self._parse(name, scale, lambda text: parse_number(text) * scale)

    def degrees(self, name: str, in_hours: bool) -> Array:
        """Return a column of angles; unmarked sexagesimal ones may be ``in_hours``."""
        scale, stated = self._scale(name, u.deg), self.stated_unit(name)
        in_hours = in_hours if stated is None else stated == u.hourangle
        parse = partial(
            parse_angle, number_scale=scale, field_scale=15 if in_hours else 1
        )
        return self._parse(name, scale, parse)

    def _parse(self, name: str, scale: float, parse: Callable[[str], float]) -> Array:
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
                if plain is not None:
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
