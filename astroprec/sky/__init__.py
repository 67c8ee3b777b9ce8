"""The sky over a place: risings, seasons, heliacal dates, alignments and a chart.

A target is a star's name, as for `~astroprec.get_star`; a body's, as for
`~astroprec.get_body`; or a `~astropy.coordinates.SkyCoord`, which is moved by its own
motion if it has one. Times may be text for `~astroprec.parse_time`, and years count 0
for 1 BCE. Arguments broadcast, and a table has a row for each combination.

``precession=None`` chooses by date, and a table's ``meta`` says which model that was.
``delta_t`` replaces `astroprec.delta_t`. The times that come back are in UTC where
that is known, and otherwise in UT1; print them with `~astroprec.format_time`.
"""

from .._core import publish
from ._alignments import alignments, declination
from ._bodies import get_body
from ._chart import plot_sky
from ._heliacal import heliacal
from ._risings import rise_set
from ._sun import seasons, solar_time
from ._targets import is_body

__all__ = [
    "alignments",
    "declination",
    "heliacal",
    "plot_sky",
    "rise_set",
    "seasons",
    "solar_time",
]

publish(__name__)
