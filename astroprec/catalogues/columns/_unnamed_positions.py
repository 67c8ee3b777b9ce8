"""The position in a table that has no header, found by what its cells look like."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..._core import is_angle, is_number, tidy, with_sign
from .._reporting import InputError
from ._cells import Cells
from ._position import (
    Position,
    may_be_hours,
    read_position,
    rounding_step,
    separations,
)

# A row of hours, minutes, seconds, degrees, minutes and seconds, joined by bars. The
# sign may have a cell of its own.
_SPLIT_ROW = re.compile(
    r"([01]?\d|2[0-3])\|[0-5]?\d\|[0-6]?\d(\.\d*)?\|"
    r"([+-]?\|)?[+-]?\d\d?\|[0-5]?\d\|[0-6]?\d(\.\d*)?"
)
# Two positions this close in every row are the same position, written twice.
_SAME_DEGREES = 0.1


def unnamed_positions(cells: Cells, kind: str) -> list[Position]:
    """Return the only position that fits the cells, then its other spellings."""
    sample = cells.sample()
    # Many things are pairs of decimals, but few are pairs of sexagesimal angles.
    sexagesimal = [*_sexagesimal_pairs(sample, kind), *_split_positions(sample, kind)]
    decimal = list(_decimal_pairs(sample, kind))
    readings = sexagesimal or (decimal and _likely_decimal_pairs(sample, decimal))
    if not any(re.search(r"\d", "".join(sample.examples(x))) for x in sample.names):
        raise InputError("The input is no catalogue: it has no header and no numbers.")
    if not readings:
        raise _refusal(cells, "no columns clearly hold a position", decimal)

    first = readings[0]
    same = [
        other
        for other in dict.fromkeys([*sexagesimal, *decimal])
        if other == first or separations(sample, first, other).max() < _SAME_DEGREES
    ]
    if not set(readings) <= set(same):
        raise _refusal(cells, "several columns could be the position", readings)
    if may_be_hours(cells, first):
        lon, lat = first.lon[0], first.lat[0]
        raise _refusal(
            cells,
            f"{first} may be the position, but their unit is not clear",
            [first],
            f" Give the unit too: `unit={ {lon: 'deg'} }`, `unit={ {lon: 'hour'} }` or "
            f"`unit={ {lon: 'rad', lat: 'rad'} }`.",
        )
    return same


def _sexagesimal_pairs(sample: Cells, kind: str) -> list[Position]:
    """Return neighbours that look like 06:45:08 and -16:42:58, even if out of range."""

    def is_sexagesimal(name: str) -> bool:
        texts = list(map(with_sign, sample.examples(name)))
        return sum(is_angle(x) and not is_number(x) for x in texts) > len(texts) / 2

    return [
        Position((lon,), (lat,), kind)
        for lon, lat in pairwise(sample.names)
        if is_sexagesimal(lon)
        and is_sexagesimal(lat)
        and not any(tidy(text)[0] in "+-" for text in sample.examples(lon))
    ]


def _split_positions(sample: Cells, kind: str) -> Iterator[Position]:
    """Yield the runs of six or seven columns that hold a position's fields."""
    texts = [list(map(tidy, sample.texts(name))) for name in sample.names]
    for count in (6, 7):
        for start in range(len(texts) - count + 1):
            columns = texts[start : start + count]
            rows = ["|".join(row) for row in zip(*columns, strict=True) if any(row)]
            # Bare whole numbers could be anything, so a sign or a point is needed.
            is_marked = re.search("[.+-]", "".join(rows))
            if is_marked and all(map(_SPLIT_ROW.fullmatch, rows)):
                run = tuple(sample.names[start : start + count])
                yield Position(run[:3], run[-3:], kind, run[3] if count == 7 else None)


def _has_fractions(sample: Cells, name: str) -> bool:
    """Tell whether a column holds angles or numbers, and not only whole numbers."""
    texts = sample.examples(name)
    are_whole = all(tidy(text).lstrip("+-").isdigit() for text in texts)
    return not are_whole and all(map(is_angle, texts))


def _decimal_pairs(sample: Cells, kind: str) -> Iterator[Position]:
    """Yield the neighbours whose values are in range for a position."""
    for lon, lat in pairwise(sample.names):
        position = Position((lon,), (lat,), kind)
        if _has_fractions(sample, lon) and _has_fractions(sample, lat):
            with suppress(InputError):
                if not (read_position(sample, position)[0] < 0).any():
                    yield position


def _likely_decimal_pairs(sample: Cells, pairs: list[Position]) -> list[Position]:
    """Leave out the pairs that are more likely magnitudes, motions or the like."""
    first = pairs[0]
    angles = {pair: read_position(sample, pair) for pair in pairs}
    steps = {pair: max(map(rounding_step, angles[pair])) for pair in pairs}
    # Two numbers with one decimal count only if no other measurement comes first.
    before = sample.names[: sample.names.index(first.lon[0])]
    if steps[first] > 0.05 and any(_has_fractions(sample, name) for name in before):
        return []
    # A longitude over 90 degrees is no latitude, so the next column starts no pair.
    taken = first.lat if np.nanmax(angles[first][0]) > 90 else ()
    # A pair with two decimals fewer than the first is no rival.
    return [p for p in pairs if p.lon != taken and steps[p] <= 30 * steps[first] + 1e-7]


def _refusal(
    cells: Cells, reason: str, readings: list[Position], more: str = ""
) -> InputError:
    """Return an error that shows the first rows, and the keywords to add."""
    keys = [(x.lon, x.columns[len(x.lon) :]) for x in readings[:4]]
    choices = [f"`ra={','.join(ra)!r}` `dec={','.join(dec)!r}`" for ra, dec in keys]
    advice = f"with {' or '.join(choices)}" if choices else "with `ra=` and `dec=`"
    text = (
        f"The input has no header, and {reason}. Name the columns, {advice}.{more} An "
        "angle in several columns is given like `ra=['col2', 'col3', 'col4']`. If the "
        "angles are not equatorial, add `frame=`."
    )
    # With two columns of whole numbers there is nothing to choose from.
    if readings or len(cells.names) > 2:
        for start in range(0, min(len(cells.names), 40), 10):
            rows = cells.written[:3][cells.names[start : start + 10]]
            text += "\n" + "".join(f"\n{line[:200]}" for line in rows.pformat(-1, -1))
    return InputError(text)
