"""The base curves: the strain ratio r = εcsm/εy that a section of a given slenderness can reach."""

from csmstudio.materials.laws import Law
from csmstudio.working.references import paper
from csmstudio.working.steps import Case, Working
from csmstudio.working.terms import Term, maximum, minimum

PLATED_STOCKY, PLATED_END, TUBE_STOCKY, TUBE_END = 0.68, 1.6, 0.3, 0.6
_RATIO = "Strain ratio ε_{csm}/ε_{y}"


def strain_cap(w: Working, law: Law, omega: Term) -> Term:
    cap = maximum(1, minimum(omega, law.C1 * law.eps_u / law.eps_y))
    return w.let("r_{max}", cap, "Cap on the strain ratio ε_{csm}/ε_{y}", paper("GYW", "Eq. 1"))


def _capped(ratio: Term, cap: Term) -> Term:
    """The slender curves start a hair above 1, so only a cap of 1 can touch them."""
    return minimum(ratio, cap) if float(cap) < 1.01 else ratio


def plated(w: Working, symbol: str, lam: Term, cap: Term) -> Term:
    return w.choose(
        symbol,
        _RATIO,
        Case(lam <= PLATED_STOCKY, minimum(0.25 / lam**3.6, cap), paper("GYW", "Eq. 1")),
        Case(None, _capped((1 - 0.222 / lam**1.05) * (1 / lam**1.05), cap), paper("GYW", "Eq. 2")),
    )


def plated_slenderness(r: float) -> float:
    """Where the non-slender plated curve has this strain ratio."""
    return float((0.25 / r) ** (1 / 3.6))


def tube_2016(w: Working, symbol: str, lam: Term, cap: Term) -> Term:
    return w.choose(
        symbol,
        _RATIO,
        Case(lam <= TUBE_STOCKY, minimum(0.00444 / lam**4.5, cap), paper("GYW", "Eq. 3")),
        Case(None, _capped((1 - 0.224 / lam**0.342) * (1 / lam**0.342), cap), paper("GYW", "Eq. 4")),
    )


def tube_2019(w: Working, symbol: str, lam: Term, cap: Term, psi: Term) -> Term:
    """ψ runs from −1 in bending to 1 in compression."""
    s = ((1 + psi) / 2) ** 2
    lam_0 = w.let("λ̄_{0}", 0.43 - 0.07 * s, "End of the non-slender range", paper("GYW", "Eq. 9"))
    a = w.let("a", (1 - lam_0**0.3) * lam_0**0.3, "Coefficient of the slender curve", paper("GYW", "Eq. 10"))
    B = w.let("B", 2.5 + s, "Exponent of the non-slender curve", paper("GYW", "Eq. 11"))
    return w.choose(
        symbol,
        _RATIO,
        Case(lam <= lam_0, minimum((lam_0 / lam) ** B, cap), paper("GYW", "Eq. 7")),
        Case(None, (1 - a / lam**0.3) * (1 / lam**0.3), paper("GYW", "Eq. 8")),
    )
