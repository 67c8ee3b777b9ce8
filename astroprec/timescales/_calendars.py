"""The Julian and Gregorian calendars for any year; year 0 is 1 BCE."""

from typing import Any

from .._core import choose

REFORM_DAY = 2299161  # The Julian day number of Gregorian 1582-10-15
_MARCH_OF_YEAR_0 = 1721118  # That of Julian 0000-03-01


def calendar_name(calendar: Any) -> str:
    """Return the checked value of a ``calendar`` argument."""
    names = ("auto", "julian", "gregorian")
    return choose(calendar, {name: name for name in names}, "calendar")


def _day_number(year: int, month: int, day: int, gregorian: bool) -> int:
    # Count years from March, so that the leap day comes last. The months then repeat
    # their lengths in groups of five, which have 153 days.
    carry, month = divmod(month - 3, 12)
    year += carry
    day_of_year = (153 * month + 2) // 5 + day - 1
    number = _MARCH_OF_YEAR_0 + 365 * year + year // 4 + day_of_year
    if gregorian:
        # Three leap days in 400 years are dropped. The calendars agree from 200 to 300.
        number += 2 - year // 100 + year // 400
    return number


def day_number(year: int, month: int, day: int, calendar: str) -> int:
    """Return the Julian day number of a date, or say why there is no such day."""
    if not 1 <= month <= 12:
        raise ValueError(f"there is no month {month}; the order is year-month-day")
    if calendar == "auto" and (1582, 10, 4) < (year, month, day) < (1582, 10, 15):
        raise ValueError(
            "the Gregorian reform skipped 5 to 14 October 1582; choose the calendar "
            "'julian' or 'gregorian' if you mean one of them"
        )
    gregorian = calendar == "gregorian" or (
        calendar == "auto" and (year, month, day) >= (1582, 10, 15)
    )
    number = _day_number(year, month, day, gregorian)
    length = _day_number(year, month + 1, day, gregorian) - number
    if not 1 <= day <= length:
        name = "Gregorian" if gregorian else "Julian"
        raise ValueError(f"that month has {length} days in the {name} calendar")
    return number


def calendar_date(number: int, calendar: str) -> tuple[int, int, int]:
    """Return the year, month and day of a Julian day number."""
    # This undoes `_day_number`. In quarters of a day, a Gregorian century has the whole
    # length 146097, and a Julian year 1461.
    year, days = 0, number - _MARCH_OF_YEAR_0
    if calendar == "gregorian" or (calendar == "auto" and number >= REFORM_DAY):
        century, quarters = divmod(4 * (days - 2) + 3, 146097)
        year, days = 100 * century, quarters // 4
    years, quarters = divmod(4 * days + 3, 1461)
    month, fifths = divmod(5 * (quarters // 4) + 2, 153)
    carry, month = divmod(month + 2, 12)
    return year + years + carry, month + 1, fifths // 5 + 1
