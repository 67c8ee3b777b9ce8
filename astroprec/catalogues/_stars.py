"""The stars in a sheet, as a SkyCoord."""

from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, ICRS, FK4NoETerms, RadialDifferential, SkyCoord
from astropy.time import Time

from .._core import Array, Components, known, with_mask
from ..astrometry import icrs_from_fk4
from ..frames import FRAMES
from ._frame_names import source_class
from ._frames import (
    Fallback,
    equinox_column,
    find_frame,
    frames_by_row,
    header_statement,
    statement_of,
)
from ._motions import (
    KM_PER_S,
    MAS_PER_YEAR,
    Motion,
    parse_epoch,
    read_epoch,
    read_motion,
)
from ._names import named
from ._options import Overrides
from ._pairs import Pair, pairs_in
from ._positions import choose_pair, read_position
from ._reporting import InputError, guess, note
from ._sheet import Sheet

# Astropy's transforms lose the direction of a star whose distance is NaN.
_FAR_PARSECS = 1e6


def has_motion(coord: SkyCoord) -> bool:
    """Tell whether there are proper motions."""
    rates = coord.data.differentials.get("s")
    return rates is not None and not isinstance(rates, RadialDifferential)


def find_stars(sheet: Sheet, overrides: Overrides, fallback: Fallback) -> SkyCoord:
    """Return the stars in a sheet."""
    sheet.units = overrides.units(sheet.table.colnames)
    if not len(sheet.table):
        guess("the input has no rows")
    whole = [each for each in sheet.table.itercols() if isinstance(each, SkyCoord)]
    if len(whole) == 1 and not (
        overrides.ra or overrides.dec or pairs_in(sheet, overrides)
    ):
        return _from_column(whole[0], overrides)

    header = header_statement(sheet)
    pair, others = choose_pair(sheet, header, overrides)
    spare = named(sheet.table.colnames, fallback.time_text or "")
    by_row = equinox_column(sheet, pair, overrides, spare)
    pair = pair._replace(stated=statement_of(sheet, pair, header, others))
    lon, lat = read_position(sheet, pair, others)
    motion = read_motion(sheet, pair, lat, overrides)
    note(f"columns: {', '.join([str(pair), *motion.columns])}")
    epoch = read_epoch(sheet, pair.stated, motion, overrides, [*spare, by_row or ""])

    if by_row is None:
        frame = find_frame(sheet, pair, overrides, fallback)
    else:
        groups = list(
            frames_by_row(sheet, by_row, pair.stated, overrides, np.isfinite(lon + lat))
        )
        frame = groups[0][1] if groups else ICRS()
        if len(groups) > 1 or frame.shape:
            note("as the rows' frames differ, their positions are given in the ICRS")
            for rows, own in groups:
                _bring_to_icrs(
                    rows, _at_epoch(own, epoch, rows), lon, lat, motion.proper
                )
            frame = ICRS()
    if motion.proper:
        _check_motion(frame, epoch, pair, others)

    frame = _at_epoch(frame, epoch)
    coord = SkyCoord(
        frame.realize_frame(star_data(frame, lon, lat, motion)), copy=False
    )
    if epoch is not None and "obstime" not in frame.frame_attributes:
        coord.obstime = epoch
    return coord


def _check_motion(
    frame: Any, epoch: Time | None, pair: Pair, others: list[Pair]
) -> None:
    if type(frame) in FRAMES and "obstime" in frame.frame_attributes:
        raise InputError(
            "Proper motions do not go with apparent places; add --no-motion."
        )
    if epoch is None and isinstance(frame, FK4 | FK4NoETerms):
        guess("the epoch of the positions is taken to be their equinox; see --epoch")
    rivals = [
        p.stated for p in others if p.kind == pair.kind and p.stated.system != "of date"
    ]
    if not all(map(pair.stated.agrees_with, rivals)):
        guess(
            f"the proper motions are taken to be in the frame of {pair}; see --pmra "
            "and --ra"
        )


def _at_epoch(frame: Any, epoch: Time | None, rows: Any = ...) -> Any:
    if epoch is None or not isinstance(frame, FK4 | FK4NoETerms):
        return frame
    return frame.replicate_without_data(obstime=epoch[rows] if epoch.shape else epoch)


def _bring_to_icrs(
    rows: Array, frame: Any, lon: Array, lat: Array, proper: list[Array] | None
) -> None:
    """Turn some rows' places and motions, in place."""
    rates = [np.nan_to_num(part[rows]) << MAS_PER_YEAR for part in proper or ()]
    own = frame.realize_frame(
        Components(
            lon[rows] << u.deg, lat[rows] << u.deg, None, *rates
        ).representation()
    )
    is_fk4 = rates and isinstance(frame, FK4 | FK4NoETerms)
    icrs = Components.of(
        icrs_from_fk4(own) if is_fk4 else own.transform_to(ICRS()).data
    )
    lon[rows], lat[rows] = known(icrs.lon, u.deg), known(icrs.lat, u.deg)
    for part, turned in zip(
        proper or (), (icrs.pm_lon_coslat, icrs.pm_lat), strict=False
    ):
        part[rows] = known(turned, MAS_PER_YEAR) + 0 * part[rows]


def star_data(frame: Any, lon: Array, lat: Array, motion: Motion) -> Any:
    """Return a representation, masked where a position or a motion is missing."""

    def masked(values: Sequence[Array], unit: u.UnitBase) -> list[u.Quantity]:
        missing = np.isnan(values[0] + values[1])
        if not missing.any():
            return [part << unit for part in values]
        return [
            with_mask(np.where(missing, 0, part) << unit, missing) for part in values
        ]

    parsecs, km_per_s = motion.parsecs, motion.km_per_s
    if parsecs is not None and np.isnan(parsecs).all():
        parsecs = None
    if type(frame) not in (ICRS, *FRAMES):
        if parsecs is not None and np.isnan(parsecs).any():
            note(
                "rows without a distance are put at 1 Mpc, as astropy's frames need one"
            )
            parsecs = np.nan_to_num(parsecs, nan=_FAR_PARSECS)
        km_per_s = (
            None if km_per_s is None or parsecs is None else np.nan_to_num(km_per_s)
        )
    elif (
        km_per_s is None
        and motion.proper
        and parsecs is not None
        and np.isnan(parsecs).any()
    ):
        # Without it, SkyCoord would lose the proper motions of those rows.
        km_per_s = np.full(len(lon), np.nan)
    east, north = masked(motion.proper, MAS_PER_YEAR) if motion.proper else (None, None)
    distance = None if parsecs is None else parsecs << u.pc
    velocity = None if km_per_s is None else km_per_s << KM_PER_S
    lon, lat = masked([lon, lat], u.deg)
    return Components(lon, lat, distance, east, north, velocity).representation()


def _from_column(coord: SkyCoord, overrides: Overrides) -> SkyCoord:
    if overrides.frame is not None and source_class(overrides.frame) is not ICRS:
        raise InputError(f"Column {coord.info.name!r} knows its frame; omit --from.")
    note(f"columns: {coord.info.name}")
    if overrides.no_motion:
        return SkyCoord(coord.frame.realize_frame(coord.data.without_differentials()))
    if overrides.epoch is not None:
        epoch = parse_epoch(overrides.epoch, overrides.calendar)
        frame = _at_epoch(coord.frame.replicate_without_data(), epoch).realize_frame(
            coord.data
        )
        if isinstance(frame, FK4 | FK4NoETerms):
            return SkyCoord(frame)
        coord = SkyCoord(frame.transform_to(ICRS()))
        coord.obstime = epoch
    return coord
