"""Where the Earth, Sun, Moon and planets are."""

from ._bodies import (
    BODIES,
    body_error,
    body_error_in_ut,
    body_name,
    body_warning,
    from_earth,
)
from ._earth import builtin_earth, earth_state
from ._kernels import BUILTIN, read_ephemeris
