"""Arrays of positions and motions, with gaps, as one astropy representation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, RadialDifferential, SkyCoord

from .._core import Array, Components, with_mask
from ..frames import FRAMES
from ._reporting import note
from .columns import KM_PER_S, MAS_PER_YEAR

# Astropy's transforms lose the direction of a star whose distance is NaN.
_FAR_PARSECS = 1e6


class Motion(NamedTuple):
    """What is known beside the direction, with NaN in the rows that lack it."""

    parsecs: Array | None = None
    proper: list[Array] | None = None  # mas a year, eastward and northward
    km_per_s: Array | None = None


def has_motion(coord: SkyCoord) -> bool:
    """Tell whether there are proper motions."""
    rates = coord.data.differentials.get("s")
    return rates is not None and not isinstance(rates, RadialDifferential)


def star_data(frame: Any, lon: Array, lat: Array, motion: Motion) -> Any:
    """Return a representation, masked where a position or a motion is missing."""
    parsecs, km_per_s = motion.parsecs, motion.km_per_s
    if parsecs is not None and np.isnan(parsecs).all():
        parsecs = None
    lacks_distances = parsecs is not None and np.isnan(parsecs).any()
    if type(frame) not in (ICRS, *FRAMES):
        if parsecs is not None and lacks_distances:
            note(
                "rows without a distance are put at 1 Mpc, as astropy's frames need one"
            )
            parsecs = np.nan_to_num(parsecs, nan=_FAR_PARSECS)
        if km_per_s is not None:
            km_per_s = None if parsecs is None else np.nan_to_num(km_per_s)
    elif lacks_distances and motion.proper and km_per_s is None:
        # Without a radial velocity, SkyCoord would lose the motions of those rows.
        km_per_s = np.full(len(lon), np.nan)
    east, north = (
        _masked(motion.proper, MAS_PER_YEAR) if motion.proper else (None, None)
    )
    distance = None if parsecs is None else parsecs << u.pc
    velocity = None if km_per_s is None else km_per_s << KM_PER_S
    lon, lat = _masked([lon, lat], u.deg)
    return Components(lon, lat, distance, east, north, velocity).representation()


def _masked(pair: Sequence[Array], unit: u.UnitBase) -> list[u.Quantity]:
    """Return two arrays as quantities, both masked where either is NaN."""
    missing = np.isnan(pair[0] + pair[1])
    mask = missing if missing.any() else None
    return [with_mask(np.nan_to_num(part, copy=False) << unit, mask) for part in pair]
