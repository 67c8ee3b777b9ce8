"""The coordinate frames. Importing this package adds them to astropy's graph."""

from . import _edges, _storage
from ._barycentric import MeanEcliptic, MeanEquatorial, TrueEcliptic, TrueEquatorial
from ._listing import FRAMES
from ._observer import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
    viewpoint_of,
)
from ._provider import ModelAstrom

__all__ = [
    "ApparentEcliptic",
    "ApparentEquatorial",
    "CelestialIntermediate",
    "Horizontal",
    "LocalEquatorial",
    "MeanEcliptic",
    "MeanEquatorial",
    "ModelAstrom",
    "TrueEcliptic",
    "TrueEquatorial",
]

_edges.register()
