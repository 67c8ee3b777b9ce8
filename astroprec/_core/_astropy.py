"""Every use of astropy's private API, each with the reason that no public one serves.

``tests/core/test_astropy_private.py`` fails when astropy changes one of them.
"""

import copy
import copyreg
import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any, Self

import numpy as np
from astropy.coordinates import (
    BaseCoordinateFrame,
    CoordinateFrameInfo,
    SkyOffsetFrame,
    solar_system,
)
from astropy.time import Time, TimeInfo, TimeUnique
from astropy.time.formats import TimeAstropyTime
from astropy.units import Quantity, rad
from astropy.utils import ShapedLikeNDArray, data_info, iers
from astropy.utils.masked import Masked, MaskedNDArray

from ._arrays import copy_without_repeats

# The keys of `as_dict` that hold a Time's numbers
TIME_ARRAYS = ("jd1", "jd2", "_delta_ut1_utc", "_delta_tdb_tt")


def julian_date_of(time: Time) -> tuple[Any, Any]:
    """Return ``time.jd1`` and ``time.jd2``, which for one date are slow to read."""
    if time.shape or time.masked:
        return time.jd1, time.jd2
    return float(time._time.jd1), float(time._time.jd2)


def stored_ut1_minus_utc(time: Time) -> Any:
    """Return ``time.delta_ut1_utc``, or None where astropy would have to look it up."""
    return getattr(time, "_delta_ut1_utc", None)


def stored_tdb_minus_tt(time: Time) -> Any:
    """Return ``time.delta_tdb_tt``, or None where astropy would have to compute it."""
    return getattr(time, "_delta_tdb_tt", None)


class ConvertingTimeInfo(TimeInfo):
    """Saves a `ConvertingTime` as astropy's own Time is saved."""

    def iter_str_vals(self) -> Any:
        """Write the Time's own format to a text file, whatever a table prints."""
        # An info refers to its Time only weakly, so that must be kept until the end.
        plain = self._parent.plain()
        yield from plain.info.iter_str_vals()

    def _represent_as_dict(self, *args: Any) -> dict[str, Any]:
        # Astropy reads back only the classes that it lists.
        saved = super()._represent_as_dict(*args)
        return saved | {"__class__": "astropy.time.core.Time"}


class ConvertingTime(Time):
    """A Time whose subclass decides how it changes scale and is compared.

    Setting ``delta_ut1_utc`` would not do: arithmetic drops it, and astropy would still
    go through UTC, which ERFA refuses before the year -4799.
    """

    def converted(self, scale: str) -> Time:
        """Return the same instants on ``scale``."""
        raise NotImplementedError

    def comparable(self, other: Any) -> tuple[Time, Any]:
        """Return both times on a scale on which they can be compared."""
        raise NotImplementedError

    def plain(self) -> Time:
        """Return the same numbers as astropy's own class."""
        return self.replicate(cls=Time)

    def with_dates(self, time: Time) -> Time:
        """Return the dates and scale of ``time``, with this one's format and place."""
        new = self.replicate()
        new._take_dates(time)
        for name in ("_delta_ut1_utc", "_delta_tdb_tt"):
            vars(new).pop(name, None)
        return new

    def _take_dates(self, time: Time) -> None:
        details = time.scale, self.precision, self.in_subfmt, self.out_subfmt
        self._time = self.FORMATS[self.format](
            time._time.jd1, time._time.jd2, *details, from_jd=True
        )

    def _set_scale(self, scale: str) -> None:
        if scale == self.scale or scale not in self.SCALES or scale == "local":
            super()._set_scale(scale)
        else:
            self._take_dates(self.converted(scale))

    def _time_comparison(self, other: Any, op: Any) -> Any:
        return Time._time_comparison(*self.comparable(other), op)

    def __reduce_ex__(self, protocol: Any) -> Any:
        # A pickle names only what is public, and this function restores the class.
        return import_module("astroprec").parse_time, (self.plain(),)

    def __repr__(self) -> str:
        return repr(self.plain())

    def _astropy_repr_in_frame(self) -> str:
        # A frame would print str(self), and nobody can read a Julian date.
        return str(self.replicate(format="historical") if self.format == "jd" else self)


class GuessedFormat(TimeUnique):
    """A format that knows when it is only being tried, and sees only given values."""

    @staticmethod
    def _is_being_guessed() -> bool:
        """Tell if the Time that is being made was given no ``format``.

        Astropy calls a format in the same way in both cases, so we ask its caller.
        """
        caller = inspect.currentframe()
        while caller and caller.f_code is not Time._get_time_fmt.__code__:
            caller = caller.f_back
        return caller is not None and caller.f_locals["format"] is None

    @classmethod
    def _fill_masked_values(cls, val: Any, val2: Any, mask: Any, in_subfmt: str) -> Any:
        # Astropy puts a date of its own under a mask. Repeat one of the user's instead.
        filled, val2 = super()._fill_masked_values(val, val2, mask, in_subfmt)
        mask = np.broadcast_to(mask, filled.shape)
        if not mask.all():
            filled[mask] = filled[~mask][0]
        return filled, val2


def time_format_of_list(times: Any, *args: Any, **kwargs: Any) -> Any:
    """Join an array of Times of one class, as ``Time([a, b])`` does inside."""
    return TimeAstropyTime(times, *args, **kwargs)


# Astropy's masked arrays without a unit, as in a masked Time, lose their mask in a
# pickle and then fail. A process pool that is sent one hangs.
copyreg.pickle(MaskedNDArray, lambda array: (Masked, (array.unmasked, array.mask)))
# Astropy 7.1 cannot pickle a table with a masked Quantity either, because the class of
# the column's info is missing from the module that it claims to be in.
_MASKED_INFO = type(Masked(Quantity).info)
if _MASKED_INFO.__module__ == data_info.__name__:
    vars(data_info).setdefault(_MASKED_INFO.__name__, _MASKED_INFO)


def open_named_kernel(name: str) -> Any:
    """Open a JPL kernel by a name such as "de440" or by URL, downloading it once.

    The public way would close the kernel that ``solar_system_ephemeris`` has open.
    """
    return solar_system._get_kernel(name)


def chosen_iers_table() -> iers.IERS | None:
    """Return what ``earth_orientation_table`` is set to; its ``get`` may download."""
    return iers.earth_orientation_table._value


def attributes_equivalent(left: Any, right: Any) -> bool:
    """Compare one frame attribute; the public method compares all or none."""
    return bool(BaseCoordinateFrame._frameattr_equiv(left, right))


def unchecked_angle(kind: type, radians: Any) -> Any:
    """Return an array as a Longitude or a Latitude, whose range it must lie within.

    The public way checks the range, which takes a tenth of a transform's time.
    """
    angle = radians.view(kind)
    angle._unit = rad
    return angle


def unchecked_representation(kind: type, components: dict[str, Any]) -> Any:
    """Return a representation whose components have the right types, and one shape.

    The public way checks the range of each angle once more.
    """
    data: Any = object.__new__(kind)
    for name, component in components.items():
        setattr(data, f"_{name}", component)
    data._differentials = {}
    return data


def with_rates(data: Any, rates: Any) -> Any:
    """Give new ``data`` the velocities that were made for it, in place.

    The public ways check the units again, which takes as long as a transform.
    """
    if rates is not None:
        data._differentials = {"s": rates}
    return data


def realized(frame: BaseCoordinateFrame, data: Any) -> BaseCoordinateFrame:
    """Return ``frame.realize_frame(data)``, by copying the frame where that will do.

    The public way checks every attribute, and the units of the velocities, once more.
    For one star that takes a tenth of the transform's time.
    """
    # An offset frame rewraps its longitudes, and other shapes need broadcasting.
    if isinstance(frame, SkyOffsetFrame) or frame.shape not in ((), data.shape):
        return frame.realize_frame(data)
    result = object.__new__(type(frame))
    for name in frame.frame_attributes:
        vars(result)[f"_{name}"] = getattr(frame, f"_{name}")
    vars(result).update(
        _data=data,
        _shape=data.shape,
        _attr_names_with_defaults=list(frame._attr_names_with_defaults),
        _representation=frame._infer_representation(None, None),
    )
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


class _ShapedColumnInfo(data_info.MixinInfo):
    """Saves a `ShapedColumn` as a Quantity: astropy reads only classes it lists."""

    def _represent_as_dict(self) -> dict[str, Any]:
        quantity = self._parent._as_quantity()
        class_name = f"{type(quantity).__module__}.{type(quantity).__name__}"
        return {"__class__": class_name} | quantity.info._represent_as_dict()


class ShapedColumn(ShapedLikeNDArray):
    """Several arrays of one shape, which are sliced and saved together.

    Astropy's hooks for both, which its own classes use, have private names.
    """

    info = _ShapedColumnInfo()

    def _changed(self, change: Callable[[Any], Any]) -> Self:
        """Return a new object, with ``change`` applied to each array."""
        raise NotImplementedError

    def _as_quantity(self) -> Quantity:
        """Return a structured Quantity, with a field for each array."""
        raise NotImplementedError

    def _apply(self, method: Any, *args: Any, **kwargs: Any) -> Self:
        if callable(method):
            return self._changed(lambda array: method(array, *args, **kwargs))
        return self._changed(lambda array: getattr(array, method)(*args, **kwargs))


class JoinableFrame(BaseCoordinateFrame):
    """A frame that can be stacked even if an attribute has a value for each row.

    To join coordinates, astropy makes a blank one and assigns each part to its rows.
    But it assigns only the data, and refuses a part whose attributes differ.
    """

    def _blank_attribute(self, value: Any) -> Any:
        """Return an attribute of a blank frame, in a form that can take any rows."""
        return value

    def _apply(self, method: Any, *args: Any, **kwargs: Any) -> Any:
        if method == "copy" and not args and not kwargs:
            return self._copy()
        new = super()._apply(method, *args, **kwargs)
        if method is np.empty_like or method is np.zeros_like:
            # These arrays are the new frame's own, so changing them harms no other.
            names = [n for n in self.frame_attributes if _shape_of(getattr(self, n))]
            new._own_attributes = names
            for name in names:
                key = f"_{name}"
                setattr(new, key, self._blank_attribute(getattr(new, key)))
        return new

    def _copy(self) -> Any:
        """Copy the frame, but keep its attributes broadcast.

        A SkyCoord copies the result of every transform. Astropy would then give each
        cell of a grid its own time, which the next transform would have to convert.
        """
        new: Any = object.__new__(type(self))
        for name in self.frame_attributes:
            value = getattr(self, f"_{name}")
            is_default = name in self._attr_names_with_defaults
            vars(new)[f"_{name}"] = value if is_default else _copy_of_attribute(value)
        vars(new).update(
            _data=self.data.copy() if self.has_data else None,
            _shape=self.shape,
            _attr_names_with_defaults=list(self._attr_names_with_defaults),
            _representation=self._representation.copy(),
        )
        if "info" in vars(self):
            new.info = self.info
        return new

    def __setitem__(self, item: Any, value: Any) -> None:
        names = vars(self).get("_own_attributes")
        if not names or type(value) is not type(self):
            super().__setitem__(item, value)
            return
        # Astropy checks the other attributes and the data, on copies without these.
        left_out = {name: type(self).frame_attributes[name].default for name in names}
        self.replicate(**left_out)[item] = value.replicate(**left_out)
        for name in names:
            own, rows = getattr(self, name), getattr(value, name)
            if isinstance(rows, Masked):
                own = Masked(own)
                setattr(self, f"_{name}", own)
            if isinstance(own, Time):
                # Astropy locks a frame's times whenever they are read.
                own.writeable = True
            own[item] = rows
        self.cache.clear()


def _copy_of_attribute(value: Any) -> Any:
    if not _shape_of(value):
        return copy.copy(value)
    if isinstance(value, ShapedLikeNDArray):
        return value._apply(copy_without_repeats)
    return copy_without_repeats(value)


def _shape_of(value: Any) -> tuple[int, ...]:
    return getattr(value, "shape", ())
