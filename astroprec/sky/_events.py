"""Every rising, transit and setting between two dates."""

import math
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import QTable

from .._core import Array, JulianDate, choose
from ..ephemeris import body_warning, read_ephemeris
from ..precession import Precession
from ..timescales import Instants, civil_time, parse_time, warn_once
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline, common_shape, flattened
from ._paths import SLACK_DAYS, Path, longest_piece
from ._risings import LIMBS, read_horizon
from ._targets import Target, read_targets

# An event's name is kept as bytes, which need a quarter of the memory.
_EVENT = np.dtype(
    [("row", int), ("days", float), ("event", "S7"), ("az", float), ("alt", float)]
)
# A long search is done in blocks of so many rows, days and events, to save memory.
_ROWS_AT_ONCE = 500
_DAYS_AT_ONCE = 5000
_EVENTS_AT_ONCE = 50_000
_MOST_DAYS = 5_000_000


class _Horizon(NamedTuple):
    """What counts as rising and setting, for each row of a search."""

    latitude: Array  # the observer's, in radians
    altitude: Array  # the true altitude of the skyline, in radians
    limb: int  # one of the values of LIMBS


def events(
    target: Any,
    start: Any,
    stop: Any,
    location: Any,
    *,
    horizon: u.Quantity = 0 * u.deg,
    limb: str = "upper",
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
) -> QTable:
    """List every rising, transit and setting between two dates.

    Parameters
    ----------
    target : str, list of str or `~astropy.coordinates.SkyCoord`
        A star, the Sun, the Moon or a planet, or several.
    start, stop : `~astropy.time.Time` or text for `~astroprec.parse_time`
        The search includes ``start`` and excludes ``stop``, so searches that meet share
        no event. A date alone is midnight at Greenwich.
    location : `~astropy.coordinates.EarthLocation` or text
        The observer's place.
    horizon, limb, pressure, temperature : optional
        As in `rise_set`.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.table.QTable`
        In order of ``time``, each ``event`` ("rise", "transit" or "set") with the
        ``az`` and apparent ``alt`` of the target's centre. Upper transits are listed
        even below the horizon. If the arguments are arrays, ``index`` is the event's
        place in their broadcast and flattened shape. For a list of names, ``target``
        is the name.

    Examples
    --------
    The first sunrise after the polar night in Utqiagvik, Alaska:

    >>> import astroprec as ap
    >>> found = ap.sky.events("Sun", "2022-11-20", "2023-02-01", "71.29N 156.79W")
    >>> ap.format_time(found[found["event"] == "rise"]["time"][0])
    '2023-01-23 22:04:52'
    """
    side, ephemeris = choose(limb, LIMBS, "limb"), read_ephemeris(ephemeris)
    targets = read_targets(target, ephemeris)
    first = Instants(parse_time(start), "start", delta_t)
    skyline = Skyline(location, pressure, temperature)
    horizon = read_horizon(horizon, pressure)
    last = Instants(parse_time(stop), "stop", delta_t)
    shape = common_shape(
        target=targets[0].is_here.shape,
        start=first.shape,
        stop=last.shape,
        location=skyline.shape,
        horizon=horizon.shape,
    )
    # The models must hold for the whole span, and one Delta T must serve both ends.
    span = min(first.span[0], last.span[0]), max(first.span[1], last.span[1])
    observer = Observer.at(first, skyline.location, precession, ephemeris, span)
    last = Instants(last.time, "stop", observer.delta_t)

    jd1, jd2 = (flattened(part, shape) for part in first.tt)
    last_jd1, last_jd2 = (flattened(part, shape) for part in last.tt)
    lengths = (last_jd1 - jd1) + (last_jd2 - jd2)
    _check_lengths(lengths)
    latitude = flattened(skyline.latitude, shape)
    altitude = flattened(skyline.true(horizon, "horizon"), shape)
    observer = observer.flattened(shape)

    # Search for each body, and then for all the stars together.
    parts = [np.empty(0, _EVENT)]
    for each, is_here in targets:
        # A masked time has a length of NaN, and so no events.
        rows = np.flatnonzero(flattened(is_here, shape) & (lengths > 0))
        if isinstance(each, str):
            warn_once([body_warning(each, span, ephemeris)])
        else:
            each = flattened(each, shape)
        for begin in range(0, len(rows), _ROWS_AT_ONCE):
            block = rows[begin : begin + _ROWS_AT_ONCE]
            found = _search(
                each if isinstance(each, str) else each[block],
                (jd1[block], jd2[block]),
                lengths[block],
                observer.rows(block),
                _Horizon(latitude[block], altitude[block], side),
            )
            found["row"] = block[found["row"]]
            for first_event in range(0, len(found), _EVENTS_AT_ONCE):
                some = found[first_event : first_event + _EVENTS_AT_ONCE]
                some["alt"] = skyline.rows(shape, some["row"]).apparent(some["alt"])
            parts.append(found)
    found = np.concatenate(parts)
    del parts

    # Put the events in order of time. Each row may have its own start.
    days_from_first = (jd1[found["row"]] - jd1[found["row"][:1]]) + jd2[found["row"]]
    found = found[np.argsort(days_from_first + found["days"], kind="stable")]
    rows = found["row"]
    tt = jd1[rows], jd2[rows] + found["days"]
    delta_t = None if observer.delta_t is None else observer.delta_t[rows]
    columns = {
        "time": civil_time(tt, delta_t),
        "event": found["event"].astype(str),
        "az": np.degrees(found["az"]) << u.deg,
        "alt": np.degrees(found["alt"]) << u.deg,
    }
    table = QTable(columns, meta=observer.meta, copy=False)
    if shape:
        table["index"] = rows
        if isinstance(target, list | tuple | np.ndarray) and np.size(target):
            names = np.array(target, dtype=object)
            if all(isinstance(name, str) for name in names.flat):
                table["target"] = flattened(names.astype(str), shape)[rows]
    return table


def _check_lengths(days: Array) -> None:
    if (days < 0).any():
        raise ValueError("stop comes before start. Give the earlier date first.")
    if np.nansum(days) > _MOST_DAYS:
        raise ValueError(
            f"That search covers {np.nansum(days):.3g} days in all, at three events a "
            "day. Search shorter spans, or give rise_set an array of sample dates."
        )


def _search(
    target: Target,
    start: JulianDate,
    lengths: Array,
    observer: Observer,
    horizon: _Horizon,
) -> Array:
    """Return the events in ``lengths`` days from ``start``, for a flat list of rows."""
    # The pieces end exactly at the stop, so no kernel is asked for a later date.
    pieces = math.ceil(lengths.max() / longest_piece(target))
    piece_days = lengths / pieces
    block = max(int(_DAYS_AT_ONCE / longest_piece(target)) // len(lengths), 6)
    parts = []
    for begin in range(0, pieces, block):
        end = min(begin + block, pieces)
        # Blocks overlap by a piece, so both find the same time for an event at their
        # border, and only one keeps it.
        before, after = max(begin - 1, 0), min(end + 1, pieces)
        offset = before * piece_days
        with np.errstate(invalid="ignore"):
            tt = start[0], start[1] + offset
            path = Path(target, tt, observer, lengths.shape, after - before, piece_days)
            found = _events_on(path, *horizon)
        found["days"] += offset[found["row"]]
        position = (found["days"] + SLACK_DAYS) / piece_days[found["row"]]
        parts.append(found[(position >= begin) & (position < end)])
    found = np.concatenate(parts)
    found["days"] = np.maximum(found["days"], 0)
    return found


def _events_on(path: Path, latitude: Array, altitude: Array, limb: int) -> Array:
    horizon = path.horizon_crossings(latitude, altitude, limb)
    transits = path.transits()
    found = np.empty(len(horizon.x) + len(transits.x), _EVENT)
    found["row"] = np.r_[horizon.rows, transits.rows]
    found["days"] = np.r_[horizon.x, transits.x]
    found["event"] = "transit"
    found["event"][: len(horizon.x)] = np.where(horizon.is_upward, "rise", "set")
    found["az"], found["alt"] = path.in_the_sky(found["row"], found["days"], latitude)
    return found
