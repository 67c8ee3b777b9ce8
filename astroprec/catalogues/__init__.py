"""Catalogues of stars, read in three stages. Data goes one way.

1. ``io`` turns bytes into a Table, and back. It knows nothing of stars.
2. ``columns`` works out which column is what, its unit, and the stated frame.
3. ``_to_skycoord`` turns the Table and that record into a SkyCoord.

``_reading`` puts the stages in a row.
"""

from importlib import import_module

from ._catalogue import Catalogue, read_catalogue
from ._frame_names import (
    ATTRIBUTES,
    FRAMES_BY_NAME,
    component_names,
    default_models,
    frame_at,
    name_of,
    read_attribute,
)
from ._options import ReadOptions
from ._reading import open_table, read_stars
from ._reporting import ON_NOTE, ON_PROGRESS, chunks, collected_notes, listed, note
from ._star_data import has_motion
from .columns import (
    MAS_PER_YEAR,
    Cells,
    matching_names,
    read_label,
    read_one_angle,
    split_keys,
)
from .io import MAX_ROWS, WRITERS, make_column

__all__ = ["Catalogue", "bright_stars", "get_star", "read_catalogue"]


def __getattr__(name: str) -> object:
    # Version 0.2.0 offered these two here. They belong to a package above this one.
    if name in ("bright_stars", "get_star"):
        return getattr(import_module("astroprec.stars"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
