"""The stars in a catalogue's columns."""

import argparse
from dataclasses import dataclass
from functools import cache
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

from .._core import Array, Components, known
from ..astrometry import propagate
from ..timescales import parse_time
from ._catalogue import Catalogue, spell_date
from ._names import candidates, find_column, minutes_column, named
from ._reporting import InputError, note

MAS_PER_YEAR = u.mas / u.yr
_OPTIONAL = {
    "pmra": MAS_PER_YEAR,
    "pmdec": MAS_PER_YEAR,
    "parallax": u.mas,
    "rv": u.km / u.s,
}


@cache
def component_names(frame: Any) -> tuple[str, ...]:
    """Return the names of a frame's longitude and latitude."""
    return tuple(frame().representation_component_names)[:2]


def rows_of(time: Time, rows: slice) -> Time:
    """Return the dates of some rows, from one date or a column of them."""
    return time[rows] if time.shape else time


@dataclass
class Stars:
    """Degrees, and any of the `_OPTIONAL` quantities, with NaN where unknown."""

    lon: Array
    lat: Array
    extras: dict[str, Array]
    epoch: Time | None = None

    @property
    def has_motion(self) -> Array:
        """The rows with both proper motions."""
        return np.isfinite(self.extras["pmra"] + self.extras["pmdec"])

    def place(self, rows: slice, source: Any, time: Time, target: Any) -> Array:
        """Return the longitudes and latitudes of ``rows`` in the frame ``target``."""
        extras = {name: values[rows] for name, values in self.extras.items()}
        distance = east = north = velocity = None
        if "parallax" in extras:
            parallax = np.where(extras["parallax"] > 0, extras["parallax"], np.nan)
            distance = 1000 / parallax * u.pc
        if self.epoch is not None:
            moving = np.isfinite(extras["pmra"] + extras["pmdec"])
            east, north = (
                np.where(moving, extras[name], 0) * MAS_PER_YEAR
                for name in ("pmra", "pmdec")
            )
            velocity = extras["rv"] * _OPTIONAL["rv"] if "rv" in extras else None
        parts = Components(
            self.lon[rows] * u.deg,
            self.lat[rows] * u.deg,
            distance,
            east,
            north,
            velocity,
        )
        coord = source.realize_frame(parts.representation())

        if self.epoch is not None:
            stars = SkyCoord(coord, copy=False)
            stars.obstime = rows_of(self.epoch, rows)
            coord = propagate(stars, time).frame
            # The rates in the new frame are not wanted, and cost four times the place.
            coord = coord.realize_frame(coord.data.without_differentials())
        data = coord.transform_to(target).represent_as("unitspherical")
        return np.array([known(data.lon, u.deg), known(data.lat, u.deg)])


def parse_epoch(text: str, calendar: str) -> Time:
    """Read --epoch, for which a bare number is a Julian epoch."""
    return parse_time(spell_date(text, "J"), calendar)


def own_columns(
    names: list[str], frame: Any, arguments: argparse.Namespace
) -> list[str]:
    """Return the two columns that an earlier run added, if they are to be used."""
    if not frame.frame_attributes or arguments.ra or arguments.dec:
        return []
    found = [
        each
        for name in component_names(frame)
        for each in named(names, f"{name}_of_date")
    ]
    return found if len(found) == 2 else []


def is_header(frame: Any, arguments: argparse.Namespace, names: list[str]) -> bool:
    """Tell whether ``names`` include a position in ``frame``."""
    roles = zip(component_names(frame), (arguments.ra, arguments.dec), strict=True)
    return bool(own_columns(names, frame, arguments)) or all(
        candidates(names, role, flag) for role, flag in roles
    )


def find_stars(
    catalogue: Catalogue, frame: Any, arguments: argparse.Namespace
) -> Stars:
    """Read the positions in ``frame``, and whatever is known of their motion."""
    names, roles = catalogue.table.colnames, component_names(frame)
    coords = [c for c in catalogue.table.itercols() if isinstance(c, SkyCoord)]
    if len(coords) == 1 and not is_header(frame, arguments, names):
        return _from_skycoord(coords[0], catalogue, frame, arguments)
    own = own_columns(names, frame, arguments)
    lon_name, lat_name = own or (
        str(find_column(names, role, option, flag, required=True))
        for role, option, flag in zip(
            roles, ("--ra", "--dec"), (arguments.ra, arguments.dec), strict=True
        )
    )
    equinox = str(catalogue.table.meta.get("EQUINOX", 2000))
    if not (frame.frame_attributes or arguments.ra or "2000" in equinox):
        raise InputError(
            f"The input's header gives EQUINOX = {equinox}. Add --from mean-equatorial "
            "and --from-time, or if the columns are ICRS after all, name one with --ra."
        )
    in_hours = roles[0] in ("ra", "ha")
    lon, lat = catalogue.degrees(lon_name, in_hours), catalogue.degrees(lat_name, False)
    catalogue.check(lon_name, np.abs(lon) > 360, "it is more than 360 degrees")
    catalogue.check(lat_name, np.abs(lat) > 90, "it is not between -90 and 90 degrees")
    if (minutes := minutes_column(names)) and not (np.nan_to_num(lat) % 1).any():
        raise InputError(
            f"The angles seem to be split over columns such as {lon_name!r} and "
            f"{minutes!r}. Join each into one, as in 14:04:23 and -00:18:00."
        )
    if (
        in_hours
        and catalogue.stated_unit(lon_name) is None
        and _look_like_hours(lon, lat)
    ):
        note(
            f"every {lon_name} is below 24, and is read as degrees; if they are hours, "
            f"add --unit '{lon_name}=hour'"
        )

    columns = {}
    for role in _OPTIONAL:
        flag = getattr(arguments, role)
        # Beside columns of date, the others still describe the original positions.
        if (role == "parallax" or not arguments.no_motion) and (flag or not own):
            columns[role] = find_column(names, role, f"--{role}", flag)
    used = {role: name for role, name in columns.items() if name is not None}
    if ("pmra" in used) != ("pmdec" in used):
        raise InputError(
            "Only one of the two proper motions has a column that astroprec knows. "
            "Name them with --pmra and --pmdec, or add --no-motion."
        )
    if "pmra" not in used:
        used.pop("rv", None)
    note(f"columns: {', '.join([lon_name, lat_name, *used.values()])}")
    extras = {
        role: catalogue.numbers(name, _OPTIONAL[role]) for role, name in used.items()
    }
    if "rv" in used:
        catalogue.check(
            used["rv"], np.abs(extras["rv"]) > 149_000, "no star is that fast"
        )

    stars = Stars(lon, lat, extras)
    if "pmra" not in used or not stars.has_motion.any():
        note("no proper motion is applied")
    elif "obstime" in frame.frame_attributes:
        raise InputError(
            "Proper motions do not go with apparent places; add --no-motion."
        )
    else:
        stars.epoch = _find_epoch(catalogue, stars, arguments)
    return stars


def _from_skycoord(
    coord: SkyCoord, catalogue: Catalogue, frame: Any, arguments: argparse.Namespace
) -> Stars:
    if frame.frame_attributes:
        raise InputError(f"Column {coord.info.name!r} knows its frame; omit --from.")
    note(f"columns: {coord.info.name}")
    parts = Components.of(coord.frame.transform_to(frame()).data).physical()

    def column(quantity: Any, unit: u.UnitBase) -> Array:
        return np.broadcast_to(known(quantity, unit), coord.shape)

    with np.errstate(divide="ignore"):
        extras = {"parallax": 1000 / column(parts.distance, u.pc)}
    stars = Stars(column(parts.lon, u.deg), column(parts.lat, u.deg), extras)
    if parts.pm_lat is not None and not arguments.no_motion:
        motion = parts.pm_lon_coslat, parts.pm_lat, parts.radial_velocity
        for role, quantity in zip(("pmra", "pmdec", "rv"), motion, strict=True):
            extras[role] = column(quantity, _OPTIONAL[role])
        stars.epoch = coord.obstime
        if stars.epoch is None or arguments.epoch is not None:
            stars.epoch = _find_epoch(catalogue, stars, arguments)
    return stars


def _look_like_hours(lon: Array, lat: Array) -> bool:
    rows = np.isfinite(lon + lat)
    return bool(
        rows.sum() > 2 and np.abs(lon[rows]).max() <= 24 and np.ptp(lat[rows]) > 24
    )


def _find_epoch(
    catalogue: Catalogue, stars: Stars, arguments: argparse.Namespace
) -> Time:
    name = find_column(catalogue.table.colnames, "epoch", "--epoch", None)
    if arguments.epoch is not None:
        if name is not None:
            note(f"--epoch is used in place of the column {name}")
        return parse_epoch(arguments.epoch, arguments.calendar)
    if name is None:
        raise InputError(
            "The input has proper motions but no ref_epoch. What is the epoch of its "
            "positions? Add --epoch (J2016 for Gaia DR3, J1991.25 for Hipparcos, "
            "J2000 for SIMBAD), or --no-motion."
        )
    epoch = catalogue.times(name, arguments.calendar, "J")
    reason = "a star with a proper motion needs its epoch"
    catalogue.check(name, epoch.mask & stars.has_motion, reason)
    return epoch.unmasked
