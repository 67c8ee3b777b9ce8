"""The record of which column is what, and the steps that fill it in."""

from typing import NamedTuple

from .._options import ReadOptions
from .._reporting import guess, note
from ._cells import Cells, matching_names
from ._choose_position import (
    find_positions,
    finer_position,
    report_on_position,
    settle_units,
)
from ._frame_columns import columns_of_row_frames, frame_of_header, frame_of_position
from ._motion_columns import (
    MotionColumns,
    assume_motion_units,
    find_motion_columns,
    includes_cos_dec,
)
from ._position import Position


class ColumnRoles(NamedTuple):
    """All that is needed to turn a table into coordinates."""

    cells: Cells  # with the units that the file does not state
    position: Position  # with all that the file says of its frame
    # The same position with more digits, which is used in the rows that have it
    finer_position: Position | None
    motion: MotionColumns
    has_cos_dec: bool
    epoch: str | None
    # The columns that give each row a frame of its own
    row_frames: tuple[str, ...]


def find_roles(cells: Cells, options: ReadOptions) -> ColumnRoles:
    """Work out which column is what, in which unit and in which frame."""
    is_given = options.ra is not None or options.dec is not None
    header = frame_of_header(cells)
    position, *others = find_positions(cells, header, options)
    report_on_position(cells, position, is_given)

    cells = cells.with_units(settle_units(cells, position, others))
    finer = None if is_given else finer_position(cells, position, others)
    if finer:
        note(f"{finer} are used, as they are {position} with more digits")
        others.remove(finer)
    if others and not is_given:
        label = f"{position} ({position.frame})" if position.frame else position
        rest = "; ".join(map(str, others))
        note(f"the position is {label}, and not {rest}; see `ra=` and `dec=`")

    cells = cells.with_affix_of(*position.columns)
    # The column of the dates to transform to is no equinox and no epoch.
    taken = matching_names(cells.names, options.target_time or "")
    row_frames = columns_of_row_frames(cells, position, options, taken)
    # The header may be about another position of this kind, if that one names a frame.
    rivals = [each.frame for each in others if each.kind == position.kind]
    frame = frame_of_position(cells, position, header, is_only_one=not any(rivals))
    position = position._replace(frame=frame)
    epochs = [*cells.with_role("ref_epoch"), *cells.with_role("epoch")]
    epoch = next((name for name in epochs if name not in (*taken, *row_frames)), None)

    motion = find_motion_columns(cells, position, options)
    cells = cells.with_units(assume_motion_units(cells.lenient(), motion))
    has_cos_dec = not motion.pmra or includes_cos_dec(
        cells, motion.pmra, options.pmra_cosdec
    )
    used = dict.fromkeys([*(finer or position).columns, *filter(None, motion)])
    note(f"columns: {', '.join(used)}")
    if motion.pmra and not all(x.is_of_date or x.agrees_with(frame) for x in rivals):
        guess(
            f"the proper motions are taken to be in the frame of {position}; see "
            "`pmra=` and `ra=`"
        )
    return ColumnRoles(cells, position, finer, motion, has_cos_dec, epoch, row_frames)
