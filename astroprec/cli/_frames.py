"""From the command's options to frames."""

import argparse
import re
from collections.abc import Collection, Sequence
from dataclasses import fields, replace
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, ICRS, EarthLocation, FK4NoETerms, SkyCoord
from astropy.time import Time

from .._core import Array, Components, choose, simplify, values_or_nan
from ..astrometry import propagate
from ..catalogues import (
    ATTRIBUTES,
    FRAMES_BY_NAME,
    MAS_PER_YEAR,
    ReadOptions,
    component_names,
    default_models,
    frame_at,
    has_motion,
    name_of,
    note,
    read_attribute,
)
from ..frames import FRAMES, ApparentEquatorial
from ..timescales import Instants

# "JNow" is what telescope programs call the apparent place.
FRAME_NAMES = FRAMES_BY_NAME | {"jnow": ApparentEquatorial}
# The reader's options whose flags have other names
_READER_FLAGS = {
    "equinox": "from_time",
    "precession": "from_precession",
    "nutation": "from_nutation",
}
# Astropy precesses FK4 and FK5 by polynomials, which fail outside these years.
_FK_YEARS = 1000, 3000


def choose_frame(name: str) -> Any:
    """Return the class of the frame that --to or --from names."""
    if re.fullmatch(r"(?i)[bj]?\d{4}(\.\d*)?", name):
        raise ValueError(
            f"{name} is an equinox, and no frame. B1950 is that of the frame fk4, and "
            "J2000 that of fk5 and icrs; give any other with --time or --from-time."
        )
    return choose(name, FRAME_NAMES, "frame")


def _is_jnow(name: str | None) -> bool:
    return simplify(name or "") == "jnow"


def target_time(arguments: argparse.Namespace, target: Any) -> str | None:
    """Return the text of the output's date, or None if its frame needs none."""
    if _is_jnow(arguments.time) or _is_jnow(arguments.from_time):
        raise ValueError(
            "JNow is a frame, and no date: use --to jnow or --from jnow. The present "
            "moment is --time now."
        )
    if arguments.time is None and _is_jnow(arguments.to):
        return "now"
    if arguments.time is None and target in FRAMES:
        raise ValueError(
            f"The frame {name_of(target)} needs a date: add --time, such as J2000 or "
            "now. Or choose another frame with --to, such as icrs, fk5 or galactic."
        )
    return arguments.time


def read_options(
    arguments: argparse.Namespace, target: Any, time: str | None
) -> ReadOptions:
    """Return the reader's keywords, from those of their flags that the command has."""
    given = {
        field.name: getattr(arguments, flag)
        for field in fields(ReadOptions)
        if hasattr(arguments, flag := _READER_FLAGS.get(field.name, field.name))
    }
    source = getattr(arguments, "from")
    if _is_jnow(source):
        # In "--from jnow --to fk5 --time J2000", the time is hardly that of the input.
        if time and "equinox" in target.frame_attributes and not arguments.from_time:
            raise ValueError(
                "--time is the output's equinox here. Give the date of the input with "
                "--from-time, as in --from-time now."
            )
        time = time or "now"
    frame = source and name_of(choose_frame(source))
    return ReadOptions(**given, frame=frame, target_time=time)


class SharedAttributes:
    """Gives the models, place and weather of the output's frame, when it is called.

    An input in a frame of date shares them, unless it states its own. So the reader
    calls first, with that frame's needs and date, and a default model suits both dates.
    """

    def __init__(
        self, arguments: argparse.Namespace, needed: Collection[str], time: Time | None
    ) -> None:
        self._arguments, self._needed = arguments, needed
        self._times = [] if time is None else [time]
        self._chosen: dict[str, Any] | None = None

    def __call__(
        self, needed: Collection[str] = (), times: Sequence[Time] = ()
    ) -> dict[str, Any]:
        if self._chosen is None:
            self._chosen = _frame_attributes(
                self._arguments, {*self._needed, *needed}, [*self._times, *times]
            )
        return self._chosen


def check_dates(
    stars: SkyCoord, target: Any, time: Time | None, epoch: str | None
) -> None:
    """Ask for the date if the stars move, and say if --time or --epoch has no use."""
    if has_motion(stars) and time is None:
        raise ValueError(
            "Proper motions are known, so the place depends on the date: add --time, "
            "such as J2000 or now."
        )
    is_dated = target.frame_attributes or type(stars.frame) in FRAMES
    if time is not None and not (is_dated or has_motion(stars)):
        note(
            f"--time plays no part in {name_of(target)} without proper motions; to "
            "precess to that date, use --to mean-equatorial"
        )
    if epoch and not (has_motion(stars) or isinstance(stars.frame, FK4 | FK4NoETerms)):
        note(
            "--epoch plays no part without proper motions; for the input's equinox, "
            "see --from and --from-time"
        )


def _frame_attributes(
    arguments: argparse.Namespace, needed: Collection[str], times: Sequence[Time]
) -> dict[str, Any]:
    """Return the attributes that were given, and defaults for the models ``needed``."""
    given: dict[str, Any] = {}
    for name in ATTRIBUTES:
        if (value := getattr(arguments, name, None)) is not None:
            given[name] = read_attribute(name, value)
            if name not in needed:
                note(f"--{name.replace('_', '-')} plays no part in this frame")
    if "temperature" in given.keys() & needed and "pressure" not in given:
        note("--temperature plays no part without --pressure")
    if given.get("eop") == "none" and "eop" in needed and any(map(_lacks_utc, times)):
        note("warning: before 1960, --eop none leaves out Delta T, which may be hours")
    missing = {"precession", "nutation"} & set(needed) - set(given)
    return (default_models(missing, times) if missing else {}) | given


def _lacks_utc(time: Time) -> bool:
    """Tell whether a date is not given in UT, and is older than UTC."""
    return time.scale not in ("utc", "ut1") and Instants(time).span[0] < 1960


def make_frame(frame: Any, time: Time | None, attributes: dict[str, Any]) -> Any:
    """Make ``frame`` at ``time``, from those of ``attributes`` that it has."""
    if frame not in FRAMES:
        equinox = _fk_equinox(frame, time)
        return frame() if equinox is None else frame(equinox=equinox)
    if "pressure" in frame.frame_attributes and "location" not in attributes:
        raise ValueError("This frame needs a place: add --location LON,LAT.")
    return frame_at(frame, time, attributes)


def _fk_equinox(frame: Any, time: Time | None) -> str | None:
    """Return the equinox of FK4 or FK5 as a year; None for any other frame."""
    if frame in FRAMES or not frame.frame_attributes:
        return None
    first, last = _FK_YEARS
    if time is not None and (time.shape or not first <= Instants(time).span[0] <= last):
        raise ValueError(
            f"--time is the equinox of {name_of(frame)}, so it must be one date in the "
            f"years {first} to {last}. For others, use --to mean-equatorial."
        )
    equinox = frame().equinox if time is None else time
    if issubclass(frame, FK4 | FK4NoETerms):
        return f"B{equinox.byear:.10g}"
    return f"J{equinox.jyear:.10g}"


def frame_title(frame: Any, time: Time | None) -> str:
    """Return a frame's name, with the equinox of FK4 or FK5."""
    return " ".join(filter(None, [name_of(frame), _fk_equinox(frame, time)]))


def new_column_names(
    frame: Any, time: Time | None, suffix: str | None
) -> tuple[list[str], str]:
    """Return names for a longitude and a latitude in ``frame``, and their suffix."""
    # A CSV file has only these names to say which frame and equinox it holds.
    is_usual = _fk_equinox(frame, time) == _fk_equinox(frame, None)
    title = name_of(frame) if is_usual else frame_title(frame, time).replace(" ", "_")
    suffix = suffix or ("_of_date" if frame in FRAMES else f"_{title}")
    return [name + suffix for name in component_names(frame)], suffix


def frame_as_text(
    frame: Any, time: Time | None, attributes: dict[str, Any]
) -> dict[str, str]:
    """Return a frame's name and attributes, in the forms that the flags take."""
    texts = {"frame": frame_title(frame, time)}
    for name, value in attributes.items():
        if isinstance(value, EarthLocation):
            lon, lat, height = value.to_geodetic()
            value = f"{lon.deg:.12g},{lat.deg:.12g},{height.to_value(u.m):z.3f}"
        if name in frame.frame_attributes:
            texts[name] = str(value)
    return texts


def place(stars: SkyCoord, time: Time | None, target: Any) -> Array:
    """Return the longitudes and latitudes in ``target`` of stars moved to ``time``."""
    coord = propagate(_with_gaps_at_rest(stars), time) if has_motion(stars) else stars
    # The rates in the new frame are not wanted, and cost four times the place.
    coord = coord.frame.realize_frame(coord.data.without_differentials())
    if type(target) not in FRAMES and type(coord) is ICRS:
        # Astropy's frames would lose the direction of a star with no distance.
        parts = Components.of(coord.data)
        coord = ICRS(Components(parts.lon, parts.lat).representation())
    data = coord.transform_to(target).represent_as("unitspherical")
    return np.array(
        np.broadcast_arrays(
            values_or_nan(data.lon, u.deg), values_or_nan(data.lat, u.deg)
        )
    )


def _with_gaps_at_rest(stars: SkyCoord) -> SkyCoord:
    """Give a proper motion of zero to the stars that have none."""
    parts = Components.of(stars.data)
    east, north = (
        values_or_nan(x, MAS_PER_YEAR) for x in (parts.pm_lon_coslat, parts.pm_lat)
    )
    is_missing = np.isnan(east + north)
    if not is_missing.any():
        return stars
    east, north = (np.where(is_missing, 0, x) << MAS_PER_YEAR for x in (east, north))
    data = replace(parts, pm_lon_coslat=east, pm_lat=north).representation()
    filled = SkyCoord(stars.frame.realize_frame(data), copy=False)
    if filled.obstime is None:
        filled.obstime = stars.obstime
    return filled
