"""The sky over a place: risings, seasons, heliacal dates, alignments and a chart.

A target is a star's name, as for `~astroprec.get_star`; a body's, as for
`~astroprec.get_body`; or a `~astropy.coordinates.SkyCoord`, which is moved by its own
motion if it has one. A :ref:`time <dates>`, a :ref:`year <years>`, a :ref:`place
<places>` or an angle may be text. Arguments broadcast, and a table has a row for each
combination.

``precession=None`` chooses the model by date, and a table's ``meta`` says which it was.
``delta_t`` replaces `astroprec.delta_t`. ``ephemeris`` is as for `~astroprec.get_body`.
The times that come back are in UTC where that is known, and otherwise in UT1;
`~astroprec.format_time` writes them as dates.
"""

from .._core import publish
from ._alignments import alignments, declination
from ._bodies import get_body
from ._chart import plot_sky
from ._epoch_fit import fit_epoch
from ._events import events
from ._heliacal import heliacal
from ._risings import rise_set
from ._sun import seasons, solar_time
from ._targets import is_body

__all__ = [
    "alignments",
    "declination",
    "events",
    "fit_epoch",
    "heliacal",
    "plot_sky",
    "rise_set",
    "seasons",
    "solar_time",
]

publish(__name__)
