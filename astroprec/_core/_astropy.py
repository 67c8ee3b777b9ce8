"""Every use of astropy's private API, each with the reason that no public one serves.

``tests/core/test_astropy_private.py`` fails when astropy changes one of them.
"""

from typing import Any

from astropy.coordinates import BaseCoordinateFrame, CoordinateFrameInfo, SkyOffsetFrame
from astropy.time import Time, TimeInfo
from astropy.utils import iers

# The keys of `as_dict` that hold a Time's numbers
TIME_ARRAYS = ("jd1", "jd2", "_delta_ut1_utc", "_delta_tdb_tt")


def stored_ut1_minus_utc(time: Time) -> Any:
    """Return ``time.delta_ut1_utc``, or None where astropy would have to look it up."""
    return getattr(time, "_delta_ut1_utc", None)


def stored_tdb_minus_tt(time: Time) -> Any:
    """Return ``time.delta_tdb_tt``, or None where astropy would have to compute it."""
    return getattr(time, "_delta_tdb_tt", None)


class _PlainTimeInfo(TimeInfo):
    def _represent_as_dict(self, *args: Any) -> dict[str, Any]:
        # Astropy reads back only the classes that it lists.
        saved = super()._represent_as_dict(*args)
        return saved | {"__class__": "astropy.time.core.Time"}


class ConvertingTime(Time):
    """A Time that changes scale by `converted`, and is saved as a plain one.

    Setting ``delta_ut1_utc`` would not do: arithmetic drops it, and astropy would still
    go through UTC, which ERFA refuses before the year -4799.
    """

    info = _PlainTimeInfo()

    def converted(self, scale: str) -> Time:
        """Return the same instants on ``scale``."""
        raise NotImplementedError

    def plain(self) -> Time:
        """Return the same numbers as astropy's own class."""
        return self.replicate(cls=Time)

    def _set_scale(self, scale: str) -> None:
        if scale == self.scale or scale == "local":
            super()._set_scale(scale)
            return
        time = self.converted(scale)
        details = scale, self.precision, self.in_subfmt, self.out_subfmt
        self._time = self.FORMATS[self.format](
            time.jd1, time.jd2, *details, from_jd=True
        )

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Time, (self.plain(),)

    def __repr__(self) -> str:
        return repr(self.plain())


def chosen_iers_table() -> iers.IERS | None:
    """Return what ``earth_orientation_table`` is set to; its ``get`` may download."""
    return iers.earth_orientation_table._value


def attributes_equivalent(left: Any, right: Any) -> bool:
    """Compare one frame attribute; the public method compares all or none."""
    return bool(BaseCoordinateFrame._frameattr_equiv(left, right))


def with_rates(data: Any, rates: Any) -> Any:
    """Give new ``data`` the velocities that were made for it, in place.

    The public ways check the units again, which takes as long as a transform.
    """
    if rates is not None:
        data._differentials = {"s": rates}
    return data


def realized(frame: BaseCoordinateFrame, data: Any) -> BaseCoordinateFrame:
    """Return ``frame.realize_frame(data)``, using up new ``data``; see `with_rates`."""
    if not data.differentials or frame.shape not in ((), data.shape):
        return frame.realize_frame(data)
    rates, data._differentials = data.differentials["s"], {}
    result = frame.realize_frame(data)
    with_rates(result.data, rates)
    result.cache.clear()
    return result


def as_dict(item: Any) -> dict[str, Any]:
    """Return all the state of a Time or a frame, which only this method lists."""
    return item.info._represent_as_dict()


def time_from_dict(saved: dict[str, Any]) -> Time:
    """Undo `as_dict` for a Time."""
    return Time.info._construct_from_dict(saved)


class FrameInfo(CoordinateFrameInfo):
    """Saves a frame column as a SkyCoord: astropy reads back only classes it lists."""

    @property
    def file_format(self) -> str | None:
        """What astropy is now writing the column to, which it tells nobody else."""
        return self._serialize_context

    def _represent_as_dict(self) -> dict[str, Any]:
        saved = super()._represent_as_dict()
        in_file = self.file_format in ("ecsv", "fits", "hdf5", "parquet")
        if in_file and not isinstance(self._parent, SkyOffsetFrame):
            saved["__class__"] = "astropy.coordinates.sky_coordinate.SkyCoord"
            saved["frame"] = self._parent.name
        return saved
