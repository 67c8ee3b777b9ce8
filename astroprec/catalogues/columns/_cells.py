"""A table's cells as numbers, angles and dates. A bad cell is named by its row."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import astropy.units as u
import numpy as np
from astropy.table import Table
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from ..._core import Array, is_number, parse_angle, parse_number, with_sign
from ...timescales import parse_time
from .._reporting import InputError, chunks, guess, listed
from ..io import BLANKS, FileTable, cell_texts, parse_unit
from ._column_names import read_label, role_of

_SAMPLE_ROWS = 200
# What a bare number means in a column of dates, by the column's name
_NUMBER_PREFIXES = {
    r"(^|[\W_])mjd($|[\W_])": "MJD ",
    r"(^|[\W_])jd($|[\W_])": "JD ",
    "epoch|jyear|equinox": "J",
}


def matching_names(names: Sequence[str], wanted: str) -> list[str]:
    """Return the names that equal ``wanted``, exactly or else in any case."""
    alike = (name for name in names if name.casefold() == wanted.strip().casefold())
    return [wanted] if wanted in names else list(alike)


def split_keys(names: Sequence[str], wanted: Any) -> list[str]:
    """Return the columns in one key, a list of keys, or text such as "h,m,s"."""
    if isinstance(wanted, list | tuple | range):
        return list(map(str, wanted))
    keys = str(wanted).split(",") if wanted else []
    return [wanted] if keys and matching_names(names, str(wanted)) else keys


def parse_epoch(text: Any, calendar: str = "auto") -> Time:
    """Read an epoch, for which a bare number is a Julian year."""
    is_year = not isinstance(text, Time) and is_number(str(text))
    return parse_time(f"J{text}" if is_year else text, calendar)


@dataclass(frozen=True)
class Cells:
    """Reads the columns of a table. It never changes the table."""

    source: FileTable
    # Units that were given or worked out. They override those of the file.
    units: Mapping[str, u.UnitBase] = field(default_factory=dict)
    # The affixes that count in a column's name; see `Label`
    affixes: frozenset[str] = frozenset({""})
    # The column in which N and S are signs
    latitude: str | None = None
    # Whether a bad cell stops the reading
    is_strict: bool = True

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return self.source.table.colnames

    @property
    def has_header(self) -> bool:
        """Whether the columns have names other than col1, col2 and so on."""
        return not all(re.fullmatch(r"col\d+", name) for name in self.names)

    @property
    def keywords(self) -> dict[str, Any]:
        """The metadata and the header's keywords, with keys in lower case."""
        items = [*self.source.table.meta.items(), *self.source.keywords.items()]
        return {str(key).lower(): value for key, value in items}

    @property
    def preamble(self) -> list[str]:
        """The lines above the rows, and the comments that other formats keep."""
        texts = map(self.keywords.get, ("title", "description", "comment", "comments"))
        comments = [str(line) for text in texts if text for line in np.ravel(text)]
        return [*self.source.preamble, *comments]

    @property
    def written(self) -> Table:
        """The table with its cells as close to the file's text as we have them."""
        return self.source.as_written or self.source.table

    @property
    def _sample_rows(self) -> slice:
        return slice(None, None, len(self.written) // _SAMPLE_ROWS + 1)

    def role(self, name: str) -> str | None:
        """Return what a column holds."""
        return role_of(name, (self.source.table[name].info.meta or {}).get("ucd"))

    def with_role(self, *roles: str) -> list[str]:
        """Return the columns that hold one of ``roles``."""
        names = [name for name in self.names if self.role(name) in roles]
        return [name for name in names if read_label(name).affix in self.affixes]

    def with_affix_of(self, *names: str) -> Self:
        """Return cells in which gaia_plx has a role if gaia_ra is among ``names``."""
        return replace(
            self, affixes=self.affixes | {read_label(name).affix for name in names}
        )

    def description(self, name: str) -> str:
        """Return what the file says that a column is."""
        return self.source.table[name].info.description or ""

    def find(self, key: Any, keyword: str) -> str:
        """Return the column that the user gave for ``keyword``, by name or number."""
        key = str(key).strip()
        if not (found := matching_names(self.names, key)) and key.isdecimal():
            found = self.names[int(key) - 1 : int(key)]
            # Our names col1, col2... keep the file's numbers, though empty columns
            # are dropped. Astropy's default names start at col0, so they do not.
            if not self.has_header and "col0" not in self.names:
                found = matching_names(self.names, f"col{key}")
        if len(found) != 1:
            raise InputError(
                f"There is no single column {key!r}. The columns are "
                f"{listed(self.names)}; name one with `{keyword}=`."
            )
        return found[0]

    def unit(self, name: str) -> u.UnitBase | None:
        """Return a column's unit, which may also be in its name or description."""
        stated = self.units.get(name, getattr(self.source.table[name], "unit", None))
        if stated is None or stated == "":
            word = re.search(r"\b(hours|degrees|radians)\b", self.description(name))
            stated = read_label(name).unit or (word and word[0])
        return None if stated is None else parse_unit(stated)

    def with_units(self, units: Mapping[str, Any]) -> Self:
        """Return the same cells, with these units in place of the file's."""
        return replace(self, units={**self.units, **units})

    def lenient(self) -> Self:
        """Return the same cells, of which a bad one is missing, with a warning."""
        return replace(self, is_strict=False)

    def with_given_units(self, given: Any) -> Self:
        """Apply the keyword ``unit``: a dict, or texts such as "ra=hour"."""
        if not isinstance(given, Mapping):
            texts = [given] if isinstance(given, str) else given or ()
            given = {text.rpartition("=")[0]: text.rpartition("=")[2] for text in texts}
        units = {}
        for key, text in given.items():
            if "" in (key, str(text)):
                raise InputError(
                    f"Write `unit=` as COLUMN=UNIT, and not {key or text!r}."
                )
            name = self.find(key, "unit")
            units[name], stated = parse_unit(text), self.unit(name)
            if stated is not None and stated != units[name]:
                guess(f"`unit=` gives {name} in {text}, though the file says {stated}")
        return self.with_units(units)

    def sample(self) -> Self:
        """Return a few hundred rows from all over the table, to judge columns by."""
        table, text = (x[self._sample_rows] for x in (self.source.table, self.written))
        return replace(self, source=replace(self.source, table=table, as_written=text))

    def texts(self, name: str, rows: slice = slice(None)) -> list[str]:
        """Return a column as text, with "" in its empty cells."""
        cells, mask = _values_and_mask(self.written, name)
        pairs = zip(cell_texts(cells[rows]), mask[rows], strict=True)
        return ["" if is_masked else text.strip() for text, is_masked in pairs]

    def examples(self, name: str) -> list[str]:
        """Return the filled cells in a sample of a column, as text."""
        return [
            x for x in self.texts(name, self._sample_rows) if x.lower() not in BLANKS
        ]

    def check(self, name: str, is_bad: Array, reason: str) -> None:
        """Raise for the first row that is bad, or warn of it."""
        if not is_bad.any():
            return
        row, lines = int(is_bad.argmax()), self.source.line_numbers
        where = f"Row {row + 1}" + ("" if lines is None else f" (line {lines[row]})")
        (cell,) = cell_texts(np.asarray(self.written[name])[row : row + 1])
        text = f"{where}, column {name!r}, has {cell[:200]!r}: {reason}."
        if self.is_strict:
            raise InputError(text)
        guess(f"{text} Such cells of {name} count as empty: {is_bad.sum()} in all")

    def scale(self, name: str, unit: u.UnitBase) -> float:
        """Return the factor that brings a column to ``unit``, its default."""
        if not (stated := self.unit(name) or unit).is_equivalent(unit):
            raise InputError(
                f"Column {name!r} is in '{stated}', which does not convert to {unit}. "
                f"If that is not its unit, add `unit={ {name: str(unit)} }`."
            )
        return float(stated.to(unit))

    def numbers(self, name: str, unit: u.UnitBase | None = None) -> Array:
        """Return a column in ``unit``, or as it stands, with NaN in empty cells."""
        scale = 1.0 if unit is None else self.scale(name, unit)
        return self._parse(name, lambda text: parse_number(text) * scale, scale)

    def degrees(self, name: str, in_hours: bool) -> Array:
        """Return a column of angles; unmarked sexagesimal ones may be ``in_hours``."""
        scale, unit = self.scale(name, u.deg), self.unit(name)
        first_field = 15 if unit == u.hourangle or (in_hours and unit is None) else 1
        parse = partial(parse_angle, number_scale=scale, field_scale=first_field)
        return self._parse(name, parse, scale)

    def pairs(self, name: str, parse: Callable[[str], Sequence[float]]) -> Array:
        """Return the two numbers that each cell of a column holds, as two rows."""
        return self._parse(name, parse, None).T

    def _parse(
        self, name: str, parse: Callable[[str], Any], scale: float | None
    ) -> Array:
        """Return ``parse`` of each cell. Plain numbers only need the ``scale``."""
        cells, mask = _values_and_mask(self.source.table, name)
        values = np.full(len(cells) if scale else (len(cells), 2), np.nan)
        is_bad, reason = np.zeros(len(cells), bool), ""
        if name in self.source.doubtful_columns:
            is_bad = np.char.find(cells.astype(str), ".") >= 0
            reason = "other columns have decimal commas, so this may mark thousands"
        if scale and cells.dtype.kind in "iuf":
            np.multiply(cells, scale, out=values, where=~mask, dtype=float)
        else:
            prepare = with_sign if name == self.latitude else str
            for chunk in chunks(len(cells), f"reading {name}"):
                rows = chunk.start + np.flatnonzero(~(mask[chunk] | is_bad[chunk]))
                for row, text in zip(rows, cell_texts(cells[rows]), strict=True):
                    try:
                        if text.strip().lower() not in BLANKS:
                            values[row] = parse(prepare(text))
                    except ValueError as error:
                        is_bad[row], reason = True, reason or str(error)
        is_bad[np.nonzero(np.isinf(values))[0]] = True
        self.check(name, is_bad, reason or "it is not a finite number")
        values[is_bad] = np.nan
        return values

    def time_or_column(self, text: Any, calendar: str, given_as: str) -> Time:
        """Return the date that ``text`` is, or the dates in the column so named."""
        try:
            return parse_time(text, calendar)
        except ValueError as reason:
            if len(found := matching_names(self.names, str(text))) != 1:
                raise InputError(f"{given_as} names no column. {reason}") from None
        return self.times(found[0], calendar)

    def times(self, name: str, calendar: str) -> Time:
        """Return a column of dates. Its name says what a bare number in it is."""
        if isinstance(self.source.table[name], Time):
            return self.source.table[name]
        cells, mask = _values_and_mask(self.source.table, name)
        if cells.dtype.kind == "M":
            mask, cells = mask | np.isnat(cells), np.datetime_as_string(cells)
            calendar = "gregorian"
        keys = (key for key in _NUMBER_PREFIXES if re.search(key, name.lower()))
        prefix = _NUMBER_PREFIXES.get(next(keys, ""), "")

        # Most columns hold only a few dates, so each distinct one is read once.
        distinct, first_rows, index = np.unique(
            cells.astype(str) if cells.dtype.kind == "O" else cells, True, True
        )
        texts = [text.strip() for text in cell_texts(distinct)]
        is_used = np.bincount(index, ~mask, len(texts)) > 0
        blank = ~is_used | np.array([text.lower() in BLANKS for text in texts], bool)
        texts = [prefix + text if is_number(text) else text for text in texts]
        try:
            time = parse_time(np.ma.array(texts, mask=blank, dtype=object), calendar)
        except ValueError:
            # Find the first row that is at fault.
            for row in np.sort(first_rows[~blank]):
                try:
                    parse_time(texts[index[row]], calendar)
                except ValueError as reason:
                    why = str(reason).partition("as a date: ")[2] or str(reason)
                    self.check(name, index == index[row], why.rstrip("."))
            raise
        time = time[index]
        if mask.any():
            time[mask] = np.ma.masked
        return time


def _values_and_mask(table: Table, name: str) -> tuple[Array, Array]:
    data, mask = get_data_and_mask(table[name])
    if np.ndim(data) != 1:
        raise InputError(f"Column {name!r} has more than one value in a row.")
    return np.asarray(data), np.broadcast_to(False if mask is None else mask, len(data))
