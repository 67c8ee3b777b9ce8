"""Numbers and angles as people write them."""

import re

import astropy.units as u

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‐‑‒﹣－", "-"))  # noqa: RUF001
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# With both marks, as in 1,093.4 or 1.093,4, the first must set off the thousands.
_WITH_THOUSANDS = re.compile(
    r"([+-]?[1-9]\d{0,2})([,.\xa0\u202f])(\d{3})(?!\2)[.,](\d+)"
)
_FIELD = r"(\d+(?:\.\d*)?)"
# A sign; degrees or hours, with their mark; then perhaps minutes, and perhaps seconds
_SEXAGESIMAL = re.compile(
    rf"""([+-]?)\s*{_FIELD}\s*(deg|[hdʰ°º]|:|\s)\s*
    (?:{_FIELD}\s*(?:[mᵐ'′’:]|\s|$)\s*
    (?:{_FIELD}\s*(?:[sˢ"″”]|''|′′)?)?)?""",
    re.VERBOSE | re.IGNORECASE,
)
# Minutes or seconds of arc by themselves, such as 35.5′ or 20″
_WITHOUT_DEGREES = re.compile(
    rf"""([+-]?)\s*(?=\d)(?:{_FIELD}\s*['′’])?\s*(?:{_FIELD}\s*(?:["″”]|''|′′))?"""
)
# A latitude with N or S before or after it
_COMPASS = re.compile(r"(?i)([ns])\s*(\d.*)|(\d.*?)\s*([ns])")
# The s of 16d42m58s or 16:42:58s marks seconds. An n in its place is not read either,
# so that a column with both letters is refused, and not put wholly in the north.
_LETTER_OF_SECONDS = re.compile(
    r".*(m *\d[\d. ]*[ns]|M *\d[\d. ]*[NS])|([\d.]+[^\d.]+){2}[\d.]+[ns]"
)


def tidy(text: str) -> str:
    """Strip ``text`` and give it plain minus signs."""
    return text.strip() if text.isascii() else text.translate(_MINUS_SIGNS).strip()


def with_sign(latitude: str) -> str:
    """Return a latitude's text with a sign in place of any compass letter."""
    match = _COMPASS.fullmatch(latitude.strip())
    if not match or (match[4] and _LETTER_OF_SECONDS.fullmatch(match[0])):
        return latitude
    letter, size = match.group(1, 2) if match[1] else match.group(4, 3)
    return ("-" if letter in "sS" else "+") + size


def parse_number(text: str) -> float:
    """Read a decimal number."""
    text = tidy(text)
    if _NUMBER.fullmatch(text):
        return float(text)
    if match := _WITH_THOUSANDS.fullmatch(text):
        return float(f"{match[1]}{match[3]}.{match[4]}")
    if "," in text:
        raise ValueError(
            "a comma may mark decimals or thousands; write a decimal point"
        )
    raise ValueError("it is not a number")


def parse_angle(text: str, number_scale: float = 1, field_scale: float = 1) -> float:
    """Read an angle, in degrees.

    The scales are the degrees in one unit of a plain number, and in the first field
    of a sexagesimal value that has no ``h`` or ``d`` mark.
    """
    text = tidy(text)
    if _NUMBER.fullmatch(text) or "," in text:
        return parse_number(text) * number_scale
    if not (match := _SEXAGESIMAL.fullmatch(text)):
        raise ValueError("it is neither a number nor a sexagesimal angle")
    sign, first, mark, minutes, seconds = match.groups()
    if (minutes and "." in first) or (seconds and "." in minutes):
        raise ValueError("only its last field may have decimals")
    # Catalogues round 59.996 seconds up to 60.00.
    if float(minutes or 0) >= 60 or float(seconds or 0) > 60:
        raise ValueError("minutes and seconds must be below 60")
    if mark.lower() in "hʰ":
        field_scale = 15
    elif mark.strip(": \t\xa0"):
        field_scale = 1
    size = float(first) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    if field_scale == 15 and size > 24:
        raise ValueError("it is more than 24 hours; mark degrees with a 'd'")
    return (-size if sign == "-" else size) * field_scale


def read_angle(text: str, name: str) -> u.Quantity:
    """Read an argument that is an angle, in degrees if the text has no unit."""
    label = f"`{name}={text!r}`"
    text = tidy(text)
    try:
        if match := _WITHOUT_DEGREES.fullmatch(text):
            sign, minutes, seconds = match.groups()
            degrees = float(minutes or 0) / 60 + float(seconds or 0) / 3600
            return (-degrees if sign == "-" else degrees) * u.deg
        if is_angle(text) or "," in text:
            return parse_angle(text) * u.deg
    except ValueError as reason:
        raise ValueError(f"Cannot read {label}: {reason}.") from None
    try:
        # Such as "35 arcmin" or "1 mas"
        angle = u.Quantity(text)
        if angle.unit.is_equivalent(u.deg):
            return angle
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{label} is not an angle like 49.57, 49d34m18s or '35 arcmin'.")


def parse_position(text: str, in_hours: bool = True) -> tuple[float, float]:
    """Read a longitude and a latitude that stand together, in degrees."""
    words = re.sub(r"(?<=[\ds])(?=[+-]\d)", " ", tidy(text)).replace(",", " ").split()
    # The latitude starts at its sign, or else halfway.
    signed = [i for i, word in enumerate(words) if i and re.match("[+-]", word)]
    signed += [i for i, word in enumerate(words[:-1]) if i and word in ("N", "S")]
    count = len(words) - (words[-1:] in (["N"], ["S"]))
    half = signed[0] if signed else count // 2
    if not signed and count % 2:
        raise ValueError("it needs two angles")
    if re.search(r"\d,\d", text) and len(words) > 2:
        raise ValueError("write decimals with a point")
    lon = parse_angle(" ".join(words[:half]), field_scale=15 if in_hours else 1)
    lat = parse_angle(with_sign(" ".join(words[half:])))
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        raise ValueError("an angle is out of range")
    return lon, lat


def is_number(text: str) -> bool:
    """Tell whether ``text`` is a plain decimal number."""
    return bool(_NUMBER.fullmatch(tidy(text)))


def is_angle(text: str) -> bool:
    """Tell whether ``text`` is a number, or a sexagesimal angle."""
    return is_number(text) or bool(_SEXAGESIMAL.fullmatch(tidy(text)))
