"""From files to stars and back: formats, columns and units."""

from ._angles import parse_angle, tidy
from ._catalogue import MAX_ROWS, Catalogue, chunks, make_column
from ._names import named
from ._reading import read_catalogue
from ._reporting import LISTENER, InputError, Listener, note, printable, progress
from ._stars import (
    Stars,
    component_names,
    find_stars,
    is_header,
    own_columns,
    parse_epoch,
    rows_of,
)
from ._typing import infer_types
from ._writing import (
    FORMATS,
    atomic_file,
    check_destination,
    output_format,
    write_table,
)
