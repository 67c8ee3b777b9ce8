"""The "historical" format of astropy's Time."""

from typing import Any

import numpy as np
from astropy.time import Time

from .._core import Array, GuessedFormat, split_mask, time_format_of_list
from ..rotation import UTC_START, utc_is_known
from ._any_epoch import AnyEpochTime, as_any_epoch_time
from ._calendars import REFORM_DAY
from ._formatting import write_dates
from ._guessing import leave_to_astropy, leave_to_later_formats
from ._parsing import date_items, read_items


class TimeHistorical(GuessedFormat):
    """The `~astropy.time.Time` format ``"historical"``: dates of any era, as text.

    It reads what `parse_time` reads, and importing astroprec registers it. The calendar
    is Julian before 1582-10-15. If no format is named, this one is tried last, and not
    on text in astropy's own forms. So ``Time("1054-07-04")`` stays Gregorian; write
    ``"AD 1054-07-04"`` for the Julian.

    Like astropy's formats, it writes the date on the Time's own scale. It adds the name
    of that scale unless it is civil time. For civil time always, see `format_time`.

    Examples
    --------
    >>> from astropy.time import Time
    >>> import astroprec as ap
    >>> Time("21 June 2560 BC")
    <Time object: scale='ut1' format='historical' value=2560 BCE-06-21 00:00:00.000>
    >>> print(Time("J1000").historical)
    AD 0999-12-19 12:00:00.000 TT
    """

    name = "historical"

    def __new__(cls, values: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Let ``Time([a, b])`` join astroprec's times with astropy's."""
        # Astropy refuses a list of several classes of Time, but asks each format first.
        if _mixes_our_times_with_others(values):
            ours = np.empty(values.shape, object)
            for index in np.ndindex(values.shape):
                ours[index] = as_any_epoch_time(values[index])
            return time_format_of_list(ours, *args, **kwargs)
        return super().__new__(cls)

    def _check_val_type(self, val1: Any, val2: Any) -> tuple[Array, None]:
        is_text = all(isinstance(item, str | bytes) for item in val1.flat)
        if not is_text or val2 is not None:
            raise TypeError("The values for the historical format must be text.")
        return val1, None

    def set_jds(self, val1: Array, val2: None) -> None:
        """Read the text. If no scale was asked for, the text chooses it."""
        scale = self._scale
        if self._is_being_guessed():
            leave_to_later_formats(type(self), val1, scale)
            leave_to_astropy(val1)
        time = read_items(*date_items(val1), "auto", scale)
        if scale is None:
            self.scale = time.scale
        else:
            # Text with a suffix or a zone may be on another scale.
            time = getattr(time, scale)
        self.jd1, self.jd2 = np.array(time.jd1), np.array(time.jd2)

    @property
    def value(self) -> Array:
        """The dates as text, which ``Time`` reads back as the same instants."""
        jd1, jd2 = (np.asarray(split_mask(part)[0]) for part in (self.jd1, self.jd2))
        jd = jd1 + jd2
        is_utc = utc_is_known(jd) & (self.scale == "utc")
        texts = write_dates((jd1, jd2), is_utc, "auto", True, self.precision)

        # Without an era, astropy's own formats would take these for Gregorian dates.
        needs_era = (jd < REFORM_DAY - 0.5) & (np.char.find(texts, "BCE") < 0)
        texts = np.char.add(np.where(needs_era, "AD ", ""), texts)
        is_civil = (self.scale == "utc") | ((self.scale == "ut1") & (jd < UTC_START))
        suffix = np.where(is_civil, "", f" {self.scale.upper()}")
        return np.asarray(np.char.add(texts, suffix))


def _mixes_our_times_with_others(values: Any) -> bool:
    if getattr(values, "dtype", None) != np.dtype(object):
        return False
    classes = {type(item) for item in values.flat}
    are_times = all(issubclass(each, Time) for each in classes)
    return are_times and AnyEpochTime in classes and len(classes) > 1
