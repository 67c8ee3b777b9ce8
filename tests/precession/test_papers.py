"""Each model against the numbers printed in its paper."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from numpy.polynomial.polynomial import polyfit, polyval
from numpy.testing import assert_allclose

import astroprec as ap

from ..helpers import BIAS, UAS, at_centuries, fit_polynomial, rotation

T = np.linspace(-1, 1, 21)
TIME = at_centuries(T)
P03 = ap.P04()
MAS_PER_CENTURY = u.mas / u.hyr

# fmt: off
# Milliarcseconds: epsilon_0, then t to t^5 of psi_A, then of omega_A.
PRINTED_POLES = {
    "IAU2006": (84381406, [5038481.507, -1079.0069, -1.14045, 0.132851, -0.0000951],
                [-25.754, 51.2623, -7.72503, -0.000467, 0.0003337]),
    "P03rev1": (84381406, [5038481.270, -1078.9969, -1.14038, 0.132851, -0.0000951],
                [-24.725, 51.2621, -7.72501, -0.000467, 0.0003337]),
    "P03rev2": (84381406, [5038482.090, -1078.9921, -1.14040, 0.132851, -0.0000951],
                [-25.675, 51.2622, -7.72501, -0.000467, 0.0003337]),
    "P03prel": (84381406, [5038478.750, -1079.0091, -1.14044, 0.132851, -0.0000951],
                [-25.240, 51.2623, -7.72502, -0.000467, 0.0003337]),
    "LC": (84381406, [5038482.040, -1073.24, 15.73401, 0.127135, -0.0001020],
           [-25.754, 51.2625, -7.7249, -0.000267, 0.000267]),
    "LCprime": (84381406, [5038481.270, -1073.2468, 15.73403, 0.127135, -0.0001020],
                [-24.725, 51.2626, -7.7249, -0.000267, 0.000267]),
    "IAU2006J2": (84381406, [5038482.041, -1071.82, 17.54827, 0.126577, -0.000103],
                  [-25.754, 51.2625, -7.7249, -0.000245, 0.000260]),
    "W94": (84381409, [5038456.501, -1078.977, -1.141, 0.133], [-24.4, 51.268, -7.727]),
    "B03": (84381408.8, [5038478.750, -1071.9530, -1.14366, 0.132832, -0.0000940],
            [-26.501, 51.2769, -7.72723, -0.000492, 0.0003329]),
    "F03": (84381406.2, [5038478.143, -1079.1653, -1.10654, 0.129144],
            [-21.951, 53.9411, -7.19621, 0.001907]),
    "IAU2000": (84381448, [5038478.750, -1072.59, -1.147], [-25.240, 51.27, -7.726]),
}
# Capitaine et al. (2005), Tables 3 and 4, milliarcseconds from t^0.
P03_TABLES = {
    "P_a": [0, 4199.094, 193.9873, -0.22466, -0.000912, 0.0000120],
    "Q_a": [0, -46811.015, 51.0283, 0.52413, -0.000646, -0.0000172],
    "pi_a": [0, 46998.973, -33.4926, -0.12559, 0.000113, -0.0000022],
    "Pi_a": [629546793.6, -867957.58, 157.992, -0.5371, -0.04797, 0.000072],
    "zeta_a": [2650.545, 2306083.227, 298.8499, 18.01828, -0.005971, -0.0003173],
    "theta_a": [0, 2004191.903, -429.4934, -41.82264, -0.007089, -0.0001274],
    "epsilon_a": [84381406.0, -46836.769, -0.1831, 2.00340, -0.000576, -0.0000434],
    "chi_a": [0, 10556.403, -2381.4292, -1.21197, 0.170663, -0.0000560],
    "p_a": [0, 5028796.195, 1105.4348, 0.07964, -0.023857, -0.0000383],
    "z_a": [-2650.545, 2306077.181, 1092.7348, 18.26837, -0.028596, -0.0002904],
}
# The X and Y polynomials: Table 5 and Eqs. 6 and 12.
POLE_XY = {
    "P03": ([-16.617, 2004191.898, -429.7829, -198.61834, 0.007578, 0.0059285],
            [-6.951, -25.896, -22407.2747, 1.90059, 1.112526, 0.0001358]),
    "P03rev1": ([-16.617, 2004191.804, -429.7558, -198.61829, 0.007575, 0.0059285],
                [-6.951, -24.867, -22407.2727, 1.90026, 1.112525, 0.0001358]),
    "P03rev2": ([-16.617, 2004192.130, -429.7752, -198.61839, 0.007576, 0.0059285],
                [-6.951, -25.817, -22407.2801, 1.90046, 1.112526, 0.0001358]),
}
# fmt: on


def change(model, angle, reference=P03):
    """Return the coefficients of model minus reference, in microarcseconds."""
    model, reference = ap.get_precession(model), ap.get_precession(reference)
    return 1e6 * fit_polynomial(
        lambda time: (
            getattr(model.angles(time), angle) - getattr(reference.angles(time), angle)
        ),
        reach=4,
    )


def pole_xy(model):
    return ap.get_precession(model).matrix(TIME)[:, 2, :2].T / UAS


def pole_change(model, axis):
    return 1e6 * fit_polynomial(
        lambda time: (ap.get_precession(model).matrix(time) - P03.matrix(time))[
            :, 2, axis
        ]
    )


@pytest.mark.parametrize("name", PRINTED_POLES)
def test_pole_is_the_printed_one(name):
    obliquity, psi, omega = PRINTED_POLES[name]
    psi, omega = polyval(T, [0, *psi]) * u.mas, polyval(T, [obliquity, *omega]) * u.mas
    printed = rotation(("x", obliquity * u.mas), ("z", -psi), ("x", -omega)) @ BIAS
    pole = ap.get_precession(name).matrix(TIME)[:, 2]
    assert erfa.sepp(pole, printed[:, 2]).max() < 1 * UAS


@pytest.mark.parametrize(
    ("name", "P", "Q"),
    [
        (
            "W94",
            [4199.610, 193.971, -0.223, -0.001],
            [-46809.560, 51.043, 0.522, -0.001],
        ),
        ("B03", [4199.604, 193.9715, -0.2235, -0.001], [-46809.55, 51.0421, 0.5217]),
        ("F03", [4197.822, 193.9782, -0.10053], [-46812.649, 48.3315, -0.00879]),
    ],
)
def test_capitaine_2004_table_1(name, P, Q):
    angles = ap.get_precession(name).angles("J2100")
    assert_allclose(
        u.Quantity([angles.P_a, angles.Q_a]).to_value(u.mas),
        [sum(P), sum(Q)],
        rtol=0,
        atol=0.001,
    )


class TestCapitaine2005:
    @pytest.mark.parametrize("angle", P03_TABLES)
    def test_tables_3_and_4(self, angle):
        found = getattr(ap.get_precession("P03").angles(TIME), angle).to_value(u.mas)
        assert_allclose(found, polyval(T, P03_TABLES[angle]), rtol=0, atol=1e-6)

    def test_table_3_is_recovered_from_erfa_digit_for_digit(self):
        for angle in ("P_a", "Q_a"):
            found = P03.coefficients[angle].to_value(u.mas)
            assert_allclose(found, P03_TABLES[angle], rtol=1e-14)

    def test_table_4_sidereal_time(self):
        printed = [14.506, 4612156.534, 1391.5817, -0.00044, -0.029956, -0.0000368]
        found = -ap.Orientation(TIME, P03, "none").equation_of_origins.to_value(u.mas)
        assert_allclose(found, polyval(T, printed), rtol=0, atol=0.001)

    def test_table_5_pole_includes_the_mean_effect_of_nutation(self):
        excess = pole_xy("P03") - [1000 * polyval(T, terms) for terms in POLE_XY["P03"]]
        assert_allclose(excess, [4.7 * T, 132 + 0 * T], atol=1.5)

    def test_table_5_cio_locator(self):
        t = np.linspace(-3, 3, 12001)
        earth = ap.Orientation(at_centuries(t), P03, "IAU2000B")
        series = earth.cio_locator + earth.cip_x.to_value(u.rad) * earth.cip_y / 2
        # The table holds the polynomial part; the window averages the rest away.
        found = polyfit(t, series.to_value(u.mas), 5, w=np.kaiser(len(t), 12))
        printed = [0.094, 3.80865, -0.12268, -72.57411, 0.02798, 0.01562]
        assert_allclose(polyval(T, found), polyval(T, printed), rtol=0, atol=0.001)

    def test_table_5_rotation_vector(self):
        printed = [
            [6.8192, 26.0106, 0.0236, -3.8564, -0.0004],
            [-16.6171, 2004191.9789, -429.4924, -0.0697, 0.0092],
            [-14.6000, -4612160.3744, -1391.5844, 0.0006, 0.0300],
        ]
        found = ap.get_precession("P03").rotation_vector(TIME).to_value(u.mas)
        assert_allclose(
            found.T, [polyval(T, row) for row in printed], rtol=0, atol=0.001
        )

    @pytest.mark.parametrize("name", ["P03rev1", "P03rev2"])
    def test_eqs_6_and_12(self, name):
        printed = np.subtract(POLE_XY[name], POLE_XY["P03"]) * 1000
        found = pole_xy(name) - pole_xy(P03)
        assert_allclose(found, [polyval(T, terms) for terms in printed], atol=1)

    @pytest.mark.parametrize(
        ("name", "psi", "omega"),
        [("P03rev1", [-237, 10], [1029, 0]), ("P03rev2", [583, 15], [79, 0])],
    )
    def test_eqs_7_and_13(self, name, psi, omega):
        assert_allclose(change(name, "psi_a"), [0, *psi, 0, 0, 0], atol=0.5)
        assert_allclose(change(name, "omega_a"), [0, *omega, 0, 0, 0], atol=0.5)

    def test_eq_14(self):
        assert_allclose(pole_change("P03rev2", 0)[:3], [0, 232, 8], atol=0.5)
        assert_allclose(pole_change("P03rev2", 1)[:3], [0, 79, -5], atol=0.5)

    @pytest.mark.parametrize(
        ("dr0", "du0", "j2"),
        [(1e-3, 0, -2.7774e-6), (0, 1e-3, -2.7774e-6), (0, 0, 0), (-1e-3, 5e-4, -5e-6)],
    )
    def test_eqs_22_to_25(self, dr0, du0, j2):
        rate = u.arcsec / u.hyr
        model = ap.P04(dr0=dr0 * rate, du0=du0 * rate, j2_rate=j2 / u.hyr)
        sin, cos = np.sin(erfa.obl06(erfa.DJ00, 0)), np.cos(erfa.obl06(erfa.DJ00, 0))
        # The bracketed terms take out P03's own J2 rate, but for their rounding.
        j2 += 2.7774e-6
        printed = {
            "psi_a": [dr0, -0.0053 * du0 + j2 * 2520.4, -j2 * 0.9],
            "omega_a": [du0, 0, 0],
            "chi_a": [0, -0.0006 * dr0, -j2 * 1.4],
            "epsilon_a": [du0, 0, 0],
            "GMST": [dr0 * cos, -0.0098 * du0 + j2 * 2312.4, j2 * 0.6],
            "X": [dr0 * sin, 0.0203 * du0 + j2 * 1002.5, -j2 * 0.4],
            "Y": [du0, -0.0224 * dr0 * sin, -j2 * 22.5],
        }
        found = {angle: change(model, angle) for angle in list(printed)[:4]}
        found["X"], found["Y"] = pole_change(model, 0), pole_change(model, 1)
        found["GMST"] = 1e6 * fit_polynomial(
            lambda time: (
                ap.sidereal_time(time, "mean", precession=model)
                - ap.sidereal_time(time, "mean", precession=P03)
            ).wrap_at("180d")
        )
        for name, terms in printed.items():
            # The paper keeps the terms above a microarcsecond.
            assert_allclose(
                found[name][1:4], np.multiply(terms, 1e6), atol=1, err_msg=name
            )

    def test_bracketed_terms_are_the_model_without_a_j2_rate(self):
        model = ap.P04(j2_rate=0 / u.hyr)
        assert_allclose(change(model, "psi_a")[2:4], [7000, -2], atol=0.51)
        assert_allclose(change(model, "chi_a")[2:4], [0, -4], atol=0.5)
        assert_allclose(pole_change(model, 0)[2:4], [2784, -1], atol=0.6)
        assert_allclose(pole_change(model, 1)[2:4], [0, -62], atol=0.6)

    def test_eq_25_frame_bias(self):
        model = ap.P04(dxi0=0.3 * u.mas, deta0=-0.2 * u.mas, dalpha0=5 * u.mas)
        x1 = 2004.191898 * erfa.DAS2R
        expected = [300 + 0.0001 * 5000 * T**2, -200 + x1 * 5000 * T]
        assert_allclose(pole_xy(model) - pole_xy(P03), expected, atol=0.2)


class TestLiu2017:
    @pytest.mark.parametrize(
        ("angle", "printed", "tolerance"),
        [
            # Eq. 20 rounds psi_A t^2 to 10 uas, and Table 3 the ecliptic to 1 uas.
            ("psi_a", [532, 5765, 16874, -6, -0.01], [1.01, 5, 0.5, 0.5, 0.005]),
            ("omega_a", [-1, 0.3, 0.1, 0.1, -0.07], [1.01, 0.15, 0.05, 0.15, 0.005]),
            ("epsilon_a", [34, -10, -3, -0.02, 0.03], [10, 1, 1, 0.5, 0.05]),
            ("chi_a", [-163, 53, -1, -10, -0.03], [1, 10, 1, 0.5, 0.02]),
        ],
    )
    def test_table_7(self, angle, printed, tolerance):
        assert (np.abs(change("LC", angle)[1:] - printed) <= tolerance).all(), change(
            "LC", angle
        )[1:]

    @pytest.mark.parametrize(
        ("angle", "power", "printed"),
        [("p_a", 2, -1.1111298), ("chi_a", 5, 8.6e-8), ("epsilon_a", 5, 1.2e-8)],
    )
    def test_eq_21_has_three_wrong_signs(self, angle, power, printed):
        angles = ap.get_precession("LC").angles
        found = fit_polynomial(lambda time: getattr(angles(time), angle), reach=10)
        assert found[power] == pytest.approx(-printed, rel=0.25)

    def test_table_7_general_precession_contradicts_its_other_rows(self):
        """At first order p_A = psi_A - chi_A cos(eps); their 696 lacks the cosine."""
        found, cos = change("LC", "p_a")[1:], np.cos(erfa.obl06(erfa.DJ00, 0))
        assert_allclose(found[0], 533 + 163 * cos, atol=0.5)
        assert_allclose(found[1], 5767 - 53 * cos, atol=10)
        assert_allclose(found[:2] - [696, 5695], [-13, 30], atol=1)
        assert_allclose(found[2:], [16876, 4, 0.02], atol=0.6)

    def test_eq_21_as_corrected(self):
        angles = ap.get_precession("LC").angles(TIME)
        epsilon = [84381.406, -46.836735, -0.0001936, 0.00200005, -5.94e-7, -1.2e-8]
        chi = [0, 10.556240, -2.3813876, -0.00121311, 0.000160286, -8.6e-8]
        assert_allclose(angles.epsilon_a.value, polyval(T, epsilon), rtol=0, atol=1e-5)
        assert_allclose(angles.chi_a.value, polyval(T, chi), rtol=0, atol=1e-5)

    def test_eq_30(self):
        assert_allclose(change("LC", "psi_a", "LCprime")[:3], [0, 770, 6], atol=1)
        assert_allclose(change("LC", "omega_a", "LCprime")[:3], [0, -1029, 0], atol=0.5)


class TestVondrak2010:
    model = ap.get_precession("Vondrak2010")

    def test_table_2_meets_iau_2006_at_j2000(self):
        """The paper matched the value and two derivatives; it prints 1 uas or so."""
        miss = pole_xy(self.model) - [1000 * polyval(T, xy) for xy in POLE_XY["P03"]]
        assert np.abs(miss[:, T == 0]).max() < 5
        assert np.abs(miss).max() < 1000

    def test_table_1_needs_its_thirteenth_period_mended(self):
        """With 313.90 as printed, the series are 14 to 17 mas off after a century."""
        derived = ap.get_precession("Vondrak2011").angles(TIME)
        psi, omega = self.model.published_angles(TIME)
        assert np.abs(psi - derived.psi_a).max() < 0.65 * u.mas
        assert np.abs(omega - derived.omega_a).max() < 0.65 * u.mas

    @pytest.mark.parametrize(
        ("t", "apart"), [(-45, 15 * u.arcsec), (2000, 1.4 * u.deg)]
    )
    def test_table_1_parts_from_table_2(self, t, apart):
        time = at_centuries(t)
        psi, _ = self.model.published_angles(time)
        assert u.isclose(abs(psi - self.model.angles(time).psi_a), apart, rtol=0.03)
