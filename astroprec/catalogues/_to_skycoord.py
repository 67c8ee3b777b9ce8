"""Stage 3: from a table and the roles of its columns to a SkyCoord."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, ICRS, FK4NoETerms, SkyCoord
from astropy.time import Time

from .._core import Array, Components, parse_number, values_or_nan
from ..astrometry import icrs_from_fk4
from ..frames import FRAMES
from ._input_frame import DefaultAttributes, find_frame, frames_by_row
from ._options import ReadOptions
from ._reporting import InputError, guess, note
from ._star_data import Motion, star_data
from .columns import (
    KM_PER_S,
    MAS_PER_YEAR,
    Cells,
    ColumnRoles,
    is_time_unit,
    parse_epoch,
    read_position,
)
from .io import BLANKS


def to_skycoord(
    roles: ColumnRoles, options: ReadOptions, defaults: DefaultAttributes
) -> SkyCoord:
    """Return a position for each row, with its motion and its epoch."""
    cells = roles.cells
    lon, lat = read_position(cells, roles.position)
    if roles.finer_position:
        finer = np.array(read_position(cells, roles.finer_position))
        lon, lat = np.where(np.isnan(finer).any(axis=0), [lon, lat], finer)
    motion = _read_motion(cells.lenient(), roles, lat)
    epoch = _read_epoch(cells, roles, options, motion)

    if roles.row_frames:
        groups = list(frames_by_row(cells, roles, options, np.isfinite(lon + lat)))
        frame = groups[0][1] if groups else ICRS()
        if len(groups) > 1 or frame.shape:
            note("as the rows' frames differ, their positions are given in the ICRS")
            for rows, own in groups:
                _to_icrs(rows, _at_epoch(own, epoch, rows), lon, lat, motion.proper)
            frame = ICRS()
    else:
        frame = find_frame(cells, roles.position, options, defaults)
    if motion.proper and type(frame) in FRAMES and "obstime" in frame.frame_attributes:
        raise InputError(
            "Proper motions do not go with apparent places; add `no_motion=True`."
        )
    if motion.proper and epoch is None and isinstance(frame, FK4 | FK4NoETerms):
        guess("the epoch of the positions is taken to be their equinox; see `epoch=`")

    data = star_data(frame, lon, lat, motion)
    coord = SkyCoord(_at_epoch(frame, epoch).realize_frame(data), copy=False)
    if epoch is not None and "obstime" not in frame.frame_attributes:
        coord.obstime = epoch
    return coord


def _read_motion(cells: Cells, roles: ColumnRoles, lat: Array) -> Motion:
    columns, parsecs = roles.motion, None
    if columns.parallax:
        mas = cells.numbers(columns.parallax, u.mas)
        parsecs = 1000 / np.where(mas > 0, mas, np.nan)
    elif columns.distance:
        parsecs = cells.numbers(columns.distance, u.pc)
        parsecs = np.where(parsecs > 0, parsecs, np.nan)
    if not (columns.pmra and columns.pmdec):
        return Motion(parsecs)

    if columns.pmra == columns.pmdec:
        east, north = cells.pairs(columns.pmra, _two_numbers)
    else:
        in_time = is_time_unit(cells.unit(columns.pmra))
        unit, scale = (u.ms / u.yr, 15) if in_time else (MAS_PER_YEAR, 1)
        east = cells.numbers(columns.pmra, unit) * scale
        north = cells.numbers(columns.pmdec, MAS_PER_YEAR)
    east = east if roles.has_cos_dec else east * np.cos(np.radians(lat))
    if not np.isfinite(east + north).any():
        return Motion(parsecs)

    km_per_s = None
    if columns.rv:
        km_per_s = cells.numbers(columns.rv, KM_PER_S)
        is_too_fast = np.abs(km_per_s) > 149_000
        cells.check(columns.rv, is_too_fast, "no star is that fast")
        km_per_s[is_too_fast] = np.nan
    return Motion(parsecs, [east, north], km_per_s)


def _two_numbers(text: str) -> list[float]:
    # Our CSV has an apostrophe before "-546 -1223", which a spreadsheet would subtract.
    if len(words := text.lstrip("'").split()) != 2:
        raise ValueError("it needs two numbers")
    return [np.nan if word in BLANKS else parse_number(word) for word in words]


def _read_epoch(
    cells: Cells, roles: ColumnRoles, options: ReadOptions, motion: Motion
) -> Time | None:
    """Return the date of the positions: the user's, a column's, or the header's."""
    stated = roles.position.frame.epoch
    in_file = None if stated is None else parse_epoch(stated)
    if options.epoch is not None:
        epoch = parse_epoch(options.epoch, options.calendar)
        if roles.epoch:
            guess(f"`epoch=` is used in place of the column {roles.epoch}")
        elif in_file is not None and np.abs(in_file.jyear - epoch.jyear).max() > 0.01:
            guess(f"`epoch=` is used in place of the file's {stated}")
        return epoch
    if roles.epoch is None or motion.proper is None:
        return in_file
    epoch = cells.times(roles.epoch, options.calendar)
    is_moving = np.isfinite(motion.proper[0] + motion.proper[1])
    cells.check(roles.epoch, epoch.mask & is_moving, "a moving star needs its epoch")
    # One epoch for all the rows makes every later step faster.
    epoch, first = epoch.unmasked, int(is_moving.argmax())
    is_shared = (epoch.jd1 == epoch.jd1[first]) & (epoch.jd2 == epoch.jd2[first])
    return epoch[first].copy() if is_shared.all() else epoch


def _at_epoch(frame: Any, epoch: Time | None, rows: Any = ...) -> Any:
    """Give an FK4 frame its epoch, on which its axes depend."""
    if epoch is None or not isinstance(frame, FK4 | FK4NoETerms):
        return frame
    return frame.replicate_without_data(obstime=epoch[rows] if epoch.shape else epoch)


def _to_icrs(
    rows: Array, frame: Any, lon: Array, lat: Array, proper: list[Array] | None
) -> None:
    """Turn the positions and motions of some rows from ``frame``, in place."""
    rates = [np.nan_to_num(part[rows]) << MAS_PER_YEAR for part in proper or ()]
    parts = Components(lon[rows] << u.deg, lat[rows] << u.deg, None, *rates)
    own = frame.realize_frame(parts.representation())
    icrs = Components.of(
        icrs_from_fk4(own)
        if rates and isinstance(frame, FK4 | FK4NoETerms)
        else own.transform_to(ICRS()).data
    )
    lon[rows], lat[rows] = (values_or_nan(x, u.deg) for x in (icrs.lon, icrs.lat))
    turned = (values_or_nan(x, MAS_PER_YEAR) for x in (icrs.pm_lon_coslat, icrs.pm_lat))
    for part, rate in zip(proper or (), turned, strict=False):
        part[rows] = np.where(np.isnan(part[rows]), np.nan, rate)


def from_skycoord_column(coord: SkyCoord, options: ReadOptions) -> SkyCoord:
    """Return a column that is a SkyCoord already, with ``options`` applied."""
    if options.frame_class not in (None, ICRS):
        raise InputError(f"Column {coord.info.name!r} knows its frame; omit `frame=`.")
    note(f"columns: {coord.info.name}")
    if options.no_motion:
        return SkyCoord(coord.frame.realize_frame(coord.data.without_differentials()))
    if options.epoch is None:
        return coord
    epoch = parse_epoch(options.epoch, options.calendar)
    if isinstance(coord.frame, FK4 | FK4NoETerms):
        return SkyCoord(coord.frame.replicate(obstime=epoch))
    return SkyCoord(coord.frame.transform_to(ICRS()), obstime=epoch)
