"""Nutation models: the short-period motion of the true pole about the mean one."""

from ._base import Nutation, NutationAngles, check_pair, evaluate_with, nutation_angles
from ._consistent import ConsistentNutation
from ._iau2000a import DELAUNAY, PLANETS, TERM_TOLERANCE
from ._registry import NO_NUTATION, NUTATIONS, get_nutation
from ._rigid import harmonics, implied_j2, leverage

__all__ = ["ConsistentNutation", "Nutation", "NutationAngles", "get_nutation"]
