"""The written forms of a date."""

import datetime
import math
import re
from fractions import Fraction
from typing import NamedTuple

import erfa

from .._core import tidy
from ..rotation import UTC_START, leap_seconds_expiry
from ._calendars import calendar_date, day_number

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FORMS = (
    "write it like '2560 BCE-06-21 22:00', '21 June 2560 BC', '-2559-06-21', "
    "'10500 BP', 'J-2500' or 'JD 786554.5'"
)
_MOST_YEARS = 10**9

# The patterns see text in lower case, with single spaces.
_NUMBER = r"[+-]?\d+(?:\.\d*)?"
_SCALE = re.compile(r"(?<![a-z])(utc|ut1|ut|gmt|tt|tdb|tai|tcb|tcg|z)$")
_CIVIL_SUFFIXES = ("utc", "ut", "gmt", "z")
_EPOCH = re.compile(rf"([jb]) ?({_NUMBER})")
_DAY_COUNT = re.compile(rf"(jd|mjd) ?({_NUMBER})")
# Astropy's "yday" format, as in 2001:003:04:05:06
_DAY_OF_YEAR = re.compile(r"(\d{4}):(\d{3})(?::(.+))?")
# The day with which a date begins in astropy's formats "iso", "isot", "fits" and "yday"
_ISO_DAY = re.compile(r"(\d{4}|[+-]\d{5})(?:-(\d\d?)-(\d\d?)|:\d{1,3})(?!\d)")
# A whole date in one of those formats, or a faulty attempt at one
_LIKE_ISO = re.compile(r"\d{4}(?:(?:-\d+)+|:\d+)(?:[ t:][\d:.]*)? ?z?")
_ERFAS_FIRST_YEAR = -4799
_CLOCK = re.compile(
    r"""
    (?: ,?\ (?:at\ )? | (?<=\d)t )
    (?P<hour>\d\d?)
    # The minutes may be left out only before am or pm.
    (?: :(?P<minute>\d\d) (?: :(?P<second>\d\d(?:\.\d*)?) )? | (?=\ ?[ap]\.?m) )
    (?: \ ?(?P<half>[ap])\.?m\.? )?
    (?: \ ?(?P<sign>[+-]) (?P<zone_hours>[01]\d) (?: :?(?P<zone_minutes>[0-5]\d) )? )?
    $""",
    re.VERBOSE,
)
# "cal" marks a radiocarbon date that has been calibrated.
_ERA = re.compile(
    r"(?<![a-z])(?:cal\.? ?)?(b\.?c\.?(?:e\.?)?|a\.?d\.?|c\.?e\.?)(?![a-z])"
)
_GROUPED = r"\d{1,3}(?:,\d{3})+"
_BEFORE_PRESENT = re.compile(
    rf"({_GROUPED}|\d+(?:\.\d+)?) ?(ka|kyr?|a|yrs?|years?)? ?(?:cal\.? ?)?b\.?p\.?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>[a-z]{3,})\.?"


def _date_forms(year: str) -> list[str]:
    """Return the patterns of a date, given the pattern of its year."""
    return [
        # 1054-07-04
        rf"{year} ?-(?P<month>\d\d?)(?:-(?P<day>\d\d?))?",
        # 4th of July 1054, or July 1054
        rf"(?:{_DAY}(?: of |[ -]))?{_MONTH_NAME}(?:,? |-(?=\d+ ?@|@)){year}",
        # July 4, 1054
        rf"{_MONTH_NAME} {_DAY},? {year}",
        # 1054 July 4
        rf"{year}(?:,? |-){_MONTH_NAME}(?:[ -]{_DAY})?",
        year,
    ]


_YEAR = r"(?P<year>[+-]?\d+)"
# An @ stands for the era, which marks the number beside it as the year.
_MARKED_YEAR = rf"(?P<before>@ ?)?{_YEAR}(?(before)| ?@)"
_MARKED_DATES = [*_date_forms(_MARKED_YEAR), rf"{_MARKED_YEAR},? {_DAY} {_MONTH_NAME}"]
_DATES = [*_date_forms(_YEAR), r"(?P<year>\d{4})[/.](?P<month>\d\d?)[/.](?P<day>\d\d?)"]


class Reading(NamedTuple):
    """One date, as read."""

    jd1: float
    jd2: float
    scale: str
    year: int  # as it was written, with 0 for 1 BCE
    is_epoch: bool = False


class _Clock(NamedTuple):
    """A time of day, as written."""

    minutes: int = 0  # from midnight
    second: float = 0.0
    zone_minutes: int | None = None  # ahead of Greenwich


def as_text(item: str | bytes) -> str:
    """Return a plain string, also for bytes and for NumPy's strings."""
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item)


def tidy_date(text: str) -> str:
    """Return text in lower case, with single spaces and plain minus signs."""
    return " ".join(tidy(text).lower().split())


def has_astropys_form(text: str) -> bool:
    """Tell if ``text`` is an epoch or an ISO date, with nothing that only we read."""
    text = tidy_date(text)
    return bool(_LIKE_ISO.fullmatch(text) or _EPOCH.fullmatch(text))


def is_early_iso_date(text: str) -> bool:
    """Tell if astropy reads the day in ``text`` as Gregorian, where we say Julian."""
    text = tidy_date(text)
    match = _ISO_DAY.match(text)
    if match is None or _ERA.search(text):
        return False
    # A day of the year is counted from 1 January, so that day decides.
    year, month, day = map(int, match.groups(default="1"))
    return year >= _ERFAS_FIRST_YEAR and (year, month, day) < (1582, 10, 15)


def read_date(text: str, calendar: str, default_scale: str | None = None) -> Reading:
    """Read one date, or raise a ValueError that gives the reason alone.

    Text that names no time scale or zone is on ``default_scale``. Without that, an
    epoch is in TT and any other date in civil time.
    """
    text = tidy_date(text)
    suffix = None
    if match := _SCALE.search(text):
        text, suffix = text[: match.start()].rstrip(), match[1]
    if text == "now" and suffix in (None, *_CIVIL_SUFFIXES):
        return _now()
    if match := _EPOCH.fullmatch(text):
        return _read_epoch(match[1], match[2], suffix or default_scale or "tt")
    if match := _DAY_COUNT.fullmatch(text):
        return _read_day_count(match[1], match[2], suffix or default_scale, calendar)

    if match := _DAY_OF_YEAR.fullmatch(text):
        year = int(match[1])
        day = day_number(year, 1, 1, calendar) + int(match[2]) - 1
        rest, clock = _split_clock(f" {match[3] or '00:00'}")
        if rest or calendar_date(day, calendar)[0] != year:
            raise ValueError("that year has no such day and time")
    else:
        text, clock = _split_clock(text)
        year, month, day_of_month = _read_day(text)
        _refuse_if_huge(year, _MOST_YEARS)
        day = day_number(year, month, day_of_month, calendar)
    if suffix is None and clock.zone_minutes is None:
        suffix = default_scale
    return _moment(day, clock, suffix, year)


def _refuse_if_huge(number: int | Fraction, limit: int) -> None:
    """Refuse what would overflow a float, before the exact limit can be checked."""
    if not -limit <= number <= limit:
        raise ValueError("it lies beyond the limit of J2000 ± 1,000,000 years")


def _now() -> Reading:
    now = datetime.datetime.now(datetime.UTC)
    day = day_number(now.year, now.month, now.day, "gregorian")
    clock = _Clock(60 * now.hour + now.minute, now.second + now.microsecond / 1e6)
    return _moment(day, clock, "utc", now.year)


def _read_epoch(letter: str, digits: str, suffix: str) -> Reading:
    year = Fraction(digits)
    _refuse_if_huge(year, _MOST_YEARS)
    to_jd = erfa.epj2jd if letter == "j" else erfa.epb2jd
    jd1, jd2 = to_jd(float(year))
    return Reading(jd1, jd2, _scale(suffix, jd1 + jd2), math.floor(year), is_epoch=True)


def _read_day_count(
    kind: str, digits: str, suffix: str | None, calendar: str
) -> Reading:
    # A Fraction keeps the digits that one float would lose.
    jd = Fraction(digits) + Fraction(erfa.DJM0 if kind == "mjd" else 0)
    _refuse_if_huge(jd, 366 * _MOST_YEARS)
    whole, part = divmod(jd, 1)
    year, _, _ = calendar_date(math.floor(jd + Fraction(1, 2)), calendar)
    return Reading(whole, float(part), _scale(suffix, float(jd)), year)


def _split_clock(text: str) -> tuple[str, _Clock]:
    """Take any time of day off the end of ``text``."""
    match = _CLOCK.search(text)
    if match is None:
        return text, _Clock()
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float(match["second"] or 0)
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("with am or pm, the hour must be from 1 to 12")
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if hour > 23 or minute > 59 or second >= 61:
        raise ValueError("the time of day must be from 00:00:00 to 23:59:59")
    zone = None
    if match["sign"]:
        zone = 60 * int(match["zone_hours"]) + int(match["zone_minutes"] or 0)
        zone = -zone if match["sign"] == "-" else zone
    return text[: match.start()], _Clock(60 * hour + minute, second, zone)


def _scale(suffix: str | None, jd: float) -> str:
    """Return the time scale of a date. Civil time is UTC from 1960, and UT1 before."""
    if suffix is not None and suffix not in _CIVIL_SUFFIXES:
        return suffix
    return "utc" if jd >= UTC_START else "ut1"


def _moment(day: int, clock: _Clock, suffix: str | None, year: int) -> Reading:
    """Join a Julian day number and a time of day."""
    carry, minutes = divmod(clock.minutes - (clock.zone_minutes or 0), 1440)
    day += carry
    scale = _scale(suffix, day)
    jd1, jd2 = day - 0.5, (60 * minutes + clock.second) / erfa.DAYSEC
    is_past_the_minute = clock.second >= 60
    if scale == "utc" and day <= leap_seconds_expiry():
        # ERFA knows which UTC days are a second longer.
        jd1, jd2, status = erfa.ufunc.dtf2d(
            b"UTC", *calendar_date(day, "gregorian"), *divmod(minutes, 60), clock.second
        )
        is_past_the_minute = status >= 2
    if is_past_the_minute:
        raise ValueError("that minute has no leap second")
    return Reading(jd1, jd2, scale, year)


def _first_match(forms: list[str], text: str) -> re.Match[str] | None:
    for form in forms:
        if match := re.fullmatch(form, text):
            return match
    return None


def _without_grouping(text: str) -> str:
    """Take the separators out of a year such as 10,500."""
    if re.fullmatch(r"(@ ?)?\d{1,3}( \d{3})+( ?@)?", text):
        return text.replace(" ", "")
    # "March 10,500 BC" could be March of 10,500 BC, or 10 March of 500 BC.
    for match in re.finditer(r"(\d\w* (of )?)?[a-z]{3,}\.? (\d\d?),\d{3}", text):
        if not match[1] and int(match[3]) <= 31:
            raise ValueError(
                "the comma is ambiguous; put a space after it, or leave it out"
            )
    return re.sub(rf"(?<![\d,]){_GROUPED}(?!\d)", lambda m: m[0].replace(",", ""), text)


def _read_day(text: str) -> tuple[int, int, int]:
    """Return the year, month and day of a date that has no time of day."""
    if match := _BEFORE_PRESENT.fullmatch(text):
        return 1950 - _years_before_present(match[1], match[2] or ""), 1, 1
    eras = _ERA.findall(text)
    if len(eras) > 1:
        raise ValueError(_FORMS)
    if eras:
        parts = _match_with_era(text).groupdict()
    elif re.fullmatch(_NUMBER, text):
        raise ValueError(
            "a bare number is ambiguous; write a year as '2560 BCE' or 'AD 1054', an "
            "epoch as 'J-2500', or a Julian date as 'JD 786554.5'"
        )
    else:
        parts = _match_without_era(text).groupdict()
    return (
        _read_year(parts["year"], eras[0] if eras else None),
        _read_month(parts.get("month") or "1"),
        int(parts.get("day") or 1),
    )


def _years_before_present(digits: str, unit: str) -> int:
    is_thousands = unit.startswith("k")
    years = Fraction(digits.replace(",", "")) * (1000 if is_thousands else 1)
    # In "10.500 BP" the point may mark thousands.
    if years.denominator != 1 or ("." in digits and not is_thousands):
        raise ValueError("years before 1950 are whole, as in '10500 BP'")
    return int(years)


def _match_with_era(text: str) -> re.Match[str]:
    marked = _without_grouping(_ERA.sub("@", text))
    if match := _first_match(_MARKED_DATES, marked):
        return match
    # The era is not beside its number, so the year must be told by its place or size.
    bare = " ".join(marked.replace("@", "").split()).replace(" ,", ",")
    match = _match_without_era(bare)
    if len(match["year"]) < 3 and re.search("[a-z]", bare):
        raise ValueError("the year is ambiguous; write the era beside it")
    return match


def _match_without_era(text: str) -> re.Match[str]:
    if match := _first_match(_DATES, text):
        return match
    if re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", text):
        raise ValueError(
            "the order of day and month is ambiguous; write year-month-day, or name "
            "the month"
        )
    raise ValueError(_FORMS)


def _read_year(digits: str, era: str | None) -> int:
    year, signed = int(digits), digits[0] in "+-"
    if era is None:
        if len(digits) < 3 and not signed:
            raise ValueError(
                f"the year {digits} is ambiguous; write it in full, or add AD or BCE"
            )
        return year
    if signed:
        raise ValueError("a year takes a sign or an era, not both; 1 BCE is year 0")
    if year == 0:
        raise ValueError("the eras have no year 0; 1 BCE is followed by AD 1")
    return 1 - year if era.startswith("b") else year


def _read_month(word: str) -> int:
    if word.isdigit():
        return int(word)
    for number, name in enumerate(_MONTHS, start=1):
        if name.startswith(word):
            return number
    raise ValueError(f"{word!r} is not the English name of a month")
