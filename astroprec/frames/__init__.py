"""The coordinate frames. Importing this package adds them to astropy's graph."""

from . import _edges, _yaml
from ._barycentric import MeanEcliptic, MeanEquatorial, TrueEcliptic, TrueEquatorial
from ._observer import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
)

__all__ = [
    "ApparentEcliptic",
    "ApparentEquatorial",
    "CelestialIntermediate",
    "Horizontal",
    "LocalEquatorial",
    "MeanEcliptic",
    "MeanEquatorial",
    "TrueEcliptic",
    "TrueEquatorial",
]

_FRAMES = tuple(globals()[name] for name in __all__)
_edges.register(_FRAMES)
_yaml.register(_FRAMES)
