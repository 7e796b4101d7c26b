"""The interaction of compression and bending in a member. Index 0 is the major axis and 1 the minor."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from csmstudio.working.references import std
from csmstudio.working.steps import Case, Working
from csmstudio.working.terms import Term, minimum, total, within

STAINLESS = std("Design Manual", "Interaction factors and equations of stainless beam-columns.")
CARBON = std("EN 1993-1-1 Annex B", "Interaction factors and equations of carbon steel beam-columns.")
_D = {
    ("rhs", "austenitic"): (2.0, 0.30, 1.3),
    ("rhs", "duplex"): (1.5, 0.40, 1.4),
    ("rhs", "ferritic"): (1.3, 0.45, 1.6),
    ("chs", "austenitic"): (2.5, 0.30, 1.3),
    ("chs", "duplex"): (2.0, 0.38, 1.3),
    ("chs", "ferritic"): (1.9, 0.35, 1.3),
}
Pair = tuple[Term, Term]


class Actions(NamedTuple):
    """Sizes, with N not below zero."""

    N: Term
    M: Pair

    def times(self, k: Term) -> "Actions":
        return Actions(k * self.N, (k * self.M[0], k * self.M[1]))


@dataclass(frozen=True)
class BeamColumn:
    axes: str  # "yz", or "zy" where z is the major axis
    lam: Pair
    N_b: Pair
    N_b_lowest: Term
    M_Rd: Pair
    M_b: Term | None  # None where the member cannot buckle laterally


def _sum(parts: list[tuple[Term, Term]]) -> Term:
    """Each part comes with the action that it needs, and is left out where that is zero."""
    return total([part for action, part in parts if np.any(action.value)])


def stainless_sum(w: Working, member: BeamColumn, shape: str, family: str, load: Actions, is_lateral: bool) -> Term:
    def factor(index: int) -> Term:
        axis, lam, n = member.axes[index], member.lam[index], load.N / member.N_b[index]
        if (shape, family) in _D:
            D1, D2, D3 = _D[shape, family]
            k = 1 + D1 * (minimum(lam, D3) - D2) * n
        else:
            k = within(1 + 2 * (lam - 0.5) * n, 1.2, 1.2 + 2 * n)
        return (
            w.let(f"k_{{{axis}}}", k, f"Interaction factor about {axis}", STAINLESS)
            if np.any(load.M[index].value)
            else k
        )

    major = load.M[0] / member.M_b if is_lateral and member.M_b is not None else factor(0) * load.M[0] / member.M_Rd[0]
    return _sum(
        [(load.N, load.N / member.N_b_lowest), (load.M[0], major), (load.M[1], factor(1) * load.M[1] / member.M_Rd[1])]
    )


def carbon_sum(
    w: Working,
    member: BeamColumn,
    is_plastic: bool,
    is_hollow: bool,
    C_m: tuple[Term, Term, Term],
    load: Actions,
    equation: int,
) -> Term:
    """Equation 0 is for buckling about the major axis and 1 about the minor. `C_m` ends with CmLT."""
    y, z = member.axes[0], member.axes[1]
    (lam_y, lam_z), n_y, n_z = member.lam, load.N / member.N_b[0], load.N / member.N_b[1]

    def named(first: str, second: str, k: Term) -> Term:
        return w.let(f"k_{{{first}{second}}}", k, "Interaction factor", CARBON)

    def k_yy() -> Term:
        return named(y, y, C_m[0] * (1 + (minimum(lam_y - 0.2, 0.8) if is_plastic else 0.6 * minimum(lam_y, 1)) * n_y))

    def k_zz() -> Term:
        plastic = minimum(lam_z - 0.2, 0.8) if is_hollow else minimum(2 * lam_z - 0.6, 1.4)
        return named(z, z, C_m[1] * (1 + (plastic if is_plastic else 0.6 * minimum(lam_z, 1)) * n_z))

    def k_zy() -> Term:
        if member.M_b is None or is_hollow:
            return named(z, y, (0.6 if is_plastic else 0.8) * k_yy())
        k = 1 - (0.1 if is_plastic else 0.05) * minimum(lam_z, 1) * n_z / (C_m[2] - 0.25)
        stocky = [Case(lam_z < 0.4, minimum(0.6 + lam_z, k), CARBON)] * is_plastic
        return w.choose(f"k_{{{z}{y}}}", "Interaction factor", *stocky, Case(None, k, CARBON))

    parts = [
        (load.N, load.N / member.N_b_lowest if equation and member.N_b_lowest < member.N_b[0] else (n_y, n_z)[equation])
    ]
    if np.any(load.M[0].value):
        resistance = member.M_Rd[0] if member.M_b is None else member.M_b
        parts.append((load.M[0], (k_zy() if equation else k_yy()) * load.M[0] / resistance))
    if np.any(load.M[1].value):
        k = k_zz() if equation else named(y, z, 0.6 * k_zz() if is_plastic else k_zz())
        parts.append((load.M[1], k * load.M[1] / member.M_Rd[1]))
    return _sum(parts)
