"""Stage 1: from bytes to a Table, and back. Nothing here knows of stars."""

from ._column_types import BLANKS, cell_texts, make_column
from ._file_table import FileTable, Request
from ._formats import read_tables
from ._limits import MAX_ROWS, refuse_too_many
from ._units import parse_unit
from ._writers import WRITERS
