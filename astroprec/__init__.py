"""Astropy coordinate frames with selectable precession and nutation.

Importing the package registers its frames with `~astropy.coordinates.SkyCoord`.
The public names are those in ``__all__``, here and in `astroprec.lab`.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from ._core import __version__, publish
from .astrometry import propagate
from .catalogues import Catalogue, read_catalogue
from .evaluation import max_threads, use_interpolation
from .frames import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
    MeanEcliptic,
    MeanEquatorial,
    TrueEcliptic,
    TrueEquatorial,
)
from .nutation import Nutation, NutationAngles, get_nutation
from .orientation import Orientation, available_models, register_model, sidereal_time
from .precession import (
    P04,
    PolynomialPrecession,
    Precession,
    PrecessionAngles,
    get_precession,
)
from .sky import get_body
from .timescales import ValidityWarning, as_tt, as_ut1, delta_t, format_time, parse_time

__all__ = [
    "P04",
    "ApparentEcliptic",
    "ApparentEquatorial",
    "Catalogue",
    "CelestialIntermediate",
    "Horizontal",
    "LocalEquatorial",
    "MeanEcliptic",
    "MeanEquatorial",
    "Nutation",
    "NutationAngles",
    "Orientation",
    "PolynomialPrecession",
    "Precession",
    "PrecessionAngles",
    "TrueEcliptic",
    "TrueEquatorial",
    "ValidityWarning",
    "__version__",
    "as_tt",
    "as_ut1",
    "available_models",
    "delta_t",
    "format_time",
    "get_body",
    "get_nutation",
    "get_precession",
    "max_threads",
    "parse_time",
    "propagate",
    "read_catalogue",
    "register_model",
    "sidereal_time",
    "use_interpolation",
]

publish(__name__)


def __getattr__(name: str) -> _ModuleType:
    if name in ("lab", "motion"):
        return _import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
