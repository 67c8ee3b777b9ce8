"""Nutation models: the short-period motion of the true pole about the mean one."""

from ._base import Nutation, NutationAngles, nutation_angles
from ._registry import NO_NUTATION, NUTATIONS, get_nutation

__all__ = ["Nutation", "NutationAngles", "get_nutation"]
