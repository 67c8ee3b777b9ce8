"""The text that our format leaves alone when ``Time(text)`` has to guess a format."""

from astropy.time import Time, TimeUnique

from .._core import Array
from ._grammar import as_text, has_astropys_form, is_early_iso_date


def leave_to_later_formats(ours: type, values: Array, scale: str | None) -> None:
    """Refuse what another format reads that astropy would try after ``ours``."""
    formats = list(Time.FORMATS.values())
    for later in formats[formats.index(ours) + 1 :]:
        if not issubclass(later, TimeUnique):
            continue
        try:
            Time(values, format=later.name, scale=scale)
        except ValueError:
            continue
        raise ValueError(f"This text is left to the format {later.name!r}.")


def leave_to_astropy(values: Array) -> None:
    """Refuse what astropy has refused for a reason, or would read in another way."""
    texts = [as_text(item) for item in dict.fromkeys(values.flat)]
    if all(map(has_astropys_form, texts)):
        raise ValueError(
            "Text in astropy's own forms is left to astropy. To read it less strictly, "
            "name the format 'historical'."
        )
    if unclear := next(filter(is_early_iso_date, texts), None):
        raise ValueError(
            f"The calendar of {unclear!r} is unclear. Write its era for the Julian, or "
            "use astroprec.parse_time and name the calendar."
        )
