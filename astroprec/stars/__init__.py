"""The bright stars: their table, names, magnitudes, errors and figures."""

from ._bright_stars import bright_stars, get_star
from ._designations import in_greek
from ._magnitudes import magnitudes_at, magnitudes_of, rows_brighter, years_brighter
from ._names import star_rows
from ._table import figure_lines, labels, stars_at
from ._uncertainty import star_uncertainty

__all__ = ["bright_stars", "get_star", "star_uncertainty"]
