"""A catalogue's positions, in degrees."""

import re
from dataclasses import replace
from functools import partial

import astropy.units as u
import erfa
import numpy as np

from .._core import Array, is_number, parse_position, tidy
from ..precession import ECLIPTIC_J2000
from ..timescales import extremes
from ._names import read_label
from ._options import Overrides
from ._pairs import Pair, flagged_pair, pairs_in, ranked
from ._reporting import InputError, Notebook, guess, listed, note
from ._sheet import BLANKS, Sheet
from ._statements import Stated

_READINGS = {"degrees": (1, 1), "hours": (15, 1), "radians": (180 / np.pi, 180 / np.pi)}


def choose_pair(
    sheet: Sheet, header: Stated, overrides: Overrides
) -> tuple[Pair, list[Pair]]:
    """Return the columns to use, and the other positions that the sheet has."""
    with Notebook():  # Only what is said of the chosen pair matters.
        pairs = pairs_in(sheet, overrides)
    if overrides.ra or overrides.dec:
        pair = flagged_pair(sheet, overrides)
        return pair, [other for other in pairs if other.lon != pair.lon]
    if not pairs:
        names = sheet.table.colnames
        has = "no header, and no" if sheet.is_headless else "no"
        raise InputError(
            f"The input has {has} columns that astroprec knows for a position. The "
            f"columns are {listed(names)}; name two with --ra and --dec."
        )
    pair, *others = ranked(pairs, header, overrides)
    for plain in others:
        # Plain ra and dec at the same places are those that the motions belong to.
        is_plain = read_label(plain.lon).is_plain and plain.kind == "ra"
        is_rival = (
            is_plain and not plain.stated and header.is_j2000 and pair.stated.is_j2000
        )
        if is_rival and _misses(sheet, plain, pair).get("degrees", 1) < 0.02:
            pair, others = plain, [pair, *(p for p in others if p != plain)]
            break

    repeated = sheet.repeated & {pair.lon, pair.lat}
    if len(repeated) == 1 and pair.lon != pair.lat:
        raise InputError(
            f"Two columns are named {min(repeated)!r}; choose with --ra and --dec."
        )
    if repeated or sheet.is_headless:
        why = (
            "several columns have their names"
            if repeated
            else "the input has no header"
        )
        guess(f"{why}; {pair} are taken for the position; see --ra and --dec")
    if others:
        frame = f" ({pair.stated})" if pair.stated else ""
        rest = "; ".join(map(str, others))
        note(f"the position is {pair}{frame}, and not {rest}; see --ra and --dec")
    return flagged_pair(
        sheet, replace(overrides, ra=pair.lon, dec=pair.lat)
    ) if pair.lon != pair.lat else pair, others


def read_position(sheet: Sheet, pair: Pair, others: list[Pair]) -> tuple[Array, Array]:
    """Return longitudes and latitudes, having settled what a bare number is."""
    lon, lat = _degrees(sheet, pair)
    sheet.check(pair.lon, np.abs(lon) > 360, "it is more than 360 degrees")
    sheet.check(pair.lat, np.abs(lat) > 90, "it is not between -90 and 90 degrees")
    name, flag = pair.lon, f"--unit '{pair.lon}=hour'"
    if not _may_be_hours(sheet, pair, lon):
        if pair.kind in ("ra", "ha") and _is_unmarked(sheet, name):
            note(f"{name} is sexagesimal, and is read as hours; see --unit")
        return lon, lat
    for witness in others:
        misses = _misses(sheet, pair, witness)
        if misses and misses[reading := min(misses, key=misses.__getitem__)] < 3:
            note(f"{name} is in {reading}, as {witness.lon} shows")
            return lon * _READINGS[reading][0], lat * _READINGS[reading][1]
    guess(
        f"every {name} is below 24, and is read as degrees; if they are hours, add "
        f"{flag}"
    )
    return lon, lat


def _first_text(sheet: Sheet, name: str) -> str:
    return next((t for t in sheet.head().texts(name) if t.lower() not in BLANKS), "0")


def _is_unmarked(sheet: Sheet, name: str) -> bool:
    text = _first_text(sheet, name)
    return sheet.stated_unit(name) is None and bool(
        re.match(r"[+-]?\d+[: ]\d+[: .]", text)
    )


def _may_be_hours(sheet: Sheet, pair: Pair, lon: Array) -> bool:
    return (
        pair.kind in ("ra", "ha")
        and sheet.stated_unit(pair.lon) is None
        and is_number(_first_text(sheet, pair.lon).replace("-", " +").split()[0])
        and (pair.lon != pair.lat or len(_first_text(sheet, pair.lon).split()) == 2)
        and (pair.lon == pair.lat or is_number(_first_text(sheet, pair.lon)))
        and not _parts(sheet, pair.lon, "ra")
        and 0 < extremes(np.abs(lon))[1] <= 24
    )


def _misses(sheet: Sheet, pair: Pair, witness: Pair) -> dict[str, float]:
    """Return how many degrees ``pair`` is from ``witness``, for each way to read it."""
    head = sheet.head()
    try:
        with Notebook():
            own, other = (np.radians(_degrees(head, each)) for each in (pair, witness))
            if _may_be_hours(head, witness, np.degrees(other[0])):
                return {}
    except InputError:
        return {}
    rows = np.isfinite(own.sum(axis=0) + other.sum(axis=0))
    if not rows.any():
        return {}
    own, other = own[:, rows], other[:, rows]
    vectors = erfa.s2c(*(erfa.g2icrs(*other) if witness.kind == "l" else other))
    if witness.kind == "elon":
        vectors = vectors @ ECLIPTIC_J2000
    return {
        reading: np.degrees(
            np.median(erfa.sepp(erfa.s2c(*(own.T * scales).T), vectors))
        )
        for reading, scales in _READINGS.items()
    }


def _degrees(sheet: Sheet, pair: Pair) -> tuple[Array, Array]:
    in_hours = pair.kind in ("ra", "ha")
    if pair.lon == pair.lat:
        lon, lat = sheet.halves(pair.lon, partial(parse_position, in_hours=in_hours))
        is_decimal = len(_first_text(sheet, pair.lon).split()) == 2
        is_decimal = is_decimal and is_number(_first_text(sheet, pair.lon).split()[0])
        return lon * (
            15 if is_decimal and sheet.stated_unit(pair.lon) == u.hourangle else 1
        ), lat
    return _angle(sheet, pair.lon, "ra", in_hours), _angle(
        sheet, pair.lat, "dec", False
    )


def _parts(sheet: Sheet, name: str, role: str) -> dict[str, str]:
    """Return the columns that go on with the whole hours or degrees in ``name``."""
    stated = read_label(name).stated
    parts = {
        part: other
        for part in ("sign", "minutes", "seconds")
        for other in reversed(sheet.with_role(f"{role} {part}"))
        if read_label(other).stated == stated
    }
    if sheet.role(name) != role or not parts:
        return {}
    whole = [text for text in sheet.head().texts(name) if text.lower() not in BLANKS]
    if all(re.fullmatch(r"[+-]?\d+(\.0*)?", tidy(text)) for text in whole):
        return parts if "minutes" in parts or "sign" in parts else {}
    # Beside a sign column, an angle that has no sign of its own takes that one.
    is_unsigned = not any(tidy(text)[0] in "+-" for text in whole)
    return (
        {"sign": parts["sign"]}
        if "sign" in parts and is_unsigned and "minutes" not in parts
        else {}
    )


def _angle(sheet: Sheet, name: str, role: str, in_hours: bool) -> Array:
    angle = sheet.degrees(name, in_hours)
    if not (parts := _parts(sheet, name, role)):
        return angle
    unit = sheet.stated_unit(name)
    scale = 15 if in_hours and (unit is None or unit == u.hourangle) else 1
    angle = angle * (scale if unit is None else 1)
    south, size = np.signbit(angle), np.abs(angle)
    for part, count, units in (
        ("minutes", 60, (u.min, u.arcmin)),
        ("seconds", 3600, (u.s, u.arcsec)),
    ):
        if (other := parts.get(part)) is not None:
            values = sheet.numbers(other, _part_unit(sheet, other, units))
            sheet.check(other, np.abs(values) > 60, f"{part} must be below 60")
            if (np.isnan(values) & ~np.isnan(size)).any():
                guess(f"where {other} is empty, it counts as zero")
            south = south | (values < 0)
            size = size + np.nan_to_num(np.abs(values)) * scale / count
    if (sign := parts.get("sign")) is not None:
        marks = np.array([tidy(text).upper() for text in sheet.texts(sign)], str)
        minus = np.isin(marks, ["-", "S", "-1", "-1.0"])
        plus = np.isin(marks, ["+", "N", "1", "+1", "1.0", ""])
        sheet.check(sign, ~(minus | plus), "a sign is + or -")
        south = south | minus
    elif (
        role == "dec"
        and sheet.table[name].dtype.kind in "iu"
        and ((angle == 0) & ~south).any()
    ):
        guess(
            f"{name} holds integers, which have no -0; rows with 0 are taken as north"
        )
    note(f"joined: {', '.join([name, *parts.values()])}")
    return np.where(south, -size, size)


def _part_unit(
    sheet: Sheet, name: str, units: tuple[u.UnitBase, ...]
) -> u.UnitBase | None:
    """Return which of a time's or an angle's unit to read in, such as for 0.1 min."""
    stated = sheet.stated_unit(name)
    if stated is None and re.search(r"(?i)(ra|dec?)[dc][ms]$", name):
        raise InputError(
            f"Column {name!r} has no unit; add --unit '{name}=0.1{units[0]}' or the "
            "like."
        )
    return next(
        (unit for unit in units if stated is not None and stated.is_equivalent(unit)),
        None,
    )
