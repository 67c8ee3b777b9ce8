"""Fast evaluation over many rows: interpolation, threads and a small cache."""

from ._chunks import CHUNK_ROWS, Take, map_chunks
from ._forking import cached_property, fork_safe_lock
from ._rates import and_rate
from ._series import Series, kernel_pays, one_place_each, read_table
from ._settings import max_threads, use_interpolation
from ._smooth import evaluate
from ._tables import EvenTable

__all__ = ["max_threads", "use_interpolation"]
