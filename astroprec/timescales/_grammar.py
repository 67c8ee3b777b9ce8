"""The written forms of a date."""

import datetime
import re
from fractions import Fraction
from typing import NamedTuple

import erfa

from ._calendars import calendar_date, day_number
from ._iers import UTC_START, leap_seconds_expiry

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_FORMS = (
    "write it like '2560 BCE-06-21 22:00', '21 June 2560 BC', '-2559-06-21', "
    "'10500 BP', 'J-2500' or 'JD 786554.5'"
)

_NUMBER = r"[+-]?\d+(?:\.\d*)?"
_SCALE = re.compile(r"(?<![a-z])(utc|ut1|ut|tt|tdb|tai|tcb|tcg|z)$")
_EPOCH = re.compile(rf"([jb]) ?({_NUMBER})")
_DAY_COUNT = re.compile(rf"(jd|mjd) ?({_NUMBER})")
_CLOCK = re.compile(
    r"(?:,? |(?<=\d)t)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?"
    r"(?: ?([+-])([01]\d)(?::?([0-5]\d))?)?$"
)
_ERA = re.compile(r"(?<![a-z])(b\.?c\.?(?:e\.?)?|a\.?d\.?|c\.?e\.?)(?![a-z])")
_GROUPED = r"\d{1,3}(?:,\d{3})+"
_BEFORE_PRESENT = re.compile(
    rf"({_GROUPED}|\d+(?:\.\d+)?) ?(ka|kyr?|a|yrs?|years?)? ?(?:cal\.? ?)?b\.?p\.?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>[a-z]{3,})\.?"


def _date_forms(year: str) -> list[str]:
    return [
        rf"{year} ?-(?P<month>\d\d?)(?:-(?P<day>\d\d?))?",
        rf"(?:{_DAY}(?: of |[ -]))?{_MONTH_NAME}(?:,? |-(?=\d+ ?@)){year}",
        rf"{_MONTH_NAME} {_DAY},? {year}",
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
    is_epoch: bool = False


def read_date(text: str, calendar: str) -> Reading:
    """Read one date, or raise a ValueError that gives the reason alone."""
    text = " ".join(text.lower().replace("−", "-").replace("–", "-").split())
    suffix = None
    if match := _SCALE.search(text):
        text, suffix = text[: match.start()].rstrip(), match[1]
    is_civil = suffix in ("utc", "ut", "z")
    scale = None if is_civil else suffix

    if text == "now" and scale is None:
        now = datetime.datetime.now(datetime.UTC)
        day = day_number(now.year, now.month, now.day, "gregorian")
        second = now.second + now.microsecond / 1e6
        return _moment(day, 60 * now.hour + now.minute, second, "utc")
    if match := _EPOCH.fullmatch(text):
        to_jd = erfa.epj2jd if match[1] == "j" else erfa.epb2jd
        jd1, jd2 = to_jd(float(match[2]))
        scale = _civil_scale(jd1 + jd2) if is_civil else scale or "tt"
        return Reading(jd1, jd2, scale, is_epoch=True)
    if match := _DAY_COUNT.fullmatch(text):
        offset = Fraction(erfa.DJM0 if match[1] == "mjd" else 0)
        whole, part = divmod(Fraction(match[2]) + offset, 1)
        return Reading(whole, float(part), scale or _civil_scale(whole + float(part)))

    hour, minute, second, zone_minutes = 0, 0, 0.0, 0
    if match := _CLOCK.search(text):
        text = text[: match.start()]
        hour, minute, second = int(match[1]), int(match[2]), float(match[3] or 0)
        if hour > 23 or minute > 59 or second >= 61:
            raise ValueError("the time of day must be from 00:00:00 to 23:59:59")
        if match[4]:
            zone_minutes = int(match[4] + "1") * (
                60 * int(match[5]) + int(match[6] or 0)
            )
    day = day_number(*_read_day(text), calendar)
    carry, minutes = divmod(60 * hour + minute - zone_minutes, 1440)
    return _moment(day + carry, minutes, second, scale)


def _civil_scale(jd: float) -> str:
    return "utc" if jd >= UTC_START else "ut1"


def _moment(day: int, minutes: int, second: float, scale: str | None) -> Reading:
    scale = scale or _civil_scale(day)
    jd1, jd2 = day - 0.5, (60 * minutes + second) / erfa.DAYSEC
    overrun = second >= 60
    if scale == "utc" and day <= leap_seconds_expiry():
        # ERFA knows which UTC days are a second longer.
        jd1, jd2, status = erfa.ufunc.dtf2d(
            b"UTC", *calendar_date(day, "gregorian"), *divmod(minutes, 60), second
        )
        overrun = status >= 2
    if overrun:
        raise ValueError("that minute has no leap second")
    return Reading(jd1, jd2, scale)


def _first_match(forms: list[str], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(form, text) for form in forms)), None)


def _without_grouping(text: str) -> str:
    """Take the separators out of a year such as 10,500."""
    if re.fullmatch(r"(@ ?)?\d{1,3}( \d{3})+( ?@)?", text):
        return text.replace(" ", "")
    for match in re.finditer(r"(\d\w* (of )?)?[a-z]{3,}\.? (\d\d?),\d{3}", text):
        if not match[1] and int(match[3]) <= 31:
            raise ValueError(
                "the comma is ambiguous; put a space after it, or leave it out"
            )
    return re.sub(rf"(?<![\d,]){_GROUPED}(?!\d)", lambda m: m[0].replace(",", ""), text)


def _read_day(text: str) -> tuple[int, int, int]:
    if match := _BEFORE_PRESENT.fullmatch(text):
        scale = 1000 if (match[2] or "").startswith("k") else 1
        years = Fraction(match[1].replace(",", "")) * scale
        if years.denominator != 1 or (scale == 1 and "." in match[1]):
            raise ValueError("years before 1950 are whole, as in '10500 BP'")
        return 1950 - int(years), 1, 1
    eras = _ERA.findall(text)
    marked = _without_grouping(_ERA.sub("@", text)) if eras else text
    text = " ".join(marked.replace("@", "").split()).replace(" ,", ",")
    match = _first_match(_MARKED_DATES, marked) if eras else None
    if eras and not match:
        # Away from its number, the era leaves the year to be told by its place or size.
        match = _first_match(_DATES, text)
        if match and len(match["year"]) < 3 and re.search("[a-z]", text):
            raise ValueError("the year is ambiguous; write the era beside it")
    elif not eras:
        match = _first_match(_DATES, marked)
    if re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", text) and not match:
        raise ValueError(
            "the order of day and month is ambiguous; write year-month-day, or name "
            "the month"
        )
    if not eras and re.fullmatch(_NUMBER, text):
        raise ValueError(
            "a bare number is ambiguous; write a year as '2560 BCE' or 'AD 1054', an "
            "epoch as 'J-2500', or a Julian date as 'JD 786554.5'"
        )
    if match is None or len(eras) > 1:
        raise ValueError(_FORMS)
    parts = match.groupdict()
    return (
        _read_year(parts["year"], eras[0] if eras else None),
        _read_month(parts.get("month") or "1"),
        int(parts.get("day") or 1),
    )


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
