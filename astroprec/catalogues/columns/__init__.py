"""Stage 2: from a Table to a record of which column is what, its unit and its frame."""

from ._cells import Cells, matching_names, parse_epoch, split_keys
from ._column_names import read_label, role_of
from ._motion_columns import KM_PER_S, MAS_PER_YEAR, MotionColumns, is_time_unit
from ._named_positions import named_positions, read_one_angle
from ._position import Position, read_position
from ._roles import ColumnRoles, find_roles
from ._stated_frame import FIRST_FK5_YEAR, StatedFrame, as_year, is_customary, stated_in
