"""The Earth's rotation: the one source of UT1, the polar motion and the pole's offsets.

`EarthRotation` gives the values and their rates at some instants. It takes them from an
`EOP` where the user has stated them, and otherwise from the IERS table and Delta T.
"""

from ._delta_t import delta_t_at, delta_t_at_ut1, delta_t_error, ut1_minus_civil
from ._earth_rotation import EarthRotation, outside_table_warning, past_table_warning
from ._eop import (
    EOP,
    NOTHING_STATED,
    Stated,
    as_eop,
    refuse_two_ut1,
    restored_eop,
    saved_eop,
    stated_in,
)
from ._interpolation import interpolate
from ._leap_seconds import UTC_START, astropy_agrees, leap_seconds_expiry, tai_minus_utc
from ._offsets import OffsetTable, PoleOffsets, offset_table
from ._stored_ut1 import NOT_STATED, is_stated, marked_as_chosen, may_be_look_up
from ._tables import utc_is_known
from ._tides import EARTH_SPIN
