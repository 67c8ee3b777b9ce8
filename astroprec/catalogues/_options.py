"""What the user says about a catalogue, in place of what the file says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._frame_names import component_names, frame_class_of
from .io import MAX_ROWS

# A column's name, or its number counted from 1
ColumnKey = str | int


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read_catalogue`, which describes them."""

    table: int | str | None = None
    encoding: str | None = None
    max_rows: int = MAX_ROWS
    ra: ColumnKey | Sequence[ColumnKey] | None = None
    dec: ColumnKey | Sequence[ColumnKey] | None = None
    pmra: ColumnKey | None = None
    pmdec: ColumnKey | None = None
    parallax: ColumnKey | None = None
    distance: ColumnKey | None = None
    rv: ColumnKey | None = None
    unit: Any = None
    pmra_cosdec: bool | None = None
    no_motion: bool = False
    epoch: Any = None
    frame: Any = None
    equinox: Any = None
    precession: Any = None
    nutation: Any = None
    calendar: str = "auto"
    # Not a keyword: the date to which the command transforms, or its column. A frame
    # of date that states no date has this one, and its column is no epoch.
    target_time: str | None = None

    @property
    def frame_class(self) -> Any:
        """The class of ``frame``, or None."""
        return None if self.frame is None else frame_class_of(self.frame)

    @property
    def longitude_roles(self) -> tuple[str, ...]:
        """The kinds of longitude that go with ``frame``, the most likely first."""
        if self.frame is None:
            return "ra", "l", "elon"
        name = component_names(self.frame_class)[0]
        return {"l": ("l", "lon"), "lon": ("elon", "lon")}.get(name, (name,))
