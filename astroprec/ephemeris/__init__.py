"""Where the Earth is."""

from ._earth import ORBIT_COMPLAINT, beyond_ephemeris, earth_state
