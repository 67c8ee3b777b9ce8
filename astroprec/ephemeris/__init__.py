"""Where the Earth, Sun, Moon and planets are."""

from ._bodies import body_complaint, body_name, from_earth
from ._earth import chosen_ephemeris, earth_state
