"""The columns of proper motion, distance and radial velocity, and their units."""

import re
from typing import NamedTuple

import astropy.units as u
import numpy as np

from ..._core import Array, extremes, is_number, parse_number
from .._options import ReadOptions
from .._reporting import InputError, guess, listed, note
from ._cells import Cells
from ._column_names import read_label
from ._position import Position
from ._stated_frame import StatedFrame, stated_in

MAS_PER_YEAR, KM_PER_S = u.mas / u.yr, u.km / u.s
# Barnard's Star, the fastest, moves 10.4 arcsec a year; Proxima's parallax is 0.77.
_MAX_ARCSEC_PER_YEAR, _MAX_PARALLAX_ARCSEC = 11, 0.8
# Names like gaia_pmra, RA_PM, mu_alpha, PM1 or ProperMotion, but not Pmag or MU_MAX
_COMPONENT = r"(r\.?a|de|alp|del|lon|lat|[eg]l|[αδ]|[abdelnxy](?![a-z]))"
_MOTION_NAME = re.compile(
    rf"(?i)pm_?(ra|de)|(?<![a-z])((pm|mu|[μµ])[\W_]*{_COMPONENT}|pm(tot|(?![a-z])))"
    r"|(ra|dec?|tot(al)?)pm|prop(er)?.?mot|(?<![a-z])motion"
)
# Errors, correlations, flags and references of a proper motion
_ABOUT_A_MOTION = re.compile(
    r"(?i)err|sig|unc|cor|cov|flag|flg|qual|ref|bib|lim|^[efnoqrsu]_|^[ed]pm|_e$"
)


class MotionColumns(NamedTuple):
    """The columns that go with a position. SIMBAD has both motions in one."""

    pmra: str | None = None
    pmdec: str | None = None
    parallax: str | None = None
    distance: str | None = None
    rv: str | None = None


def find_motion_columns(
    cells: Cells, position: Position, options: ReadOptions
) -> MotionColumns:
    """Return the columns that the user gave, or else those that go by their names."""

    def column(keyword: str, role: str | None = None) -> str | None:
        if (key := getattr(options, keyword)) is not None:
            return cells.find(key, keyword)
        # Beside columns of date, the others still describe the original positions.
        if position.frame.is_of_date:
            return None
        return _column_by_role(cells, position.frame, role or keyword, keyword)

    # Motions with an affix, such as k2_pmra, count if they are the only pair.
    roles = ("pmra", "pmdec") if position.kind == "ra" else ("pmlon", "pmlat")
    pair = [name for name in cells.names if cells.role(name) in roles]
    if len(pair) == 2 and len({read_label(name).affix for name in pair}) == 1:
        cells = cells.with_affix_of(*pair)

    parallax = column("parallax") if options.parallax or not options.distance else None
    distance = None if parallax else column("distance")
    distance = distance and _if_distance(cells, distance, bool(options.distance))
    if options.no_motion:
        return MotionColumns(parallax=parallax, distance=distance)

    pmra, pmdec = map(column, ("pmra", "pmdec"), roles)
    if (pmra is None) != (pmdec is None):
        raise InputError(
            "Only one of the two proper motions has a column that astroprec knows. "
            "Name them with `pmra=` and `pmdec=`, or add `no_motion=True`."
        )
    for name in cells.with_role("pm") if position.lon == position.lat else ():
        if not pmra and any(len(text.split()) == 2 for text in cells.examples(name)):
            note(f"{name} is read as SIMBAD's: mas/yr in ICRS axes, with cos(dec)")
            pmra = pmdec = name
    if pmra is None and not position.frame.is_of_date:
        _warn_of_unused_motions(cells)
    return MotionColumns(pmra, pmdec, parallax, distance, pmra and column("rv"))


def _column_by_role(
    cells: Cells, frame: StatedFrame, role: str, keyword: str
) -> str | None:
    """Return the column for ``role`` that best goes with a position in ``frame``."""
    # Only a proper motion depends on the frame.
    scores = {}
    for name in cells.with_role(role):
        label = read_label(name)
        own = label.frame or stated_in(cells.description(name), is_prose=True)
        own = own if role.startswith("pm") else StatedFrame()
        if own.agrees_with(frame):
            scores[name] = bool(frame and own), label.is_plain, bool(label.role)
    best = [name for name in scores if scores[name] == max(scores.values())]
    if len(best) > 1 and role != "distance":
        raise InputError(
            f"The columns {listed(best)} could each be {role}. Choose one with "
            f"`{keyword}=`."
        )
    return best[0] if best else None


def _if_distance(cells: Cells, name: str, is_given: bool) -> str | None:
    if (unit := cells.unit(name)) is None:
        text = f"{name} has no unit; to use it, add `unit={ {name: 'pc'} }` or the like"
        if is_given:
            raise InputError(f"Column {text}.")
        note(text)
    # A cone search gives each star's angle from its centre under this name.
    return name if unit and (is_given or unit.is_equivalent(u.pc)) else None


def is_time_unit(unit: u.UnitBase | None) -> bool:
    """Tell whether a motion's unit is of time, such as seconds a year."""
    bases = unit.bases if unit and unit.is_equivalent(u.one) else []
    return len(bases) == 2 and bases[0].is_equivalent(u.s)


def _warn_of_unused_motions(cells: Cells) -> None:
    """Name the columns that look like proper motions, by name or unit."""
    unused = []
    for name in cells.names:
        unit, meta = cells.unit(name), cells.source.table[name].info.meta or {}
        is_rate = is_time_unit(unit) or (unit and unit.is_equivalent(MAS_PER_YEAR))
        is_named = _MOTION_NAME.search(name) or "pos.pm" in str(meta.get("ucd"))
        if (is_rate or is_named) and not _ABOUT_A_MOTION.search(name):
            unused.append(name)
    if unused:
        guess(
            f"{listed(unused)} may be proper motions, and are not used; name the two "
            "that go with the position with `pmra=` and `pmdec=`, or add "
            "`no_motion=True`"
        )


def assume_motion_units(cells: Cells, columns: MotionColumns) -> dict[str, str]:
    """Return a unit for each of ``columns`` that has none, and say which it is."""
    units: dict[str, str] = {}

    def assume(names: list[str], unit: str, *rivals: list[str]) -> None:
        """With ``rivals``, other units for the columns that fit, this is a guess."""
        units.update(dict.fromkeys(names, unit))
        text = f"no unit is stated for {', '.join(names)}; {unit} is taken"
        hints = [
            f"for {each[0]}, add `unit={dict(zip(names, each, strict=False))}`"
            for each in rivals
        ]
        # The Gaia archive's text files have no units, but its names are unmistakable.
        if not rivals or {"source_id", "ref_epoch"} & set(cells.names):
            note(f"{text}; see `unit=`")
        else:
            guess("; ".join([text, *hints]))

    def without_unit(*names: str | None) -> list[str]:
        return [name for name in names if name and cells.unit(name) is None]

    if names := without_unit(columns.parallax):
        is_small = 0 < extremes(cells.numbers(names[0]))[1] < _MAX_PARALLAX_ARCSEC
        assume(names, "mas", *([["arcsec"]] if is_small else []))
    names = without_unit(columns.pmra, columns.pmdec)
    if names and columns.pmra != columns.pmdec:
        values = np.abs([cells.numbers(name) for name in names])
        # Old catalogues give the motion in right ascension in seconds of time.
        in_time = [["s/yr", "arcsec/yr"]] if columns.pmra in names else []
        if not 0 < extremes(values)[1] < _MAX_ARCSEC_PER_YEAR:
            assume(names, "mas/yr")
        elif len(names) == 2 and _are_too_slow_for_mas(cells, np.hypot(*values)):
            assume(names, "arcsec/yr", ["mas/yr"] * 2, *in_time)
        else:
            assume(names, "mas/yr", ["arcsec/yr"] * 2, *in_time)
    if names := without_unit(columns.rv):
        assume(names, "km/s")
    return units


def _are_too_slow_for_mas(cells: Cells, speeds: Array) -> bool:
    """Hardly a star that the eye can see moves less than 0.1 mas a year."""
    speeds, names = speeds[speeds > 0], cells.with_role("magnitude")
    texts = cells.examples(names[0]) if names and len(speeds) > 1 else []
    bright = [is_number(text) and parse_number(text) < 7 for text in texts]
    return 2 * sum(bright) > len(bright) and np.percentile(speeds, 25) < 0.1


def includes_cos_dec(cells: Cells, pmra: str, given: bool | None) -> bool:
    """Tell whether the motion in longitude has the factor cos(latitude)."""
    said = f"{pmra} {cells.description(pmra)}".lower()
    stated = None
    if re.search(r"cos|pmra\*|mu.?(ra|alpha)\*|great.circle", said):
        stated = not re.search(r"\b(not|without|no|excl\w*)\b[^.;]*cos|no_?cos", said)
    if {given, stated} == {True, False}:
        guess(f"`pmra_cosdec={given}` overrides what the file says of {pmra}")
    elif given is None and stated is None:
        stated = not is_time_unit(cells.unit(pmra))
        note(
            f"{pmra} is taken {'with' if stated else 'without'} the factor cos(dec); "
            f"see `pmra_cosdec={not stated}`"
        )
    return bool(stated if given is None else given)
