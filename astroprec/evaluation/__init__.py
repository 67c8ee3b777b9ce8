"""Fast evaluation of functions of time, for many dates at once.

The other packages mostly call `evaluate`, which chooses between a cache, interpolation
and direct calculation. `Series` sums long trigonometric series, `EvenTable` holds very
slow functions, and `map_chunks` shares any row-by-row work between threads.
"""

from ._chunks import CHUNK_ROWS, Take, map_chunks, once_if_repeated
from ._forking import cached_property, fork_safe_lock
from ._rates import and_rate
from ._series import Series, is_worth_vectorizing, one_place_each, read_table
from ._settings import max_threads, use_interpolation
from ._smooth import evaluate, evaluate_by_chunk
from ._tables import EvenTable

__all__ = ["max_threads", "use_interpolation"]
