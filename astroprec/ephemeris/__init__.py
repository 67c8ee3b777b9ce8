"""Where the Earth, Sun, Moon and planets are."""

from ._bodies import (
    BODIES,
    body_complaint,
    body_error,
    body_error_in_ut,
    body_name,
    from_earth,
)
from ._earth import earth_state
from ._kernels import BUILTIN, read_ephemeris
