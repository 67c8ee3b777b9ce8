"""The ways in which a star's designation is written."""

import re
from collections.abc import Iterator

from .._core import simplify

# Each letter as the catalogue spells it, then its other spellings
_GREEK = """
    alf α alpha alp; bet β beta; gam γ gamma; del δ delta; eps ε epsilon; zet ζ zeta;
    eta η; tet θ theta the; iot ι iota; kap κ kappa; lam λ lambda; mu μ; nu ν; ksi ξ xi;
    omi ο omicron; pi π; rho ρ; sig σ sigma; tau τ; ups υ upsilon; phi φ; chi χ; psi ψ;
    ome ω omega
"""  # noqa: RUF001
_CONSTELLATIONS = """
    And Andromedae; Ant Antliae; Aps Apodis; Aqr Aquarii; Aql Aquilae; Ara Arae;
    Ari Arietis; Aur Aurigae; Boo Bootis; Cae Caeli; Cam Camelopardalis; Cnc Cancri;
    CVn Canum-Venaticorum; CMa Canis-Majoris Canis-Maioris; CMi Canis-Minoris;
    Cap Capricorni; Car Carinae; Cas Cassiopeiae; Cen Centauri; Cep Cephei; Cet Ceti;
    Cha Chamaeleontis; Cir Circini; Col Columbae; Com Comae-Berenices Comae;
    CrA Coronae-Australis; CrB Coronae-Borealis; Crv Corvi; Crt Crateris; Cru Crucis;
    Cyg Cygni; Del Delphini; Dor Doradus; Dra Draconis; Equ Equulei; Eri Eridani;
    For Fornacis; Gem Geminorum; Gru Gruis; Her Herculis; Hor Horologii; Hya Hydrae;
    Hyi Hydri; Ind Indi; Lac Lacertae; Leo Leonis; LMi Leonis-Minoris; Lep Leporis;
    Lib Librae; Lup Lupi; Lyn Lyncis; Lyr Lyrae; Men Mensae; Mic Microscopii;
    Mon Monocerotis; Mus Muscae; Nor Normae; Oct Octantis; Oph Ophiuchi; Ori Orionis;
    Pav Pavonis; Peg Pegasi; Per Persei; Phe Phoenicis; Pic Pictoris; Psc Piscium;
    PsA Piscis-Austrini; Pup Puppis; Pyx Pyxidis; Ret Reticuli; Sge Sagittae;
    Sgr Sagittarii; Sco Scorpii; Scl Sculptoris; Sct Scuti; Ser Serpentis;
    Sex Sextantis; Tau Tauri; Tel Telescopii; Tri Trianguli; TrA Trianguli-Australis;
    Tuc Tucanae; UMa Ursae-Majoris Ursae-Maioris; UMi Ursae-Minoris; Vel Velorum;
    Vir Virginis; Vol Volantis; Vul Vulpeculae
"""


def _by_first_word(text: str) -> dict[str, list[str]]:
    """Return each group of spellings, under the first of them."""
    groups = {}
    for group in text.split(";"):
        # A hyphen stands for a space inside one spelling.
        words = [word.replace("-", " ") for word in group.split()]
        groups[words[0]] = words
    return groups


_LETTERS, _GENITIVES = _by_first_word(_GREEK), _by_first_word(_CONSTELLATIONS)
# As the table writes them: "alf CMa", "alf1 Cen", "9 CMa" or "61 Cyg A"
_DESIGNATION = re.compile(
    r"(?P<letter>[a-z]*)(?P<number>\d*) (?P<constellation>\w{3})(?P<component> \w)?"
)


def is_designation(name: str) -> bool:
    """Tell whether a name from the table is a Bayer or Flamsteed designation."""
    return _DESIGNATION.fullmatch(name) is not None


def spellings(designation: str) -> Iterator[str]:
    """Yield every way to write a designation from the table."""
    parts = _DESIGNATION.fullmatch(designation)
    assert parts is not None
    letter, number, constellation, component = parts.groups("")
    starts = [number]
    if letter:
        starts = [spelling + number for spelling in _LETTERS[letter]]
        if number:
            # Without its number, it names each of the stars that share the letter.
            starts += _LETTERS[letter]
    for genitive in _GENITIVES[constellation]:
        yield from (f"{start} {genitive}{component}" for start in starts)


def in_greek(name: str) -> str:
    """Write "gam2 Vel" as "γ² Vel", and leave any other name as it is."""
    parts = _DESIGNATION.fullmatch(name)
    if parts is None or not parts["letter"]:
        return name
    greek = _LETTERS[parts["letter"]][1]
    superscript = parts["number"].translate(str.maketrans("123456789", "¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{greek}{superscript} {parts['constellation']}"


def name_key(name: str) -> str:
    """Return a name without its case, spaces, accents, punctuation and leading zeros.

    SIMBAD's "* mu.01 Sco" then matches "mu1 Sco".
    """
    # Most names are ASCII, which has a quicker way.
    plain = name.lower().replace(" ", "") if name.isascii() else simplify(name)
    return re.sub(r"[-_*.^'’\s]|(?<!\d)0+(?=\d)", "", plain)
