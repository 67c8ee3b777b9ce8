"""From files to SkyCoord and back: formats, columns, units and stated frames."""

from ._angles import parse_angle, parse_position
from ._bright_stars import (
    bright_stars,
    get_star,
    labels,
    magnitudes,
    magnitudes_of,
    rows_brighter,
    star_rows,
    stars_at,
)
from ._catalogue import Catalogue, read_catalogue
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
from ._location import parse_location
from ._motions import MAS_PER_YEAR, Motion, parse_epoch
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
from ._star_names import in_greek
from ._stars import find_stars, has_motion, star_data
from ._typing import infer_types
from ._writing import atomic_file, check_destination

__all__ = ["Catalogue", "bright_stars", "get_star", "read_catalogue"]
