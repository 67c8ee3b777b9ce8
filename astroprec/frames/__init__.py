"""The coordinate frames. Importing this package adds them to astropy's graph."""

from . import _edges, _geocentric_edges, _storage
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
from ._terrestrial import Terrestrial

__all__ = [
    "ApparentEcliptic",
    "ApparentEquatorial",
    "CelestialIntermediate",
    "Horizontal",
    "LocalEquatorial",
    "MeanEcliptic",
    "MeanEquatorial",
    "ModelAstrom",
    "Terrestrial",
    "TrueEcliptic",
    "TrueEquatorial",
]

_edges.register()
_geocentric_edges.register()
