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


def _by_first(text: str) -> dict[str, list[str]]:
    groups = (group.replace("-", "_").split() for group in text.split(";"))
    return {words[0]: [word.replace("_", " ") for word in words] for words in groups}


_LETTERS, _GENITIVES = _by_first(_GREEK), _by_first(_CONSTELLATIONS)


def spellings(designation: str) -> Iterator[str]:
    """Yield every way to write one such as "alf1 Cen" or "9 CMa"."""
    if not designation:
        return
    start, constellation = designation.split()
    letter = start.rstrip("0123456789")
    starts = [start]
    if letter:
        # Without its number, it names each of the stars that share the letter.
        numbers = dict.fromkeys([start[len(letter) :], ""])
        starts = [word + number for word in _LETTERS[letter] for number in numbers]
    for genitive in _GENITIVES[constellation]:
        yield from (f"{start} {genitive}" for start in starts)


def in_greek(name: str) -> str:
    """Write "gam2 Vel" as "γ² Vel", and leave any other name as it is."""
    parts = re.fullmatch(r"([a-z]+)(\d?)( ...)", name)
    if parts is None:
        return name
    number = parts[2] and "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(parts[2])]
    return _LETTERS[parts[1]][1] + number + parts[3]


def name_key(name: str) -> str:
    """Return what counts in a name; SIMBAD writes "* mu.01 Sco"."""
    plain = name.lower().replace(" ", "") if name.isascii() else simplify(name)
    return re.sub(r"[-_*.^\s]|(?<!\d)0+(?=\d)", "", plain)
