"""The bright stars: their table, names and magnitudes."""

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
from ._designations import in_greek

__all__ = ["bright_stars", "get_star"]
