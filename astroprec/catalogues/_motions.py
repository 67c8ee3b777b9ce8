"""A catalogue's proper motions, distances, radial velocities and epoch."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.time import Time

from .._core import Array, parse_number
from ..timescales import extremes, parse_time
from ._names import read_label
from ._options import Overrides
from ._pairs import Pair
from ._reporting import InputError, guess, listed, note
from ._sheet import BLANKS, Sheet, spell_date
from ._statements import Stated, stated_in

MAS_PER_YEAR, KM_PER_S = u.mas / u.yr, u.km / u.s
# Barnard's Star, the fastest, moves 10.4 arcsec a year; Proxima's parallax is 0.77.
_MOST_ARCSEC_A_YEAR, _MOST_ARCSEC = 11, 0.8


class Motion(NamedTuple):
    """What is known beside the direction, with NaN in rows that lack it."""

    columns: list[str]
    parsecs: Array | None = None
    proper: list[Array] | None = None  # mas a year, eastward and northward
    km_per_s: Array | None = None


def read_motion(sheet: Sheet, pair: Pair, lat: Array, overrides: Overrides) -> Motion:
    """Read the columns that go with ``pair``."""

    def column(role: str, option: str) -> str | None:
        if (flag := getattr(overrides, option)) is not None:
            return sheet.flagged(f"--{option}", flag)
        # Beside columns of date, the others still describe the original positions.
        return (
            None
            if pair.stated.system == "of date"
            else _own_column(sheet, pair, role, option)
        )

    distance = column("distance", "distance") if not overrides.parallax else None
    parallax = column("parallax", "parallax") if not overrides.distance else None
    used, parsecs = _parsecs(sheet, parallax, distance, overrides)
    if overrides.no_motion:
        return Motion(used, parsecs)

    roles = ("pmra", "pmdec") if pair.kind == "ra" else ("pmlon", "pmlat")
    east, north = map(column, roles, ("pmra", "pmdec"))
    if (east is None) != (north is None):
        raise InputError(
            "Only one of the two proper motions has a column that astroprec knows. "
            "Name them with --pmra and --pmdec, or add --no-motion."
        )
    if east and north:
        used, proper = (
            [east, north, *used],
            _proper_motion(sheet, east, north, lat, overrides),
        )
    elif pair.lon == pair.lat and (both := _simbads_motion(sheet)):
        used, proper = [both, *used], sheet.halves(both, _two_numbers)
        note(f"{both} is read as SIMBAD's: mas/yr in ICRS axes, with cos(dec)")
    else:
        if (
            pair.kind != "ra"
            and pair.stated.system != "of date"
            and sheet.with_role("pmra")
        ):
            guess(
                f"the equatorial proper motions do not go with {pair}, and are not used"
            )
        return Motion(used, parsecs)
    if not np.isfinite(proper[0] + proper[1]).any():
        return Motion(used, parsecs)

    km_per_s = None
    if (name := column("rv", "rv")) is not None:
        used, km_per_s = [*used, name], sheet.numbers(name, KM_PER_S)
        sheet.check(name, np.abs(km_per_s) > 149_000, "no star is that fast")
        _say_unit(sheet, [name], "km/s")
    return Motion(used, parsecs, proper, km_per_s)


def _own_column(sheet: Sheet, pair: Pair, role: str, option: str) -> str | None:
    def stated(name: str) -> Stated:
        return read_label(name).stated or stated_in(
            sheet.description(name), is_prose=True
        )

    found = sheet.with_role(role)
    if role.startswith("pm") and (
        others := [n for n in found if not stated(n).agrees_with(pair.stated)]
    ):
        found = [name for name in found if name not in others]
        if not found:
            guess(
                f"{others[0]} is for another equinox than {pair}, and is not used; see "
                f"--{option}"
            )
    for prefer in (
        lambda name: role.startswith("pm") and pair.stated and stated(name),
        lambda name: read_label(name).is_plain,
        lambda name: read_label(name).role,
    ):
        found = list(filter(prefer, found)) or found
    if len(found) > 1 and role != "distance":
        raise InputError(
            f"The columns {listed(found)} could each be {role}. Choose one with "
            f"--{option}."
        )
    return found[0] if found else None


def _simbads_motion(sheet: Sheet) -> str | None:
    names = sheet.with_role("pm")
    return (
        names[0]
        if names and any(len(t.split()) == 2 for t in sheet.head().texts(names[0]))
        else None
    )


def _two_numbers(text: str) -> list[float]:
    if len(words := text.split()) != 2:
        raise ValueError("it needs two numbers")
    return [np.nan if word in BLANKS else parse_number(word) for word in words]


def _say_unit(
    sheet: Sheet, names: list[str], unit: str, rival: str | None = None
) -> None:
    """Say which unit was taken for want of one; with a ``rival``, it is a guess."""
    if not (names := [name for name in names if sheet.stated_unit(name) is None]):
        return
    text = f"no unit is stated for {', '.join(names)}; {unit} is taken"
    # The Gaia archive's text files have no units, but its names are unmistakable.
    if rival is None or {"source_id", "ref_epoch"} & set(sheet.table.colnames):
        note(f"{text}; see --unit")
    else:
        guess(
            f"{text}; for {rival}, add "
            + " ".join(f"--unit '{n}={rival}'" for n in names)
        )


def _parsecs(
    sheet: Sheet, parallax: str | None, distance: str | None, overrides: Overrides
) -> tuple[list[str], Array | None]:
    if parallax is not None:
        mas = sheet.numbers(parallax, u.mas)
        _say_unit(
            sheet,
            [parallax],
            "mas",
            "arcsec" if 0 < extremes(mas)[1] < _MOST_ARCSEC else None,
        )
        return [parallax], 1000 / np.where(mas > 0, mas, np.nan)
    if distance is None:
        return [], None
    if (unit := sheet.stated_unit(distance)) is None:
        text = (
            f"{distance} has no unit; to use it, add --unit '{distance}=pc' or the like"
        )
        if overrides.distance:
            raise InputError(f"Column {text}.")
        note(text)
    # A cone search gives each star's angle from its centre under this name.
    if unit is None or not (overrides.distance or unit.is_equivalent(u.pc)):
        return [], None
    parsecs = sheet.numbers(distance, u.pc)
    return [distance], np.where(parsecs > 0, parsecs, np.nan)


def _proper_motion(
    sheet: Sheet, east: str, north: str, lat: Array, overrides: Overrides
) -> list[Array]:
    unit = sheet.stated_unit(east)
    is_time = unit is not None and len(unit.bases) == 2 and unit.is_equivalent(u.one)
    proper = [
        sheet.numbers(east, u.ms / u.yr) * 15
        if is_time
        else sheet.numbers(east, MAS_PER_YEAR),
        sheet.numbers(north, MAS_PER_YEAR),
    ]
    bare = [
        i for i, name in enumerate((east, north)) if sheet.stated_unit(name) is None
    ]
    is_small = bool(bare) and all(
        extremes(np.abs(proper[i]))[1] < _MOST_ARCSEC_A_YEAR for i in bare
    )
    if is_small and len(bare) == 2 and _are_too_slow_for_mas(sheet, np.hypot(*proper)):
        _say_unit(sheet, [east, north], "arcsec/yr", "mas/yr")
        proper = [part * 1000 for part in proper]
    else:
        _say_unit(sheet, [east, north], "mas/yr", "arcsec/yr" if is_small else None)

    said = f"{east} {sheet.description(east)}".lower()
    stated = None
    if re.search(r"cos|pmra\*|mu.?(ra|alpha)\*|great.circle", said):
        stated = not re.search(r"\b(not|without|no|excl\w*)\b[^.;]*cos|no_?cos", said)
    has_cosine = stated if overrides.pmra_cosdec is None else overrides.pmra_cosdec
    if has_cosine is None:
        has_cosine = not is_time
        flag = "--no-pmra-cosdec" if has_cosine else "--pmra-cosdec"
        note(
            f"{east} is taken {'with' if has_cosine else 'without'} the factor "
            f"cos(dec); see {flag}"
        )
    elif stated not in (None, has_cosine):
        guess(f"--pmra-cosdec overrides what the file says of cos(dec) in {east}")
    return proper if has_cosine else [proper[0] * np.cos(np.radians(lat)), proper[1]]


def _are_too_slow_for_mas(sheet: Sheet, speeds: Array) -> bool:
    """Hardly a star that the eye can see moves less than 0.1 mas a year."""
    speeds = speeds[speeds > 0]
    for name in sheet.with_role("magnitude")[:1] if len(speeds) > 1 else ():
        with suppress(InputError):
            magnitudes = sheet.head().numbers(name)
            return bool(
                np.mean(magnitudes < 7) > 0.5 and np.percentile(speeds, 25) < 0.1
            )
    return False


def read_epoch(
    sheet: Sheet,
    stated: Stated,
    motion: Motion,
    overrides: Overrides,
    spare: Collection[str],
) -> Time | None:
    """Return the date of the positions; ``spare`` columns have another use."""
    names = [
        n
        for role in ("ref_epoch", "epoch")
        for n in sheet.with_role(role)
        if n not in spare
    ]
    own = None if stated.epoch is None else parse_epoch(stated.epoch)
    if overrides.epoch is not None:
        epoch = parse_epoch(overrides.epoch, overrides.calendar)
        if names:
            guess(f"--epoch is used in place of the column {names[0]}")
        elif own is not None and np.abs(own.jyear - epoch.jyear).max() > 0.01:
            guess(f"--epoch is used in place of the file's {stated.epoch}")
        return epoch
    if not names or motion.proper is None:
        return own
    moving = np.isfinite(motion.proper[0] + motion.proper[1])
    epoch = sheet.times(names[0], overrides.calendar, "J")
    sheet.check(
        names[0], epoch.mask & moving, "a star with a proper motion needs its epoch"
    )
    epoch, first = epoch.unmasked, int(moving.argmax())
    is_shared = (epoch.jd1 == epoch.jd1[first]) & (epoch.jd2 == epoch.jd2[first])
    return epoch[first].copy() if is_shared.all() else epoch


def parse_epoch(text: Any, calendar: str = "auto") -> Time:
    """Read an epoch, for which a bare number is a Julian one."""
    return (
        text
        if isinstance(text, Time)
        else parse_time(spell_date(str(text), "J"), calendar)
    )
