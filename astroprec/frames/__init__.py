"""The coordinate frames. Importing this package adds them to astropy's graph."""

from . import _storage
from ._barycentric import MeanEcliptic, MeanEquatorial, TrueEcliptic, TrueEquatorial
from ._listing import FRAMES
from ._observer import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
)
from ._terrestrial import Terrestrial
from .graph import viewpoint_of
from .provider import ModelAstrom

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
