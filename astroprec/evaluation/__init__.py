"""Fast evaluation over many rows: interpolation, threads and a small cache."""

from ._settings import max_threads, use_interpolation

__all__ = ["max_threads", "use_interpolation"]
