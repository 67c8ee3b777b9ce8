"""Tables 7, 9, 10 and 12 of Capitaine et al. (2004), and our solutions beside them."""

import astropy.units as u

import astroprec as ap
from astroprec import lab
from astroprec.lab._consistency import taylor_series

ANGLES = "psi_a", "omega_a", "epsilon_a", "chi_a"

# For each row: the terms from t on of the four angles. Milliarcseconds.
TABLE_7 = {
    "IAU1976": """5038481.507 -1079.097 -1.147 0.131 0.0002
        | -25.754 51.244 -7.722 -0.0003 0.0003
        | -46840.754 -0.603 1.816 0.029 -0.0000
        | 10552.642 -2380.460 -1.122 0.160 -0.0001""",
    "B03": """5038481.507 -1078.973 -1.140 0.133 -0.0001
        | -25.754 51.269 -7.725 -0.0005 0.0003
        | -46835.304 -0.176 2.002 -0.001 -0.0002
        | 10557.685 -2381.378 -1.209 0.170 -0.0001""",
    "F03": """5038481.507 -1079.044 -1.181 0.127 -0.0001
        | -25.754 51.247 -7.725 -0.0001 0.0003
        | -46838.403 -2.864 1.471 -0.002 0.0009
        | 10553.205 -2381.554 -1.064 0.141 -0.0002""",
    "P03": """5038481.507 -1079.007 -1.140 0.133 -0.0001
        | -25.754 51.262 -7.725 -0.0005 0.0003
        | -46836.769 -0.183 2.003 -0.001 -0.0000
        | 10556.403 -2381.429 -1.212 0.171 -0.0001""",
}
TABLE_9 = {
    "RE": """5038478.750 -1071.880 -1.143 | -27.640 51.263 -7.725
        | -46838.655 -0.183 2.003 | 10556.403 -2381.427 -1.216""",
    "NREt": """5038478.750 -1072.010 -1.142 | -25.240 51.262 -7.725
        | -46836.255 -0.183 2.003 | 10556.403 -2381.428 -1.216""",
    "NREtJ2d": """5038478.750 -1079.010 -1.140 | -25.240 51.262 -7.725
        | -46836.255 -0.183 2.003 | 10556.403 -2381.428 -1.212""",
    "P03": """5038478.750 -1079.009 -1.140 | -25.240 51.262 -7.725
        | -46836.255 -0.183 2.003 | 10556.403 -2381.429 -1.212""",
}
TABLE_10 = {
    "RE": """5038478.750 -1071.852 -1.142 | -26.501 51.269 -7.725
        | -46836.051 -0.175 2.002 | 10557.685 -2381.377 -1.213""",
    "NREt": """5038478.750 -1071.983 -1.142 | -24.101 51.269 -7.725
        | -46833.651 -0.175 2.002 | 10557.685 -2381.377 -1.213""",
    "NREtJ2d": """5038478.750 -1078.983 -1.140 | -24.101 51.269 -7.725
        | -46833.651 -0.175 2.002 | 10557.685 -2381.377 -1.209""",
    "P03": """5038478.750 -1078.983 -1.140 | -24.101 51.269 -7.725
        | -46833.651 -0.175 2.002 | 10557.685 -2381.377 -1.209""",
}
# Microarcseconds, with the Earth model of each row.
TABLE_12 = {
    "IAU1976": ("RE", "0 0 0 131 -1 | 0 -1 0 0 0 | 0 0 8 29 0 | 8 4 0 161 0"),
    "IAU2000": (
        "NREt",
        "0 488 2 131 0 | 0 -26 2 0 0 | 0 -13 1 29 0 | 42 181 -1 159 -1",
    ),
    "W94": ("NREtJ2d", "0 0 0 0 0 | 0 0 0 -1 0 | 0 0 0 0 0 | 0 0 -1 0 0"),
    "B03": ("NREt", "0 -17 1 0 0 | 0 -8 2 0 0 | 0 -8 2 0 0 | -1 0 0 0 0"),
    "F03": ("P03", "0 101 74 -2 0 | 0 -2694 -529 10 0 | 0 -2694 -529 -2 1 | 0 0 0 0 0"),
}


def _terms(text):
    return [[float(word) for word in part.split()] for part in text.split("|")]


def _solution(ecliptic, earth, terms, epsilon0):
    rate = u.mas / u.hyr
    r0, u0 = terms[0][0] * rate, terms[1][0] * rate
    series = taylor_series(
        lab.solve_precession(ecliptic, earth, r0, u0, epsilon0 * u.arcsec)
    )
    return [1e6 * series[angle][1:] for angle in ANGLES]


def rows():
    """Yield the table, the row, then ours and the printed terms in microarcseconds."""
    for ecliptic, text in TABLE_7.items():
        terms = _terms(text)
        # The caption sends each ecliptic to its own obliquity in Table 8.
        epsilon0 = ap.get_precession(ecliptic).angles("J2000").epsilon_0.value
        yield 7, ecliptic, _solution(ecliptic, "P03", terms, epsilon0), _in_uas(terms)
    for number, table, ecliptic, epsilon0 in [
        (9, TABLE_9, "P03", 84381.406),
        (10, TABLE_10, "B03", 84381.4088),
    ]:
        for earth, text in table.items():
            terms = _terms(text)
            yield (
                number,
                earth,
                _solution(ecliptic, earth, terms, epsilon0),
                _in_uas(terms),
            )
    for model, (earth, text) in TABLE_12.items():
        test = lab.dynamical_consistency(model, earth)
        yield 12, model, [test[angle].to_value(u.uas) for angle in ANGLES], _terms(text)


def _in_uas(terms):
    return [[1000 * term for term in series] for series in terms]


def discrepancies():
    """Return ours minus printed, where that exceeds the printed digit of 1 uas."""
    return {
        (number, row, angle, power): round(found - expected, 1)
        for number, row, ours, printed in rows()
        for angle, found_terms, printed_terms in zip(ANGLES, ours, printed, strict=True)
        for power, (found, expected) in enumerate(
            zip(found_terms, printed_terms, strict=False), 1
        )
        if abs(found - expected) > 1
    }
