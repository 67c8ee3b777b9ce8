"""Limits on size, which stop a file before it fills the memory."""

from .._reporting import InputError

MAX_ROWS = 10_000_000
# The most lines that may stand above a table
HEAD_LINES = 5000
# Catalogues pack to about a tenth. A hundredth is a repeated pattern, or a trap.
_MAX_PACKING_RATIO, _BYTES_PER_ROW, _ALWAYS_ALLOWED_BYTES = 100, 20, 10**7


def refuse_too_many(rows: int, max_rows: int) -> None:
    """Stop if a table has more rows than we will hold in memory."""
    if rows > max_rows:
        raise InputError(
            f"The input has over {max_rows:,} rows, the limit for a table held in "
            "memory. Follow the Dask recipe in the manual ('Catalogues larger than "
            "memory'), or raise `max_rows=` if you have the memory."
        )


def refuse_too_large(unpacked: int, packed: int, max_rows: int) -> None:
    """Stop if a small file unpacks to more bytes than we will hold."""
    limit = max(
        _MAX_PACKING_RATIO * packed, _BYTES_PER_ROW * max_rows, _ALWAYS_ALLOWED_BYTES
    )
    if unpacked > limit:
        raise InputError(
            f"The input unpacks to over {limit / 1e6:.0f} MB, the limit for a file of "
            "its size. Unpack it yourself, or raise `max_rows=` if you have the memory."
        )


def refuse_too_long(name: str, cell_length: int, rows: int) -> None:
    """Stop if one cell would make its column huge: all are as wide as the longest."""
    if cell_length * rows > 2**31:
        raise InputError(
            f"Column {name!r} has a cell of {cell_length:,} characters, too long for a "
            "table of this many rows. Is a quote left open?"
        )
