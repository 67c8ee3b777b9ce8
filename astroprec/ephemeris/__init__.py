"""Where the Earth, Sun, Moon and planets are."""

from ._bodies import body_complaint, body_name, chosen_ephemeris, from_earth
from ._earth import ORBIT_COMPLAINT, beyond_ephemeris, earth_state
