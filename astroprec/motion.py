"""Another import path for `propagate`."""

from .astrometry import propagate

__all__ = ["propagate"]
