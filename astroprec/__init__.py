"""Astropy coordinate frames with selectable precession and nutation.

Importing the package registers its frames with `~astropy.coordinates.SkyCoord`.
The public names are those in ``__all__``, here, in `astroprec.sky` and in
`astroprec.lab`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._core import __version__, publish
from .astrometry import ModelErfa, propagate
from .evaluation import max_threads, use_interpolation
from .frames import (
    ApparentEcliptic,
    ApparentEquatorial,
    CelestialIntermediate,
    Horizontal,
    LocalEquatorial,
    MeanEcliptic,
    MeanEquatorial,
    ModelAstrom,
    Terrestrial,
    TrueEcliptic,
    TrueEquatorial,
)
from .nutation import (
    ConsistentNutation,
    Nutation,
    NutationAngles,
    ObservedNutation,
    get_nutation,
)
from .orientation import Orientation, available_models, register_model, sidereal_time
from .precession import (
    P04,
    PolynomialPrecession,
    Precession,
    PrecessionAngles,
    get_precession,
)
from .rotation import EOP
from .timescales import (
    TimeHistorical,
    ValidityWarning,
    as_tt,
    as_ut1,
    delta_t,
    delta_t_uncertainty,
    format_time,
    parse_time,
)

if _TYPE_CHECKING:
    from .catalogues import Catalogue, read_catalogue
    from .sky import get_body
    from .stars import bright_stars, get_star, star_uncertainty

# Loaded on first use, so that a program which only transforms starts sooner
_LATE = {
    "Catalogue": "catalogues",
    "bright_stars": "stars",
    "get_star": "stars",
    "star_uncertainty": "stars",
    "read_catalogue": "catalogues",
    "get_body": "sky",
}

__all__ = [
    "EOP",
    "P04",
    "ApparentEcliptic",
    "ApparentEquatorial",
    "Catalogue",
    "CelestialIntermediate",
    "ConsistentNutation",
    "Horizontal",
    "LocalEquatorial",
    "MeanEcliptic",
    "MeanEquatorial",
    "ModelAstrom",
    "ModelErfa",
    "Nutation",
    "NutationAngles",
    "ObservedNutation",
    "Orientation",
    "PolynomialPrecession",
    "Precession",
    "PrecessionAngles",
    "Terrestrial",
    "TimeHistorical",
    "TrueEcliptic",
    "TrueEquatorial",
    "ValidityWarning",
    "__version__",
    "as_tt",
    "as_ut1",
    "available_models",
    "bright_stars",
    "delta_t",
    "delta_t_uncertainty",
    "format_time",
    "get_body",
    "get_nutation",
    "get_precession",
    "get_star",
    "max_threads",
    "parse_time",
    "propagate",
    "read_catalogue",
    "register_model",
    "sidereal_time",
    "star_uncertainty",
    "use_interpolation",
]

publish(__name__)


def __getattr__(name: str) -> object:
    if name in ("catalogues", "lab", "motion", "sky", "stars"):
        return _import_module(f".{name}", __name__)
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(_import_module(f".{_LATE[name]}", __name__), name)
    publish(__name__)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
