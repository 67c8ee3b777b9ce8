"""The frames that users can name."""

from typing import Any

from ._barycentric import MeanEcliptic, MeanEquatorial, TrueEcliptic, TrueEquatorial
from ._observer import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
)
from ._terrestrial import Terrestrial

FRAMES: tuple[Any, ...] = (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
    MeanEcliptic,
    MeanEquatorial,
    Terrestrial,
    TrueEcliptic,
    TrueEquatorial,
)
