"""Coupon curves. The fixtures are made from GYW Eqs. 22 and 23, so the right answers are known."""

import json

import numpy as np
import pytest
from building import between
from hypothesis import given

from csmstudio.materials.fitting import fit

TRUE = {"E": 195000, "fy": 300, "fu": 620, "eps_u": 0.48, "n": 6, "m": 2.4}


def curve(E, fy, fu, eps_u, n, m):
    """With necking after the peak."""
    first, second, E_02 = np.linspace(0, fy, 80), np.linspace(0, 1, 200)[1:], E / (1 + 0.002 * n * E / fy)
    beyond = 0.002 + fy / E + second * (fu - fy) / E_02
    strain = np.r_[
        first / E + 0.002 * (first / fy) ** n, beyond + (eps_u - beyond[-1]) * second**m, 1.1 * eps_u, 1.2 * eps_u
    ]
    return strain, np.r_[first, fy + second * (fu - fy), 0.95 * fu, 0.7 * fu]


def coupon_text(head="Strain (mm/mm),Stress (MPa)", x=1, y=1, blank_from=1):
    rows = (f"{f'{x * e:.9g}' if e < blank_from else ''},{y * s:.9g}" for e, s in zip(*curve(**TRUE), strict=True))
    return "\n".join([head, *rows])


@pytest.fixture
def read(cli, tmp_path):
    def run(text, *options):
        (tmp_path / "coupon.csv").write_text(text)
        status, output, error = cli("read", "coupon", tmp_path / "coupon.csv", *options)
        assert status in (0, 2), error
        return error if status else json.loads(output)

    return run


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (coupon_text(), [], "not characteristic"),
        (coupon_text("Strain [%],Stress [ksi]", 100, 1 / 6.894757), [], ""),
        (coupon_text("strain,stress", 100), [], "stress in MPa and strain in %"),
        (coupon_text("strain,stress", 1, 1 / 6.894757), [], "stress in ksi"),
        (coupon_text(x=-1, y=-1), [], ""),
        (
            coupon_text("Specimen,7\nWidth,12.5\n\nExtension,Load\n(mm),(kN)", 50, 0.04),
            ["--area", "40", "--gauge", "50"],
            "",
        ),
        (coupon_text("u,F", 50, 0.04), ["--area", "40", "--gauge", "50"], "load in kN"),
        (coupon_text("A,B"), ["--column", "strain=A", "--column", "stress=2"], ""),
        (coupon_text().replace(",", ";").replace(".", ",").encode().decode(), [], ""),
    ],
    ids=range(9),
)
def test_the_properties_come_back(read, text, options, note):
    found = read(text, *options)
    assert {key: found[key] for key in TRUE} == pytest.approx(TRUE, rel=0.005)
    assert note in " ".join(found["notes"]) and "implausible" not in " ".join(found["notes"])


def test_the_peak_is_kept_when_the_extensometer_comes_off(read):
    found = read(coupon_text(blank_from=0.02))
    assert (found["fy"], found["fu"], found["eps_u"], found["m"]) == (pytest.approx(300, rel=0.002), 620, None, None)


@pytest.mark.parametrize("fault", ["dropout", "spike", "zeroed", "parked", "wild end"])
def test_faults_of_the_instruments_do_not_raise_the_strengths(fault):
    strain, stress = curve(**TRUE)
    if fault == "dropout":
        strain[150] = 0
    elif fault == "spike":
        stress[150] = 900
    elif fault == "zeroed":
        strain[150:] -= strain[150]
    elif fault == "parked":
        strain[150:] = strain[150] + np.random.default_rng(0).normal(0, 2e-6, len(strain) - 150)
    else:
        strain[-1] = 9.999
    found = fit(strain, stress)
    assert (found.fy, found.fu) == pytest.approx((300, 620), rel=0.002)
    assert found.eps_u == (None if fault in ("zeroed", "parked") else pytest.approx(0.48, rel=0.002))


def test_an_implausible_modulus_is_warned_of(read):
    assert "implausible" in " ".join(read(coupon_text(y=0.6))["notes"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (coupon_text("Strain,Load (N)"), "--area"),
        (coupon_text("Extension (mm),Stress"), "--gauge"),
        (coupon_text("True strain,True stress"), "engineering"),
        (coupon_text(blank_from=0.0022), "0.2 % proof"),
        (coupon_text(y=1000), "in no unit"),
        (coupon_text("Wahre Dehnung,Wahre Spannung"), "engineering"),
        (coupon_text() + "\n" + coupon_text(), "more than one test"),
        ("Strain,Stress\n0,0\n0.1,500", "fewer than 8"),
        (coupon_text().replace(",620", ",n/a"), "not a number"),
    ],
    ids=range(9),
)
def test_a_curve_that_cannot_be_fitted_says_why(read, text, words):
    assert words in read(text)


@given(between(200, 600), between(1.15, 2.2), between(5, 25), between(1.5, 5), between(0, 0.001))
def test_any_rounded_curve_is_fitted_despite_slack_and_noise(fy, ratio, n, m, slack):
    strain, stress = curve(200000, fy, ratio * fy, 0.3, n, m)
    found = fit(strain + slack + np.random.default_rng(0).normal(0, 1e-6, len(strain)), stress)
    assert (found.E, found.fy, found.fu, found.eps_u, found.m) == pytest.approx(
        (200000, fy, ratio * fy, 0.3, m), rel=0.015
    )
    assert found.n == pytest.approx(n, rel=0.05)
