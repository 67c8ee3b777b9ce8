"""Which columns hold a position, and in what frame."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from astropy.coordinates import FK4, FK5

from .._core import is_angle, is_number
from ..frames import FRAMES
from ._frame_names import component_names, source_class
from ._names import named, read_label, role_of
from ._options import Overrides
from ._reporting import InputError, guess, listed
from ._sheet import Sheet
from ._statements import Stated, as_year, stated_in

# The latitude that goes with each longitude, and the system that the two imply
_KINDS = {
    "ra": ("dec", None),
    "l": ("b", "galactic"),
    "elon": ("elat", "ecliptic"),
    "lon": ("lat", None),
    "az": ("alt", None),
    "ha": ("dec", None),
}


class Pair(NamedTuple):
    """The columns of a position; they are one column if it holds both angles."""

    lon: str
    lat: str
    kind: str  # the longitude's role
    stated: Stated = Stated()

    def __str__(self) -> str:
        return ", ".join(dict.fromkeys(self[:2]))


def _kinds(overrides: Overrides) -> tuple[str, ...]:
    """Return the longitudes that go with the user's frame."""
    if overrides.frame is None:
        return "ra", "l", "elon"
    first = component_names(source_class(overrides.frame))[0]
    return {"l": ("l", "lon"), "lon": ("elon", "lon")}.get(first, (first,))


def _partners(name: str, others: list[str]) -> list[str]:
    """Return those of ``others`` that are named most like ``name``."""

    def traits(each: str) -> tuple[Any, ...]:
        label = read_label(each)
        return label.stated, each[:1] == "_", label.unit == "rad", label.is_plain

    for count in (4, 3, 2, 1):
        if found := [x for x in others if traits(x)[:count] == traits(name)[:count]]:
            return found
    return []


def find_pairs(roles: Mapping[str, str | None], overrides: Overrides) -> list[Pair]:
    """Return every position among columns with these ``roles``."""
    pairs = []
    for kind in _kinds(overrides):
        lons, lats = (
            [n for n in roles if roles[n] == r] for r in (kind, _KINDS[kind][0])
        )
        found = [
            Pair(lon, lat, kind) for lon in lons for lat in _partners(lon, lats)[:1]
        ]
        if len(lats) == 1:
            paired = {pair.lon for pair in found}
            found += [Pair(lon, lats[0], kind) for lon in lons if lon not in paired]
        pairs += found
    for name in (name for name in roles if roles[name] == "position"):
        system = read_label(name).stated.system
        kind = {"galactic": "l", "ecliptic": "elon"}.get(system or "", "ra")
        pairs += [Pair(name, name, kind)] if kind in _kinds(overrides) else []
    return pairs


def is_header(overrides: Overrides, names: Sequence[str]) -> bool:
    """Tell whether ``names`` include a position."""
    if overrides.any_angle:
        return any(
            role_of(n) in ("ra", "dec", "lon", "lat", "elon", "elat") for n in names
        )
    if flags := [flag for flag in (overrides.ra, overrides.dec) if flag]:
        return all(named(names, flag) for flag in flags)
    return bool(find_pairs({name: role_of(name) for name in names}, overrides))


def pairs_in(sheet: Sheet, overrides: Overrides) -> list[Pair]:
    """Return the sheet's positions, each with what is stated of it."""
    roles = {name: sheet.role(name) for name in sheet.table.colnames}
    pairs = [
        pair
        for pair in find_pairs(roles, overrides)
        if pair.lon != pair.lat or sheet.table[pair.lon].info.dtype.kind in "SU"
    ]
    if sheet.is_headless and not (overrides.ra or overrides.dec):
        pairs = _pairs_by_content(sheet, _kinds(overrides)[0])
    return [_with_statement(sheet, pair) for pair in pairs]


def _pairs_by_content(sheet: Sheet, kind: str) -> list[Pair]:
    head, found = sheet.head(), []
    for lon, lat in pairwise(sheet.table.colnames):
        texts = [[text for text in head.texts(name) if text] for name in (lon, lat)]
        # Whole numbers are more likely a count or a name.
        if all(
            all(map(is_angle, t)) and not "".join(t).lstrip("+-").isdigit()
            for t in texts
        ):
            with suppress(InputError):
                lons, lats = head.degrees(lon, False), head.degrees(lat, False)
                if (
                    all(texts)
                    and not ((lons < 0) | (lons > 360) | (np.abs(lats) > 90)).any()
                ):
                    found.append((is_number(texts[0][0]), Pair(lon, lat, kind)))
    return [min(found, key=lambda each: each[0])[1]] if found else []


def _with_statement(sheet: Sheet, pair: Pair) -> Pair:
    stated = Stated(_KINDS[pair.kind][1])
    for source in (
        *(sheet.frames.get(name, Stated()) for name in pair[:2]),
        *(read_label(name).stated for name in pair[:2]),
        *(stated_in(sheet.description(name), is_prose=True) for name in pair[:2]),
    ):
        # An equatorial system, said of other angles, still gives their equinox.
        if stated.system in ("galactic", "ecliptic") and source.system != "of date":
            source = source._replace(system=None)
        if source.system == "of date":
            stated = source
        elif not stated.agrees_with(source) and stated.system != "of date":
            guess(
                f"{pair} are said to be both {stated} and {source}; {stated} is taken; "
                "see --from"
            )
        stated = stated.completed_by(source)
    return pair._replace(stated=stated)


def flagged_pair(sheet: Sheet, overrides: Overrides) -> Pair:
    """Return the pair of which the user has named one column, or both."""
    flags = {"--ra": overrides.ra, "--dec": overrides.dec}
    lon, lat = (flag and sheet.flagged(option, flag) for option, flag in flags.items())
    kinds = [
        kind
        for kind in _kinds(overrides)
        if (lon and sheet.role(lon) == kind)
        or (not lon and lat and sheet.role(lat) == _KINDS[kind][0])
    ]
    kind = (kinds or _kinds(overrides))[0]
    given = lon or lat or ""
    if sheet.role(given) == "position":
        lon = lat = given
    if not (lon and lat):
        others = sheet.with_role(_KINDS[kind][0] if lon else kind)
        others = _partners(given, others)[:1] or others
        if len(others) != 1:
            raise InputError(
                f"Which column goes with {given!r}? The columns are "
                f"{listed(sheet.table.colnames)}; name one with "
                f"{'--dec' if lon else '--ra'}."
            )
        lon, lat = lon or others[0], lat or others[0]
    return _with_statement(sheet, Pair(lon, lat, kind))


def ranked(pairs: list[Pair], header: Stated, overrides: Overrides) -> list[Pair]:
    """Put first the pair that suits the user's frame, or the ICRS or J2000 one."""
    frame: Any = None if overrides.frame is None else source_class(overrides.frame)
    wanted = Stated({FK4: "fk4", FK5: "fk5"}.get(frame), as_year(overrides.equinox))

    def rank(pair: Pair) -> tuple[Any, ...]:
        stated = pair.stated.completed_by(header)
        return (
            (stated.system == "of date") != (frame in FRAMES),
            ["ra", "l", "elon", pair.kind].index(pair.kind),
            stated.year != wanted.year,
            not pair.stated,
            stated.system != "icrs",
            # VizieR marks the columns that it computes.
            pair.lon[:1] == "_",
            not read_label(pair.lon).is_plain,
        )

    pairs = sorted(pairs, key=rank)
    rivals = [pair for pair in pairs if pair.lat == pairs[0].lat]
    if (
        pairs[0].stated
        and len(
            {read_label(p.lon).stated for p in rivals}
            - {Stated(), read_label(pairs[0].lat).stated}
        )
        > 1
    ):
        raise InputError(
            f"The columns {listed([pair.lon for pair in rivals])} could each go with "
            f"{pairs[0].lat!r}, perhaps at different epochs. Choose one with --ra."
        )
    return pairs
