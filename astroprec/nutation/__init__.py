"""Nutation models: the short-period motion of the true pole about the mean one."""

from ._base import (
    Nutation,
    NutationAngles,
    check_pair,
    nutation_angles,
    nutation_at,
)
from ._consistent import ConsistentNutation
from ._free_core import PERIOD_DAYS as FREE_CORE_PERIOD_DAYS
from ._free_core import fit_pole
from ._iau2000a import DELAUNAY, PLANETS, TERM_TOLERANCE
from ._observed import ObservedNutation, pole_offsets_of
from ._pole_step import NutationChange, pole_step
from ._registry import NO_NUTATION, NUTATIONS, get_nutation
from ._rigid import harmonics, implied_j2, leverage

__all__ = [
    "ConsistentNutation",
    "Nutation",
    "NutationAngles",
    "ObservedNutation",
    "get_nutation",
]
