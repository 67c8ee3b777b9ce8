"""From files to SkyCoord and back: formats, columns, units and stated frames."""

from importlib import import_module

from ._catalogue import Catalogue, find_columns, read_angles, read_catalogue, read_table
from ._formats import OUTPUT_FORMATS, output_format, read_sheet, write_table
from ._frame_names import (
    ATTRIBUTES,
    FRAME_NAMES,
    component_names,
    default_model,
    make_frame,
    name_of,
    read_attribute,
    write_attribute,
)
from ._frames import Fallback
from ._motions import KM_PER_S, MAS_PER_YEAR, Motion, parse_epoch
from ._names import named
from ._options import MAX_ROWS, Overrides
from ._reporting import (
    LISTENER,
    InputError,
    Listener,
    Notebook,
    note,
    printable,
    progress,
)
from ._sheet import Sheet, chunks, make_column
from ._stars import find_stars, has_motion, star_data
from ._typing import infer_types
from ._writing import atomic_file, check_destination

__all__ = ["Catalogue", "bright_stars", "get_star", "read_catalogue"]


def __getattr__(name: str) -> object:
    # Version 0.2.0 offered these two here. They belong to a package above this one.
    if name in ("bright_stars", "get_star"):
        return getattr(import_module("astroprec.stars"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
