"""The hard limit on dates, and the warning for dates outside a model's years."""

import inspect
import warnings
from collections.abc import Iterable

import erfa
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._core import JulianDate, days_from_j2000, extremes

FIRST_YEAR, LAST_YEAR = -998_000, 1_002_000


class ValidityWarning(AstropyUserWarning):
    """A date lies outside the years for which a model holds.

    Examples
    --------
    To stop at such a date, turn the warning into an error:

    >>> import warnings
    >>> import astroprec as ap
    >>> with warnings.catch_warnings(action="error", category=ap.ValidityWarning):
    ...     ap.get_precession("IAU2006").matrix("2560 BCE")
    Traceback (most recent call last):
    astroprec.ValidityWarning: The IAU2006 precession model holds for the years 1000 ...
    """


def year_span(date: JulianDate) -> tuple[float, float]:
    """Return the `extremes` of ``date`` as Julian epochs."""
    first, last = extremes(days_from_j2000(*date))
    return 2000 + first / erfa.DJY, 2000 + last / erfa.DJY


def refuse_beyond_limit(span: tuple[float, float], name: str) -> None:
    """Raise if the years in ``span`` reach where no result would mean anything."""
    if span[0] < FIRST_YEAR or span[1] > LAST_YEAR:
        year = span[0] if span[0] < FIRST_YEAR else span[1]
        raise ValueError(
            f"{name} reaches the year {year:.10g}, beyond the limit of J2000 ± "
            "1,000,000 years. No model holds there; check the value and its format."
        )


def refuse_local_scale(time: Time, name: str) -> None:
    """Raise if ``time`` is on a scale that cannot be converted."""
    if time.scale == "local":
        raise ValueError(
            f"{name} is on the 'local' time scale, which is tied to no other. "
            "Give it in TT, TDB, UT1 or UTC."
        )


def warn_once(
    texts: Iterable[str | None], category: type[Warning] = ValidityWarning
) -> None:
    """Issue one warning for all ``texts``, at the caller's own line."""
    if not (distinct := [text for text in dict.fromkeys(texts) if text]):
        return
    # Step out of our code and astropy's, however many calls deep this is.
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(
        ("astroprec.", "astropy.")
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(" ".join(distinct), category, stacklevel=level)
