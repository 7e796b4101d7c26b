"""The yield strength that stainless steel gains in being cold formed."""

from csmstudio.errors import OutOfScope
from csmstudio.materials.laws import given, ultimate_strain
from csmstudio.materials.material import STAINLESS, Material
from csmstudio.sections.geometry import Geometry
from csmstudio.sections.shapes import CHS, RHS, Angle, Channel
from csmstudio.working.references import ours, std
from csmstudio.working.steps import Working
from csmstudio.working.terms import PI, Term, ln, minimum, within

WARNING = "Cold forming has raised f_{y}. Welding or heat can undo the gain."
_SOURCE = std("Design Manual Annex B", "The yield strength enhanced by cold forming.")
_OPEN = ours("A cold-rolled channel or angle gains strength in its corners only, as a press-braked one does.")


def enhanced_strength(w: Working, geometry: Geometry, material: Material) -> Term:
    shape, size = geometry.shape, geometry.dimension
    is_rolled = shape.fabrication == "cold_rolled"
    if material.family not in STAINLESS:
        raise OutOfScope("The cold-forming enhancement covers stainless steel only.")
    if shape.fabrication not in ("cold_rolled", "press_braked"):
        raise OutOfScope("The cold-forming enhancement needs a cold-rolled or press-braked section.")
    is_sheet = isinstance(shape, RHS | Angle) or (isinstance(shape, Channel) and shape.tw == shape.tf)
    if not (is_sheet or (isinstance(shape, CHS) and is_rolled)):
        raise OutOfScope(
            "The cold-forming enhancement covers RHS, cold-rolled CHS, angles and channels of one thickness."
        )

    fy, fu = given(material, "fy"), given(material, "fu")
    eps_u = ultimate_strain(w, material, fy)
    eps_p = w.let("ε_{p}", 0.002 + fy / given(material, "E"), "Strain at the proof stress", _SOURCE)
    if eps_u <= eps_p:
        raise OutOfScope("The cold-forming enhancement needs an ultimate strain above the strain at the proof stress.")
    n_p = w.let("n_{p}", ln(fy / fu) / ln(eps_p / eps_u), "Hardening exponent", _SOURCE)
    K = w.let("K", fy / eps_p**n_p, "Strength coefficient", _SOURCE, "MPa")

    def strength(symbol: str, zone: str, strain: Term) -> Term:
        e = w.let(f"ε_{{{zone[0]}}}", strain, f"Forming strain of the {zone}", _SOURCE)
        return w.let(
            symbol, within(0.85 * K * (e + eps_p) ** n_p, fy, fu), f"Yield strength of the {zone}", _SOURCE, "MPa"
        )

    t = size("tw" if isinstance(shape, Channel) else "t")
    if isinstance(shape, CHS):
        return strength("f_{ya}", "wall", t / (2 * (size("d") - t)))
    r_i = size("r_inner" if isinstance(shape, RHS) else "r")
    n_c = Term(4.0 if isinstance(shape, RHS) else 2.0 if isinstance(shape, Channel) else 1.0, "n_{c}")
    corner = strength("f_{yc}", "corners", t / (2 * (2 * r_i + t)))
    area, flat, A = n_c * PI * t * (2 * r_i + t) / 4, fy, geometry.term("A")
    if is_rolled and isinstance(shape, RHS):
        area += 4 * n_c * t**2
        flat = strength("f_{yf}", "flat faces", t / 900 + PI * t / (2 * (size("b") + size("h") - 2 * t)))
    sources = (_SOURCE, _OPEN) if is_rolled and not isinstance(shape, RHS) else _SOURCE
    A_c = w.let("A_{c}", area if area < A else minimum(area, A), "Area of the corner zones", sources, "mm^{2}")
    return w.let(
        "f_{ya}", (corner * A_c + flat * (A - A_c)) / A, "Average yield strength, used from here on", _SOURCE, "MPa"
    )
